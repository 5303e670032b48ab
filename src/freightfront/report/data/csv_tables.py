"""Fronts and batches as flat tables."""

from collections.abc import Iterator
from typing import IO

from ...model.batch import Batch
from ...model.problem import instance_of
from ...model.result import Result
from ..cells import Cell, write_csv
from ..content.amounts import all_names
from ..content.batches import content_of
from ..content.costs import is_itemised
from ..content.shipments import shipment_columns, shipments_of
from ..content.tables import plan_extras, plan_table

PLAN_KEYS = ("plan", "cost", "time", "lower_bound", "gap", "status")
SPLIT_KEYS = ("production", "handling", "freight", "charges", "shortage")


def write_front(result: Result, file: IO[bytes]) -> None:
    """A row per shipment, with its plan's figures repeated beside it."""
    limit_names = (limit.name or "" for limit in instance_of(result.problem).settings.limits)
    write_csv(file, _rows(result), [*all_names(result.problem), *limit_names])


def _rows(result: Result) -> Iterator[tuple[Cell, ...]]:
    instance = instance_of(result.problem)
    columns = shipment_columns(instance)
    parts = SPLIT_KEYS if is_itemised(instance) else ()
    extras = plan_extras(instance)
    of_plan = (*parts, *(column.key for column in extras))
    yield (*PLAN_KEYS, *(column.key for column in columns), *(f"plan_{key}" for key in of_plan))
    for number, point in enumerate(result.points, 1):
        head = (number, point.cost, point.time, point.lower_bound, point.gap, result.status)
        split = tuple(point.cost_split[part] for part in parts)
        split += tuple(cells[0] for cells in plan_table([point], extras).values())
        for shipment in zip(*shipments_of(point, columns).values(), strict=True):
            yield head + shipment + split
        if not point.shipments:
            yield head + (None,) * len(columns) + split


def write_batch(batch: Batch, file: IO[bytes]) -> None:
    table = content_of(batch).flat_table()
    texts = [cell for column, cells in table.items() if column.kind == "text" for cell in cells if cell]
    write_csv(file, [[column.key for column in table], *zip(*table.values(), strict=True)], texts)

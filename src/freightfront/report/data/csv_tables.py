"""Fronts, sweeps and comparisons as flat tables."""

from collections.abc import Iterator
from typing import IO

from ...model.numbers import plain
from ...model.problem import instance_of
from ...model.result import Result
from ..cells import Cell, write_csv
from ..content.columns import all_names, plan_columns
from ..content.comparison import ComparisonResult
from ..content.costs import is_itemised
from ..content.differences import DifferenceTable
from ..content.sweep import CostTable, SweepResult

PLAN_KEYS = ("plan", "cost", "time", "lower_bound", "gap", "status")
SHIPMENT_KEYS = (
    "origin",
    "destination",
    "mode",
    "amount",
    "route_time",
    "unit_cost",
    "variable_cost",
    "route_charges",
)
SPLIT_KEYS = ("production", "handling", "freight", "charges", "shortage")


def write_front(result: Result, file: IO[bytes]) -> None:
    """A row per shipment, with its plan's figures repeated beside it."""
    write_csv(file, _rows(result), all_names(result.problem))


def _rows(result: Result) -> Iterator[tuple[Cell, ...]]:
    parts = SPLIT_KEYS if is_itemised(instance_of(result.problem)) else ()
    yield (*PLAN_KEYS, *SHIPMENT_KEYS, *(f"plan_{part}" for part in parts))
    for number, point in enumerate(result.points, 1):
        head = (number, point.cost, point.time, point.lower_bound, point.gap, result.status)
        columns, split = plan_columns(point), tuple(point.cost_split[part] for part in parts)
        for shipment in zip(*(columns[key] for key in SHIPMENT_KEYS), strict=True):
            yield head + shipment + split
        if not point.shipments:
            yield head + (None,) * len(SHIPMENT_KEYS) + split


def write_sweep(sweep: SweepResult, file: IO[bytes]) -> None:
    table = CostTable(sweep)
    costs = [f"cost_within_{plain(deadline)}" if table.timed else "cost" for deadline in table.deadlines]
    rows = ([row.flow, row.status, row.gap, *(cell.cost for cell in row.cells)] for row in table.rows())
    write_csv(file, [["total_flow", "status", "widest_gap", *costs], *rows])


def write_comparison(comparison: ComparisonResult, file: IO[bytes]) -> None:
    columns = DifferenceTable(comparison, 1).columns()
    texts = [cell for column in columns.values() for cell in column if isinstance(cell, str)]
    write_csv(file, [list(columns), *zip(*columns.values(), strict=True)], texts)

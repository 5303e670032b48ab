"""The problem file, in the plainest form that holds the problem.

Places are parallel lists unless they have more terms than those can state. Routes are matrices where those
can hold them and are mostly full.
"""

import itertools
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, BinaryIO

import numpy as np

from ...model.instance import Instance
from ...model.numbers import Floats, plain
from ...model.problem import Problem, instance_of
from ...model.products import KEY, products_as_written
from ...model.routes import MATRIX_KEYS
from ...model.tables import as_written, written_rows
from ...model.terms import LIMIT_KEYS, Table, Terms
from ..text import printable


def write(problem: Problem, file: BinaryIO) -> None:
    instance = instance_of(problem)
    members: dict[str, Any] = {KEY: problem.products} if problem.products else {}
    if not _needs_objects(instance):
        members = {
            "origins": problem.origins,
            "destinations": problem.destinations,
            "supply": [plain(amount) for amount in problem.supply],
            "demand": [plain(amount) for amount in problem.demand],
        }
    members |= {key: as_written(key, value) for key, value in instance.settings.stated().items()}
    if problem.labels:
        members["labels"] = problem.labels
    file.write(("{" + ",".join(f'\n "{key}": {_text(value)}' for key, value in members.items())).encode())
    lists = [entry for entry in (("limits", problem.limits), ("scenarios", problem.scenarios)) if entry[1]]
    for position, (key, rows) in enumerate(itertools.chain(_long_members(instance), lists), len(members)):
        file.write(f'{"," if position else ""}\n "{key}": ['.encode())
        file.writelines(f"{',' if k else ''}\n  {_text(row)}".encode() for k, row in enumerate(rows))
        file.write(b"\n ]")
    file.write(b"\n}\n")


def _text(value: Any) -> str:
    """Accents stay readable, unless the text has characters that are not safe to print."""
    readable = json.dumps(value, ensure_ascii=False)
    return readable if printable(readable) == readable else json.dumps(value)


def _needs_objects(instance: Instance) -> bool:
    return bool(instance.depots or instance.products) or any(
        term.key not in (LIMIT_KEYS[table], "steps")
        for table, places in instance.places.items()
        for term in places.terms
    )


def _long_members(instance: Instance) -> Iterator[tuple[str, Iterable[Any]]]:
    as_objects = _needs_objects(instance)
    for table, places in instance.places.items():
        if as_objects and places:
            yield table, _objects(table, ({"name": name} for name in places.names), places.terms)
    yield from _routes(instance)
    if not as_objects and "steps" in instance.origins.terms:
        yield "origin_steps", (as_written("steps", steps) for steps in instance.origin_steps)


def _routes(instance: Instance) -> Iterator[tuple[str, Iterable[Any]]]:
    table = instance.routes
    terms = instance.routes.terms
    if "route_charge" in terms:
        terms = terms.with_column("route_charge", terms.column("route_charge", 0.0))
    shape = (len(instance.origins), len(instance.destinations))
    fits = not (instance.depots or table.mode.any()) and all(term.key in MATRIX_KEYS for term in terms)
    fits = fits and not (terms.products and terms.products.terms.states_any.any())
    if fits and 2 * len(table) >= math.prod(shape):
        for term in terms:
            matrix = np.full(shape, np.nan)
            matrix[table.origin, table.destination] = terms.column(term.key)
            yield term.key, map(_cells, matrix)
    else:
        keys = ("origin", "destination", "mode")
        ends = (dict(zip(keys, instance.route_key(route), strict=True)) for route in range(len(table)))
        yield "routes", _objects("routes", ends, terms)


def _objects(
    table: Table, names: Iterable[Mapping[str, str | None]], terms: Terms
) -> Iterator[dict[str, Any]]:
    rows = written_rows(terms, np.arange(terms.count))
    for identity, own, by_product in zip(names, rows, products_as_written(table, terms), strict=True):
        fields = {**identity, **own, KEY: by_product}
        yield {key: value for key, value in fields.items() if value is not None}


def _cells(numbers: Floats) -> list[float | None]:
    return [None if math.isnan(value) else plain(value) for value in numbers.tolist()]

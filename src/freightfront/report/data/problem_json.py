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
from ...model.routes import MATRIX_KEYS
from ...model.tables import as_written
from ...model.terms import LIMIT_KEYS, Terms
from ..text import printable


def write(problem: Problem, file: BinaryIO) -> None:
    instance = instance_of(problem)
    members: dict[str, Any] = {}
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
    return bool(instance.depots) or any(
        term.key not in (LIMIT_KEYS[table], "steps")
        for table, places in instance.places.items()
        for term in places.terms
    )


def _long_members(instance: Instance) -> Iterator[tuple[str, Iterable[Any]]]:
    as_objects = _needs_objects(instance)
    for table, places in instance.places.items():
        if as_objects and places:
            yield table, _objects(({"name": name} for name in places.names), places.terms)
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
    if fits and 2 * len(table) >= math.prod(shape):
        for term in terms:
            matrix = np.full(shape, np.nan)
            matrix[table.origin, table.destination] = terms.column(term.key)
            yield term.key, map(_cells, matrix)
    else:
        keys = ("origin", "destination", "mode")
        ends = (dict(zip(keys, instance.route_key(route), strict=True)) for route in range(len(table)))
        yield "routes", _objects(ends, terms)


def _objects(names: Iterable[Mapping[str, str | None]], terms: Terms) -> Iterator[dict[str, Any]]:
    columns = {term.key: terms.listed(term.key, np.arange(terms.count)) for term in terms}
    for row, identity in enumerate(names):
        fields = {**identity, **{key: as_written(key, column[row]) for key, column in columns.items()}}
        yield {key: value for key, value in fields.items() if value is not None}


def _cells(numbers: Floats) -> list[float | None]:
    return [None if math.isnan(value) else plain(value) for value in numbers.tolist()]

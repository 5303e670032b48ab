"""The problem file: matrices where they can hold the routes and are mostly full, and a list otherwise."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

import numpy as np

from ...model.numbers import Floats, plain
from ...model.problem import Problem, instance_of
from ..text import printable


def write(problem: Problem, file: BinaryIO) -> None:
    members: dict[str, Any] = {
        "origins": problem.origins,
        "destinations": problem.destinations,
        "supply": [plain(amount) for amount in problem.supply],
        "demand": [plain(amount) for amount in problem.demand],
    }
    if (flow := problem.total_flow) is not None:
        members["total_flow"] = flow if isinstance(flow, str) else plain(flow)
    file.write(("{\n" + ",\n".join(f' "{key}": {_text(value)}' for key, value in members.items())).encode())
    for key, rows in _long_members(problem):
        file.write(f',\n "{key}": ['.encode())
        file.writelines(f"{',' if k else ''}\n  {_text(row)}".encode() for k, row in enumerate(rows))
        file.write(b"\n ]")
    file.write(b"\n}\n")


def _text(value: Any) -> str:
    """Accents stay readable, unless the text has characters that are not safe to print."""
    readable = json.dumps(value, ensure_ascii=False)
    return readable if printable(readable) == readable else json.dumps(value)


def _long_members(problem: Problem) -> Iterator[tuple[str, Iterable[Any]]]:
    table = instance_of(problem).routes
    columns = {term.key: table.terms.column(term.key) for term in table.terms}
    if "route_charge" in columns:
        columns["route_charge"] = table.terms.column("route_charge", 0.0)
    shape = (len(problem.origins), len(problem.destinations))
    if not table.mode.any() and table.modes[0] is None and 2 * len(table) >= math.prod(shape):
        for key, column in columns.items():
            matrix = np.full(shape, np.nan)
            matrix[table.origin, table.destination] = column
            yield key, map(_values, matrix)
    else:
        yield "routes", _routes(problem, columns)
    if any(problem.origin_steps):
        steps = ([{"above": plain(a), "charge": plain(c)} for a, c in own] for own in problem.origin_steps)
        yield "origin_steps", steps


def _routes(problem: Problem, columns: dict[str, Floats]) -> Iterator[dict[str, Any]]:
    keys = ("origin", "destination", "mode", *columns)
    for route, numbers in enumerate(zip(*map(_values, columns.values()), strict=True)):
        fields = zip(keys, (*instance_of(problem).route_key(route), *numbers), strict=True)
        yield {key: value for key, value in fields if value is not None}


def _values(numbers: Floats) -> list[float | None]:
    return [None if math.isnan(value) else plain(value) for value in numbers.tolist()]

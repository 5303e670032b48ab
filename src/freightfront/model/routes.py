"""The routes of a problem as columns, built from matrices or from a list."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, refuse_unknown_keys, seen, suggestion
from .limits import MOST_ROUTES
from .numbers import Floats, merge_equal
from .terms import Measure, Terms, terms_of
from .values import as_floats, as_list, as_name, refuse_where

NUMBER_FIELDS = tuple(term.key for term in terms_of("routes"))
ROUTE_KEYS = ("origin", "destination", "mode", *NUMBER_FIELDS)

Indices = NDArray[np.int32]
Names = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Routes:
    """One entry per route in each array."""

    origin: Indices
    destination: Indices
    mode: Indices  # into `modes`
    modes: tuple[str | None, ...]
    terms: Terms

    def __len__(self) -> int:
        return len(self.origin)

    @property
    def has_times(self) -> bool:
        return "time" in self.terms

    @cached_property
    def time(self) -> Floats:
        return self.terms.column("time", 0.0)


@dataclass(frozen=True)
class RouteColumns:
    """A list of routes given column by column (keys of ROUTE_KEYS): the quick way in for large tables."""

    columns: Mapping[str, Sequence[Any]]


def describe_route(origin: str, destination: str, mode: str | None = None) -> str:
    return f"{seen(origin)} -> {seen(destination)}" + ("" if mode is None else f" by {seen(mode)}")


def from_matrices(matrices: Mapping[str, Any], origins: Names, destinations: Names) -> Routes:
    height, width = len(origins), len(destinations)
    if height * width > MOST_ROUTES:
        raise InputError(
            f"{height:,} origins and {width:,} destinations make a matrix of over {MOST_ROUTES:,} cells. "
            "List the routes that exist under 'routes' instead."
        )

    def read(key: str, ignored: Any = None) -> Floats:
        return as_floats(
            _flatten(matrices[key], key, origins, destinations),
            lambda k: f"{key} of {describe_route(origins[k // width], destinations[k % width])}",
            ignored,
        )

    columns = {"unit_cost": read("unit_cost")}
    closed = np.isnan(columns["unit_cost"])
    columns |= {key: read(key, closed) for key in matrices if key != "unit_cost"}
    origin = np.repeat(np.arange(height, dtype=np.int32), width)
    destination = np.tile(np.arange(width, dtype=np.int32), height)
    if closed.any():
        origin, destination = origin[~closed], destination[~closed]
        columns = {key: column[~closed] for key, column in columns.items()}
    mode = np.broadcast_to(np.int32(0), len(origin))
    return _checked(origin, destination, mode, (None,), columns, origins, destinations)


def _flatten(matrix: Any, key: str, origins: Names, destinations: Names) -> Sequence[Any]:
    height, width = len(origins), len(destinations)
    given: Any = as_list(matrix, key, "a matrix: a list with one row per origin")
    if isinstance(given, np.ndarray) and given.shape == (height, width):
        return (np.asarray(given) if isinstance(given, np.matrix) else given).ravel()  # type: ignore[return-value]
    rows = [
        as_list(row, f"{key}, row {k + 1},", "a list with one entry per destination")
        for k, row in enumerate(given)
    ]
    if height != width and len(rows) == width and all(len(row) == height for row in rows):
        raise InputError(
            f"{key} is {width} x {height}, but there are {height} origins and {width} destinations. "
            "It looks transposed: give one row per origin."
        )
    if len(rows) != height:
        raise InputError(
            f"{key} has {len(rows)} rows, but there are {height} origins. Give one row for each."
        )
    for k, row in enumerate(rows):
        if len(row) != width:
            raise InputError(
                f"{key}, row {k + 1} (origin {seen(origins[k])}), has {len(row)} entries, "
                f"but there are {width} destinations. Give one entry for each."
            )
    return list(itertools.chain.from_iterable(rows))


def from_list(routes: Any, origins: Names, destinations: Names) -> Routes:
    given = routes.columns if isinstance(routes, RouteColumns) else _as_columns(routes)
    count = len(given["origin"])
    if count > MOST_ROUTES:
        raise InputError(f"routes has {count:,} entries, past the limit of {MOST_ROUTES:,}. Leave some out.")
    origin = _place_indices(given["origin"], origins, "origin")
    destination = _place_indices(given["destination"], destinations, "destination")
    mode_index: dict[str | None, int] = {None: 0}
    mode = np.zeros(count, np.int32)
    for k, value in enumerate(given.get("mode", ())):
        if value is not None:
            known = isinstance(value, str) and value in mode_index
            name = value if known else as_name(value, f"mode of route {k + 1}")
            mode[k] = mode_index.setdefault(name, len(mode_index))
    modes = tuple(mode_index)

    def describe(k: int) -> str:
        return describe_route(origins[origin[k]], destinations[destination[k]], modes[mode[k]])

    def read(key: str) -> Floats:
        return as_floats(given[key], lambda k: f"{key} of route {k + 1} ({describe(k)})")

    order = np.lexsort((mode, destination, origin))
    repeats = ~(np.diff(origin[order]) | np.diff(destination[order]) | np.diff(mode[order])).astype(bool)
    if repeats.any():
        first, second = order[repeats.argmax() :][:2]
        raise InputError(
            f"routes {first + 1} and {second + 1} are both {describe(first)}. "
            "Remove one, or tell them apart by 'mode'."
        )
    columns = {key: read(key) for key in NUMBER_FIELDS if key in given}
    if "time" in columns and np.isnan(columns["time"]).all():
        del columns["time"]
    return _checked(origin, destination, mode, modes, columns, origins, destinations)


def _as_columns(routes: Any) -> Mapping[str, Sequence[Any]]:
    listed = as_list(routes, "routes", "a list of objects with origin, destination and unit_cost")
    used = {"origin", "destination", "unit_cost"}
    for k, route in enumerate(listed):
        if not isinstance(route, dict | Mapping):
            raise InputError(
                f"route {k + 1} is {seen(route)}. Write an object with origin, destination and unit_cost."
            )
        if not used.issuperset(route):
            refuse_unknown_keys(route, ROUTE_KEYS, f"route {k + 1}")
            used.update(route)
    return {key: [route.get(key) for route in listed] for key in used}


def _place_indices(values: Sequence[Any], names: Names, key: str) -> Indices:
    index = {name: k for k, name in enumerate(names)}
    found = np.array([index.get(v, -1) if isinstance(v, str) else -1 for v in values], dtype=np.int32)
    for k in np.flatnonzero(found < 0).tolist():
        if values[k] is None:
            raise InputError(f"route {k + 1} has no {key}. Add one.")
        name = as_name(values[k], f"{key} of route {k + 1}")
        if name not in index:
            hint = suggestion(name, names) or f" List it under '{key}s'."
            raise InputError(f"route {k + 1} names the unknown {key} {seen(name)}.{hint}")
        found[k] = index[name]
    return found


def _checked(
    origin: Indices,
    destination: Indices,
    mode: Indices,
    modes: tuple[str | None, ...],
    columns: dict[str, Floats],
    origins: Names,
    destinations: Names,
) -> Routes:
    def refuse(key: str, faulty: Any, remedy: str) -> None:
        def locate(k: int) -> str:
            route = describe_route(origins[origin[k]], destinations[destination[k]], modes[mode[k]])
            return f"{key} of {route}"

        refuse_where(faulty, columns[key], locate, remedy)

    refuse("unit_cost", np.isnan(columns["unit_cost"]), "Give it a cost, or leave the route out.")
    for term in terms_of("routes"):
        if term.key in columns and term.measure is not Measure.UNIT_COST:
            refuse(term.key, columns[term.key] < 0, "Only unit costs may be negative: write 0 or more.")
    if "time" in columns:
        refuse("time", np.isnan(columns["time"]), "Give every route a time, or leave this route out.")
        columns["time"] = merge_equal(columns["time"] + 0.0)
    if "load_size" in columns:
        refuse("load_size", columns["load_size"] == 0, "Write a size above 0, or null for one charge in all.")
    if "route_charge" in columns:
        columns["route_charge"][columns["route_charge"] == 0] = np.nan
    needed = ("unit_cost", "time")
    stated = {key: values for key, values in columns.items() if key in needed or not np.isnan(values).all()}
    for array in map(np.asarray, (origin, destination, mode, *stated.values())):
        array.flags.writeable = False
    return Routes(origin, destination, mode, modes, Terms(len(origin), stated))

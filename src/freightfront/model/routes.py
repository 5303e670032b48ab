"""The routes of a problem as columns, built from matrices or from a list."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, seen, suggestion
from .limits import MOST_ROUTES
from .numbers import Floats, merge_equal
from .products import KEY, Names, checked_products, describe_entry, read_by_product
from .tables import as_columns, checked_terms, read_terms
from .terms import Terms, terms_of
from .values import Locate, as_floats, as_list, as_name, refuse_where

MATRIX_KEYS = ("unit_cost", "time", "route_charge", "load_size", "route_capacity")
ROUTE_KEYS = ("origin", "destination", "mode", *(term.key for term in terms_of("routes")))

Indices = NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Routes:
    """One entry per route in each array."""

    origin: Indices  # into the senders: the origins, and then the depots
    destination: Indices  # into the receivers: the destinations, and then the depots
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


def from_matrices(
    matrices: Mapping[str, Any], origins: Names, destinations: Names, products: Names
) -> Routes:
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
    by_product = read_by_product("routes", None, len(origin), products, str)
    routes = Routes(origin, destination, mode, (None,), Terms(len(origin), columns, products=by_product))
    return checked_routes(routes, origins, destinations, ())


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


def route_columns(routes: Any) -> Mapping[str, Sequence[Any]]:
    if isinstance(routes, RouteColumns):
        return routes.columns
    listed = as_list(routes, "routes", "a list of objects with origin, destination and unit_cost")
    return as_columns(listed, "route", ("origin", "destination", "unit_cost"), (*ROUTE_KEYS, KEY))


def from_list(routes: Any, origins: Names, destinations: Names, depots: Names, products: Names) -> Routes:
    given = route_columns(routes)
    senders, receivers = origins + depots, destinations + depots
    count = len(given["origin"])
    if count > MOST_ROUTES:
        raise InputError(f"routes has {count:,} entries, past the limit of {MOST_ROUTES:,}. Leave some out.")
    origin = _place_indices(given["origin"], senders, "origin", depots)
    destination = _place_indices(given["destination"], receivers, "destination", depots)
    mode_index: dict[str | None, int] = {None: 0}
    mode = np.zeros(count, np.int32)
    for k, value in enumerate(given.get("mode", ())):
        if value is not None:
            known = isinstance(value, str) and value in mode_index
            name = value if known else as_name(value, f"mode of route {k + 1}")
            mode[k] = mode_index.setdefault(name, len(mode_index))
    modes = tuple(mode_index)

    def describe(k: int) -> str:
        return describe_route(senders[origin[k]], receivers[destination[k]], modes[mode[k]])

    order = np.lexsort((mode, destination, origin))
    repeats = ~(np.diff(origin[order]) | np.diff(destination[order]) | np.diff(mode[order])).astype(bool)
    if repeats.any():
        first, second = order[repeats.argmax() :][:2]
        raise InputError(
            f"routes {first + 1} and {second + 1} are both {describe(first)}. "
            "Remove one, or tell them apart by 'mode'."
        )

    def locate(k: int) -> str:
        return f"route {k + 1} ({describe(k)})"

    terms = read_terms("routes", given, count, locate)
    terms = replace(terms, products=read_by_product("routes", given.get(KEY), count, products, locate))
    return checked_routes(
        Routes(origin, destination, mode, modes, without_empty_times(terms)), origins, destinations, depots
    )


def without_empty_times(terms: Terms) -> Terms:
    if terms.states("time").any():
        return terms
    return replace(terms, numbers={key: values for key, values in terms.numbers.items() if key != "time"})


def _place_indices(values: Sequence[Any], names: Names, key: str, depots: Names) -> Indices:
    index: dict[Any, int] = {name: k for k, name in enumerate(names)}
    texts = values if set(map(type, values)) == {str} else [v if isinstance(v, str) else None for v in values]
    found = np.fromiter(map(index.get, texts, itertools.repeat(-1)), np.int32, len(texts))
    for k in np.flatnonzero(found < 0).tolist():
        if values[k] is None:
            raise InputError(f"route {k + 1} has no {key}. Add one.")
        name = as_name(values[k], f"{key} of route {k + 1}")
        if name not in index:
            tables = f"'{key}s' or 'depots'" if depots else f"'{key}s'"
            hint = suggestion(name, names) or f" List it under {tables}."
            raise InputError(f"route {k + 1} names the unknown {key} {seen(name)}.{hint}")
        found[k] = index[name]
    return found


def checked_routes(routes: Routes, origins: Names, destinations: Names, depots: Names) -> Routes:
    terms = routes.terms
    senders = origins + depots
    receivers = destinations + depots

    def describe(k: int) -> str:
        mode = routes.modes[routes.mode[k]]
        return describe_route(senders[routes.origin[k]], receivers[routes.destination[k]], mode)

    def refuse(key: str, faulty: Any, remedy: str) -> None:
        refuse_where(faulty, terms.column(key), lambda k: f"{key} of {describe(k)}", remedy)

    if terms.products:  # each product may have its own rate instead
        terms = terms.with_column("unit_cost", terms.column("unit_cost", 0.0))
    refuse("unit_cost", ~terms.states("unit_cost"), "Give it a cost, or leave the route out.")
    if "time" in terms:
        missing = ~terms.states("time") & (routes.destination < len(destinations))
        refuse("time", missing, "Give every route a time, or leave this route out.")
        terms = terms.with_column("time", merge_equal(terms.column("time", 0.0) + 0.0))
    if depots:
        start = routes.origin - len(origins)
        end = routes.destination - len(destinations)
        for k in np.flatnonzero((start >= 0) & (start == end)).tolist():
            raise InputError(f"The route {describe(k)} ends where it starts. Leave it out.")
        _refuse_rebates(terms, (start >= 0) & (end >= 0), describe)
    for array in (routes.origin, routes.destination, routes.mode):
        array.flags.writeable = False
    terms = checked_products("routes", checked_terms("routes", terms, describe), describe)
    return replace(routes, terms=terms)


def _refuse_rebates(terms: Terms, is_between_depots: NDArray[np.bool_], describe: Locate) -> None:
    rates = terms.column("unit_cost", 0.0).copy()
    breaks = terms.entries("price_breaks")
    np.minimum.at(rates, breaks.row, breaks.cost)
    remedy = "Between two depots, that would pay for sending goods in circles. Write 0 or more."
    refuse_where(is_between_depots & (rates < 0), rates, lambda k: f"unit_cost of {describe(k)}", remedy)
    if products := terms.products:
        of_entries = is_between_depots.repeat(len(products.names))
        _refuse_rebates(products.terms, of_entries, describe_entry(products.names, describe))

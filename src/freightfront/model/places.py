"""The origins, the depots or the destinations of a problem, from objects or from parallel lists."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .errors import InputError, seen
from .numbers import tidy
from .tables import Columns, as_columns, checked_terms, read_terms
from .terms import LIMIT_KEYS, Table, Terms, terms_of
from .values import as_list, as_names, refuse_where


@dataclass(frozen=True, eq=False)
class Places:
    names: tuple[str, ...]
    terms: Terms

    def __len__(self) -> int:
        return len(self.names)


NO_PLACES = Places((), Terms(0, {}))


def place_keys(table: Table) -> tuple[str, ...]:
    return ("name", *(term.key for term in terms_of(table)))


def are_objects(given: Any) -> bool:
    return isinstance(given, list | tuple) and any(isinstance(entry, Mapping) for entry in given)


def as_places(table: Table, given: Any, amounts: Any, defaults: Mapping[str, Any]) -> Places:
    """`given` lists objects, or else the names that go with `amounts`. A place that does not state a term
    takes it from `defaults`."""
    limit = LIMIT_KEYS[table]
    columns = dict(_columns(table, given, amounts))
    count = len(columns[limit] if limit in columns else columns["name"])
    if table == "depots" and not count:
        return NO_PLACES
    names = as_names(columns.get("name"), count, table, limit)
    for key, default in defaults.items():
        columns[key] = [default if value is None else value for value in columns.get(key, [None] * count)]
    return checked_places(table, names, read_terms(table, columns, count, lambda row: seen(names[row])))


def checked_places(table: Table, names: tuple[str, ...], terms: Terms) -> Places:
    def describe(row: int) -> str:
        return seen(names[row])

    limit = LIMIT_KEYS[table]
    if table != "depots":
        stated = terms.numbers[limit]
        remedy = "Write an amount of 0 or more."
        is_sized = np.isnan(stated) & terms.states("sizes")
        refuse_where(~((stated >= 0) | is_sized), stated, lambda row: f"{limit} of {describe(row)}", remedy)
        terms = terms.with_column(limit, np.array([tidy(amount) + 0.0 for amount in stated.tolist()]))
    return Places(names, checked_terms(table, terms, describe))


def _columns(table: Table, given: Any, amounts: Any) -> Columns:
    limit = LIMIT_KEYS[table]
    noun = table.removesuffix("s")
    if table != "depots" and not are_objects(given):
        if amounts is None:
            raise InputError(f"{limit} is missing. Give a list with one amount for each of the {table}.")
        return {"name": given, limit: as_list(amounts, limit, "a list of amounts")}
    if amounts is not None:
        raise InputError(f"{limit} is given, but the {table} are objects. Put each {limit} in its object.")
    rows = as_list(() if given is None else given, table, "a list of objects, each with a name")
    rows = [{"name": row} if table == "depots" and isinstance(row, str) else row for row in rows]
    columns = as_columns(rows, noun, ("name",) if table == "depots" else ("name", limit), place_keys(table))
    for k, name in enumerate(columns["name"], 1):
        if name is None:
            raise InputError(f"{noun} {k} has no name. Add one.")
    return columns


def refuse_shared_names(places: Mapping[Table, Places]) -> None:
    depots = places["depots"].names
    for noun, others in (("an origin", places["origins"]), ("a destination", places["destinations"])):
        for name in sorted(set(depots) & set(others.names if depots else ())):
            raise InputError(
                f"{seen(name)} is both a depot and {noun}, so a route could mean either. Rename the depot, "
                f"for example to {seen(f'{name} depot')}."
            )

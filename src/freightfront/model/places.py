"""The origins, the depots or the destinations of a problem, from objects or from parallel lists."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .errors import InputError, seen
from .numbers import tidy
from .products import KEY, Names, checked_products, read_by_product
from .tables import Columns, as_columns, checked_terms, read_terms
from .terms import LIMIT_KEYS, Table, Terms, terms_of
from .values import as_list, as_names, refuse_where


@dataclass(frozen=True, eq=False)
class Places:
    names: tuple[str, ...]
    terms: Terms

    def __len__(self) -> int:
        return len(self.names)


def place_keys(table: Table) -> tuple[str, ...]:
    return ("name", *(term.key for term in terms_of(table)))


def are_objects(given: Any) -> bool:
    return isinstance(given, list | tuple) and any(isinstance(entry, Mapping) for entry in given)


def as_places(table: Table, given: Any, amounts: Any, defaults: Mapping[str, Any], products: Names) -> Places:
    """`given` lists objects, or else the names that go with `amounts`. A place that does not state a term
    takes it from `defaults`."""
    limit = LIMIT_KEYS[table]
    columns = dict(_columns(table, given, amounts))
    count = len(columns[limit] if limit in columns else columns["name"])
    if table == "depots" and not count:
        return Places((), Terms(0, {}, products=read_by_product(table, None, 0, products, str)))
    names = as_names(columns.get("name"), count, table, limit)
    for key, default in defaults.items():
        columns[key] = [default if value is None else value for value in columns.get(key, [None] * count)]

    def describe(row: int) -> str:
        return seen(names[row])

    terms = read_terms(table, columns, count, describe)
    by_product = read_by_product(table, columns.get(KEY), count, products, describe)
    return checked_places(table, names, replace(terms, products=by_product))


def checked_places(table: Table, names: tuple[str, ...], terms: Terms) -> Places:
    def describe(row: int) -> str:
        return seen(names[row])

    limit = LIMIT_KEYS[table]
    if table != "depots":
        stated = terms.numbers[limit]
        remedy = "Write an amount of 0 or more."
        may_lack = np.isnan(stated) & (terms.states("sizes") | bool(terms.products))
        refuse_where(~((stated >= 0) | may_lack), stated, lambda row: f"{limit} of {describe(row)}", remedy)
        terms = terms.with_column(limit, np.array([tidy(amount) + 0.0 for amount in stated.tolist()]))
    return Places(names, checked_products(table, checked_terms(table, terms, describe), describe))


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
    needed = ("name",) if table == "depots" else ("name", limit)
    columns = as_columns(rows, noun, needed, (*place_keys(table), KEY))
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

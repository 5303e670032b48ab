"""The rows, and the products in them, that a change selects."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .changes import PRODUCT, Change, Conditions
from .errors import InputError, listing, seen
from .instance import Instance
from .numbers import Ints, tidy
from .operations import as_float
from .products import entries_of, product_position, with_usual_shortage_costs
from .selection import RowNames, group_names, naming_keys, row_names
from .terms import TERM_BY_KEY, Stated, Table, Terms

_NONE = np.zeros(0, np.int64)


class Match(NamedTuple):
    rows: Ints  # whose own terms are selected
    entries: Ints  # of the products that are selected; of all in those rows, if the change names none


def matching(instance: Instance, table: Table, terms: Terms, change: Change) -> Match:
    """Raises InputError if nothing matches."""
    if not terms.count:
        raise InputError(f"{change.source}: the problem has no {change.table} to change.")
    rows = _NONE
    entries = _NONE
    if change.selects_totals:
        rows = np.flatnonzero(_matching_rows(instance, table, terms, change, change.conditions))
    if change.products:
        entries = _matching_entries(instance, table, terms, change)
    elif terms.products and PRODUCT not in dict(change.where):
        entries = entries_of(rows, len(terms.products.names))
    if not (len(rows) or len(entries)):
        raise _no_match(terms, change)
    return Match(rows, entries)


def _matching_rows(
    instance: Instance, table: Table, terms: Terms, change: Change, conditions: Conditions
) -> NDArray[np.bool_]:
    matches = np.ones(terms.count, bool)
    for key, values in conditions:
        if key == "group":  # an earlier change may have set it
            matches &= _named(group_names(terms), change, key, values)
        elif key in naming_keys(table):
            matches &= _named(row_names(instance.places, instance.routes, table, key), change, key, values)
        else:
            matches &= _stating(terms, key, values)
    return matches


def _matching_entries(instance: Instance, table: Table, terms: Terms, change: Change) -> Ints:
    """A condition on a term that products take is on the product's value."""
    names = instance.products
    wanted = [product_position(name, names, f"{change.source}, where,") for name in change.products]
    assert terms.products is not None
    of_rows = tuple(condition for condition in change.conditions if not _is_by_product(condition[0]))
    rows = _matching_rows(instance, table, terms, change, of_rows)
    matches = np.outer(rows, np.isin(np.arange(len(names)), wanted)).ravel()
    if rows.any() and not change.lists_products:
        matches &= terms.products.is_listed
        if not matches.any():
            raise _unlisted(change)
    for key, values in change.conditions:
        if _is_by_product(key):
            matches &= _stating(with_usual_shortage_costs(terms), key, values)
    return np.flatnonzero(matches)


def _is_by_product(key: str) -> bool:
    return key in TERM_BY_KEY and TERM_BY_KEY[key].by_product


def _unlisted(change: Change) -> InputError:
    verb, key = ("makes", "supply") if change.table == "origins" else ("wants", "demand")
    return InputError(
        f"{change.source}: none of the {change.table} that it matches {verb} {listing(change.products)}. "
        f"To add a product to one, name it under where, and give the product's {key} with set."
    )


def _no_match(terms: Terms, change: Change) -> InputError:
    remedy = "Correct it, or remove the change."
    if terms.products and not change.products:
        for key in (key for key, _ in change.conditions if key in terms.products.terms):
            remedy = f"To select by a product's {key}, name the product under where too."
    return InputError(
        f"{change.source}: where matches none of the {change.table}. It asks for "
        f"{seen(change.as_written()['where'])}. {remedy}"
    )


def _named(names: RowNames, change: Change, key: str, values: tuple[Stated, ...]) -> NDArray[np.bool_]:
    """A name that does not exist is an error even in a list, where the others would hide the slip."""
    known = set(names.names)
    for value in (value for value in values if value not in known):
        raise InputError(
            f"{change.source}: none of the {change.table} has the {key} {seen(value)}.{names.hint(value)}"
        )
    return names.among(values)


def _stating(terms: Terms, key: str, values: tuple[Stated, ...]) -> NDArray[np.bool_]:
    absent = 0.0 if TERM_BY_KEY[key].absent == 0 else np.nan
    distinct, position = np.unique(terms.column(key, absent), return_inverse=True)
    wanted = np.array([as_float(key, value) for value in values])
    wanted = np.where(np.isnan(wanted), absent, wanted)
    matches = np.isin([tidy(value) for value in distinct.tolist()], [tidy(v) for v in wanted.tolist()])
    return (matches | (np.isnan(distinct) & np.isnan(wanted).any()))[position]

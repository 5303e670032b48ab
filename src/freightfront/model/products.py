"""Several products: their names, and the checks that turn what a row states for each into terms."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, listing, refuse_unknown_keys, seen, suggestion
from .limits import MOST_PRODUCTS, MOST_ROUTES
from .numbers import Ints
from .tables import checked_terms, read_terms, written_rows
from .terms import LIMIT_KEYS, ByProduct, Table, Terms, product_terms_of, terms_of
from .values import Locate, as_list, as_name, as_names, refuse_where

KEY = "products"

Names = tuple[str, ...]


def as_products(given: Any) -> Names:
    listed = as_list(() if given is None else given, KEY, "a list of names")
    if len(listed) > MOST_PRODUCTS:
        raise InputError(
            f"There are {len(listed):,} products. Give at most {MOST_PRODUCTS:,}, by grouping them into "
            "families."
        )
    return as_names(listed, len(listed), KEY, KEY) if len(listed) else ()


def product_position(given: Any, names: Names, where: str) -> int:
    """`where` begins the sentence that refuses an unknown product."""
    name = as_name(given, f"A product of {where}")
    if name in names:
        return names.index(name)
    if not names:
        raise InputError(
            f"{where} names the product {seen(name)}, but the problem does not have several products. List "
            f'them all under the problem\'s key "{KEY}", or remove this one.'
        )
    hint = suggestion(name, names) or f" The products are: {listing(names)}."
    raise InputError(f"{where} names the unknown product {seen(name)}.{hint}")


def entries_of(rows: NDArray[np.integer], product_count: int) -> Ints:
    """All entries of these rows, row after row."""
    return (rows.astype(np.int64)[:, None] * product_count + np.arange(product_count)).ravel()


def describe_entry(names: Names, describe: Locate) -> Locate:
    """Such as: 'Mortar' at 'Linz'."""
    return lambda entry: f"{seen(names[entry % len(names)])} at {describe(entry // len(names))}"


def read_by_product(
    table: Table, given: Sequence[Any] | None, count: int, names: Names, describe: Locate
) -> ByProduct | None:
    """`given` has what each row states under `products`, or None. See `checked_products` for the rest."""
    entries = count * len(names)
    if entries > MOST_ROUTES:
        raise InputError(
            f"{count:,} {table} with {len(names):,} products each are past the limit of {MOST_ROUTES:,} "
            "together. Leave some out, or group the products into families."
        )
    keys = [term.key for term in product_terms_of(table)]
    is_listed = np.full((count, len(names)), table != "destinations")
    columns: dict[str, list[Any]] = {}
    for row, by_name in enumerate(() if given is None else given):
        if by_name is None:
            continue
        if not isinstance(by_name, Mapping):
            raise InputError(
                f"{KEY} of {describe(row)} is {seen(by_name)}. Write an object with the terms of each "
                f"product, such as {_example(table, names)}."
            )
        is_listed[row] &= table != "origins"
        positions = [
            names.index(name) if name in names else product_position(name, names, describe(row))
            for name in by_name
        ]
        if len(set(positions)) < len(positions):  # as 1 and "1"
            raise InputError(f"{KEY} of {describe(row)} names a product twice. Keep one of the two.")
        for product, (name, stated) in zip(positions, by_name.items(), strict=True):
            if not (isinstance(stated, Mapping) and all(key in keys for key in stated)):
                _refuse_entry(table, stated, names, f"{seen(name)} at {describe(row)}")
            is_listed[row, product] = True
            for key, value in stated.items():
                if key not in columns:
                    columns[key] = [None] * entries
                columns[key][row * len(names) + product] = value
    if not names:
        return None
    return ByProduct(
        names, is_listed.ravel(), read_terms(table, columns, entries, describe_entry(names, describe))
    )


def stated_entries(table: Table, terms: Terms) -> Ints:
    """Those that a file has to name. An origin that makes every product on the same terms names none."""
    assert terms.products is not None
    count = len(terms.products.names)
    is_stated = terms.products.terms.states_any
    if table == "origins":
        is_listed = terms.products.is_listed
        is_special = (is_stated | ~is_listed).reshape(-1, count).any(axis=1)
        is_stated = is_listed & np.repeat(is_special, count)
    return np.flatnonzero(is_stated)


def rows_without_products(terms: Terms) -> Ints:
    assert terms.products is not None
    return np.flatnonzero(~terms.products.is_listed.reshape(-1, len(terms.products.names)).any(axis=1))


def products_as_written(table: Table, terms: Terms) -> list[dict[str, Any] | None]:
    """What each row states under `products`, or None where it needs no such key."""
    if (products := terms.products) is None:
        return [None] * terms.count
    count = len(products.names)
    entries = stated_entries(table, terms)
    written: list[dict[str, Any] | None] = [None] * terms.count
    for row in rows_without_products(terms).tolist() if table == "origins" else ():
        written[row] = {}
    for entry, stated in zip(entries.tolist(), written_rows(products.terms, entries), strict=True):
        row, product = divmod(entry, count)
        written[row] = by_name = written[row] or {}
        by_name[products.names[product]] = stated
    return written


def _example(table: Table, names: Names) -> str:
    key = "unit_cost" if table in ("depots", "routes") else LIMIT_KEYS[table]
    return f'{{"{names[0] if names else "Cement"}": {{"{key}": 20}}}}'


def _refuse_entry(table: Table, stated: Any, names: Names, where: str) -> None:
    if not isinstance(stated, Mapping):
        raise InputError(
            f"{where} is {seen(stated)}. Write an object with its terms, as in {_example(table, names)}."
        )
    for term in (term for term in terms_of(table) if term.key in stated and not term.by_product):
        raise InputError(
            f"{where} has {term.key}, which all products share. Move it out of {KEY}, to the "
            f"{table[:-1]} itself."
        )
    refuse_unknown_keys(stated, [term.key for term in product_terms_of(table)], where)


def checked_products(table: Table, terms: Terms, describe: Locate) -> Terms:
    """The table with its products' terms checked, each by itself and against its row's."""
    if (products := terms.products) is None:
        return terms
    of_entry = describe_entry(products.names, describe)
    limit = LIMIT_KEYS[table]
    own = checked_terms(table, products.terms, of_entry)
    own = own.only(term.key for term in own if own.states(term.key).any())
    lacks_limit = products.is_listed & ~own.states(limit) & ~own.states("closed")

    def refuse(faulty: NDArray[np.bool_], remedy: str) -> None:
        refuse_where(faulty, own.column(limit), lambda entry: f"{limit} of {of_entry(entry)}", remedy)

    if table == "origins":
        is_bounded = terms.states("supply") | terms.states("sizes") | terms.states("closed")
        refuse(
            lacks_limit & ~is_bounded.repeat(len(products.names)),
            "The origin has no supply of its own either, so nothing limits what it makes. Give a supply to "
            "the product or to the origin.",
        )
    if table == "destinations":
        _refuse_own_demand(terms, products, describe)
        refuse(lacks_limit, "Write an amount of 0 or more, or leave the product out there.")
    return terms.with_product_terms(own)


def _refuse_own_demand(terms: Terms, products: ByProduct, describe: Locate) -> None:
    is_listed = products.is_listed.reshape(terms.count, -1)
    for row in terms.rows_with("demand"):
        demand = (
            f"The destination {describe(row)} has a demand of {seen(float(terms.numbers['demand'][row]))}"
        )
        if is_listed[row].any():
            raise InputError(
                f"{demand}, and a demand by product as well. Remove the first, as a destination wants the "
                "sum of its products."
            )
        raise InputError(
            f"{demand}, but does not say of which product. Give the demand by product, as in "
            f'"{KEY}": {_example("destinations", products.names)}.'
        )


def unlisted_products(terms: Terms) -> list[str]:
    """Those that no row makes, or wants."""
    if (products := terms.products) is None:
        return []
    is_listed = products.is_listed.reshape(terms.count, -1).any(axis=0)
    return [products.names[product] for product in np.flatnonzero(~is_listed).tolist()]


def refuse_unmade_products(origins: Terms) -> None:
    for name in (unmade := unlisted_products(origins)):
        assert origins.products is not None
        hint = suggestion(name, (other for other in origins.products.names if other not in unmade))
        raise InputError(
            f"No origin makes {seen(name)}.{hint} An origin makes only the products that it "
            "lists, so list it at an origin, or remove it from the problem."
        )


def product_terms_in_effect(table: Table, terms: Terms) -> Terms:
    """With a row for each entry. A product is closed where it is not listed, or where its row is closed."""
    assert terms.products is not None
    own = with_usual_shortage_costs(terms)
    count = len(terms.products.names)
    is_closed = ~terms.products.is_listed | own.states("closed") | terms.states("closed").repeat(count)
    if is_closed.any():
        own = own.with_column("closed", np.where(is_closed, 1.0, np.nan))
    return own.in_effect(LIMIT_KEYS[table])


def with_usual_shortage_costs(terms: Terms) -> Terms:
    """The products' terms, in which each has its destination's shortage cost unless it states its own."""
    assert terms.products is not None
    own = terms.products.terms
    if "shortage_cost" not in terms:
        return own
    usual = terms.column("shortage_cost").repeat(len(terms.products.names))
    costs = np.where(own.states("shortage_cost"), own.column("shortage_cost"), usual)
    return own.with_column("shortage_cost", costs)

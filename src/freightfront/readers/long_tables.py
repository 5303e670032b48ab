"""Long tables, in which a place or a route has a row for each product, and may have one for its own terms."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..model.changes import PRODUCT
from ..model.errors import InputError, counted, seen
from ..model.notices import Caution
from ..model.numbers import tidy
from ..model.products import KEY
from ..model.routes import describe_route
from ..model.selection import naming_keys
from ..model.terms import Table, product_terms_of

Columns = dict[str, list[Any]]
Identity = tuple[Any, ...]  # a place's name, or a route's origin, destination and mode


def nested(table: Table, columns: Columns) -> Columns:
    """With one row for each place or route, and its products' terms under `products`."""
    if PRODUCT not in columns:
        return columns
    identities = _identities(table, columns)
    position = {identity: row for row, identity in enumerate(dict.fromkeys(identities))}
    merged: Columns = {key: [None] * len(position) for key in (*columns, KEY) if key != PRODUCT}
    by_product = {term.key for term in product_terms_of(table)}
    first_lines: dict[tuple[Identity, str | None], int] = {}
    for line, (identity, product) in enumerate(zip(identities, columns[PRODUCT], strict=True)):
        row = position[identity]
        if (first := first_lines.setdefault((identity, product), line)) != line:
            what = "the row without a product" if product is None else seen(product)
            raise InputError(
                f"{table} has {what} twice for {_describe(identity)}, in rows {first + 1} and {line + 1}. "
                "Keep one, or add them up."
            )
        stated = {key: cells[line] for key, cells in columns.items() if cells[line] is not None}
        if product is not None:
            del stated[PRODUCT]
            own = {key: stated.pop(key) for key in list(stated) if key in by_product}
            merged[KEY][row] = {**(merged[KEY][row] or {}), product: own}
        for key, cell in stated.items():
            _refuse_other_value(table, identity, key, merged[key][row], cell)
            merged[key][row] = cell
    return merged


def _identities(table: Table, columns: Columns) -> list[Identity]:
    for key in (key for key in naming_keys(table) if key != "mode" and None in columns[key]):
        raise InputError(f"Row {columns[key].index(None) + 1} of {table} has no {key}. Add one.")
    return list(zip(*(columns[key] for key in naming_keys(table) if key in columns), strict=True))


def _describe(identity: Identity) -> str:
    return describe_route(*identity) if len(identity) > 1 else seen(identity[0])


def _refuse_other_value(table: Table, identity: Identity, key: str, earlier: Any, cell: Any) -> None:
    if earlier is not None and _comparable(earlier) != _comparable(cell):
        raise InputError(
            f"{table} has both {seen(earlier)} and {seen(cell)} as the {key} of {_describe(identity)}. All "
            "products share that term, so give it once, or give the same value in each row."
        )


def _comparable(cell: Any) -> Any:
    return cell.tolist() if isinstance(cell, np.ndarray) else tidy(cell) if isinstance(cell, float) else cell


def refuse_repeated_rows(table: Table, columns: Columns) -> None:
    """For a table with a column of products, in a problem that has none."""
    identities = _identities(table, columns)
    if len(set(identities)) < len(identities):
        raise InputError(
            f"{table} has a row for each product, but no demand says which product it is for. Give the "
            f"destinations a column {PRODUCT!r} too."
        )


def products_of_places(places: Any) -> Iterator[tuple[Any, Mapping[str, Any]]]:
    """The name and the products of each place that is an object, and lists some."""
    for place in places if isinstance(places, list | tuple) else ():
        if isinstance(place, Mapping) and isinstance(place.get(KEY), Mapping):
            yield place.get("name"), place[KEY]


def unpriced_products(
    routes: Columns, products: Sequence[str], origins: Any, destinations: Any
) -> Iterator[str]:
    """Whoever leaves a product out of a table of rates probably means that it cannot go there."""
    made, wanted = (
        {str(name): listed for name, listed in products_of_places(places)}
        for places in (origins, destinations)
    )
    nothing = [None] * len(routes[PRODUCT])
    is_settled: dict[Identity, dict[str | None, bool]] = {}
    priced = set()
    for identity, product, rate, closed in zip(
        _identities("routes", routes),
        routes[PRODUCT],
        routes.get("unit_cost", nothing),
        routes.get("closed", nothing),
        strict=True,
    ):
        is_settled.setdefault(identity, {})[product] = rate is not None or closed is True
        if rate is not None:
            priced.add(identity)
    missing = {
        identity: product
        for identity, listed in is_settled.items()
        if None not in listed
        for product in reversed(products)
        if (product not in listed or (identity in priced and not listed[product]))
        and product in made.get(identity[0], products)
        and product in wanted.get(identity[1], products)
    }
    if missing:
        identity, product = next(iter(missing.items()))
        yield Caution(
            f"On {counted(len(missing), 'route')}, a product has no unit cost and so goes without one, such "
            f"as {seen(product)} on {_describe(identity)}. To keep it off a route, give it a row with closed "
            "set to true. To allow it, give it a unit cost of 0."
        )

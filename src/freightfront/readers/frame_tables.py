"""Data frames with a row for each place, route or limit, or for each product in one."""

import itertools
from collections.abc import Mapping
from typing import Any, get_args

from ..model.changes import PRODUCT
from ..model.errors import InputError, refuse_unknown_keys
from ..model.places import place_keys
from ..model.products import KEY, as_products
from ..model.routes import ROUTE_KEYS, RouteColumns
from ..model.selection import naming_keys
from ..model.sum_limits import KEYS as KEYS_OF_LIMITS
from ..model.terms import REQUIRED_KEYS, Table
from . import long_tables
from .frame_columns import (
    as_label,
    cells_of,
    checked_columns,
    is_labelled,
    is_pandas,
    is_table,
    key_of,
    keyed_columns,
    library_of,
)


def without_tables(given: dict[str, Any], notices: list[str]) -> dict[str, Any]:
    """Frames of places become lists of objects, and one of routes becomes columns."""
    given = dict(given)
    frames = {
        table: _with_product_column(given[table]) for table in get_args(Table) if is_table(given[table])
    }
    has_products = bool(as_products(given[KEY])) or _has_demand_by_product(
        frames.get("destinations", given["destinations"])
    )
    columns = {table: _table_columns(table, frame, has_products, notices) for table, frame in frames.items()}
    for table, stated in columns.items():
        merged = long_tables.nested(table, stated)
        given[table] = RouteColumns(merged) if table == "routes" else _objects(merged)
    if given[KEY] is None and any(stated.keys() & {PRODUCT, KEY} for stated in columns.values()):
        # Depots and routes add no name, so that a slip there is not taken for a product.
        ends = (long_tables.products_of_places(given[table]) for table in ("origins", "destinations"))
        given[KEY] = list(dict.fromkeys(name for _, listed in itertools.chain(*ends) for name in listed))
    if PRODUCT in columns.get("routes", ()):
        products = as_products(given[KEY])
        notices += long_tables.unpriced_products(
            columns["routes"], products, given["origins"], given["destinations"]
        )
    return given


def _with_product_column(frame: Any) -> Any:
    levels = [name for name in frame.index.names if key_of(name) == PRODUCT] if is_pandas(frame, 2) else []
    return frame.reset_index(levels, allow_duplicates=True) if levels else frame


def _has_demand_by_product(destinations: Any) -> bool:
    if not is_table(destinations):
        return any(long_tables.products_of_places(destinations))
    columns = keyed_columns("destinations", destinations, (PRODUCT, KEY))
    return any(map(_product, cells_of(columns.get(PRODUCT, ())))) or any(
        isinstance(cell, Mapping) for cell in columns.get(KEY, ())
    )


def _table_columns(table: Table, frame: Any, has_products: bool, notices: list[str]) -> dict[str, Any]:
    """Unless the problem has products, a column of them is not used."""
    headings = set(map(key_of, frame.columns))
    known = (ROUTE_KEYS if table == "routes" else place_keys(table)) + (PRODUCT, KEY) * has_products
    needed = [key for key in naming_keys(table) if key != "mode"]
    is_implied = (table == "origins" and "sizes" in headings) or (
        has_products and (table == "routes" or KEY in headings)
    )
    needed += [REQUIRED_KEYS[table]] if table in REQUIRED_KEYS and not is_implied else []
    frame = frame if table == "routes" else _with_names(table, frame)
    columns = checked_columns(table, frame, known, needed, notices)
    if KEY in columns and library_of(frame) == "polars":
        columns[KEY] = [*map(_without_nulls, columns[KEY])]
    if PRODUCT not in headings:
        return columns
    listed = {key: cells_of(column) for key, column in columns.items()}
    for key in (key for key in naming_keys(table) if key in listed):
        where = f"The {key} in a row of {table}"
        listed[key] = [None if cell is None else as_label(cell, where) for cell in listed[key]]
    if not has_products:
        long_tables.refuse_repeated_rows(table, listed)
        return columns
    products = [*map(_product, listed[PRODUCT])]
    if any(product and cell for product, cell in zip(products, listed.get(KEY, ()), strict=False)):
        raise InputError(f"{table} has a row with both {PRODUCT} and {KEY}. Drop one of the two columns.")
    return listed | {PRODUCT: products}


def _product(cell: Any) -> str | None:
    is_empty = cell is None or (isinstance(cell, str) and not cell.strip())
    return None if is_empty else as_label(cell, "A product")


def _without_nulls(cell: Any) -> Any:
    """Polars gives each row's object the keys of all rows."""
    if not isinstance(cell, Mapping):
        return cell
    return {key: value for key, value in cell.items() if value is not None}


def limit_objects(frame: Any, notices: list[str]) -> list[dict[str, Any]]:
    """A column that was passed over could leave a limit wider than was meant, so each must be known."""
    known = (*KEYS_OF_LIMITS, "note")
    refuse_unknown_keys(map(key_of, frame.columns), known, "The columns of limits")
    limits = _objects(checked_columns("limits", frame, known, (), notices))
    for limit in limits if library_of(frame) == "polars" else ():
        limit |= {key: _without_nulls(cell) for key, cell in limit.items()}
    return limits


def _with_names(table: Table, given: Any) -> Any:
    """The names may be the index, or a column such as "origin"."""
    noun = table.removesuffix("s")
    if (
        is_pandas(given, 2)
        and is_labelled(given.index)
        and given.index.nlevels == 1
        and not {"name", noun} & set(map(key_of, given.columns))
    ):
        given = given.rename_axis("name")
    renamed = {heading: "name" for heading in given.columns if key_of(heading) == noun}
    return given.rename(columns=renamed) if is_pandas(given, 2) else given.rename(renamed)


def _objects(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    listed = map(cells_of, columns.values())
    return [dict(zip(columns, row, strict=True)) for row in zip(*listed, strict=True)]

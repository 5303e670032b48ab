"""Data frames and series as input: labels, not positions, say what belongs to which place.

Frames are recognised by their types' modules, so that pandas is never imported for a user who has none.
"""

import itertools
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, get_args

import numpy as np

from ..model.changes import PRODUCT
from ..model.errors import InputError, listing, refuse_unknown_keys, seen, suggestion
from ..model.notices import Caution
from ..model.places import are_objects, place_keys
from ..model.products import KEY, as_products
from ..model.routes import MATRIX_KEYS, ROUTE_KEYS, RouteColumns
from ..model.selection import naming_keys
from ..model.sum_limits import KEYS as KEYS_OF_LIMITS
from ..model.terms import REQUIRED_KEYS, TERM_BY_KEY, TERMS, Table
from ..model.values import as_list, as_name
from . import long_tables

_NEEDED_OF_ROUTES = ("origin", "destination", REQUIRED_KEYS["routes"])
_OTHER_HEADINGS = {"from": "origin", "source": "origin", "to": "destination"}
# Only a column that is required may go by its role, so that no other is taken up unasked.
_OTHER_HEADINGS |= {term.role: term.key for term in TERMS if term.required_of}
# A heading that resembles one of these is refused as a slip. A column that was passed over before a term was
# added must not become an error through it, so later terms are not among them.
_LIKELY_OF_PLACES = ("name", *itertools.takewhile("sizes".__ne__, TERM_BY_KEY))
_LIKELY_OF_ROUTES = (*_NEEDED_OF_ROUTES, *MATRIX_KEYS, "mode")


def without_frames(given: dict[str, Any], notices: list[str]) -> dict[str, Any]:
    """Problem's keywords, with every labelled one put in the order of the names. Others pass unchanged."""
    given = _without_tables(given, notices)
    supply, demand = given["supply"], given["demand"]
    origins, destinations = _stated_names(given["origins"]), _stated_names(given["destinations"])
    frames = {key: given[key] for key in MATRIX_KEYS if _is_pandas(given[key], 2)}
    frames = {key: _upright(key, frame, supply, origins, notices) for key, frame in frames.items()}
    origins = _names(origins, supply, [frame.index for frame in frames.values()], "origins")
    destinations = _names(destinations, demand, [frame.columns for frame in frames.values()], "destinations")
    given |= {key: _matrix(key, frame, origins, destinations) for key, frame in frames.items()}
    if "unit_cost" in frames and (closed := int(frames["unit_cost"].isna().to_numpy().sum())):
        notices.append(
            f"unit_cost has {closed:,} empty cell{'s' * (closed > 1)}, so those routes do not exist."
        )
    if _is_table(given["limits"]):
        given["limits"] = _limit_objects(given["limits"], notices)
    if _is_pandas(given["origin_steps"], 2):
        given["origin_steps"] = _steps(given["origin_steps"], notices)
    for table, key, names in (("origins", "supply", origins), ("destinations", "demand", destinations)):
        given[key] = _amounts(key, given[key], names)
        if not are_objects(given[table]):
            given[table] = names
    return given


def _stated_names(places: Any) -> Any:
    if not are_objects(places):
        return places
    return [row.get("name") if isinstance(row, Mapping) else row for row in places]


def _without_tables(given: dict[str, Any], notices: list[str]) -> dict[str, Any]:
    """Frames of places become lists of objects, and one of routes becomes columns."""
    given = dict(given)
    frames = {
        table: _with_product_column(given[table]) for table in get_args(Table) if _is_table(given[table])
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
    levels = [name for name in frame.index.names if _key(name) == PRODUCT] if _is_pandas(frame, 2) else []
    return frame.reset_index(levels, allow_duplicates=True) if levels else frame


def _has_demand_by_product(destinations: Any) -> bool:
    if not _is_table(destinations):
        return any(long_tables.products_of_places(destinations))
    columns = _keyed_columns("destinations", destinations, (PRODUCT, KEY))
    return any(map(_product, _cells(columns.get(PRODUCT, ())))) or any(
        isinstance(cell, Mapping) for cell in columns.get(KEY, ())
    )


def _table_columns(table: Table, frame: Any, has_products: bool, notices: list[str]) -> dict[str, Any]:
    """Unless the problem has products, a column of them is not used."""
    headings = set(map(_key, frame.columns))
    known = (ROUTE_KEYS if table == "routes" else place_keys(table)) + (PRODUCT, KEY) * has_products
    needed = [key for key in naming_keys(table) if key != "mode"]
    is_implied = (table == "origins" and "sizes" in headings) or (
        has_products and (table == "routes" or KEY in headings)
    )
    needed += [REQUIRED_KEYS[table]] if table in REQUIRED_KEYS and not is_implied else []
    frame = frame if table == "routes" else _with_names(table, frame)
    columns = _columns(table, frame, known, needed, notices)
    if KEY in columns and _library(frame) == "polars":
        columns[KEY] = [*map(_without_nulls, columns[KEY])]
    if PRODUCT not in headings:
        return columns
    listed = {key: _cells(column) for key, column in columns.items()}
    for key in (key for key in naming_keys(table) if key in listed):
        listed[key] = [None if cell is None else _name(cell, f"A {key} in {table}") for cell in listed[key]]
    if not has_products:
        long_tables.refuse_repeated_rows(table, listed)
        return columns
    products = [*map(_product, listed[PRODUCT])]
    if any(product and cell for product, cell in zip(products, listed.get(KEY, ()), strict=False)):
        raise InputError(f"{table} has a row with both {PRODUCT} and {KEY}. Drop one of the two columns.")
    return listed | {PRODUCT: products}


def _product(cell: Any) -> str | None:
    is_empty = cell is None or (isinstance(cell, str) and not cell.strip())
    return None if is_empty else _name(cell, "A product")


def _cells(column: Any) -> list[Any]:
    return column.tolist() if isinstance(column, np.ndarray) else list(column)


def _without_nulls(cell: Any) -> Any:
    """Polars gives each row's object the keys of all rows."""
    return (
        {key: value for key, value in cell.items() if value is not None}
        if isinstance(cell, Mapping)
        else cell
    )


def _limit_objects(frame: Any, notices: list[str]) -> list[dict[str, Any]]:
    """A column that was passed over could leave a limit wider than was meant, so each must be known."""
    known = (*KEYS_OF_LIMITS, "note")
    refuse_unknown_keys(map(_key, frame.columns), known, "The columns of limits")
    limits = _objects(_columns("limits", frame, known, (), notices))
    for limit in limits if _library(frame) == "polars" else ():
        limit |= {key: _without_nulls(cell) for key, cell in limit.items()}
    return limits


def _with_names(table: Table, given: Any) -> Any:
    """The names may be the index, or a column such as "origin"."""
    noun = table.removesuffix("s")
    if (
        _is_pandas(given, 2)
        and _is_labelled(given.index)
        and given.index.nlevels == 1
        and not {"name", noun} & set(map(_key, given.columns))
    ):
        given = given.rename_axis("name")
    renamed = {heading: "name" for heading in given.columns if _key(heading) == noun}
    return given.rename(columns=renamed) if _is_pandas(given, 2) else given.rename(renamed)


def _objects(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    listed = map(_cells, columns.values())
    return [dict(zip(columns, row, strict=True)) for row in zip(*listed, strict=True)]


def _is_table(value: Any) -> bool:
    return _is_pandas(value, 2) or (_library(value) == "polars" and hasattr(value, "columns"))


def _library(value: Any) -> str:
    homes = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return next((name for name in ("pandas", "polars") if name in homes), "")


def _is_pandas(value: Any, dimensions: int) -> bool:
    return _library(value) == "pandas" and hasattr(value, "iloc") and value.ndim == dimensions


def _is_labelled(index: Any) -> bool:
    """The index that pandas makes up, 0, 1, 2 and so on, names nothing."""
    return not (
        type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1 and index.name is None
    )


def _name(label: Any, where: str) -> str:
    is_whole = isinstance(label, numbers.Real) and not isinstance(label, numbers.Integral) and label % 1 == 0
    return as_name(int(label) if is_whole else label, where)


def _labels(index: Any, where: str) -> list[str]:
    return [_name(label, f"A label of {where}") for label in index]


def _own_index(amounts: Any) -> Any:
    if isinstance(amounts, Mapping):
        return list(amounts)
    is_table = _is_pandas(amounts, 1) or _is_pandas(amounts, 2)
    return amounts.index if is_table and _is_labelled(amounts.index) else None


def _names(given: Any, amounts: Any, axes: list[Any], key: str) -> Any:
    if given is not None:
        return given
    indexes = [index for index in (_own_index(amounts), *axes) if index is not None and _is_labelled(index)]
    return _labels(indexes[0], f"the {key}") if indexes else None


def _upright(key: str, frame: Any, supply: Any, origins: Any, notices: list[str]) -> Any:
    index = _own_index(supply) if origins is None else as_list(origins, "origins", "a list of names")
    names = set() if index is None else set(map(str, index))
    if names and names == set(map(str, frame.columns)) and names != set(map(str, frame.index)):
        notices.append(f"{key} has the origins as its columns, so it was transposed.")
        return frame.T
    return frame


def _order(index: Any, names: Any, where: str) -> list[int] | slice:
    """Where each name stands in the index."""
    if names is None:
        return slice(None)
    wanted = _labels(as_list(names, "The names", "a list of names"), "the names")
    if not _is_labelled(index) and set(wanted) != set(map(str, index)):
        return slice(None)
    position: dict[str, int] = {}
    known = set(wanted)
    for k, label in enumerate(_labels(index, where)):
        if position.setdefault(label, k) != k:
            raise InputError(f"{where} has the label {seen(label)} twice. Give each place one entry.")
        if label not in known:
            hint = suggestion(label, wanted) or f" The names are {listing(wanted)}."
            raise InputError(f"{where} has the unknown label {seen(label)}.{hint}")
    if missing := [name for name in wanted if name not in position]:
        raise InputError(
            f"{where} has nothing for {listing(missing)}. Add it, or leave the place out everywhere."
        )
    return [position[name] for name in wanted]


def _amounts(key: str, amounts: Any, names: Any) -> Any:
    if isinstance(amounts, Mapping):
        return np.array(list(amounts.values()), object)[_order(list(amounts), names, key)].tolist()
    if _is_pandas(amounts, 2) and amounts.shape[1] == 1:
        amounts = amounts.iloc[:, 0]
    return _values(amounts.iloc[_order(amounts.index, names, key)]) if _is_pandas(amounts, 1) else amounts


def _matrix(key: str, frame: Any, origins: Any, destinations: Any) -> Any:
    rows = _order(frame.index, origins, f"the index of {key}")
    return _values(frame.iloc[rows].iloc[:, _order(frame.columns, destinations, f"the header of {key}")])


def _values(table: Any) -> Any:
    """An array with the empty cells masked, or lists with None for them."""
    kinds = set(table.dtypes) if table.ndim == 2 else {table.dtype}
    if all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in kinds) and len(kinds) == 1:
        return np.ma.masked_array(table.to_numpy(), table.isna().to_numpy())
    return np.ma.masked_array(table.to_numpy(dtype=object), table.isna().to_numpy()).tolist()


def _columns(
    table: str, frame: Any, known: Sequence[str], needed: Sequence[str], notices: list[str]
) -> dict[str, Any]:
    if _is_pandas(frame, 2) and any(_key(name) in known for name in frame.index.names):
        frame = frame.reset_index()
    columns = _keyed_columns(table, frame, known)
    others = [str(heading) for heading in frame.columns if _key(heading) not in known]
    _refuse_headings(table, [key for key in known if key not in columns], others, known, needed)
    for key in ("name", "origin", "destination", "mode", "group"):
        if key in columns and isinstance(columns[key], np.ndarray):
            columns[key] = [None if each is None else _name(each, key) for each in columns[key].tolist()]
    notices += _unused(table, others)
    return columns


def _keyed_columns(table: str, frame: Any, keys: Sequence[str]) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    for heading in frame.columns:
        key = _key(heading)
        if key in columns or list(frame.columns).count(heading) > 1:
            raise InputError(f"{table} has two columns for {key}. Drop one.")
        if key in keys:
            columns[key] = _values(frame[heading]) if _is_pandas(frame, 2) else frame[heading].to_list()
    return columns


def _unused(table: str, headings: list[str]) -> list[str]:
    return [Caution(f"Columns of {table} that were not used: {listing(headings, 20)}.")] if headings else []


def _key(heading: Any) -> str:
    key = "_".join(str(heading).lower().split())
    return _OTHER_HEADINGS.get(key, key)


def _refuse_headings(
    table: str, absent: list[str], others: list[str], known: Sequence[str], needed: Sequence[str]
) -> None:
    usual = _LIKELY_OF_ROUTES if table == "routes" else _LIKELY_OF_PLACES
    likely = [key for key in absent if key in usual or key == PRODUCT]
    for heading in others:
        if hint := suggestion(heading, likely):
            raise InputError(f"{table} has the unknown column {seen(heading)}.{hint} Rename it, or drop it.")
    for key in needed:
        if key in absent:
            raise InputError(f"{table} has no column {key!r}. Its columns may be: {', '.join(known)}.")


def _steps(frame: Any, notices: list[str]) -> dict[str, list[dict[str, Any]]]:
    others = [str(heading) for heading in frame.columns if _key(heading) not in ("origin", "above", "charge")]
    notices += _unused("origin_steps", others)
    frame = frame.reset_index().rename(columns=_key)
    if not {"origin", "above", "charge"} <= set(frame.columns):
        raise InputError("origin_steps as a data frame needs the columns origin, above and charge.")
    steps: dict[str, list[dict[str, Any]]] = {}
    for origin, above, charge in zip(frame["origin"], frame["above"], frame["charge"], strict=True):
        steps.setdefault(_name(origin, "An origin of origin_steps"), []).append(
            {"above": above, "charge": charge}
        )
    return steps

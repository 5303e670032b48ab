"""A problem's tables as pandas data frames, in the form that `Problem` takes back."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...model.changes import PRODUCT
from ...model.instance import Instance
from ...model.numbers import Ints
from ...model.problem import Problem, instance_of
from ...model.products import KEY, product_position, rows_without_products
from ...model.selection import as_values
from ...model.sum_limits import BOUND_KEYS, KEYS
from ...model.tables import as_written
from ...model.terms import ByProduct, Measure, Table, Term, Terms, terms_of
from .extras import import_pandas

if TYPE_CHECKING:
    import pandas

Columns = dict[str, NDArray[Any]]


def table_frame(problem: Problem, table: Table, product: Any = None) -> "pandas.DataFrame":
    """The names, then a column for each term that some row states. With products, it is a long table."""
    pandas = import_pandas()
    instance = instance_of(problem)
    terms = instance.terms[table]
    columns = _names(instance, table)
    if terms.products:
        columns = _long_columns(table, columns, terms, terms.products)
    else:
        columns |= {term.key: _cells(terms, term, np.arange(terms.count)) for term in terms}
    frame = pandas.DataFrame(
        {key: pandas.Series(cells, dtype=cells.dtype, copy=True) for key, cells in columns.items()}
    )
    if product is None:
        return frame
    names = problem.products
    wanted = [names[product_position(name, names, "to_frame")] for name in as_values(product, PRODUCT)]
    return frame[frame[PRODUCT].isin(wanted)].reset_index(drop=True)


def _names(instance: Instance, table: Table) -> Columns:
    if table != "routes":
        return {"name": np.array(instance.places[table].names, object)}
    routes = instance.routes
    ends = {"origin": instance.senders, "destination": instance.receivers, "mode": routes.modes}
    return {key: np.array(places, object)[getattr(routes, key)] for key, places in ends.items()}


def _cells(terms: Terms, term: Term, rows: Ints) -> NDArray[Any]:
    if term.measure is Measure.FLAG:
        return terms.states(term.key)[rows]
    if term.measure not in (Measure.CHOICE, Measure.TEXT, Measure.SCHEDULE):
        return terms.column(term.key)[rows]
    stated = terms.listed(term.key, rows) if term.key in terms else [None] * len(rows)
    return np.fromiter((as_written(term.key, value) for value in stated), object, len(rows))


def _long_columns(table: Table, names: Columns, terms: Terms, products: ByProduct) -> Columns:
    """Each place or route has a row for its own terms, and then one for each product that it makes, wants or
    has terms for. The first is left out where it would say nothing."""
    is_end = table in ("origins", "destinations")
    entries = np.flatnonzero(products.is_listed if is_end else products.terms.states_any)
    entry_rows, product = np.divmod(entries, len(products.names))
    own_rows = np.flatnonzero(terms.states_any | ~np.isin(np.arange(terms.count), entry_rows))
    rows = np.append(own_rows, entry_rows)
    columns = {key: cells[rows] for key, cells in names.items()}
    columns[PRODUCT] = np.append(np.full(len(own_rows), None), np.array(products.names, object)[product])
    for term in (term for term in terms_of(table) if term.key in terms or term.key in products.terms):
        by_product = _cells(products.terms, term, entries)
        if term.measure is Measure.FLAG and not term.by_product:  # false would contradict the own row
            by_product = np.full(len(entries), None)
        columns[term.key] = np.append(_cells(terms, term, own_rows), by_product)
    if table == "origins" and len(idle := rows_without_products(terms)):  # else they would make all
        columns[KEY] = np.array([{} if is_idle else None for is_idle in np.isin(rows, idle)])
    order = np.argsort(rows, kind="stable")
    return {key: cells[order] for key, cells in columns.items()}


def limits_frame(problem: Problem) -> "pandas.DataFrame":
    """Each value under `where` is a list, as other libraries need one type for a key."""
    pandas = import_pandas()
    rows = [
        limit.as_written() | {"where": {key: list(values) for key, values in limit.where} or None}
        for limit in instance_of(problem).settings.limits
    ]
    keys = (key for key in KEYS if key != "weights" or problem.products)
    types = {key: float if key in BOUND_KEYS else object for key in keys}
    return pandas.DataFrame(
        {key: pandas.Series([row.get(key) for row in rows], dtype=kind) for key, kind in types.items()}
    )

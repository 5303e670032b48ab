"""A problem's tables as pandas data frames, in the form that `Problem` takes back."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.problem import Problem, instance_of
from ...model.sum_limits import BOUND_KEYS, KEYS
from ...model.tables import as_written
from ...model.terms import Measure, Table
from .extras import import_pandas

if TYPE_CHECKING:
    import pandas

_TERM_TYPES = {Measure.FLAG: bool, Measure.CHOICE: object, Measure.TEXT: object, Measure.SCHEDULE: object}


def table_frame(problem: Problem, table: Table) -> "pandas.DataFrame":
    """The names, then a column for each term that some row states."""
    pandas = import_pandas()
    instance = instance_of(problem)
    terms = instance.terms[table]
    routes = instance.routes
    if table == "routes":
        ends = {"origin": instance.senders, "destination": instance.receivers, "mode": routes.modes}
        names = {key: np.array(places, object)[getattr(routes, key)] for key, places in ends.items()}
    else:
        names = {"name": np.array(instance.places[table].names, object)}
    columns = {key: pandas.Series(column, dtype=object) for key, column in names.items()}
    for term in terms:
        kind = _TERM_TYPES.get(term.measure, float)
        cells: Any = terms.states(term.key) if kind is bool else terms.column(term.key)
        if kind is object:
            cells = [as_written(term.key, value) for value in terms.listed(term.key, np.arange(terms.count))]
        columns[term.key] = pandas.Series(cells, dtype=kind, copy=True)
    return pandas.DataFrame(columns)


def limits_frame(problem: Problem) -> "pandas.DataFrame":
    """Each value under `where` is a list, as other libraries need one type for a key."""
    pandas = import_pandas()
    rows = [
        limit.as_written() | {"where": {key: list(values) for key, values in limit.where} or None}
        for limit in instance_of(problem).settings.limits
    ]
    types = {key: float if key in BOUND_KEYS else object for key in KEYS}
    return pandas.DataFrame(
        {key: pandas.Series([row.get(key) for row in rows], dtype=kind) for key, kind in types.items()}
    )

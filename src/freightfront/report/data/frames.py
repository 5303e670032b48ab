"""Problems, fronts, plans, sweeps and comparisons as pandas data frames."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.errors import InputError, seen
from ...model.problem import Problem, instance_of
from ...model.result import Point, Result
from ...model.tables import as_written
from ...model.terms import Measure, Table
from ..content.columns import Columns, point_columns, shipment_columns
from ..content.comparison import ComparisonResult
from ..content.differences import TEXT_KEYS, DifferenceTable
from ..content.plan_tables import PLAN_TABLES
from ..content.sweep import CostTable, SweepResult

if TYPE_CHECKING:
    import pandas

_NOT_FLOATS: dict[str, Any] = dict.fromkeys(
    ("origin", "destination", "mode", "name", "kind", "state"), object
)
_NOT_FLOATS |= {"routes_used": "int64", "loads": "int64"}
_TERM_TYPES = {Measure.FLAG: bool, Measure.CHOICE: object, Measure.SCHEDULE: object}


def front_frame(result: Result) -> "pandas.DataFrame":
    """Row k is `result.points[k]`. A bound or gap that is not known is NaN."""
    return _frame(point_columns(result))


def plan_frame(point: Point, table: str) -> "pandas.DataFrame":
    if not isinstance(table, str) or table not in PLAN_TABLES:
        raise InputError(f"table is {seen(table)}. Choose from: {', '.join(PLAN_TABLES)}.")
    return _frame(PLAN_TABLES[table](point))


def shipments_frame(result: Result) -> "pandas.DataFrame":
    """Plans are numbered from 1, as in the reports."""
    plans, nothing = [point.shipments.plan for point in result.points], np.zeros(0, np.int64)
    routes = np.concatenate([nothing, *(plan.routes for plan in plans)])
    units = np.concatenate([nothing, *(plan.units for plan in plans)])
    frame = _frame(shipment_columns(instance_of(result.problem), routes, units))
    which = np.repeat(np.arange(len(plans), dtype=np.int64), [len(plan.routes) for plan in plans])
    frame.insert(0, "plan", which + 1)
    frame.insert(1, "plan_cost", np.array([plan.cost for plan in plans], float)[which])
    frame.insert(2, "plan_time", np.array([plan.time for plan in plans], float)[which])
    return frame


def table_frame(problem: Problem, table: Table) -> "pandas.DataFrame":
    """The names, then a column for each term that some row states."""
    pandas, instance = _pandas(), instance_of(problem)
    terms, routes = instance.terms[table], instance.routes
    if table == "routes":
        ends = {"origin": instance.senders, "destination": instance.receivers, "mode": routes.modes}
        names = {key: np.array(own, object)[getattr(routes, key)] for key, own in ends.items()}
    else:
        names = {"name": np.array(instance.places[table].names, object)}
    columns = {key: pandas.Series(own, dtype=object) for key, own in names.items()}
    for term in terms:
        kind = _TERM_TYPES.get(term.measure, float)
        cells: Any = terms.states(term.key) if kind is bool else terms.column(term.key)
        if kind is object:
            cells = [as_written(term.key, own) for own in terms.listed(term.key, np.arange(terms.count))]
        columns[term.key] = pandas.Series(cells, dtype=kind, copy=True)
    return pandas.DataFrame(columns)


def comparison_frame(comparison: ComparisonResult, *, by_deadline: bool) -> "pandas.DataFrame":
    pandas, table = _pandas(), DifferenceTable(comparison, None if by_deadline else 1)
    columns = table.deadline_columns() if by_deadline else table.columns()
    kinds = {key: object if key in TEXT_KEYS else float for key in columns}
    return pandas.DataFrame({key: pandas.Series(own, dtype=kinds[key]) for key, own in columns.items()})


def sweep_frame(sweep: SweepResult) -> "pandas.DataFrame":
    pandas, table = _pandas(), CostTable(sweep)
    return pandas.DataFrame(
        [[cell.cost for cell in row.cells] for row in table.rows()],
        index=pandas.Index(table.flows, name="total_flow"),
        columns=pandas.Index(table.deadlines, name="deadline"),
        dtype=float,
    )


def _frame(columns: Columns) -> "pandas.DataFrame":
    pandas = _pandas()
    typed = {key: pandas.Series(cells, dtype=_NOT_FLOATS.get(key, float)) for key, cells in columns.items()}
    return pandas.DataFrame(typed)


def _pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("A data frame needs pandas. Install the extra 'freightfront[frames]'.") from error
    return pandas

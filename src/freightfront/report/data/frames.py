"""Fronts, plans and sweeps as pandas data frames."""

from typing import TYPE_CHECKING, Any

from ...model.result import Point, Result
from ..content.columns import Columns, plan_columns, point_columns
from ..content.sweep import CostTable, SweepResult

if TYPE_CHECKING:
    import pandas

_NOT_FLOATS = {"origin": object, "destination": object, "mode": object, "routes_used": "int64"}


def front_frame(result: Result) -> "pandas.DataFrame":
    """Row k is `result.points[k]`. A bound or gap that is not known is NaN."""
    return _frame(point_columns(result))


def plan_frame(point: Point) -> "pandas.DataFrame":
    return _frame(plan_columns(point))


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

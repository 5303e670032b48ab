"""Fronts and plans as pandas data frames."""

from typing import TYPE_CHECKING

from ..model.result import Point, Result
from .columns import Columns, plan_columns, point_columns

if TYPE_CHECKING:
    import pandas

_NOT_FLOATS = {"origin": object, "destination": object, "mode": object, "routes_used": "int64"}


def front_frame(result: Result) -> "pandas.DataFrame":
    """Row k is `result.points[k]`. A bound or gap that is not known is NaN."""
    return _frame(point_columns(result))


def plan_frame(point: Point) -> "pandas.DataFrame":
    return _frame(plan_columns(point))


def _frame(columns: Columns) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError as error:
        raise ImportError("A data frame needs pandas. Install the extra 'freightfront[frames]'.") from error
    typed = {key: pandas.Series(cells, dtype=_NOT_FLOATS.get(key, float)) for key, cells in columns.items()}
    return pandas.DataFrame(typed)

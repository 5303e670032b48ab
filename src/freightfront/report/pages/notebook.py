"""A front or a plan as a short piece of HTML for a notebook: no script, and no style that leaks out."""

from ...model.result import Point, Result
from ..content.claims import Claims
from ..content.figures import cost_decimals
from .chart import lay_out
from .markup import render

_MOST_ROWS = 20


def front_html(result: Result) -> str:
    claims, rows = Claims.of(result), _rows(len(result.points))
    return render("notebook_front.html", result=result, claims=claims, chart=lay_out(result), rows=rows)


def point_html(point: Point) -> str:
    table = point.shipments.instance.routes
    rows = _rows(len(point.shipments))
    return render("notebook_point.html", point=point, rows=rows, table=table, decimals=cost_decimals([point]))


def _rows(count: int) -> list[int | None]:
    """The positions to show, with None where the middle of a long list is left out."""
    half = _MOST_ROWS // 2
    return [*range(count)] if count <= _MOST_ROWS else [*range(half), None, *range(count - half, count)]

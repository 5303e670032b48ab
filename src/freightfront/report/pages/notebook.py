"""A front or a plan as a short piece of HTML for a notebook: no script, and no style that leaks out."""

from ...model.result import Point, Result
from ..content.claims import Claims
from ..content.columns import shipped_totals
from ..content.costs import labelled_parts
from ..content.figures import Figures
from .chart import lay_out
from .markup import render

_MOST_ROWS = 20


def front_html(result: Result) -> str:
    claims, rows = Claims.of(result), _rows(len(result.points))
    chart, shipped = lay_out(result), shipped_totals(result)
    return render(
        "notebook_front.html", result=result, claims=claims, chart=chart, rows=rows, shipped=shipped
    )


def point_html(point: Point) -> str:
    instance = point.shipments.instance
    labels = labelled_parts(instance, "Per-unit costs")
    return render(
        "notebook_point.html",
        point=point,
        rows=_rows(len(point.shipments)),
        table=instance.routes,
        figures=Figures.for_plans([point]),
        split={label: getattr(point.shipments.plan.parts, part) for part, label in labels.items()},
        at_places={"Through depots": point.depot_throughput, "Unmet demand": point.unmet_demand},
        most_places=_MOST_ROWS // 2,
    )


def _rows(count: int) -> list[int | None]:
    """The positions to show, with None where the middle of a long list is left out."""
    half = _MOST_ROWS // 2
    return [*range(count)] if count <= _MOST_ROWS else [*range(half), None, *range(count - half, count)]

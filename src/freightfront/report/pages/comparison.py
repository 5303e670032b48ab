"""A comparison as one page that needs no script and no network."""

from typing import IO, Any

from ..content.claims import sizes
from ..content.comparison import ComparisonResult, cautions, conditions, title
from ..content.differences import DifferenceTable
from ..content.findings import Findings, legend
from ..content.overlay import Overlay, overlay
from ..content.staircase import Corner
from ..content.thinning import spread
from ..text import number
from .chart import ticks, time_ticks
from .markup import asset, render, write_page

MOST_DEADLINES = 40
MOST_DOTS = 60  # on one line
MOST_SITES = 60


def write(comparison: ComparisonResult, file: IO[bytes]) -> None:
    write_page(file, "comparison.html", style=asset("comparison.css"), **view(comparison))


def notebook_html(comparison: ComparisonResult) -> str:
    return render("notebook_comparison.html", **view(comparison))


def view(comparison: ComparisonResult) -> dict[str, Any]:
    """All that the page shows. `comparison_chart.html` and `comparison_table.html` each draw a part of it."""
    table = DifferenceTable(comparison, MOST_DEADLINES)
    findings, shape = Findings.of(table), overlay(table)
    overview, by_deadline = findings.overview(), [findings.by_deadline(row) for row in table.rows]
    return {
        "title": title(comparison),
        "conditions": f"{sizes(comparison.problem)}. {conditions(comparison)}",
        "cautions": cautions(comparison),
        "notices": comparison.problem.notices,
        "table": table,
        "findings": findings,
        "figures": findings.figures,
        "overview": overview,
        "overview_legend": legend([cell for column in overview.values() for cell in column]),
        "by_deadline": by_deadline,
        "deadline_legend": legend([cell for row in by_deadline for cell in row]),
        "amount_text": number,
        "most_sites": MOST_SITES,
        "chart": shape and _laid_out(shape),
        "colours": {line.place: line.colour for line in shape.lines} if shape else {},
    }


def _laid_out(shape: Overlay) -> dict[str, Any]:
    """In per cent, so that it fits any width."""
    (left, right), (low, high) = shape.times, shape.costs

    def place(time: float, cost: float) -> Corner:
        return round(100 * (time - left) / (right - left), 3), round(100 * (high - cost) / (high - low), 3)

    lines = [
        {
            **line._asdict(),
            "path": " ".join("{:g},{:g}".format(*place(*corner)) for corner in line.corners),
            "dots": [
                (*place(line.points[k].time, line.points[k].cost), line.points[k])
                for k in spread(len(line.points), MOST_DOTS)
            ],
        }
        for line in shape.lines
    ]
    cost_ticks = [(place(left, cost)[1], text) for cost, text in ticks(low, high, 7)]
    return {
        "lines": lines,
        "titles": shape.titles,
        "note": shape.note,
        "time_ticks": [(place(time, low)[0], text) for time, text in time_ticks(left, right) if time >= 0],
        "cost_ticks": cost_ticks,
        "label_length": max((len(text) for _, text in cost_ticks), default=0),
        "has_unproved": any(point.gap != 0 for line in shape.lines for point in line.points),
    }

"""The staircase drawn with Matplotlib."""

import importlib.util
import textwrap
from typing import IO, TYPE_CHECKING, Any

from ..model.result import Result
from .content.chart import AMBER, GREY, Series
from .content.claims import Claims
from .content.staircase import axis_titles, front_chart
from .text import number, percent, share_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FIGURE: dict[str, Any] = {"figsize": (7.5, 4.6), "layout": "constrained"}
_MOST_LABELS = 12
_TITLE_LENGTH = 70


def draw(result: Result, ax: "Axes | None" = None) -> "Axes":
    if ax is None:
        if importlib.util.find_spec("matplotlib") is None:
            raise ImportError("A plot needs Matplotlib. Install the extra 'freightfront[plot]'.")
        from matplotlib import pyplot

        _, ax = pyplot.subplots(**_FIGURE)
    chart = front_chart(result)
    if chart.unproved:
        ax.fill(*zip(*chart.unproved, strict=True), color=AMBER, alpha=0.14, linewidth=0)
    for series in chart.series:
        _draw_series(ax, series)
    if 1 < len(result.points) <= _MOST_LABELS:
        for k, point in enumerate(result.points, 1):
            ax.annotate(str(k), (point.time, point.cost), (5, 6), textcoords="offset points", color=GREY)
    _label(ax, Claims(result))
    return ax


def write_png(result: Result, file: IO[bytes]) -> None:
    _save(result, file, format="png", dpi=160)


def write_svg(result: Result, file: IO[bytes]) -> None:
    _save(result, file, format="svg", metadata={"Date": None})


def _save(result: Result, file: IO[bytes], **options: Any) -> None:
    # No pyplot: a file needs no display, and leaves no figure open.
    from matplotlib.figure import Figure

    figure = Figure(**_FIGURE)
    draw(result, figure.subplots())
    figure.savefig(file, **options)


def _draw_series(ax: "Axes", series: Series) -> None:
    for piece in series.pieces:
        style = "--" if series.is_dashed else "-"
        ax.plot(
            *zip(*piece, strict=True), style, color=series.colour, lw=0.9 * series.width, label=series.label
        )
    look: dict[str, Any] = {"color": series.colour, "ms": 1.3 * series.radius}
    if series.marker == "diamond":
        ax.plot(*series.dots[0][:2], "D", label=series.label, **look)
        return
    for is_proved, fill, remark in ((True, series.colour, "cost proved"), (False, "white", "not proved")):
        if dots := [(dot.x, dot.y) for dot in series.dots if dot.is_proved == is_proved]:
            ax.plot(*zip(*dots, strict=True), "o", mfc=fill, label=f"{series.label}, {remark}", **look)


def _label(ax: "Axes", claims: Claims) -> None:
    result = claims.result
    remarks = [claims.verdict()]
    if result.widest_gap:
        remarks.append(f"widest gap {percent(result.widest_gap)}")
    if claims.level:
        remarks.append(f"service level {share_text(claims.level)}")
    if result.only:
        remarks.append(f"{result.only} plan only")
    if result.deadline is not None:
        remarks.append(f"deadline {number(result.deadline)}")
    title = textwrap.fill(claims.headline(), _TITLE_LENGTH)
    ax.set_title(f"{title}\n{', '.join(remarks)}", loc="left", parse_math=False)
    across, up = axis_titles(result)
    ax.set_xlabel(across if claims.timed else "The problem has no times", parse_math=False)
    ax.set_ylabel(up, parse_math=False)
    ax.yaxis.set_major_formatter(lambda cost, _: f"{round(cost, 12):z,.15g}".replace("-", "−"))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(color="#E3E8EC")
    ax.set_axisbelow(True)
    if not claims.timed or not result.points:
        ax.set_xticks([])
    elif result.only and not result.start:
        ax.set_xticks([result.points[0].time])
    if result.points:
        ax.legend(edgecolor="none", framealpha=0.9, loc="best")
    else:
        ax.set_yticks([])

"""The staircase drawn with Matplotlib."""

import importlib.util
import textwrap
from typing import IO, TYPE_CHECKING, Any

from ..model.result import Result
from .content.claims import Claims
from .content.staircase import Staircase, axis_titles, staircase, start_label
from .text import number, percent

if TYPE_CHECKING:
    from matplotlib.axes import Axes

BLUE, AMBER, GREY = "#17608F", "#B86E00", "#55626E"
_FIGURE: dict[str, Any] = {"figsize": (7.5, 4.6), "layout": "constrained"}
_MOST_LABELS = 12
_TITLE_LENGTH = 70


def draw(result: Result, ax: "Axes | None" = None) -> "Axes":
    if ax is None:
        if importlib.util.find_spec("matplotlib") is None:
            raise ImportError("A plot needs Matplotlib. Install the extra 'freightfront[plot]'.")
        from matplotlib import pyplot

        _, ax = pyplot.subplots(**_FIGURE)
    shape = staircase(result)
    _draw_lines(ax, shape, result)
    _draw_points(ax, result)
    _label(ax, Claims.of(result))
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


def _draw_lines(ax: "Axes", shape: Staircase, result: Result) -> None:
    if shape.unproved:
        ax.fill(*zip(*shape.unproved, strict=True), color=AMBER, alpha=0.14, linewidth=0)
    if shape.bound:
        ax.plot(*zip(*shape.bound, strict=True), "--", color=AMBER, label="Bound: no plan lies below")
    if shape.found:
        label = "Least cost" if result.status == "optimal" else "Least cost found"
        ax.plot(*zip(*shape.found, strict=True), color=BLUE, linewidth=1.8, label=label)


def _draw_points(ax: "Axes", result: Result) -> None:
    size = 7 if len(result.points) <= 40 else 3.5 if len(result.points) <= 200 else 1.5
    for proved, fill, label in ((True, BLUE, "Plan, cost proved"), (False, "white", "Plan, not proved")):
        if marks := [(p.time, p.cost) for p in result.points if (p.gap == 0) == proved]:
            ax.plot(*zip(*marks, strict=True), "o", color=BLUE, mfc=fill, ms=size, label=label)
    if result.start:
        ax.plot(
            result.start.time,
            result.start.cost,
            "D",
            color=GREY,
            ms=8,
            zorder=1.9,
            label=start_label(result.start),
        )
    if 1 < len(result.points) <= _MOST_LABELS:
        for k, point in enumerate(result.points, 1):
            ax.annotate(str(k), (point.time, point.cost), (5, 6), textcoords="offset points", color=GREY)


def _label(ax: "Axes", claims: Claims) -> None:
    result = claims.result
    remarks = [claims.verdict()]
    if result.widest_gap:
        remarks.append(f"widest gap {percent(result.widest_gap)}")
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

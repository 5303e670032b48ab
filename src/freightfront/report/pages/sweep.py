"""A sweep as one self-contained page: cost against flow for a few deadlines, and the table."""

import itertools
import math
from typing import Any, BinaryIO, NamedTuple

from ..content.claims import sizes
from ..content.sweep import LEGEND, CostTable, Row, SweepResult, conditions, summary
from ..content.thinning import spread
from ..text import number
from .chart import round_step
from .markup import asset, write_page

MOST_DEADLINES = 60
MOST_DOTS = 60  # on one line

_COLOURS = ("#D55E00", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#0072B2")  # apart for colour-blind eyes
_WIDTH, _HEIGHT, _TOP, _BOTTOM, _RIGHT = 900, 420, 16, 368, 870


class _Axis(NamedTuple):
    ticks: list[float]
    start: float
    end: float

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)


def write(sweep: SweepResult, file: BinaryIO) -> None:
    table = CostTable(sweep, MOST_DEADLINES)
    rows = list(table.rows())
    marks = {cell.mark for row in rows for cell in row.cells}
    write_page(
        file,
        "sweep.html",
        style=asset("sweep.css"),
        summary=f"{summary(sweep)}.",
        conditions=f"{sizes(sweep.problem)}. {conditions(sweep)}",
        table=table,
        notices=sweep.problem.notices,
        rows=rows,
        legend={mark: meaning for mark, meaning in LEGEND.items() if mark in marks},
        picture=_picture(table, rows),
    )


def _picture(table: CostTable, rows: list[Row]) -> dict[str, Any] | None:
    chosen = spread(len(table.deadlines), len(_COLOURS))
    costs = [cost for row in rows for k in chosen if (cost := row.cells[k].cost) is not None]
    if not costs:
        return None
    y = _Axis(_ticks(min(costs), max(costs)), _BOTTOM, _TOP)
    x = _Axis(_ticks(rows[0].flow, rows[-1].flow), 44 + 8 * max(len(number(t)) for t in y.ticks), _RIGHT)
    colours = [_COLOURS[k] for k in spread(len(_COLOURS), len(chosen))] if len(chosen) > 1 else _COLOURS[-1:]
    lines = [_line(table, rows, k, x, y) | {"colour": c} for k, c in zip(chosen, colours, strict=True)]
    infeasible = [row.flow for row in rows if row.status == "infeasible"]
    return {"width": _WIDTH, "height": _HEIGHT, "x": x, "y": y, "lines": lines, "infeasible": infeasible}


def _line(table: CostTable, rows: list[Row], column: int, x: _Axis, y: _Axis) -> dict[str, Any]:
    cells: list[tuple[float, Any]] = [(row.flow, row.cells[column]) for row in rows]
    runs = [list(run) for found, run in itertools.groupby(cells, lambda c: c[1].cost is not None) if found]
    path = " ".join("M" + "L".join(f"{x.at(flow)},{y.at(cell.cost)}" for flow, cell in run) for run in runs)
    dots = [run[k] for run in runs for k in spread(len(run), MOST_DOTS)]
    return {"name": table.heading(table.deadlines[column]), "path": path, "dots": dots}


def _ticks(least: float, most: float) -> list[float]:
    """Round numbers that enclose the range."""
    span = max(most - least, 1e-9 * abs(most)) if most > least else abs(most) or 1.0
    step = round_step(span / 7)
    first, last = math.floor(least / step), math.ceil(most / step)
    return [k * step for k in range(first, max(last, first + 1) + 1)]

"""A sweep as the terminal shows it."""

from collections.abc import Iterator

from ...model.notices import cautions_in
from ..content.figures import fixed
from ..content.sweep import LEGEND, CostTable, SweepResult, conditions, summary
from ..text import number, percent
from .layout import on_the_point, paragraph, table, table_width

_FEWEST_DEADLINES = 2


def sweep_lines(sweep: SweepResult, width: int = 80, *, everything: bool = False) -> Iterator[str]:
    yield from paragraph(f"{summary(sweep)}. {conditions(sweep)}", width)
    for caution in cautions_in(sweep.problem.notices):
        yield from paragraph(caution, width)
    for most in [None] if everything else range(width // 6, _FEWEST_DEADLINES - 1, -1):
        costs = CostTable(sweep, most)
        rows, marks = _rows(costs)
        if table_width(rows) <= width:
            break
    yield ""
    yield "Least cost by total flow" + (" (down) and deadline (across):" if costs.timed else ":")
    yield ""
    yield from table(rows, width)
    notes = [f"{mark}  {meaning}" for mark, meaning in LEGEND.items() if mark in marks]
    if len(costs.deadlines) < costs.all_deadlines:
        notes.append(
            f"{len(costs.deadlines)} of {costs.all_deadlines:,} deadlines are shown; --all prints every one."
        )
    yield from ["", *notes] if notes else []


def _rows(costs: CostTable) -> tuple[list[tuple[str, ...]], set[str]]:
    rows = list(costs.rows())
    marks = {cell.mark for row in rows for cell in row.cells}
    columns = [["Flow", *on_the_point([number(row.flow) for row in rows])]]
    space = " " * ("*" in marks)
    for k, deadline in enumerate(costs.deadlines):
        cells = [row.cells[k] for row in rows]
        texts = on_the_point(
            [c.mark if c.cost is None else fixed(c.cost, costs.decimals).replace("−", "-") for c in cells]
        )
        marked = (
            text + ("*" if cell.mark == "*" else space) for text, cell in zip(texts, cells, strict=True)
        )
        columns.append([(number(deadline) if costs.timed else "Cost") + space, *marked])
    columns.append(["Status", *(row.status for row in rows)])
    if any(row.gap for row in rows):
        columns.append(["Gap", *(percent(row.gap) if row.gap else "" for row in rows)])
    return list(zip(*columns, strict=True)), marks

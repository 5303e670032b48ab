"""A comparison as the terminal shows it."""

import dataclasses
import string
from collections.abc import Iterator, Sequence

from ..content.comparison import ComparisonResult, cautions, conditions, title
from ..content.differences import DifferenceTable
from ..content.figures import titled
from ..content.findings import Findings, Shown, legend
from ..content.overlay import Line, Overlay, overlay
from .layout import column_table, paragraph, table_width
from .layout import table as text_table

_MOST_DEADLINES = 12
_CHART_ROWS = 14
_WIDEST_CHART = 100


def comparison_lines(
    comparison: ComparisonResult, width: int = 80, *, everything: bool = False
) -> Iterator[str]:
    table = DifferenceTable(comparison, None if everything else _MOST_DEADLINES)
    findings = Findings(table, dataclasses.replace(table.figures, minus="-"))
    yield from paragraph(f"{title(comparison)}. {conditions(comparison)}", width)
    for caution in cautions(comparison):
        yield from paragraph(caution, width)
    yield ""
    for row in table.rows:
        yield from paragraph(row.scenario.name, width)
        changes = [f"Changed: {row.scenario.changes}."] if row.scenario.changes else []
        for text in (*changes, " ".join(findings.sentences(row))):
            yield from (f"  {line}" for line in paragraph(text, width - 2))
    if table.all_deadlines > 1 and (shape := overlay(table)):
        yield from ["", *_chart(shape, findings, width)]
    overview = findings.overview()
    columns = {"Scenario": [row.scenario.name for row in table.rows]}
    columns |= {heading: _marked(cells) for heading, cells in overview.items()}
    yield from ["", f"The {table.lead_name} plan of each:", ""]
    yield from column_table(columns, width, 1, ["%", "Least time"])
    shown = [cell for cells in overview.values() for cell in cells]
    if table.all_deadlines > 1:
        by_deadline = [findings.by_deadline(row) for row in table.rows]
        yield from _deadline_tables(findings, by_deadline, width)
        shown += [cell for cells in by_deadline for cell in cells]
    notes = [f"{mark}  {meaning}" for mark, meaning in legend(shown).items()]
    if len(table.deadlines) < table.all_deadlines:
        notes.append(
            f"{len(table.deadlines)} of {table.all_deadlines:,} deadlines are shown; --all prints every one."
        )
    yield from [""] * bool(notes) + [line for note in notes for line in paragraph(note, width)]


def _marked(cells: Sequence[Shown]) -> list[str]:
    room = max(len(cell.marks) for cell in cells)
    return [cell.text + cell.marks.ljust(room) for cell in cells]


def _deadline_tables(findings: Findings, by_deadline: list[list[Shown]], width: int) -> Iterator[str]:
    """Scenarios go across, in as many tables as the screen needs."""
    table, figures = findings.table, findings.figures
    first = [titled("Deadline", figures.labels.time), *map(figures.time, table.deadlines)]
    groups = [[first]]
    for row, cells in zip(table.rows, by_deadline, strict=True):
        column = [row.scenario.name, *_marked(cells)]
        if len(groups[-1]) > 1 and table_width(list(zip(*groups[-1], column, strict=True))) > width:
            groups.append([first])
        groups[-1].append(column)
    yield from ["", *paragraph(f"Within each deadline. {findings.deadline_guide()}", width)]
    for group in groups:
        yield from ["", *text_table(list(zip(*group, strict=True)), width)]


def _chart(shape: Overlay, findings: Findings, width: int) -> Iterator[str]:
    """A capital is a plan, and the small letters after it show that its cost holds for longer times."""
    points = [point for line in shape.lines for point in line.points]
    costs, times = [point.cost for point in points], [point.time for point in points]
    top, bottom = findings.figures.cost(max(costs)), findings.figures.cost(min(costs))
    margin = max(len(top), len(bottom)) + 2
    size = max(min(width, _WIDEST_CHART) - margin - 3, 10)
    grid = [[""] * size for _ in range(_CHART_ROWS if top != bottom else 1)]
    for letter, line in zip(string.ascii_uppercase, shape.lines, strict=False):
        for (row, column), is_plan in _cells(line, times, costs, size, len(grid)).items():
            grid[row][column] += letter if is_plan else letter.lower()
    yield from paragraph(shape.titles[1], width)
    for k, cells in enumerate(grid):
        label = top if k == 0 else bottom if k == len(grid) - 1 else ""
        yield f"{label:>{margin}} |{''.join(map(_one_of, cells, range(size)))}".rstrip()
    left, right = findings.figures.time(min(times)), findings.figures.time(max(times))
    yield f"{'':{margin}} +{'-' * size}"
    yield f"{'':{margin}}  {left}{right:>{max(size - len(left), len(right) + 1)}}"
    yield from paragraph(shape.titles[0], width, " " * (margin + 2))
    key = [
        f"{letter} = {line.label}" for letter, line in zip(string.ascii_uppercase, shape.lines, strict=False)
    ]
    yield from paragraph(
        f"{'; '.join(key)}. A capital is a plan, and lines that coincide take turns. {shape.note}",
        width,
        "  ",
    )


def _one_of(letters: str, column: int) -> str:
    choice = [letter for letter in letters if letter.isupper()] or letters or " "
    return choice[column % len(choice)]


def _cells(
    line: Line, times: list[float], costs: list[float], columns: int, rows: int
) -> dict[tuple[int, int], bool]:
    soonest, latest, least, most = min(times), max(times), min(costs), max(costs)
    plans = {
        round((point.time - soonest) / (latest - soonest or 1) * (columns - 1)): round(
            (most - point.cost) / (most - least or 1) * (rows - 1)
        )
        for point in reversed(line.points)
    }
    cells, row = {}, 0
    for column in range(min(plans), columns):
        row = plans.get(column, row)
        cells[row, column] = column in plans
    return cells

"""A comparison as a workbook: the differences with a chart, then the figures behind them, and every plan."""

import logging
import math
from collections.abc import Iterator
from typing import Any, BinaryIO

from ...model.problem import instance_of
from ..cells import HEADER_STYLE, TITLE_STYLE, new_workbook, write_cell, write_row
from ..content.columns import Columns, mode_names, plan_columns, unmet
from ..content.comparison import ComparisonResult, cautions, conditions, title
from ..content.differences import DifferenceTable
from ..content.findings import Findings
from ..content.overlay import Overlay, overlay
from ..text import printable
from .formats import Formats
from .front import frame_chart
from .lists import Column, add_sheets, count_shipments, name_column
from .sweep import MOST_SHIPMENTS

_MOST_DEADLINE_ROWS = 200_000
_PROOFS = (
    "Under Proof, 'exact' means that both costs are proved. With 'sign proved' the scenario is surely "
    "dearer, or surely cheaper. With 'not proved' the difference is within the gaps. The true difference "
    "lies between 'At least' and 'At most'."
)


def write(comparison: ComparisonResult, file: BinaryIO) -> None:
    table = DifferenceTable(comparison, max(_MOST_DEADLINE_ROWS // len(comparison.scenarios), 2))
    findings, formats = Findings.of(table), Formats.of(table.figures)
    count = sum(count_shipments(own.front) for own in comparison.scenarios if own.front)
    notes = []
    if count > MOST_SHIPMENTS:
        notes.append(f"The {count:,} shipments are too many for a workbook; a .json file holds them.")
    if len(table.deadlines) < table.all_deadlines:
        notes.append(
            f"The sheet 'By deadline' has {len(table.deadlines):,} of {table.all_deadlines:,} deadlines."
        )
    for note in notes:
        logging.getLogger("freightfront").warning(note)
    with new_workbook(file, row_by_row=True) as book:
        layout = _layout(table, formats)
        sheet = book.add_worksheet("Differences")
        end = _differences(book, sheet, findings, layout, notes)
        if table.deadlines:
            columns = _chosen(table.deadline_columns(), layout)
            add_sheets(
                book, "By deadline", [layout[key] for key in columns], zip(*columns.values(), strict=True)
            )
        _breakdowns(book, findings, formats)
        _plans(book, table, layout)
        if count <= MOST_SHIPMENTS:
            _shipments(book, table, layout, formats)
        if shape := overlay(table):
            sheet.insert_chart(end + 1, 0, _chart(book, shape))


def _layout(table: DifferenceTable, formats: Formats) -> dict[str, Column]:
    change = f"+{formats.money};-{formats.money};{formats.money}"
    differences = [cell.difference for row in table.rows for cell in (row.lead, *row.within)]
    is_open = any(own and own.proof != "exact" for own in differences)
    has_ends = table.timed and not table.only
    layout = {
        "scenario": name_column("Scenario", (row.scenario.name for row in table.rows)),
        "status": Column("Status", 11, None),
        "deadline": Column("Deadline", 12, formats.time),
        "plan": Column("Plan", 8),
        "cost": Column("Cost", 17, formats.money),
        "difference": Column("Difference", 17, change),
        "proof": Column("Proof", 16, None),
        "difference_at_least": Column("At least", 17, change) if is_open else None,
        "difference_at_most": Column("At most", 17, change) if is_open else None,
        "delivered": Column("Delivered", 13, formats.amount),
        "unmet_demand": Column("Unmet demand", 17, formats.amount),
        "time": Column("Time", 11, formats.time) if table.timed else None,
        "fastest_time": Column("Fastest time", 14, formats.time) if has_ends else None,
        "fastest_cost": Column("Fastest cost", 17, formats.money) if has_ends else None,
    }
    return {key: column for key, column in layout.items() if column}


def _chosen(columns: Columns, layout: dict[str, Column]) -> Columns:
    return {key: columns[key] for key in layout if key in columns}


def _differences(
    book: Any, sheet: Any, findings: Findings, layout: dict[str, Column], notes: list[str]
) -> int:
    """Returns the first free row."""
    table, comparison = findings.table, findings.table.comparison
    columns = _chosen(table.columns(), layout)
    looks = [{"align": "right" if layout[key].number_format else "left", "indent": 1} for key in columns]
    styles = [
        book.add_format(look | {"num_format": layout[key].number_format or "@"})
        for key, look in zip(columns, looks, strict=True)
    ]
    for k, key in enumerate(columns):
        sheet.set_column(k, k, layout[key].width)
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
    across = sum(layout[key].width for key in list(columns)[1:])

    def say(row: int, first: int, text: str, style: Any = wrapped) -> None:
        sheet.set_row(row, min(15 * math.ceil(1.1 * len(text) / across) + 3, 400))
        sheet.merge_range(row, first, row, len(columns) - 1, "", style)
        write_cell(sheet, row, first, printable(text), style)

    write_cell(sheet, 0, 0, title(comparison), book.add_format(TITLE_STYLE))
    say(
        1,
        0,
        " ".join([f"The table shows the {table.lead_name} plan of each.", conditions(comparison), *notes]),
    )
    if warnings := cautions(comparison):
        say(2, 0, " ".join(warnings), bold)
    for k, key in enumerate(columns):
        write_cell(sheet, 3, k, layout[key].heading, book.add_format(HEADER_STYLE | looks[k]))
    for row, cells in enumerate(zip(*columns.values(), strict=True), 4):
        for k, cell in enumerate(cells):
            write_cell(sheet, row, k, cell, styles[k])
    end = 5 + len(table.rows)
    for row, own in enumerate(table.rows, end):
        write_cell(sheet, row, 0, own.scenario.name, bold)
        changes = [f"Changed: {own.scenario.changes}."] if own.scenario.changes else []
        say(row, 1, " ".join(findings.sentences(own) + changes))
    end += len(table.rows)
    if "difference_at_least" in layout:
        say(end := end + 1, 0, _PROOFS)
    return end + 1


def _breakdowns(book: Any, findings: Findings, formats: Formats) -> None:
    names = [row.scenario.name for row in findings.table.rows]
    for sheet, heading, lines, shown in (
        ("Cost parts", "Part", findings.parts(), formats.money),
        ("Sites", "Site", findings.site_amounts(), formats.amount),
    ):
        first = name_column(
            f"{heading}, {findings.table.lead_name} plan", [" " * 22, *(line.label for line in lines)]
        )
        columns = [first, *(Column(name, min(max(len(name) + 4, 16), 45), shown) for name in names)]
        add_sheets(book, sheet, columns, ((line.label, *line.values) for line in lines))


def _plans(book: Any, table: DifferenceTable, layout: dict[str, Column]) -> None:
    cost = layout["cost"]
    columns = [layout["scenario"], layout["plan"], cost, layout.get("time", Column("Time"))]
    columns += [cost._replace(heading="Lower bound"), layout["unmet_demand"]]
    rows = (
        (own.name, k, point.cost, point.time, point.lower_bound, unmet(point))
        for own in table.comparison.scenarios
        for k, point in enumerate(own.points, 1)
    )
    add_sheets(book, "Plans", columns, rows)


def _shipments(book: Any, table: DifferenceTable, layout: dict[str, Column], formats: Formats) -> None:
    problem = table.comparison.problem
    own_columns = {
        "origin": name_column("Origin", instance_of(problem).senders),
        "destination": name_column("Destination", instance_of(problem).receivers),
        "mode": name_column("Mode", mode_names(problem)),
        "amount": Column("Amount", 15, formats.amount),
        "variable_cost": Column("Per-unit costs", 18, formats.money),
        "route_charges": Column("Route charges", 18, formats.money),
    }

    def rows() -> Iterator[tuple[Any, ...]]:
        for own in table.comparison.scenarios:
            for k, point in enumerate(own.points, 1):
                cells = _chosen(plan_columns(point), own_columns).values()
                yield from ((own.name, k, *row) for row in zip(*cells, strict=True))

    add_sheets(book, "Shipments", [layout["scenario"], layout["plan"], *own_columns.values()], rows())


def _chart(book: Any, shape: Overlay) -> Any:
    """A chart reads cells, so the corners of the staircases go on a hidden sheet."""
    data = book.add_worksheet("Chart data")
    data.hide()
    chart = book.add_chart({"type": "scatter", "subtype": "straight"})
    first = 0
    for line in shape.lines:
        corners = line.corners or [(point.time, point.cost) for point in line.points]
        for row, corner in enumerate(corners, first):
            write_row(data, row, (line.label, *corner))
        last = first + len(corners) - 1
        dot = {"type": "circle", "size": 8, "fill": {"color": line.colour}, "border": {"color": line.colour}}
        stroke = {"color": line.colour, "width": 1.75 if line.place else 3}
        chart.add_series(
            {
                "name": [data.name, first, 0],
                "categories": [data.name, first, 1, last, 1],
                "values": [data.name, first, 2, last, 2],
                "line": stroke | {"dash_type": "dash" if line.is_short else "solid"},
                "marker": {"type": "none"} if line.corners else dot,
            }
        )
        first = last + 1
    frame_chart(chart, shape.times, shape.costs, shape.titles)
    if shape.note:
        chart.set_title({"name": shape.note, "name_font": {"size": 10, "bold": False}})
    return chart

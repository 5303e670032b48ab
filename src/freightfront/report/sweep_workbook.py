"""A sweep as a workbook: the table with a chart, every point, and every shipment."""

import logging
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from .cells import EXCEL_COLUMNS, HEADER_STYLE, TITLE_STYLE, Cell, new_workbook, write_cell, write_row
from .sweep_table import CostTable, SweepResult, conditions, summary
from .terminal_layout import spread

MOST_LINES = 6
MOST_SHIPMENTS = 200_000  # more would take minutes to write and to open

_HEADING_ROW = 4
_FIRST_COST = 3


def write(sweep: SweepResult, file: BinaryIO) -> None:
    with new_workbook(file, row_by_row=True) as book:
        count = sum(len(point.shipments) for front in sweep.fronts for point in front.points)
        note = ""
        if count > MOST_SHIPMENTS:
            note = f"The sweep's {count:,} shipments are too many for a workbook; a .json file holds them."
            logging.getLogger("freightfront").warning(note)
        _costs(book, sweep, note)
        _listing(book, "Points", _points(sweep))
        if not note:
            _listing(book, "Shipments", _shipments(sweep))


def _costs(book: Any, sweep: SweepResult, note: str) -> None:
    table = CostTable(sweep, EXCEL_COLUMNS - _FIRST_COST)
    sheet = book.add_worksheet("Costs")
    sheet.set_column(0, _FIRST_COST + len(table.deadlines) - 1, 14)
    sheet.freeze_panes(_HEADING_ROW + 1, 1)
    write_cell(sheet, 0, 0, "Least cost by total flow and deadline", book.add_format(TITLE_STYLE))
    write_cell(sheet, 1, 0, f"{summary(sweep)}. {conditions(sweep)}")
    write_cell(sheet, 2, 0, f"Italics: not proved. Empty: no plan was found. {note}".strip())
    headings = ["Total flow", "Status", "Widest gap", *map(table.heading, table.deadlines)]
    write_row(sheet, _HEADING_ROW, headings, book.add_format(HEADER_STYLE | {"align": "right"}))
    status, share = book.add_format({"align": "right"}), book.add_format({"num_format": "0.00%"})
    unproved = book.add_format({"italic": True, "font_color": "#9A4A00"})
    for k, row in enumerate(table.rows(), _HEADING_ROW + 1):
        write_cell(sheet, k, 0, row.flow)
        write_cell(sheet, k, 1, row.status, status)
        write_cell(sheet, k, 2, row.gap, share)
        for column, cell in enumerate(row.cells, _FIRST_COST):
            write_cell(sheet, k, column, cell.cost, None if cell.proved else unproved)
    if table.deadlines:
        sheet.insert_chart(_HEADING_ROW + len(table.flows) + 2, 1, _chart(book, table))


def _chart(book: Any, table: CostTable) -> Any:
    chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    first, last = _HEADING_ROW + 1, _HEADING_ROW + len(table.flows)
    for k in spread(len(table.deadlines), MOST_LINES):
        column = _FIRST_COST + k
        chart.add_series(
            {
                "name": ["Costs", _HEADING_ROW, column],
                "categories": ["Costs", first, 0, last, 0],
                "values": ["Costs", first, column, last, column],
            }
        )
    chart.set_title({"none": True})
    chart.set_x_axis({"name": "Total flow", "min": table.flows[0]})
    chart.set_y_axis({"name": "Cost"})
    chart.set_size({"width": 720, "height": 380})
    return chart


def _listing(book: Any, name: str, rows: Iterable[list[Cell]]) -> None:
    sheet, heading = book.add_worksheet(name), book.add_format(HEADER_STYLE)
    for k, row in enumerate(rows):
        write_row(sheet, k, row, None if k else heading)
    sheet.set_column(0, len(row) - 1, 15)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, k, len(row) - 1)


def _points(sweep: SweepResult) -> Iterator[list[Cell]]:
    yield ["Total flow", "Plan", "Cost", "Time", "Lower bound", "Variable cost", "Fixed cost"]
    for front in sweep.fronts:
        for k, p in enumerate(front.points, 1):
            yield [front.total_flow, k, p.cost, p.time, p.lower_bound, p.variable_cost, p.fixed_cost]


def _shipments(sweep: SweepResult) -> Iterator[list[Cell]]:
    yield ["Total flow", "Plan", "Origin", "Destination", "Mode", "Amount"]
    for front in sweep.fronts:
        for k, point in enumerate(front.points, 1):
            yield from (
                [front.total_flow, k, s.origin, s.destination, s.mode, s.amount] for s in point.shipments
            )

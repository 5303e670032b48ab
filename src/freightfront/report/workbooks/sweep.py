"""A sweep as a workbook: the table with a chart, every point, and every shipment."""

import logging
from typing import Any, BinaryIO

from ...model.notices import cautions_in
from ...model.problem import instance_of
from ..cells import EXCEL_COLUMNS, HEADER_STYLE, TITLE_STYLE, new_workbook, write_cell, write_row
from ..content.columns import mode_names
from ..content.costs import added_parts, part_label
from ..content.sweep import CostTable, SweepResult, conditions, summary
from ..content.thinning import spread
from ..text import printable
from .formats import decimals_format
from .lists import Column, add_sheets, count_shipments, name_column

MOST_LINES = 6
MOST_SHIPMENTS = 200_000  # more would take minutes to write and to open

_HEADING_ROW = 4
_FIRST_COST = 3
_WHICH_PLAN = (Column("Total flow"), Column("Plan", 8))


def write(sweep: SweepResult, file: BinaryIO) -> None:
    with new_workbook(file, row_by_row=True) as book:
        count = sum(map(count_shipments, sweep.fronts))
        note = ""
        if count > MOST_SHIPMENTS:
            note = f"The sweep's {count:,} shipments are too many for a workbook; a .json file holds them."
            logging.getLogger("freightfront").warning(note)
        table = CostTable(sweep, EXCEL_COLUMNS - _FIRST_COST)
        money = decimals_format(table.decimals) if table.decimals else "General"
        _costs(book, sweep, table, money, note)
        _points(book, sweep, money)
        if not note:
            _shipments(book, sweep)


def _costs(book: Any, sweep: SweepResult, table: CostTable, money: str, note: str) -> None:
    sheet = book.add_worksheet("Costs")
    sheet.set_column(0, _FIRST_COST + len(table.deadlines) - 1, 14)
    sheet.freeze_panes(_HEADING_ROW + 1, 1)
    write_cell(sheet, 0, 0, "Least cost by total flow and deadline", book.add_format(TITLE_STYLE))
    write_cell(sheet, 1, 0, f"{summary(sweep)}. {conditions(sweep)}")
    write_cell(sheet, 2, 0, f"Italics: not proved. Empty: no plan was found. {note}".strip())
    if cautions := cautions_in(sweep.problem.notices):
        write_cell(sheet, 3, 0, printable(" ".join(cautions)), book.add_format({"bold": True}))
    headings = ["Total flow", "Status", "Widest gap", *map(table.heading, table.deadlines)]
    write_row(sheet, _HEADING_ROW, headings, book.add_format(HEADER_STYLE | {"align": "right"}))
    status, share = book.add_format({"align": "right"}), book.add_format({"num_format": "0.00%"})
    proved = book.add_format({"num_format": money})
    unproved = book.add_format({"num_format": money, "italic": True, "font_color": "#9A4A00"})
    for k, row in enumerate(table.rows(), _HEADING_ROW + 1):
        write_cell(sheet, k, 0, row.flow)
        write_cell(sheet, k, 1, row.status, status)
        write_cell(sheet, k, 2, row.gap, share)
        for column, cell in enumerate(row.cells, _FIRST_COST):
            write_cell(sheet, k, column, cell.cost, proved if cell.proved else unproved)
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


def _points(book: Any, sweep: SweepResult, money: str) -> None:
    # The fixed cost already holds the depots' charges.
    split = [part for part in added_parts(instance_of(sweep.problem)) if part != "depot_charges"]
    names = ("Cost", "Lower bound", "Variable cost", "Fixed cost", *map(part_label, split))
    cost, *parts = (Column(name, 18, money) for name in names)
    rows = (
        (
            front.total_flow,
            k,
            p.cost,
            p.time,
            p.lower_bound,
            p.variable_cost,
            p.fixed_cost,
            *map(p.cost_split.get, split),
        )
        for front in sweep.fronts
        for k, p in enumerate(front.points, 1)
    )
    add_sheets(book, "Plans", [*_WHICH_PLAN, cost, Column("Time"), *parts], rows)


def _shipments(book: Any, sweep: SweepResult) -> None:
    problem = sweep.problem
    names = (
        name_column("Origin", instance_of(problem).senders),
        name_column("Destination", instance_of(problem).receivers),
        name_column("Mode", mode_names(problem)),
    )
    rows = (
        (front.total_flow, k, s.origin, s.destination, s.mode, s.amount)
        for front in sweep.fronts
        for k, point in enumerate(front.points, 1)
        for s in point.shipments
    )
    add_sheets(book, "Shipments", [*_WHICH_PLAN, *names, Column("Amount")], rows)

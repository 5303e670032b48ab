"""A problem as a workbook of lists, which reads back to the same problem."""

from collections.abc import Iterable, Sequence
from typing import IO, Any

import numpy as np

from ...model.errors import InputError, seen
from ...model.problem import Problem, instance_of
from ..cells import HEADER_STYLE, TITLE_STYLE, Cell, fits_cell, new_workbook, write_cell, write_row
from ..content.columns import all_names


class _AllDigits(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def write(problem: Problem, file: IO[bytes], *, guide: Sequence[str] = ()) -> None:
    """With a `guide`, the workbook is one to type in: it opens on those lines, and forgives case in names."""
    for name in all_names(problem):
        if not fits_cell(name):
            raise InputError(f"The name {seen(name)} is too long for a workbook cell. Write a .json file.")
    steps = zip(problem.origins, problem.origin_steps, strict=True)
    settings: list[list[Cell]] = [["Total flow", problem.total_flow]]
    with new_workbook(file) as book:
        if guide:
            _guide(book, guide)
        _list(book, "Origins", ["Origin", "Supply"], zip(problem.origins, problem.supply, strict=True))
        demands = zip(problem.destinations, problem.demand, strict=True)
        _list(book, "Destinations", ["Destination", "Demand"], demands)
        lanes = _lane_columns(problem)
        _list(book, "Lanes", list(lanes), zip(*lanes.values(), strict=True))
        if any(problem.origin_steps):
            rows = ((name, *step) for name, own in steps for step in own)
            _list(book, "Origin steps", ["Origin", "Above", "Charge"], rows)
        _list(
            book, "Settings", ["Setting", "Value"], settings + [["Names", "exactly as typed"]] * (not guide)
        )


def _lane_columns(problem: Problem) -> dict[str, list[Any]]:
    table = instance_of(problem).routes
    if not len(table):  # a list needs a line with a number, so write a closed lane
        ends = {"Origin": [problem.origins[0]], "Destination": [problem.destinations[0]]}
        return {**ends, "Unit cost": ["-"], "Route capacity": [0]}
    columns: dict[str, list[Any]] = {
        "Origin": [problem.origins[k] for k in table.origin.tolist()],
        "Destination": [problem.destinations[k] for k in table.destination.tolist()],
        "Mode": [table.modes[k] for k in table.mode.tolist()],
    }
    columns |= {term.label: table.terms.listed(term.key, np.arange(len(table))) for term in table.terms}
    needed = ("Origin", "Destination", "Unit cost")
    return {
        heading: cells
        for heading, cells in columns.items()
        if heading in needed or any(cell is not None for cell in cells)
    }


def _list(book: Any, name: str, headings: list[str], rows: Iterable[Iterable[Cell]]) -> None:
    sheet = book.add_worksheet(name)
    sheet.set_column(0, len(headings) - 1, 18)
    sheet.freeze_panes(1, 0)
    write_row(sheet, 0, headings, book.add_format(HEADER_STYLE))
    for row, cells in enumerate(rows, 1):
        write_row(sheet, row, (_AllDigits(cell) if isinstance(cell, float) else cell for cell in cells))


def _guide(book: Any, lines: Sequence[str]) -> None:
    sheet = book.add_worksheet("Read me")
    sheet.set_column(0, 0, 110)
    for row, line in enumerate(lines):
        write_cell(sheet, row, 0, line, None if row else book.add_format(TITLE_STYLE))

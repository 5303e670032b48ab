"""What the Scenarios and Limits sheets share: lines of plain cells, or JSON where those would not do."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ...model.changes import Change
from ...model.errors import InputError
from ...model.sum_limits import Limit
from ...readers.sheets.cells.sheet import Sheet
from ...readers.sheets.forms.lines import JSON, Form, Line, lines
from ...readers.sheets.forms.rows import NONE, SEPARATOR
from ..cells import HEADER_STYLE, Cell, fits_cell, write_row
from .lists import ALL_TEXT_IS_MEANT

Typed = dict[str, Cell]  # a line, by heading

_ROWS_TO_FILL = 500


class AllDigits(float):
    """XlsxWriter formats a number to 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def with_all_digits(cells: Iterable[Cell]) -> Iterable[Cell]:
    return (AllDigits(cell) if isinstance(cell, float) else cell for cell in cells)


def choosing_cells(where: Iterable[tuple[str, Sequence[Any]]]) -> Typed:
    return {
        key.capitalize(): f"{SEPARATOR} ".join(NONE if name is None else str(name) for name in names)
        for key, names in where
    }


def faithful_line(
    stated: Change | Limit, form: Form, candidates: Iterable[Typed], read: Callable[[Line], Change | Limit]
) -> Typed:
    """The first of the candidates that reads back as what is stated, or else its JSON."""
    written = stated.as_written()
    for typed in candidates:
        filled = {heading: cell for heading, cell in typed.items() if cell is not None}
        if not all(cell.isprintable() for cell in filled.values() if isinstance(cell, str)):
            continue
        try:
            (line,) = lines(Sheet(form.title, form.title, [list(filled), list(filled.values())]), form, 0)
            if read(line).as_written() == written:
                return typed
        except InputError:
            continue
    return {JSON: json.dumps(written)}


def add_form(
    book: Any, form: Form, typed: Sequence[tuple[str, Typed]], offers: Mapping[str, Sequence[str]]
) -> None:
    """Each line comes with the words that name it in an error. `offers` are lists to choose from."""
    headings = [*form.headings, *[JSON] * any(JSON in line for _, line in typed)]
    sheet = book.add_worksheet(form.title)
    # As text, +10% stays as it was typed.
    sheet.set_column(0, len(headings) - 1, 16, book.add_format({"num_format": "@"}))
    sheet.set_column(0, 0, 24, book.add_format({"num_format": "@"}))
    if "Weights" in headings:
        column = headings.index("Weights")
        sheet.set_column(column, column, 40, book.add_format({"num_format": "@"}))
    sheet.freeze_panes(1, 1)
    sheet.ignore_errors(ALL_TEXT_IS_MEANT)
    write_row(sheet, 0, headings, book.add_format(HEADER_STYLE))
    for row, (source, line) in enumerate(typed, 1):
        if not all(fits_cell(cell) for cell in line.values() if isinstance(cell, str)):
            raise InputError(f"The {source} is too long for a workbook. Write a .json file.")
        write_row(sheet, row, with_all_digits(map(line.get, headings)))
    for heading, choices in offers.items():
        column = headings.index(heading)
        offer = {"validate": "list", "source": list(choices), "show_error": False}
        sheet.data_validation(1, column, _ROWS_TO_FILL, column, offer)

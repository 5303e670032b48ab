"""Scenarios as the lines of the sheet that a planner types, so that they read back the same."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from ...model.changes import Change, Edit, percent_change
from ...model.errors import InputError, seen
from ...model.scenarios import Scenario
from ...model.selection import naming_keys
from ...model.terms import TERM_BY_KEY, Measure
from ...readers.sheets.book import name_key, tidy_name
from ...readers.sheets.scenarios.lines import HEADINGS, JSON
from ...readers.sheets.scenarios.subjects import SEPARATOR, WHAT
from ..cells import HEADER_STYLE, Cell, fits_cell, write_row
from .lists import ALL_TEXT_IS_MEANT

_ROWS_TO_FILL = 500
_CHOICES = {"Table": ["Origins", "Depots", "Destinations", "Routes"], "What": list(WHAT)}


def add_scenarios(book: Any, scenarios: Sequence[Scenario], *, is_form: bool) -> None:
    lines = list(_lines(scenarios))
    headings = [*HEADINGS, *[JSON] * any(JSON in line for line in lines)]
    sheet = book.add_worksheet("Scenarios")
    # As text, +10% stays as it was typed.
    sheet.set_column(0, len(headings) - 1, 16, book.add_format({"num_format": "@"}))
    sheet.set_column(0, 0, 24, book.add_format({"num_format": "@"}))
    sheet.freeze_panes(1, 1)
    sheet.ignore_errors(ALL_TEXT_IS_MEANT)
    write_row(sheet, 0, headings, book.add_format(HEADER_STYLE))
    for row, line in enumerate(lines, 1):
        if not all(fits_cell(cell) for cell in line.values() if isinstance(cell, str)):
            raise InputError(
                f"The scenario {seen(line['Scenario'])} is too long for a workbook. Write a .json file."
            )
        write_row(sheet, row, map(line.get, headings))
    for heading, choices in _CHOICES.items() if is_form else ():
        column = headings.index(heading)
        offer = {"validate": "list", "source": choices, "show_error": False}
        sheet.data_validation(1, column, _ROWS_TO_FILL, column, offer)


def _lines(scenarios: Sequence[Scenario]) -> Iterator[dict[str, Cell]]:
    keys = [name_key(scenario.name) for scenario in scenarios]
    for scenario, key in zip(scenarios, keys, strict=True):
        name = scenario.name
        if not _is_plain(name) or name[0] == '"' or keys.count(key) > 1:
            name = json.dumps(name)
        lines = [line for change in scenario.changes for line in _change_lines(change)]
        yield from ({"Scenario": name, **line} for line in lines or [{JSON: "[]"}])


def _is_plain(name: object) -> bool:
    return isinstance(name, str) and name == tidy_name(name) and name.isprintable()


def _change_lines(change: Change) -> list[dict[str, Cell]]:
    """A line for each edit. Where that would mean something else, the whole change is written as JSON."""
    keys = {edit.key for edit in change.edits}
    is_named = all(
        key in naming_keys(change.table)
        and all(_is_plain(name) and SEPARATOR not in str(name) for name in names)
        for key, names in change.where
    )
    sets_a_list = any(isinstance(edit.value, tuple) for edit in change.edits)
    if not is_named or sets_a_list or {"unit_cost", "price_breaks"} <= keys:
        return [{JSON: json.dumps(change.as_written())}]
    rows = {key.capitalize(): f"{SEPARATOR} ".join(map(str, names)) for key, names in change.where}
    return [
        {"Table": change.table.capitalize(), **rows, "What": TERM_BY_KEY[edit.key].label, **_order(edit)}
        for edit in change.edits
    ]


def _order(edit: Edit) -> dict[str, Cell]:
    value = edit.value
    assert not isinstance(value, tuple)
    if edit.operation == "multiply" and isinstance(value, float):
        # With three decimals, the point could be taken for a thousands mark.
        shown = percent_change(value)
        return {"Change by": shown.replace("%", "0%") if shown[-5:-4] == "." else shown}
    if edit.operation == "add":
        return {"Change by": value}
    if TERM_BY_KEY[edit.key].measure is Measure.FLAG:
        return {"Set to": "yes" if value else "no"}
    return {"Set to": "none" if value is None else value}

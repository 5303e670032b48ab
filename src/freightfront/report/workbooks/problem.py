"""A problem as a workbook of lists, which reads back to the same problem."""

from collections.abc import Iterator, Sequence
from typing import IO, Any

import numpy as np

from ...model.errors import InputError, seen
from ...model.instance import Instance
from ...model.problem import Problem, instance_of, scenarios_of
from ...model.terms import DISCOUNTS, LIMIT_KEYS, SETTINGS, SITES, TERMS, Measure, Table, Terms, terms_of
from ...readers.sheets.layout import sizes
from ..cells import HEADER_STYLE, TITLE_STYLE, Cell, fits_cell, new_workbook, write_cell, write_row
from .forms import with_all_digits
from .limits import add_limits
from .scenarios import add_scenarios

Columns = dict[str, list[Any]]

_SCHEDULES = {"steps": ("Above", "Charge"), "price_breaks": ("From quantity", "Unit cost")}
_LABEL_SETTINGS = {"amount": "Amount unit", "time": "Time unit", "currency": "Currency", "co2": "CO2 unit"}
_ROWS_TO_FILL = 2000


def write(problem: Problem, file: IO[bytes], *, guide: Sequence[str] = ()) -> None:
    """With a `guide`, the workbook is one to type in: it opens on those lines, has a column for every term,
    and forgives case in names."""
    instance = instance_of(problem)
    _refuse_long_names(instance)
    stated = {"total_flow": None} | instance.settings.stated()
    shown = [setting for setting in SETTINGS if guide or setting.key in stated]
    settings: dict[str, Cell] = {setting.label: stated.get(setting.key) for setting in shown}
    labels = problem.labels
    settings |= {label: labels.get(key) for key, label in _LABEL_SETTINGS.items() if guide or key in labels}
    settings |= {} if guide else {"Names": "exactly as typed"}
    with new_workbook(file) as book:
        if guide:
            _guide(book, guide)
        for name, columns in _lists(instance, is_form=bool(guide)):
            _list(book, name, columns, is_form=bool(guide))
        _list(book, "Settings", {"Setting": list(settings), "Value": list(settings.values())}, is_form=False)
        if guide or instance.settings.limits:
            add_limits(book, instance, is_form=bool(guide))
        if guide or scenarios_of(problem):
            add_scenarios(book, instance, scenarios_of(problem), is_form=bool(guide))


def _refuse_long_names(instance: Instance) -> None:
    names = [*instance.senders, *instance.destinations.names, *instance.routes.modes]
    for terms in instance.terms.values():
        names += [*terms.texts, *terms.entries("sizes").name]
    for name in filter(None, names):
        if not fits_cell(name):
            raise InputError(f"The name {seen(name)} is too long for a workbook cell. Write a .json file.")


def _lists(instance: Instance, is_form: bool) -> Iterator[tuple[str, Columns]]:
    tables = {
        table: terms for table, terms in instance.terms.items() if table != "depots" or terms.count or is_form
    }
    names = {table: _names(instance, table, is_form) for table in tables}
    for table, terms in tables.items():
        if table == "routes" and not terms.count:  # a list needs a line with a number, so write a closed one
            ends: Columns = {"Origin": [instance.senders[0]], "Destination": [instance.receivers[0]]}
            yield "Routes", ends | {"Unit cost": ["-"], "Route capacity": [0]}
        else:
            yield table.capitalize(), names[table] | _plain_columns(table, terms, is_form)
    for key, headings in _SCHEDULES.items():
        for table, terms in tables.items():
            if key in terms or (is_form and table != "destinations"):
                entries = terms.entries(key)
                rows = entries.row.tolist()
                columns = {heading: [cells[row] for row in rows] for heading, cells in names[table].items()}
                columns |= dict(zip(headings, (entries.amount.tolist(), entries.cost.tolist()), strict=True))
                yield f"{table[:-1]} {key.replace('_', ' ')}".capitalize(), columns
    if is_form or any("sizes" in terms for terms in tables.values()):
        yield sizes.TITLE, _sizes(instance)


def _sizes(instance: Instance) -> Columns:
    """No depot has the name of an origin, so one list serves both."""
    columns: Columns = {heading: [] for heading in sizes.HEADINGS.values()}
    for table in SITES:
        places = instance.places[table]
        entries = places.terms.entries("sizes")
        sites = np.array(places.names, object)[entries.row]
        stated = (sites, entries.name, entries.amount, entries.cost, entries.unit_cost)
        for cells, values in zip(columns.values(), stated, strict=True):
            cells += values.tolist()
    return columns


def _names(instance: Instance, table: Table, is_form: bool) -> Columns:
    if table != "routes":
        return {table[:-1].capitalize(): list(instance.places[table].names)}
    origins, destinations, modes = instance.route_names(np.arange(len(instance.routes)))
    columns: Columns = {"Origin": origins, "Destination": destinations}
    return columns | {"Mode": modes} if is_form or any(modes) else columns


def _plain_columns(table: Table, terms: Terms, is_form: bool) -> Columns:
    columns: Columns = {}
    for term in terms_of(table):
        is_needed = term.key == LIMIT_KEYS[table] and table != "routes"
        if term.measure is not Measure.SCHEDULE and (term.key in terms or is_form or is_needed):
            cells = [
                "yes" if value is True else value for value in terms.listed(term.key, np.arange(terms.count))
            ]
            columns[term.label] = cells
    if "price_breaks" in terms:  # the kind is written out, so that nothing has to be assumed
        kinds = columns.setdefault("Discount", [None] * terms.count)
        for row in terms.rows_with("price_breaks"):
            kinds[row] = kinds[row] or DISCOUNTS[0]
    return columns


def _list(book: Any, name: str, columns: Columns, is_form: bool) -> None:
    sheet = book.add_worksheet(name)
    sheet.set_column(0, len(columns) - 1, 16)
    sheet.freeze_panes(1, 1)
    write_row(sheet, 0, columns, book.add_format(HEADER_STYLE))
    for row, cells in enumerate(zip(*columns.values(), strict=True), 1):
        write_row(sheet, row, with_all_digits(cells))
    choices = {term.label: list(term.words or ("yes", "no")) for term in TERMS if term.is_worded and is_form}
    for k, heading in enumerate(columns):
        if heading in choices:
            sheet.data_validation(1, k, _ROWS_TO_FILL, k, {"validate": "list", "source": choices[heading]})


def _guide(book: Any, lines: Sequence[str]) -> None:
    sheet = book.add_worksheet("Read me")
    sheet.set_column(0, 0, 110)
    for row, line in enumerate(lines):
        write_cell(sheet, row, 0, line, None if row else book.add_format(TITLE_STYLE))

"""From the lines of the sheet to scenarios."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ....model.changes import PRODUCT, Change, Operation, as_change
from ....model.editing import billed_keys, edited
from ....model.errors import InputError, listing, seen
from ....model.instance import Instance
from ....model.notices import NAME, Message, Remedy
from ....model.problem import Problem, instance_of, with_notices, with_scenarios
from ....model.scenarios import Scenario
from ....model.selection import as_table
from ....model.terms import Measure
from ..book import name_key
from ..cells.sheet import Sheet
from ..forms.figures import Notation, change_by, new_value, notation_of
from ..forms.lines import JSON, Cell, Line
from ..forms.rows import Rows
from ..meaning.lane_columns import NOT_PROFITS
from .form import scenario_lines
from .subjects import FIXED_COST, RATES, Subject, is_term, subject_of

_SWITCHES = dict.fromkeys(("close", "closed", "shut"), "yes") | dict.fromkeys(("open", "reopen"), "no")
_PHRASE = re.compile(r"(.+?)\s+((?:[-+−–]|[x×*])\s*[\d.,]+\s*%?)")


def with_sheet_scenarios(
    problem: Problem, sheets: Sequence[Sheet], decimal: str | None, profit: bool
) -> Problem:
    rows = Rows(instance_of(problem))
    notation = notation_of(problem, decimal)
    changes: dict[str, list[Change]] = {}
    listed = [line for sheet in sheets for line in scenario_lines(sheet, bool(problem.products))]
    for name, line in _named(listed):
        earlier = changes.setdefault(name, [])
        if line.cell(JSON):
            earlier += [as_change(entry, line.source) for entry in line.json_entries(beside="Scenario")]
        else:
            earlier.append(change_in(_spelt_out(line), rows, notation, earlier))
    for change in (change for own in changes.values() for change in own if profit):
        if any(edit.key == "unit_cost" and edit.operation != "multiply" for edit in change.edits):
            raise InputError(f"{change.source}: a profit can only change by a percentage.", NOT_PROFITS)
    if not changes:
        return problem
    scenarios = tuple(Scenario(name, tuple(own)) for name, own in changes.items())
    notice = Message(
        f"Scenarios to compare: {listing(list(changes))}.",
        Remedy("To solve one of them", "scenario", (NAME,)),
    )
    return with_notices(with_scenarios(problem, scenarios), [], [notice])


def _named(listed: list[Line]) -> Iterator[tuple[str, Line]]:
    """A line without a name goes on with the scenario above it."""
    spellings: dict[str, str] = {}
    name = ""
    for line in listed:
        if cell := line.cell("Scenario"):
            name = _json_name(cell) or spellings.setdefault(name_key(cell.text), cell.text)
        elif line.follows_gap:
            raise InputError(f"{line.source} belongs to no scenario. Name one in the column Scenario.")
        yield name, line


def _json_name(cell: Cell) -> str | None:
    """In double quotes, a name keeps its case and its spaces."""
    try:
        return str(json.loads(cell.stored)) if cell.text[0] == '"' else None
    except ValueError:
        return None


def _spelt_out(line: Line) -> Line:
    """The short ways to write a line, such as "close Porto" and "rail rates +8%", in their columns."""
    orders = [heading for heading in ("Change", "Change by", "Set to") if heading in line.cells]
    if len(orders) > 1:
        raise InputError(f"{line.source} has both {orders[0]} and {orders[1]}. Put each on a separate line.")
    what = line.cell("What")
    cells = dict(line.cells)
    if not orders and what.text.casefold() in _SWITCHES:
        orders = ["Change"]
        cells["Change"] = cells.pop("What")
    if not orders:
        raise InputError(f"{line.source} changes nothing. Fill in Change by or Set to, or delete the line.")
    order = cells[orders[0]]
    if "What" in cells or (parts := _parts(order.text)) is None:
        return line
    del cells[orders[0]]
    for heading, text in ((heading, text) for heading, text in parts.items() if text):
        if heading in cells:
            raise order.refusal(f", but {heading} is filled in too. Keep one of them.")
        cells[heading] = order._replace(text=text, stored=text)
    return line._replace(cells=cells)


def _parts(text: str) -> dict[str, str] | None:
    first, _, rest = text.partition(" ")
    if first.casefold() in _SWITCHES:
        return {"Name": rest, "What": "Closed", "Set to": _SWITCHES[first.casefold()]}
    rest, _, last = text.rpartition(" ")
    if last.casefold() == "closed":
        return {"Name": rest, "What": "Closed", "Set to": "yes"}
    if not (phrase := _PHRASE.fullmatch(text)):
        return None
    said = phrase[1].split()
    cut = next((k for k in range(len(said)) if is_term(" ".join(said[k:]))), 0)
    return {"Name": " ".join(said[:cut]), "What": " ".join(said[cut:]), "Change by": phrase[2]}


def change_in(line: Line, rows: Rows, notation: Notation, earlier: Sequence[Change]) -> Change:
    """`earlier` are the changes before it in its scenario."""
    if line.cell("Change") and not line.cell("What"):
        raise line.cell("Change").refusal(
            ", which is not understood. Write a change such as: close Porto, demand +10%, rail rates +8%. "
            "Or name what changes in a column headed What."
        )
    instance = rows.instance
    edits = [(before.table, edit) for before in earlier for edit in before.edits]
    rows = rows.with_groups(
        [(table, edit.value) for table, edit in edits if edit.key == "group" and edit.value]
    )
    subject = subject_of(line, rows)
    term = subject.term(instance)
    key = term.key
    operation: Operation
    if cell := line.cell("Set to") or (None if term.is_numeric else line.cell("Change")):
        operation = "set"
        value = new_value(cell, term, notation)
    else:
        cell = line.cell("Change by") or line.cell("Change")
        operation, value = change_by(cell, term, notation, needs_sign="Change" in line.cells)
    if term.measure is Measure.SCHEDULE:
        value = _for_schedule(subject, instance, operation, value, cell)
    elif term.measure is Measure.TEXT and isinstance(value, str):
        value = rows.names(subject.table, key).spelt(value) or value
    stated = {"in": subject.table, "where": subject.where}
    change = as_change({**stated, operation: {key: value}}, line.source)
    if subject.key != RATES or operation != "multiply":
        return change
    # A carrier's increase is on all that it bills, whether by the unit or by the truck.
    given = [edit.key for table, edit in edits if table == "routes" and edit.operation != "multiply"]
    if "group" in subject.where and any(edit.key == "group" for _, edit in edits):
        instance = edited(instance, earlier, line.source)[0]
    keys = billed_keys(instance, change, given)
    return as_change({**stated, operation: dict.fromkeys(keys, value)}, line.source)


def _with_other_steps(
    subject: Subject, instance: Instance, operation: Operation, cell: Cell
) -> Iterator[str]:
    """The sites of the subject at which the change would reach a step above an amount."""
    places = instance.places[as_table(subject.table, cell.address)]
    where = subject.where
    products = where.get(PRODUCT, [None, *instance.products] if operation == "multiply" else [None])
    steps = places.terms.entries("steps")
    stepped = steps.row[(steps.amount > 0) & (None in products)]
    if places.terms.products:
        steps = places.terms.products.terms.entries("steps")
        rows, positions = np.divmod(steps.row[steps.amount > 0], len(instance.products))
        is_chosen = np.array([name in products for name in instance.products])
        stepped = np.append(stepped, rows[is_chosen[positions]])
    for row, group in zip(stepped, places.terms.listed("group", stepped), strict=True):
        name = places.names[row]
        if name in where.get("name", [name]) and group in where.get("group", [group]):
            yield name


def _for_schedule(subject: Subject, instance: Instance, operation: Operation, value: Any, cell: Cell) -> Any:
    if subject.key == FIXED_COST:
        for name in _with_other_steps(subject, instance, operation, cell):
            raise cell.refusal(
                f", but {seen(name)} has other steps besides a fixed cost. To change the charge of every "
                "step, write Steps under What."
            )
        return [{"above": 0, "charge": value}] if operation == "set" and value is not None else value
    if operation == "set" and value is not None:
        raise cell.refusal(
            f", but {subject.key} are a list. Change their costs under Change by, or use {JSON}."
        )
    return value

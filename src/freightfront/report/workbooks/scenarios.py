"""Scenarios as the lines of the sheet that a planner types, so that they read back the same."""

import functools
import json
from collections.abc import Iterator, Sequence
from typing import Any

from ...model.changes import PRODUCT, TARGETS, Change, Edit, percent_change
from ...model.instance import Instance
from ...model.scenarios import Scenario
from ...model.terms import SETTING_BY_KEY, TERM_BY_KEY
from ...readers.sheets.book import name_key, tidy_name
from ...readers.sheets.forms.figures import BOUNDS, Notation
from ...readers.sheets.forms.lines import JSON, Form
from ...readers.sheets.forms.rows import NONE, Rows
from ...readers.sheets.scenarios.form import scenarios_form
from ...readers.sheets.scenarios.reading import change_in
from ...readers.sheets.scenarios.subjects import TOTAL, WHAT_OF_ROWS
from .forms import Typed, add_form, choosing_cells, faithful_line

# Excel offers at most 255 characters, which leaves no room for the settings.
_OFFERS = {"Table": [table.capitalize() for table in TARGETS], "What": WHAT_OF_ROWS}
_LABELS = {key: term.label for key, term in (TERM_BY_KEY | SETTING_BY_KEY).items()} | BOUNDS


def add_scenarios(book: Any, instance: Instance, scenarios: Sequence[Scenario], *, is_form: bool) -> None:
    form = scenarios_form(bool(instance.products))
    add_form(book, form, list(_lines(instance, scenarios, form)), _OFFERS if is_form else {})


def _lines(instance: Instance, scenarios: Sequence[Scenario], form: Form) -> Iterator[tuple[str, Typed]]:
    read = functools.partial(change_in, rows=Rows(instance), notation=Notation(None, instance.labels))
    keys = [name_key(scenario.name) for scenario in scenarios]
    for scenario, key in zip(scenarios, keys, strict=True):
        name = scenario.name
        if name != tidy_name(name) or not name.isprintable() or name[0] == '"' or keys.count(key) > 1:
            name = json.dumps(name)
        changes = scenario.changes
        typed = [
            faithful_line(change, form, _candidates(change), functools.partial(read, earlier=changes[:k]))
            for k, change in enumerate(changes)
        ]
        yield from ((scenario.source, {"Scenario": name, **line}) for line in typed or [{JSON: "[]"}])


def _candidates(change: Change) -> Iterator[Typed]:
    """A line has one edit, unless it changes all rates."""
    edit = change.edits[0]
    if not isinstance(edit.value, tuple):
        rows = {"Table": change.table.capitalize(), **choosing_cells(change.conditions)}
        products = dict(change.where).get(PRODUCT, ())
        rows |= choosing_cells([(PRODUCT, [name or TOTAL for name in products])] * bool(products))
        yield from (rows | {"What": what} | _order(edit) for what in (_LABELS[edit.key], "Rates"))


def _order(edit: Edit) -> Typed:
    value = edit.value
    if edit.operation == "multiply":
        # With three decimals, the point could be taken for a thousands mark.
        shown = percent_change(value)
        return {"Change by": shown.replace("%", "0%") if shown[-5:-4] == "." else shown}
    if edit.operation == "add":
        return {"Change by": value}
    if isinstance(value, bool):
        return {"Set to": "yes" if value else "no"}
    return {"Set to": NONE if value is None else value}

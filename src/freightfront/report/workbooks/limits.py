"""Limits as the lines of the sheet that a planner types, so that they read back the same."""

import functools
from typing import Any, get_args

from ...model.instance import Instance
from ...model.sum_limits import Limit
from ...model.terms import Table
from ...readers.sheets.forms.figures import BOUNDS, Notation
from ...readers.sheets.forms.rows import CHOOSERS, Rows
from ...readers.sheets.limits import LIMITS, QUANTITY_WORDS, limit_in
from .forms import Typed, add_form, choosing_cells, faithful_line

_OFFERS = {
    "Table": [table.capitalize() for table in get_args(Table)],
    "Per": list(CHOOSERS),
    "Of": list(QUANTITY_WORDS.values()),
}


def add_limits(book: Any, instance: Instance, *, is_form: bool) -> None:
    read = functools.partial(limit_in, rows=Rows(instance), notation=Notation(None, instance.labels))
    typed = [
        (limit.source, faithful_line(limit, LIMITS, [_line(limit)], read))
        for limit in instance.settings.limits
    ]
    add_form(book, LIMITS, typed, _OFFERS if is_form else {})


def _line(limit: Limit) -> Typed:
    return {
        "Limit": limit.name,
        "Table": limit.table and limit.table.capitalize(),
        **choosing_cells(limit.where),
        "Per": limit.per and limit.per.capitalize(),
        "Of": QUANTITY_WORDS[limit.of],
        **{heading: getattr(limit, key) for key, heading in BOUNDS.items()},
    }

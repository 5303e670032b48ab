"""Limits as the lines of the sheet that a planner types, so that they read back the same."""

import functools
from decimal import Decimal
from typing import Any, get_args

from ...model.instance import Instance
from ...model.numbers import plain
from ...model.sum_limits import Limit
from ...model.terms import Table
from ...readers.sheets.forms.figures import BOUNDS, Notation
from ...readers.sheets.forms.rows import CHOOSERS, SEPARATOR, Rows
from ...readers.sheets.limits import QUANTITY_WORDS, limit_in, limits_form
from .forms import Typed, add_form, choosing_cells, faithful_line

_OFFERS = {
    "Table": [table.capitalize() for table in get_args(Table)],
    "Per": list(CHOOSERS),
    "Of": list(QUANTITY_WORDS.values()),
}


def add_limits(book: Any, instance: Instance, *, is_form: bool) -> None:
    read = functools.partial(limit_in, rows=Rows(instance), notation=Notation(None, instance.labels))
    form = limits_form(bool(instance.products))
    typed = [
        (limit.source, faithful_line(limit, form, [_line(limit)], read)) for limit in instance.settings.limits
    ]
    add_form(book, form, typed, _OFFERS if is_form else {})


def _weight(name: str, weight: float) -> str:
    """With three decimals, the point could be taken for a thousands mark."""
    shown = format(Decimal(repr(plain(weight))), "f")
    return f"{name}: {shown}{'0' * (shown[-4:-3] == '.')}"


def _line(limit: Limit) -> Typed:
    return {
        "Limit": limit.name,
        "Table": limit.table and limit.table.capitalize(),
        **choosing_cells(limit.where),
        "Per": limit.per and limit.per.capitalize(),
        "Of": QUANTITY_WORDS[limit.of],
        "Weights": limit.weights and f"{SEPARATOR} ".join(_weight(*each) for each in limit.weights),
        **{heading: getattr(limit, key) for key, heading in BOUNDS.items()},
    }

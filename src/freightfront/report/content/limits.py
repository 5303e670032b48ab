"""The limits on sums: what each says, how much of it a plan uses, and which of them bind."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...model.labels import Labels
from ...model.result import Point
from ...model.sum_limits import Limit
from ...model.terms import SETTING_BY_KEY
from ...model.usage import LimitUse
from . import schema
from .emissions import co2_figure, co2_unit
from .schema import Table

BINDING_RULE = (
    "A limit binds if the plan is at one of its bounds, or too near it for one more unit or load. A limit on "
    "an amount or on CO2 also binds within 0.1% of a bound."
)
COLUMNS = (
    schema.LIMIT_NAME,
    schema.COUNTED_IN,
    schema.USE,
    schema.LEAST_USE,
    schema.MOST_USE,
    schema.LIMIT_STATE,
)

_ROWS_OF_ONE_LIMIT = 5  # that bind, before the other limits get a row


class LimitRow(NamedTuple):
    """One sum in a plan. `position` tells the limits apart, as two may have one name."""

    position: int
    title: str
    name: str
    unit: str
    of: str
    use: float
    at_least: float | None
    at_most: float | None
    state: str  # "broken", "binds" or nothing

    @property
    def urgency(self) -> tuple[int, float]:
        """Broken ones come first, then those that bind, then those with the least room."""
        bounds = filter(None, (self.at_least, self.at_most))
        room = min((abs(bound - self.use) / bound for bound in bounds), default=0.0)
        return ("broken", "binds", "").index(self.state), 0.0 if self.state else room


def limit_rows(point: Point) -> list[LimitRow]:
    """In the order of `Point.limits`."""
    instance = point.shipments.instance
    uses = iter(point.limits if instance.sums else ())
    return [
        _row(position, sums.limit, next(uses), point)
        for position, sums in enumerate(instance.sums)
        for _ in sums.values
    ]


def _row(position: int, limit: Limit, use: LimitUse, point: Point) -> LimitRow:
    title = limit_title(limit)
    name = title if use.value is None else f"{title}: {use.value}"
    is_outside = use.use < (use.at_least or 0) or (use.at_most is not None and use.use > use.at_most)
    # CO2 may pass its bound in the 15th digit, and still keep it.
    state = "broken" if is_outside and point.faults else "binds" * use.binds
    unit = limit_unit(limit, point.shipments.instance.labels)
    return LimitRow(position, title, name, unit, use.of, use.use, use.at_least, use.at_most, state)


def limit_title(limit: Limit) -> str:
    return SETTING_BY_KEY[limit.setting].label if limit.setting else limit.name or limit.source.capitalize()


def limit_unit(limit: Limit, labels: Labels) -> str:
    units = {
        "amount": labels.amount or "units",
        "loads": "loads",
        "used": f"{limit.table} in use",
        "co2": co2_unit(labels),
    }
    return f"weighted {units[limit.of]}" if limit.weights else units[limit.of]


def foremost(rows: Sequence[LimitRow], most: int | None = None) -> list[LimitRow]:
    """Those that bind come first. Where rows must go, one long limit does not crowd out the others."""
    ordered = sorted(rows, key=lambda row: (row.urgency[0], row.position, row.urgency))
    earlier: Counter[int] = Counter()
    claims = []
    for k, row in enumerate(ordered):
        rank = earlier[row.position]
        earlier[row.position] += 1
        is_due = rank < (_ROWS_OF_ONE_LIMIT if row.state else 1)
        claims.append((not is_due, not row.state, rank, k))
    return [ordered[k] for k in sorted(claim[-1] for claim in sorted(claims)[:most])]


def limit_table(rows: Sequence[LimitRow], *, in_words: bool = True) -> Table:
    """Without a column that would be empty. `in_words` rounds CO2, as a screen shows it."""
    table: Table = {column: [getattr(row, column.key) for row in rows] for column in COLUMNS}
    if in_words:
        table[schema.USE] = [co2_figure(row.use) if row.of == "co2" else row.use for row in rows]
    bounds = (schema.LEAST_USE, schema.MOST_USE)
    return {c: cells for c, cells in table.items() if c not in bounds or any(b is not None for b in cells)}


def binding_titles(point: Point) -> list[str]:
    """A limit with `per` is named once, however many of its sums bind."""
    return list(dict.fromkeys(row.title for row in limit_rows(point) if row.state))

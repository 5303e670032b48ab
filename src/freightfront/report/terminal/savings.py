"""The starting plan in the terminal: what it breaks, and where a difference in cost comes from."""

from collections.abc import Iterator

from ..content import schema
from ..content.savings import Savings
from ..content.schema import Column
from ..content.tables import row_table
from .layout import paragraph
from .tables import table_lines

MOST_VIOLATIONS = 10
MOST_CHANGES = 5


def savings_lines(savings: Savings, width: int, everything: bool) -> Iterator[str]:
    yield from paragraph(" ".join(savings.sentences()), width)
    if violations := savings.start.faults:
        yield from ["", "Rules that the starting plan breaks:"]
        for violation in violations if everything else violations[:MOST_VIOLATIONS]:
            yield from paragraph(f"- {violation}", width, "  ")
        if not everything and len(violations) > MOST_VIOLATIONS:
            yield f"  and {len(violations) - MOST_VIOLATIONS:,} more; --all prints every one."
    if not (changes := savings.routes()):
        return
    figures = savings.figures
    parts, places = savings.tables(None if everything else MOST_CHANGES)
    yield from ["", "Where the difference comes from:", *table_lines(parts, figures, width)]
    if co2 := savings.co2_table():
        yield from ["", *table_lines(co2, figures, width)]
    yield from ["", *table_lines(places, figures, width), ""]
    if products := savings.product_table(None if everything else MOST_CHANGES):
        yield from [*table_lines(products, figures, width), ""]
    shown = changes if everything else changes[:MOST_CHANGES]
    amounts = (Column("amount", name, "amount") for name in (schema.START.short, savings.plan_name))
    rows = (
        (f"{start} -> {end}{f' by {mode}' if mode else ''}", product, *amount, cost.change)
        for (start, end, mode), product, amount, cost in shown
    )
    columns = (Column("route", "Amount on route", "text"), schema.PRODUCT, *amounts, schema.CHANGE_IN_COST)
    table = row_table(columns, rows)
    if not products:
        del table[schema.PRODUCT]
    yield from table_lines(table, figures, width)
    if len(shown) < len(changes):
        yield f"  The {len(shown)} largest of {len(changes):,} changes; --all prints every one."

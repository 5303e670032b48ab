"""The starting plan in the terminal: what it breaks, and where a difference in cost comes from."""

from collections.abc import Iterator

from ..content.savings import Difference, Savings
from ..text import number
from .layout import column_table, on_the_point, paragraph

MOST_FAULTS = 10
MOST_ROUTES = 5


def savings_lines(savings: Savings, width: int, everything: bool) -> Iterator[str]:
    yield from paragraph(" ".join(savings.sentences()), width)
    if faults := savings.start.faults:
        yield from ["", "What the starting plan breaks:"]
        for fault in faults if everything else faults[:MOST_FAULTS]:
            yield from paragraph(f"- {fault}", width, "  ")
        if not everything and len(faults) > MOST_FAULTS:
            yield f"  and {len(faults) - MOST_FAULTS:,} more; --all prints every one."
    if changes := savings.routes():
        yield from ["", "Where the difference comes from:", *_parts(savings, width), ""]
        shown = changes if everything else changes[:MOST_ROUTES]
        columns = {
            "Route": [
                f"{start} -> {end}{f' by {mode}' if mode else ''}" for (start, end, mode), _, _ in shown
            ],
            "Start": on_the_point([number(change.amount.before) for change in shown]),
            savings.plan_name: on_the_point([number(change.amount.after) for change in shown]),
            "Change in cost": [savings.figures.change(change.cost.change) for change in shown],
        }
        yield from column_table(columns, width, 1)
        if len(shown) < len(changes):
            yield f"  The {len(shown)} largest of {len(changes):,} changes; --all prints every one."


def _parts(savings: Savings, width: int) -> Iterator[str]:
    parts = {label: part for label, part in savings.parts().items() if any(part)}
    parts["Total"] = Difference(savings.start.cost, savings.plan.cost)
    figures = savings.figures
    columns = {
        "Cost": list(parts),
        "Start": [figures.cost(part.before) for part in parts.values()],
        savings.plan_name: [figures.cost(part.after) for part in parts.values()],
        "Change": [figures.change(part.change) for part in parts.values()],
    }
    return column_table(columns, width, 1)

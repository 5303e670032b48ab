"""A plan's limits on sums as the terminal shows them."""

from collections.abc import Iterator

from ...model.result import Point
from ..content import schema
from ..content.figures import Figures
from ..content.limits import foremost, limit_rows, limit_table
from .layout import paragraph
from .tables import table_lines

MOST_LIMITS = 12


def limit_lines(point: Point, width: int, whole: bool, figures: Figures) -> Iterator[str]:
    if not (rows := limit_rows(point)):
        return
    shown = foremost(rows, None if whole else MOST_LIMITS)
    yield ""
    yield from table_lines(limit_table(shown), figures, width, [schema.COUNTED_IN])
    if len(shown) < len(rows):
        tight = sum(bool(row.state) for row in rows)
        state = "bind or are broken" if point.faults else "bind"
        said = f"{len(shown)} of {len(rows):,} limits are shown; --all prints every one."
        yield from paragraph(f"{said} Those that {state} come first, and there are {tight:,}.", width, "  ")

"""How a scenario's least cost differs from that of the problem as it is, and what of that is proved."""

from typing import NamedTuple

from ....model.batch import Case
from ....model.result import Point
from ..amounts import unmet
from ..figures import less
from .best import Best


class Difference(NamedTuple):
    """The true difference lies from `lower` to `upper`. None is for an end that no bound gives."""

    found: float
    lower: float | None
    upper: float | None
    share: float | None  # of the cost as it is
    more_unmet: float
    more_co2: float | None  # None unless both have CO2 figures

    @property
    def proof(self) -> str:
        """Where the gaps could undo a difference, not even its sign is proved."""
        if self.lower is not None and self.lower == self.upper:
            return "exact"
        has_sign = (self.lower is not None and self.lower > 0) or (self.upper is not None and self.upper < 0)
        return "sign proved" if has_sign else "not proved"

    @property
    def marks(self) -> str:
        return {"exact": "", "sign proved": "~", "not proved": "?"}[self.proof] + "!" * (self.more_unmet > 0)


class Cell(NamedTuple):
    best: Best
    difference: Difference | None = None  # None for the problem as it is, and where either has no plan


def compared(base: Best, best: Best) -> Cell:
    if not (base.point and best.point):
        return Cell(best)
    found = less(best.point.cost, base.point.cost)
    is_open = base.may_ship_more or best.may_ship_more
    co2, before = best.point.co2, base.point.co2
    difference = Difference(
        found,
        lower=None if is_open or best.bound is None else less(best.bound, base.point.cost),
        upper=None if is_open or base.bound is None else less(best.point.cost, base.bound),
        share=found / base.point.cost if base.point.cost > 0 else None,
        more_unmet=less(unmet(best.point), unmet(base.point)),
        more_co2=None if co2 is None or before is None else less(co2, before),
    )
    return Cell(best, difference)


def fastest(case: Case) -> Point | None:
    return case.points[-1] if case.front and case.points and case.front.only != "cheapest" else None

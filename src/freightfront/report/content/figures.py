"""A front's numbers as a reader sees them: short, yet never so short that two plans look alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal

import numpy as np

from ...model.numbers import decimals_needed
from ...model.result import Point, Result

_SHOWN_IN_FULL = 4  # decimals
_MOST_DECIMALS = 20


@dataclass(frozen=True)
class Figures:
    cost_decimals: int
    time_decimals: int
    rounded: bool

    @classmethod
    def of(cls, result: Result) -> "Figures":
        points = [*result.points, *filter(None, [result.start])]
        costs = [point.cost for point in points]
        times = [point.time for point in points] + [result.least_time or 0.0]
        cost, time = _money_decimals(points), decimals_needed(np.array(times), _SHOWN_IN_FULL)
        return cls(
            cost_decimals=_telling_decimals(costs) if cost is None else cost,
            time_decimals=_telling_decimals(times) if time is None else time,
            rounded=cost is None or time is None,
        )

    def cost(self, value: float) -> str:
        return fixed(value, self.cost_decimals)

    def time(self, value: float) -> str:
        return fixed(value, self.time_decimals)

    def bound(self, point: Point) -> str:
        """Rounded down, so that the text claims no more than is proved."""
        if point.lower_bound is None:
            return "none"
        if point.gap == 0:
            return self.cost(point.cost)
        shifted = Decimal(f"{point.lower_bound:.15g}").scaleb(self.cost_decimals)
        return self.cost(float(shifted.to_integral_value(ROUND_FLOOR).scaleb(-self.cost_decimals)))


def fixed(value: float, decimals: int) -> str:
    return f"{Decimal(repr(float(value))):z,.{decimals}f}".replace("-", "−")


def share_of(part: float, whole: float) -> str:
    """' (12.8%)', or nothing where a share would mean nothing."""
    if whole <= 0:
        return ""
    return " (under 0.1%)" if part / whole < 0.001 else f" ({part / whole:,.1%})"


def cost_decimals(points: Iterable[Point]) -> int:
    """The decimals that these costs are filled up to, where a medium shows every digit."""
    return _money_decimals(points) or 0


def _money_decimals(points: Iterable[Point]) -> int | None:
    """What writes every cost and its parts in full, if that is short. Money has 2 decimals, never 1."""
    plans = (point.shipments.plan for point in points)
    costs = [(p.cost, p.variable_cost, *p.parts) for p in plans]
    needed = decimals_needed(np.array(costs).ravel(), _SHOWN_IN_FULL)
    return 2 if needed == 1 else needed


def _telling_decimals(values: Sequence[float]) -> int:
    """The fewest decimals, from 2, that keep the values apart and give the largest three digits."""
    distinct = set(values)
    largest = max(map(abs, distinct), default=0.0)
    for decimals in range(2, _MOST_DECIMALS):
        apart = len({round(value, decimals) for value in distinct}) == len(distinct)
        if apart and not 0 < largest * 10**decimals < 100:
            return decimals
    return _MOST_DECIMALS

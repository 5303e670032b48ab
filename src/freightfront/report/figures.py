"""A front's numbers as a reader sees them: short, yet never so short that two plans look alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal

import numpy as np

from ..model.numbers import decimals_needed
from ..model.result import Point, Result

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
        parts = [part for point in points for part in _parts(point)]
        times = [point.time for point in points] + [result.least_time or 0.0]
        cost, time = (decimals_needed(np.array(each), _SHOWN_IN_FULL) for each in (costs + parts, times))
        return cls(
            cost_decimals=_telling_decimals(costs) if cost is None else 2 if cost == 1 else cost,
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


def amount(value: float) -> str:
    """Amounts have at most 6 decimals, so this is exact."""
    return fixed(value, 6).rstrip("0").rstrip(".")


def share_of(part: float, whole: float) -> str:
    """' (12.8%)', or nothing where a share would mean nothing."""
    if whole <= 0:
        return ""
    return " (under 0.1%)" if part / whole < 0.001 else f" ({part / whole:,.1%})"


def _parts(point: Point) -> tuple[float, float, float]:
    plan = point.shipments.plan
    return plan.variable_cost, plan.route_charges, plan.origin_charges


def _telling_decimals(values: Sequence[float]) -> int:
    """The fewest decimals, from 2, that keep the values apart and give the largest three digits."""
    distinct = set(values)
    largest = max(map(abs, distinct), default=0.0)
    for decimals in range(2, _MOST_DECIMALS):
        apart = len({round(value, decimals) for value in distinct}) == len(distinct)
        if apart and not 0 < largest * 10**decimals < 100:
            return decimals
    return _MOST_DECIMALS

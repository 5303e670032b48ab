"""Amounts and costs as whole numbers, so that thresholds and sums are exact."""

import math
from dataclasses import dataclass

import numpy as np

from .limits import MOST_AMOUNT_DECIMALS, MOST_COST_DECIMALS, MOST_UNITS
from .numbers import Floats, Ints, Numbers, decimals_needed, exact, shifted

UNLIMITED = 2**62


@dataclass(frozen=True)
class Units:
    """A *unit* is 1 / `scale` of an amount. Every typed cost is whole once shifted by `cost_decimals`."""

    scale: int
    cost_decimals: int

    @property
    def cost_denominator(self) -> int:
        """Any plan's cost is whole once multiplied by this."""
        return 10**self.cost_decimals * self.scale

    @property
    def has_short_costs(self) -> bool:
        """Whether the costs look typed, as 6.35 does, and not computed, as a third does."""
        return self.cost_decimals <= MOST_COST_DECIMALS

    def count(self, amount: float) -> int:
        return min(round(exact(amount) * self.scale), UNLIMITED)

    def counts(self, amounts: Floats, absent: int = UNLIMITED) -> Ints:
        """Amounts in units, with `absent` for NaN."""
        scaled = np.where(np.isnan(amounts), absent, np.minimum(amounts * self.scale, UNLIMITED))
        counted = np.rint(scaled).astype(np.int64)
        unsure = (np.abs(scaled - counted) > 0.1) | ((counted > MOST_UNITS) & (counted < UNLIMITED))
        if unsure.any():
            distinct, where = np.unique(amounts[unsure], return_inverse=True)
            counted[unsure] = np.array([self.count(amount) for amount in distinct.tolist()])[where]
        return counted

    def whole_cost(self, cost: float) -> int:
        """A unit cost in 1 / `cost_denominator` per unit. For a charge, multiply by `scale`."""
        return shifted(cost, self.cost_decimals)

    def whole_costs(self, costs: Floats) -> Numbers:
        # A float lies within 5e-15 of its decimal, so under 2**45 rounding finds the right whole number.
        if self.has_short_costs and np.abs(costs).max(initial=0) * 10.0**self.cost_decimals < 2**45:
            return np.rint(costs * 10.0**self.cost_decimals).astype(np.int64)
        distinct, where = np.unique(costs, return_inverse=True)
        return np.array([self.whole_cost(cost) for cost in distinct.tolist()], object)[where]


def choose_units(amounts: Floats, costs: Floats, least_decimals: int) -> tuple[Units, bool]:
    """The coarsest units that count all these numbers, and whether some amounts must be rounded to fit."""
    needed = decimals_needed(amounts, MOST_AMOUNT_DECIMALS)
    decimals = MOST_AMOUNT_DECIMALS if needed is None else max(needed, least_decimals)
    return Units(10**decimals, cost_decimals(costs)), needed is None


def cost_decimals(costs: Floats) -> int:
    """As many as they were typed with, or else enough for all 15 digits of the smallest."""
    typed = decimals_needed(costs, MOST_COST_DECIMALS)
    return 15 - math.floor(math.log10(np.abs(costs[costs != 0]).min())) if typed is None else typed

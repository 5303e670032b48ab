"""An arc's limits and its tariff: its cost as a piecewise-linear function of the amount, with jumps.

Places and routes are all arcs. `terms` says how what a user types shapes them; the solvers
and the reports know only what is here.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .numbers import Floats, Ints, Numbers, sums
from .pieces import NO_PIECES, Pieces
from .units import UNLIMITED, Units
from .whole import EXACT_IN_FLOATS, NARROW, largest, widened


@dataclass(frozen=True, eq=False)
class Arcs:
    """One entry per arc in each array. A constant array takes no memory.

    An arc costs `unit_cost` times the amount or, if it has `pieces`, what they say. On top of either comes
    a jump that repeats: `charge` for each started `load`.
    """

    units: Units
    lower: Ints
    upper: Ints  # UNLIMITED where there is no limit
    unit_cost: Floats
    charge: Floats
    load: Ints  # UNLIMITED where the charge is paid once
    pieces: Pieces

    def __len__(self) -> int:
        return len(self.upper)

    @cached_property
    def is_linear(self) -> bool:
        return not (self.pieces or self._has_load_charges)

    @cached_property
    def has_charges(self) -> bool:
        """Whether some tariff is more than one line."""
        return self._has_load_charges or bool(self.pieces.start.any())

    @cached_property
    def _has_load_charges(self) -> bool:
        return bool(self.charge.any())

    @cached_property
    def is_free(self) -> bool:
        return self.is_linear and not self.unit_cost.any()

    @cached_property
    def committed(self) -> Ints:
        """The arcs that must carry something."""
        return np.flatnonzero(self.lower)

    def forbidden(self, arcs: Ints, units: Ints) -> list[int]:
        """The positions at which the amount lies between the arc's limits, and is still not allowed."""
        if not self.has_gaps:
            return []
        positions, found = self.pieces.find(arcs, units)
        return list(positions[~self.pieces.allowed[found]].tolist())

    def costs(self, arcs: Ints, units: Ints, *, exactly: bool) -> tuple[Numbers, Numbers]:
        """The variable and the fixed cost of each of these amounts: as floats, or `exactly`, as whole
        numbers of 1 / `Units.cost_denominator` whose sums cannot overflow."""
        scale = self.units.scale
        denominator = self.units.cost_denominator
        loads = -(-units // self.load[arcs]) if self._has_load_charges else np.zeros(len(units), np.int64)
        variable: Numbers
        fixed: Numbers = loads
        if exactly:
            variable = _times(self.units.whole_costs(self.unit_cost[arcs]), units)
            if self._has_load_charges:
                fixed = _times(self.units.whole_costs(self.charge[arcs]), loads, scale)
        else:
            variable = self.unit_cost[arcs] * units / scale
            fixed = self.charge[arcs] * loads
        if not self.pieces:
            return variable, fixed
        positions, found = self.pieces.find(arcs, units)
        if exactly:
            priced, charges = self.pieces.costs(found, units[positions], NARROW // max(1, len(found)))
            variable = variable.astype(object) if priced.dtype == object else variable
            fixed = fixed.astype(object) if charges.dtype == object else fixed
        else:
            limit = EXACT_IN_FLOATS if denominator < EXACT_IN_FLOATS else 0
            priced, charges = (
                part / denominator for part in self.pieces.costs(found, units[positions], limit)
            )
        variable[positions] = priced
        fixed[positions] = fixed[positions] + charges
        return variable, fixed

    def plus(self, other: "Arcs") -> "Arcs":
        """These arcs with the other's costs on top. Those have the same loads, and no pieces."""
        if other.is_free:
            return self
        pieces = self.pieces
        rates = self.units.whole_costs(other.unit_cost[pieces.arc]) * pieces.allowed
        return replace(
            self,
            unit_cost=sums(self.unit_cost, other.unit_cost, self.units.cost_decimals),
            charge=sums(self.charge, other.charge, self.units.cost_decimals),
            pieces=replace(pieces, slope=pieces.slope + rates),
        )

    def cost_factor(self) -> int:
        """Every cost is a multiple of this many 1 / `Units.cost_denominator`; 0 if all are 0."""
        factor = math.gcd(self._factor(self.unit_cost), self._factor(self.charge) * self.units.scale)
        if not self.pieces:
            return factor
        costs = (self.pieces.slope, self.pieces.intercept + self.pieces.charges)
        return math.gcd(factor, *(int(np.gcd.reduce(each)) for each in costs))

    def _factor(self, costs: Floats) -> int:
        if not costs.any():
            return 0
        sample = math.gcd(*self.units.whole_costs(costs[:64]).tolist())
        return 1 if sample == 1 else math.gcd(*self.units.whole_costs(np.unique(costs)).tolist())

    @cached_property
    def has_gaps(self) -> bool:
        """Whether some tariff forbids an amount."""
        return not self.pieces.allowed.all()


class Carried(NamedTuple):
    """A table's arcs, some of them, and the units on those."""

    arcs: Arcs
    rows: Ints
    units: Ints


def free_arcs(count: int, units: Units) -> Arcs:
    """Arcs without limits or costs."""
    nothing, unlimited = (np.broadcast_to(np.int64(value), count) for value in (0, UNLIMITED))
    free = np.broadcast_to(0.0, count)
    return Arcs(units, nothing, unlimited, free, free, unlimited, NO_PIECES)


def _times(costs: Numbers, counts: Ints, factor: int = 1) -> Numbers:
    return widened(costs, largest(counts) * factor * len(counts)) * counts * factor

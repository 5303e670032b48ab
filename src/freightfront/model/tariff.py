"""An arc's limits and its tariff: its cost as a piecewise-linear function of the amount, with jumps.

Places and routes are all arcs. `terms` says how what a user types shapes them; the solvers
and the reports know only what is here.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .numbers import Floats, Ints, Numbers
from .pieces import Piece, Pieces, piece_at
from .units import UNLIMITED, Units


@dataclass(frozen=True, eq=False)
class Arcs:
    """One entry per arc in each array. A constant array takes no memory.

    An arc costs `unit_cost` times the amount or, if it has `pieces`, what they say. On top of either comes
    a jump that repeats: `charge` for each started `load`.
    """

    units: Units
    least: Ints
    most: Ints  # UNLIMITED where there is no limit
    unit_cost: Floats
    charge: Floats
    load: Ints  # UNLIMITED where the charge is paid once
    pieces: Mapping[int, Pieces]

    def __len__(self) -> int:
        return len(self.most)

    @cached_property
    def is_linear(self) -> bool:
        return not (self.pieces or self.charge.any())

    @cached_property
    def has_charges(self) -> bool:
        """Whether some tariff is more than one line."""
        return bool(self.charge.any()) or any(len(own) > 1 for own in self.pieces.values())

    @cached_property
    def is_free(self) -> bool:
        return self.is_linear and not self.unit_cost.any()

    @cached_property
    def committed(self) -> Ints:
        """The arcs that must carry something."""
        return np.flatnonzero(self.least)

    def forbidden(self, arcs: Ints, units: Ints) -> list[int]:
        """The positions at which the amount lies between the arc's limits, and is still not allowed."""
        if not self.has_gaps:
            return []
        return [k for k, piece in self._pieces_at(arcs, units) if not piece.allowed]

    def costs(self, arcs: Ints, units: Ints, *, exactly: bool) -> tuple[Numbers, Numbers]:
        """The variable and the fixed cost of each of these amounts: as floats, or `exactly`, as whole
        numbers of 1 / `Units.cost_denominator` whose sums cannot overflow."""
        scale, denominator = self.units.scale, self.units.cost_denominator
        loads = np.zeros_like(units) if self.is_linear else -(-units // self.load[arcs])
        variable: Numbers
        fixed: Numbers
        if exactly:
            variable = _times(self.units.whole_costs(self.unit_cost[arcs]), units)
            fixed = (
                loads if self.is_linear else _times(self.units.whole_costs(self.charge[arcs]), loads, scale)
            )
        else:
            variable, fixed = self.unit_cost[arcs] * units / scale, self.charge[arcs] * loads
        if exactly and self.pieces:
            variable, fixed = variable.astype(object), fixed.astype(object)
        for k, piece in self._pieces_at(arcs, units):
            own = piece.intercept + piece.slope * int(units[k])
            variable[k] = own if exactly else own / denominator
            fixed[k] += piece.charges if exactly else piece.charges / denominator
        return variable, fixed

    def cost_factor(self) -> int:
        """Every cost is a multiple of this many 1 / `Units.cost_denominator`; 0 if all are 0."""
        factor = math.gcd(self._factor(self.unit_cost), self._factor(self.charge) * self.units.scale)
        numbers = {n for own in self.pieces.values() for p in own for n in (p.slope, p.intercept + p.charges)}
        return math.gcd(factor, *numbers)

    def _factor(self, costs: Floats) -> int:
        if not costs.any():
            return 0
        sample = math.gcd(*self.units.whole_costs(costs[:64]).tolist())
        return 1 if sample == 1 else math.gcd(*self.units.whole_costs(np.unique(costs)).tolist())

    @cached_property
    def has_gaps(self) -> bool:
        """Whether some tariff forbids an amount."""
        return not all(piece.allowed for own in self.pieces.values() for piece in own)

    def _pieces_at(self, arcs: Ints, units: Ints) -> list[tuple[int, Piece]]:
        entries = enumerate(zip(arcs.tolist(), units.tolist(), strict=True)) if self.pieces else ()
        return [(k, piece_at(self.pieces[arc], amount)) for k, (arc, amount) in entries if arc in self.pieces]


def free_arcs(count: int, units: Units) -> Arcs:
    """Arcs without limits or costs."""
    nothing, unlimited = (np.broadcast_to(np.int64(value), count) for value in (0, UNLIMITED))
    free = np.broadcast_to(0.0, count)
    return Arcs(units, nothing, unlimited, free, free, unlimited, {})


def _times(costs: Numbers, counts: Ints, factor: int = 1) -> Numbers:
    largest = int(np.abs(costs).max(initial=0)) * int(counts.max(initial=0)) * factor
    if largest * len(counts) < 2**62:
        return costs * counts * factor
    return costs.astype(object) * counts.astype(object) * factor

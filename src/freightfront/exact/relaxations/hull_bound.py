"""The bound of a box whose limited sums bind, and how to split it.

HiGHS suggests a potential u for each node and a multiplier m for each sum. The bound is then

    L(u, m) = sum over arcs a of min over its points x of
                  (cost(x) + (u[tail] - u[head]) x + sum over sums s of m[s] added[s](x))
              - sum over sums s of max(m[s] least[s], m[s] most[s]),

which holds for any u and m (Neumaier and Shcherbina, 2004), and is worked out in Python's whole numbers.
Where the duals' own rounding would decide the outcome, the program is solved again for the reduced costs,
magnified. That is iterative refinement.
"""

import math
from typing import NamedTuple

import numpy as np

from ...kernels.tariffs import COST_ERROR
from ...model.numbers import Floats, Ints, Numbers
from ..context import Context
from ..network.envelopes import Box
from ..network.float_tariffs import Lines
from ..parameters import Overheads, Programs
from .hull_program import HullProgram, HullSolution
from .outcome import Relaxation, after_offer
from .whole_flows import cheapest_on_lines


class _Value(NamedTuple):
    """The Lagrangian at some duals."""

    total: int
    excess: Numbers  # of each point over its arc's least


class _Lagrangian:
    """It counts in 2**-shift / `Units.cost_denominator`."""

    def __init__(self, context: Context, program: HullProgram) -> None:
        network = context.network
        self._program = program
        arcs = program.box.arcs[program.owner]
        self._tail, self._head = network.tail[arcs], network.head[arcs]
        self._amount = program.amount.astype(object)
        self._added = program.added.astype(object)
        largest = max(int(program.amount.max()), int(np.abs(self._added).max(initial=0)))
        self._shift = (largest * len(arcs)).bit_length() + 8
        self._denominator = network.instance.units.cost_denominator
        self.costs = network.exact_costs(arcs, program.amount) << self._shift
        self.potential = np.zeros(network.node_count + 1, object)
        self.multipliers = np.zeros(len(program.sums), object)

    def add(self, solution: HullSolution, factor: float = 1.0) -> None:
        self.potential[:-1] += np.array([int(dual) for dual in factor * solution.potential], object)
        self.multipliers += np.array([int(dual) for dual in factor * solution.multipliers], object)
        # The points hold the least value only where no load earns anything.
        self.multipliers[(self.multipliers < 0) & ~self._program.sums.has_floor] = 0

    def value(self, costs: Numbers | int) -> _Value:
        program = self._program
        values = costs + (self.potential[self._tail] - self.potential[self._head]) * self._amount
        np.add.at(values, program.term_point, self.multipliers[program.term_row] * self._added)
        least = np.minimum.reduceat(values, program.first)
        bounds = np.where(self.multipliers > 0, program.most, program.least).astype(object)
        return _Value(least.sum() - (self.multipliers * bounds).sum(), values - least[program.owner])

    def proves_infeasible(self, ray: HullSolution) -> bool:
        """A ray proves it if the Lagrangian without costs is above 0."""
        size = max(np.abs(ray.potential).max(), np.abs(ray.multipliers).max(initial=0))
        self.potential[:] = 0
        self.multipliers[:] = 0
        self.add(ray, 2.0 ** (self._shift + 60) / size if size else 0.0)
        return self.value(0).total > 0

    def as_cost(self, total: int) -> float:
        return -(-total >> self._shift) / self._denominator

    def whole(self, cost: float) -> float:
        return cost * self._denominator * 2.0**self._shift


def relax_with_sums(context: Context, box: Box, cutoff: float) -> Relaxation:
    """The box is `Rules.narrowed`, and its limits are allowed amounts."""
    program = HullProgram(context, box)
    outcome = _HullVisit(context, program, box, cutoff).run()
    return outcome._replace(
        work=outcome.work + program.work + Overheads.hull_visit + 1500 * len(program.owner)
    )


class _HullVisit:
    def __init__(self, context: Context, program: HullProgram, box: Box, cutoff: float) -> None:
        self._context = context
        self._program = program
        self._box = box
        self._cutoff = cutoff
        self._lagrangian = _Lagrangian(context, program)
        self._value = self._lagrangian.value(self._lagrangian.costs)
        self._work = 0

    @property
    def _bound(self) -> float:
        return self._lagrangian.as_cost(self._value.total)

    def run(self) -> Relaxation:
        lagrangian = self._lagrangian
        solution = self._solve(None)
        if solution.weights is None:
            if lagrangian.proves_infeasible(solution):
                return Relaxation(math.inf, 0)
            return self._halved((self._box.lower + self._box.upper) // 2)
        weights = solution.weights
        beyond = self._program.beyond_lower()
        flow = np.minimum(
            self._box.lower + np.ceil(beyond - Programs.tolerance).astype(np.int64), self._box.upper
        )
        split = None if self._bound >= self._cutoff else self._split_on_lines(weights, flow)
        if split is None and self._bound < self._cutoff:
            self._round(flow)
        self._refine(solution)
        if self._bound >= self._cutoff:
            return Relaxation(math.inf, self._work)
        off = np.abs(beyond - np.rint(beyond))
        if split is None and off.max() > Programs.tolerance:
            split = int(off.argmax()), int(flow[off.argmax()]) - 1
        if split is None:
            return self._halved(flow)
        return Relaxation(self._bound, self._work, *split, self._fixed_by_reduced_cost())

    def _solve(self, size: float | None) -> HullSolution:
        """Improve the duals by those of the program with the reduced costs."""
        lagrangian = self._lagrangian
        costs = self._value.excess.astype(float)
        solution = self._program.solve(costs, -lagrangian.multipliers.astype(float), size)
        if solution.weights is not None:
            lagrangian.add(solution)
            self._value = lagrangian.value(lagrangian.costs)
        return solution

    def _refine(self, solution: HullSolution) -> None:
        """For as long as what the duals leave unproved of the solution's cost could reach the cutoff."""
        program = self._program
        for _ in range(Programs.refinements):
            if solution.weights is None or self._bound >= self._cutoff:
                return
            multipliers = self._lagrangian.multipliers.astype(float)
            room = (program.most - program.least).astype(float)
            unproved = float(solution.weights @ self._value.excess.astype(float))
            unproved += float(
                np.abs(multipliers) @ np.where(multipliers > 0, room - solution.slacks, solution.slacks)
            )
            if 2 * unproved < self._lagrangian.whole(self._cutoff - self._bound):
                return
            solution = self._solve(unproved / float((self._box.upper - self._box.lower)[1:].max()) or None)

    def _split_on_lines(self, weights: Floats, flow: Ints) -> tuple[int, int] | None:
        """An arc that breaks a rule, or else the one that gains most by mixing lines; and its split."""
        program = self._program
        box = self._box
        if (position := self._context.rules.breach(box, flow)) is not None:
            return position, 0
        lines = self._context.network.lines(box.arcs, flow)
        is_used = weights > Programs.least_weight
        is_below = is_used & (program.amount < lines.first[program.owner])
        is_above = is_used & (program.amount > lines.last[program.owner])
        gains = np.where(is_below | is_above, self._gains(lines, flow), 0.0)
        unpaid = np.add.reduceat(gains * weights, program.first)
        is_forbidden = np.isinf(lines.intercept)
        position = int((is_forbidden if is_forbidden.any() else unpaid).argmax())
        rounding = COST_ERROR * abs(lines.intercept[position] + lines.slope[position] * flow[position])
        if not is_forbidden[position] and unpaid[position] <= rounding:
            return None
        parts_below = is_below[program.owner == position].any() or lines.last[position] >= box.upper[position]
        return position, int(lines.first[position] - 1 if parts_below else lines.last[position])

    def _gains(self, lines: Lines, flow: Ints) -> Floats:
        """How much less each point costs than the line of its arc's flow says, with the loads and uses by
        which it differs at their multipliers. In a sum that the flow breaks, those count even at no price."""
        program = self._program
        arcs = self._box.arcs[program.owner]
        own = self._context.network.lines(arcs, program.amount)
        intercept = np.where(np.isinf(lines.intercept), 0.0, lines.intercept)[program.owner]
        cheaper = intercept - own.intercept + (lines.slope[program.owner] - own.slope) * program.amount
        point, terms = program.sums.of_arcs(arcs)
        counting = terms._replace(per_unit=0 * terms.per_unit)
        fewer = counting.added(flow[program.owner[point]]) - counting.added(program.amount[point])
        prices = np.abs(self._lagrangian.multipliers.astype(float)) / self._lagrangian.whole(1.0)
        prices += Programs.tolerance * program.sums.broken_by(self._box.arcs, flow)
        return cheaper + np.bincount(point, np.abs(fewer.astype(float)) * prices[terms.row], len(arcs))

    def _round(self, flow: Ints) -> None:
        network = self._context.network
        lines = network.lines(self._box.arcs, flow)
        lower, upper = np.maximum(self._box.lower, lines.first), np.minimum(self._box.upper, lines.last)
        whole, self._work = cheapest_on_lines(self._context, Box(self._box.arcs, lower, upper), math.inf)
        self._cutoff = after_offer(self._context, self._box, flow if whole is None else whole, self._cutoff)

    def _halved(self, flow: Ints) -> Relaxation:
        """The program's solution is of no help, so the widest range is parted at this flow."""
        box = self._box
        position = 1 + int((box.upper - box.lower)[1:].argmax())
        if box.lower[position] == box.upper[position]:
            self._context.offer(box.arcs, box.lower)
            return Relaxation(math.inf, self._work)
        return Relaxation(
            self._bound, self._work, position, min(int(flow[position]), int(box.upper[position]) - 1)
        )

    def _fixed_by_reduced_cost(self) -> Box:
        """An arc on one line can move only so far from its cheaper end before the bound passes the cutoff."""
        program = self._program
        network = self._context.network
        _, lower, upper = self._box
        # The bound was rounded up to a whole cost, and the margins cover the floats' rounding.
        slack = 1 / network.instance.units.cost_denominator + COST_ERROR * abs(self._cutoff)
        gap = self._lagrangian.whole(self._cutoff - self._bound + slack) * (1 + 1e-9)
        excess = self._value.excess.astype(float)
        at_lower = excess[program.first]
        at_upper = excess[np.append(program.first[1:], len(excess)) - 1]
        is_straight = network.lines(self._box.arcs, lower).last >= upper
        (dear,) = (is_straight & (at_lower + at_upper > gap)).nonzero()
        room = ((upper - lower)[dear] * (gap / (at_lower + at_upper)[dear])).astype(np.int64)
        box = self._box.copy()
        box.lower[dear] = np.where(at_lower[dear] > 0, upper[dear] - room, lower[dear])
        box.upper[dear] = box.lower[dear] + room
        return box

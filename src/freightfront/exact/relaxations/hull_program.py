"""A box with its limited sums and its products' totals, as a linear program.

An arc's cost and what it adds to each sum are linear between a few amounts, its *points*. The program lets
each arc mix its points, so it is the convex hull of cost and sums together. A column is the amount that an
arc carries beyond its lower bound, on the way to one of its other points.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.tree import ANCHOR
from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.circulation import Network
from ..network.envelopes import Box, breakpoints
from ..network.sums import Sums, with_totals
from ..parameters import Programs
from .linear_program import LinearProgram, Matrix


class HullSolution(NamedTuple):
    """Without `weights`, the box seems to hold no flow that keeps the sums, and the duals may prove it."""

    weights: Floats | None  # of each point
    slacks: Floats  # how far each sum is above its least
    potential: Floats  # for each node, the cost of one more unit there
    multipliers: Floats  # for each sum, the cost of one more in it


def _list_points(network: Network, sums: Sums, box: Box) -> tuple[Ints, Ints]:
    """Each point's position in the box, and its amount. An arc's first is its lower bound."""
    owner, amount = breakpoints(network, box)
    # Where a load can earn something, its first unit is a breakpoint too.
    is_bent = network.lines(box.arcs, box.lower).last < box.upper
    (earning,) = (sums.needs_loads[box.arcs] & is_bent)[owner].nonzero()
    if not len(earning):
        return owner, amount
    first = network.lines(box.arcs[owner[earning]], amount[earning]).first
    owner = np.concatenate((owner, owner[earning], owner[earning]))
    amount = np.concatenate((amount, first, amount[earning] + 1))
    is_allowed = (box.lower[owner] <= amount) & (amount <= box.upper[owner])
    is_allowed &= np.isfinite(network.lines(box.arcs[owner], amount).intercept)
    owner, amount = np.unique(np.stack((owner, amount))[:, is_allowed], axis=1)
    return np.ascontiguousarray(owner), np.ascontiguousarray(amount)


class HullProgram:
    """The box's limits are allowed amounts."""

    def __init__(self, context: Context, box: Box) -> None:
        network = context.network
        self.sums = sums = with_totals(network, context.rules.sums, box.arcs)
        self.box = box = box.copy()
        box.upper[ANCHOR] = 0
        self.owner, self.amount = _list_points(network, sums, box)
        self.first = self.owner.searchsorted(np.arange(len(box.arcs)))  # each arc's first point
        self._width = self.amount - box.lower[self.owner]
        self._columns = np.flatnonzero(self._width)
        self.term_point, terms = sums.of_arcs(box.arcs[self.owner])
        self.term_row = terms.row
        self.added = terms.added(self.amount[self.term_point])
        reach = sums.reach(box)
        self.may_bind = sums.may_bind(reach)
        self.least = np.maximum(sums.least, reach.least)
        self.most = np.minimum(sums.most, reach.most)
        rise = (self.added - terms.added(box.lower[self.owner[self.term_point]])).astype(float)
        self._nodes = network.node_count
        parts = (self._balances(network), self._sums(rise), self._mixtures())
        matrix = Matrix._make(map(np.concatenate, zip(*(part[0] for part in parts), strict=True)))
        least, most = (np.concatenate([part[side] for part in parts]) for side in (1, 2))
        slack_room = np.maximum(0, (self.most - self.least).astype(float)) * self._row_scale
        self._upper = np.append(self._width[self._columns], slack_room)
        self._program = LinearProgram(matrix, self._upper, (least, most), context.clock)

    @property
    def work(self) -> int:
        return self._program.work

    def _balances(self, network: Network) -> tuple[Matrix, Floats, Floats]:
        arcs = self.box.arcs[self.owner[self._columns]]
        rows = np.append(network.tail[arcs], network.head[arcs]).astype(np.int64)
        matrix = Matrix(rows, np.tile(np.arange(len(arcs)), 2), np.repeat([1.0, -1.0], len(arcs)))
        excess = network.imbalance(self.box.arcs, self.box.lower).astype(float)
        return matrix, excess, excess

    def _sums(self, rise: Floats) -> tuple[Matrix, Floats, Floats]:
        """Each is an equation with a slack, and is scaled so that its steepest column has a 1."""
        (kept,) = ((rise != 0) & self.may_bind[self.term_row]).nonzero()
        points, rows = self.term_point[kept], self.term_row[kept]
        slopes = rise[kept] / self._width[points]
        steepest = np.zeros(len(self.sums))
        np.maximum.at(steepest, rows, np.abs(slopes))
        self._row_scale = 1 / np.where(steepest > 0, steepest, 1.0)
        slacks = np.arange(len(self.sums))
        matrix = Matrix(
            self._nodes + np.append(rows, slacks),
            np.append(self._columns.searchsorted(points), len(self._columns) + slacks),
            np.append(slopes * self._row_scale[rows], -np.ones(len(slacks))),
        )
        missing = (self.least - self.sums.totals(self.box.arcs, self.box.lower)).astype(float)
        missing *= self._row_scale * self.may_bind
        return matrix, missing, missing

    def _mixtures(self) -> tuple[Matrix, Floats, Floats]:
        """The weights of an arc's points add up to at most 1."""
        owner = self.owner[self._columns]
        (columns,) = (np.bincount(owner, minlength=len(self.first))[owner] > 1).nonzero()
        arcs, rows = np.unique(owner[columns], return_inverse=True)
        room = (self.box.upper - self.box.lower)[arcs].astype(float)
        values = room[rows] / self._width[self._columns[columns]]
        return Matrix(self._nodes + len(self.sums) + rows, columns, values), np.full(len(arcs), -np.inf), room

    def slopes(self, costs: Floats) -> Floats:
        """For each column, what a unit costs, given the cost of each point."""
        return (costs - costs[self.first[self.owner]])[self._columns] / self._width[self._columns]

    def solve(self, costs: Floats, slack_costs: Floats, size: float | None = None) -> HullSolution:
        """`costs` are those of the points. `size` is that of the unit costs that decide the solution; by
        default, the median."""
        slopes = np.append(self.slopes(costs), slack_costs / self._row_scale)
        size = size or (float(np.median(np.abs(slopes[slopes != 0]))) if slopes.any() else 1.0)
        self._program.set_costs(np.clip(slopes / size, -Programs.largest_cost, Programs.largest_cost))
        values, duals = self._program.solve()
        potential, multipliers = np.split(size * duals, (self._nodes, self._nodes + len(self.sums)))[:2]
        multipliers = multipliers * self._row_scale * self.may_bind
        if values is None:
            return HullSolution(None, np.zeros(len(self.sums)), potential, multipliers)
        self._values = values = values.clip(0, self._upper)
        weights = np.zeros(len(self.owner))
        weights[self._columns] = values[: len(self._columns)] / self._width[self._columns]
        weights[self.first] = np.maximum(0, 1 - np.add.reduceat(weights, self.first))
        return HullSolution(weights, values[len(self._columns) :] / self._row_scale, potential, multipliers)

    def beyond_lower(self) -> Floats:
        """What each arc carries beyond its lower bound, in the last solution."""
        carried = self._values[: len(self._columns)]
        return np.bincount(self.owner[self._columns], carried, len(self.first)).astype(np.float64)

    def whole_flow(self) -> Ints | None:
        """A flow in whole units near the last solution, if a short search finds one. Each arc has at most two
        points."""
        count = len(self._columns)
        lower = np.zeros(len(self._upper))
        start = self._values[:count]
        nearby = lower.copy(), self._upper.copy()
        nearby[0][:count] = np.floor(start + Programs.tolerance)
        nearby[1][:count] = np.ceil(start - Programs.tolerance)
        stack = [(lower, self._upper), nearby]
        values: Floats | None = self._values
        for _ in range(Programs.rounding_solves):
            if values is not None:
                off = np.abs(values[:count] - np.rint(values[:count]))
                if off.max(initial=0) <= Programs.tolerance:
                    flow = self.box.lower.copy()
                    flow[self.owner[self._columns]] += np.rint(values[:count]).astype(np.int64)
                    return flow
                stack[-1:] = _sides(*stack[-1], int(off.argmax()), values)
            else:
                stack.pop()
            if not stack:
                break
            self._program.set_limits(*stack[-1])
            values = self._program.solve().values
        return None


def _sides(lower: Floats, upper: Floats, column: int, values: Floats) -> list[tuple[Floats, Floats]]:
    """The limits on either side of a column's value. The nearer side comes last."""
    below, above = upper.copy(), lower.copy()
    below[column] = np.floor(values[column])
    above[column] = below[column] + 1
    sides = [(lower, below), (above, upper)]
    return sides if values[column] % 1 >= 0.5 else sides[::-1]

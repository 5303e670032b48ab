"""Some arcs of the network as the knapsacks of `kernels.patterns`."""

import math
import threading
from typing import NamedTuple

import numpy as np

from ..kernels import patterns
from ..model.numbers import Floats, Ints
from .context import SECOND, Context

_ASCENT_BUDGET = SECOND // 20


class Branch(NamedTuple):
    """The options still allowed, and the first place's share of each one's cost."""

    live: Ints
    shares: Floats

    def without(self, start: int, end: int) -> "Branch":
        return Branch(
            np.append(self.live[:start], self.live[end:]), np.append(self.shares[:start], self.shares[end:])
        )

    def keep(self, kept: np.ndarray) -> "Branch":
        return Branch(self.live[kept], self.shares[kept])


class Ascent(NamedTuple):
    branch: Branch | None  # None if it holds no plan under the aim
    bound: float
    gap: float  # from the bound to where the branch would be dropped
    stalled: bool
    work: int
    excess: Floats  # per live option: how far picking it would lift the bound


class Picks(NamedTuple):
    """Per link; see `patterns.read_picks`."""

    option: Ints
    split: Ints
    doubt: Floats


class _Layout(NamedTuple):
    """Arcs as *links* between two knapsacks. An option's amount at either is `base + sign * flow`."""

    lowest: Ints
    highest: Ints
    places: Ints
    base: Ints
    sign: Ints
    total: Ints


def _lay_out(context: Context, arcs: Ints) -> _Layout:
    """An origin's routes and its unsent supply add up to its supply, and a destination's likewise.
    The source's arcs add up to the total flow or, if that is less, their unused parts to what stays."""
    network, total = context.network, context.total
    highest = np.minimum(network.capacity[arcs], total)
    lowest = np.zeros_like(highest)
    places = np.column_stack((network.tail[arcs], network.head[arcs])).astype(np.int64)
    base, sign = np.zeros_like(places), np.ones_like(places)
    totals = np.zeros(network.node_count, np.int64)
    totals[: network.source] = np.minimum(network.capacity[1 : network.first_route], total)
    for hub, side in ((network.source, 0), (network.sink, 1)):
        own = places[:, side] == hub
        spare = sum(highest[own].tolist()) - total
        totals[hub] = min(spare, total)
        lowest[own] = np.maximum(0, highest[own] - totals[hub])
        for column in (0, 1) if spare < total else (1 - side,):
            base[own, column], sign[own, column] = highest[own], -1
    return _Layout(lowest, highest, places, base, sign, totals)


class PatternSize(NamedTuple):
    options: float
    pass_work: float
    bytes: float


def pattern_size(context: Context, arcs: Ints) -> PatternSize:
    layout = _lay_out(context, arcs[1:])
    options, width = (
        layout.highest - layout.lowest + 1.0,
        layout.total[layout.places].sum(axis=1, dtype=float),
    )
    pass_work = float((options + 2) @ (width / patterns.WIDTH + 8))
    return PatternSize(float(options.sum()), pass_work, float(170 * options.sum() + 8 * width.sum()))


class PatternModel:
    def __init__(self, context: Context, arcs: Ints) -> None:
        """`arcs` rise, and hold all arcs before the first route."""
        network = context.network
        self._context, self.arcs = context, arcs
        self._position = 1 + np.lexsort((network.head[arcs[1:]], network.tail[arcs[1:]]))  # of each link
        layout = _lay_out(context, arcs[self._position])
        counts = layout.highest - layout.lowest + 1
        starts = np.cumsum(counts) - counts
        link = np.repeat(np.arange(len(counts)), counts)
        arc = arcs[self._position][link]
        self.flow = np.arange(len(link)) - starts[link] + layout.lowest[link]
        self.charges = network.charge[arc] * -(-self.flow // network.load[arc])
        for k in np.flatnonzero(np.isin(arcs[self._position], list(network.steps))).tolist():
            above, charge = network.steps[int(arcs[self._position[k]])]
            span = slice(starts[k], starts[k] + counts[k])
            self.charges[span] += np.append(0, np.cumsum(charge))[above.searchsorted(self.flow[span])]
        cost = network.unit_cost[arc] * self.flow + self.charges
        amount = layout.base[link] + layout.sign[link] * self.flow[:, None]
        self.options = patterns.Options(link, amount, cost, layout.places, layout.total)
        self._largest_rebate = max(0.0, -float(cost.min()))
        self._local = threading.local()

    def whole(self, potential: Floats) -> Branch:
        """All options. Either place starts with half of the reduced cost under these node potentials."""
        options = self.options
        pull = (potential - np.median(potential))[options.places].sum(axis=1)
        return Branch(np.arange(len(self.flow)), (options.cost - self.flow * pull[options.arc]) / 2)

    def ascend(self, branch: Branch, aim: float, patience: float) -> Ascent:
        context = self._context
        if not hasattr(self._local, "space"):
            self._local.space = patterns.workspace(self.options)
        live, shares = branch.live.copy(), branch.shares.copy()
        largest = float(max(shares.max(), -shares.min())) + self._largest_rebate
        error = 1e-12 * abs(aim) + 1e-14 * context.network.node_count * largest
        cutoff = context.network.cutoff(aim, error)
        bound, count, work, stalled = patterns.ascend(
            self.options,
            live,
            shares,
            self._local.space,
            cutoff,
            patience,
            _ASCENT_BUDGET,
            context.clock.stop,
        )
        if math.isnan(bound) or math.isnan(cutoff):
            raise FloatingPointError("the pattern bound is not a number")
        left = Branch(live[:count], shares[:count]) if bound < cutoff else None
        work = 3 * work // 2 + 20 * len(live) + 100_000
        return Ascent(
            left, bound - error, cutoff - bound, stalled, work, self._local.space.excess[:count].copy()
        )

    def picks(self, branch: Branch, excess: Floats) -> Picks:
        """What an ascent favours. If that is a plan, it is offered."""
        links, rest = len(self._position), np.empty_like(self.options.total)
        picks = Picks(np.empty(links, np.int64), np.full(links, -1), np.full(links, np.inf))
        if patterns.read_picks(self.options, self.charges, branch.live, excess, *picks, rest):
            self._context.offer(self.arcs, self.flow_of(picks))
        return picks

    def flow_of(self, picks: Picks) -> Ints:
        flow = np.zeros(len(self.arcs), np.int64)
        flow[self._position] = self.flow[picks.option]
        return flow

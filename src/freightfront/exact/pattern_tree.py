"""Branch and bound on the pattern bound, for problems whose amounts are few enough to list."""

import threading
from typing import NamedTuple

import numpy as np

from ..kernels import patterns
from ..model.numbers import Floats, Ints
from .context import SECOND, Context
from .tree_proof import Visit

import os
_VISIT_BUDGET = SECOND // 20
_ROOT_PATIENCE = float(os.environ.get("RP",1000))
_PATIENCE = float(os.environ.get("PP",30))
_RULE = int(os.environ.get("RULE",0))


class _Node(NamedTuple):
    live: Ints
    shares: Floats
    is_root: bool = False


class _Layout(NamedTuple):
    """The arcs as links between two knapsacks. An option's amount at either is `base + sign * flow`."""

    arcs: Ints
    lowest: Ints
    highest: Ints
    places: Ints
    base: Ints
    sign: Ints
    total: Ints


def _lay_out(context: Context, level: int) -> _Layout:
    """An origin's routes and its unsent supply add up to its supply, and a destination's likewise.
    The source's arcs add up to the total flow or, if that is less, their unused parts to what stays."""
    network, total = context.network, context.total
    arcs = np.arange(1, network.level_end[level])
    arcs = arcs[np.lexsort((network.head[arcs], network.tail[arcs]))]
    highest = np.minimum(network.capacity[arcs], total)
    lowest = np.zeros_like(highest)
    places = np.column_stack((network.tail[arcs], network.head[arcs])).astype(np.int64)
    base, sign = np.zeros_like(places), np.ones_like(places)
    totals = np.zeros(network.node_count, np.int64)
    totals[: network.source] = np.minimum(network.capacity[1 : network.first_route], total)
    for hub, side in ((network.source, 0), (network.sink, 1)):
        own = places[:, side] == hub
        spare = sum(highest[own].tolist()) - total
        lowest[own] = np.maximum(0, highest[own] - min(spare, total))
        counting_down = [0, 1] if spare < total else [1 - side]
        for column in counting_down:
            base[own, column], sign[own, column] = highest[own], -1
        totals[hub] = min(spare, total)
    return _Layout(arcs, lowest, highest, places, base, sign, totals)


def pattern_size(context: Context, level: int) -> tuple[float, float]:
    """The number of options, and the work of one pass over them."""
    layout = _lay_out(context, level)
    options = layout.highest - layout.lowest + 1.0
    blocks = layout.total[layout.places].sum(axis=1) / patterns.WIDTH + 8
    return float(options.sum()), float((options + 2) @ blocks)


class PatternTree:
    def __init__(self, context: Context, level: int) -> None:
        self._context, self._level = context, level
        self._local = threading.local()

    def root(self) -> _Node:
        network, layout = self._context.network, _lay_out(self._context, self._level)
        counts = layout.highest - layout.lowest + 1
        starts = np.cumsum(counts) - counts
        link = np.repeat(np.arange(len(counts)), counts)
        self._arcs, self._flow = layout.arcs, np.arange(len(link)) - starts[link] + layout.lowest[link]
        arc = layout.arcs[link]
        cost = network.unit_cost[arc] * self._flow + network.charge[arc] * -(-self._flow // network.load[arc])
        for k in np.flatnonzero(np.isin(layout.arcs, list(network.steps))).tolist():
            above, charge = network.steps[int(layout.arcs[k])]
            span = slice(starts[k], starts[k] + counts[k])
            cost[span] += np.append(0, np.cumsum(charge))[above.searchsorted(self._flow[span])]
        amount = layout.base[link] + layout.sign[link] * self._flow[:, None]
        self._options = patterns.Options(link, amount, cost, layout.places, layout.total)
        self._magnitude = float(np.maximum(0, -cost).max()) * network.node_count
        self._history = np.ones(len(counts))
        return _Node(np.arange(len(link)), cost / 2, is_root=True)

    def visit(self, node: _Node, aim: float) -> Visit:
        context, options = self._context, self._options
        if not hasattr(self._local, "space"):
            self._local.space = patterns.workspace(options)
        space, live, shares = self._local.space, node.live.copy(), node.shares.copy()
        error = 1e-12 * (abs(aim) + self._magnitude)
        cutoff, patience = context.network.cutoff(aim, error), _ROOT_PATIENCE if node.is_root else _PATIENCE
        bound, count, work, stalled = patterns.ascend(
            options, live, shares, space, cutoff, patience, _VISIT_BUDGET, context.clock.stop
        )
        work += 30_000
        if bound >= cutoff:
            return Visit(np.inf, [], work)
        live, shares = live[:count], shares[:count]
        if not stalled or node.is_root:
            return Visit(bound - error, [_Node(live, shares, node.is_root and not stalled)], work, refined=True)
        links = len(self._arcs)
        pick, split, doubt = np.empty(links, np.int64), np.full(links, -1), np.full(links, np.inf)
        if patterns.read_picks(options, live, space.excess, pick, split, doubt, space.rest):
            context.offer(self._arcs, self._flow[pick])
        if split.max() < 0:
            return Visit(np.inf, [], work)
        return Visit(bound - error, self._branch(live, shares, pick, split, doubt, cutoff - bound), work)

    def _branch(
        self, live: Ints, shares: Floats, pick: Ints, split: Ints, doubt: Floats, gap: float
    ) -> list[_Node]:
        link_of = self._options.arc[live]
        if _RULE == 0:
            link = int(doubt.argmin())
        else:
            cost = self._options.cost[live]
            jump = np.where(split>=0, np.abs(cost[split] - cost[split - 1]) + 1e-9, 0)
            near = (doubt <= 0.02*gap + doubt.min())
            if _RULE == 1: score = jump / (doubt + 0.02*gap)
            if _RULE >= 2:
                deg = np.bincount(self._options.places[near].ravel(), minlength=len(self._options.total))
                d = deg[self._options.places]
                score = jump / (doubt + 0.02*gap) * (d.prod(axis=1) + 0.1)
            if _RULE == 3: score = score * self._options.total[self._options.places].min(axis=1)
            if _RULE == 4: score = jump / (doubt + 0.02*gap) * self._options.total[self._options.places].min(axis=1)
            link = int(score.argmax())
        first, end = link_of.searchsorted((link, link + 1))
        middle = split[link]
        children = [
            _Node(np.concatenate((live[:start], live[stop:])), np.concatenate((shares[:start], shares[stop:])))
            for start, stop in ((first, middle), (middle, end))
        ]
        return children if pick[link] < live[middle] else children[::-1]

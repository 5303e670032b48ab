"""Branch and bound on the charges themselves, for amounts of any size.

First each origin's level is settled, under the Lagrangian bound of `kernels.levels`. Then each route's
charge is, under the simplex. Flows stay whole numbers, so nothing slips past a charge inside a tolerance.
"""

import math
import threading
from typing import NamedTuple

import numpy as np

from ...kernels import levels
from ...kernels.tree import ENDLESS
from ...model.numbers import Floats, Ints
from ..context import Context
from ..linear import charge_slopes
from ..restriction import Relaxed, solve_relaxed
from .tree_proof import Undecidable, Visit

_ROOT_TRIALS, _TRIALS = 300, 60
_VISITS_PER_GUESS = 8


class _Node(NamedTuple):
    lowest: Ints  # per origin, in the market's levels
    highest: Ints
    price: Floats
    cuts: tuple[tuple[int, int, int], ...] = ()  # (route arc, flow paid for, most flow); later ones win
    root_bound: float | None = None  # while this is the root and its bound still rises


def _market(context: Context, end: int) -> levels.Market:
    network = context.network
    routes = np.arange(network.first_route, end)
    routes = routes[np.argsort(network.tail[routes], kind="stable")]
    most, paid = [], []
    for origin, supply in enumerate(network.supply.tolist()):
        above, charge = network.steps.get(1 + origin, (np.zeros(0), np.zeros(0)))
        most.append(np.append(above, supply))
        paid.append(np.append(0, np.cumsum(charge)))
    return levels.Market(
        route_start=network.tail[routes].searchsorted(np.arange(network.origin_count + 1)).astype(np.int64),
        destination=network.head[routes] - np.uint32(network.origin_count),
        cost=network.unit_cost[routes] + charge_slopes(network)[routes],
        capacity=network.capacity[routes].astype(np.float64),
        level_start=np.cumsum([0, *map(len, most)]),
        level_most=np.concatenate(most, dtype=np.float64),
        level_charge=np.concatenate(paid),
        demand=np.maximum(network.demand, 1e-200),  # the ascent divides by it
    )


class ChargeTree:
    def __init__(self, context: Context, level: int) -> None:
        self._context, self._end = context, int(context.network.level_end[level])
        self._local = threading.local()
        self._visits = 0
        self._guessed: set[int] = set()

    def root(self) -> _Node:
        self._market = market = _market(self._context, self._end)
        self._owner = np.repeat(np.arange(len(market.level_start) - 1), np.diff(market.level_start))
        price = np.full(len(market.demand), market.cost.max())
        np.minimum.at(price, market.destination, market.cost)
        return _Node(market.level_start[:-1], market.level_start[1:] - 1, price, root_bound=-math.inf)

    def visit(self, node: _Node, aim: float) -> Visit:
        if self._market.level_most[node.highest].sum() < self._context.total * (1 - 1e-12):
            return Visit(math.inf, [], 10_000)
        if (node.lowest < node.highest).any():
            return self._visit_origins(node, aim)
        return self._visit_routes(node, aim)

    def bytes(self, node: _Node) -> int:
        return node.price.nbytes + node.lowest.nbytes + 8 * len(node.cuts)

    def _visit_origins(self, node: _Node, aim: float) -> Visit:
        context, market, is_root = self._context, self._market, node.root_bound is not None
        if not hasattr(self._local, "state"):
            self._local.state = levels.ascent(market)
        state = self._local.state
        state.price[:] = node.price
        cutoff, trials = context.network.cutoff(aim, 1e-12 * abs(aim)), _ROOT_TRIALS if is_root else _TRIALS
        bound, trials = levels.raise_prices(
            market, state, node.lowest, node.highest, float(context.total), cutoff, trials, context.clock.stop
        )
        bound -= 1e-14 * math.sqrt(len(market.cost)) * float(np.abs(state.trial) @ market.demand)
        open_routes = int(np.diff(market.route_start) @ (market.level_most[node.highest] > 0))
        work = (trials + 1) * (3 * open_routes + 30 * context.network.node_count) + 100_000
        if bound >= cutoff:
            return Visit(math.inf, [], work)
        self._visits += 1
        if is_root or self._visits % _VISITS_PER_GUESS == 0:
            work += self._guess(node, state.level_use, aim)
        lowest, highest = self._affordable(node, state.level_value, cutoff - bound)
        if node.root_bound is not None:
            rising = bound - node.root_bound > 0.02 * (cutoff - bound)
            return Visit(
                bound, [_Node(lowest, highest, state.price.copy(), (), bound if rising else None)], work, True
            )
        return Visit(
            bound, self._split_origin(_Node(lowest, highest, state.price.copy()), state.level_use), work
        )

    def _within(self, node: _Node) -> np.ndarray:
        level = np.arange(len(self._owner))
        return (node.lowest[self._owner] <= level) & (level <= node.highest[self._owner])

    def _affordable(self, node: _Node, level_value: Floats, gap: float) -> tuple[Ints, Ints]:
        """Each origin's range without the end levels that alone would lift the bound to the cutoff."""
        starts, level = self._market.level_start[:-1], np.arange(len(self._owner))
        value = np.where(self._within(node), level_value, np.inf)
        kept = value - np.minimum.reduceat(value, starts)[self._owner] < gap
        lowest = np.minimum.reduceat(np.where(kept, level, len(level)), starts)
        return lowest, np.maximum.reduceat(np.where(kept, level, 0), starts)

    def _reach(self, level_use: Floats) -> Floats:
        """Per level, how often its origin chose it or a higher one."""
        onward = np.append(np.cumsum(level_use[::-1])[::-1], 0)
        return onward[:-1] - onward[self._market.level_start[1:]][self._owner]

    def _split_origin(self, node: _Node, level_use: Floats) -> list[_Node]:
        reach, open_steps = self._reach(level_use), self._within(node)
        open_steps[node.lowest] = False
        if not open_steps.any():
            return [node]
        charge = np.diff(self._market.level_charge, prepend=0)
        level = int(np.where(open_steps, (np.minimum(reach, 1 - reach) + 1e-6) * charge, -1).argmax())
        below, above = node._replace(highest=node.highest.copy()), node._replace(lowest=node.lowest.copy())
        below.highest[self._owner[level]], above.lowest[self._owner[level]] = level - 1, level
        return [below, above] if reach[level] >= 0.5 else [above, below]

    def _guess(self, node: _Node, level_use: Floats, aim: float) -> int:
        """Try the levels that the ascent favours, raised until the total can move."""
        market, reach, work = self._market, self._reach(level_use), 0
        chosen, spare_tries = node.lowest.copy(), 3
        steps = np.flatnonzero(self._within(node))
        for level in steps[np.argsort(-reach[steps], kind="stable")].tolist():
            if level <= chosen[self._owner[level]]:
                continue
            if reach[level] < 0.5 and market.level_most[chosen].sum() >= self._context.total:
                if (key := hash(tuple(chosen.tolist()))) in self._guessed or not spare_tries:
                    break
                if len(self._guessed) > 10_000:
                    self._guessed.clear()
                self._guessed.add(key)
                _, relaxed = self._solve(node._replace(highest=chosen), aim)
                work, spare_tries = work + (relaxed.work if relaxed else 20 * self._end), spare_tries - 1
                if relaxed:
                    break
            chosen[self._owner[level]] = level
        return work

    def _solve(self, node: _Node, aim: float) -> tuple[tuple[Ints, Ints], Relaxed | None]:
        """The flow paid for and the most flow on each arc, and the relaxed optimum, which is also offered."""
        context, network = self._context, self._context.network
        most = network.capacity[: self._end].copy()
        most[1 : 1 + network.origin_count] = self._market.level_most[node.highest]
        routes = slice(network.first_route, self._end)
        most[routes] = np.minimum(most[routes], most[1 + network.tail[routes]])
        free = np.where(network.charge[: self._end] > 0, 0, ENDLESS)
        for arc, paid_for, cut in node.cuts:
            free[arc], most[arc] = paid_for, cut
        return (free, most), solve_relaxed(context, np.arange(self._end), free, most, aim)

    def _visit_routes(self, node: _Node, aim: float) -> Visit:
        network = self._context.network
        (free, most), relaxed = self._solve(node, aim)
        if relaxed is None:
            return Visit(math.inf, [], 200_000)
        charge, load = network.charge[: self._end], network.load[: self._end]
        paid = self._market.level_charge[node.lowest].sum() + charge @ -(-free // load)
        if relaxed.closes(self._context, paid, aim):
            return Visit(math.inf, [], relaxed.work)
        doubtful = np.flatnonzero(relaxed.charged)
        if not len(doubtful):
            raise Undecidable
        charged, size = relaxed.charged[doubtful], load[doubtful]
        loads = -(-charged // size)
        unpaid = charge[doubtful] * (loads - charged / np.minimum(size, (most - free)[doubtful]))
        k = int(unpaid.argmax())
        arc = int(doubtful[k])
        threshold = int(free[arc]) + (int(loads[k]) - 1) * int(size[k])
        fewer, enough = (
            (arc, int(free[arc]), threshold),
            (arc, min(threshold + int(size[k]), ENDLESS), int(most[arc])),
        )
        return Visit(
            relaxed.bound(paid),
            [node._replace(cuts=(*node.cuts, cut)) for cut in (fewer, enough)],
            relaxed.work,
        )

"""Annealing runs at one level."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ..kernels import annealing
from ..kernels.tree import star
from ..model.numbers import Ints
from ..model.plan import Plan
from .context import Context
from .network import Network

WORK_PER_MOVE = 80
_MOVES_PER_SLICE = 200_000


def _prices(network: Network, arcs: Ints) -> annealing.Prices:
    counts = np.zeros(len(arcs) + 1, np.int64)
    for arc, (above, _) in network.steps.items():
        counts[arc + 1] = len(above)  # the origins' arcs come first and are always there
    above = np.concatenate([np.zeros(0, np.int64), *(step[0] for step in network.steps.values())])
    charge = np.concatenate([np.zeros(0), *(step[1] for step in network.steps.values())])
    per_arc = network.unit_cost[arcs], network.charge[arcs], network.load[arcs]
    return annealing.Prices(*per_arc, np.cumsum(counts), above, charge)


class Annealing:
    """One run from a flow on some arcs (in rising order, the first routes' predecessors all included)."""

    def __init__(self, context: Context, arcs: Ints, flow: Ints, seed: int) -> None:
        network = context.network
        self._context, self._listed = context, arcs
        self._arcs, self._prices = network.arcs(arcs, flow.copy()), _prices(network, arcs)
        self._tree = star(network.node_count)
        self._walker = annealing.walker(flow, network.node_count, seed)
        self._any_stairs = bool(network.steps) or bool((self._prices.load < self._arcs.capacity).any())
        movable = np.ones(len(arcs), bool)
        movable[0] = False
        movable[1 : 1 + network.origin_count] = sum(network.supply.tolist()) > context.total
        movable[1 + network.origin_count : network.first_route] = sum(network.demand.tolist()) > context.total
        self._candidates = np.flatnonzero(movable).astype(np.uint32)
        self.made = 0

    def move(self, moves: int, heat: float, final_heat: float) -> int:
        """Returns the work done."""
        self.made += annealing.anneal(
            self._arcs, self._prices, self._tree, self._walker, self._candidates, moves, heat, final_heat, self._any_stairs
        )
        return moves * WORK_PER_MOVE * (1 + self._any_stairs)

    def best(self) -> Plan:
        return self._context.offer(self._listed, self._walker.best_flow)


class LocalSearch:
    bound = -np.inf
    finished = False

    def __init__(self, context: Context, level: int) -> None:
        self._context, self._level = context, level
        self._runs = 0

    def has_room(self, workers: int) -> bool:
        return True

    def advance(self, budget: int) -> int:
        c = self._context; n = c.network
        arcs = np.arange(n.level_end[self._level])
        self._runs += 1
        flow = n.spread(c.archive.best(self._level), arcs)
        run = Annealing(c, arcs, flow, self._runs)
        plan = c.archive.best(self._level)
        heat = (plan.route_charges + plan.origin_charges) / len(plan.routes)
        work = run.move(max(1000, budget // 100), 0.15 * heat, 0.03 * heat)
        run.best()
        return work

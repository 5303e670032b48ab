"""Branch and price within one box, for which no site is undecided. The tree lives in `kernels.branching`."""

import math
from typing import NamedTuple

import numpy as np

from ...kernels import branching, pricing
from ...kernels.block_limits import fix_arcs, load_node
from ...kernels.master_solution import read_solution
from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.envelopes import Box
from ..parameters import Assigning, ByRoutes
from ..relaxations.assignment import assign, assign_in, has_assignments, senders_as_in
from ..relaxations.decomposition import ColumnGenerator, Decomposition
from ..relaxations.envelope_bound import reroute
from ..relaxations.min_cost_flow import LinearSolution
from .envelope_tree import EnvelopeNode
from .nodes import Node, Visit


class RootSolution(NamedTuple):
    """The master solution at a root, which the search for plans starts from."""

    box: Box
    flow: Ints  # rounded, for each arc of the box
    settled: Ints  # the destinations that have a single pattern
    potential: Floats
    core: Box | None  # with several products: the routes that some pattern has used


class RouteTree:
    """To the tree around it this is one node, which a visit changes."""

    def __init__(
        self,
        context: Context,
        threshold: int,
        box: Box,
        potential: Floats,
        pseudocosts: Floats,
        core: float = ByRoutes.core,
        *,
        is_root: bool = False,
    ) -> None:
        self._is_root = is_root
        self._core = core
        self._context = context
        self._threshold = threshold
        self._box = box
        self._pseudocosts = pseudocosts
        self.potential = potential  # once it is solved, the root's
        self._multipliers = context.multipliers.near(threshold, len(context.rules.sums))
        self._tree: branching.Nodes | None = None
        self._typical_cost = 0.0  # of a plan
        self._calls = 0
        self._assigns = has_assignments(context.network)
        self._solution: RootSolution | None = None

    @property
    def visits(self) -> int:
        return int(self._tree.counts["visits"][0]) if self._tree else 0

    @property
    def bytes(self) -> int:
        return 500 * len(self._box.arcs)

    def take_solution(self) -> RootSolution | None:
        """It is given once, after the root is solved under general sums."""
        solution, self._solution = self._solution, None
        return solution

    @property
    def _block_cost(self) -> float:
        return self._typical_cost / (self._context.network.sink + 1)

    @property
    def _is_slow_to_price(self) -> bool:
        return bool(self._context.network.products) and len(self._box.arcs) > ByRoutes.small

    def _decompose(self) -> tuple[Decomposition, ColumnGenerator]:
        decomposition = Decomposition(self._context.network, self._context.rules, self._box, with_links=False)
        generator = decomposition.generator()
        generator.master.state["tolerance"] = ByRoutes.tolerance * self._block_cost
        return decomposition, generator

    def visit(self, cutoff: float, greedy: bool = False) -> Visit:
        """A `greedy` visit dives, and drops plans that are only unlikely to be best."""
        if self._tree is None:
            return self._begin(cutoff, greedy)
        context = self._context
        decomposition, generator = context.recent.get(self, self.bytes, self._decompose)
        generator.set_quick(greedy)
        self._tree = self._with_room(self._tree)
        tree = branching.with_scratch(self._tree)
        has_plan = context.archive.best(self._threshold) is not None
        order = branching.BEST_FIRST if has_plan and not greedy else branching.DIVE
        order = branching.DEPTH_FIRST if len(tree.records) > ByRoutes.most_room else order
        # Under a binding sum, forbidding a sliver of a load only moves it to another destination, until none
        # is left that can take it. So a dive that must end in a plan pays for the load at once.
        rounds_up = greedy and bool(context.rules.general_sums) and (not has_plan or self._core == math.inf)
        best_cost = context.goal(self._threshold)
        visits_before = self.visits
        status, bound = branching.grow(
            *generator,
            tree,
            self._pseudocosts,
            ByRoutes.radius * self._block_cost,
            cutoff,
            best_cost,
            ByRoutes.widest_gap * self._typical_cost if context.rules.needs_program else math.inf,
            order,
            rounds_up,
            ByRoutes.work_per_call,
            context.clock.stop,
        )
        context.statistics.add(nodes=self.visits - visits_before)
        work = generator.take_work() + 100_000
        children: list[Node] = []
        counts = tree.counts[0]
        waiting = np.append(tree.heap[: min(1, counts["heap"])], tree.stack[: counts["stack"]])
        least = float(tree.records["bound"][waiting].min(initial=math.inf))
        if status == branching.UNSPLIT and not greedy:
            children = [self._unsplit(decomposition.box(tree.limits))]
            least = min(least, bound)
        if status != branching.PAUSED:
            plan, done = reroute(context, *decomposition.flow(tree.limits, tree.flow))
            work += done
            if plan is not None and bound >= context.network.precision.cutoff(plan.cost):
                children = []
        self._calls += 1
        if self._assigns and self._calls % ByRoutes.calls_per_assignment == 0 and bound < cutoff:
            work += self._assign(decomposition, tree.limits, tree.flow, cutoff)
        return Visit(least, [self, *children] if len(waiting) and least < cutoff else children, work)

    def _unsplit(self, box: Box) -> Node:
        """A node that can be neither closed nor split, mostly because rounding keeps its bound a hair too
        low.
        The envelopes can finish it only once reduced costs have fixed its arcs, as they do at a root."""
        if self.visits == 1:
            return EnvelopeNode(self._context, box)
        return RouteTree(self._context, self._threshold, box, self.potential, self._pseudocosts)

    def _set_typical_cost(self, cutoff: float) -> None:
        context = self._context
        self._typical_cost = max(abs(cutoff), 1e-200)
        # Under limited sums there is often no plan yet, or a poor one, so the cutoff says little.
        if context.rules.needs_program and (proved := context.archive.bound(self._threshold)) > 0:
            self._typical_cost = min(self._typical_cost, 2 * proved)

    def _solve_root(
        self, decomposition: Decomposition, generator: ColumnGenerator, cutoff: float, *, is_quick: bool
    ) -> tuple[float, float, float]:
        """Returns what `pricing.solve_by_simplex` does, and takes on the duals if that found a solution."""
        generator.set_quick(is_quick)
        generator.pool.is_due[:] = True
        duals = decomposition.duals(self.potential, self._multipliers)
        radius = ByRoutes.radius * self._block_cost
        gap = cutoff - self._context.archive.bound(self._threshold)
        patience = 0.0
        if self._is_slow_to_price and not is_quick and gap > 0:  # the last rounds gain next to nothing
            patience = min(0.02, ByRoutes.close_enough * self._typical_cost / gap)
        outcome = pricing.solve_by_simplex(
            *generator, duals, radius, cutoff, patience, self._context.clock.stop
        )
        if not math.isnan(outcome[2]):
            self.potential = decomposition.potential(generator.master.duals, self.potential)
            self._multipliers = decomposition.multipliers(generator.master.duals)
        return outcome

    def _begin(self, cutoff: float, greedy: bool) -> Visit:
        """Solve the root, and drop the amounts that cannot pay."""
        context = self._context
        context.statistics.add(nodes=1)
        if context.rules or context.network.depot_count:
            if (narrowed := context.rules.narrowed(self._box)) is None:
                return Visit(work=100_000)
            self._box = narrowed
        self._set_typical_cost(cutoff)
        decomposition, generator = self._decompose()
        limits = decomposition.limits
        bound = last_bound = cost = math.inf
        if load_node(*generator, limits) >= 0:
            if self._is_slow_to_price and not greedy:  # few exact rounds are then left to do
                self._solve_root(decomposition, generator, cutoff, is_quick=True)
            bound, last_bound, cost = self._solve_root(decomposition, generator, cutoff, is_quick=greedy)
        work = 1_000_000 + 400 * len(limits)
        if bound >= cutoff or math.isnan(cost):
            undecided = [] if bound >= cutoff or greedy else [EnvelopeNode(context, self._box)]
            return Visit(bound, undecided, work + generator.take_work())
        duals = generator.master.duals
        gap = cutoff - last_bound
        if self._is_root:
            context.multipliers.keep(self._threshold, self._multipliers)
            if context.network.products:
                context.multipliers.keep_potential(self._threshold, self.potential)
        tree = branching.with_scratch(branching.new_nodes(limits, duals, decomposition.names, 1))
        splits = tree.splits[: read_solution(*generator, tree.flow, tree.splits)]
        if (greedy or self._is_root) and context.rules.needs_program:
            self._solution = self._root_solution(decomposition, generator, tree.flow)
        if cost + splits["unpaid"].sum() < context.goal(self._threshold):
            plan, done = reroute(context, *decomposition.flow(limits, tree.flow))
            gap = gap if plan is None else min(gap, plan.cost - last_bound)
            work += done
        elif greedy and self._assigns and np.isinf(splits["unpaid"]).any():
            work += self._assign(decomposition, limits, tree.flow, cutoff)
        if greedy and len(splits) and context.archive.best(self._threshold):
            gap = min(gap, self._core * splits["stake"].mean())
        routes_too = not self._is_slow_to_price or gap < ByRoutes.worth_fixing * self._block_cost
        limits = tree.limits[: fix_arcs(*generator, gap, routes_too, tree.limits)]
        if ByRoutes.small < 2 * len(limits) < len(decomposition.limits):  # begin again, with far less to hold
            self._box = decomposition.box(limits)
            return Visit(bound, [self], work + generator.take_work())
        self._tree = branching.new_nodes(limits.copy(), duals, decomposition.names, ByRoutes.first_room)
        context.recent.get(self, self.bytes, lambda: (decomposition, generator))
        return Visit(bound, [self], work + generator.take_work())

    def _root_solution(
        self, decomposition: Decomposition, generator: ColumnGenerator, amounts: Ints
    ) -> RootSolution:
        arcs, amounts = decomposition.flow(decomposition.limits, amounts)
        flow = np.zeros(len(self._box.arcs), np.int64)
        flow[self._box.arcs.searchsorted(arcs)] = amounts
        core = None
        if self._context.network.products:
            core = decomposition.box(decomposition.in_patterns(generator, decomposition.limits))
        return RootSolution(
            self._box, flow, decomposition.settled_destinations(generator.master), self.potential, core
        )

    def _assign(self, decomposition: Decomposition, limits: Ints, solution: Ints, cutoff: float) -> int:
        """Round a node's single sources. That works best once the tree has placed the largest demands."""
        context = self._context
        box = senders_as_in(context, decomposition.box(limits), decomposition.flow(limits, solution)[1])
        if context.network.products:
            return self._assign_products(box, decomposition.flow(limits, solution)[1], cutoff)
        return assign_in(context, box, cutoff, Assigning.quick_moves, context.seed + self._calls)

    def _assign_products(self, box: Box, flow: Ints, cutoff: float) -> int:
        """No flow prices products well, so the master solution takes its place. A dive then brings the
        products to the sources that were chosen."""
        context = self._context
        network = context.network
        solution = LinearSolution(box, flow, 0.0, self.potential, self._multipliers)
        assigned, work = assign(
            context, solution, Assigning.quick_moves, context.seed + self._calls + self.visits
        )
        if assigned is None:
            return work
        arcs, lower, upper = box.copy()
        is_delivery = network.are_deliveries(arcs)
        lower[is_delivery] = upper[is_delivery] = assigned[is_delivery]
        supplies = RouteTree(
            context, self._threshold, Box(arcs, lower, upper), self.potential, self._pseudocosts, math.inf
        )
        supplies._assigns = False
        for _ in range(Assigning.dive_visits):
            visit = supplies.visit(
                min(cutoff, network.precision.cutoff(context.goal(self._threshold))), greedy=True
            )
            work += visit.work
            if not visit.children or supplies.visits > Assigning.supply_visits:
                break
        return work

    def _with_room(self, tree: branching.Nodes) -> branching.Nodes:
        if tree.counts["used"][0] + 2 <= len(tree.records):
            return tree
        return tree._replace(
            records=np.append(tree.records, np.zeros_like(tree.records)).astype(branching.NODE),
            heap=np.append(tree.heap, tree.heap),
            stack=np.append(tree.stack, tree.stack),
        )

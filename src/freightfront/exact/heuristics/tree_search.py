"""Plans from a proof's tree: by diving from its root, and by searching the neighbourhoods of a good plan."""

import math
from collections.abc import Generator

import numpy as np

from ...model.plan import Plan
from ..context import Context
from ..network.envelopes import Box
from ..parameters import ByRoutes, LargeNeighbourhoods
from ..trees.lagrangian import LagrangianTree
from ..trees.nodes import Node, NodeQueue
from ..trees.route_tree import RootSolution, RouteTree
from .neighbourhoods import Neighbourhoods
from .runs import Heuristic, Run


class _Size:
    """How large a neighbourhood is: it grows while its searches finish, and shrinks while they do not."""

    def __init__(self, size: float, most: int) -> None:
        self._size = size
        self._most = most

    def draw(self, random: np.random.Generator) -> int:
        return int(min(self._most, max(2, self._size * random.uniform(0.8, 1.25))))

    @property
    def is_whole(self) -> bool:
        return self._size >= self._most

    def learn(self, finished: bool) -> None:
        self._size = min(self._most, max(2.0, self._size * (1.12 if finished else 0.9)))


def changes_routes(context: Context) -> bool:
    """Whether the search also tries other routes, or has only sites to choose."""
    network = context.network
    rules = context.rules
    return (
        not _has_sites(context)
        or network.has_route_charges
        or bool(network.products or rules.has_one_source.any())
    )


def _has_sites(context: Context) -> bool:
    return context.network.has_place_charges or bool(context.rules.counts)


class TreeSearch(Heuristic):
    def __init__(self, tree: LagrangianTree, neighbourhoods: Neighbourhoods) -> None:
        context = tree.context
        super().__init__(context, tree.threshold)
        self._tree = tree
        self._neighbourhoods = neighbourhoods
        self._start: list[Node] = []  # the root once it has duals
        network = context.network
        self._origins = _Size(max(8, network.sender_count / 6), network.sender_count)
        self._destinations = _Size(20, network.source - network.sender_count)
        self._core = ByRoutes.core
        self._solution: RootSolution | None = None  # of the root, if that has no sites to decide
        self._is_rounded = False  # whether that has given a better plan
        self._has_sites = _has_sites(context)

    def has_room(self, workers: int) -> bool:
        return workers == 0 or bool(self._start)

    def _cutoff(self) -> float:
        return self._context.network.precision.cutoff(self._context.goal(self._threshold))

    def _run(self, number: int, random: np.random.Generator) -> Run:
        archive = self._context.archive
        before = archive.best(self._threshold)
        if not self._start:
            yield from self._begin(random)
        elif before is None or (number == 1 and not self._is_rounded):
            visits = LargeNeighbourhoods.dive_visits * max(1, number)
            yield from self._explore(self._tree.whole_box(), visits, random, until_better=True)
        elif self._solution and number % LargeNeighbourhoods.runs_per_rounding == 0:
            yield from self._round(self._solution, random)  # a fresh start, in case the best plan is stuck
        elif not changes_routes(self._context) or (
            self._has_sites and number % LargeNeighbourhoods.runs_per_change_of_places == 2
        ):
            box = self._neighbourhoods.of_places(self._threshold, before, self._origins.draw(random), random)
            self._origins.learn((yield from self._explore(box, LargeNeighbourhoods.place_visits, random)))
        else:
            yield from self._change_routes(before, random)
        return archive.best(self._threshold)  # it goes on from the best plan, whoever found it

    def _begin(self, random: np.random.Generator) -> Generator[int, None, None]:
        """Solve the root and round it, or try the choice of places of the plan that is just too slow."""
        archive = self._context.archive
        root = self._tree.root()
        visit = root.visit(cutoff := self._cutoff())
        archive.prove(self._threshold, min(visit.bound, cutoff, self._cutoff()))
        self._start = [self._tree.within(child, self._tree.whole_box()) for child in visit.children[-1:]]
        self.finished = not self._start
        yield visit.work
        if isinstance(root, RouteTree) and (solution := root.take_solution()):
            self._solution = solution
            self._is_rounded = yield from self._round(solution, random)
        if self._start and self._has_sites and (slower := archive.slower(self._threshold)):
            box = self._neighbourhoods.of_places(self._threshold, slower, 0, random)
            yield from self._explore(box, LargeNeighbourhoods.dive_visits, random, until_better=True)

    def _round(self, solution: RootSolution, random: np.random.Generator) -> Generator[int, None, bool]:
        """Dive on the solution's core, or else with most destinations fixed as in it. Returns whether a
        better plan turned up."""
        first_cutoff = self._cutoff()
        near = self._neighbourhoods
        if solution.core:
            routes = RouteTree(
                self._context, self._threshold, solution.core, solution.potential, near.pseudocosts, math.inf
            )
            yield from self._dive(routes, LargeNeighbourhoods.core_visits)
            return self._cutoff() < first_cutoff
        for count in LargeNeighbourhoods.rounding_sizes:
            if 2 * count > len(solution.settled):
                break
            box = near.of_relaxation(solution, count, random)
            routes = RouteTree(
                self._context, self._threshold, box, solution.potential, near.pseudocosts, math.inf
            )
            for _ in range(LargeNeighbourhoods.rounding_visits):
                visit = routes.visit(first_cutoff, greedy=True)
                yield visit.work
                if self._cutoff() < first_cutoff:
                    return True
                if not visit.children:
                    break
        return False

    def _change_routes(self, plan: Plan, random: np.random.Generator) -> Generator[int, None, None]:
        near = self._neighbourhoods
        box, potential = near.of_routes(
            self._context, self._threshold, plan, self._destinations.draw(random), random, self._solution
        )
        yield 100 * len(box.arcs) + 500_000
        # Making room in a sum can take a choice with a large reduced cost, which the usual core leaves out.
        is_wide = self._context.rules.needs_program and random.random() < LargeNeighbourhoods.wide_share
        core = max(self._core, LargeNeighbourhoods.wide_core * is_wide)
        routes = RouteTree(self._context, self._threshold, box, potential, near.pseudocosts, core)
        yield from self._dive(routes, LargeNeighbourhoods.route_visits)
        finished = routes.visits < LargeNeighbourhoods.route_visits
        self._destinations.learn(finished)
        # Once the neighbourhood cannot grow, the same core would give the same plan again.
        grows = finished and self._destinations.is_whole
        self._core = (
            min(LargeNeighbourhoods.widest_core, 2 * self._core)
            if grows
            else max(ByRoutes.core, self._core / 2)
        )

    def _dive(self, routes: RouteTree, most_visits: int) -> Generator[int, None, None]:
        while routes.visits < most_visits:
            visit = routes.visit(self._cutoff(), greedy=True)
            yield visit.work
            if not visit.children:
                break

    def _explore(
        self, box: Box, most_visits: int, random: np.random.Generator, until_better: bool = False
    ) -> Generator[int, None, bool]:
        """Follow the most promising child down, and then go on from the open node with the least bound.

        Returns whether no node was left. `until_better` ends it at the first dead end after a better plan.
        """
        first_cutoff = self._cutoff()
        queue = NodeQueue()
        queue.push(-math.inf, [self._tree.within(self._start[0], box)], on_stack=1)
        for _ in range(most_visits):
            cutoff = self._cutoff()
            if not queue.is_diving and (
                queue.least_bound >= cutoff or (until_better and cutoff < first_cutoff)
            ):
                return True
            node = queue.pop()[1]
            visit = node.visit(cutoff, greedy=True)
            queue.push(visit.bound, visit.children, on_stack=1)
            yield visit.work
            if until_better and isinstance(node, RouteTree) and self._context.rules.needs_program:
                if solution := node.take_solution():
                    yield from self._round(solution, random)
                if self._cutoff() < first_cutoff:  # its neighbourhoods gain more than the rest of this tree
                    return True
        return False

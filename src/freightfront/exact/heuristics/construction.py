"""A quick plan where a flow need not be one: under counts of sites, single sources and minimum lots.

It starts from the linear relaxation, chooses the sites, and anneals the single sources. What is still wrong
is mended by diving: it rounds many amounts at once, solves again, and rounds fewer where no flow is left.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.groups import ASSIGNMENT
from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.circulation import TOTAL, Network
from ..network.envelopes import Box
from ..network.float_tariffs import lines_at
from ..network.rules import from_other_sources, needs_rounding, single_source_nodes
from ..parameters import Assigning, Constructing
from ..relaxations.assignment import assign, has_assignments, offer_assigned
from ..relaxations.envelope_bound import reroute
from ..relaxations.min_cost_flow import LinearSolution, solve_box
from .runs import Heuristic, Run
from .site_cover import SiteCover

_NEVER = np.iinfo(np.int64).max


class _Rounding(NamedTuple):
    """Decisions that would mend a flow, the safest first. Each narrows some arcs to their limits in `box`."""

    turn: Ints  # for each arc: the decision that narrows it, or `_NEVER`
    box: Box
    instead_of_first: Box  # what is left if the first decision is wrong

    def first(self, count: int, before: Box) -> Box:
        is_decided = self.turn < count
        lower = np.where(is_decided, self.box.lower, before.lower)
        return Box(before.arcs, lower, np.where(is_decided, self.box.upper, before.upper))


def suits_construction(network: Network) -> bool:
    """With several products, each of its many solves would be a large linear program."""
    return needs_rounding(network.instance) and not network.products


def construct_first_plan(context: Context) -> None:
    """One attempt with every route open."""
    if suits_construction(context.network):
        context.statistics.begin("construction")
        Construction(context, context.network.top_threshold).attempt(Constructing.first_work)


class Construction(Heuristic):
    """It tries again and again, with other random costs, until its threshold has a plan."""

    def has_room(self, workers: int) -> bool:
        return workers == 0

    def advance(self, budget: int) -> int:
        self.finished = self._context.archive.best(self._threshold) is not None
        return 0 if self.finished else super().advance(budget)

    def attempt(self, budget: int) -> None:
        for work in self._run(0, np.random.default_rng(self._context.seed)):
            self._context.statistics.add(work=work)
            budget -= work
            if budget <= 0 or self._context.clock.is_abandoned():
                return

    def _run(self, number: int, random: np.random.Generator) -> Run:
        network = self._context.network
        effort = 2 ** min(number // 2, Constructing.doublings)
        noise = _cost_noise(self._context, random) if number else None
        relaxed = yield from self._solve(Box.at(network, self._threshold), noise)
        if relaxed is None:
            return None
        starts = [relaxed]
        if network.instance.has_free_flow:  # else each rounding could be mended by shipping less
            same_total = relaxed.box.copy()
            same_total.lower[TOTAL] = relaxed.flow[TOTAL]
            starts.insert(0, relaxed._replace(box=same_total))
        for start in starts:
            if (yield from self._mend(start, effort, noise, random)):
                break
        return None  # its costs say nothing of how the other searches are doing

    def _mend(
        self, start: LinearSolution, effort: int, noise: Floats | None, random: np.random.Generator
    ) -> Generator[int, None, bool]:
        """Returns whether it found a plan."""
        context = self._context
        network = context.network
        solution: LinearSolution | None = start
        if context.rules.counts:
            box = yield from self._choose_sites(start, Constructing.site_rounds * effort, random)
            solution = yield from self._solve(box, noise)
        while solution and (rounding := _round_lots(network, solution, network.first_route)):
            solution = yield from self._round(solution.box, rounding, noise)
        if solution and has_assignments(network) and len(network.routes) >= Constructing.routes_to_anneal:
            solution = yield from self._anneal_sources(solution, Assigning.quick_moves * effort, random)
            if solution is None:
                return True
        while solution and (rounding := _round_sources(network, solution) or _round_lots(network, solution)):
            solution = yield from self._round(solution.box, rounding, noise)
        if solution is None:
            return False
        plan = context.offer(solution.box.arcs, solution.flow)
        if plan is None and context.rules.general_sums:  # which a linear solution keeps only nearly
            plan, work = reroute(context, solution.box.arcs, solution.flow)
            yield work
        return plan is not None

    def _solve(self, box: Box, noise: Floats | None) -> Generator[int, None, LinearSolution | None]:
        solution, work = solve_box(self._context, box, noise)
        yield work
        return solution

    def _choose_sites(
        self, solution: LinearSolution, rounds: int, random: np.random.Generator
    ) -> Generator[int, None, Box]:
        network = self._context.network
        box = solution.box
        cover = SiteCover(self._context, box, solution.flow, random)
        if network.instance.has_free_flow:  # any sites might do, but the best serve all that is worth serving
            all_served = box.copy()
            all_served.lower[network.destination_arcs] = solution.flow[network.destination_arcs]
            yield from cover.fit(all_served, rounds)
        yield from cover.fit(box, rounds)
        return cover.restrict(box)

    def _anneal_sources(
        self, solution: LinearSolution, moves: int, random: np.random.Generator
    ) -> Generator[int, None, LinearSolution | None]:
        """None if that gave a plan. Else the solution with the sources that it chose, or as it was."""
        context = self._context
        network = context.network
        arcs, lower, upper = solution.box
        # Annealing knows only a least and a most, so a sender with a minimum lot stays used or unused.
        has_lot = network.has_gaps[arcs] & (arcs < network.sender_arcs.stop)
        is_used = solution.flow > 0
        box = Box(arcs, np.maximum(lower, has_lot & is_used), upper * (is_used | ~has_lot))
        decided = (yield from self._solve(box, None)) if has_lot.any() else solution
        assert decided is not None  # the box holds the solution
        context.clock.wait_for((ASSIGNMENT,))
        flow, work = assign(context, decided, moves, int(random.integers(2**63)))
        yield work
        if flow is None:
            return solution
        plan, work = offer_assigned(context, decided.box, flow)
        yield work
        if plan:
            return None
        upper = decided.box.upper * ~_from_other_sources(network, decided.box, flow)
        return (yield from self._solve(decided.box._replace(upper=upper), None)) or solution

    def _round(
        self, box: Box, rounding: _Rounding, noise: Floats | None
    ) -> Generator[int, None, LinearSolution | None]:
        count = int(rounding.turn[rounding.turn < _NEVER].max()) + 1
        while count:
            if solution := (yield from self._solve(rounding.first(count, box), noise)):
                return solution
            count //= 2
        return (yield from self._solve(rounding.instead_of_first, noise))


def _cost_noise(context: Context, random: np.random.Generator) -> Floats:
    """A surcharge on each arc's unit cost."""
    costs = context.linear.costs
    first_route = context.network.first_route
    spread = float(np.std(costs.whole[first_route:])) if len(costs.whole) > first_route else 0.0
    return random.exponential(0.3 * spread * costs.worth or 1e-3, len(costs.whole))


def _from_other_sources(network: Network, box: Box, flow: Ints) -> NDArray[np.bool_]:
    """For each arc, whether it is open to a destination with a single source, and not from its main one."""
    is_other = np.zeros(len(box.arcs), bool)
    is_other[from_other_sources(network, single_source_nodes(network), box.arcs, flow)] = True
    return is_other & (box.upper > 0)


def _round_sources(network: Network, solution: LinearSolution) -> _Rounding | None:
    """Each destination with a single source keeps its main one, the largest shipments first."""
    box, flow = solution.box, solution.flow
    is_other = _from_other_sources(network, box, flow)
    if not flow[is_other].any():
        return None
    head = network.head[box.arcs]
    largest = np.zeros(network.node_count + 1, np.int64)
    np.maximum.at(largest, head, flow)
    undecided = np.unique(head[is_other])
    undecided = undecided[np.argsort(-largest[undecided], kind="stable")]
    turn = np.full(len(largest), _NEVER)
    turn[undecided] = np.arange(len(undecided))
    is_first_choice = (head == undecided[0]) & ~is_other
    return _Rounding(
        np.where(is_other, turn[head], _NEVER),
        box._replace(upper=np.zeros_like(box.upper)),
        box._replace(upper=box.upper * ~is_first_choice),
    )


def _round_lots(network: Network, solution: LinearSolution, end: int | None = None) -> _Rounding | None:
    """Each amount before `end` that its tariff forbids goes to the nearer allowed one, the closest first."""
    box, flow = solution.box, solution.flow
    lines = lines_at(network.split_tariffs, box.arcs, flow)
    forbidden = np.flatnonzero(np.isinf(lines.intercept[:end]))
    if not len(forbidden):
        return None
    below, above = lines.first[forbidden] - 1, lines.last[forbidden] + 1
    position = (flow[forbidden] - below) / (above - below)  # from 0 to 1 across the forbidden range
    order = np.argsort(np.minimum(position, 1 - position), kind="stable")
    turn = np.full(len(flow), _NEVER)
    turn[forbidden[order]] = np.arange(len(order))

    def rounded(chosen: Ints, goes_up: NDArray[np.bool_]) -> Box:
        narrowed = box.copy()
        narrowed.lower[forbidden[chosen[goes_up]]] = above[chosen[goes_up]]
        narrowed.upper[forbidden[chosen[~goes_up]]] = below[chosen[~goes_up]]
        return narrowed

    goes_up = position[order] >= 0.5
    return _Rounding(turn, rounded(order, goes_up), rounded(order[:1], ~goes_up[:1]))

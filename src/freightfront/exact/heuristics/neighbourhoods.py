"""Boxes around a plan or a relaxation's solution, in which a few places may change their choices."""

from functools import cached_property

import numpy as np

from ...kernels.pseudocosts import new_pseudocosts
from ...model.numbers import Floats, Ints, Numbers
from ...model.plan import Plan
from ..context import Context
from ..network.circulation import TOTAL
from ..network.envelopes import Box, envelopes
from ..network.linear_costs import WholeCosts
from ..network.product_totals import Parts
from ..parameters import LargeNeighbourhoods
from ..relaxations.min_cost_flow import feasible_graph, optimise
from ..trees.route_tree import RootSolution


class Neighbourhoods:
    """One serves every threshold."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._network = context.network
        self.pseudocosts = new_pseudocosts(len(self._network.tail) + 1)
        self._regrets: dict[tuple[int, bytes], tuple[Ints, Floats, Floats]] = {}

    def _places_as_in(self, threshold: int, plan: Plan) -> Box:
        """The threshold's plans in which each place's tariff keeps to the line that it has in this one."""
        network = self._network
        box = Box.at(network, threshold)
        self._keep_lines(box, np.arange(network.destination_arcs.stop), network.flow_of(plan)[1])
        return box

    def _keep_lines(self, box: Box, places: Ints, flow: Ints) -> None:
        lines = self._network.lines(places, flow[places])
        box.lower[places] = np.maximum(box.lower[places], lines.first)
        box.upper[places] = np.minimum(box.upper[places], lines.last)

    def of_places(self, threshold: int, plan: Plan, count: int, random: np.random.Generator) -> Box:
        """Some origins that compete for the same destinations may change their line."""
        network = self._network
        box = self._places_as_in(threshold, plan)
        free = TOTAL + 1 + self._rivals(count, random)
        box.lower[free], box.upper[free] = network.lower[free], network.upper[free]
        return box

    @cached_property
    def _rivalry(self) -> Floats:
        """For each two origins, how much the destinations that are near to one are near to the other."""
        network = self._network
        costs: Numbers = self._context.linear.costs.whole
        routes = network.route_arcs()
        if network.products:  # a typical product's rate is added
            parts = Parts.among(network, np.arange(len(costs)))
            counts = np.maximum(1, np.bincount(parts.total, minlength=len(costs)))
            costs = costs + np.bincount(parts.total, costs[parts.own], len(costs)) / counts
        routes = routes[np.lexsort((costs[routes], network.head[routes]))]
        heads = network.head[routes]
        rank = np.arange(len(routes)) - heads.searchsorted(heads)
        nearness = np.zeros((network.sender_count, network.source))
        np.maximum.at(nearness, (network.tail[routes], heads), 0.7**rank)
        return nearness @ nearness.T

    def _rivals(self, count: int, random: np.random.Generator) -> Ints:
        rivalry = self._rivalry
        pull = np.full(len(rivalry), 1e-9)
        chosen = list[int]()
        for luck in random.exponential(size=(min(count, len(rivalry)), len(rivalry))):
            chosen.append(int((pull * luck).argmax()))
            pull += rivalry[chosen[-1]]
            pull[chosen[-1]] = -np.inf
        return np.array(chosen, np.int64)

    def of_relaxation(self, solution: RootSolution, count: int, random: np.random.Generator) -> Box:
        """The destinations that mix their patterns may change, and so may `count` others."""
        network = self._network
        is_fixed = np.zeros(network.node_count + 1, bool)
        is_fixed[random.permutation(solution.settled)[count:]] = True
        arcs, lower, upper = solution.box.copy()
        fixed = is_fixed[network.total_head[arcs]] | is_fixed[network.total_tail[arcs]]
        lower[fixed] = upper[fixed] = solution.flow[fixed]
        is_kept = (upper > 0) | (arcs < network.first_route)
        return Box(arcs[is_kept], lower[is_kept], upper[is_kept])

    def of_routes(
        self,
        context: Context,
        threshold: int,
        plan: Plan,
        count: int,
        random: np.random.Generator,
        solution: RootSolution | None,
    ) -> tuple[Box, Floats]:
        """Some destinations of a few rival origins may change their routes. Returns potentials too.
        `context` is the threshold's."""
        network = self._network
        routes, regret, potential = self._list_regrets(context, threshold, plan)
        used, flow = network.flow_of(plan)
        is_chosen = np.zeros(network.node_count + 1, bool)
        # Destinations anywhere can trade their parts of a limited sum, by changing their modes.
        anywhere = int(count * LargeNeighbourhoods.unrelated_share) if context.rules.general_sums else 0
        shipped = network.are_totals(used) & (used >= network.first_route)
        is_chosen[
            self._choose_destinations(routes, regret, used[shipped], flow[shipped], count - anywhere, random)
        ] = True
        if anywhere:
            is_chosen[self._differing_first(solution, used, flow, random)[:anywhere]] = True
        is_chosen[network.destinations.stop : network.source] = True  # the depots' supplies must follow
        box = Box.of(
            network, np.union1d(used, network.with_products(routes[is_chosen[network.head[routes]]]))
        )
        is_involved = np.zeros(network.node_count + 1, bool)
        is_involved[network.tail[box.arcs[is_chosen[network.head[box.arcs]]]]] = True
        totals = network.total_arcs(used)
        tail = network.tail[totals]
        head = network.head[totals]
        is_sender = totals < network.sender_arcs.stop
        moves = np.where(is_sender, is_involved[head], is_chosen[head] | is_chosen[tail]) | (totals <= TOTAL)
        kept = box.arcs.searchsorted(used[~moves])
        box.lower[kept] = box.upper[kept] = flow[~moves]
        self._keep_lines(box, np.flatnonzero(moves & is_sender & (totals == used)), flow)
        return box, potential

    def _differing_first(
        self, solution: RootSolution | None, used: Ints, flow: Ints, random: np.random.Generator
    ) -> Ints:
        """The destinations in random order, led by those that the plan serves unlike the relaxation."""
        network = self._network
        differs = np.zeros(network.node_count + 1, bool)
        if solution is not None:
            difference = np.zeros(len(network.tail), np.int64)
            difference[solution.box.arcs] = solution.flow
            difference[used] -= flow
            differs[network.total_head[difference != 0]] = True
        destinations = random.permutation(np.arange(network.node_count)[network.destinations])
        return destinations[np.argsort(~differs[destinations], kind="stable")]

    def _choose_destinations(
        self,
        routes: Ints,
        regret: Floats,
        shipped: Ints,
        amounts: Ints,
        count: int,
        random: np.random.Generator,
    ) -> Ints:
        """Those of a few rival origins that would lose least, roughly, by turning to another of them."""
        network = self._network
        is_free = np.zeros(network.node_count, bool)
        is_free[
            self._rivals(
                int(random.integers(2, 4 + count // LargeNeighbourhoods.destinations_per_origin)), random
            )
        ] = True
        shipments = shipped[np.argsort(amounts, kind="stable")]
        sender, receiver = network.tail[shipments], network.head[shipments]
        main_origin = np.zeros(network.node_count, np.int64)
        main_origin[receiver] = sender
        tail = network.tail[routes]
        head = network.head[routes]
        loss = np.full(network.node_count, np.inf)
        is_rival = (tail != main_origin[head]) & (is_free[tail] | (random.random(len(tail)) < 0.05))
        np.minimum.at(loss, head[is_rival], regret[is_rival])
        loss[~is_free[main_origin]] = np.inf
        is_split = (sender != main_origin[receiver]) & (is_free[sender] | is_free[main_origin[receiver]])
        loss[receiver[is_split]] = 0
        typical = np.median(regret) if len(regret) else 0.0
        loss = (loss + 0.1 * typical) * np.exp(random.normal(size=len(loss)))
        chosen = np.argsort(loss)[:count]
        return chosen[np.isfinite(loss[chosen])]

    def _list_regrets(self, context: Context, threshold: int, plan: Plan) -> tuple[Ints, Floats, Floats]:
        """Each destination's routes from its few best origins, and what using one in full would lose, by the
        linear relaxation with the plan's choice of places."""
        network = self._network
        box = self._places_as_in(threshold, plan)
        sums = context.rules.sums
        multipliers = context.multipliers.near(threshold, len(sums))
        potential = context.multipliers.potential_near(threshold) if network.products else np.zeros(0)
        key = (
            threshold,
            b"".join(
                each.tobytes()
                for each in (box.upper[: network.destination_arcs.stop], multipliers, potential)
            ),
        )
        if (known := self._regrets.get(key)) is not None:
            return known
        surcharge = sums.priced(multipliers, box.arcs, box.upper) / np.maximum(box.upper, 1)
        potential = potential if len(potential) else self._flow_potential(box, surcharge)
        routes = box.arcs[network.first_route :]
        routes = routes[box.upper[TOTAL + 1 + network.total_tail[routes]] > 0]
        linear = self._context.linear.costs
        prices = linear.whole[routes] * linear.worth + surcharge[routes] + potential[network.tail[routes]]
        if network.products:
            routes, regret = self._regrets_of_products(routes, prices, potential)
        else:
            regret = np.maximum(0, prices - potential[network.head[routes]]) * network.upper[routes]
        tail = network.tail[routes]
        head = network.head[routes]
        pairs, pair = np.unique(head.astype(np.int64) * network.node_count + tail, return_inverse=True)
        best = np.full(len(pairs), np.inf)
        np.minimum.at(best, pair, regret)
        order = np.lexsort((best, pairs // network.node_count))
        rank = np.empty(len(pairs), np.int64)
        rank[order] = np.arange(len(pairs)) - (pairs // network.node_count).searchsorted(
            pairs[order] // network.node_count
        )
        near = rank[pair] <= LargeNeighbourhoods.alternatives
        if len(self._regrets) >= LargeNeighbourhoods.regrets_remembered:
            self._regrets.clear()
        self._regrets[key] = found = routes[near], best[pair][near], potential.astype(np.float64)
        return found

    def _flow_potential(self, box: Box, surcharge: Floats) -> Floats:
        network = self._network
        hulls = envelopes(network, box)
        assert hulls is not None  # the box holds the plan
        graph = feasible_graph(network, hulls)
        assert graph is not None
        costs = WholeCosts.under(hulls.slope + surcharge[hulls.owner], network.node_count, np.inf)
        return optimise(self._context, graph, costs.whole)[0].astype(np.float64) * costs.worth

    def _regrets_of_products(self, arcs: Ints, prices: Floats, potential: Floats) -> tuple[Ints, Floats]:
        """The routes among these arcs, and what each would lose if all its products were like its best. A
        product's price at a place is that by its cheapest route."""
        network = self._network
        is_total = network.are_totals(arcs)
        route = (is_total.cumsum() - 1)[~is_total]
        prices = prices[~is_total] + prices[is_total][route]
        heads = network.head[arcs[~is_total]]
        cheapest = np.full(len(potential), np.inf)
        np.minimum.at(cheapest, heads, prices)
        least_loss = np.full(int(is_total.sum()), prices.max(initial=0) - prices.min(initial=0))
        np.minimum.at(least_loss, route, prices - cheapest[heads])
        return arcs[is_total], least_loss * network.upper[arcs[is_total]]

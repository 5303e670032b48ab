"""A box as the blocks and constraints of `kernels.pricing`.

Each destination solves its own problem. The other nodes' balances and the limited sums are dualised.
A *site* is a place that pays for being used or is counted, or a product with a set-up charge there. Each
destination's use of one can be tied to that by a *link*.

With several products, a destination's block holds its products too, and a route to a depot forms a block
with its own. So every pattern keeps the products' totals, and the products' balances are dualised as well.
"""

import copy
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels import groups, tariffs
from ...kernels.blocks import ARC, ON_ROUTE, ROUTE, Blocks, Pricer, empty_pricer
from ...kernels.columns import AMOUNT, ColumnPool
from ...kernels.compiling import Records
from ...kernels.master import CONSTRAINT, NONE, Basis, Master, empty_basis, empty_master
from ...kernels.master_simplex import ZERO
from ...kernels.subnetwork import empty_subnetwork
from ...kernels.tree import ANCHOR, ENDLESS
from ...model.numbers import Floats, Ints
from ..network.circulation import TOTAL, Network
from ..network.envelopes import Box
from ..network.product_totals import Parts
from ..network.rules import Rules
from ..parameters import ByRoutes, BySites, Sizes
from .product_blocks import implied_nodes, without_implied_nodes, write_roles
from .sum_equations import SumEquations


class ColumnGenerator(NamedTuple):
    """The first arguments of the kernels. Only one thread at a time may use it."""

    blocks: Blocks
    pricer: Pricer
    pool: ColumnPool
    master: Master
    basis: Basis

    @property
    def bytes(self) -> int:
        """Of what a copy does not share."""
        arrays = (*self.pricer, *self.pool[:-1], *self.master, *self.basis, self.blocks.terms)
        return sum(array.nbytes for array in arrays)

    def set_quick(self, is_quick: bool) -> None:
        """Quick pricing of several products finds most of the best patterns, but proves no bound."""
        self.pool.subnetwork.state["quick_steps"] = ByRoutes.quick_steps * (
            is_quick and len(self.pool.subnetwork.frames) > 0
        )

    def take_work(self) -> int:
        work = int(self.pricer.work[0] + self.master.state["work"][0])
        self.pricer.work[0] = self.master.state["work"][0] = 0
        return work

    def copy(self, blocks: Blocks) -> "ColumnGenerator":
        """For the same decomposition at the same threshold or another, whose `blocks` are given."""
        priced = _own_copy(blocks._replace(tariffs=self.blocks.tariffs))
        return ColumnGenerator(priced, *copy.deepcopy((self.pricer, self.pool, self.master, self.basis)))


def _own_copy(blocks: Blocks) -> Blocks:
    """Of the arrays that pricing writes to."""
    if not len(blocks.terms):
        return blocks
    return blocks._replace(
        tariffs=blocks.tariffs._replace(arcs=blocks.tariffs.arcs.copy()), terms=blocks.terms.copy()
    )


def fits_master(network: Network, rules: Rules) -> bool:
    """Whether there is room for the master's basis, and for the table of rival senders."""
    equations = network.sender_count * (1 + len(network.instance.products)) + int((~rules.is_local).sum())
    return max(network.sender_count * network.source, 20 * equations**2) <= Sizes.dense_cells


def find_sites(network: Network, rules: Rules, box: Box) -> tuple[Ints, Floats]:
    """The senders' arcs that need not be used, and pay for it or are counted; and what is at stake."""
    totals = network.total_arcs(np.arange(network.first_route))
    (arcs,) = ((totals > TOTAL) & (totals < network.sender_arcs.stop)).nonzero()
    nothing = np.zeros_like(arcs)
    first = network.lines(arcs, np.ones_like(arcs))
    first = network.lines(arcs, np.where(np.isinf(first.intercept), first.last + 1, 1))
    stake = np.maximum(0, first.intercept - network.lines(arcs, nothing).intercept)
    for counted in rules.counted_sites:
        stake[counted - TOTAL - 1] += _typical_freight(network) / len(counted)
    for counted, _, _ in rules.counts:  # a level without a charge must still be decided
        stakes = stake[counted - TOTAL - 1]
        stake[counted - TOTAL - 1] = np.where(stakes > 0, stakes, stakes.max(initial=0) / 10 or 1.0)
    chosen = (stake > 0) & (box.lower[arcs] == 0) & (box.upper[arcs] > 0) & (box.upper[totals[arcs]] > 0)
    return arcs[chosen], stake[chosen]


def _typical_freight(network: Network) -> float:
    """A guess at what a limit on the number of sites can add to the cost. It only sets the size of steps."""
    routes = network.route_arcs()
    lines = network.lines(routes, network.upper[routes])
    costs = np.abs(lines.intercept + lines.slope * network.upper[routes])
    return float(np.median(costs) if len(costs) else 0) * len(network.instance.destinations) / 4 or 1.0


class _Layout(NamedTuple):
    """The arcs of a box that can still change, in order of block."""

    arcs: Ints
    lower: Ints
    upper: Ints
    block: Ints  # counted from 0
    is_elsewhere: NDArray[np.bool_]  # whether the arc belongs to no destination


def _lay_out(network: Network, box: Box) -> tuple[_Layout, Ints]:
    """Also returns the positions of the arcs to fold: the fixed ones that carry something, or are places'."""
    totals = network.total_arcs(box.arcs)
    tail, head = network.tail[totals].astype(np.int64), network.head[totals].astype(np.int64)
    is_destination = np.zeros(network.node_count + 1, bool)
    is_destination[network.destinations] = True
    destination = np.where(is_destination[tail], tail, np.where(is_destination[head], head, NONE))
    is_elsewhere = destination == NONE
    is_route = box.arcs >= network.first_route
    block = np.where(is_elsewhere, network.node_count + np.where(is_route, totals, box.arcs), destination)
    is_open = box.upper > 0
    if network.products:  # a product cannot move without its total
        own, total = Parts.among(network, box.arcs)
        is_open[own] &= is_open[total] & (total > 0)
    can_change = np.zeros(network.node_count + len(network.tail), bool)
    can_change[block[is_open & (box.lower < box.upper) & (box.arcs >= TOTAL)]] = True
    is_kept = can_change[block] & is_open
    kept = np.flatnonzero(is_kept)
    kept = kept[np.lexsort((totals[kept], tail[kept], block[kept]))]
    numbers = np.cumsum(np.diff(block[kept], prepend=-1) > 0) - 1
    folded = np.flatnonzero(~is_kept & ((box.lower > 0) | ~is_route))
    return _Layout(box.arcs[kept], box.lower[kept], box.upper[kept], numbers, is_elsewhere[kept]), folded


class Decomposition:
    """The Dantzig-Wolfe decomposition by destination (Dantzig and Wolfe, 1960). With duals u on the balances
    of the other nodes, each arc a pays u[tail] - u[head] more for each unit, and

        L(u) = sum over blocks of min(sum over its arcs a of (tariff(x[a]) + (u[tail] - u[head]) x[a])).

    An arc's *position* is its place in `arcs`. The box's fixed arcs have none: they are *folded* into
    artificial arcs, which follow the real ones and are blocks by themselves.
    """

    def __init__(self, network: Network, rules: Rules, box: Box, *, with_links: bool) -> None:
        self._network = network
        layout, folded = _lay_out(network, box)
        self.arcs = layout.arcs
        self._folded = box.arcs[folded], box.lower[folded]
        is_place = self.arcs < network.first_route
        self._position = np.full(network.first_route, NONE)  # of each place's arc
        self._position[self.arcs[is_place]] = np.flatnonzero(is_place)
        # Amounts are scaled to about 1 in the master, by a power of two so that nothing is rounded.
        unit = 2.0 ** -round(math.log2(max(1.0, network.upper[network.destination_arcs].mean())))
        self._sums = SumEquations(network, rules, box, self.arcs, unit)
        left_over = network.imbalance(*self._folded)
        equation = self._number_equations(left_over)
        artificial, lower, upper = self._artificial_arcs(left_over, equation)
        artificial["block"] = layout.block.max(initial=-1) + 1 + np.arange(len(artificial))
        records = np.concatenate((self._real_arcs(layout, rules, equation), artificial), dtype=ARC)
        self.limits = np.column_stack(
            (np.arange(len(records)), np.append(layout.lower, lower), np.append(layout.upper, upper))
        )
        self.names = np.append(self.arcs, np.full(len(artificial), len(network.tail)))
        arc_tariffs = network.tariffs.of(np.append(self.arcs, np.full(len(artificial), ANCHOR)))
        arc_tariffs.arcs["unit_cost"][len(self.arcs)] = self._folded_cost()
        records["charge"] = arc_tariffs.arcs["charge"]
        sites, self.site_stakes = find_sites(network, rules, box) if with_links else (folded[:0], np.zeros(0))
        self.sites = self._position[sites]
        balances = len(self._dualised)
        equations = balances + len(self._sums)
        self._constraints = self._link(records, equations, unit)
        self._constraints["scale"][1 + balances : 1 + equations] = self._sums.dual_scales
        if network.products:
            of_products = 1 + np.flatnonzero(self._dualised > network.sink)
            scale = BySites.product_scale / len(network.instance.products)
            self._constraints["scale"][of_products] = self._constraints["least_scale"][of_products] = scale
        terms = self._sums.write_terms(rules.sums, records, self._folded, 1 + balances)
        self.blocks = Blocks(
            records,
            arc_tariffs,
            terms,
            unit,
            network.largest_rebate,
            balances,
            equations,
            len(self.sites),
            self._sums.has_local_sums,
        )

    def at(self, rules: Rules) -> "Decomposition":
        """The same blocks and equations, with the service level of a higher threshold."""
        other = copy.copy(self)
        records = self.blocks.arcs.copy()
        terms = self._sums.write_terms(rules.sums, records, self._folded, 1 + self.blocks.balances)
        other.blocks = self.blocks._replace(arcs=records, terms=terms)
        return other

    def _number_equations(self, left_over: Ints) -> Ints:
        """For each node, the equation of its balance, or 0 if it needs none. A destination's block keeps its
        balance, and the source's follows from all the others."""
        network = self._network
        is_dualised = np.zeros(network.node_count, bool)
        is_dualised[network.tail[self.arcs]] = is_dualised[network.head[self.arcs]] = True
        is_dualised[
            network.tail[: network.first_route][network.total_head[: network.first_route] == network.sink]
        ] = False
        is_dualised[left_over != 0] = True
        is_dualised[network.source] = False
        is_dualised[implied_nodes(network)] = False
        self._dualised = np.flatnonzero(is_dualised)
        return np.cumsum(is_dualised) * is_dualised

    def _real_arcs(self, layout: _Layout, rules: Rules, equation: Ints) -> Records:
        network = self._network
        tail, head = network.tail[self.arcs].astype(np.int64), network.head[self.arcs]
        is_total = network.are_totals(self.arcs)
        is_route = (self.arcs >= network.first_route) & is_total
        records = np.zeros(len(self.arcs), ARC)
        records["block"] = layout.block
        records["tail"], records["head"] = equation[tail], equation[head]
        records["sign"] = np.where(layout.is_elsewhere | ~is_total, 0, np.where(is_route, 1, -1))
        records["site"] = NONE
        records["load_class"] = network.load_classes[self.arcs] * (records["sign"] > 0)
        records["site"][is_route] = self._position[TOTAL + 1 + tail[is_route]]
        records["source"] = (tail + 1) * (is_route & rules.has_one_source[head])
        if network.products:
            write_roles(network, self.arcs, layout.is_elsewhere, records)
        return records

    def _artificial_arcs(self, left_over: Ints, equation: Ints) -> tuple[Records, Ints, Ints]:
        """With their lower and upper bounds. The first carries the folded arcs' cost, as one unit from
        nowhere to nowhere. One for each node then carries what those leave over there. The last are the
        sums' slacks.
        """
        nodes = self._dualised[left_over[self._dualised] != 0]
        records = np.zeros(1 + len(nodes) + len(self._sums), ARC)
        records["site"] = NONE
        records["tail"][1 : 1 + len(nodes)] = equation[nodes] * (left_over[nodes] < 0)
        records["head"][1 : 1 + len(nodes)] = equation[nodes] * (left_over[nodes] > 0)
        fixed = np.append(1, np.abs(left_over[nodes]))
        slacks = np.ones(len(self._sums), np.int64)
        return records, np.append(fixed, 0 * slacks), np.append(fixed, slacks)

    def _folded_cost(self) -> float:
        """A little under rather than over."""
        arcs, amounts = self._folded
        intercept, slope, _, _ = self._network.lines(arcs, amounts)
        size = (
            np.abs(intercept).sum() + np.abs(slope) @ amounts + 2 * len(arcs) * self._network.largest_rebate
        )
        return float((intercept + slope * amounts).sum() - 2 * tariffs.COST_ERROR * size)

    def _link(self, records: Records, equations: int, unit: float) -> Records:
        """Give the sites their uses and the routes their links. Returns all the constraints."""
        first_use = 1 + equations
        first_link = 1 + equations + len(self.sites)
        if not len(self.sites):
            constraints = np.zeros(first_use, CONSTRAINT)
            constraints["scale"][1:] = 1
            return constraints
        records["link"][self.sites] = np.arange(first_use, first_link)
        network = self._network
        site_at = np.full(network.node_count, NONE)
        site_at[network.head[self.arcs[self.sites]]] = self.sites
        self._site_of = np.where(self.arcs >= network.first_route, site_at[network.tail[self.arcs]], NONE)
        (linked,) = (
            (self._site_of != NONE) & (network.total_head[self.arcs] < network.destinations.stop)
        ).nonzero()
        pairs = self._site_of[linked] * len(records) + records["block"][linked]
        distinct, link = np.unique(pairs, return_inverse=True)
        records["link"][linked] = first_link + link
        constraints = np.zeros(first_link + len(distinct), CONSTRAINT)
        constraints["scale"][1:first_use] = 1
        constraints["use"][first_link:] = records["link"][distinct // len(records)]
        np.maximum.at(constraints["scale"], first_link + link, self.limits[linked, 2] * unit)
        return constraints

    def generator(self) -> ColumnGenerator:
        sizes = np.bincount(self.blocks.arcs["block"])
        equations = self.blocks.equations
        columns = (16 if len(self.sites) or self._network.products else 6) * len(sizes) + 10 * equations + 200
        entries = int(columns * min(2 * sizes.mean() + 2, 5 + 3 * equations / len(sizes))) + 3 * int(
            sizes.max()
        )
        entries += self._sums.room_for_entries(self.blocks, columns)
        products = len(self._network.instance.products)
        for kernel in groups.PRODUCTS.kernels if products else ():
            kernel.make_ready()
        entries += products * (3 * columns // 2 + 3 * int(sizes.max()))
        routes = np.bincount(self.blocks.arcs["block"], self.blocks.arcs["role"] == ROUTE).max()
        subnetwork = empty_subnetwork(int(routes), products)
        pool = ColumnPool(
            np.zeros(entries, AMOUNT),
            np.zeros(len(sizes), np.int64),
            np.zeros(len(sizes)),
            np.ones(len(sizes), np.uint8),
            subnetwork,
        )
        master = empty_master(self._constraints, len(sizes), columns, entries)
        return ColumnGenerator(
            _own_copy(self.blocks),
            empty_pricer(self.blocks, len(self._constraints)),
            pool,
            master,
            empty_basis(equations),
        )

    def limits_of(self, box: Box) -> Ints:
        """A smaller box as a row of (position, lower, upper) for each arc that it holds."""
        where = np.minimum(box.arcs.searchsorted(self.arcs), len(box.arcs) - 1)
        limits = self.limits.copy()
        limits[: len(where), 1], limits[: len(where), 2] = box.lower[where], box.upper[where]
        return limits[np.append(box.arcs[where] == self.arcs, np.ones(len(limits) - len(where), bool))]

    def site_rows(self, limits: Ints) -> Ints:
        return limits[:, 0].searchsorted(self.sites)

    def with_sites(self, limits: Ints, sites: Ints) -> Ints:
        """The limits with a row of (lower, upper) for each site. No product leaves where it is closed."""
        limits = limits.copy()
        limits[self.site_rows(limits), 1:] = sites
        if self._network.products:
            is_closed = np.zeros(len(self.limits), bool)
            is_closed[: len(self.arcs)] = np.isin(self._site_of, self.sites[sites[:, 1] == 0])
            limits[is_closed[limits[:, 0]], 2] = 0
        return limits

    def duals(self, potential: Floats, multipliers: Floats | None = None) -> Floats:
        """Node potentials and the sums' multipliers as the equations' duals."""
        of_nodes = without_implied_nodes(self._network, potential - potential[self._network.source])[
            self._dualised
        ]
        of_sums = np.zeros(len(self._sums)) if multipliers is None else self._sums.duals(multipliers)
        return np.concatenate(([0.0], of_nodes / self.blocks.unit, of_sums))

    def multipliers(self, duals: Floats) -> Floats:
        return self._sums.multipliers(duals[1 + self.blocks.balances : 1 + self.blocks.equations])

    def potential(self, duals: Floats, others: Floats) -> Floats:
        """The equations' duals as node potentials, with `others` for the nodes that have no equation."""
        potential = without_implied_nodes(self._network, others - others[self._network.source])
        potential[self._dualised] = duals[1 : 1 + len(self._dualised)] * self.blocks.unit
        return potential

    def settled_destinations(self, master: Master) -> Ints:
        """The nodes of those whose weight in the master solution lies on one pattern."""
        is_settled = master.columns["weight"][master.blocks["best"]] > 1 - ZERO
        records = self.blocks.arcs[: len(self.arcs)]
        return np.unique(
            self._network.head[self.arcs[(records["sign"] > 0) & is_settled[records["block"]]]]
        ).astype(np.int64)

    def in_patterns(self, generator: ColumnGenerator, limits: Ints) -> Ints:
        """The limits, less the routes into destinations that none of the master's columns uses."""
        columns = generator.master.columns[: generator.master.state["columns"][0]]
        is_kept = np.zeros(len(self.blocks.arcs), bool)
        is_kept[generator.pool.amounts["arc"][: columns["end_amount"].max(initial=0)]] = True
        records = self.blocks.arcs
        is_kept |= records["sign"] <= 0
        is_on_route = records["role"] == ON_ROUTE
        is_kept[is_on_route] = is_kept[records["site"][is_on_route]]
        return limits[is_kept[limits[:, 0]]]

    def box(self, limits: Ints) -> Box:
        arcs, lower = self.flow(limits, limits[:, 1])
        upper = self.flow(limits, limits[:, 2])[1]
        upper[0] = ENDLESS
        return Box(arcs, lower, upper)

    def flow(self, limits: Ints, amounts: Ints) -> tuple[Ints, Ints]:
        """Amounts on a node's arcs as a flow on the network's: rising, and with all of the places' arcs."""
        is_real = limits[:, 0] < len(self.arcs)
        given = np.append(self.arcs[limits[is_real, 0]], self._folded[0])
        first_route = self._network.first_route
        arcs = np.append(np.arange(first_route), np.sort(given[given >= first_route]))
        flow = np.zeros(len(arcs), np.int64)
        flow[arcs.searchsorted(given)] = np.append(amounts[is_real], self._folded[1])
        return arcs, flow

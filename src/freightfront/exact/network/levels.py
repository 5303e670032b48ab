"""The network with a separate site for each *level* of a site, that is, for each line of its tariff.

A relaxation that mixes a small level and a large one pays too little for an amount between them. With a site
and its routes for each level, and a link to each, a customer can use the large level only as far as that is
open. This is the multiple-choice model with extended linking inequalities.
"""

import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.tariffs import Tariffs
from ...model.numbers import Floats, Ints
from ...model.terms import SITES
from ..parameters import BySites
from .circulation import TOTAL, Network, ProductArcs
from .envelopes import Box
from .float_tariffs import all_or_none, ranges
from .rules import Rules


@dataclass(frozen=True, eq=False)
class _LevelledNetwork(Network):
    """Only for bounds: its flows are no plans. A depot's levels share the first one's arrivals."""

    origin_levels: int
    depot_levels: int
    level_tariffs: Tariffs

    @property
    def origin_count(self) -> int:
        return self.origin_levels

    @property
    def depot_count(self) -> int:
        return self.depot_levels

    @property
    def tariffs(self) -> Tariffs:
        return self.level_tariffs


class _Ranges(NamedTuple):
    """For each level: the node of its origin or depot, and the amounts above 0 that it covers."""

    sender: Ints
    first: Ints
    last: Ints


def _list_levels(network: Network) -> _Ranges:
    """A sender has just one level if it must be used, costs something unused, or has too many lines. So has
    one without sizes: with steps or price breaks alone, the larger model has cost more time than it saved."""
    arcs = np.arange(network.first_route)[network.sender_arcs]
    upper = network.upper[arcs]
    senders = np.arange(len(arcs))
    has_levels = np.concatenate([network.instance.terms[table].states("sizes") for table in SITES])
    has_levels &= (network.lower[arcs] == 0) & (network.lines(arcs, 0 * arcs).intercept == 0)
    tails = network.total_tail[network.first_route :]
    has_levels[tails[network.lower[network.first_route :] > 0]] = False
    found = []
    first = np.ones_like(arcs)
    for _ in range(BySites.most_levels):
        is_forbidden = np.isinf((lines := network.lines(arcs, first)).intercept)
        lines = network.lines(arcs, first := np.where(is_forbidden, lines.last + 1, first))
        found.append((senders, first, np.minimum(lines.last, upper), lines.intercept))
        first = np.minimum(lines.last, upper) + 1
    sender, starts, ends, intercepts = (np.column_stack(column) for column in zip(*found, strict=True))
    exists = starts <= upper[:, None]
    # Where no later line has a larger fixed part, a mixture of lines hides nothing.
    has_levels &= (first > upper) & (exists & (intercepts > intercepts[:, :1])).any(axis=1)
    routes = np.bincount(tails, minlength=len(arcs))
    if routes @ (exists.sum(axis=1) * has_levels) > BySites.most_level_routes:
        has_levels[:] = False
    exists &= has_levels[:, None]
    exists[:, 0] = True
    starts[~has_levels, 0], ends[~has_levels, 0] = 1, upper[~has_levels]
    return _Ranges(sender[exists], starts[exists], ends[exists])


class Levels:
    """`network` and `rules` are those with the levels. Where no site has several, they are the given ones."""

    def __init__(self, network: Network, rules: Rules) -> None:
        self.network = self._original = network
        self.rules = rules
        self._ranges = _list_levels(network)
        if len(self._ranges.sender) > network.sender_count:
            self._expand(network, rules)

    def _senders(self, sites: Ints) -> Ints:
        """The original node of each of these arcs of sites, or of their products."""
        return self._ranges.sender[self.network.total_arcs(sites) - TOTAL - 1]

    def shares(self, sites: Ints) -> Floats:
        """For each of these arcs of sites, 1 over the number of levels that its site has; 1 for a product."""
        levels = np.bincount(self._ranges.sender)[self._senders(sites)]
        return 1 / np.where(self.network.are_totals(sites), levels, 1)

    def has_open_sender(self, sites: Ints, is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For each of all the sites' arcs: False for a product whose sender has no level open."""
        if self.network.products is None:
            return np.ones(len(sites), bool)
        senders = self._senders(sites)
        is_level = self.network.are_totals(sites)
        return is_level | ~np.isin(senders, np.setdiff1d(senders[is_level], senders[is_level & is_open]))

    def at(self, threshold: int) -> "Levels":
        """See `Rules.at`."""
        levels = copy.copy(self)
        levels.rules = self.rules.at(threshold)
        return levels

    def _expand(self, network: Network, rules: Rules) -> None:
        sender, first, last = self._ranges
        counts = np.bincount(sender)
        first_level = counts.cumsum() - counts
        origins = int(counts[: network.origin_count].sum())
        arrivals = network.destinations.stop + sender[origins:] - network.origin_count
        destinations = np.arange(network.node_count)[network.destinations]
        ends = np.arange(network.source, network.node_count + 1)  # with any products' nodes, and the root
        self._node = np.concatenate((sender, destinations, arrivals, ends))  # the original of each
        self._first_node = np.unique(self._node, return_index=True)[1]
        routes = np.arange(network.first_route, len(network.tail))
        copies = counts[network.total_tail[routes]]
        others = np.arange(network.destination_arcs.start, network.first_route)
        self._arc = np.concatenate(([0, TOTAL], TOTAL + 1 + sender, others, routes.repeat(copies)))
        first_route = len(self._arc) - int(copies.sum())
        self._sites = TOTAL + 1 + np.arange(len(sender))
        tail, head = self._first_node[network.tail[self._arc]], self._first_node[network.head[self._arc]]
        head[self._sites] = np.arange(len(sender))
        levels = ranges(first_level[network.total_tail[routes]], copies)
        tail[first_route:] = np.where(network.are_totals(routes).repeat(copies), levels, tail[first_route:])
        upper = network.upper[self._arc]
        upper[self._sites] = last
        is_later = np.append(False, sender[1:] == sender[:-1])
        self.network = _LevelledNetwork(
            instance=network.instance,
            common_factor=network.common_factor,
            tail=tail.astype(np.uint32),
            head=head.astype(np.uint32),
            lower=network.lower[self._arc],
            upper=upper,
            routes=network.routes.repeat(copies),
            times=network.times,
            threshold_end=self._arc.searchsorted(network.threshold_end),
            on_time_end=self._arc.searchsorted(network.on_time_end),
            deadline=network.deadline,
            whole_routes=np.flatnonzero(np.isin(self._arc, network.whole_routes)),
            products=self._copied_products(network),
            origin_levels=origins,
            depot_levels=len(sender) - origins,
            level_tariffs=all_or_none(network.tariffs.of(self._arc), self._sites[is_later], first[is_later]),
        )
        rivals = [self._sites[sender == node] for node in np.flatnonzero(counts > 1).tolist()]
        self.rules = rules.of_copies(self.network, self._arc, rivals)
        self._rival_sums = len(rules.limited) + np.arange(len(rivals))

    def _copied_products(self, network: Network) -> ProductArcs | None:
        """Each copy of a route has copies of its products. A site's products are shared by its levels."""
        if (products := network.products) is None:
            return None
        copy_number = np.arange(len(self._arc)) - self._arc.searchsorted(self._arc)
        total = self._arc.searchsorted(products.total[self._arc]) + copy_number
        return products._replace(product=products.product[self._arc], total=total)

    def split(self, box: Box) -> Box:
        """A box that holds the same plans, and perhaps some with a site unused."""
        if self.network is self._original:
            return box
        arcs = np.flatnonzero(np.isin(self._arc, box.arcs))
        position = box.arcs.searchsorted(self._arc[arcs])
        lower, upper = box.lower[position], box.upper[position]
        sender, first, last = self._ranges
        sites = self._sites
        is_open = (first <= upper[sites]) & (lower[sites] <= last)
        lower[sites] *= is_open & (np.bincount(sender, is_open)[sender] == 1)
        upper[sites] = np.minimum(upper[sites], last) * is_open
        return Box(arcs, lower, upper)

    def merged(self, box: Box) -> Box | None:
        """A box of the original network that holds the same plans; None if there are none."""
        if self.network is self._original:
            return box
        arcs, lower, upper = box.copy()
        sites = self._sites
        if not self.rules.narrow_sites(arcs, lower, upper):
            return None
        lower[sites] = np.where(lower[sites] > 0, np.maximum(lower[sites], self._ranges.first), 0)
        routes = slice(self.network.first_route, None)
        upper[routes] *= upper[sites[self.network.total_tail[arcs[routes]]]] > 0
        originals, starts = np.unique(self._arc[arcs], return_index=True)
        merged = Box(originals, np.maximum.reduceat(lower, starts), np.maximum.reduceat(upper, starts))
        return None if (merged.lower > merged.upper).any() else merged

    def split_potential(self, potential: Floats) -> Floats:
        return potential if self.network is self._original else potential[self._node]

    def merged_potential(self, potential: Floats, box: Box) -> Floats:
        """Each site has that of the level which the box leaves open."""
        if self.network is self._original:
            return potential
        merged = potential[self._first_node]
        (open_levels,) = box.upper[self._sites].nonzero()
        merged[self._node[open_levels]] = potential[open_levels]
        return merged

    def merged_multipliers(self, multipliers: Floats) -> Floats:
        return multipliers if self.network is self._original else np.delete(multipliers, self._rival_sums)

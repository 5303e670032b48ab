"""The side constraints, which involve several arcs: single sources, limited sums, the service level, and
the totals of several products.

A relaxation may ignore them, since every plan is checked before it is kept. The tree on envelopes enforces
them, so every proof ends.
"""

import copy
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.tree import ENDLESS
from ...model.instance import Instance
from ...model.numbers import Ints, Numbers
from ...model.whole import EXACT_IN_FLOATS
from .circulation import Network
from .envelopes import Box
from .product_totals import breaks_totals, narrow_totals
from .sums import Sums, limited_sums, with_rivals, with_service_level


def needs_search(instance: Instance) -> bool:
    """Whether a flow can keep to every arc's bounds and still be infeasible."""
    return needs_rounding(instance) or bool(instance.sums or instance.products)


def needs_rounding(instance: Instance) -> bool:
    """Whether that is so for want of a choice of sites, routes, sources or lots."""
    has_gaps = any(arcs.has_gaps for arcs in instance.arcs.values())
    has_counts = any(sums.limit.of == "used" for sums in instance.sums)
    return has_gaps or has_counts or bool(instance.has_single_source.any())


class SiteCount(NamedTuple):
    """From `needed` to `spare` of these arcs carry anything. `spare` is below 0 if too many others must."""

    arcs: Ints
    needed: int
    spare: int


class Rules:
    """Those that the arcs' limits and tariffs do not already imply. It is false if there are none.

    A sum that counts sites is also one of the `counts`. Closing sites enforces its upper limit. All else
    about the sums takes a linear program, and is in `general_sums`.
    """

    def __init__(self, network: Network, limited: Sums | None = None) -> None:
        self._network = network
        self.limited = limited_sums(network) if limited is None else limited
        self._is_count = _counts_sites(network, self.limited)
        self.is_local = _is_local(network, self.limited)  # for each sum
        if network.instance.settings.late_share:
            self.is_local = np.append(self.is_local, False)
        self.counts = sorted(self._list_counts(), key=lambda count: len(count.arcs))
        self.counted_sites = [count.arcs for count in self.counts]  # by the problem's own limits
        self.has_one_source = self._find_single_sources()  # for each node
        self._has_sources = bool(self.has_one_source.any())
        self._set_sums(network.top_threshold)

    def at(self, threshold: int) -> "Rules":
        """With the service level to be met within this threshold, and not only within the deadline."""
        rules = copy.copy(self)
        rules._set_sums(threshold)
        return rules

    def of_copies(self, network: Network, originals: Ints, rivals: list[Ints]) -> "Rules":
        """For a network whose arcs are copies of these `originals`. At most one of each set of `rivals` is
        used."""
        rules = Rules(network, with_rivals(network, self.limited, originals, rivals))
        rules.counted_sites = [np.flatnonzero(np.isin(originals, arcs)) for arcs in self.counted_sites]
        return rules

    def _set_sums(self, threshold: int) -> None:
        self.sums = self.limited
        is_general = ~self._is_count | self.limited.has_floor
        if self._network.instance.settings.late_share:
            self.sums = with_service_level(self._network, self.limited, threshold)
            is_general = np.append(is_general, True)
        self.general_sums = self.sums if is_general.all() else self.sums.only(is_general)

    def __bool__(self) -> bool:
        return self._has_sources or bool(self.sums or self._network.products)

    @property
    def needs_program(self) -> bool:
        """Whether the best amounts for given choices take a linear program, and not just a flow."""
        return bool(self.general_sums or self._network.products)

    def _list_counts(self) -> Iterator[SiteCount]:
        network = self._network
        sums = self.limited
        for row in np.flatnonzero(self._is_count).tolist():
            arcs = sums.terms.arc[sums.terms.row == row]
            used = int(np.count_nonzero(network.lower[arcs]))
            undecided = arcs[(network.lower[arcs] == 0) & (network.upper[arcs] > 0)]
            yield SiteCount(undecided, int(sums.least[row]) - used, int(sums.most[row]) - used)

    def _find_single_sources(self) -> NDArray[np.bool_]:
        network = self._network
        is_needed = np.zeros(network.node_count + 1, bool)
        if network.instance.has_single_source.any():
            is_free = (network.upper > 0) & (np.arange(len(network.upper)) >= network.first_route)
            is_free[network.whole_routes] = False
            is_needed[network.head[is_free]] = True
            is_needed &= single_source_nodes(network)
            is_needed[network.destinations] &= network.upper[network.destination_arcs] > 1
        return is_needed

    def narrow_sites(self, arcs: Ints, lower: Ints, upper: Ints) -> bool:
        """Close the other sites of a count that is used up, and open all of one that needs them. Returns
        False if one cannot be kept."""
        is_narrowing = True
        while is_narrowing:  # what one count decides may bear on another
            is_narrowing = False
            for counted, needed, spare in self.counts:
                sites = arcs.searchsorted(counted)
                used = np.count_nonzero(lower[sites])
                available = np.count_nonzero(upper[sites])
                if used > spare or available < needed:
                    return False
                if used < available and used == spare:
                    upper[sites] *= lower[sites] > 0
                    is_narrowing = True
                elif used < available and available == needed:
                    lower[sites] = np.maximum(lower[sites], upper[sites] > 0)
                    is_narrowing = True
        return True

    def favoured(self, arcs: Ints, preference: Numbers) -> NDArray[np.bool_]:
        """For each arc, whether its counts have room for it, when the most preferred come first."""
        has_room = np.ones(len(arcs), bool)
        for counted, _, spare in self.counts:
            sites = arcs.searchsorted(counted)
            sites = sites[has_room[sites]]
            has_room[sites[np.argsort(-preference[sites], kind="stable")[spare:]]] = False
        return has_room

    def required(self, arcs: Ints, preference: Numbers) -> NDArray[np.bool_]:
        """For each arc, whether a count needs it, when the most preferred come first."""
        is_required = np.zeros(len(arcs), bool)
        for counted, needed, _ in self.counts:
            sites = arcs.searchsorted(counted)
            is_required[sites[np.lexsort((-preference[sites], ~is_required[sites]))[:needed]]] = True
        return is_required

    def breaks_sums(self, arcs: Ints, flow: Ints) -> bool:
        """Whether the flow breaks one of the `general_sums`, or the products' totals."""
        if breaks_totals(self._network, arcs, flow):
            return True
        return bool(self.general_sums) and bool(self.general_sums.broken_by(arcs, flow).any())

    def narrowed(self, box: Box) -> Box | None:
        """The box less the sites and routes that its commitments and closures rule out, or None."""
        network = self._network
        arcs, lower, upper = box.copy()
        if not self.narrow_sites(arcs, lower, upper):
            return None
        routes = slice(network.first_route, None)
        for ends in (network.total_tail, network.total_head):
            upper[routes] *= upper[network.place_arcs(ends[arcs[routes]])] > 0
        if self._has_sources:
            upper[self._from_other_sources(arcs, lower)] = 0
        box = Box(arcs, lower, upper)
        narrow_totals(network, box)
        is_empty = (lower > upper).any() or (self.general_sums and not self.general_sums.may_hold(box))
        return None if is_empty else box

    def as_in(self, box: Box, flow: Ints) -> Box:
        """The box with only the sites and the single sources that this flow uses most."""
        if not self:
            return box
        upper = box.upper * self.favoured(box.arcs, flow)
        upper[self._from_other_sources(box.arcs, flow + (box.upper > 0))] = 0
        return box._replace(upper=upper)

    def breach(self, box: Box, flow: Ints) -> int | None:
        """The position of an arc that helps to break a single source or a count's upper limit, and that the
        box, which is `narrowed`, allows to be unused."""
        if not self:
            return None
        preference = np.where(box.lower > 0, ENDLESS, flow)
        others = self._from_other_sources(box.arcs, flow)
        breaking = np.append(others, np.flatnonzero(~self.favoured(box.arcs, preference)))
        return int(breaking[flow[breaking].argmax()]) if flow[breaking].any() else None

    def _from_other_sources(self, arcs: Ints, amounts: Ints) -> Ints:
        return from_other_sources(self._network, self.has_one_source, arcs, amounts)


def _counts_sites(network: Network, sums: Sums) -> NDArray[np.bool_]:
    """For each sum, whether it adds 1 for each origin or depot that is used, and nothing else."""
    terms = sums.terms
    is_other = (terms.arc >= network.sender_arcs.stop) | (terms.per_use != 1) | (terms.per_unit != 0)
    is_count = np.bincount(terms.row, minlength=len(sums)) > 0
    is_count[terms.row[is_other]] = False
    return is_count


def _is_local(network: Network, sums: Sums) -> NDArray[np.bool_]:
    """For each sum, whether it is only an upper limit on the loads or uses of routes into one destination.
    The subproblem of several products keeps no such limits."""
    if network.products:
        return np.zeros(len(sums), bool)
    terms = sums.terms
    head = network.head[terms.arc]
    first_head = np.zeros(len(sums), head.dtype)
    first_head[terms.row] = head
    is_delivery = network.are_deliveries(terms.arc)
    is_local = ~sums.has_floor & (sums.most < EXACT_IN_FLOATS // 4)
    is_local[terms.row[~is_delivery | (head != first_head[terms.row]) | (terms.per_unit != 0)]] = False
    return is_local


def single_source_nodes(network: Network) -> NDArray[np.bool_]:
    """For each node, whether it is a destination with a single source."""
    is_single = np.zeros(network.node_count + 1, bool)
    is_single[network.destinations] = network.instance.has_single_source[: len(network.instance.destinations)]
    return is_single


def from_other_sources(network: Network, is_single: NDArray[np.bool_], arcs: Ints, amounts: Ints) -> Ints:
    """The positions of the routes into such nodes that do not start where the node's largest amount does."""
    tail, head = network.tail[arcs], network.head[arcs]
    routes = np.flatnonzero(is_single[head])
    used = routes[amounts[routes] > 0]
    used = used[np.argsort(amounts[used], kind="stable")]
    source = np.full(network.node_count, -1)
    source[head[used]] = tail[used]
    return routes[(source[head[routes]] >= 0) & (source[head[routes]] != tail[routes])]

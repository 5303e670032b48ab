"""One simplex basis, kept optimal while routes enter in order of time.

The simplex sees only a shortlist: the arcs that were cheap under some *reference* potentials. While the
potentials have drifted by less than the shortlist's margin, no other arc can have become worth using.
"""

import numpy as np

from ...kernels import simplex
from ...kernels.compiling import Flags
from ...kernels.tree import Graph, star
from ...model.numbers import Ints
from ..network.circulation import Network
from ..parameters import Linear


class WarmBasis:
    def __init__(self, network: Network, cost: Ints, flow: Ints) -> None:
        """Start from a feasible flow on the first arcs."""
        self._network = network
        self._cost = cost
        self._tree = star(network.node_count)
        self._duals = simplex.star_duals(network.node_count)
        self._found = np.empty(len(cost) + 1, np.int64)
        self._open = len(flow)
        self.work = 0
        self._margin = 2**62
        self._reference = self._duals.potential.copy()
        # A fixed arc, such as an origin's where all supply must leave, would only cause degenerate pivots.
        lower = network.lower[: len(flow)]
        fixed = lower == network.upper[: len(flow)]
        self._fixed = np.flatnonzero(fixed & (lower > 0))
        self._set_shortlist(np.flatnonzero(~fixed), (flow - lower)[~fixed])

    def used(self) -> tuple[Ints, Ints]:
        """The arcs that carry flow, and their flow."""
        lower = self._network.lower
        listed = self._listed[: self._count]
        flow = self._graph.flow[: self._count] + lower[listed]
        used = np.flatnonzero(flow)
        return np.append(self._fixed, listed[used]), np.append(lower[self._fixed], flow[used])

    @property
    def potential(self) -> Ints:
        return self._duals.potential

    def optimise(self, threshold: int, stop: Flags) -> bool:
        """Open the routes up to this threshold and make the flow cheapest. False if `stop` came first."""
        end = int(self._network.threshold_end[threshold])
        entering = self._cheap(self._reference, self._open, end, self._margin)
        self._open = end
        if self._count + len(entering) > len(self._listed) or self._count > 3 * self._target_size():
            self._relist()
        else:
            self._append(entering)
        while (
            work := simplex.optimise(self._graph, self._costs, self._tree, self._duals, self._count, stop)
        ) >= 0:
            self.work += 2 * work + 100_000
            if self._shortlist_suffices() or not self._relist():
                return True
        return False

    def last_optimal_threshold(self) -> int:
        """The highest threshold at which the flow, just optimised, is still cheapest."""
        network = self._network
        end = len(self._cost)
        arc = simplex.first_improving(network.tail, network.head, self._cost, self.potential, self._open, end)
        return int(network.threshold_end.searchsorted(arc, "right")) - 1

    def _target_size(self) -> int:
        return Linear.shortlist_per_node * self._network.node_count + 200

    def _cheap(self, potential: Ints, start: int, end: int, margin: int) -> Ints:
        tail, head = self._network.tail, self._network.head
        return self._found[
            : simplex.list_cheap(tail, head, self._cost, potential, start, end, margin, self._found)
        ]

    def _shortlist_suffices(self) -> bool:
        drift = self.potential - self._reference
        if self._network.products:
            return int(np.ptp(drift[: self._network.node_count])) <= self._margin
        senders = self._network.sender_count
        return int(drift[senders : self._network.source].max()) - int(drift[:senders].min()) <= self._margin

    def _relist(self) -> bool:
        """Draw up the shortlist afresh. Returns whether a route that was not on it is worth using."""
        network = self._network
        potential = self.potential
        first = self._network.first_route

        def reduced(arcs: Ints | slice) -> Ints:
            return self._cost[arcs] + potential[network.tail[arcs]] - potential[network.head[arcs]]

        stride = max(1, (self._open - first) // 2003) | 1
        sample = reduced(slice(first, self._open, stride))
        sample = np.sort(sample[sample >= 0])
        rank = self._target_size() // stride
        self._margin = int(sample[rank]) if rank < len(sample) else int(sample.max(initial=0)) + 1
        cheap = self._cheap(potential, first, self._open, self._margin)
        old_arcs, old_flow = self._listed[: self._count], self._graph.flow[: self._count]
        needed = (old_flow > 0) | (old_arcs < first) | (network.lower[old_arcs] > 0)
        needed[self._tree.arc] = True
        wanted = np.zeros(self._open, bool)
        wanted[cheap] = True
        wanted[old_arcs] = False
        improvable = bool((reduced(np.flatnonzero(wanted)) < 0).any())
        wanted[cheap] = wanted[old_arcs[needed]] = True
        listed = np.flatnonzero(wanted)
        flow = np.zeros(len(listed), np.int64)
        flow[listed.searchsorted(old_arcs[needed])] = old_flow[needed]
        self._tree.arc[:] = listed.searchsorted(self._listed[self._tree.arc])
        self._reference = potential.copy()
        self._set_shortlist(listed, flow)
        return improvable

    def _set_shortlist(self, listed: Ints, flow: Ints) -> None:
        room = len(listed) + self._target_size()
        self._listed, self._costs, capacity, flows = np.zeros((4, room), np.int64)
        self._graph = Graph(np.zeros(room, np.uint32), np.zeros(room, np.uint32), capacity, flows)
        self._count = 0
        self._append(listed)
        flows[: len(flow)] = flow

    def _append(self, arcs: Ints) -> None:
        network = self._network
        span = slice(self._count, self._count + len(arcs))
        self._listed[span] = arcs
        self._costs[span] = self._cost[arcs]
        self._graph.tail[span], self._graph.head[span] = network.tail[arcs], network.head[arcs]
        self._graph.capacity[span] = network.upper[arcs] - network.lower[arcs]
        self._count = span.stop

"""Which sites to allow, so that each count is kept and a flow exists.

The choice y must meet rows `a @ y >= 1`, which are gathered as they are found broken: one for each
destination that no allowed site reaches, and one for each minimum cut that is too narrow. Sites are swapped
until the rows hold. A row weighs more for each swap that leaves it broken, as in the row weighting search
for set covering (Gao, Yao, Weise and Li, 2015).
"""

import math
from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from ...kernels.maxflow import max_flow
from ...kernels.tree import Graph
from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.envelopes import Box
from ..parameters import Constructing, Overheads


class SiteCover:
    def __init__(self, context: Context, box: Box, usage: Ints, random: np.random.Generator) -> None:
        """It starts with the sites that carry most in `usage`, a flow in the box, and then the largest."""
        self._network = context.network
        self._random = random
        counts = context.rules.counts
        preference = usage + box.upper / (1.0 + box.upper.max())
        sites = np.unique(np.concatenate([count.arcs for count in counts]))
        self._sites = sites[np.argsort(-preference[sites], kind="stable")]
        self._counts = [(np.isin(self._sites, count.arcs), count.spare) for count in counts]
        self._may_open = ~np.isin(
            self._sites, [arc for count in counts if not count.spare for arc in count.arcs]
        )
        preference += (1.0 + preference.max()) * context.rules.required(box.arcs, preference)
        self._is_open = context.rules.favoured(box.arcs, preference)[self._sites]

    def restrict(self, box: Box) -> Box:
        """The box without the sites that are not chosen."""
        upper = box.upper.copy()
        upper[self._sites[~self._is_open]] = 0
        return box._replace(upper=upper)

    def fit(self, box: Box, rounds: int) -> Generator[int, None, None]:
        """Choose sites with which the box holds a flow, or else those that came closest. Yields its work."""
        rows = np.zeros((0, len(self._sites)))
        weights = np.zeros(0)
        least_shortfall, closest = math.inf, self._is_open
        for _ in range(rounds):
            shortfall, cut = self._narrowest_cut(box)
            yield Overheads.cover_round + 150 * len(box.arcs)
            if shortfall < least_shortfall:
                least_shortfall, closest = shortfall, self._is_open.copy()
            if not cut[~self._is_open].any():
                break
            rows = np.vstack((rows, cut, self._unreached(box)))
            weights = np.append(weights, np.ones(len(rows) - len(weights)))
            yield self._swap_sites(rows, weights) * (Overheads.cover_swap + 3 * rows.size)
        self._is_open = closest

    def _narrowest_cut(self, box: Box) -> tuple[int, Floats]:
        """How much cannot move, and the row of the cut that stops it."""
        network = self._network
        arcs, lower, upper = self.restrict(box)
        graph = Graph(network.tail[arcs], network.head[arcs], upper - lower, np.zeros_like(lower))
        excess = network.imbalance(arcs, lower)
        is_reached = max_flow(graph, excess)
        shortfall = sum(excess[excess > 0].tolist())
        crosses = is_reached[network.tail[self._sites]] & ~is_reached[network.head[self._sites]]
        capacity = (box.upper[self._sites] * crosses).astype(np.float64)
        needed = shortfall + capacity[self._is_open].sum()
        return shortfall, np.minimum(1.0, capacity / max(needed, 1.0))

    def _unreached(self, box: Box) -> NDArray[np.bool_]:
        """The rows of some destinations that must be served, and have a route from no open site."""
        network = self._network
        routes = box.arcs[(box.arcs >= network.first_route) & (box.upper > 0)]
        senders, heads = network.place_arcs(network.tail[routes]), network.head[routes]
        is_unreached = np.zeros(network.node_count, bool)
        is_unreached[network.destinations] = box.lower[network.destination_arcs] > 0
        is_unreached[heads[self.restrict(box).upper[senders] > 0]] = False
        chosen = self._random.permutation(np.flatnonzero(is_unreached))[: Constructing.rows_per_round]
        rows = np.array([np.isin(self._sites, senders[heads == node]) for node in chosen], bool)
        return rows.reshape(len(chosen), len(self._sites)) & (box.upper[self._sites] > 0)

    def _swap_sites(self, rows: Floats, weights: Floats) -> int:
        """Returns the number of swaps. Of equally good sites, the preferred one is opened or kept."""
        is_open = self._is_open
        cover = rows @ is_open
        opened = closed = -1
        most_swaps = min(Constructing.swaps_per_round, len(is_open) ** 2)
        for swaps in range(most_swaps):
            broken = np.flatnonzero(cover < 1 - 1e-12)
            if not len(broken):
                return swaps
            weights[broken] += 1
            helpful = _other_than(closed, self._may_open & ~is_open & (rows[self._random.choice(broken)] > 0))
            if not len(helpful):
                return swaps
            entering = helpful[(weights @ np.maximum(0, 1 - cover[:, None] - rows[:, helpful])).argmin()]
            cover += rows[:, entering]
            for is_counted, spare in self._counts:
                if is_counted[entering] and np.count_nonzero(is_open & is_counted) >= spare:
                    rivals = _other_than(opened, is_open & is_counted)[::-1]
                    closed = rivals[(weights @ np.maximum(0, 1 - cover[:, None] + rows[:, rivals])).argmin()]
                    cover -= rows[:, closed]
                    is_open[closed] = False
            opened = entering
            is_open[opened] = True
        return most_swaps


def _other_than(last: int, is_candidate: NDArray[np.bool_]) -> Ints:
    """The last swap is not undone at once, unless there is no other."""
    candidates = np.flatnonzero(is_candidate)
    return candidates[candidates != last] if len(candidates) > 1 else candidates

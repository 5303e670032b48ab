"""Which sites are worth opening, closing or swapping, as estimated from a flow's potentials."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.circulation import TOTAL
from ..parameters import Swapping
from ..relaxations.site_flows import SiteFlow, SiteFlows


class Estimates(NamedTuple):
    """Of the change in cost, if a sender goes one step `up` or `down`; infinite if it cannot. If one goes
    down and another up, the `overlap` of the two is saved as well (Whitaker, 1983)."""

    up: Floats
    down: Floats
    overlap: Floats


class SiteMoves:
    def __init__(self, context: Context, flows: SiteFlows) -> None:
        network = context.network
        self._network = network
        self._flows = flows
        routes = flows.routes
        self._tail, self._head = flows.tail[routes].astype(np.int64), flows.head[routes].astype(np.int64)
        self._slope, self._width = flows.slope[routes], flows.width[routes]
        self._receivers, self._receiver = np.unique(self._head, return_inverse=True)
        # The depot that each route leads to, or else one past the last sender
        places = network.place_arcs(network.total_head[flows.arc[routes]]) - TOTAL - 1
        self._depot = np.minimum(places, network.sender_count)
        self._list_needs(context)

    def _list_needs(self, context: Context) -> None:
        """What each sender's step adds to each stage's capacity for each product, and to minus each count;
        and the least that these must come to."""
        network = self._network
        flows = self._flows
        product = network.products.product[flows.sites] if network.products else 0 * flows.sites
        products = int(product.max()) + 1
        counts = context.rules.counts
        self._brings = np.zeros((*flows.steps.capacity.shape, 2 * products + len(counts)))
        is_depot = flows.sender_of_site >= network.origin_count
        self._brings[flows.sender_of_site, :, is_depot * products + product] = flows.room
        self._columns = is_depot * products + product
        self._counted = np.zeros(self._brings.shape[2])
        for column, (arcs, _, spare) in enumerate(counts, 2 * products):
            senders = arcs - TOTAL - 1
            self._brings[senders, :, column] = -1.0 * (flows.steps.capacity[senders] > 0)
            self._counted[column] = -spare

    def candidates(self, flow: SiteFlow, random: np.random.Generator) -> list[Ints]:
        """Other steps that leave room for the flow, with the most promising first. Up to two senders of one
        stage go up a step, and up to two go down."""
        network = self._network
        amounts = self._flows.amounts(flow)
        sent = amounts[self._flows.site_segments].reshape(self._flows.room.shape).sum(axis=1)
        sent += network.lower[self._flows.sites]
        up, down, overlap = self._estimate(flow, amounts[self._flows.routes], sent)
        if network.depot_count:
            is_other = (np.arange(len(up)) < network.origin_count) == (random.random() < Swapping.depot_share)
            up[is_other] = down[is_other] = np.inf
        swaps = down[:, None] + up - overlap
        downs = _shortlist(np.minimum(down, swaps.min(axis=1)), down, random)
        ups = _shortlist(np.minimum(up, swaps.min(axis=0)), up, random)
        up, down, overlap = np.append(up, 0), np.append(down, 0), np.pad(overlap, (0, 1))
        estimate = down[downs].sum(axis=1)[:, None] + up[ups].sum(axis=1)
        for sender in downs.T:
            estimate -= np.maximum(overlap[sender][:, ups[:, 0]], overlap[sender][:, ups[:, 1]])
        estimate[~self._leave_room(flow.steps, sent, downs, ups)] = np.inf
        # Larger moves are many more, so their best estimates are the least reliable.
        size = (downs >= 0).sum(axis=1)[:, None] + (ups >= 0).sum(axis=1)
        ranked: list[tuple[int, int]] = []
        for is_kind in ((size > 0) & (size <= 2), size == 3, size == 4):
            (moves,) = (is_kind & np.isfinite(estimate)).ravel().nonzero()
            ranked += enumerate(moves[np.argsort(estimate.ravel()[moves])[: Swapping.candidates]].tolist())
        found = []
        for _, move in sorted(ranked, key=lambda entry: entry[0]):
            steps = np.append(flow.steps, 0)
            steps[downs[move // len(ups)]] -= 1
            steps[ups[move % len(ups)]] += 1
            found.append(steps[:-1])
        return found

    def _leave_room(self, steps: Ints, sent: Ints, downs: Ints, ups: Ints) -> NDArray[np.bool_]:
        senders = np.arange(len(steps))
        now = self._brings[senders, steps]
        needs = self._counted + np.bincount(self._columns, sent, len(self._counted))
        spare = now.sum(axis=0) - needs
        lost, won = (
            np.pad(
                self._brings[senders, np.clip(steps + change, 0, self._brings.shape[1] - 1)] - now,
                ((0, 1), (0, 0)),
            )
            for change in (-1, 1)
        )
        lost, won = lost[downs].sum(axis=1), won[ups].sum(axis=1)
        fits = np.ones((len(downs), len(ups)), bool)
        for column in np.flatnonzero(lost.any(axis=0) | won.any(axis=0)):
            fits &= lost[:, column, None] + won[:, column] >= -spare[column]
        return fits

    def _estimate(self, flow: SiteFlow, carried: Ints, sent: Ints) -> Estimates:
        flows = self._flows
        steps = flow.steps
        senders = np.arange(len(steps))
        sender = flows.sender_of_route
        is_open = np.append(flows.are_open(steps), True)
        potential = flow.duals.potential.astype(np.float64) * flows.worth
        delivered = np.where(is_open[sender], self._slope + potential[self._tail], np.inf)
        # What a unit would gain or lose on each route, if its sender had room to spare
        margin = self._slope + self._site_prices(potential, delivered)[self._tail] - potential[self._head]
        margin[~is_open[self._depot]] = np.inf
        higher, lower = (np.clip(steps + change, 0, flows.room.shape[1] - 1) for change in (1, -1))
        sites = np.arange(len(sent))
        room = flows.room[sites, higher[flows.sender_of_site]] - sent
        excess = np.maximum(0, sent - flows.room[sites, lower[flows.sender_of_site]])
        room_of, excess_of, sent_by = (
            np.bincount(flows.sender_of_site, each, len(steps)) for each in (room, excess, sent)
        )
        (used,) = carried.nonzero()
        regret = self._next_best(used, delivered) - potential[self._head[used]]
        moved = carried[used] * (excess_of / np.maximum(1, sent_by))[sender[used]]
        capacity, charge = flows.steps
        up = charge[senders, higher] - charge[senders, steps] - self._gains(margin, carried, room)
        down = charge[senders, lower] - charge[senders, steps]
        down += np.bincount(sender[used], moved * (regret - margin[used]), len(steps))
        up[capacity[senders, higher] == capacity[senders, steps]] = np.inf
        down[steps == 0] = np.inf
        overlap = self._overlap(used, moved, regret, margin)
        return Estimates(up, down, overlap * np.minimum(1, room_of / np.maximum(1, excess_of[:, None])))

    def _overlap(self, used: Ints, moved: Floats, regret: Floats, margin: Floats) -> Floats:
        """For each two senders, how much of the regret on the first one's routes the second would save."""
        sender = self._flows.sender_of_route
        count = self._network.sender_count
        offers = np.full((len(self._receivers), count), np.inf)
        np.minimum.at(offers.ravel(), self._receiver * count + sender, np.maximum(0, margin))
        saved = moved[:, None] * np.maximum(0, regret[:, None] - offers[self._receiver[used]])
        overlap = np.zeros((count, count))
        givers, starts = np.unique(sender[used], return_index=True)
        overlap[givers] = np.add.reduceat(saved, starts) if len(used) else 0
        np.fill_diagonal(overlap, 0)
        return overlap

    def _site_prices(self, potential: Floats, delivered: Floats) -> Floats:
        """For each node from which routes leave, the cost of one more unit there without any limit."""
        flows = self._flows
        first = flows.site_segments.start + flows.room.shape[1] * np.arange(len(flows.sites))
        arriving = np.full(len(potential), np.inf)
        (inbound,) = (self._depot < self._network.sender_count).nonzero()
        np.minimum.at(arriving, self._head[inbound], delivered[inbound])
        is_origin = flows.sender_of_site < self._network.origin_count
        prices = potential.copy()
        prices[flows.head[first]] = flows.slope[first] + np.where(
            is_origin, potential[flows.tail[first]], arriving[flows.tail[first]]
        )
        return prices

    def _next_best(self, used: Ints, delivered: Floats) -> Floats:
        """For each of these routes, the least price at its end by another. Without one, it is very high."""
        (listed,) = np.isfinite(delivered).nonzero()
        prices = delivered[listed]
        receiver = self._receiver[listed]
        ceiling = prices.max(initial=0) + 100 * (np.abs(self._slope).max(initial=0) + 1)
        least, second = np.full((2, len(self._receivers)), ceiling)
        np.minimum.at(least, receiver, prices)
        best = np.zeros(len(least), np.int64)
        is_least = prices == least[receiver]
        best[receiver[is_least]] = listed[is_least]
        np.minimum.at(second, receiver, np.where(listed == best[receiver], ceiling, prices))
        ends = self._receiver[used]
        return np.where(best[ends] == used, second[ends], least[ends])

    def _gains(self, margin: Floats, carried: Ints, room: Ints) -> Floats:
        """For each sender, if its sites' arcs fill this room on their most profitable routes."""
        flows = self._flows
        (routes,) = (margin < 0).nonzero()
        routes = routes[np.lexsort((margin[routes], self._tail[routes]))]
        tail = self._tail[routes]
        width = np.maximum(0, self._width[routes] - carried[routes]).astype(np.float64)
        before = np.cumsum(width) - width
        left = np.zeros(self._network.node_count)
        left[self._network.head[flows.sites]] = room
        taken = np.clip(left[tail] - (before - before[tail.searchsorted(tail)]), 0, width)
        gains = np.bincount(
            flows.sender_of_route[routes], -taken * margin[routes], self._network.sender_count
        )
        return gains.astype(np.float64)


def _shortlist(promise: Floats, alone: Floats, random: np.random.Generator) -> Ints:
    """Each sender that can move, and every pair of a few promising ones. In a row, -1 stands for none."""
    (able,) = np.isfinite(alone).nonzero()
    rank = np.argsort(np.argsort(promise[able]))
    chosen = able[
        np.argsort(np.log1p(rank) + random.gumbel(size=len(able)) * Swapping.noise)[: Swapping.shortlist]
    ]
    singles = np.column_stack((np.append(able, -1), np.full(len(able) + 1, -1)))
    return np.vstack((singles, chosen[np.column_stack(np.triu_indices(len(chosen), 1))]))

"""The items of an assignment problem, and the ways in which each can be sent.

An *item* is all that one of the network's `assigned_destinations` receives, or one shipment to any other.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.numbers import Floats, Ints
from ..network.circulation import Network
from ..network.envelopes import Box
from ..network.product_totals import Parts
from ..parameters import Assigning


class Options(NamedTuple):
    """An item goes as `part` on the route at the position `first`, and the rest at `second`."""

    item: Ints
    first: Ints
    second: Ints
    part: Ints
    cost: Floats

    def of(self, rows: Ints) -> "Options":
        return Options._make(column[rows] for column in self)


def list_items(network: Network, box: Box, flow: Ints) -> tuple[Ints, Ints, Ints]:
    """In order of destination: each item's node, its amount, and the position of its largest shipment."""
    head = network.head[box.arcs].astype(np.int64)
    used = np.flatnonzero((flow > 0) & (box.arcs >= network.first_route) & (head < network.destinations.stop))
    used = used[np.lexsort((-flow[used], head[used]))]
    is_single = network.assigned_destinations[head[used] - network.sender_count]
    starts = np.flatnonzero(~is_single | (np.diff(head[used], prepend=-1) > 0))
    return head[used[starts]], np.add.reduceat(flow[used], starts) if len(used) else used, used[starts]


def list_options(
    network: Network, box: Box, receiver: Ints, size: Ints, route: Ints, *, every_way: bool
) -> Options:
    """Each route that can take the item, alone or with the rest on another mode after its full loads. Unless
    `every_way` is wanted, only each sender's cheapest."""
    tail, head = network.tail[box.arcs], network.head[box.arcs]
    routes = network.first_route + np.lexsort((tail[network.first_route :], head[network.first_route :]))
    start, end = (head[routes].searchsorted(receiver, side) for side in ("left", "right"))
    item = np.repeat(np.arange(len(size)), end - start)
    first = routes[np.arange(len(item)) + np.repeat(end - np.cumsum(end - start), end - start)]
    stays = (box.lower[route[item]] == 0) | (tail[first] == tail[route[item]])
    item = item[stays]
    first = first[stays]
    load = network.tariffs.arcs["load"][box.arcs[first]]
    room = np.minimum(size[item], box.upper[first])
    part = np.where(load <= room, room // load * load, room)
    ways = [(item, first, first, size[item])]
    for offset in range(1, min(Assigning.modes, len(item))):
        for shift in (offset, -offset):
            other = np.roll(first, shift)
            fits = (np.roll(item, shift) == item) & (tail[other] == tail[first]) & (part < size[item])
            ways.append((item[fits], first[fits], other[fits], part[fits]))
    item, first, second, part = map(np.concatenate, zip(*ways, strict=True))
    cost = np.zeros(len(item))
    for position, amount in ((first, part), (second, size[item] - part)):
        lines = network.lines(box.arcs[position], amount)
        cost += np.where(amount <= box.upper[position], lines.intercept + lines.slope * amount, np.inf)
    order = np.lexsort((cost, tail[first], item))
    is_best = (np.diff(item[order], prepend=-1) > 0) | (np.diff(tail[first][order], prepend=0) != 0)
    return Options(item, first, second, part, cost).of(
        order[(is_best | every_way) & np.isfinite(cost[order])]
    )


def with_product_costs(
    network: Network, box: Box, options: Options, size: Ints, potential: Floats
) -> Options:
    """Each unit also pays the average of what its products cost on the route, and at its sender by these
    potentials. An option whose route cannot take all of them is left out."""
    own, total = Parts.among(network, box.arcs)
    arcs, amounts = box.arcs[own], box.upper[own]
    lines = network.lines(arcs, amounts)
    costs = lines.intercept + (lines.slope + potential[network.tail[arcs]]) * amounts
    room = np.bincount(total, amounts, len(box.arcs))
    rate = np.bincount(total, costs, len(box.arcs)) / np.maximum(room, 1)
    cost = options.cost + sum(rate[position] * amount for position, amount in shipments(options, size))
    return options._replace(cost=cost).of(
        np.flatnonzero(np.isfinite(cost) & (room[options.first] >= options.part))
    )


def shipments(options: Options, size: Ints) -> list[tuple[Ints, Ints]]:
    """The positions of the options' first routes with their amounts, and then those of the second."""
    return [(options.first, options.part), (options.second, size[options.item] - options.part)]


def is_onward(network: Network, box: Box) -> NDArray[np.bool_]:
    """For each arc, whether it is a route to a depot."""
    return (box.arcs >= network.first_route) & (network.total_head[box.arcs] >= network.destinations.stop)

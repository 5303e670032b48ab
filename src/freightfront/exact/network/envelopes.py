"""Convex envelopes of tariffs, as the segments of a linear problem whose costs are never too high."""

import itertools
from typing import NamedTuple

import numpy as np

from ...kernels import tariffs as kernel
from ...model.numbers import Ints, Numbers
from .circulation import Network


class Box(NamedTuple):
    """The plans that use only these arcs, each within its limits. `arcs` rise, and hold all before the
    first route."""

    arcs: Ints
    lower: Ints
    upper: Ints

    @classmethod
    def of(cls, network: Network, arcs: Ints) -> "Box":
        return cls(arcs, network.lower[arcs], network.upper[arcs])

    @classmethod
    def at(cls, network: Network, threshold: int) -> "Box":
        """All plans within this time threshold."""
        return cls.of(network, network.arcs_at(threshold))

    def copy(self) -> "Box":
        return Box(self.arcs, self.lower.copy(), self.upper.copy())

    def without_closed_routes(self, network: Network) -> "Box":
        kept = (self.upper > 0) | (self.arcs < network.first_route)
        return Box(self.arcs[kept], self.lower[kept], self.upper[kept])


class Envelopes(NamedTuple):
    """An arc of the box costs at least its `base` at its lower bound, and then its segments in turn."""

    box: Box
    base: Numbers
    owner: Ints  # of each segment: a position in the box. The first is the anchor's.
    width: Ints
    slope: Numbers


def envelopes(network: Network, box: Box) -> Envelopes | None:
    """In floats. None if some arc has no allowed amount."""
    room = _breakpoint_room(network, box)
    box = box.copy()
    base = np.empty(len(box.arcs))
    slope = np.empty(room)
    owner = np.empty(room, np.int64)
    width = np.empty(room, np.int64)
    count = kernel.list_envelopes(network.tariffs, *box, base, owner, width, slope)
    return None if count < 0 else Envelopes(box, base, owner[:count], width[:count], slope[:count])


def breakpoints(network: Network, box: Box) -> tuple[Ints, Ints]:
    """Each arc's limits, and the amounts between them that its envelope can touch; with their positions."""
    owner, amounts = np.empty((2, _breakpoint_room(network, box)), np.int64)
    count = kernel.list_breakpoints(network.tariffs, *box, owner, amounts)
    return owner[:count], amounts[:count]


def exact_envelopes(network: Network, box: Box, shift: int) -> Envelopes:
    """In Python's whole numbers of 2**-shift / `Units.cost_denominator`, with the slopes rounded down.

    The box's limits are allowed amounts.
    """
    owner, amounts = breakpoints(network, box)
    costs = network.exact_costs(box.arcs[owner], amounts) * 2**shift
    base = []
    segments = []
    points = zip(owner.tolist(), amounts.tolist(), costs.tolist(), strict=True)
    for position, of_arc in itertools.groupby(points, lambda point: point[0]):
        hull = _lower_hull([(amount, cost) for _, amount, cost in of_arc])
        base.append(hull[0][1])
        for (start, low), (end, high) in itertools.pairwise(hull):
            segments.append((position, end - start, (high - low) // (end - start)))
    owners, widths, slopes = zip(*segments, strict=True)
    return Envelopes(
        box, np.array(base, object), np.array(owners), np.array(widths), np.array(slopes, object)
    )


def _lower_hull(points: list[tuple[int, int]]) -> list[tuple[int, int]]:
    hull: list[tuple[int, int]] = []
    for amount, cost in points:
        while len(hull) > 1:
            (first, low), (middle, between) = hull[-2:]
            if (between - low) * (amount - first) < (cost - low) * (middle - first):
                break
            hull.pop()
        hull.append((amount, cost))
    return hull


def _breakpoint_room(network: Network, box: Box) -> int:
    """An arc has its two limits; each piece has two ends, and a first and a last full load."""
    return 4 * (len(box.arcs) + len(network.tariffs.pieces)) + 1

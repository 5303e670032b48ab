"""An origin's knapsack problem, solved depth first (Horowitz and Sahni, 1974). It gives up after a while."""

import numpy as np

from .compiling import Floats, Ints, Records, inner, subroutine, unsigned
from .parameters import KNAPSACKS

# Each unit of a full item changes the cost by `margin`: its `rate` less its destination's dual.
ITEM = np.dtype(
    [("margin", "f8"), ("width", "f8"), ("rate", "f8"), ("route", "u4"), ("destination", "u4")], True
)


@inner
def _least_change(items: Records, item: int, end: int, room: float, slope: float) -> float:
    change = 0.0
    while item < end and room > 0:
        candidate = items[unsigned(item)]
        change += min(room, candidate["width"]) * (candidate["margin"] + slope)
        room -= candidate["width"]
        item += 1
    return change


@subroutine
def pack(
    items: Records,
    shortfalls: Floats,
    taken: Ints,
    first: int,
    end: int,
    room: float,
    slope: float,
    mark: int,
    path: Ints,
) -> tuple[float, int, float, int]:
    """Fill the room from items in order of margin, each unit costing `slope` more.

    One may be cut short. Each unit that it lacks costs its `shortfalls`, which is at least -margin, and more
    where a charge is paid all the same.

    The best choice gets the bit `mark` in `taken`. Returns its cost, the item that is cut and by how much,
    and the steps taken. The cost is NaN if the search gave up.
    """
    best = 0.0
    cut = -1
    cut_by = 0.0
    cost = 0.0
    depth = 0
    item = first
    steps = 0
    for k in range(first, end):
        taken[k] &= ~mark
    kept = 0
    while steps < KNAPSACKS.steps:
        steps += 1
        if item < end and room > 0 and cost + _least_change(items, item, end, room, slope) < best:
            while item < end and room > 0:
                candidate = items[unsigned(item)]
                cost += candidate["width"] * (candidate["margin"] + slope)
                room -= candidate["width"]
                # Beside each item on the path stands the one so far that is cheapest to cut.
                cheapest = path[2 * depth - 1] if depth else item
                path[2 * depth] = item
                path[2 * depth + 1] = item if shortfalls[item] < shortfalls[cheapest] else cheapest
                depth += 1
                item += 1
                over = max(0.0, -room)
                cheapest = path[2 * depth - 1]
                whole = cost + over * (shortfalls[cheapest] - slope) if over else cost
                if whole < best and over < items[cheapest]["width"]:
                    best = whole
                    cut = cheapest
                    cut_by = over
                    kept = depth
            if kept:
                for k in range(first, end):
                    taken[k] &= ~mark
                for k in range(kept):
                    taken[path[2 * k]] |= mark
                kept = 0
        if depth == 0:
            return best, cut, cut_by, steps
        depth -= 1
        candidate = items[path[2 * depth]]
        cost -= candidate["width"] * (candidate["margin"] + slope)
        room += candidate["width"]
        item = path[2 * depth] + 1
    return np.nan, cut, cut_by, steps

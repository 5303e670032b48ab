"""The pattern bound: a Lagrangian decomposition into one knapsack per place, raised by coordinate ascent.

An *option* is one whole amount on one arc. Each arc joins two places, and each place must pick one option
of each of its arcs so that the amounts add up to its total. An option's cost is split into a share for
either place. Whatever the split, the places' cheapest picks add up to a lower bound. A pass visits the arcs
in order and moves shares until both places agree on what each option costs them (min-marginal averaging).

Each place keeps one row of `table` per gap between its arcs, indexed by the amount picked so far. Rows on
one side of the pass's position hold the least cost of getting there, the others that of finishing.
Rows are parted by WIDTH infinite cells, so that shifted reads need no test.
"""

from typing import Any, NamedTuple

import numba
import numpy as np

from .compiling import FLAGS, FLOAT, FLOATS, INT, INTS, group, inner, kernel
from .lanes import WIDTH, least, load, min_plus, spread, store

_PAIRS = numba.int64[:, ::1]
_FLOAT_PAIRS = numba.float64[:, ::1]


class Options(NamedTuple):
    """All options, in order of arc. The second axis of a pair is the arc's two places."""

    arc: Any
    amount: Any  # pairs; an amount may count down at one place and up at the other
    cost: Any
    places: Any  # pairs, per arc
    total: Any  # per place


class Workspace(NamedTuple):
    """The live options of one branch, laid out for passes. An arc with one option left is set aside."""

    option: Any
    amount: Any  # pairs, less the least amount that the arc can still have
    share: Any  # pairs
    marginal: Any  # pairs
    excess: Any  # how far picking the option lifts the bound, at least
    first: Any  # per open arc: its range of options
    end: Any
    place: Any  # pairs, per open arc
    row: Any  # pairs, per open arc: the row before it
    rest: Any  # per place: the total still to be picked
    first_row: Any
    last_row: Any
    table: Any


OPTIONS = group(Options, INTS, _PAIRS, FLOATS, _PAIRS, INTS)
WORKSPACE = group(
    Workspace,
    INTS,
    _PAIRS,
    _FLOAT_PAIRS,
    _FLOAT_PAIRS,
    FLOATS,
    INTS,
    INTS,
    _PAIRS,
    _PAIRS,
    *[INTS] * 3,
    FLOATS,
)


def workspace(options: Options) -> Workspace:
    count, arcs, places = len(options.arc), len(options.places), len(options.total)
    rows = np.bincount(options.places.ravel(), minlength=places) + 1
    table = np.empty(int(rows @ (options.total + 2 * WIDTH)) + 2 * WIDTH)
    aligned = table[-table.ctypes.data // 8 % WIDTH :]

    def ints(*shape: int) -> Any:
        return np.empty(shape, np.int64)

    per_option = (ints(count), ints(count, 2), np.empty((count, 2)), np.empty((count, 2)), np.empty(count))
    per_arc = (ints(arcs), ints(arcs), ints(arcs, 2), ints(arcs, 2))
    return Workspace(*per_option, *per_arc, ints(places), ints(places), ints(places), aligned)


@inner
def _stride(rest: int) -> int:
    return (rest & -WIDTH) + 2 * WIDTH


@inner
def _gather(options: Options, live: Any, shares: Any, count: int, space: Workspace) -> tuple[int, float]:
    """Copy the open arcs' options in. Returns the number of open arcs, and the cost of the others."""
    for place in range(len(options.total)):
        space.rest[place], space.last_row[place] = options.total[place], 0
    open_arcs, settled_cost, first = 0, 0.0, 0
    while first < count:
        arc, end = options.arc[live[first]], first + 1
        while end < count and options.arc[live[end]] == arc:
            end += 1
        for side in range(2):
            smallest = min(options.amount[live[first], side], options.amount[live[end - 1], side])
            place = options.places[arc, side]
            space.rest[place] -= smallest
            if end - first > 1:
                space.place[open_arcs, side], space.row[open_arcs, side] = place, space.last_row[place]
                space.last_row[place] += 1
                for k in range(first, end):
                    space.amount[k, side] = options.amount[live[k], side] - smallest
        for k in range(first, end):
            space.option[k], space.excess[k] = live[k], 0.0
            space.share[k, 0], space.share[k, 1] = shares[k], options.cost[live[k]] - shares[k]
        if end - first > 1:
            space.first[open_arcs], space.end[open_arcs] = first, end
            open_arcs += 1
        else:
            settled_cost += options.cost[live[first]]
        first = end
    return open_arcs, settled_cost


@inner
def _place_rows(space: Workspace, open_arcs: int) -> bool:
    """Turn row numbers into positions in the table. False if some place is already over its total."""
    position = WIDTH
    for place in range(len(space.rest)):
        if space.rest[place] < 0:
            return False
        space.first_row[place] = position
        space.last_row[place] = position + space.last_row[place] * _stride(space.rest[place])
        position = space.last_row[place] + _stride(space.rest[place])
    for cell in range(0, position, WIDTH):
        store(space.table, cell, spread(np.inf))
    for arc in range(open_arcs):
        for side in range(2):
            place = space.place[arc, side]
            space.row[arc, side] = space.first_row[place] + space.row[arc, side] * _stride(space.rest[place])
    return True


@inner
def _extend(space: Workspace, arc: int, side: int, forward: bool) -> int:
    """Carry a place's row across the arc. Returns the work done."""
    rest, before = space.rest[space.place[arc, side]], space.row[arc, side]
    after = before + _stride(rest)
    source, target, direction = (before, after, -1) if forward else (after, before, 1)
    first, end = np.uint64(space.first[arc]), np.uint64(space.end[arc])
    for block in range(0, rest + 1, WIDTH):
        best = spread(np.inf)
        for k in range(first, end):
            # Clamped reads fall on infinite cells.
            cell = min(max(block + direction * space.amount[k, side], -WIDTH), rest + 1)
            best = min_plus(best, load(space.table, source + cell), spread(space.share[k, side]))
        store(space.table, target + block, best)
    return (rest // WIDTH + 4) * (space.end[arc] - space.first[arc]) + 10


@inner
def _price(space: Workspace, arc: int, side: int) -> float:
    """The place's least cost with each option of the arc; returns the least of them."""
    rest, before = space.rest[space.place[arc, side]], space.row[arc, side]
    after, cheapest = before + _stride(rest), np.inf
    for k in range(np.uint64(space.first[arc]), np.uint64(space.end[arc])):
        amount, best, block = space.amount[k, side], spread(np.inf), 0
        while block + amount <= rest:
            best = min_plus(
                best, load(space.table, before + block), load(space.table, after + block + amount)
            )
            block += WIDTH
        marginal = least(best) + space.share[k, side]
        space.marginal[k, side] = marginal
        cheapest = min(cheapest, marginal)
    return cheapest


@inner
def _average(space: Workspace, arc: int, bound: float, cutoff: float) -> float:
    """Even out the arc's marginals and drop options that reach the cutoff. Returns the new bound."""
    least_here, least_there = _price(space, arc, 0), _price(space, arc, 1)
    if least_here + least_there == np.inf:
        return np.inf
    kept, gain = np.uint64(space.first[arc]), np.inf
    for k in range(np.uint64(space.first[arc]), np.uint64(space.end[arc])):
        here, there = space.marginal[k, 0] - least_here, space.marginal[k, 1] - least_there
        if bound + here + there < cutoff:
            gain, move = min(gain, here + there), 0.5 * (here - there)
            space.share[kept, 0], space.share[kept, 1] = space.share[k, 0] - move, space.share[k, 1] + move
            space.amount[kept, 0], space.amount[kept, 1] = space.amount[k, 0], space.amount[k, 1]
            space.option[kept], space.excess[kept] = space.option[k], here + there
            kept += np.uint64(1)
    for k in range(kept, np.uint64(space.end[arc])):
        space.option[k] = -1
    space.end[arc] = kept
    return bound + gain


@inner
def _one_pass(
    space: Workspace, open_arcs: int, forward: bool, averaging: bool, bound: float, cutoff: float
) -> tuple[float, int]:
    """The sum of the places' least costs after the pass, and the work done."""
    for place in range(len(space.rest)):
        row = space.first_row[place] if forward else space.last_row[place]
        for block in range(0, space.rest[place] + 1, WIDTH):
            store(space.table, row + block, spread(np.inf))
        space.table[row + (0 if forward else space.rest[place])] = 0.0
        if space.first_row[place] == space.last_row[place] and space.rest[place]:
            return np.inf, 0
    work = 0
    for step in range(open_arcs):
        arc = step if forward else open_arcs - 1 - step
        if averaging:
            bound = _average(space, arc, bound, cutoff)
            if bound >= cutoff:
                return np.inf, work
        for side in range(2):
            work += _extend(space, arc, side, forward)
    total = 0.0
    for place in range(len(space.rest)):
        total += space.table[space.last_row[place] + space.rest[place] if forward else space.first_row[place]]
    return total, work


@inner
def _scatter(space: Workspace, live: Any, shares: Any, count: int) -> int:
    kept = 0
    for k in range(count):
        if space.option[k] >= 0:
            live[kept], shares[kept], space.excess[kept] = space.option[k], space.share[k, 0], space.excess[k]
            kept += 1
    return kept


@kernel(OPTIONS, INTS, FLOATS, WORKSPACE, FLOAT, FLOAT, INT, FLAGS)
def ascend(
    options: Options,
    live: Any,
    shares: Any,
    space: Workspace,
    cutoff: float,
    patience: float,
    budget: int,
    stop: Any,
) -> tuple[float, int, int, bool]:
    """Raise the bound on the plans that cost less than `cutoff` and use only the `live` options.

    `live` and `shares` (the first place's) are updated and compacted, with `space.excess` beside them.
    Returns the bound, the number of options left, the work done, and whether the ascent has stalled:
    at its present pace it would need over `patience` passes to reach the cutoff.
    """
    count, work, bound, stalled = len(live), 0, -np.inf, False
    while not stalled and work < budget and not stop[0]:
        open_arcs, settled_cost = _gather(options, live, shares, count, space)
        if not _place_rows(space, open_arcs):
            return np.inf, 0, work, True
        passes, before, forward = 0, -np.inf, False
        while passes <= 6 and not (passes and stop[0]):
            total, done = _one_pass(space, open_arcs, forward, passes > 0, bound, cutoff)
            bound, work = settled_cost + total, work + done + 8 * len(space.rest)
            if bound >= cutoff:
                return np.inf, 0, work, True
            before = bound if passes <= 2 else before
            passes, forward = passes + 1, not forward
        count = _scatter(space, live, shares, count)
        stalled = open_arcs == 0 or (passes > 6 and (bound - before) * patience < 4 * (cutoff - bound))
    return bound, count, work, stalled


@kernel(OPTIONS, FLOATS, INTS, FLOATS, INTS, INTS, FLOATS, INTS)
def read_picks(
    options: Options, charges: Any, live: Any, excess: Any, pick: Any, split: Any, doubt: Any, rest: Any
) -> bool:
    """Per arc: its favoured option; the position in `live` that parts it from the best option with other
    `charges` (-1 if there is none); and how much dearer that one looks.

    Returns whether the favoured options form a plan.
    """
    for place in range(len(rest)):
        rest[place] = options.total[place]
    first = 0
    while first < len(live):
        arc, best, rival, end = options.arc[live[first]], first, -1, first + 1
        while end < len(live) and options.arc[live[end]] == arc:
            best, end = (end if excess[end] < excess[best] else best), end + 1
        for k in range(first, end):
            if charges[live[k]] != charges[live[best]] and (rival < 0 or excess[k] < excess[rival]):
                rival = k
        pick[arc] = live[best]
        if rival >= 0:
            middle = (best + rival + 1) // 2
            while middle <= max(best, rival) and charges[live[middle]] == charges[live[middle - 1]]:
                middle += 1
            while middle > max(best, rival) or charges[live[middle]] == charges[live[middle - 1]]:
                middle -= 1
            split[arc], doubt[arc] = middle, excess[rival] - excess[best]
        for side in range(2):
            rest[options.places[arc, side]] -= options.amount[live[best], side]
        first = end
    balanced = True
    for place in range(len(rest)):
        balanced &= rest[place] == 0
    return balanced

"""The pattern bound: a Lagrangian decomposition into one knapsack per place, raised by coordinate ascent.

An *option* is one whole amount on one arc. Each arc joins two places, and each place must pick one option
of each of its arcs so that the amounts add up to its total. An option's cost is split into a share for
either place. Whatever the split, the places' cheapest picks add up to a lower bound. A pass visits the arcs
in order and moves shares until both places agree on what each option costs them (min-marginal averaging).

Each place keeps one row of `table` per gap between its arcs, indexed by the amount picked so far. Rows on
one side of the pass's position hold the least cost of getting there, the others that of finishing.
Rows are parted by WIDTH infinite cells, so that shifted reads need no test.
"""

from typing import NamedTuple

import numpy as np

from .compiling import (
    FLAGS,
    FLOAT,
    FLOAT_TABLE,
    FLOATS,
    INT,
    INT_TABLE,
    INTS,
    Flags,
    Floats,
    Ints,
    group,
    inner,
    kernel,
    unsigned,
)
from .simd import WIDTH, least, load, min_plus, spread, store
from .tariffs import COST_ERROR, ROUNDOFF

_PASSES = 7  # between two tests of the pace; the first only fills the tables


class Options(NamedTuple):
    """All options, in order of arc. The second axis of a pair is the arc's two places."""

    arc: Ints
    amount: Ints  # pairs; an amount may count down at one place and up at the other
    cost: Floats
    size: Floats  # of the terms that make up the cost
    places: Ints  # pairs, per arc
    total: Ints  # per place


class Workspace(NamedTuple):
    """The live options of one branch, laid out for passes. An arc with one option left is set aside."""

    option: Ints
    amount: Ints  # pairs, less the least amount that the arc can still have
    share: Floats  # pairs
    marginal: Floats  # pairs
    excess: Floats  # how far picking the option lifts the bound, at least
    first: Ints  # per open arc: its range of options
    end: Ints
    place: Ints  # pairs, per open arc
    row: Ints  # pairs, per open arc: the row before it
    rest: Ints  # per place: the total still to be picked
    first_row: Ints
    last_row: Ints
    size: Floats  # per place: the most that its open arcs' shares can add up to
    table: Floats


OPTIONS = group(Options, INTS, INT_TABLE, FLOATS, FLOATS, INT_TABLE, INTS)
WORKSPACE = group(
    Workspace,
    INTS,
    INT_TABLE,
    FLOAT_TABLE,
    FLOAT_TABLE,
    FLOATS,
    INTS,
    INTS,
    INT_TABLE,
    INT_TABLE,
    *[INTS] * 3,
    FLOATS,
    FLOATS,
)


def workspace(options: Options) -> Workspace:
    count, arcs, places = len(options.arc), len(options.places), len(options.total)
    rows = np.bincount(options.places.ravel(), minlength=places) + 1
    table = np.empty(int(rows @ (options.total + 2 * WIDTH)) + 2 * WIDTH)
    aligned = table[-table.ctypes.data // 8 % WIDTH :]

    def ints(*shape: int) -> Ints:
        return np.empty(shape, np.int64)

    per_option = (ints(count), ints(count, 2), np.empty((count, 2)), np.empty((count, 2)), np.empty(count))
    per_arc = (ints(arcs), ints(arcs), ints(arcs, 2), ints(arcs, 2))
    return Workspace(
        *per_option, *per_arc, ints(places), ints(places), ints(places), np.empty(places), aligned
    )


@inner
def _stride(rest: int) -> int:
    return (rest & -WIDTH) + 2 * WIDTH


@inner
def _gather(options: Options, live: Ints, shares: Floats, count: int, space: Workspace) -> tuple[int, float]:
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
    first, end = unsigned(space.first[arc]), unsigned(space.end[arc])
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
    for k in range(unsigned(space.first[arc]), unsigned(space.end[arc])):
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
    kept, gain = unsigned(space.first[arc]), np.inf
    for k in range(unsigned(space.first[arc]), unsigned(space.end[arc])):
        here, there = space.marginal[k, 0] - least_here, space.marginal[k, 1] - least_there
        if bound + here + there < cutoff:
            gain, move = min(gain, here + there), 0.5 * (here - there)
            space.share[kept, 0], space.share[kept, 1] = space.share[k, 0] - move, space.share[k, 1] + move
            space.amount[kept, 0], space.amount[kept, 1] = space.amount[k, 0], space.amount[k, 1]
            space.option[kept], space.excess[kept] = space.option[k], here + there
            kept += unsigned(1)
    for k in range(kept, unsigned(space.end[arc])):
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
def _rounding_error(options: Options, space: Workspace, count: int, open_arcs: int, gap: float) -> float:
    """The most by which a bound can be too high during the passes that follow one `_gather`.

    A pass moves a share by under half the `gap`. A table cell or a marginal is a sum of a place's d shares,
    so it errs by at most d roundoffs of their sizes. A pass's running bound adds up two differences of
    marginals for each of the place's d arcs, and one addition for each arc and each place.
    """
    for place in range(len(space.rest)):
        space.size[place] = 0.0
    costs, first, arc = 0.0, 0, 0
    while first < count:
        end, size, share = first, 0.0, 0.0
        while end < count and options.arc[space.option[end]] == options.arc[space.option[first]]:
            size = max(size, options.size[space.option[end]])
            share, end = max(share, abs(space.share[end, 0]), abs(space.share[end, 1])), end + 1
        if end - first > 1:
            for side in range(2):
                space.size[space.place[arc, side]] += share + _PASSES * gap / 2
            arc += 1
        costs, first = costs + size, end
    error = (COST_ERROR + ROUNDOFF * (len(options.places) - open_arcs)) * costs
    for place in range(len(space.rest)):
        degree = (space.last_row[place] - space.first_row[place]) // _stride(space.rest[place])
        error += ROUNDOFF * space.size[place] * (4 * degree**2 + 2 * _PASSES + len(space.rest))
    return error + ROUNDOFF * open_arcs * (costs + gap)


@inner
def _scatter(space: Workspace, live: Ints, shares: Floats, count: int) -> int:
    kept = 0
    for k in range(count):
        if space.option[k] >= 0:
            live[kept], shares[kept], space.excess[kept] = space.option[k], space.share[k, 0], space.excess[k]
            kept += 1
    return kept


@kernel(OPTIONS, INTS, FLOATS, WORKSPACE, FLOAT, FLOAT, INT, FLAGS)
def ascend(
    options: Options,
    live: Ints,
    shares: Floats,
    space: Workspace,
    cutoff: float,
    patience: float,
    budget: int,
    stop: Flags,
) -> tuple[float, int, int, bool]:
    """Raise the bound on the plans that cost less than `cutoff` and use only the `live` options.

    `live` and `shares` (the first place's) are updated and compacted, with `space.excess` beside them.
    Returns the bound less its rounding error, the number of options left, the work done, and whether the
    ascent has stalled: at its present pace it would need over `patience` passes to reach the cutoff.
    """
    count, work, bound, stalled = len(live), 0, -np.inf, False
    while not stalled and work < budget and not stop[0]:
        open_arcs, settled_cost = _gather(options, live, shares, count, space)
        if not _place_rows(space, open_arcs):
            return np.inf, 0, work, True
        passes, before, forward, error = 0, -np.inf, False, 0.0
        while passes < _PASSES and not (passes and stop[0]):
            total, done = _one_pass(space, open_arcs, forward, passes > 0, bound + error, cutoff + error)
            if total == np.inf:
                return np.inf, 0, work + done, True
            if passes == 0:
                error = _rounding_error(options, space, count, open_arcs, abs(cutoff - settled_cost - total))
            bound, work = settled_cost + total - error, work + done + 8 * len(space.rest)
            if bound >= cutoff:
                return np.inf, 0, work, True
            before = bound if passes <= 2 else before
            passes, forward = passes + 1, not forward
        count = _scatter(space, live, shares, count)
        stalled = open_arcs == 0 or (
            passes == _PASSES and (bound - before) * patience <= 4 * (cutoff - bound)
        )
    return bound, count, work, stalled


@kernel(OPTIONS, INTS, INTS, FLOATS, INTS, INTS, FLOATS, INTS)
def read_picks(
    options: Options,
    line: Ints,
    live: Ints,
    excess: Floats,
    pick: Ints,
    split: Ints,
    doubt: Floats,
    rest: Ints,
) -> bool:
    """Per arc: its favoured option; the position in `live` that parts it from the best option on another
    `line` of its tariff (-1 if there is none); and how much dearer that one looks.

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
            if line[live[k]] != line[live[best]] and (rival < 0 or excess[k] < excess[rival]):
                rival = k
        pick[arc] = live[best]
        if rival >= 0:
            middle = (best + rival + 1) // 2
            while middle <= max(best, rival) and line[live[middle]] == line[live[middle - 1]]:
                middle += 1
            while middle > max(best, rival) or line[live[middle]] == line[live[middle - 1]]:
                middle -= 1
            split[arc], doubt[arc] = middle, excess[rival] - excess[best]
        for side in range(2):
            rest[options.places[arc, side]] -= options.amount[live[best], side]
        first = end
    balanced = True
    for place in range(len(rest)):
        balanced &= rest[place] == 0
    return balanced

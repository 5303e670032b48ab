"""The data of the places' own problems.

A *block* is a place with its routes and its own arc, or one arc by itself. A *pattern* gives each of its
arcs an amount.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .compiling import Floats, Ints, Records, inner, subroutine, unsigned
from .tariffs import Tariffs, cost_at, next_breakpoint, next_outer_breakpoint, previous_breakpoint, size_at

# `tail` and `head` are the equations of the arc's ends. `sign` is 1 for a route of the block's
# place, -1 for the place's own arc and 0 for an arc by itself. A block pays the dual of a route's `link`
# once if it uses any route with that link; a site's own arc has its use there.
# Its `terms` lie from `first_term` to `end_term`. Where a place has a single source, a pattern uses the
# routes of only one `source`; other arcs have 0 there.
# Its own `charge` for a load is kept here, because the sums' duals change the tariff's.
# Routes whose every load of one size costs the same share a `load_class`, which is one bit; others have 0.
# With several products, an arc has a `role` in its block, and a product has a `node` there. A product's arc
# has the `sign` 0, and its total as its `site`.
ARC = np.dtype(
    [
        *(("tail", "i4"), ("head", "i4"), ("sign", "i4"), ("link", "i4"), ("block", "i4"), ("site", "i4")),
        *(("load_class", "i8"), ("source", "i4"), ("first_term", "i4"), ("end_term", "i4")),
        *(("role", "i2"), ("node", "i2"), ("charge", "f8")),
    ],
    True,
)
NO_ROLE, ROUTE, ON_ROUTE, PLACE, AT_PLACE = range(5)  # the totals, and the products on or at them
# What an arc adds to a limited sum. That is an `equation`, or else local: an upper `limit` on the loads or
# uses of one block, which each of its patterns keeps. The terms of a local sum have the equation 0, and all
# name one of them as the `holder` of the `room` that is left. The other terms have no holder.
TERM = np.dtype(
    [
        *(("equation", "i4"), ("holder", "i4"), ("per_unit", "f8"), ("per_load", "f8"), ("per_use", "f8")),
        *(("limit", "f8"), ("room", "f8")),
    ],
    True,
)
# An arc moves away from its `start`: a route up from its lower bound, and the place's arc down from its
# most. No move costs less than `rate` per unit, and none shorter than `nearest` ends on a breakpoint. The
# sums' duals add a `surcharge` to each unit.
LIMITS = np.dtype(
    [
        *(("lower", "i8"), ("upper", "i8"), ("start", "i8"), ("room", "i8"), ("nearest", "i8")),
        *(("start_cost", "f8"), ("start_size", "f8"), ("rate", "f8"), ("amount", "i8"), ("committed", "i8")),
        ("surcharge", "f8"),
    ],
    True,
)
_ITEM = np.dtype(
    [
        *(("arc", "i8"), ("room", "i8"), ("nearest", "i8"), ("load_class", "i8"), ("source", "i8")),
        *(("rate", "f8"), ("dual_cost", "f8"), ("link_dual", "f8")),
    ],
    True,
)
# What is left to do, and the choice last tried: `move` units of `item`, or 0 for leaving that item `free`
# to take the rest, up to `free_room`. The classes that are `taken` have an item that moves whole loads.
_FRAME = np.dtype(
    [
        *(("rest", "i8"), ("cost", "f8"), ("free", "i8"), ("free_room", "i8"), ("taken", "i8")),
        *(("item", "i8"), ("move", "i8"), ("source", "i8")),
    ],
    True,
)


class Blocks(NamedTuple):
    """The arcs in order of block. If there are terms, pricing writes to them and to the tariffs.

    A subroutine's call copies every array of its arguments, so one more array here slows all pricing.
    """

    arcs: Annotated[Records, ARC]
    tariffs: Tariffs
    terms: Annotated[Records, TERM]
    unit: float  # an amount of 1 counts as this much in a constraint
    rebate: float  # how far below 0 a piece's intercept goes
    balances: int  # the first equations; the others are those of the sums
    equations: int
    uses: int
    has_local_sums: bool


class Pricer(NamedTuple):
    limits: Annotated[Records, LIMITS]  # per arc; `amount` is that of the pattern last found
    live: Ints  # the arcs that may carry something, by block
    first_live: Ints  # per block
    items: Annotated[Records, _ITEM]
    frames: Annotated[Records, _FRAME]
    link_marks: Ints  # per constraint
    work: Ints


def empty_pricer(blocks: Blocks, constraints: int) -> Pricer:
    sizes = np.bincount(blocks.arcs["block"])
    arcs = len(blocks.arcs)
    limits = np.zeros(arcs, LIMITS)
    limits["room"] = -1
    return Pricer(
        limits,
        np.zeros(arcs, np.int64),
        np.zeros(len(sizes) + 1, np.int64),
        np.zeros(sizes.max() + 1, _ITEM),
        np.zeros(sizes.max() + 2, _FRAME),
        np.zeros(constraints, np.int64),
        np.zeros(1, np.int64),
    )


@subroutine
def _measure_limits(tariffs: Tariffs, arc: int, limits: np.void, falls: bool) -> None:
    lower, upper = limits["lower"], limits["upper"]
    start = limits["start"] = upper if falls else lower
    limits["room"], limits["start_cost"] = upper - lower, cost_at(tariffs, arc, start)
    limits["start_size"] = size_at(tariffs, arc, start)
    if falls:
        limits["nearest"] = upper - previous_breakpoint(tariffs, arc, upper, lower)
    else:
        limits["nearest"] = next_breakpoint(tariffs, arc, lower, upper) - lower
    amount = lower
    rate = np.inf
    while True:
        if amount != start:
            rate = min(rate, (cost_at(tariffs, arc, amount) - limits["start_cost"]) / abs(amount - start))
        if amount >= upper:
            break
        amount = next_outer_breakpoint(tariffs, arc, amount, upper)
    limits["rate"] = rate


@inner
def _measure_arc(blocks: Blocks, pricer: Pricer, arc: int) -> None:
    _measure_limits(blocks.tariffs, arc, pricer.limits[arc], blocks.arcs[arc]["sign"] < 0)
    pricer.work[0] += 100


@inner
def refresh_arc(blocks: Blocks, pricer: Pricer, arc: int) -> bool:
    """Call it after an arc's limits may have changed. They are allowed amounts. Returns whether they have."""
    limits = pricer.limits[arc]
    start = limits["upper"] if blocks.arcs[arc]["sign"] < 0 else limits["lower"]
    has_changed = start != limits["start"] or limits["upper"] - limits["lower"] != limits["room"]
    if has_changed:
        _measure_arc(blocks, pricer, arc)
    return has_changed


@inner
def unit_dual_cost(blocks: Blocks, pricer: Pricer, duals: Floats, arc: int) -> float:
    record = blocks.arcs[arc]
    of_nodes = (duals[unsigned(record["tail"])] - duals[unsigned(record["head"])]) * blocks.unit
    return of_nodes + pricer.limits[arc]["surcharge"]


@inner
def added_to_sum(blocks: Blocks, arc: int, term: int, amount: int) -> float:
    factors = blocks.terms[term]
    loads = np.ceil(amount / blocks.tariffs.arcs[arc]["load"])
    return factors["per_unit"] * amount + factors["per_load"] * loads + factors["per_use"] * (amount > 0)


@inner
def own_cost(blocks: Blocks, arc: int, amount: int) -> float:
    """Without what the sums' duals add. Only the master sees it, so its rounding cannot spoil a bound."""
    cost = cost_at(blocks.tariffs, arc, amount)
    if len(blocks.terms) and amount:
        tariff = blocks.tariffs.arcs[arc]
        added = tariff["charge"] - blocks.arcs[arc]["charge"]
        cost -= added * np.ceil(amount / tariff["load"]) + tariff["use_charge"]
    return cost


@subroutine
def charge_sums(blocks: Blocks, pricer: Pricer, duals: Floats) -> float:
    """Put the duals of the sums into the live arcs' tariffs. Returns the most that they can add in all."""
    size = 0.0
    for k in range(pricer.first_live[-1]):
        arc = unsigned(pricer.live[k])
        limits = pricer.limits[arc]
        surcharge = 0.0
        charge = blocks.arcs[arc]["charge"]
        use_charge = 0.0
        for term in range(blocks.arcs[arc]["first_term"], blocks.arcs[arc]["end_term"]):
            factors = blocks.terms[unsigned(term)]
            dual = duals[unsigned(factors["equation"])]
            surcharge += dual * factors["per_unit"]
            charge += dual * factors["per_load"]
            use_charge += dual * factors["per_use"]
            size += abs(dual * added_to_sum(blocks, arc, term, limits["upper"]))
        limits["surcharge"] = surcharge
        tariff = blocks.tariffs.arcs[arc]
        if tariff["charge"] != charge or tariff["use_charge"] != use_charge:
            tariff["charge"] = charge
            tariff["use_charge"] = use_charge
            _measure_arc(blocks, pricer, arc)
    pricer.work[0] += 8 * pricer.first_live[-1]
    return size

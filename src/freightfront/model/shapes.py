"""What each term does to the pieces of a tariff. The records in `terms` name these functions."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .pieces import Pieces, by_cut, levelled, split
from .sizes import size_choices
from .units import Units
from .whole import least_onward, running_sums, times

if TYPE_CHECKING:
    from .terms import Terms

DISCOUNTS = ("all_units", "bumped", "incremental")  # the first is the default


def add_breaks(pieces: Pieces, terms: "Terms", units: Units) -> Pieces:
    breaks = terms.entries("price_breaks")
    discount = terms.column("discount")
    starts = units.counts(breaks.amount)
    rates = units.whole_costs(breaks.cost)
    pieces, cut = split(pieces, breaks.row, starts)
    pieces = replace(pieces, slope=by_cut(cut, rates, pieces.slope))
    if (is_incremental := discount[breaks.row] == DISCOUNTS.index("incremental")).any():
        drops = units.whole_costs(breaks.costs_before(terms.column("unit_cost", 0.0))) - rates
        paid = running_sums(times(drops, starts * is_incremental), breaks.row)
        pieces = replace(pieces, intercept=by_cut(cut, paid, 0))
    if (is_bumped := discount[pieces.arc] == DISCOUNTS.index("bumped")).any():
        following = np.where(cut >= 0, cut + 1, breaks.row.searchsorted(pieces.arc))
        cheapest = least_onward(times(rates, starts), breaks.row).take(following, mode="clip")
        has_following = np.append(breaks.row, -1)[following] == pieces.arc
        pieces = levelled(pieces, is_bumped & has_following, cheapest, upward=False)
    return pieces


def add_minimum_charge(pieces: Pieces, terms: "Terms", units: Units) -> Pieces:
    least = times(units.whole_costs(terms.column("minimum_charge", 0.0)[pieces.arc]), units.scale)
    return levelled(pieces, terms.states("minimum_charge")[pieces.arc], least, upward=True)


def add_steps(pieces: Pieces, terms: "Terms", units: Units) -> Pieces:
    steps = terms.entries("steps")
    starts = units.counts(steps.amount) + 1
    if "keep_open" in terms:
        starts[terms.states("keep_open")[steps.row] & (steps.amount == 0)] = 0
    pieces, cut = split(pieces, steps.row, starts)
    paid = running_sums(times(units.whole_costs(steps.cost), units.scale), steps.row)
    return replace(pieces, charges=pieces.charges + by_cut(cut, paid, 0))


def add_minimum_lot(pieces: Pieces, terms: "Terms", units: Units) -> Pieces:
    lots = units.counts(terms.numbers["minimum_lot"], 0)
    rows = np.flatnonzero(terms.states("minimum_lot"))
    gaps = np.column_stack((np.ones_like(rows), np.maximum(lots[rows], 1)))
    pieces, _ = split(pieces, rows.repeat(2), gaps.ravel())
    allowed = (pieces.start == 0) | (pieces.start >= lots[pieces.arc])
    slope, intercept, charges = (cost * allowed for cost in (pieces.slope, pieces.intercept, pieces.charges))
    return Pieces(pieces.arc, pieces.start, slope, intercept, charges, allowed)


def add_shortage(pieces: Pieces, terms: "Terms", units: Units) -> Pieces:
    cost = units.whole_costs(terms.column("shortage_cost", 0.0)[pieces.arc])
    unserved = times(cost, units.counts(terms.numbers["demand"][pieces.arc]))
    return replace(pieces, slope=pieces.slope - cost, intercept=pieces.intercept + unserved)


def add_sizes(pieces: Pieces, terms: "Terms", units: Units) -> Pieces:
    sizes = terms.entries("sizes")
    rows, starts, chosen = size_choices(sizes, terms.states("keep_open"), units)
    pieces, cut = split(pieces, rows, starts)
    size = np.where(pieces.allowed, by_cut(cut, chosen, -1), -1)
    rates = by_cut(size, units.whole_costs(sizes.unit_cost), 0)
    charges = by_cut(size, times(units.whole_costs(sizes.cost), units.scale), 0)
    return replace(pieces, slope=pieces.slope + rates, charges=pieces.charges + charges)

"""The limited sums, as sparse rows over the network's arcs.

A *term* says what one arc adds to one sum: so much for each unit, for each started load, and for being used.
All are whole numbers, so that a plan keeps a limit or breaks it with no rounding in between.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.tree import ENDLESS
from ...model import sums as stated
from ...model.numbers import Floats, Ints, Numbers
from ...model.whole import NARROW, times
from .circulation import TOTAL, Network
from .envelopes import Box
from .float_tariffs import ranges


class Terms(NamedTuple):
    """One entry per term in each array. Only `per_unit` may be negative, and then the others are 0."""

    arc: Ints
    row: Ints
    load: Ints  # ENDLESS unless `per_load` is above 0
    per_unit: Numbers
    per_load: Numbers
    per_use: Numbers

    def take(self, chosen: Ints | NDArray[np.bool_]) -> "Terms":
        return Terms._make(column[chosen] for column in self)

    def added(self, amounts: Ints) -> Numbers:
        """What each term adds at its amount."""
        return (
            self.per_unit * amounts + self.per_load * -(-amounts // self.load) + self.per_use * (amounts > 0)
        )

    @property
    def is_counting(self) -> NDArray[np.bool_]:
        """For each term, whether it counts loads or a use."""
        return (self.per_load > 0) | (self.per_use > 0)


class Ranges(NamedTuple):
    """For each sum, the least and the most that it can come to."""

    least: Numbers
    most: Numbers


@dataclass(frozen=True, eq=False)
class Sums:
    """Each sum must lie between `least` and `most`, which are within what the arcs' limits allow. It
    `has_floor` if its `least` is more than those limits imply. The terms are in order of arc."""

    terms: Terms
    least: Numbers
    most: Numbers
    has_floor: NDArray[np.bool_]
    arc_count: int

    def __len__(self) -> int:
        return len(self.least)

    def of_arcs(self, arcs: Ints) -> tuple[Ints, Terms]:
        """The terms of these arcs, and for each the position of its arc among them."""
        first = self._first_terms[arcs]
        counts = self._first_terms[arcs + 1] - first
        return np.arange(len(arcs)).repeat(counts), self.terms.take(ranges(first, counts))

    def totals(self, arcs: Ints, amounts: Ints) -> Numbers:
        used = np.flatnonzero(amounts)
        position, terms = self.of_arcs(arcs[used])
        return self.add_up(terms.row, terms.added(amounts[used][position]))

    def add_up(self, rows: Ints, added: Numbers) -> Numbers:
        totals = np.zeros(len(self), added.dtype)
        np.add.at(totals, rows, added)
        return totals

    def broken_by(self, arcs: Ints, amounts: Ints) -> NDArray[np.bool_]:
        totals = self.totals(arcs, amounts)
        return (totals < self.least) | (totals > self.most)

    def reach(self, box: Box) -> Ranges:
        """By the arcs' limits alone."""
        position, terms = self.of_arcs(box.arcs)
        ends = terms.added(box.lower[position]), terms.added(box.upper[position])
        return Ranges(self.add_up(terms.row, np.minimum(*ends)), self.add_up(terms.row, np.maximum(*ends)))

    def may_hold(self, box: Box) -> bool:
        least, most = self.reach(box)
        return bool((np.maximum(least, self.least) <= np.minimum(most, self.most)).all())

    def priced(self, multipliers: Floats, arcs: Ints, amounts: Ints) -> Floats:
        """What each arc's amount costs at these multipliers."""
        if not multipliers.any():
            return np.zeros(len(arcs))
        position, terms = self.of_arcs(arcs)
        costs = multipliers[terms.row] * terms.added(amounts[position]).astype(float)
        return np.bincount(position, costs, len(arcs)).astype(np.float64)

    def may_bind(self, reach: Ranges) -> NDArray[np.bool_]:
        return (reach.least < self.least) | (reach.most > self.most)

    def only(self, is_kept: NDArray[np.bool_]) -> "Sums":
        terms = self.terms.take(is_kept[self.terms.row])
        terms = terms._replace(row=(is_kept.cumsum() - 1)[terms.row])
        return Sums(terms, self.least[is_kept], self.most[is_kept], self.has_floor[is_kept], self.arc_count)

    @cached_property
    def needs_loads(self) -> NDArray[np.bool_]:
        """For each arc, whether a sum with a floor counts its loads or its use."""
        is_needed = np.zeros(self.arc_count, bool)
        is_needed[self.terms.arc[self.terms.is_counting & self.has_floor[self.terms.row]]] = True
        return is_needed

    @cached_property
    def _first_terms(self) -> Ints:
        return self.terms.arc.searchsorted(np.arange(self.arc_count + 1))


class _Part(NamedTuple):
    """Some sums, whose rows are counted from 0."""

    terms: Terms
    least: list[int]
    most: list[int | None]


_NO_TERMS = Terms._make(np.zeros((6, 0), np.int64))


def limited_sums(network: Network) -> Sums:
    """Those of the problem's limits that the arcs' limits do not already imply."""
    sums = _joined(network, [_stated_part(network, each) for each in network.instance.sums if each])
    if not sums:
        return sums
    return sums.only(sums.may_bind(sums.reach(Box.at(network, network.top_threshold))))


def with_service_level(network: Network, sums: Sums, threshold: int) -> Sums:
    """With one more sum, the last: the amount on routes that are slower than the threshold."""
    share = network.instance.settings.late_share
    late = network.route_arcs(network.on_time_end[threshold])
    if network.lower[TOTAL] == network.upper[TOTAL]:
        arcs = late
        factors = np.ones(len(late), np.int64)
        most = math.floor(share * int(network.upper[TOTAL]))
    else:
        arcs = np.append(TOTAL, late)
        factors = np.array([-share.numerator, *[share.denominator] * len(late)], object)
        most = 0
    nothing = np.zeros_like(arcs)
    terms = Terms(arcs, nothing, np.full(len(arcs), ENDLESS), factors, nothing, nothing)
    least = -share.numerator * int(network.upper[TOTAL])
    others = _Part(sums.terms, sums.least.tolist(), sums.most.tolist())
    return _joined(network, [others, _Part(terms, [least], [most])])


def with_rivals(network: Network, sums: Sums, originals: Ints, rivals: list[Ints]) -> Sums:
    """The sums of a network whose arcs are copies of these `originals`, and then one for each set of
    `rivals`, of which at most one is used."""
    arcs, terms = sums.of_arcs(originals)
    copied = _Part(terms._replace(arc=arcs), sums.least.tolist(), sums.most.tolist())
    arcs = np.concatenate(rivals)
    rows = np.arange(len(rivals)).repeat([len(each) for each in rivals])
    terms = Terms(arcs, rows, np.full(len(arcs), ENDLESS), 0 * arcs, 0 * arcs, np.ones_like(arcs))
    return _joined(network, [copied, _Part(terms, [0] * len(rivals), [1] * len(rivals))])


def with_totals(network: Network, sums: Sums, arcs: Ints) -> Sums:
    """With one more sum for each route among these arcs: its products less its total, which must be 0."""
    if network.products is None:
        return sums
    arcs = arcs[arcs >= network.first_route]
    routes, rows = np.unique(network.total_arcs(arcs), return_inverse=True)
    nothing = np.zeros_like(arcs)
    signs = np.where(network.are_totals(arcs), -1, 1)
    added = Terms(arcs, len(sums) + rows, np.full(len(arcs), ENDLESS), signs, nothing, nothing)
    terms = Terms._make(map(np.concatenate, zip(sums.terms, added, strict=True)))
    least, most = (
        np.append(bounds, np.zeros(len(routes), bounds.dtype)) for bounds in (sums.least, sums.most)
    )
    has_floor = np.append(sums.has_floor, np.ones(len(routes), bool))
    return Sums(terms.take(np.argsort(terms.arc, kind="stable")), least, most, has_floor, sums.arc_count)


def _stated_part(network: Network, sums: stated.Sums) -> _Part:
    columns = [_NO_TERMS, *_stated_terms(network, sums)]
    terms = Terms._make(map(np.concatenate, zip(*columns, strict=True)))
    terms = terms.take((terms.per_unit > 0) | terms.is_counting)
    # A sum is a multiple of its terms' common factor, so its bounds can be rounded inward.
    factors = np.zeros(len(sums), object)
    np.gcd.at(
        factors, terms.row, np.gcd(np.gcd(terms.per_unit, terms.per_load), terms.per_use).astype(object)
    )
    factors[factors == 0] = 1
    terms = Terms(*terms[:3], *(column // factors[terms.row] for column in terms[3:]))
    least = -((sums.constant - sums.least) // factors)
    most = [None] * len(sums) if sums.most is None else ((sums.most - sums.constant) // factors).tolist()
    return _Part(terms, least.tolist(), most)


def _stated_terms(network: Network, sums: stated.Sums) -> Iterator[Terms]:
    for quantity, arcs, rows, position in network.summed_arcs(sums):
        per_unit = times(sums.units.whole_costs(quantity.unit_cost[rows]), network.common_factor)
        per_load = times(sums.units.whole_costs(quantity.charge[rows]), sums.units.scale)
        # A route that has room for one load, or is full whenever it is used, has a fixed number of loads.
        most_loads = -(-network.upper[arcs] * network.common_factor // quantity.load[rows])
        is_fixed = (per_load == 0) | (most_loads <= 1) | np.isin(arcs, network.whole_routes)
        load = np.where(is_fixed, ENDLESS, quantity.load[rows] // network.common_factor)
        yield Terms(
            arcs, position, load, per_unit, per_load * ~is_fixed, times(per_load * is_fixed, most_loads)
        )


def _joined(network: Network, parts: Sequence[_Part]) -> Sums:
    firsts = np.cumsum([0, *(len(part.least) for part in parts)])
    shifted = (
        part.terms._replace(row=part.terms.row + first) for part, first in zip(parts, firsts, strict=False)
    )
    terms = Terms._make(map(np.concatenate, zip(_NO_TERMS, *shifted, strict=True)))
    terms = terms.take(np.argsort(terms.arc, kind="stable"))
    upper = np.maximum(network.upper[terms.arc], 1)
    size = float(sum(np.abs(column).astype(float) @ upper for column in terms[3:]))
    kind = np.int64 if size < NARROW else object
    terms = Terms(*terms[:3], *(column.astype(kind) for column in terms[3:]))
    count = int(firsts[-1])
    unbounded = Sums(
        terms, np.zeros(count, kind), np.zeros(count, kind), np.zeros(count, bool), len(network.tail)
    )
    if not count:
        return unbounded
    low, high = (ends.tolist() for ends in unbounded.reach(Box.at(network, network.top_threshold)))
    stated_least = [bound for part in parts for bound in part.least]
    stated_most = [bound for part in parts for bound in part.most]
    least = [min(max(bound, low[k]), high[k] + 1) for k, bound in enumerate(stated_least)]
    most = [
        high[k] if bound is None else max(min(bound, high[k]), low[k] - 1)
        for k, bound in enumerate(stated_most)
    ]
    return Sums(
        terms,
        np.array(least, kind),
        np.array(most, kind),
        np.greater(least, low).astype(bool),
        len(network.tail),
    )

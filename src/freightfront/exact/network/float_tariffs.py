"""The model's exact tariffs as the kernels take them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...kernels.compiling import Indices, Records
from ...kernels.tariffs import ARC, COST_ERROR, PIECE, Tariffs, describe
from ...kernels.tree import ENDLESS
from ...model.numbers import Floats, Ints
from ...model.tariff import Arcs
from ...model.whole import quotients, times


class Lines(NamedTuple):
    """For each of some amounts: it costs intercept + slope * amount, as do all from `first` to `last`."""

    intercept: Floats
    slope: Floats
    first: Ints
    last: Ints


class Placed(NamedTuple):
    """A table's arcs, where they stand in the network, in rising order, and their rows."""

    table: Arcs
    positions: slice | Ints
    rows: Ints | Indices

    def arcs_of(self, chosen: Ints) -> Ints:
        """`chosen` are positions in `rows`."""
        return self.positions.start + chosen if isinstance(self.positions, slice) else self.positions[chosen]

    def find(self, arcs: Ints) -> tuple[Ints, Ints]:
        """The positions of the table's own among these arcs, and their rows."""
        found = (
            arcs - self.positions.start
            if isinstance(self.positions, slice)
            else self.positions.searchsorted(arcs)
        )
        (inside,) = ((found >= 0) & (found < len(self.rows))).nonzero()
        inside = inside[self.arcs_of(found[inside]) == arcs[inside]]
        return inside, self.rows[found[inside]].astype(np.int64)


class Counted(NamedTuple):
    """For each arc, whether some sum counts its loads, and whether one counts its use."""

    has_loads: NDArray[np.bool_]
    has_use: NDArray[np.bool_]


def lines_at(tariffs: Tariffs, arcs: Ints, amounts: Ints) -> Lines:
    count = len(arcs)
    lines = Lines(np.empty(count), np.empty(count), np.empty(count, np.int64), np.empty(count, np.int64))
    describe(tariffs, arcs, amounts, *lines)
    return lines


def breakpoint_amounts(arcs: Arcs, rows: Ints, upper: Ints) -> Ints:
    """Amounts whose multiples hold every breakpoint of these rows' tariffs, up to `upper` for each."""
    if arcs.is_linear:
        return np.zeros(0, np.int64)
    load = arcs.load[rows]
    breakpoints = [load[(load < upper) & (arcs.charge[rows] > 0)]]
    if pieces := arcs.pieces:
        limits = np.zeros(len(arcs), np.int64)
        limits[rows] = upper
        for amounts, is_breakpoint in zip((pieces.start, pieces.last), pieces.breakpoints, strict=True):
            breakpoints.append(amounts[is_breakpoint & (amounts < limits[pieces.arc])])
    return np.concatenate(breakpoints)


def float_tariffs(tables: Sequence[Placed], upper: Ints, factor: int, counted: Counted) -> Tariffs:
    """`upper` and the result count `factor` units as 1."""
    records = np.zeros(len(upper), ARC)
    records["load"] = ENDLESS
    records["is_counted"] = counted.has_loads | counted.has_use
    pieces = [np.zeros(0, PIECE)]
    for arcs, positions, rows in tables:
        table = records[positions]
        table["unit_cost"] = arcs.unit_cost[rows] * (factor / arcs.units.scale)
        table["charge"] = arcs.charge[rows]
        load = arcs.load[rows]
        has_loads = (table["charge"] > 0) | counted.has_loads[positions]
        table["load"] = np.where((load < upper[positions] * factor) & has_loads, load // factor, ENDLESS)
        if arcs.pieces:
            converted, counts = _float_pieces(arcs, rows, factor)
            table["end_piece"] = (sum(map(len, pieces)) + counts.cumsum()) * (counts > 0)
            table["first_piece"] = table["end_piece"] - counts
            pieces.append(converted)
        records[positions] = table
    return Tariffs(records, np.concatenate(pieces, dtype=PIECE))


def _float_pieces(arcs: Arcs, rows: Ints | Indices, factor: int) -> tuple[Records, Ints]:
    """These rows' pieces that hold a multiple of `factor`, row after row, and how many each row has."""
    exact = arcs.pieces
    denominator = arcs.units.cost_denominator
    pieces = np.zeros(len(exact), PIECE)
    pieces["first"] = -(-exact.start // factor)
    pieces["last"] = np.where(exact.last < ENDLESS, exact.last // factor, ENDLESS)
    pieces["slope"] = quotients(times(exact.slope, factor), denominator)
    constants = quotients(exact.intercept + exact.charges, denominator)
    pieces["intercept"] = np.where(exact.allowed, constants, math.inf)
    pieces["first_is_breakpoint"], pieces["last_is_breakpoint"] = exact.breakpoints
    (kept,) = (pieces["first"] <= pieces["last"]).nonzero()
    counts = np.bincount(exact.arc[kept], minlength=len(arcs))
    offsets = counts.cumsum() - counts
    return pieces.take(kept[ranges(offsets[rows], counts[rows])]), counts[rows]


def all_or_none(tariffs: Tariffs, arcs: Ints, amounts: Ints) -> Tariffs:
    """The tariffs, with these arcs allowed nothing between 0 and their amounts, which are above 1. From
    there on, each keeps to one line."""
    if not len(arcs):
        return tariffs
    intercept, slope, _, _ = lines_at(tariffs, arcs, amounts)
    pieces = np.zeros((len(arcs), 3), PIECE)
    nothing, between, whole = pieces.T
    pieces["slope"] = slope[:, None]
    nothing["last_is_breakpoint"] = True
    whole["first_is_breakpoint"] = True
    between["first"] = 1
    between["last"] = amounts - 1
    between["intercept"] = math.inf
    # A rebate may have cancelled against a charge, and taken the record of its rounding error with it.
    error = -2 * COST_ERROR * tariffs.pieces["intercept"].min(initial=0)
    whole["first"] = amounts
    whole["last"] = ENDLESS
    whole["intercept"] = intercept - error
    records = tariffs.arcs.copy()
    first = len(tariffs.pieces) + 3 * np.arange(len(arcs))
    records["charge"][arcs] = 0
    records["load"][arcs] = ENDLESS
    records["first_piece"][arcs], records["end_piece"][arcs] = first, first + 3
    return Tariffs(records, np.append(tariffs.pieces, pieces).astype(PIECE))


def with_surcharges(tariffs: Tariffs, surcharges: Floats, sizes: Floats) -> Tariffs:
    """With this much more for each unit, a little under rather than over. No two arcs share a piece, and each
    surcharge is a sum of terms whose sizes add up to `sizes`."""
    arcs, pieces = tariffs.arcs.copy(), tariffs.pieces.copy()
    counts = arcs["end_piece"] - arcs["first_piece"]
    owned = ranges(arcs["first_piece"], counts)
    added = surcharges - COST_ERROR * sizes
    arcs["unit_cost"] += added - COST_ERROR * np.abs(arcs["unit_cost"])
    pieces["slope"][owned] += added.repeat(counts) - COST_ERROR * np.abs(pieces["slope"][owned])
    return Tariffs(arcs, pieces)


def largest_costs(tariffs: Tariffs, upper: Ints) -> Floats:
    """For each arc, a cost of 0 or more that no allowed amount up to its `upper` exceeds."""
    arcs, pieces = tariffs
    counts = arcs["end_piece"] - arcs["first_piece"]
    owner = np.repeat(np.arange(len(arcs)), counts)
    owned = pieces[ranges(arcs["first_piece"], counts)]
    ends = owned["first"] * owned["slope"], np.minimum(owned["last"], upper[owner]) * owned["slope"]
    counted = np.isfinite(owned["intercept"]) & (owned["first"] <= upper[owner])
    costs = np.maximum(0, arcs["unit_cost"] * upper * (counts == 0))
    np.maximum.at(costs, owner[counted], (owned["intercept"] + np.maximum(*ends))[counted])
    return costs + arcs["charge"] * np.ceil(upper / arcs["load"])


def load_classes(arcs: Records) -> Ints:
    """For each arc whose every load costs the same, a bit that it shares with those of its load size."""
    repeats = (arcs["load"] < ENDLESS) & (arcs["first_piece"] == arcs["end_piece"])
    sizes, which, counts = np.unique(arcs["load"], return_inverse=True, return_counts=True)
    rank = np.empty(len(sizes), np.int64)
    rank[np.argsort(-counts, kind="stable")] = np.arange(len(sizes))
    return np.where(repeats & (rank[which] < 62), 1 << np.minimum(rank[which], 62), 0)


def ranges(firsts: Ints, counts: Ints) -> Ints:
    """The positions in these ranges, one range after another."""
    shifts = (firsts - counts.cumsum() + counts).repeat(counts)
    return shifts + np.arange(len(shifts))

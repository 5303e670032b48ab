"""The model's exact tariffs as the kernels take them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..kernels.compiling import Indices
from ..kernels.tariffs import ARC, COST_ERROR, PIECE, Tariffs, describe
from ..kernels.tree import ENDLESS
from ..model.numbers import Floats, Ints
from ..model.pieces import Piece, Pieces
from ..model.tariff import Arcs


class Lines(NamedTuple):
    """For each of some amounts: it costs intercept + slope * amount, as do all from `first` to `last`."""

    intercept: Floats
    slope: Floats
    first: Ints
    last: Ints


def lines_at(tariffs: Tariffs, arcs: Ints, amounts: Ints) -> Lines:
    count = len(arcs)
    lines = Lines(np.empty(count), np.empty(count), np.empty(count, np.int64), np.empty(count, np.int64))
    describe(tariffs, arcs, amounts, *lines)
    return lines


def corner_amounts(arcs: Arcs, rows: Ints, most: Ints) -> Ints:
    """Amounts whose multiples hold every corner of these rows' tariffs, up to `most` for each."""
    if arcs.is_linear:
        return np.zeros(0, np.int64)
    load = arcs.load[rows]
    corners = [
        amount
        for k, pieces in _with_pieces(arcs, rows)
        for _, *ends in _ends(pieces)
        for amount, is_corner in ends
        if is_corner and amount < most[k]
    ]
    return np.append(load[(load < most) & (arcs.charge[rows] > 0)], np.array(corners, np.int64))


def float_tariffs(tables: Sequence[tuple[Arcs, slice, Ints | Indices]], most: Ints, factor: int) -> Tariffs:
    """Each table comes with its arcs' positions and rows. `most` and the result count `factor` units as 1."""
    records, pieces = np.zeros(len(most), ARC), list[tuple[object, ...]]()
    records["load"] = ENDLESS
    for arcs, positions, rows in tables:
        own, denominator = records[positions], arcs.units.cost_denominator
        own["unit_cost"], own["charge"] = (
            arcs.unit_cost[rows] * (factor / arcs.units.scale),
            arcs.charge[rows],
        )
        load = arcs.load[rows]
        own["load"] = np.where(
            (load < most[positions] * factor) & (own["charge"] > 0), load // factor, ENDLESS
        )
        for k, exact in _with_pieces(arcs, rows):
            own["first_piece"][k] = len(pieces)
            for piece, (start, start_is_corner), (end, end_is_corner) in _ends(exact):
                first, last = -(-start // factor), end // factor if end < ENDLESS else ENDLESS
                if first <= last:
                    intercept = (piece.intercept + piece.charges) / denominator if piece.allowed else math.inf
                    slope = piece.slope * factor / denominator
                    pieces.append((first, last, slope, intercept, start_is_corner, end_is_corner))
            own["end_piece"][k] = len(pieces)
    return Tariffs(records, np.array(pieces, PIECE))


def all_or_none(tariffs: Tariffs, arcs: Ints, amounts: Ints) -> Tariffs:
    """The tariffs, with these arcs allowed nothing between 0 and their amounts, which are above 1."""
    if not len(arcs):
        return tariffs
    intercept, slope, _, _ = lines_at(tariffs, arcs, amounts)
    pieces = np.zeros((len(arcs), 3), PIECE)
    nothing, between, whole = pieces.T
    pieces["slope"], nothing["last_is_corner"], whole["first_is_corner"] = slope[:, None], True, True
    between["first"], between["last"], between["intercept"] = 1, amounts - 1, math.inf
    # A rebate may have cancelled against a charge, and taken the record of its rounding error with it.
    error = -2 * COST_ERROR * tariffs.pieces["intercept"].min(initial=0)
    whole["first"], whole["last"], whole["intercept"] = amounts, ENDLESS, intercept - error
    records, first = tariffs.arcs.copy(), len(tariffs.pieces) + 3 * np.arange(len(arcs))
    records["charge"][arcs], records["load"][arcs] = 0, ENDLESS
    records["first_piece"][arcs], records["end_piece"][arcs] = first, first + 3
    return Tariffs(records, np.append(tariffs.pieces, pieces).astype(PIECE))


def dearest(tariffs: Tariffs, most: Ints) -> Floats:
    """For each arc, a cost of 0 or more that no allowed amount up to its `most` exceeds."""
    arcs, pieces = tariffs
    counts = arcs["end_piece"] - arcs["first_piece"]
    owner = np.repeat(np.arange(len(arcs)), counts)
    own = pieces[np.arange(len(owner)) + np.repeat(arcs["first_piece"] - np.cumsum(counts) + counts, counts)]
    ends = own["first"] * own["slope"], np.minimum(own["last"], most[owner]) * own["slope"]
    counted = np.isfinite(own["intercept"]) & (own["first"] <= most[owner])
    costs = np.maximum(0, arcs["unit_cost"] * most * (counts == 0))
    np.maximum.at(costs, owner[counted], (own["intercept"] + np.maximum(*ends))[counted])
    return costs + arcs["charge"] * np.ceil(most / arcs["load"])


def _with_pieces(arcs: Arcs, rows: Ints | Indices) -> Iterator[tuple[int, Pieces]]:
    if arcs.pieces:
        for k in np.flatnonzero(np.isin(rows, list(arcs.pieces))).tolist():
            yield k, arcs.pieces[int(rows[k])]


def _ends(pieces: Pieces) -> Iterator[tuple[Piece, tuple[int, bool], tuple[int, bool]]]:
    """Each piece with its first and its last amount, and whether the tariff bends upward at those."""
    for k, piece in enumerate(pieces):
        before, after = pieces[max(0, k - 1)], pieces[min(k + 1, len(pieces) - 1)]
        first, last = piece.start, ENDLESS if after is piece else after.start - 1
        if first == last:
            is_corner = _bends_upward(before, piece, after, first)
            yield piece, (first, is_corner), (last, is_corner)
        else:
            yield (
                piece,
                (first, _bends_upward(before, piece, piece, first)),
                (last, _bends_upward(piece, piece, after, last)),
            )


def _bends_upward(before: Piece, own: Piece, after: Piece, amount: int) -> bool:
    if not (before.allowed and own.allowed and after.allowed):
        return own.allowed
    return before.cost(amount - 1) + after.cost(amount + 1) > 2 * own.cost(amount)

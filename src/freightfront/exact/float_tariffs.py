"""The model's exact tariffs as the kernels take them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..kernels.compiling import Indices
from ..kernels.tariffs import ARC, PIECE, Tariffs
from ..kernels.tree import ENDLESS
from ..model.numbers import Ints
from ..model.pieces import Piece, Pieces
from ..model.tariff import Arcs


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

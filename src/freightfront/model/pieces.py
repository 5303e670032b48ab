"""A tariff as pieces of lines, and the ways in which terms reshape it. Amounts are whole units."""

from collections.abc import Callable
from typing import NamedTuple


class Piece(NamedTuple):
    """From `start` units until the next piece, x units cost intercept + slope * x + charges.

    Costs are whole numbers of 1 / `Units.cost_denominator`. A report counts `charges` as fixed cost.
    """

    start: int
    slope: int
    intercept: int = 0
    charges: int = 0
    allowed: bool = True

    def cost(self, units: int) -> int:
        return self.intercept + self.slope * units + self.charges


Pieces = tuple[Piece, ...]  # in rising order, the first from 0


def piece_at(pieces: Pieces, units: int) -> Piece:
    for piece in reversed(pieces):
        if piece.start <= units:
            return piece
    raise ValueError("an amount is below 0")


def changed(pieces: Pieces, start: int, end: int | None, change: Callable[[Piece], Piece]) -> Pieces:
    """The tariff with a change to the amounts from `start` until `end`, or from `start` on."""
    if end is not None and end <= start:
        return pieces
    before = [piece for piece in pieces if piece.start < start]
    inside = [piece for piece in pieces if start < piece.start and (end is None or piece.start < end)]
    after = [] if end is None else [_from(pieces, end), *(piece for piece in pieces if piece.start > end)]
    return _joined([*before, *map(change, (_from(pieces, start), *inside)), *after])


def levelled(pieces: Pieces, cost: int, end: int | None, *, upward: bool) -> Pieces:
    """From one unit until `end`, the tariff with each cost that is below `cost` raised to it or, if not
    `upward`, each that is above lowered to it."""
    sign, parts = 1 if upward else -1, [pieces[0]]
    for piece, following in zip(pieces, (*(piece.start for piece in pieces[1:]), None), strict=True):
        starts = {max(1, piece.start), end}
        if piece.slope:  # the two lines may cross between two amounts
            starts.add((cost - piece.intercept) // piece.slope + 1)
        for start in sorted(start for start in starts if start is not None):
            if max(1, piece.start) <= start and (following is None or start < following):
                flat = sign * (cost - piece.cost(start)) > 0 and (end is None or start < end)
                parts.append(Piece(start, 0, cost) if flat else piece._replace(start=start))
    return _joined(parts)


def _from(pieces: Pieces, start: int) -> Piece:
    return piece_at(pieces, start)._replace(start=start)


def _joined(parts: list[Piece]) -> Pieces:
    pieces = parts[:1]
    for piece in parts[1:]:
        if piece[1:] != pieces[-1][1:]:
            pieces.append(piece)
    return tuple(pieces)

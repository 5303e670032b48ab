"""Lines of bare numbers, as programs read them: often the two dimensions, then the tables in some order."""

import numpy as np

from ....model.errors import InputError
from ..book import EMPTY, NUMBER, TEXT, Book, Positions
from .tables import Amounts, Matrix, Tables

Split = tuple[Positions, Positions, list[Positions]]  # supply, demand, the rows of the matrix

_MOST_LINES = 20_000


def take_dimensions(book: Book, area: Positions) -> tuple[int, int] | None:
    """A first line such as "3 4", if the lines after it are of that size."""
    lines = _lines(book, area[:_MOST_LINES])
    count = 2 if len(lines) > 2 and len(lines[0]) == len(lines[1]) == 1 else 1
    head = np.concatenate(lines[:count]) if lines else area[:0, 0]
    values = book.rough(head)
    if len(head) != 2 or not (values >= 1).all() or (values % 1).any():
        return None
    m, n = int(values[0]), int(values[1])
    lengths = [int((book.kind[line] != TEXT).sum()) for line in lines[count:]]
    extra = sum(lengths) - m * n
    is_whole = extra in (m + n, m + n + 1) or (extra == 0 and m in (len(lengths), 1) and set(lengths) == {n})
    if not is_whole:
        return None
    book.take(head)
    if lengths == [n + 1] * (m + 1):
        book.kind[lines[-1][-1]] = EMPTY  # a filler or a total in the corner
    return m, n


def read_bare(book: Book, area: Positions, size: tuple[int, int] | None) -> Tables | None:
    """Supply and demand on lines of their own, before or after the matrix. None for any other shape."""
    lines = _lines(book, area[:_MOST_LINES])
    if len(lines) < 3 or _has_labels(book, area, lines) or _is_tableau(book, area, lines, size):
        return None
    if size is None and len({len(line) for line in lines}) == 1:
        return None
    splits = _splits(lines, size)
    if not splits:
        return _stream(book, lines, size)
    # Two rows of costs may add up alike by chance, so equal totals must come first or be the largest.
    totals = [book.rough(np.append(*split[:2])).sum() for split in splits]
    balanced = [
        split
        for split, total in zip(splits, totals, strict=True)
        if _is_balanced(book, split) and (split is splits[0] or total == max(totals))
    ]
    together = [split for split in splits if split[1] is lines[1] or split[0] is lines[-2]]
    together = [split for split in together if split[0][0] < split[1][0]]
    best = (
        [split for split in balanced if any(split is each for each in together)]
        or balanced
        or together
        or splits
    )
    if len(best) > 1:
        one, other = best[:2]
        raise InputError(
            f"no label tells whether the supply is {book.span(one[0])} or {book.span(other[0])}. Say which "
            f"lines hold the amounts, as in {book.flag(one[0], 'supply')} {book.flag(one[1], 'demand')}."
        )
    return _tables(*best[0])


def _lines(book: Book, area: Positions) -> list[Positions]:
    kinds = book.kind[area]
    rows = np.flatnonzero((kinds >= NUMBER).any(axis=1))
    return [area[row, kinds[row] != EMPTY] for row in rows]


def _has_labels(book: Book, area: Positions, lines: list[Positions]) -> bool:
    between = area[(area[:, -1] > lines[0][0]) & (area[:, 0] <= lines[-1][0])]
    left = min(book.locate(line[0])[2] for line in lines)
    is_packed = all(book.locate(line[0])[2] == left and line[-1] - line[0] == len(line) - 1 for line in lines)
    return bool((book.kind[between] == TEXT).any()) or not is_packed


def _is_tableau(book: Book, area: Positions, lines: list[Positions], size: tuple[int, int] | None) -> bool:
    *rows, last = map(len, lines)
    return set(rows) <= {last, last + 1} and len(set(rows)) == 1 and size in (None, (len(rows), rows[0] - 1))


def _splits(lines: list[Positions], size: tuple[int, int] | None) -> list[Split]:
    last = len(lines) - 1
    orders = [(0, 1), (last - 1, last), (0, last)] + ([(1, 0), (last, last - 1)] if size else [])
    found = []
    for s, d in dict.fromkeys(orders):
        rows = [line for k, line in enumerate(lines) if k not in (s, d)]
        m, n = len(lines[s]), len(lines[d])
        is_mirror = s > d and m == n  # supply comes first unless the lengths say otherwise
        if m == len(rows) and {len(row) for row in rows} == {n} and size in (None, (m, n)) and not is_mirror:
            found.append((lines[s], lines[d], rows))
    return found


def _stream(book: Book, lines: list[Positions], size: tuple[int, int] | None) -> Tables | None:
    """Where lines break anywhere, only equal totals show where the amounts are."""
    cells = np.concatenate(lines)
    if size is None or len(cells) != size[0] * size[1] + sum(size):
        return None
    m, n = size
    splits = [
        (amounts[:m], amounts[m:], list(matrix.reshape(m, n)))
        for amounts, matrix in ((cells[: m + n], cells[m + n :]), (cells[m * n :], cells[: m * n]))
    ]
    balanced = [split for split in splits if _is_balanced(book, split)]
    return _tables(*balanced[0]) if len(balanced) == 1 else None


def _is_balanced(book: Book, split: Split) -> bool:
    return bool(np.isclose(book.rough(split[0]).sum(), book.rough(split[1]).sum()))


def _tables(supply: Positions, demand: Positions, rows: list[Positions]) -> Tables:
    amounts = [Amounts("supply", supply, [], assumed=True), Amounts("demand", demand, [], assumed=True)]
    note = "No label tells which side sends, so the rows are taken as origins."
    return Tables(
        amounts, [Matrix(np.array(rows), None, None, [], "origins", has_amounts=True)], notes=[note]
    )

"""Lines of bare numbers, as programs read them: often the two dimensions, then the tables in some order."""

import numpy as np

from ....model.errors import InputError
from ..book import EMPTY, NUMBER, TEXT, Book, Positions
from .tables import Amounts, Matrix, Tables

Split = tuple[Positions, Positions, list[Positions]]  # supply, demand, the rows of the matrix

_MOST_LINES = 20_000
_FAR_APART, _CLOSE = 0.5, 0.7  # the smaller of the two totals, as a share of the larger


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
    opens_with_tableau = n > 1 and m < len(lengths) and lengths[: m + 1] == [n + 1] * m + [n]
    if not is_whole and not opens_with_tableau:
        return None
    book.take(head)
    if lengths == [n + 1] * (m + 1):
        book.kind[lines[-1][-1]] = EMPTY  # a filler or a total in the corner
    return m, n


def read_bare(book: Book, area: Positions, size: tuple[int, int] | None) -> Tables | None:
    """Supply and demand on lines of their own, before or after the matrix. None for any other shape."""
    lines = _lines(book, area[:_MOST_LINES])
    if len(lines) < 3 or _has_labels(book, area, lines):
        return None
    stands_alone = len(book.sheets) == 1 and not (book.kind[area] == TEXT).any()
    if stands_alone and (split := _supply_on_the_left(book, lines, size)):
        return _tables(*split)
    if size is None and len({len(line) for line in lines}) == 1:
        shown = _square_splits(book, lines) if stands_alone else []
        return _tables(*_likeliest(book, lines, shown)) if shown else None
    if _is_tableau(book, area, lines, size):
        return None
    splits = _splits(lines, size)
    return _tables(*_likeliest(book, lines, splits)) if splits else _stream(book, lines, size)


def _likeliest(book: Book, lines: list[Positions], splits: list[Split]) -> Split:
    """Empty lines tell most, then equal totals, then the custom that the amounts stand together."""
    splits = [split for split in splits if _is_unbroken(book, split[2])] or splits
    # Two rows of costs may add up alike by chance, so equal totals must come first or be the largest.
    totals = [book.rough(np.append(*split[:2])).sum() for split in splits]
    balanced = [
        split
        for split, total in zip(splits, totals, strict=True)
        if _is_balanced(book, split) and (split is splits[0] or total == max(totals))
    ]
    together = [split for split in splits if split[1] is lines[1] or split[0] is lines[-2]]
    together = [split for split in together if split[0][0] < split[1][0]]
    best = [split for split in balanced if any(split is each for each in together)] or balanced
    if not best:
        best = together or splits
        best = [split for split in splits if _is_far_closer(book, split, best[0])] + best
    if len(best) > 1:
        _refuse_rivals(book, *best[:2])
    return best[0]


def _refuse_rivals(book: Book, one: Split, other: Split) -> None:
    side = int(np.array_equal(one[0], other[0]))
    raise InputError(
        f"no label tells whether the {('supply', 'demand')[side]} is {book.span(one[:2][side])} or "
        f"{book.span(other[:2][side])}. Say which lines hold the amounts, as in "
        f"{book.flag(one[0], 'supply')} {book.flag(one[1], 'demand')}."
    )


def _is_unbroken(book: Book, rows: list[Positions]) -> bool:
    return book.locate(rows[-1][0])[1] - book.locate(rows[0][0])[1] == len(rows) - 1


def _is_far_closer(book: Book, split: Split, usual: Split) -> bool:
    """Whether the totals of the usual reading are far apart, and those of this one are not."""

    def share(each: Split) -> float:
        small, large = sorted(float(np.nansum(book.rough(cells))) for cells in each[:2])
        return small / large if large else 0.0

    return share(usual) < _FAR_APART and share(split) > _CLOSE


def _square_splits(book: Book, lines: list[Positions]) -> list[Split]:
    """Lines of one length hold amounts only if totals or empty lines show it, and no corner of a tableau."""
    corner, edge = book.rough(lines[-1][-1:])[0], book.rough(lines[-1][:-1]).sum()
    if corner == 0 or np.isclose(corner, [edge, book.rough(np.array(lines)[:-1, -1]).sum()]).any():
        return []
    return [
        split
        for split in _splits(lines, None)
        if _is_balanced(book, split) or (_is_unbroken(book, split[2]) and _is_set_off(book, split[2], lines))
    ]


def _is_set_off(book: Book, rows: list[Positions], lines: list[Positions]) -> bool:
    taken = {book.locate(line[0])[1] for line in lines}
    return taken.isdisjoint((book.locate(rows[0][0])[1] - 1, book.locate(rows[-1][0])[1] + 1))


def _supply_on_the_left(book: Book, lines: list[Positions], size: tuple[int, int] | None) -> Split | None:
    """A short line of demands starts at the margin, whichever end of the other lines holds the supply."""
    for demand, rows in ((lines[0], lines[1:]), (lines[-1], lines[:-1])):
        if {len(row) for row in rows} != {len(demand) + 1} or size not in (None, (len(rows), len(demand))):
            continue
        body = np.array(rows)
        left, right = (body[:, 0], demand, list(body[:, 1:])), (body[:, -1], demand, list(body[:, :-1]))
        if others := _splits(lines, size):  # the short line may also be the supply
            if _is_far_closer(book, left, others[0]) and not any(_is_balanced(book, o) for o in others):
                _refuse_rivals(book, left, others[0])
            return None
        if _is_far_closer(book, left, right):
            if demand is lines[-1] and not _is_balanced(book, left):
                _refuse_rivals(book, left, right)
            return left
        if demand is lines[0] and not _is_balanced(book, right) and not _is_far_closer(book, right, left):
            if not _is_balanced(book, left):
                _refuse_rivals(book, left, right)
            return left
    return None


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
    """Where lines break anywhere, whole rows of the matrix or equal totals show where it is."""
    cells = np.concatenate(lines)
    if size is None or len(cells) != size[0] * size[1] + sum(size):
        return None
    m, n = size
    splits = [
        (amounts[:m], amounts[m:], list(matrix.reshape(m, n)))
        for amounts, matrix in ((cells[: m + n], cells[m + n :]), (cells[m * n :], cells[: m * n]))
    ]
    whole = {(line[0], line[-1]) for line in lines}
    shown = [split for split in splits if all((row[0], row[-1]) in whole for row in split[2])]
    if len(shown) != 1:
        shown = [split for split in splits if _is_balanced(book, split)]
    return _tables(*shown[0]) if len(shown) == 1 else None


def _is_balanced(book: Book, split: Split) -> bool:
    return bool(np.isclose(book.rough(split[0]).sum(), book.rough(split[1]).sum()))


def _tables(supply: Positions, demand: Positions, rows: list[Positions]) -> Tables:
    amounts = [Amounts("supply", supply, [], assumed=True), Amounts("demand", demand, [], assumed=True)]
    note = "No label tells which side sends, so the rows are taken as origins."
    return Tables(
        amounts, [Matrix(np.array(rows), None, None, [], "origins", has_amounts=True)], notes=[note]
    )

"""The few lines that say what was read, from which cells, and what was left."""

import numpy as np

from ....model.errors import seen
from ..book import TEXT, Book, Positions

_MOST_LISTED = 8
_MOST_SOUGHT = 200


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def short_list(items: list[str]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(items[:_MOST_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def source(book: Book, what: str, cells: Positions, label: str = "") -> str:
    says_more = label and label.casefold().replace("_", " ") not in what
    return f"{what} {book.span(cells)}" + (f" ({seen(label)})" if says_more else "")


def closed_routes(book: Book, cells: Positions) -> list[str]:
    if not len(cells):
        return []
    shown = [f"{book.address(cell)} ({book.text(cell) or 'empty'})" for cell in np.sort(cells)[:4]]
    verb = "is" if len(cells) == 1 else "are"
    return [f"{count(len(cells), 'route')} {verb} closed: {', '.join(shown)}{', ...' * (len(cells) > 4)}."]


def unused(book: Book, passed: list[str]) -> list[str]:
    """Every number that took no part, as ranges, and the sheets that took none."""
    left = book.was_number & ~book.used
    parts = []
    for sheet, about in enumerate(book.sheets):
        area = book.positions(sheet)
        if len(book.sheets) > 1 and not book.used[area].any():
            parts += [f"all of {seen(about.name)}"] if book.code[area].any() else []
        else:
            parts += [_labelled(book, area, cells) for cells in _ranges(area, left[area])]
    notes = [
        f"Not used: {short_list(parts)}" + (f" ({count(int(left.sum()), 'number')})." if left.any() else ".")
    ]
    return (notes if parts else []) + ([f"Not read: {short_list(passed)}."] if passed else [])


def _ranges(area: Positions, left: np.ndarray) -> list[Positions]:
    found: list[Positions] = []
    for row in np.flatnonzero(left.any(axis=1)).tolist():
        while left[row].any():
            if len(found) == _MOST_SOUGHT:
                return found
            column = int(left[row].argmax())
            height = _run(left[row:, column])
            width = _run(np.asarray(left[row : row + height, column:].all(axis=0)))
            left[row : row + height, column : column + width] = False
            found.append(area[row : row + height, column : column + width])
    return sorted(found, key=lambda cells: -cells.size) if len(found) > _MOST_LISTED else found


def _run(flags: np.ndarray) -> int:
    return len(flags) if flags.all() else int(flags.argmin())


def _labelled(book: Book, area: Positions, cells: Positions) -> str:
    _, row, column = book.locate(cells[0, 0])
    above = area[row - 1, column] if row and cells.shape[1] == 1 else 0
    beside = area[row, column - 1] if column and cells.shape[0] == 1 else 0
    label = next((cell for cell in (beside, above) if book.value_kind[book.code[cell]] == TEXT), None)
    return book.span(cells) + ("" if label is None else f" {seen(book.text_of(book.code[label]))}")

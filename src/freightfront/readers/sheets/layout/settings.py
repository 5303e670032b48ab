"""Single labelled values, which may stand anywhere: the total flow, and how names are to be taken."""

import re

import numpy as np

from ....model.errors import InputError
from ..book import EMPTY, NUMBER, TEXT, Book, Positions
from ..spelling import is_nothing, parse_number
from ..words import strict_role, words

_MOST = {"max", "maximum", "max.", "as much as possible"}
_MAY_BE_LABEL = re.compile(r"flow|flu[sxj]|total|gesamt|amount|quantity|qty|volume", re.IGNORECASE)


def take_exact_names(book: Book) -> None:
    """Heed "Names | exactly as typed", which `convert` writes so that any name survives."""
    if "exactly as typed" in book.values:
        for position in np.flatnonzero(book.code == book.values.index("exactly as typed")):
            if book.text(position - 1) == "Names" and book.sheet_of(position).title == "Settings":
                book.take(np.array([position - 1, position]))
                book.exact_names = True
    for area in map(book.positions, range(len(book.sheets))) if book.exact_names else ():
        for column in area.T:
            if book.text(column[0]) in ("Origin", "Destination", "Mode"):
                book.kind[column[book.code[column] > 0]] = TEXT


def take_flow(book: Book) -> list[int]:
    """The cells that give the total flow. They and their labels take no part in the search for tables."""
    cells = [position for position, role in book.forced.items() if role == "flow"]
    if cells:
        book.heeded.update(cells)
        book.take(np.array(cells))
        return cells
    texts = np.flatnonzero(book.value_kind == TEXT).tolist()
    for code in (code for code in texts if _MAY_BE_LABEL.search(str(book.values[code]))):
        label, *typed = re.split(r"\s*[:=]\s*", book.text_of(code), maxsplit=1)
        if strict_role(label) != "flow" and words(label) != ("flow",):
            continue
        for position in np.flatnonzero((book.code == code) & (book.kind == TEXT)).tolist():
            if book.exact_names and book.sheet_of(position).title != "Settings":
                continue
            if any(typed):
                book.redefine(position, typed[0])
                found: int | None = position
            else:
                found = _value_beside(book, position, certain=strict_role(label) == "flow")
            if found is not None:
                cells += [] if is_nothing(book.text(found)) and book.kind[found] < NUMBER else [found]
                book.take(np.array([position, found]))
                if book.locate(position)[:2] == book.locate(found)[:2]:
                    book.take(np.arange(position, found))  # an equals sign
    return cells


def means_most(text: str) -> bool:
    return text.casefold() in _MOST


def _value_beside(book: Book, position: int, certain: bool) -> int | None:
    sheet, _row, column = book.locate(position)
    width, end = book.widths[sheet], book.starts[sheet + 1]
    right = _filled(book, np.arange(position + 1, position + min(5, width - column)))
    right = right[[book.text(cell) not in ("=", ":") for cell in right]] if len(right) else right
    below = np.arange(position + width, min(position + 3 * width, end), width)
    if _is_lone_value(book, right):
        return int(right[0])
    heads_a_table = column > 0 and book.kind[position - 1] == TEXT
    if (
        certain
        and _is_lone_value(book, below)
        and not (heads_a_table and len(below) > 1 and book.kind[below[1]])
    ):
        return int(below[0])
    left = _filled(book, np.arange(position - 1, position - column - 1, -1))
    if certain and not len(right) and len(left) == 1 and _is_lone_value(book, left):
        return int(left[0])
    if certain and len(right) and book.kind[right[0]] < NUMBER and not (book.kind[below] >= NUMBER)[:1].any():
        if re.match(r"\W*\d", book.text(right[0])) and not parse_number(book.text(right[0])):
            raise InputError(f"the total flow is {book.quoted(right[0])}. Write a number, or max.")
        return int(right[0]) if is_nothing(book.text(right[0])) else None
    return None


def _filled(book: Book, cells: Positions) -> Positions:
    return cells[book.kind[cells] != EMPTY]


def _is_lone_value(book: Book, cells: Positions) -> bool:
    if not len(cells) or not (book.kind[cells[0]] >= NUMBER or means_most(book.text(cells[0]))):
        return False
    repeated = book.code[cells[1:2]] == book.code[cells[0]]  # a merged cell
    return len(cells) == 1 or book.kind[cells[1]] < NUMBER or (len(cells) == 2 and bool(repeated.all()))

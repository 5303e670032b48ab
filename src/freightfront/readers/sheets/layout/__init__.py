"""Finding the tables in a book, by their labels where there are any and by their shape where not."""

import numpy as np

from ..book import EMPTY, NUMBER, Book, Positions
from ..words import role
from .bare import read_bare, take_dimensions
from .blocks import find_blocks, trimmed
from .grids import read_grid
from .lanes import read_lanes, split_adjoining
from .tables import Amounts, Leeway, Tables


def find_tables(book: Book, given: list[Amounts], rows: str | None) -> Tables:
    """`given` are the amounts whose ranges the user named."""
    settled = Tables(list(given))
    grids: list[Positions] = []
    for sheet in range(len(book.sheets)):
        area = book.positions(sheet)
        if not (book.kind[area] >= NUMBER).any():
            continue
        if bare := _bare_tables(book, area, given):
            settled.add(bare)
            continue
        for block in _blocks(book, area):
            if lanes := read_lanes(book, block):
                settled.add(lanes)
            else:
                grids.append(block)
                settled.first_rows.append(block[(book.kind[block] >= NUMBER).any(axis=1).argmax()])

    def attempt(leeway: Leeway) -> Tables:
        tables = Tables()
        for part in (settled, *(read_grid(book, block, leeway) for block in grids)):
            tables.add(part)
        return tables

    tables = attempt(Leeway(rows))
    loose = frozenset(tables.missing())
    if loose:
        tables = attempt(Leeway(rows, loose))
    if (tables.missing() or any(each.assumed for each in tables.amounts)) and not settled.lanes:
        by_shape = attempt(Leeway(rows, loose, by_shape=True))
        tables = by_shape if tables.missing() and not by_shape.missing() else tables
    return tables


def _bare_tables(book: Book, area: Positions, given: list[Amounts]) -> Tables | None:
    first = area[(book.kind[area[:200]] >= NUMBER).any(axis=1).argmax()]
    if book.exact_names or not (book.kind[first[book.kind[first] != EMPTY]] == NUMBER).all():
        return None
    if role(book.sheet_of(first[0]).title) in ("supply", "demand", "capacity"):
        return None
    size = take_dimensions(book, area)
    return None if given else read_bare(book, area, size)


def _blocks(book: Book, area: Positions) -> list[Positions]:
    if book.exact_names:  # one table a sheet, whatever its names look like
        return [trimmed(book, area)]
    blocks = [piece for block in find_blocks(book, area) for piece in split_adjoining(book, block)]
    return sorted(blocks, key=lambda block: int(np.min(block[0])))

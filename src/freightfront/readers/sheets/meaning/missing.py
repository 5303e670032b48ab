"""Saying what a file lacks, and only suggesting a flag that could be right."""

import numpy as np

from ....model.errors import InputError, listing, seen
from .. import vocabulary as v
from ..book import NUMBER, TEXT, Book, Missing
from ..layout.tables import Tables
from ..words import mentions, role, words
from . import account
from .choice import PER_DISTANCE, Choice, labelled
from .network import Network
from .outside import kind_named, several_for_each


def refuse_missing_amounts(book: Book, tables: Tables) -> None:
    missing = sorted(tables.missing(), reverse=True)
    if not (book.kind >= NUMBER).any():
        raise Missing(
            "there are no numbers in it. `freightfront template OUT.xlsx` writes a workbook to start from."
        )
    for matrix in tables.matrices if missing else ():
        said = next(filter(None, map(role, matrix.titles)), None)
        what = "supply" if said == "capacity" else said
        if matrix.column_names is None or len(matrix.column_names) < 2:
            continue
        if what is None and len(missing) == 1 and all(kind_named(book.text(c)) for c in matrix.column_names):
            what = missing[0]
        if what in missing:
            amounts = "supplies" if what == "supply" else "demands"
            raise InputError(
                f"in {book.span(matrix.cells)}, {several_for_each(book, amounts, matrix.column_names)}"
            )
    if missing:
        found = [account.source(book, each.role, each.cells) for each in tables.amounts if len(each.cells)]
        found += [account.source(book, "a table", matrix.cells) for matrix in tables.matrices]
        found += [
            account.source(book, "routes", lanes.origins[0])
            for lanes in tables.lanes
            if len(lanes.origins[0])
        ]
        for matrix in tables.matrices[:1]:
            found += [
                f"{book.quoted(cell)}, which is no number"
                for cell in matrix.cells[book.kind[matrix.cells] == TEXT][:1]
            ]
        labels = " and ".join(f"'{role.title()}'" for role in missing)
        raise Missing(
            f"no {' and no '.join(missing)} was found"
            + (f", only {account.short_list(found)}" if found else "")
            + f". Label a row or column {labels}, or name its heading or range, "
            f"with --read-as CELL={missing[0]}."
        )


def refuse_missing_costs(book: Book, tables: Tables, matrices: list[Choice]) -> None:
    columns = [column for lanes in tables.lanes for column in lanes.columns]
    if any(each.role == "cost" for each in matrices) or any(column.role == "cost" for column in columns):
        return
    hint = ""
    for choice in (labelled(book, matrix) for matrix in tables.matrices):
        if choice.role == "profit":
            raise InputError(
                f"{seen(choice.label)} holds profits, so no unit costs were found. "
                "Add --profit to maximise them."
            )
    for column in (column for column in columns if column.role == "charge" and len(column.cells)):
        if mentions(column.label, v.VEHICLE):
            hint = (
                f" To pay {seen(column.label)} for each load begun, add a column 'Load size'. "
                f"Only if supply and demand count whole loads, add {book.flag(int(column.cells[0]), 'cost')}."
            )
    headed = _headed_numbers(book, tables)
    per_distance = [cells[0] for _, cells in book.texts_like(PER_DISTANCE)]
    for heading, cell in headed if not hint else ():
        text = book.text(heading)
        if role(text) == "distance" and per_distance:
            hint = f" Multiply {book.quoted(heading)} by {book.quoted(per_distance[0])} into it."
        elif role(text) == "distance":
            hint = hint or f" To minimise amount times distance, add {book.flag(cell, 'cost')}."
        elif role(text) is None or words(text) == ("value",):
            hint = hint or (
                f" Only if the numbers at {book.address(cell)} are prices per unit, "
                f"add {book.flag(cell, 'cost')}."
            )
    others = [book.text(heading) for heading, _ in headed if heading] + [column.label for column in columns]
    only = f", only {listing(list(dict.fromkeys(others)))}" if others else ""
    raise Missing(
        f"no unit costs were found{only}. Title a table 'Cost', or head a column of the routes so.{hint}"
    )


def _headed_numbers(book: Book, tables: Tables) -> list[tuple[int, int]]:
    """For each column of numbers that nothing accounts for, its heading or 0, and its first cell."""
    left = (book.kind == NUMBER) & ~book.computed
    for cells in (
        *(each.cells for each in tables.amounts),
        *(c.cells for lanes in tables.lanes for c in lanes.columns),
    ):
        left[cells] = False
    for matrix in tables.matrices:
        left[matrix.cells] &= labelled(book, matrix).role is None
    found: dict[int, int] = {}
    for cell in np.flatnonzero(left)[:50].tolist():
        above = book.line(cell, -1, 0)
        found.setdefault(int(above[book.kind[above] == TEXT][:1].sum()), cell)
    return list(found.items())


def refuse_unplaced_prices(book: Book) -> None:
    """What an objective pays for must not drop out of the problem."""
    if len(cells := np.flatnonzero(book.priced & ~book.used & (book.kind == NUMBER))):
        cells = cells[book.rough(cells) != 0]
        for cell in cells[:1].tolist():
            raise InputError(
                f"the objective multiplies decision cells by {book.quoted(cell)}, "
                "but no label or limit shows what "
                "that is paid for. Label it 'Unit cost' or 'Fixed cost', or enter the constraints in Solver."
            )


def refuse_stray_lanes(book: Book, tables: Tables, network: Network) -> None:
    """Rows that look like lanes, but were cut off from their heading, must not drop out of the problem."""
    origins, destinations = network.origins, network.destinations
    for cell in tables.first_rows if tables.lanes else ():
        names = [book.text(each) for each in cell if book.kind[each] == TEXT]
        if (
            len(names) > 1
            and not book.used[cell].any()
            and any(map(origins.has, names))
            and any(map(destinations.has, names))
        ):
            raise InputError(
                f"{book.span(cell)} looks like a route, but stands under no heading that is "
                f"understood. Join it "
                f"to the other routes, or give its table the same heading, or its range to "
                f"--read-as with =unused."
            )

"""Which matrix holds what, and which way round it stands."""

import itertools
from dataclasses import dataclass, replace

import numpy as np

from ....model.errors import InputError, seen
from .. import vocabulary as v
from ..book import NUMBER, Book, Positions
from ..layout.tables import Matrix, Tables
from ..spelling import HOURS_IN
from ..words import ROUTE_ROLES, is_corner, mentions, mode_in, role, strict_role
from .places import keys_of

_SAYS_WHAT = (*ROUTE_ROLES, "fixed", "plan", "quantity", "distance", "profit", "other")


@dataclass(eq=False)
class Choice:
    matrix: Matrix
    role: str | None
    label: str
    is_forced: bool = False
    mode: str | None = None


def choose_matrices(book: Book, tables: Tables, rows: str | None, notes: list[str]) -> list[Choice]:
    """The matrices in use, costs first, each turned so that its rows are origins."""
    known = {
        side: set().union(
            *(keys_of(book, n) for each in tables.amounts if each.role == side for n in each.names)
        )
        for side in ("supply", "demand")
    }
    choices = [_labelled(book, matrix) for matrix in tables.matrices]
    choices = [choice for choice in choices if _is_about_routes(book, choice, known, tables)]
    if not any(column.role == "cost" for lanes in tables.lanes for column in lanes.columns):
        _find_cost(book, choices, tables, notes)
    used: list[Choice] = []
    for wanted in ROUTE_ROLES:
        used += _one_for_each_mode(book, [choice for choice in choices if choice.role == wanted])
    if len({choice.mode for choice in used if choice.role == "cost"}) < 2 and not tables.lanes:
        for choice in used:
            choice.mode = None
    following = rows or next((matrix.rows_are for matrix in tables.matrices if matrix.rows_are), None)
    for choice in used:
        rows_are = _rows_are(book, choice.matrix, known, tables, following, notes)
        if choice is used[0]:
            following = rows_are
            if rows and rows != rows_are:
                raise InputError(
                    f"the labels of {book.span(choice.matrix.cells)} make its rows {rows_are}. Drop --rows."
                )
        if rows_are == "destinations":
            old = choice.matrix
            choice.matrix = replace(
                old, cells=old.cells.T, row_names=old.column_names, column_names=old.row_names
            )
    return used


def _labelled(book: Book, matrix: Matrix) -> Choice:
    if (forced := book.forced_role(matrix.cells)) in (*ROUTE_ROLES, "fixed"):
        return Choice(matrix, "charge" if forced == "fixed" else forced, "", is_forced=True)
    said = [title for title in matrix.titles if role(title) in _SAYS_WHAT and not _is_passing_remark(title)]
    label = next(
        (title for title in said[:3] if strict_role(title) and role(title) != "other"),
        said[0] if said else "",
    )
    if said and role(said[0]) in ("plan", "quantity", "other", "distance") and said[0] != matrix.titles[-1]:
        label = said[0] if label == matrix.titles[-1] or strict_role(said[0]) else label
    found = {"fixed": "charge", "quantity": "plan"}.get(role(label) or "", role(label))
    own = [title for title in matrix.titles[:-1] if not is_corner(title)]
    if found in ROUTE_ROLES and label == matrix.titles[-1] and _looks_like_plan(book, matrix):
        found = "plan"  # only the sheet's name said so
    if found is None and _looks_like_plan(book, matrix):
        found = "plan"
    if found is None and _holds_times(book, matrix):
        found = "time"
    mode = next((named for title in matrix.titles if (named := mode_in(title))), None)
    return Choice(matrix, found, label or next(filter(None, [*own, *matrix.titles[-1:]]), ""), mode=mode)


def _is_passing_remark(title: str) -> bool:
    """ "Exported at local time" or "Rates and times" does not say what one table holds."""
    several = mentions(title, v.COST) and mentions(title, v.TIME)
    return several or (role(title) == "other" and not strict_role(title))


def _holds_times(book: Book, matrix: Matrix) -> bool:
    codes = np.unique(book.code[matrix.cells[book.kind[matrix.cells] == NUMBER]])
    return len(codes) > 0 and all(book.units[code] in HOURS_IN for code in codes.tolist())


def _is_blank(book: Book, matrix: Matrix) -> bool:
    return not np.nan_to_num(book.rough(matrix.cells)).any()


def _looks_like_plan(book: Book, matrix: Matrix) -> bool:
    return matrix.has_signs or _is_blank(book, matrix)


def _is_about_routes(book: Book, choice: Choice, known: dict[str, set[str]], tables: Tables) -> bool:
    """False for the other numbers beside a table of places, such as latitudes."""
    matrix = choice.matrix
    if matrix.has_amounts or choice.is_forced:
        return True
    everyone = known["supply"] | known["demand"]
    axes = [keys_of(book, names) for names in (matrix.row_names, matrix.column_names) if names is not None]
    if len(axes) == 2 and all(axis & everyone for axis in axes):
        return True
    sizes = [{len(each.cells) for each in tables.amounts if each.role == side} for side in known]
    height, width = matrix.cells.shape
    fits = (height in sizes[0] and width in sizes[1]) or (height in sizes[1] and width in sizes[0])
    if fits and (len(axes) < 2 or not everyone or not all(known.values())):
        return True
    return choice.role in ROUTE_ROLES and strict_role(choice.label) is not None and min(height, width) > 1


def _find_cost(book: Book, choices: list[Choice], tables: Tables, notes: list[str]) -> None:
    costs = [choice for choice in choices if choice.role == "cost"]
    if any(choice.is_forced for choice in costs):
        return
    unknown = [c for c in choices if c.role is None and not _ships_the_amounts(book, c.matrix, tables)]
    if costs:
        for choice in unknown:
            if not choice.label or (
                choice.matrix.has_amounts and not any(c.matrix.has_amounts for c in costs)
            ):
                _refuse_unknown(book, choice)
        return
    free = [choice for choice in choices if not choice.is_forced and not _is_blank(book, choice.matrix)]
    for candidates in (
        unknown,
        [
            c
            for c in free
            if c.role == "charge" and mentions(c.label, v.VEHICLE) and not mentions(c.label, v.FIXED)
        ],
        [c for c in free if c.role == "distance"],
        [c for c in choices if len(choices) == 1 and _may_be_cost(c)],
        [
            c
            for c in free
            if c.role in (None, "plan", "other") and not c.matrix.has_signs and not strict_role(c.label)
        ],
    ):
        if len(candidates) > 1 and len({c.mode for c in candidates} - {None}) < len(candidates):
            _refuse_rivals(book, candidates, "cost")
        for choice in candidates:
            if choice.role in ("charge", "distance"):
                notes.append(f"No table is labelled as unit costs, so {seen(choice.label)} serves as them.")
            _refuse_plan(book, choice.matrix, tables)
            choice.role = "cost"
        if candidates:
            return


def _may_be_cost(only: Choice) -> bool:
    """The only matrix is the cost, unless its label plainly says something else."""
    if only.is_forced or only.role == "profit":
        return False
    return only.role not in ("time", "charge", "load") or (
        not strict_role(only.label) and only.matrix.has_amounts and not mentions(only.label, v.TIME)
    )


def _ships_the_amounts(book: Book, matrix: Matrix, tables: Tables) -> bool:
    """A solved block of decisions adds up to the total supply or demand, and has unused routes."""
    values = np.nan_to_num(book.rough(matrix.cells))
    totals = [np.nansum(book.rough(each.cells)) for each in tables.amounts if each.role != "fixed"]
    return len(tables.matrices) > 1 and bool((values == 0).any() and np.isclose(values.sum(), totals).any())


def _refuse_plan(book: Book, matrix: Matrix, tables: Tables) -> None:
    """With no label to call it the cost, a table whose lines add up to the amounts is a solution."""
    values = np.nan_to_num(book.rough(matrix.cells))
    for each, axis in itertools.product(tables.amounts, (0, 1)):
        sums = values.sum(axis=axis)
        fits = min(values.shape) > 1 and len(sums) == len(each.cells) and each.role != "fixed"
        if fits and (values == 0).any() and np.allclose(sums, book.rough(each.cells)):
            raise InputError(
                f"no unit costs were found: {book.span(matrix.cells)} adds up to the {each.role}, as "
                "shipments do. If it holds costs, add "
                f"{book.flag(_first_number(book, matrix.cells), 'cost')}."
            )


def _first_number(book: Book, cells: Positions) -> int:
    return int(cells.ravel()[(book.kind[cells].ravel() >= NUMBER).argmax()])


def _refuse_unknown(book: Book, choice: Choice) -> None:
    cell = _first_number(book, choice.matrix.cells)
    raise InputError(
        f"nothing says what the table {book.span(choice.matrix.cells)} holds. Put a title such as 'Time' "
        f"above it, or add {book.flag(cell, 'time')} (or =cost, =charge, =capacity, =load, =unused)."
    )


def _refuse_rivals(book: Book, rivals: list[Choice], wanted: str) -> None:
    one, other = (choice.matrix.cells for choice in rivals[:2])
    raise InputError(
        f"both {book.span(one)} and {book.span(other)} could be the {wanted} table. Put a title above each, "
        f"or say what they hold, as in {book.flag(_first_number(book, one), wanted)} "
        f"{book.flag(_first_number(book, other), 'time' if wanted == 'cost' else 'unused')}."
    )


def _one_for_each_mode(book: Book, rivals: list[Choice]) -> list[Choice]:
    rivals = [choice for choice in rivals if choice.is_forced] or rivals
    if len(rivals) < 2 or len({choice.mode for choice in rivals} - {None}) == len(rivals):
        return rivals
    rivals = [choice for choice in rivals if not _looks_like_plan(book, choice.matrix)] or rivals
    if len(rivals) > 1:
        _refuse_rivals(book, rivals, rivals[0].role or "")
    return rivals


def _rows_are(
    book: Book,
    matrix: Matrix,
    known: dict[str, set[str]],
    tables: Tables,
    following: str | None,
    notes: list[str],
) -> str:
    if matrix.rows_are:
        return matrix.rows_are
    rows, columns = keys_of(book, matrix.row_names), keys_of(book, matrix.column_names)
    straight = len(rows & known["supply"]) + len(columns & known["demand"])
    turned = len(rows & known["demand"]) + len(columns & known["supply"])
    if straight == turned:
        sizes = tuple(next((len(a.cells) for a in tables.amounts if a.role == side), 0) for side in known)
        straight, turned = matrix.cells.shape == sizes, matrix.cells.shape == sizes[::-1]
    if straight != turned:
        return "origins" if straight > turned else "destinations"
    if following is None:
        where = book.span(matrix.cells)
        notes.append(
            f"No label tells which side of {where} sends, so its rows are taken as origins "
            f"(--rows changes that)."
        )
    return following or "origins"

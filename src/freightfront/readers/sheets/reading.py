"""From a workbook, a text table or a folder of them to a problem."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ...model.errors import InputError, refuse_unknown_keys, seen
from ...model.problem import Problem, with_notices
from ..text import PathLike
from .book import Book
from .cells.loading import load_sheets
from .cells.sheet import NO_STORED_VALUE, Sheet
from .layout.finding import find_tables
from .layout.settings import take_exact_names, take_flow
from .meaning.account import unused
from .meaning.assembly import assemble
from .overrides import ReadAs, apply_overrides, refuse_unheeded

_OPTIONS = ("decimal", "rows", "sheets", "read_as", "encoding", "format")


def read_sheets(
    path: PathLike,
    *,
    decimal: str | None = None,
    rows: str | None = None,
    sheets: Iterable[str] | str | None = None,
    read_as: ReadAs | None = None,
    encoding: str | None = None,
    **unknown: Any,
) -> Problem:
    """Read a workbook, a text table or a folder of them. The keywords are the flags of the same names."""
    refuse_unknown_keys(unknown, _OPTIONS, "read")
    for key, value, choices in (
        ("decimal", decimal, ("point", "comma")),
        ("rows", rows, ("origins", "destinations")),
    ):
        if value not in (None, *choices):
            raise InputError(f"{key} is {seen(value)}. Write {choices[0]!r} or {choices[1]!r}.")
    chosen = [
        str(name)
        for name in (sheets if isinstance(sheets, list | tuple | set) else [sheets] if sheets else [])
    ]
    try:
        loaded, passed = load_sheets(Path(path), chosen, encoding)
        return _read(loaded, [seen(name) for name in passed], bool(chosen), decimal, rows, read_as or ())
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(str(path)) else f"{path}: {error}") from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. Check the path and its permissions."
        ) from None


def _read(sheets: list[Sheet], passed: list[str], were_chosen: bool, *options: Any) -> Problem:
    """Hidden sheets are mostly old versions, so they count only if the others are not enough."""
    visible = [sheet for sheet in sheets if were_chosen or not sheet.hidden]
    hidden = [f"{seen(sheet.name)} (hidden)" for sheet in sheets if sheet.hidden and not were_chosen]
    try:
        return _understand(visible, passed + hidden, *options)
    except InputError as error:
        if not hidden or " found" not in str(error):
            raise
    return with_notices(_understand(sheets, passed, *options), [f"Also read: {', '.join(hidden)}."])


def _understand(
    sheets: list[Sheet], passed: list[str], decimal: str | None, rows: str | None, read_as: ReadAs
) -> Problem:
    book = Book(sheets)
    take_exact_names(book)
    given = apply_overrides(book, read_as)
    try:
        flow = take_flow(book)
        problem = assemble(book, find_tables(book, given, rows), flow, decimal, rows)
    except InputError as error:
        if (cell := book.first_uncalculated()) is None or NO_STORED_VALUE.says in str(error):
            raise
        raise InputError(
            f"{error} The cause may be that {book.address(cell)} {NO_STORED_VALUE.says}"
        ) from None
    refuse_unheeded(book)
    return with_notices(problem, (note for sheet in sheets for note in sheet.notes), unused(book, passed))

"""What a file holds before anything is understood: rows of cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ....model.errors import InputError

MOST_CELLS = 30_000_000  # from A1 to the last cell of each sheet, over all sheets
_ALWAYS_ACCEPTED = 2_000_000  # a sheet of this area is read however little it holds

Area = tuple[int, int, int, int]  # first row, first column, last row, last column, counted from 0


@dataclass(frozen=True)
class Fault:
    """A cell that should hold a value and does not. `says` completes "cell A1 ..."."""

    says: str


NO_STORED_VALUE = Fault(
    "is a formula with no stored value. Open the file in a spreadsheet program, recalculate and save it."
)


def error_value(code: str) -> Fault:
    return Fault(f"holds the error {code[:20]!r}. Mend its formula, or type the value.")


@dataclass
class Sheet:
    """A cell is "" (empty), a str, a float, a date, time or timedelta, a bool or a Fault."""

    name: str  # as --sheet takes it
    title: str  # the words of the name, which may say what the sheet holds
    rows: list[list[Any]]
    separator: str = ""  # of a text file; " " where any run of spaces parts the cells
    hidden: bool = False
    notes: list[str] = field(default_factory=list)  # on how its bytes were read

    def put(self, row: int, column: int, value: Any) -> None:
        self.rows.extend([] for _ in range(row + 1 - len(self.rows)))
        cells = self.rows[row]
        cells.extend([""] * (column + 1 - len(cells)))
        cells[column] = value

    def spread(self, merged: Iterable[Area]) -> None:
        """Repeat a merged cell's value over its area, as the eye does. Text only spreads downwards."""
        areas = list(merged)
        if not areas:
            return
        # A row or column with nothing of its own only makes its neighbour look larger.
        own_rows = {r for r, row in enumerate(self.rows) if row.count("") < len(row)}
        own_columns = {c for row in self.rows for c, value in enumerate(row) if value != ""}
        budget = sum(map(len, self.rows))  # merged areas never overlap in a sound file
        for top, left, bottom, right in areas:
            value = self.rows[top][left] if top in own_rows and left < len(self.rows[top]) else ""
            if value == "" or budget < 0:
                continue
            last = left if isinstance(value, str) else min(right, max(own_columns))
            columns = own_columns.intersection(range(left, last + 1))
            for row in range(top, min(bottom + 1, len(self.rows))):
                budget -= len(columns)
                for column in columns if row in own_rows else ():
                    self.put(row, column, value)


def cell_name(row: int, column: int) -> str:
    letters = ""
    column += 1
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(65 + rest) + letters
    return f"{letters}{row + 1}"


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number - 1


def refuse_oversized(name: str, height: int, width: int, filled: int) -> None:
    area = height * width
    if area > MOST_CELLS or area > max(_ALWAYS_ACCEPTED, 50 * filled):
        raise InputError(
            f"{name!r} reaches to cell {cell_name(height - 1, width - 1)}: {area:,} cells, of which "
            f"{filled:,} hold something. That is too large to read. Delete stray cells far from the "
            "tables, or choose other sheets with --sheet."
        )

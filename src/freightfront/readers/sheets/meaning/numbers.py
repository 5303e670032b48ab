"""From cells to numbers: the decimal mark, units, and what is refused."""

from collections.abc import Callable, Iterable

import numpy as np

from ....model.errors import InputError
from ....model.limits import LARGEST_NUMBER
from ....model.numbers import Floats, tidy
from ..book import EMPTY, MARK, NUMBER, Book, Mask, Positions
from ..spelling import CLOCK, CURRENCIES, HOURS_IN, WEIGHTS, is_endless, is_nothing
from ..words import unit_in

Describe = Callable[[int], str]  # from an index into the cells to words such as "the supply of 'Porto'"

_MONEY = ("cost", "charge", "fixed")


class Numbers:
    """Only the cells in use decide the decimal mark, so a stray version number or latitude cannot."""

    def __init__(self, book: Book, in_use: Iterable[Positions], decimal: str | None) -> None:
        self.book, self.chosen = book, decimal
        cells = np.concatenate([each.ravel() for each in in_use])
        cells = cells[book.value_kind[book.code[cells]] == NUMBER]
        point, comma = book.point[book.code[cells]], book.comma[book.code[cells]]
        self.evidence = {"point": cells[np.isnan(comma)], "comma": cells[np.isnan(point)]}
        self.notes: list[str] = []
        self._unit_cells: dict[str, tuple[str, int]] = {}

    def read(self, cells: Positions, role: str, describe: Describe, label: str = "") -> Floats:
        """NaN where the cell is empty, or holds a mark that this role allows."""
        book = self.book
        book.refuse_faults(cells)
        book.used[cells] = True
        codes = book.code[cells]
        kinds = book.value_kind[codes]
        allowed = [code for code in np.unique(codes[kinds == MARK]).tolist() if self._allows(role, code)]
        wrong = (kinds != NUMBER) & (kinds != EMPTY) & ~np.isin(codes, allowed)
        remedy = "Write a number" + (", or a dash to close the route." if role == "cost" else ".")
        self.refuse(wrong, cells, describe, f", which is not a number. {remedy}")
        values = self._values(cells, describe)
        self.refuse(
            np.abs(values) > LARGEST_NUMBER,
            cells,
            describe,
            f", past the limit of {LARGEST_NUMBER:g}. Use larger units.",
        )
        if role != "cost":
            self.refuse(values < 0, cells, describe, ". Only unit costs may be negative: write 0 or more.")
        if role == "load":
            self.refuse(values == 0, cells, describe, ". Write a size above 0, or leave the cell empty.")
        return self._in_one_unit(values, cells, role, describe, label)

    def refuse(self, faulty: Mask, cells: Positions, describe: Describe, rest: str) -> None:
        if faulty.any():
            k = int(faulty.argmax())
            book, cell = self.book, cells[k]
            is_empty = book.value_kind[book.code[cell]] == EMPTY
            shown = "empty" if is_empty else repr(book.text_of(book.code[cell])[:60])
            raise InputError(f"cell {book.address(cell)}, {describe(k)}, is {shown}{rest}")

    def _allows(self, role: str, code: int) -> bool:
        text = self.book.text_of(code)
        return (
            role in ("cost", "time")
            or is_nothing(text)
            or (role in ("capacity", "load") and is_endless(text))
        )

    def _values(self, cells: Positions, describe: Describe) -> Floats:
        book = self.book
        point, comma = book.point[book.code[cells]], book.comma[book.code[cells]]
        if self.chosen:
            values = point if self.chosen == "point" else comma
            wrong = np.isnan(values) & ~(np.isnan(point) & np.isnan(comma))
            self.refuse(wrong, cells, describe, f", which is no number with --decimal {self.chosen}.")
            return values
        values = np.where(np.isnan(point), comma, point)
        unsure = (point != comma) & ~np.isnan(point) & ~np.isnan(comma)
        if not unsure.any():
            return values
        k = int(unsure.argmax())
        marks = [mark for mark, shown in self.evidence.items() if len(shown)]
        if len(marks) == 1:
            note = f"Numbers have a decimal {marks[0]}, as in {book.quoted(self.evidence[marks[0]][0])}."
            self.notes += [] if note in self.notes else [note]
            return np.where(unsure, point if marks == ["point"] else comma, values)
        if not marks and book.sheet_of(cells[k]).separator in (",", " "):
            with_comma = [code for code in np.unique(book.code[cells[unsure]]) if "," in book.text_of(code)]
            unsure &= np.isin(book.code[cells], with_comma)  # where commas part cells, 1.250 is a decimal
            k = int(unsure.argmax())
        choice = f"{point[k]:.15g} (--decimal point) or {comma[k]:.15g} (--decimal comma)"
        self.refuse(unsure, cells, describe, f", which could be {choice}. Add the flag that is right.")
        return values

    def _in_one_unit(
        self, values: Floats, cells: Positions, role: str, describe: Describe, label: str
    ) -> Floats:
        codes, inverse = np.unique(self.book.code[cells], return_inverse=True)
        stated = [self.book.units[code] for code in codes.tolist()]
        if not any(stated) and role != "time" and not unit_in(label, WEIGHTS):
            return values
        units = np.array(stated)[inverse]
        kind = HOURS_IN if role == "time" else CURRENCIES if role in _MONEY else WEIGHTS
        self.refuse(
            ~np.isin(units, ["", *kind]), cells, describe, ", whose unit does not fit. Write a plain number."
        )
        if role == "time":
            return self._times(values, units, cells, describe, unit_in(label, tuple(HOURS_IN)))
        if role not in _MONEY:
            units = np.where((units == "") & ~np.isnan(values), unit_in(label, WEIGHTS), units)
        if (units != "").any():
            first = int((units != "").argmax())
            unit, cell = self._unit_cells.setdefault(str(role in _MONEY), (units[first], cells[first]))
            rest = f" in {{}}, but {self.book.address(cell)} is in {unit}. Write all of them in one unit."
            other = (units != "") & (units != unit)
            self.refuse(other, cells, describe, rest.replace("{}", units[other.argmax()], 1))
        return values

    def _times(
        self, values: Floats, units: np.ndarray, cells: Positions, describe: Describe, headed: str
    ) -> Floats:
        """Times keep their unit if they have one. Mixed ones go into the heading's unit, or hours."""
        stated = set(np.unique(units).tolist()) - {""}
        bare = (units == "") & ~np.isnan(values)
        sizes = {HOURS_IN[unit] for unit in stated}
        if bare.any() and not headed and sizes - {1.0}:
            example = self.book.quoted(
                cells[np.isin(units, [u for u in stated if HOURS_IN[u] != 1]).argmax()]
            )
            if len(sizes) > 1 or bare.sum() < (units != "").sum():
                self.refuse(bare, cells, describe, f", with no unit, beside {example}. Add its unit.")
        own = headed or (next(iter(stated)) if len(sizes) == 1 else "h" if sizes else "")
        target = self._unit_cells.setdefault("time", (own, 0))[0] or own
        if CLOCK in stated and HOURS_IN[target] == 1:
            self.notes += [
                note
                for note in ["Times such as 2:30 were read as hours and minutes."]
                if note not in self.notes
            ]
        if not target or {HOURS_IN[unit] for unit in (*stated, own or target)} == {HOURS_IN[target]}:
            return values
        hours = np.array([HOURS_IN[unit or own] for unit in units.tolist()]) * values
        self.notes.append(
            f"Times are in several units, and were all put in {'h' if target == CLOCK else target}."
        )
        return np.array([tidy(value) for value in (hours / HOURS_IN[target]).tolist()])

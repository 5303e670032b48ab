"""The unit of CO2. Figures, a cap and a price may each have their own, and all are brought to one."""

from fractions import Fraction

import numpy as np

from ....model.errors import InputError, listing, seen
from ....model.instance import Instance
from ....model.notices import Caution, Message
from ....model.numbers import Floats, products
from .. import vocabulary as v
from ..book import Book, Positions
from ..phrases import mass_in, phrase_of

_POUND = Fraction("0.45359237")
KILOGRAMS_IN = {"g": Fraction(1, 1000), "kg": Fraction(1), "t": Fraction(1000), "kt": Fraction(10**6)}
KILOGRAMS_IN |= {"lb": _POUND, "cwt": 100 * _POUND}


class ConvertedCo2(Message):
    """The file gives CO2 in several units, so no number for it can do without one."""


def converted(values: Floats, unit: str, target: str, is_price: bool) -> Floats:
    """A price is for each unit of CO2, so it changes the other way."""
    factor = KILOGRAMS_IN[unit] / KILOGRAMS_IN[target]
    return values if factor == 1 else products(values, float(1 / factor if is_price else factor))


def unit_of_goods(word: str) -> str:
    """A weight, or what is counted as a report writes it: "pallets" for "pallet". Otherwise ""."""
    if word.split(" ")[-1] in KILOGRAMS_IN:
        return word
    return next(filter(None, (v.COUNTED.get(word.lower() + ending) for ending in ("", "s", "es"))), "")


def uncounted_loads(instance: Instance) -> list[str]:
    terms = instance.routes.terms
    is_once = terms.states("co2_per_load") & (instance.deliveries == 1)
    if "load_size" in terms or not is_once.any():
        return []
    return [Caution("No route has a load size, so the CO2 for each load counts once for each route in use.")]


class Co2Units:
    """The unit is the one that the settings name, or else the first that is met."""

    def __init__(self, book: Book, label: str) -> None:
        self.book = book
        self.label = label
        self._target = mass_in(label)
        self._is_named = bool(label)
        self._stated: dict[str, int] = {}  # each unit, with a cell
        self._bare: dict[str, int] = {}  # each role of numbers that have none, with a cell
        self._has_price = False
        self._goods: dict[str, int] = {}  # the amounts that figures are for, each with a cell

    def in_one_unit(
        self, values: Floats, cells: Positions, role: str, label: str, typed: np.ndarray
    ) -> Floats:
        """`typed` are the units that the cells show themselves."""
        is_price = role == "co2_price"
        is_stated = ~np.isnan(values)
        if not is_stated.any():
            return values
        self._has_price |= is_price
        headed = "".join(phrase_of(label).pers & KILOGRAMS_IN.keys()) if is_price else mass_in(label)
        units = np.where(typed == "", headed, typed)
        if role == "co2":
            self._note_goods(cells[is_stated], label)
        values = values.copy()
        for unit in dict.fromkeys(units[is_stated].tolist()):
            chosen = is_stated & (units == unit)
            cell = int(cells[chosen.argmax()])
            if not unit:
                self._bare.setdefault(role, cell)
                continue
            if unit not in KILOGRAMS_IN:
                raise InputError(
                    f"cell {self.book.address(cell)} is a price per {unit} of CO2. Give it per kg or per t.",
                    cells=self.book.ranges(cell),
                )
            self._stated.setdefault(unit, cell)
            self._target = self._target or unit
            self.label = self.label or unit
            values[chosen] = converted(values[chosen], unit, self._target, is_price)
        return values

    def _note_goods(self, cells: Positions, label: str) -> None:
        book = self.book
        typed = {book.pers[code] for code in book.distinct(cells)}
        for per in sorted(typed | phrase_of(label).pers):
            if unit := unit_of_goods(per):
                self._goods.setdefault(unit, int(cells[0]))

    def refuse_other_goods(self, amount: str) -> None:
        """`amount` is what supplies and demands count, if that is known."""
        usual = amount or next(iter(self._goods), "")
        for per, cell in self._goods.items():
            if per != usual:
                raise InputError(
                    f"cell {self.book.address(cell)} gives CO2 by the unit {seen(per)}, but the amounts "
                    f"count in {seen(usual)}. Give the CO2 per unit of the amounts.",
                    cells=self.book.ranges(cell),
                )

    def notes(self) -> list[str]:
        book = self.book
        notes: list[str] = []
        if self._stated.keys() - {self._target}:
            units = listing(list(dict.fromkeys([self._target, *self._stated])), show=str)
            for cell in () if self._is_named else self._bare.values():
                raise InputError(
                    f"cell {book.address(cell)} has no unit, while CO2 is given in several: {units}. Add the "
                    "unit to its label, or add the setting 'CO2 unit'.",
                    cells=book.ranges(cell, *self._stated.values()),
                )
            notes.append(ConvertedCo2(f"CO2 is in several units, and was all converted to {self._target}."))
        if self._stated and self._bare and not self._is_named:
            # Figures are mostly in kg and prices per tonne, so with a price one unit is less likely.
            kind = Caution if self._has_price else Message
            where = listing([book.address(cell) for cell in self._bare.values()], show=str)
            source = book.address(self._stated[self._target])
            said = f"No unit of CO2 is given for {where}, so {self._target} was taken, as for {source}."
            notes.append(kind(said, cells=book.ranges(*self._bare.values())))
        return notes

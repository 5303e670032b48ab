"""The terms that a user can state, and what each does to an arc. To add one, see docs/architecture.md."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .numbers import Floats, Ints
from .pieces import Piece, Pieces, changed, levelled
from .tariff import Arcs, free_arcs
from .units import UNLIMITED, Units

Table = Literal["origins", "depots", "destinations", "routes"]
Schedule = tuple[tuple[float, float], ...]  # entries of an amount and a cost, in rising order
Stated = float | bool | str | Schedule | None

DISCOUNTS = ("all_units", "bumped", "incremental")  # the first is the default


class Measure(Enum):
    AMOUNT = auto()
    UNIT_COST = auto()  # the only kind of cost that may be negative
    CHARGE = auto()
    TIME = auto()
    DEGREES = auto()
    FLAG = auto()  # 1 where it is true
    CHOICE = auto()  # a position in the term's `words`
    SCHEDULE = auto()  # each entry has the term's `words` as its keys


class Step(NamedTuple):
    """`charge` is paid when the amount is strictly more than `above`."""

    above: float
    charge: float


@dataclass(frozen=True)
class Term:
    """A term `sets` one of the arrays of `Arcs`, `shapes` the pieces of the arcs that state it, or is read by
    those that it concerns. One that `binds` can leave a problem without a plan."""

    key: str
    plural: str  # for a sentence
    tables: tuple[Table, ...]
    measure: Measure
    sets: Literal["least", "most", "unit_cost", "charge", "load"] | None = None
    shapes: Callable[[Pieces, "Terms", int, Units], Pieces] | None = None
    words: tuple[str, ...] = ()
    binds: bool = False

    @property
    def label(self) -> str:
        """Its heading in a workbook that Freightfront writes."""
        return self.key.replace("_", " ").capitalize()


@dataclass(frozen=True, eq=False)
class Terms:
    """What the rows of one table state, by key. A term that no row states is left out."""

    count: int
    numbers: Mapping[str, Floats]  # NaN where a row does not state it
    schedules: Mapping[str, Mapping[int, Schedule]] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in self.numbers or key in self.schedules

    def __iter__(self) -> Iterator[Term]:
        return (term for term in TERMS if term.key in self)

    def column(self, key: str, absent: float = np.nan) -> Floats:
        if key not in self.numbers:
            return np.broadcast_to(np.float64(absent), self.count)  # takes no memory
        values = self.numbers[key]
        missing = np.isnan(values)
        return np.where(missing, absent, values) if missing.any() else values

    def states(self, key: str) -> NDArray[np.bool_]:
        """For each row, whether it states this number, or has this flag."""
        return ~np.isnan(self.column(key))

    def listed(self, key: str, rows: Ints) -> list[Stated]:
        """What each of these rows states; None for nothing."""
        if key in self.schedules:
            return [self.schedules[key].get(row) for row in rows.tolist()]
        term, values = TERM_BY_KEY[key], self.column(key)[rows].tolist()
        if term.measure is Measure.CHOICE:
            return [None if value != value else term.words[int(value)] for value in values]
        return [None if value != value else term.measure is Measure.FLAG or value for value in values]

    def rows_with(self, key: str) -> list[int]:
        if key in self.schedules:
            return list(self.schedules[key])
        return np.flatnonzero(self.states(key)).tolist()

    def only(self, keys: Iterable[str]) -> "Terms":
        kept = set(keys)
        numbers = {key: values for key, values in self.numbers.items() if key in kept}
        return Terms(self.count, numbers, {key: own for key, own in self.schedules.items() if key in kept})

    def with_column(self, key: str, values: Floats) -> "Terms":
        return replace(self, numbers={**self.numbers, key: values})

    def in_effect(self, limit: str) -> "Terms":
        """A closed row has a `limit` of 0, and its commitments lapse."""
        if "closed" not in self:
            return self
        closed = self.states("closed")
        terms = self.with_column(limit, np.where(closed, 0.0, self.column(limit)))
        for key in {"at_least", "keep_open"} & self.numbers.keys():
            terms = terms.with_column(key, np.where(closed, np.nan, self.numbers[key]))
        return terms

    def amounts(self) -> Iterator[tuple[str, Floats]]:
        return self._measured((Measure.AMOUNT,), 0)

    def costs(self) -> Iterator[tuple[str, Floats]]:
        return self._measured((Measure.UNIT_COST, Measure.CHARGE), 1)

    def _measured(self, measures: tuple[Measure, ...], position: int) -> Iterator[tuple[str, Floats]]:
        for term in self:
            if term.measure in measures:
                values = self.numbers[term.key]
                yield term.key, values[~np.isnan(values)]
            elif term.measure is Measure.SCHEDULE:
                entries = self.schedules[term.key].values()
                yield term.key, np.array([entry[position] for own in entries for entry in own], float)


def _add_breaks(pieces: Pieces, terms: Terms, row: int, units: Units) -> Pieces:
    chosen = terms.numbers["discount"][row] if "discount" in terms else np.nan
    discount = DISCOUNTS[int(chosen) if chosen == chosen else 0]
    parts, stated = list(pieces), terms.schedules["price_breaks"][row]
    breaks = [(units.count(start), units.whole_cost(rate)) for start, rate in stated]
    for start, rate in breaks:
        piece = Piece(start, rate, parts[-1].cost(start) - rate * start if discount == "incremental" else 0)
        parts[len(parts) - (parts[-1].start == start) :] = [piece]
    pieces = tuple(parts)
    for start, rate in breaks if discount == "bumped" else ():
        pieces = levelled(pieces, start * rate, start, upward=False)
    return pieces


def _add_minimum_charge(pieces: Pieces, terms: Terms, row: int, units: Units) -> Pieces:
    least = units.whole_cost(terms.numbers["minimum_charge"][row]) * units.scale
    return levelled(pieces, least, None, upward=True)


def _add_steps(pieces: Pieces, terms: Terms, row: int, units: Units) -> Pieces:
    is_kept_open = "keep_open" in terms and terms.numbers["keep_open"][row] == 1
    for above, charge in terms.schedules["steps"][row]:
        start = 0 if is_kept_open and not above else units.count(above) + 1
        pieces = _charged(pieces, start, units.whole_cost(charge) * units.scale)
    return pieces


def _charged(pieces: Pieces, start: int, charge: int) -> Pieces:
    return changed(pieces, start, None, lambda piece: piece._replace(charges=piece.charges + charge))


def _add_minimum_lot(pieces: Pieces, terms: Terms, row: int, units: Units) -> Pieces:
    lot = units.count(terms.numbers["minimum_lot"][row])
    return changed(pieces, 1, lot, lambda piece: Piece(piece.start, 0, allowed=False))


def _add_shortage(pieces: Pieces, terms: Terms, row: int, units: Units) -> Pieces:
    cost = units.whole_cost(terms.numbers["shortage_cost"][row])
    return (Piece(0, -cost, cost * units.count(terms.numbers["demand"][row])),)


_SITES: tuple[Table, ...] = ("origins", "depots")
_PLACES: tuple[Table, ...] = (*_SITES, "destinations")
_PRICED: tuple[Table, ...] = (*_SITES, "routes")
_ALL: tuple[Table, ...] = (*_PLACES, "routes")

# Applied in this order.
TERMS = (
    Term("supply", "supplies", ("origins",), Measure.AMOUNT, sets="most"),
    Term("capacity", "capacities", ("depots",), Measure.AMOUNT, sets="most"),
    Term("demand", "demands", ("destinations",), Measure.AMOUNT, sets="most"),
    Term("unit_cost", "unit costs", _PRICED, Measure.UNIT_COST, sets="unit_cost"),
    Term("time", "times", ("routes",), Measure.TIME),
    Term("route_charge", "route charges", ("routes",), Measure.CHARGE, sets="charge"),
    Term("load_size", "loads", ("routes",), Measure.AMOUNT, sets="load"),
    Term("route_capacity", "capacities", ("routes",), Measure.AMOUNT, sets="most"),
    Term("price_breaks", "price breaks", _PRICED, Measure.SCHEDULE, None, _add_breaks, ("from", "unit_cost")),
    Term("discount", "discounts", _PRICED, Measure.CHOICE, words=DISCOUNTS),
    Term("minimum_charge", "minimum charges", _PRICED, Measure.CHARGE, shapes=_add_minimum_charge),
    Term("steps", "steps", _PRICED, Measure.SCHEDULE, shapes=_add_steps, words=Step._fields),
    Term("minimum_lot", "minimum lots", _PRICED, Measure.AMOUNT, shapes=_add_minimum_lot, binds=True),
    Term("at_least", "commitments", _ALL, Measure.AMOUNT, sets="least", binds=True),
    Term("shortage_cost", "shortage costs", ("destinations",), Measure.CHARGE, shapes=_add_shortage),
    Term("deadline", "deadlines", ("destinations",), Measure.TIME, binds=True),
    Term("single_source", "single sources", ("destinations",), Measure.FLAG, binds=True),
    Term("keep_open", "sites that are kept open", _SITES, Measure.FLAG, binds=True),
    Term("closed", "closures", _ALL, Measure.FLAG, binds=True),
    Term("latitude", "coordinates", _PLACES, Measure.DEGREES),
    Term("longitude", "coordinates", _PLACES, Measure.DEGREES),
)
TERM_BY_KEY = {term.key: term for term in TERMS}
LIMIT_KEYS = {table: term.key for term in TERMS if term.sets == "most" for table in term.tables}


def terms_of(table: Table) -> tuple[Term, ...]:
    return tuple(term for term in TERMS if table in term.tables)


def to_arcs(terms: Terms, units: Units) -> Arcs:
    """`terms` are those in effect."""
    arcs, pieces = free_arcs(terms.count, units), dict[int, Pieces]()
    for term in terms:
        if term.sets and term.measure is Measure.AMOUNT:
            values = units.counts(terms.numbers[term.key], 0 if term.sets == "least" else UNLIMITED)
            arcs = replace(arcs, **{term.sets: values})  # type: ignore[arg-type]
        elif term.sets:
            arcs = replace(arcs, **{term.sets: terms.column(term.key, 0.0)})  # type: ignore[arg-type]
        elif term.shapes:
            for row in terms.rows_with(term.key):
                before = pieces.get(row) or (Piece(0, units.whole_cost(arcs.unit_cost[row])),)
                if (after := term.shapes(before, terms, row, units)) != before:
                    pieces[row] = after
    return replace(arcs, pieces=pieces)

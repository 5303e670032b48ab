"""The terms that a user can state, and what each does to an arc. To add one, see docs/architecture.md."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Literal, NamedTuple

import numpy as np

from .numbers import Floats, Ints
from .tariff import Arcs, Piece, Pieces, free_arcs, split_at
from .units import UNLIMITED, Units

Table = Literal["origins", "destinations", "routes"]
Schedule = tuple[tuple[float, float], ...]  # entries of an amount and a cost, in rising order


class Measure(Enum):
    AMOUNT = auto()
    UNIT_COST = auto()  # the only kind that may be negative
    CHARGE = auto()
    TIME = auto()
    SCHEDULE = auto()


class Step(NamedTuple):
    """`charge` is paid when the amount is strictly more than `above`."""

    above: float
    charge: float


@dataclass(frozen=True)
class Term:
    """A term either `sets` one of the arrays of `Arcs`, or `shapes` the pieces of the arcs that state it."""

    key: str
    plural: str  # for a sentence
    tables: tuple[Table, ...]
    measure: Measure
    sets: Literal["least", "most", "unit_cost", "charge", "load"] | None = None
    shapes: Callable[[Pieces, "Terms", int, Units], Pieces] | None = None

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

    def listed(self, key: str, rows: Ints) -> list[float | Schedule | None]:
        """What each of these rows states; None for nothing."""
        if key in self.schedules:
            return [self.schedules[key].get(row) for row in rows.tolist()]
        return [None if value != value else value for value in self.column(key)[rows].tolist()]

    def rows_with(self, key: str) -> list[int]:
        if key in self.schedules:
            return list(self.schedules[key])
        return np.flatnonzero(~np.isnan(self.column(key))).tolist()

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


def _add_steps(pieces: Pieces, terms: Terms, row: int, units: Units) -> Pieces:
    for above, charge in terms.schedules["steps"][row]:
        if paid := units.whole_cost(charge) * units.scale:
            below, past = split_at(pieces, units.count(above) + 1)
            pieces = (*below, *(piece._replace(charges=piece.charges + paid) for piece in past))
    return pieces


# Applied in this order.
TERMS = (
    Term("supply", "supplies", ("origins",), Measure.AMOUNT, sets="most"),
    Term("demand", "demands", ("destinations",), Measure.AMOUNT, sets="most"),
    Term("unit_cost", "unit costs", ("routes",), Measure.UNIT_COST, sets="unit_cost"),
    Term("time", "times", ("routes",), Measure.TIME),
    Term("route_charge", "route charges", ("routes",), Measure.CHARGE, sets="charge"),
    Term("load_size", "loads", ("routes",), Measure.AMOUNT, sets="load"),
    Term("route_capacity", "capacities", ("routes",), Measure.AMOUNT, sets="most"),
    Term("steps", "steps", ("origins",), Measure.SCHEDULE, shapes=_add_steps),
)


def terms_of(table: Table) -> tuple[Term, ...]:
    return tuple(term for term in TERMS if table in term.tables)


def to_arcs(terms: Terms, units: Units) -> Arcs:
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

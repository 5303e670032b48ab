"""One record for each term and each setting that a user can state, and what the terms do to an arc.

The readers, the writers, the page and the manual follow from these records. See docs/architecture.md.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from functools import cached_property, reduce
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import shapes
from .numbers import Floats, Ints
from .pieces import Pieces, joined, straight
from .schedules import NO_SCHEDULES, NO_SIZES, Schedule, Schedules
from .shapes import DISCOUNTS
from .tariff import Arcs, free_arcs
from .units import UNLIMITED, Units

Table = Literal["origins", "depots", "destinations", "routes"]
Part = Literal["rates", "charges", "shortage"]
Stated = float | bool | str | Schedule | None


class OfProducts(NamedTuple):
    """A table's rows, each once for every product: see `ByProduct`."""

    table: Table


ArcTable = Table | OfProducts


def table_of(key: ArcTable) -> Table:
    return key.table if isinstance(key, OfProducts) else key


class Measure(Enum):
    AMOUNT = auto()
    UNIT_COST = auto()  # the only kind of cost that may be negative
    PENALTY = auto()  # a cost for each unit
    CHARGE = auto()
    COUNT = auto()
    CO2 = auto()
    CO2_PRICE = auto()
    SHARE = auto()  # from 0 to 1
    TEXT = auto()  # a position in the table's `texts`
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
    the code that it concerns. A setting is stated once for the whole problem."""

    key: str
    tables: tuple[Table, ...]  # those that take a term, or the one whose rows a setting counts
    measure: Measure
    description: str  # for the manual and the template
    part: Part | None = None  # of the cost
    sets: Literal["lower", "upper", "unit_cost", "charge", "load"] | None = None
    shapes: Callable[[Pieces, "Terms", Units], Pieces] | None = None
    words: tuple[str, ...] = ()
    absent: float = math.nan  # what holds for a row that does not state it: 0, or infinity for no limit
    required_of: Table | None = None
    binds: bool = False  # whether it can leave a problem without a plan
    needs: str = ""  # the key of a term without which it changes nothing
    by_product: bool = False  # whether a row may also state it for one product
    # Its other names. The first four follow from the key unless they are given.
    role: str = ""  # for `read_as`
    caption: str = ""  # in the page's list of roles
    noun: str = ""  # in a sentence about one cell
    plural: str = ""  # in a sentence about a problem
    aliases: tuple[str, ...] = ()  # on the Scenarios sheet

    def __post_init__(self) -> None:
        noun = self.noun or self.label.lower()
        caption = self.label + " (yes or no)" * (self.measure is Measure.FLAG)
        usual = {"role": self.key, "caption": caption, "noun": noun, "plural": f"{noun}s"}
        vars(self).update({name: getattr(self, name) or text for name, text in usual.items()})

    @property
    def label(self) -> str:
        """Its heading in a workbook that Freightfront writes."""
        return self.key.replace("_", " ").capitalize().replace("Co2", "CO2").replace("co2", "CO2")

    @property
    def is_worded(self) -> bool:
        return self.measure in (Measure.FLAG, Measure.CHOICE)

    @property
    def is_numeric(self) -> bool:
        """Whether a change can add to it or multiply it."""
        return not self.is_worded and self.measure is not Measure.TEXT


@dataclass(frozen=True, eq=False)
class ByProduct:
    """What the rows of one table state for each product. The *entry* of a row and a product is
    `row * len(names) + product`."""

    names: tuple[str, ...]
    is_listed: NDArray[np.bool_]  # for each entry: whether the row makes, carries or wants the product
    terms: "Terms"  # with a row for each entry


@dataclass(frozen=True, eq=False)
class Terms:
    """What the rows of one table state, by key. A term that no row states is left out."""

    count: int
    numbers: Mapping[str, Floats]  # NaN where a row does not state it
    schedules: Mapping[str, Schedules] = field(default_factory=dict)
    texts: tuple[str, ...] = ()
    products: ByProduct | None = None  # only in a problem with several products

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

    def entries(self, key: str) -> Schedules:
        """The steps, the price breaks or the sizes of all rows."""
        return self.schedules.get(key, NO_SIZES if key == "sizes" else NO_SCHEDULES)

    def states(self, key: str) -> NDArray[np.bool_]:
        """For each row, whether it states this term, or has this flag."""
        if key in self.schedules:
            return np.bincount(self.schedules[key].row, minlength=self.count) > 0
        return ~np.isnan(self.column(key))

    @property
    def states_any(self) -> NDArray[np.bool_]:
        """For each row, whether it states a term of its own."""
        return reduce(np.logical_or, (self.states(term.key) for term in self), np.zeros(self.count, bool))

    @cached_property
    def has_rate_card(self) -> NDArray[np.bool_]:
        """For each row, whether what a unit pays depends on the amount."""
        stated = (self.states(term.key) for term in self if term.part == "rates" and term.shapes)
        return reduce(np.logical_or, stated, np.broadcast_to(False, self.count))

    @cached_property
    def largest_sizes(self) -> Floats:
        """For each row, the capacity of its largest size, or NaN."""
        largest = np.full(self.count, np.nan)
        np.fmax.at(largest, self.entries("sizes").row, self.entries("sizes").amount)
        return largest

    def listed(self, key: str, rows: Ints) -> list[Stated]:
        """What each of these rows states; None for nothing."""
        if key in self.schedules:
            return [schedule or None for schedule in self.schedules[key].listed(rows)]
        term = TERM_BY_KEY[key]
        values = self.column(key)[rows].tolist()
        if term.measure in (Measure.CHOICE, Measure.TEXT):
            words = term.words or self.texts
            return [None if value != value else words[int(value)] for value in values]
        return [None if value != value else term.measure is Measure.FLAG or value for value in values]

    def rows_with(self, key: str) -> list[int]:
        return np.flatnonzero(self.states(key)).tolist()

    def only(self, keys: Iterable[str]) -> "Terms":
        kept = set(keys)
        numbers = {key: values for key, values in self.numbers.items() if key in kept}
        schedules = {key: each for key, each in self.schedules.items() if key in kept}
        terms = replace(self, numbers=numbers, schedules=schedules)
        return terms.with_product_terms(self.products.terms.only(kept)) if self.products else terms

    def with_product_terms(self, terms: "Terms") -> "Terms":
        assert self.products is not None
        return replace(self, products=replace(self.products, terms=terms))

    def with_column(self, key: str, values: Floats) -> "Terms":
        return replace(self, numbers={**self.numbers, key: values})

    def with_entries(self, key: str, entries: Schedules) -> "Terms":
        return replace(self, schedules={**self.schedules, key: entries})

    def within_sizes(self, limit: str) -> "Terms":
        """A site's `limit` is at most its largest size."""
        if "sizes" not in self:
            return self
        return self.with_column(limit, np.fmin(self.column(limit), self.largest_sizes))

    def in_effect(self, limit: str) -> "Terms":
        """A closed row has a `limit` of 0, and its commitments lapse."""
        terms = self.within_sizes(limit)
        if "closed" not in self:
            return terms
        closed = self.states("closed")
        terms = terms.with_column(limit, np.where(closed, 0.0, terms.column(limit)))
        for key in {"at_least", "keep_open"} & self.numbers.keys():
            terms = terms.with_column(key, np.where(closed, np.nan, self.numbers[key]))
        return terms

    def amounts(self) -> Iterator[tuple[str, Floats]]:
        return self._measured((Measure.AMOUNT,), 0)

    def costs(self) -> Iterator[tuple[str, Floats]]:
        yield from self._measured((Measure.UNIT_COST, Measure.PENALTY, Measure.CHARGE), 1)
        if "sizes" in self:
            yield "sizes", self.schedules["sizes"].unit_cost

    def _measured(self, measures: tuple[Measure, ...], position: int) -> Iterator[tuple[str, Floats]]:
        for term in self:
            if term.measure in measures:
                values = self.numbers[term.key]
                yield term.key, values[~np.isnan(values)]
            elif term.measure is Measure.SCHEDULE:
                entries = self.schedules[term.key]
                yield term.key, (entries.amount, entries.cost)[position]
        if self.products:
            yield from self.products.terms._measured(measures, position)


SITES: tuple[Table, ...] = ("origins", "depots")
PLACES: tuple[Table, ...] = (*SITES, "destinations")
_PRICED: tuple[Table, ...] = (*SITES, "routes")
_ALL: tuple[Table, ...] = (*PLACES, "routes")

# They are applied in this order, which is also part of every stored fingerprint.
TERMS = (
    Term("supply", ("origins",), Measure.AMOUNT, "The most that the origin can send.",
         sets="upper", required_of="origins", by_product=True, plural="supplies", aliases=("capacity",)),
    Term("capacity", ("depots",), Measure.AMOUNT, "The most that the depot can pass on.",
         sets="upper", absent=math.inf, by_product=True, role="throughput", plural="capacities"),
    Term("demand", ("destinations",), Measure.AMOUNT, "What the destination wants. It receives no more.",
         sets="upper", required_of="destinations", by_product=True),
    Term("unit_cost", _PRICED, Measure.UNIT_COST, "The rate for each unit, below any price break.",
         part="rates", sets="unit_cost", absent=0, required_of="routes", by_product=True, role="cost"),
    Term("time", ("routes",), Measure.TIME,
         "The transit time. If one route has a time, all need one, except routes into depots.",
         aliases=("transit time", "lead time")),
    Term("route_charge", ("routes",), Measure.CHARGE,
         "Paid once if the route is used or, with a `load_size`, once for each started load.",
         part="charges", sets="charge", absent=0, role="charge", caption="Charge for each route or truck",
         aliases=("fixed cost", "fixed charge", "cost per truck", "charge per truck")),
    Term("load_size", ("routes",), Measure.AMOUNT, "The amount in one load, such as a full truck.",
         sets="load", absent=math.inf, needs="route_charge", role="load", plural="loads",
         aliases=("truck size",)),
    Term("route_capacity", ("routes",), Measure.AMOUNT, "The most that the route can carry.",
         sets="upper", absent=math.inf, by_product=True, role="capacity", caption="Capacity",
         plural="capacities", aliases=("capacity",)),
    Term("price_breaks", _PRICED, Measure.SCHEDULE,
         "A list in rising order. Each break gives a rate, `unit_cost`, and the amount at which it "
         "starts, `from`.",
         part="rates", shapes=shapes.add_breaks, words=("from", "unit_cost"), by_product=True,
         plural="price breaks"),
    Term("discount", _PRICED, Measure.CHOICE,
         "How the price breaks apply. With `all_units`, the default, the whole amount pays the rate of the "
         "last break that it reaches. `bumped` is the same, but bills the amount of a later break where that "
         "is cheaper. With `incremental`, only the units above a break pay its rate, and rates may rise.",
         words=DISCOUNTS, needs="price_breaks", by_product=True, caption="Kind of discount"),
    Term("minimum_charge", _PRICED, Measure.CHARGE,
         "The least that the rates bill for any amount above 0. Route charges and steps are added to it.",
         part="rates", shapes=shapes.add_minimum_charge, absent=0, by_product=True),
    Term("steps", _PRICED, Measure.SCHEDULE,
         "A list. Each step adds its `charge` once the amount exceeds its threshold, `above`. "
         "A fixed cost is a step whose threshold is 0.",
         part="charges", shapes=shapes.add_steps, words=Step._fields, by_product=True, role="fixed",
         caption="Fixed cost of a site", noun="fixed cost", plural="steps"),
    Term("minimum_lot", _PRICED, Measure.AMOUNT, "The amount is 0, or at least this.",
         shapes=shapes.add_minimum_lot, absent=0, binds=True, by_product=True,
         caption="Minimum lot, if used at all"),
    Term("at_least", _ALL, Measure.AMOUNT,
         "The amount is at least this in every plan. It may not exceed the supply, demand or capacity.",
         sets="lower", absent=0, binds=True, by_product=True, caption="Minimum amount in every plan",
         noun="commitment"),
    Term("shortage_cost", ("destinations",), Measure.PENALTY, "The cost of each unit of unmet demand.",
         part="shortage", shapes=shapes.add_shortage, by_product=True),
    Term("deadline", ("destinations",), Measure.TIME, "Slower routes into the destination are not used.",
         absent=math.inf, binds=True, needs="time"),
    Term("single_source", ("destinations",), Measure.FLAG,
         "All that the destination receives comes from one origin or depot, by any modes.", binds=True),
    Term("keep_open", SITES, Measure.FLAG,
         "Even if it sends nothing, the site pays its fixed cost and counts as one that is used.",
         binds=True, noun="'Keep open' entry", plural="sites that are kept open"),
    Term("closed", _ALL, Measure.FLAG,
         "The place or route is not used, even if it has a commitment or is kept open. A closed place "
         "has no supply or demand.",
         binds=True, by_product=True, noun="closure"),
    Term("latitude", PLACES, Measure.DEGREES, "Degrees north, given with `longitude`.", plural="coordinates"),
    Term("longitude", PLACES, Measure.DEGREES, "Degrees east, given with `latitude`.", plural="coordinates"),
    Term("sizes", SITES, Measure.SCHEDULE,
         "A list. Each size has a `capacity`, and may have a `name`, a `charge` and a `unit_cost`. The site "
         "takes the cheapest size that holds its amount, and pays for it on top of its other terms.",
         part="charges", shapes=shapes.add_sizes, words=("capacity", "charge", "unit_cost", "name"),
         noun="size", plural="sizes"),
    Term("deliveries", ("destinations", "routes"), Measure.COUNT,
         "The amount goes in this many equal deliveries, and each is priced alone. On a destination, it is "
         "the default for the routes into it.",
         noun="number of deliveries", plural="deliveries"),
    Term("co2", _PRICED, Measure.CO2, "The CO2 that each unit emits.",
         absent=0, by_product=True, caption="CO2 for each unit", noun="CO2 figure", plural="CO2 figures"),
    Term("co2_per_load", ("routes",), Measure.CO2,
         "The CO2 that each started load emits. Without a `load_size`, it is emitted once if the route is "
         "used.",
         absent=0, caption="CO2 for each load", noun="CO2 figure for a load", plural="CO2 figures for loads",
         aliases=("co2 per truck",)),
    Term("group", _ALL, Measure.TEXT,
         "A text, such as a region or a carrier, by which limits and scenarios select rows."),
)  # fmt: skip
SETTINGS = (
    Term("total_flow", (), Measure.AMOUNT,
         "What the origins send in all. Give a number, `max` or `free`, or leave it out to ship all that "
         "supply and demand allow.", role="flow"),
    Term("most_origins", ("origins",), Measure.COUNT, "The largest number of origins that may be used."),
    Term("most_depots", ("depots",), Measure.COUNT, "The largest number of depots that may be used."),
    Term("service_level", (), Measure.SHARE,
         "A share, such as 0.95. A plan's time is then the time within which that share of its amount "
         "reaches the destinations. Only routes into destinations count."),
    Term("least_share", (), Measure.SHARE,
         "Every destination receives at least this share of its demand."),
    Term("co2_price", (), Measure.CO2_PRICE, "The cost of each unit of CO2.", noun="CO2 price",
         aliases=("carbon price",)),
    Term("most_co2", (), Measure.CO2, "The most CO2 that a plan may emit.", noun="CO2 cap",
         aliases=("max co2", "co2 cap")),
)  # fmt: skip

TERM_BY_KEY = {term.key: term for term in TERMS}
SETTING_BY_KEY = {setting.key: setting for setting in SETTINGS}
LIMIT_KEYS = {table: term.key for term in TERMS if term.sets == "upper" for table in term.tables}
REQUIRED_KEYS = {term.required_of: term.key for term in TERMS if term.required_of}
COUNT_KEYS = {setting.tables[0]: setting.key for setting in SETTINGS if setting.measure is Measure.COUNT}


def terms_of(table: Table) -> tuple[Term, ...]:
    return tuple(term for term in TERMS if table in term.tables)


def product_terms_of(table: Table) -> tuple[Term, ...]:
    return tuple(term for term in terms_of(table) if term.by_product)


def to_arcs(terms: Terms, units: Units) -> Arcs:
    """`terms` are those in effect."""
    arcs = free_arcs(terms.count, units)
    for term in terms:
        if term.sets and term.measure is Measure.AMOUNT:
            values = units.counts(terms.numbers[term.key], 0 if term.sets == "lower" else UNLIMITED)
            arcs = replace(arcs, **{term.sets: values})  # type: ignore[arg-type]
        elif term.sets:
            arcs = replace(arcs, **{term.sets: terms.column(term.key, 0.0)})  # type: ignore[arg-type]
    stating = {term.shapes: terms.states(term.key) for term in terms if term.shapes}
    if not stating:
        return arcs
    (rows,) = np.logical_or.reduce(list(stating.values())).nonzero()
    rates = units.whole_costs(arcs.unit_cost[rows])
    pieces = straight(rows, rates)
    for shape, is_stated in stating.items():
        if is_stated.any():
            pieces = joined(shape(pieces, terms, units))
    # An arc whose terms changed nothing needs no pieces.
    if (is_plain := np.bincount(pieces.arc)[pieces.arc] == 1).any():
        is_plain &= (pieces.intercept == 0) & (pieces.charges == 0)
        pieces = pieces.take(~(is_plain & (pieces.slope == rates[rows.searchsorted(pieces.arc)])))
    return replace(arcs, pieces=pieces)

"""The sums that a limit bounds: which rows each adds up, and what they come to in a plan."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from .errors import InputError, listing, seen
from .notices import Caution
from .numbers import Ints, Numbers, exact, tidy
from .places import Places
from .products import entries_of
from .routes import Routes
from .selection import row_names
from .sum_limits import Limit
from .tariff import Arcs, Carried
from .terms import ArcTable, OfProducts, Table, Terms, table_of
from .units import Units

OUTSIDE = -1
# A plan's CO2 is shown to 15 digits. With that figure as its cap, the plan must still be allowed.
_CO2_SLACK = Fraction(1, 10**14)


@dataclass(frozen=True, eq=False)
class Sums:
    """One limit's sums: one for each value of its `per`, or else just one. They are counted in whole numbers
    of 1 / `units.cost_denominator`."""

    limit: Limit
    values: tuple[str | None, ...]  # of `per`
    rows: Mapping[ArcTable, Ints]  # those that count, in rising order
    position: Mapping[ArcTable, Ints]  # for each of those rows, the sum that it adds to
    quantity: Mapping[ArcTable, Arcs]
    kept_open: Ints  # for each sum of `used`, the sites that count in every plan
    units: Units

    def __len__(self) -> int:
        return len(self.values)

    @property
    def least(self) -> int:
        return math.ceil(self._whole(self.limit.at_least or 0, -_CO2_SLACK))

    @property
    def most(self) -> int | None:
        bound = self.limit.at_most
        return None if bound is None else math.floor(self._whole(bound, _CO2_SLACK))

    @property
    def constant(self) -> Numbers:
        """What each sum comes to if nothing is shipped."""
        return self.kept_open.astype(object) * self.units.cost_denominator

    def _whole(self, bound: float, slack: Fraction) -> Fraction:
        return exact(bound) * (1 + slack * (self.limit.of == "co2")) * self.units.cost_denominator

    def sum_of(self, table: ArcTable, rows: Ints) -> Ints:
        """For each of these rows, the sum that it adds to, or `OUTSIDE`."""
        members = self.rows[table]
        found = np.minimum(members.searchsorted(rows), len(members) - 1)
        return np.where(members[found] == rows, self.position[table][found], OUTSIDE)

    def totals(self, tables: Mapping[ArcTable, Carried]) -> Numbers:
        totals = self.constant
        for table, quantity in self.quantity.items():
            _, rows, units = tables[table]
            position = self.sum_of(table, rows)
            counts = (position != OUTSIDE) & (units > 0)
            for added in quantity.costs(rows[counts], units[counts], exactly=True):
                np.add.at(totals, position[counts], added.astype(object))
        return totals

    def broken(self, totals: Numbers) -> list[int]:
        least, most = self.least, self.most
        return [k for k, total in enumerate(totals) if total < least or (most is not None and total > most)]

    def figure(self, total: int) -> float:
        return tidy(total / self.units.cost_denominator)

    def limit_on(self, positions: Sequence[int]) -> Limit:
        """The limit on these of its sums alone."""
        limit = self.limit
        if limit.per is None:
            return limit
        others = tuple(condition for condition in limit.where if condition[0] != limit.per)
        return replace(limit, where=(*others, (limit.per, tuple(self.values[k] for k in positions))))

    def title(self, position: int) -> str:
        """To begin a sentence, such as: The limit 'Trucks' for origin 'Leeds'."""
        limit = self.limit
        if limit.per is None:
            return limit.title
        key = "" if limit.per == "name" else f"{limit.per} "
        return f"{limit.title} for {key}{seen(self.values[position])}"


def limited_sums(
    limit: Limit,
    places: Mapping[Table, Places],
    routes: Routes,
    effective: Mapping[ArcTable, Terms],
    quantity: Mapping[ArcTable, Arcs],
) -> Sums:
    """Raises InputError if the limit matches no row."""
    tables = [
        table
        for table, arcs in quantity.items()
        if table == limit.table
        or (limit.table in (None, table_of(table)) and (limit.weights or not arcs.is_free))
    ]
    selected = {table: _select_arcs(limit, places, routes, table) for table in tables}
    values = next((values for _, _, values in selected.values()), (None,))
    rows = {table: rows for table, (rows, _, _) in selected.items() if len(rows)}
    position = {table: selected[table][1] for table in rows}
    kept_open = np.zeros(len(values), np.int64)
    for table in rows if limit.of == "used" else ():
        np.add.at(kept_open, position[table], effective[table].states("keep_open")[rows[table]])
    of_rows = {table: quantity[table] for table in rows}
    return Sums(limit, values, rows, position, of_rows, kept_open, next(iter(quantity.values())).units)


def _select_arcs(
    limit: Limit, places: Mapping[Table, Places], routes: Routes, table: ArcTable
) -> tuple[Ints, Ints, tuple[str | None, ...]]:
    """As `_select_rows`, with the rows' entries for a table of products."""
    rows, position, values = _select_rows(limit, places, routes, table_of(table))
    if not (isinstance(table, OfProducts) and routes.terms.products):
        return rows, position, values
    count = len(routes.terms.products.names)
    return entries_of(rows, count), position.repeat(count), values


def _select_rows(
    limit: Limit, places: Mapping[Table, Places], routes: Routes, table: Table
) -> tuple[Ints, Ints, tuple[str | None, ...]]:
    """The rows of a table that count, the sum that each adds to, and each sum's value of `per`."""
    count = len(routes if table == "routes" else places[table])
    matches = np.ones(count, bool)
    for key, values in limit.where:
        matches &= row_names(places, routes, table, key).among(values)
    if not (matches.any() or limit.setting):
        raise InputError(_no_match(limit, places, routes, table))
    if limit.per is None:
        rows = np.flatnonzero(matches)
        return rows, np.zeros_like(rows), (None,)
    names = row_names(places, routes, table, limit.per)
    rows = np.flatnonzero(matches & ~names.among([None]))
    present, position = np.unique(names.position[rows], return_inverse=True)
    return rows, position, tuple(names.names[k] for k in present.tolist())


def _no_match(limit: Limit, places: Mapping[Table, Places], routes: Routes, table: Table) -> str:
    if not limit.where or not len(routes if table == "routes" else places[table]):
        return f"{limit.source}: the problem has no {table}. Correct the table, or remove the limit."
    for key, values in limit.where:
        names = row_names(places, routes, table, key)
        if not names.among(values).any():
            return (
                f"{limit.source}: where matches nothing, as none of the {table} has the {key} "
                f"{seen(values[0])}.{names.hint(values[0])}"
            )
    return (
        f"{limit.source}: where matches none of the {table}. It asks for "
        f"{seen(limit.as_written()['where'])}, and no row has all of that. Correct it, or remove the limit."
    )


def doubts(sums: Sums, places: Mapping[Table, Places], routes: Routes) -> Iterator[Caution]:
    """What a limit states, and has no effect."""
    limit = sums.limit
    if limit.table is None or limit.setting:
        return
    for key, values in limit.where:
        names = row_names(places, routes, limit.table, key)
        present = {names.names[k] for k in np.unique(names.position).tolist()}
        if unknown := [value for value in values if value is not None and value not in present]:
            yield Caution(
                f"In {limit.source}, none of the {limit.table} has the {key} {listing(unknown)}."
                f"{names.hint(unknown[0])}"
            )
    if not sums:
        yield Caution(f"{limit.title} changes nothing, as none of its {limit.table} has a {limit.per}.")
    elif limit.of == "co2":
        figures = ((arcs.unit_cost + arcs.charge)[sums.rows[table]] for table, arcs in sums.quantity.items())
        if not any(each.any() for each in figures):
            yield Caution(f"{limit.title} is on CO2, but none of its {limit.table} has a CO2 figure.")

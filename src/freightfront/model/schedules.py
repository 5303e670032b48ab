"""The steps, the price breaks or the sizes of all the rows of a table, in flat arrays."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .numbers import Floats, Ints, Numbers

Schedule = tuple[tuple[Any, ...], ...]  # entries of an amount, a cost and any details, in rising order


@dataclass(frozen=True, eq=False)
class Schedules:
    """One entry per step, break or size in each array, ordered by row and then by amount."""

    row: Ints
    amount: Floats
    cost: Floats
    is_calculated: NDArray[np.bool_]  # whether a change has added to the cost or multiplied it
    details: tuple[Numbers, ...] = ()  # of sizes: their unit costs and their names

    @property
    def unit_cost(self) -> Floats:
        return self.details[0]

    @property
    def name(self) -> Numbers:
        """None where a size has none."""
        return self.details[1]

    @cached_property
    def is_first(self) -> NDArray[np.bool_]:
        """For each entry, whether it begins its row's schedule."""
        return self.row.searchsorted(self.row) == np.arange(len(self.row))

    def __len__(self) -> int:
        return len(self.row)

    def listed(self, rows: Ints) -> list[Schedule]:
        """The schedule of each of these rows, which may be empty."""
        entries = tuple(zip(*(column.tolist() for column in self._stated), strict=True))
        offsets = (self.row.searchsorted(bound).tolist() for bound in (rows, rows + 1))
        return [entries[first:end] for first, end in zip(*offsets, strict=True)]

    def within(self, rows: Ints) -> NDArray[np.bool_]:
        """For each entry, whether it belongs to one of these rows."""
        return np.isin(self.row, rows)

    def costs_before(self, first_costs: Floats) -> Floats:
        """For each entry, the cost of the one before it or, where there is none, its row's first cost."""
        return np.where(self.is_first, first_costs[self.row], np.roll(self.cost, 1))

    def with_schedule(self, rows: Ints, schedule: Schedule) -> "Schedules":
        """These rows get this schedule in place of their own."""
        kept = ~self.within(rows)
        row = np.append(self.row[kept], rows.repeat(len(schedule)))
        order = np.argsort(row, kind="stable")
        columns = []
        for position, old in enumerate(self._stated):
            new = np.array([entry[position] for entry in schedule], old.dtype)
            columns.append(np.append(old[kept], np.tile(new, len(rows)))[order])
        amount, cost, *details = columns
        is_calculated = np.append(self.is_calculated[kept], np.zeros(len(rows) * len(schedule), bool))
        return Schedules(row[order], amount, cost, is_calculated[order], tuple(details))

    def with_costs(self, rows: Ints, calculated: Floats) -> "Schedules":
        """The entries of these rows get these costs."""
        chosen = self.within(rows)
        cost = self.cost.copy()
        cost[chosen] = calculated
        return replace(self, cost=cost, is_calculated=self.is_calculated | chosen)

    @property
    def _stated(self) -> tuple[Numbers, ...]:
        return (self.amount, self.cost, *self.details)


NO_SCHEDULES = Schedules(np.zeros(0, np.int64), np.zeros(0), np.zeros(0), np.zeros(0, bool))
NO_SIZES = replace(NO_SCHEDULES, details=(np.zeros(0), np.zeros(0, object)))

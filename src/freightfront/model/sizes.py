"""Which of its sizes a site takes: the cheapest that holds its amount, and of equals the smallest."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .numbers import Ints
from .schedules import Schedules
from .units import Units

NO_SIZE = -1


class SizeChoices(NamedTuple):
    """From `start` units on, the site in `row` takes the size at `position`. Ordered by row and start."""

    row: Ints
    start: Ints
    position: Ints

    def taken(self, rows: Ints, units: Ints) -> list[int]:
        """The position of the size that each of these sites takes for its amount, or `NO_SIZE`."""
        taken = []
        for row, amount in zip(rows.tolist(), units.tolist(), strict=True):
            first, end = self.row.searchsorted((row, row + 1))
            reached = self.position[first:end][self.start[first:end] <= amount]
            taken.append(int(reached[-1]) if len(reached) else NO_SIZE)
        return taken


class _Size(NamedTuple):
    """In whole units."""

    capacity: int
    charge: int
    rate: int
    position: int


def size_choices(sizes: Schedules, is_kept_open: NDArray[np.bool_], units: Units) -> SizeChoices:
    """An amount past the largest size, which only a user's own plan has, pays for the largest."""
    capacities = units.counts(sizes.amount).tolist()
    charges = [charge * units.scale for charge in units.whole_costs(sizes.cost).tolist()]
    listed = map(_Size, capacities, charges, units.whole_costs(sizes.unit_cost).tolist(), itertools.count())
    choices = [
        (row, start, position)
        for row, of_row in itertools.groupby(listed, lambda size: int(sizes.row[size.position]))
        for start, position in _cheapest_sizes(list(of_row), 0 if is_kept_open[row] else 1)
    ]
    return SizeChoices(*np.array(choices, np.int64).reshape(-1, 3).T)


def _cheapest_sizes(sizes: list[_Size], amount: int) -> Iterator[tuple[int, int]]:
    """From this amount on: each amount at which the choice changes, and the size that is then taken."""
    if amount:
        yield 0, NO_SIZE
    while sizes := [size for size in sizes if size.capacity >= amount]:
        best = min(sizes, key=lambda size: (size.charge + size.rate * amount, size.position))
        yield amount, best.position
        changes = [best.capacity + 1]
        for other in (other for other in sizes if other.rate < best.rate):
            # The first amount at which it costs less or, if it wins a tie, no more.
            lead = other.charge - best.charge - (other.position < best.position)
            changes.append(lead // (best.rate - other.rate) + 1)
        amount = min(changes)

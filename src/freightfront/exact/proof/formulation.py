"""The mixed-integer model of some of the network's arcs, as plain arrays."""

from typing import Any

import numpy as np

from ...kernels.tree import ENDLESS
from ...model.numbers import Floats, Ints
from ..context import Context

_LARGEST_AMOUNT = 1e5  # larger amounts are scaled down to this
_MOST_LINKING_ROWS = 30_000


class Formulation:
    """Columns: a flow per arc, a count of loads per charged route, and a binary per origin step."""

    def __init__(self, context: Context, arcs: Ints) -> None:
        """`arcs` rise, and hold all arcs before the first route."""
        network = self._network = context.network
        self.arcs = arcs
        capacity = np.minimum(network.capacity[arcs], context.total)
        self._unit = unit = max(1.0, float(capacity[1:].max()) / _LARGEST_AMOUNT)
        self._charged = np.flatnonzero(network.charge[arcs])
        self._load = np.minimum(network.load[arcs], capacity)[self._charged]
        step_charges = [charge for _, charge in network.steps.values()]
        self.cost = np.concatenate(
            (network.unit_cost[arcs] * unit, network.charge[arcs[self._charged]], *step_charges)
        )
        most_loads = -(-capacity[self._charged] // self._load)
        self.upper = np.concatenate((capacity / unit, most_loads, *map(np.ones_like, step_charges)))
        self.upper[0] = 0
        self.integer = np.arange(len(self.cost)) >= len(arcs)
        self._entries: list[tuple[Any, ...]] = []
        self._limits: list[tuple[Any, ...]] = []
        self._row_count = 0
        flows = np.arange(1, len(arcs))
        balance = np.zeros(network.node_count)
        balance[[network.source, network.sink]] = context.total / unit, -context.total / unit
        tail, head = network.tail[arcs[1:]], network.head[arcs[1:]]
        self._add_rows(balance, balance, (tail, flows, 1.0), (head, flows, -1.0))
        self._add_at_most(self._charged, len(arcs) + np.arange(len(self._charged)), self._load / unit)
        self._add_steps()

    def _add_rows(self, lower: Any, upper: Floats, *entries: tuple[Any, Any, Any]) -> None:
        for row, column, value in entries:
            self._entries.append(
                tuple(np.broadcast_arrays(self._row_count + np.atleast_1d(row), column, value))
            )
        self._limits.append(tuple(np.broadcast_arrays(lower, upper)))
        self._row_count += len(upper)

    def _add_at_most(self, small: Ints, large: Any, factor: Any) -> None:
        """Column `small[k]` <= `factor[k]` * column `large[k]`."""
        rows = np.arange(len(small))
        self._add_rows(-np.inf, np.zeros(len(small)), (rows, small, 1.0), (rows, large, -factor))

    def _add_steps(self) -> None:
        network, column = self._network, len(self.arcs) + len(self._charged)
        opening = np.full(network.node_count + 1, -1)
        for arc, (above, _) in network.steps.items():
            binaries = column + np.arange(len(above))
            widths = np.diff(np.append(above, network.capacity[arc])) / self._unit
            self._add_rows(-np.inf, above[:1] / self._unit, (0, arc, 1.0), (0, binaries, -widths))
            self._add_at_most(binaries[1:], binaries[:-1], 1.0)
            opening[arc - 1] = -1 if above[0] else column
            column += len(above)
        # No route carries anything unless its origin is open: implied, but not in the relaxation.
        linked = np.flatnonzero(opening[network.tail[self.arcs]] >= 0)
        linked = linked[np.argsort(network.unit_cost[self.arcs[linked]], kind="stable")[:_MOST_LINKING_ROWS]]
        small, factor = np.arange(len(self.arcs)), self.upper[: len(self.arcs)].copy()
        small[self._charged] = len(self.arcs) + np.arange(len(self._charged))
        factor[self._charged] = self.upper[small[self._charged]]
        self._add_at_most(small[linked], opening[network.tail[self.arcs[linked]]], factor[linked])

    def rows(self) -> tuple[Floats, Floats, Any, Any, Floats]:
        """Lower limits, upper limits, and the matrix by rows: starts, columns, values."""
        row, column, value = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        lower, upper = (np.concatenate(part) for part in zip(*self._limits, strict=True))
        order = np.argsort(row, kind="stable")
        starts = row[order].searchsorted(np.arange(self._row_count + 1))
        return lower, upper, starts.astype(np.int32), column[order].astype(np.int32), value[order]

    def solution(self, flow: Ints) -> Floats:
        passed = [flow[arc] > above for arc, (above, _) in self._network.steps.items()]
        return np.concatenate((flow / self._unit, -(-flow[self._charged] // self._load), *passed))

    def paid_capacity(self, solution: Floats) -> Ints:
        """What each arc may carry for the charges that a solution pays."""
        network, paid = self._network, np.rint(solution[len(self.arcs) :]).astype(np.int64)
        most = network.capacity[self.arcs]
        most[self._charged] = np.minimum(most[self._charged], paid[: len(self._charged)] * self._load)
        column = len(self._charged)
        for arc, (above, _) in network.steps.items():
            most[arc] = np.where(paid[column : column + len(above)], ENDLESS, above).min(initial=most[arc])
            column += len(above)
        return most

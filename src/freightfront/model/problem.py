"""The one model of a problem."""

import copy
import hashlib
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Literal

import numpy as np

from .errors import InputError, refuse_unknown_keys, seen
from .frames import align_frames
from .numbers import plain, tidy
from .routes import NUMBER_FIELDS, RouteTable, from_list, from_matrices
from .steps import Step, as_steps
from .units import Units, to_units
from .values import as_floats, as_list, as_names, as_number, refuse_where

TotalFlow = float | Literal["max"] | None
RouteKey = tuple[str, str, str | None]

KEYS = (
    *("supply", "demand", *NUMBER_FIELDS, "routes", "origin_steps", "total_flow", "origins", "destinations"),
    *("name", "note", "expected"),  # ignored
)
_ROUNDED = "Some amounts have over 6 decimals; they were rounded to 6."


class Problem:
    """A transportation problem, checked and immutable. The keywords are the keys of the problem file.

    Public attributes: `origins`, `destinations`, `supply`, `demand`, `origin_steps`, `total_flow`, and
    `notices`, the sentences that say how the input was understood.
    """

    origins: tuple[str, ...]
    destinations: tuple[str, ...]
    supply: tuple[float, ...]
    demand: tuple[float, ...]
    origin_steps: tuple[tuple[Step, ...], ...]
    total_flow: TotalFlow
    notices: tuple[str, ...]
    _table: RouteTable
    _units: Units

    def __init__(
        self,
        *,
        supply: Any = None,
        demand: Any = None,
        unit_cost: Any = None,
        time: Any = None,
        route_charge: Any = None,
        load_size: Any = None,
        route_capacity: Any = None,
        routes: Any = None,
        origin_steps: Any = None,
        total_flow: TotalFlow = None,
        origins: Any = None,
        destinations: Any = None,
        **ignored: object,
    ) -> None:
        refuse_unknown_keys(ignored, KEYS, "Problem")
        matrices = {
            "unit_cost": unit_cost,
            "time": time,
            "route_charge": route_charge,
            "load_size": load_size,
            "route_capacity": route_capacity,
        }
        matrices = {key: matrix for key, matrix in matrices.items() if matrix is not None}
        given = align_frames(supply, demand, matrices, routes, origin_steps, origins, destinations)
        supply, demand, matrices, routes, origin_steps, origins, destinations, notices = given
        origins, supply = _places(origins, supply, "origins", "supply")
        destinations, demand = _places(destinations, demand, "destinations", "demand")
        if routes is not None and matrices:
            raise InputError(
                f"Both routes and {next(iter(matrices))} are given. Keep the list or the matrices, not both."
            )
        if routes is None and unit_cost is None:
            raise InputError("unit_cost is missing. Give a matrix with one row per origin, or list routes.")
        if routes is None:
            table = from_matrices(matrices, origins, destinations)
        else:
            table = from_list(routes, origins, destinations)
        for array in table.arrays():
            array.flags.writeable = False
        vars(self).update(origins=origins, destinations=destinations, supply=supply, demand=demand)
        vars(self).update(origin_steps=as_steps(origin_steps, origins), notices=notices, _table=table)
        self._set_flow(total_flow)

    def _set_flow(self, given: Any, least_decimals: int = 0) -> None:
        flow = _as_flow(given)
        supply, demand = np.array(self.supply), np.array(self.demand)
        units = to_units(supply, demand, flow, self._table, self.origin_steps, least_decimals)
        notices = [notice for notice in self.notices if notice != _ROUNDED] + [_ROUNDED] * units.rounded
        vars(self).update(total_flow=flow, _units=units, notices=tuple(notices))
        vars(self).pop("_digest", None)

    def _with_flow(self, total_flow: TotalFlow) -> "Problem":
        """The same problem with another total flow; None changes nothing."""
        if total_flow is None:
            return self
        changed = copy.copy(self)
        changed._set_flow(total_flow)
        return changed

    def _with_decimals(self, decimals: int) -> "Problem":
        """The same problem counted in finer units, for a user's plan that splits its amounts."""
        if 10**decimals <= self._units.scale:
            return self
        changed = copy.copy(self)
        changed._set_flow(self.total_flow, decimals)
        return changed

    def _with_notices(self, notices: Iterable[str]) -> "Problem":
        changed = copy.copy(self)
        vars(changed)["notices"] = (*notices, *self.notices)
        return changed

    def _route_key(self, route: int) -> RouteKey:
        table = self._table
        origin, destination = self.origins[table.origin[route]], self.destinations[table.destination[route]]
        return origin, destination, table.modes[table.mode[route]]

    @cached_property
    def _digest(self) -> str:
        """A hash of all that defines the problem, whatever the order of its routes."""
        table = self._table
        modes = sorted(table.modes, key=repr)
        mode = np.array([modes.index(name) for name in table.modes])[table.mode]
        order = np.lexsort((mode, table.destination, table.origin))
        described = (self.origins, self.destinations, modes, self.supply, self.demand, self.origin_steps)
        digest = hashlib.sha256(ascii((*described, self.total_flow)).encode())
        for column in (table.origin, table.destination, mode, *table.arrays()[3:]):
            digest.update((np.nan_to_num(column[order].astype("<f8"), nan=-1.0) + 0.0).tobytes())
        return digest.hexdigest()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Problem cannot be changed; make a new one.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        flow = plain(self.total_flow) if isinstance(self.total_flow, float) else self.total_flow
        size = f"{len(self.origins)} x {len(self.destinations)}, routes: {len(self._table)}"
        return f"<Problem: {size}{'' if flow is None else f', total flow: {flow}'}>"


def _places(names: Any, amounts: Any, names_key: str, key: str) -> tuple[tuple[str, ...], tuple[float, ...]]:
    if amounts is None:
        raise InputError(f"{key} is missing. Give a list with one amount for each of the {names_key}.")
    listed = as_list(amounts, key, "a list of amounts")
    checked = as_names(names, len(listed), names_key, key)

    def locate(k: int) -> str:
        return f"{key} of {seen(checked[k])}"

    floats = as_floats(listed, locate)
    refuse_where(~(floats >= 0), floats, locate, "Write an amount of 0 or more.")
    return checked, tuple(tidy(amount) + 0.0 for amount in floats.tolist())


def _as_flow(given: Any) -> TotalFlow:
    if given is None:
        return None
    if isinstance(given, str):
        if given != "max":
            raise InputError(f'total_flow is {seen(given)}. Write a number, without quotes, or "max".')
        return "max"
    flow = as_number(given, "total_flow")
    if flow < 0:
        raise InputError(f'total_flow is {seen(flow)}. Write an amount of 0 or more, or "max".')
    return tidy(flow) + 0.0

"""The problem that users hold."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .errors import InputError, refuse_unknown_keys, seen
from .frames import align_frames
from .instance import Instance, Places, TotalFlow, build_instance
from .numbers import Floats, plain, tidy
from .routes import NUMBER_FIELDS, from_list, from_matrices
from .schedules import as_origin_steps
from .terms import Step, Terms
from .values import as_floats, as_list, as_names, refuse_where

KEYS = (
    *("supply", "demand", *NUMBER_FIELDS, "routes", "origin_steps", "total_flow", "origins", "destinations"),
    *("name", "note", "expected"),  # ignored
)


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem:
    """A transportation problem, checked and immutable. The keywords are the keys of the problem file."""

    _instance: Instance
    _reading_notices: tuple[str, ...]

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
        **others: object,
    ) -> None:
        refuse_unknown_keys(others, KEYS, "Problem")
        matrices = {
            "unit_cost": unit_cost,
            "time": time,
            "route_charge": route_charge,
            "load_size": load_size,
            "route_capacity": route_capacity,
        }
        matrices |= {key: others[key] for key in NUMBER_FIELDS if key in others}  # a term without a keyword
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
        steps = as_origin_steps(origin_steps, origins)
        senders = Places(origins, Terms(len(origins), {"supply": supply}, {"steps": steps} if steps else {}))
        receivers = Places(destinations, Terms(len(destinations), {"demand": demand}))
        _fill(self, build_instance(senders, receivers, table, total_flow), notices)

    @property
    def origins(self) -> tuple[str, ...]:
        return self._instance.origins.names

    @property
    def destinations(self) -> tuple[str, ...]:
        return self._instance.destinations.names

    @cached_property
    def supply(self) -> tuple[float, ...]:
        return self._instance.supply

    @cached_property
    def demand(self) -> tuple[float, ...]:
        return self._instance.demand

    @cached_property
    def origin_steps(self) -> tuple[tuple[Step, ...], ...]:
        return self._instance.origin_steps

    @property
    def total_flow(self) -> TotalFlow:
        return self._instance.stated_flow

    @property
    def notices(self) -> tuple[str, ...]:
        """The sentences that say how the input was understood."""
        return (*self._reading_notices, *self._instance.rounding_notices)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Problem) and self._instance.digest == other._instance.digest

    def __hash__(self) -> int:
        return hash(self._instance.digest)

    def __repr__(self) -> str:
        flow = plain(self.total_flow) if isinstance(self.total_flow, float) else self.total_flow
        size = f"{len(self.origins)} x {len(self.destinations)}, routes: {len(self._instance.routes)}"
        return f"<Problem: {size}{'' if flow is None else f', total flow: {flow}'}>"


# The package's own ways in. They are functions so that they are no part of what users see on a Problem.


def instance_of(problem: Problem) -> Instance:
    return problem._instance


def is_timed(problem: Problem) -> bool:
    return problem._instance.routes.has_times


def with_flow(problem: Problem, total_flow: TotalFlow) -> Problem:
    """The same problem with another total flow; None changes nothing."""
    if total_flow is None:
        return problem
    return _fill(copy.copy(problem), problem._instance.with_flow(total_flow), problem._reading_notices)


def with_notices(problem: Problem, before: Iterable[str], after: Iterable[str] = ()) -> Problem:
    return _fill(copy.copy(problem), problem._instance, (*before, *problem._reading_notices, *after))


def _fill(problem: Problem, instance: Instance, notices: tuple[str, ...]) -> Problem:
    """Set a new problem's fields, as the __init__ of any frozen dataclass does."""
    object.__setattr__(problem, "_instance", instance)
    object.__setattr__(problem, "_reading_notices", notices)
    return problem


def _places(names: Any, amounts: Any, names_key: str, key: str) -> tuple[tuple[str, ...], Floats]:
    if amounts is None:
        raise InputError(f"{key} is missing. Give a list with one amount for each of the {names_key}.")
    listed = as_list(amounts, key, "a list of amounts")
    checked = as_names(names, len(listed), names_key, key)

    def locate(k: int) -> str:
        return f"{key} of {seen(checked[k])}"

    floats = as_floats(listed, locate)
    refuse_where(~(floats >= 0), floats, locate, "Write an amount of 0 or more.")
    return checked, np.array([tidy(amount) + 0.0 for amount in floats.tolist()])

"""A problem as the inner layers see it: tables of terms, and the arcs that those terms make."""

import hashlib
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np

from .errors import InputError, seen
from .limits import MOST_UNITS
from .numbers import Floats, exact, tidy
from .precision import Precision
from .rounding import rounding_notices
from .routes import Routes
from .tariff import Arcs
from .terms import Step, Terms, to_arcs
from .units import Units, choose_units
from .values import as_number

TotalFlow = float | Literal["max"] | None
RouteKey = tuple[str, str, str | None]

# With their values where none is stated. The order is part of every stored fingerprint.
_HASHED_COLUMNS = {
    "unit_cost": 0.0,
    "time": 0.0,
    "route_charge": 0.0,
    "load_size": -1.0,
    "route_capacity": -1.0,
}


@dataclass(frozen=True, eq=False)
class Places:
    names: tuple[str, ...]
    terms: Terms

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False)
class Instance:
    """Make one with `build_instance`. The first four fields are as stated; the others follow from them."""

    origins: Places
    destinations: Places
    routes: Routes
    stated_flow: TotalFlow
    units: Units
    total_flow: int | None  # in units; None stands for "max"
    origin_arcs: Arcs
    destination_arcs: Arcs
    route_arcs: Arcs
    precision: Precision
    rounding_notices: tuple[str, ...]  # empty unless some amounts were rounded

    @property
    def scale(self) -> int:
        return self.units.scale

    def with_flow(self, total_flow: TotalFlow) -> "Instance":
        """The same problem with another total flow; None changes nothing."""
        if total_flow is None:
            return self
        return build_instance(self.origins, self.destinations, self.routes, total_flow)

    def with_decimals(self, decimals: int) -> "Instance":
        """The same problem counted in finer units, for a user's plan that splits its amounts."""
        if 10**decimals <= self.scale:
            return self
        return build_instance(self.origins, self.destinations, self.routes, self.stated_flow, decimals)

    def route_key(self, route: int) -> RouteKey:
        routes = self.routes
        origin, destination = routes.origin[route], routes.destination[route]
        return (
            self.origins.names[origin],
            self.destinations.names[destination],
            routes.modes[routes.mode[route]],
        )

    @property
    def supply(self) -> tuple[float, ...]:
        return tuple(self.origins.terms.numbers["supply"].tolist())

    @property
    def demand(self) -> tuple[float, ...]:
        return tuple(self.destinations.terms.numbers["demand"].tolist())

    @property
    def origin_steps(self) -> tuple[tuple[Step, ...], ...]:
        stated = self.origins.terms.schedules.get("steps", {})
        return tuple(tuple(map(Step._make, stated.get(k, ()))) for k in range(len(self.origins)))

    @cached_property
    def digest(self) -> str:
        """A hash of all that defines the problem, whatever the order of its routes."""
        routes = self.routes
        modes = sorted(routes.modes, key=repr)
        mode = np.array([modes.index(name) for name in routes.modes])[routes.mode]
        order = np.lexsort((mode, routes.destination, routes.origin))
        names = (self.origins.names, self.destinations.names, modes)
        digest = hashlib.sha256(
            ascii((*names, self.supply, self.demand, self.origin_steps, self.stated_flow)).encode()
        )
        numbers = (routes.terms.column(key, absent) for key, absent in _HASHED_COLUMNS.items())
        for column in (routes.origin, routes.destination, mode, *numbers):
            digest.update((column[order].astype("<f8") + 0.0).tobytes())
        for table, terms, rows, hashed in (
            ("origins", self.origins.terms, np.arange(len(self.origins)), ("supply", "steps")),
            ("destinations", self.destinations.terms, np.arange(len(self.destinations)), ("demand",)),
            ("routes", routes.terms, order, _HASHED_COLUMNS),
        ):
            for key in (term.key for term in terms if term.key not in hashed):
                digest.update(f"{table} {key} {terms.listed(key, rows)!a}".encode())
        return digest.hexdigest()


def build_instance(
    origins: Places, destinations: Places, routes: Routes, total_flow: object, least_decimals: int = 0
) -> Instance:
    stated_flow = _as_flow(total_flow)
    tables = (origins.terms, destinations.terms, routes.terms)
    amounts = [entry for terms in tables for entry in terms.amounts()]
    amounts += [("total_flow", np.array([stated_flow]))] if isinstance(stated_flow, float) else []
    costs = [values for terms in tables for _, values in terms.costs()]
    units, rounded = choose_units(
        np.concatenate([values for _, values in amounts]), np.concatenate([[], *costs]), least_decimals
    )
    supply, demand = origins.terms.numbers["supply"], destinations.terms.numbers["demand"]
    _refuse_long_amounts({"supply": supply, "demand": demand}, units)
    notices: tuple[str, ...] = ()
    if rounded:
        limits = (supply, demand, routes.terms.column("route_capacity", math.inf))
        moved = min(
            *(float(each.sum()) for each in limits),
            stated_flow if isinstance(stated_flow, float) else math.inf,
        )
        notices = rounding_notices(amounts, units, moved)
    arcs = [to_arcs(terms, units) for terms in tables]
    if isinstance(stated_flow, float):
        flow: int | None = round(exact(stated_flow) * units.scale)
    else:
        flow = None if stated_flow else min(sum(each.most.tolist()) for each in arcs[:2])
    return Instance(
        origins=origins,
        destinations=destinations,
        routes=routes,
        stated_flow=stated_flow,
        units=units,
        total_flow=flow,
        origin_arcs=arcs[0],
        destination_arcs=arcs[1],
        route_arcs=arcs[2],
        precision=_precision(arcs, units),
        rounding_notices=notices,
    )


def _precision(arcs: list[Arcs], units: Units) -> Precision:
    if not units.has_short_costs:
        return Precision(Fraction(0))
    return Precision(
        Fraction(math.gcd(*(each.cost_factor() for each in arcs)), units.cost_denominator) or Fraction(1)
    )


def _refuse_long_amounts(amounts: dict[str, Floats], units: Units) -> None:
    for key, values in amounts.items():
        if (largest := float(values.max())) * units.scale > MOST_UNITS:
            raise InputError(
                f"{key} has {seen(largest)}, which takes over 15 digits when amounts have "
                f"{len(str(units.scale)) - 1} decimals. Round the amounts, or use larger units."
            )


def _as_flow(given: object) -> TotalFlow:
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

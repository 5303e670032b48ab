"""A problem as the inner layers see it: tables of terms, and the arcs that those terms make."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from .deliveries import delivery_counts, for_whole_amount
from .digest import digest_of
from .errors import InputError, seen
from .labels import NO_LABELS, Labels
from .limits import MOST_UNITS
from .numbers import Floats, exact, is_above, ratio
from .places import Places
from .precision import Precision
from .quantities import co2_costs, quantity_arcs, quantity_units, states_co2
from .rounding import rounding_notices
from .routes import Routes
from .settings import Settings, TotalFlow
from .sum_limits import Quantity
from .sums import Sums, limited_sums
from .tariff import Arcs, free_arcs
from .terms import COUNT_KEYS, LIMIT_KEYS, Step, Table, Terms, to_arcs
from .units import UNLIMITED, Units, choose_units

Shipped = float | Literal["free"]
RouteKey = tuple[str, str, str | None]


@dataclass(frozen=True, eq=False)
class Instance:
    """Make one with `build_instance`. The first five fields are as stated; the others follow from them."""

    origins: Places
    depots: Places
    destinations: Places
    routes: Routes
    settings: Settings
    effective: Mapping[Table, Terms]  # the terms after closures and sizes, and for all deliveries together
    units: Units
    total_flow: int | None  # in units; None for "max", and where it is free
    has_free_flow: bool
    origin_arcs: Arcs
    depot_arcs: Arcs
    destination_arcs: Arcs
    route_arcs: Arcs
    co2_costs: Mapping[Table, Arcs]  # the part of the arcs' costs that pays for CO2; empty without a price
    precision: Precision
    rounding_notices: tuple[str, ...]  # empty unless some amounts were rounded
    labels: Labels = NO_LABELS  # for reports alone, so no part of the digest

    @property
    def scale(self) -> int:
        return self.units.scale

    @property
    def stated_flow(self) -> TotalFlow:
        return self.settings.total_flow

    @property
    def most_sites(self) -> dict[Table, int]:
        """`most_origins` and `most_depots`, where they are stated."""
        stated = self.settings.stated()
        return {table: stated[key] for table, key in COUNT_KEYS.items() if key in stated}

    @property
    def places(self) -> dict[Table, Places]:
        return {"origins": self.origins, "depots": self.depots, "destinations": self.destinations}

    @property
    def terms(self) -> dict[Table, Terms]:
        return {table: places.terms for table, places in self.places.items()} | {"routes": self.routes.terms}

    @property
    def arcs(self) -> dict[Table, Arcs]:
        arcs = (self.origin_arcs, self.depot_arcs, self.destination_arcs, self.route_arcs)
        return dict(zip(self.terms, arcs, strict=True))

    @cached_property
    def tariffs(self) -> dict[Table, Arcs]:
        """Arcs that price every amount, even one below a minimum lot, and leave out `co2_costs`. Their
        limits are not the problem's."""
        tariffs = self.arcs
        for table, terms in self.effective.items():
            if "minimum_lot" in terms or table in self.co2_costs:
                priced = terms.only(term.key for term in terms if term.key != "minimum_lot")
                tariffs[table] = to_arcs(priced, self.units)
        return tariffs

    @cached_property
    def senders(self) -> tuple[str, ...]:
        return self.origins.names + self.depots.names

    @cached_property
    def receivers(self) -> tuple[str, ...]:
        return self.destinations.names + self.depots.names

    @cached_property
    def deliveries(self) -> Floats:
        """For each route, the number of equal deliveries in which its amount goes."""
        return delivery_counts(self.routes, self.destinations.terms)

    @cached_property
    def times(self) -> Floats:
        """For each route, the time that counts towards a plan's. With a service level, one into a depot has
        none."""
        if self.settings.service_level is None or not self.depots:
            return self.routes.time
        return np.where(self.routes.destination < len(self.destinations), self.routes.time, 0.0)

    @property
    def has_co2(self) -> bool:
        return states_co2(self.terms)

    def quantity(self, of: Quantity) -> dict[Table, Arcs]:
        """For each table, arcs whose cost is this quantity."""
        if of not in self._quantities:
            units = quantity_units(of, self.effective, self.scale)
            self._quantities[of] = {
                table: quantity_arcs(of, terms, self.arcs[table].load, self.deliveries, units)
                for table, terms in self.effective.items()
                if of != "loads" or table == "routes"
            }
        return self._quantities[of]

    @cached_property
    def _quantities(self) -> dict[Quantity, dict[Table, Arcs]]:
        return {}

    @cached_property
    def sums(self) -> tuple[Sums, ...]:
        """For each limit, with those that a setting is short for."""
        return tuple(
            limited_sums(limit, self.places, self.routes, self.effective, self.quantity(limit.of))
            for limit in self.settings.all_limits
        )

    @cached_property
    def has_single_source(self) -> NDArray[np.bool_]:
        """For each receiver."""
        return np.append(self.destinations.terms.states("single_source"), np.zeros(len(self.depots), bool))

    @cached_property
    def may_go_short(self) -> NDArray[np.bool_]:
        """For each destination, whether its unmet demand has a cost."""
        return self.destinations.terms.states("shortage_cost")

    @cached_property
    def penalties(self) -> Floats:
        """For each destination, the cost of a unit of unmet demand."""
        return self.destinations.terms.column("shortage_cost", 0.0)

    def shipped(self, units: int | None) -> Shipped:
        """A total flow as a result states it."""
        return "free" if self.has_free_flow else (units or 0) / self.scale

    def with_flow(self, total_flow: TotalFlow) -> "Instance":
        """The same problem with another total flow; None changes nothing."""
        return self if total_flow is None else self.with_settings({"total_flow": total_flow})

    def with_settings(self, given: Mapping[str, object]) -> "Instance":
        return self._rebuilt(self.settings.changed(given), 0)

    def with_decimals(self, decimals: int) -> "Instance":
        """The same problem counted in finer units, for a user's plan that splits its amounts."""
        if 10**decimals <= self.scale:
            return self
        return self._rebuilt(self.settings, decimals)

    def _rebuilt(self, settings: Settings, decimals: int) -> "Instance":
        return replace(build_instance(self.places, self.routes, settings, decimals), labels=self.labels)

    def route_key(self, route: int) -> RouteKey:
        routes = self.routes
        origin, destination = routes.origin[route], routes.destination[route]
        return self.senders[origin], self.receivers[destination], routes.modes[routes.mode[route]]

    def route_names(self, routes: NDArray[np.integer]) -> tuple[list[str], list[str], list[str | None]]:
        """The origins, the destinations and the modes of these routes."""
        table = self.routes
        return (
            [*map(self.senders.__getitem__, table.origin[routes].tolist())],
            [*map(self.receivers.__getitem__, table.destination[routes].tolist())],
            [*map(table.modes.__getitem__, table.mode[routes].tolist())],
        )

    @cached_property
    def supply(self) -> tuple[float, ...]:
        terms = self.origins.terms
        return tuple(np.where(terms.states("supply"), terms.column("supply"), terms.largest_sizes).tolist())

    @cached_property
    def demand(self) -> tuple[float, ...]:
        return tuple(self.destinations.terms.numbers["demand"].tolist())

    @cached_property
    def origin_steps(self) -> tuple[tuple[Step, ...], ...]:
        stated = self.origins.terms.entries("steps").listed(np.arange(len(self.origins)))
        return tuple(tuple(map(Step._make, steps)) for steps in stated)

    @cached_property
    def digest(self) -> str:
        """A hash of all that defines the problem, whatever the order of its routes."""
        return digest_of(self)


def build_instance(
    places: Mapping[Table, Places],
    routes: Routes,
    settings: Settings,
    least_decimals: int = 0,
) -> Instance:
    stated_flow = settings.total_flow
    stated: dict[Table, Terms] = {table: sites.terms for table, sites in places.items()}
    stated["routes"] = routes.terms
    amounts = [entry for terms in stated.values() for entry in terms.amounts()]
    amounts += [("total_flow", np.array([stated_flow]))] if isinstance(stated_flow, float) else []
    stated["routes"] = for_whole_amount(routes, stated["destinations"])
    costs = [values for terms in stated.values() for _, values in terms.costs()]
    for_co2 = {
        table: co2_costs(terms, settings.co2_price)
        for table, terms in stated.items()
        if settings.co2_price and states_co2({table: terms})
    }
    costs += [values for both in for_co2.values() for values in both]
    units, rounded = choose_units(
        np.concatenate([values for _, values in amounts]), np.concatenate([[], *costs]), least_decimals
    )
    tables = {table: terms.in_effect(LIMIT_KEYS[table]) for table, terms in stated.items()}
    supply, demand = tables["origins"].numbers["supply"], tables["destinations"].numbers["demand"]
    _refuse_long_amounts({"supply": supply, "demand": demand}, units)
    notices: tuple[str, ...] = ()
    if rounded:
        limits = (supply, demand, routes.terms.column("route_capacity", math.inf))
        moved = min(
            *(float(each.sum()) for each in limits),
            stated_flow if isinstance(stated_flow, float) else math.inf,
        )
        notices = rounding_notices(amounts, units, moved)
    arcs = {table: to_arcs(terms, units) for table, terms in tables.items()}
    co2_arcs = {
        table: replace(free_arcs(len(rate), units), unit_cost=rate, charge=charge, load=arcs[table].load)
        for table, (rate, charge) in for_co2.items()
    }
    arcs |= {table: arcs[table].plus(added) for table, added in co2_arcs.items()}
    totals = [sum(arcs[table].upper.tolist()) for table in ("origins", "destinations")]
    may_go_short = tables["destinations"].states("shortage_cost")
    is_free = stated_flow == "free" or (stated_flow is None and bool(may_go_short.any()))
    flow = round(exact(stated_flow) * units.scale) if isinstance(stated_flow, float) else None
    served = _with_least_share(arcs["destinations"], settings.least_share)
    if is_free:
        served = replace(served, lower=np.where(may_go_short, served.lower, served.upper))
    instance = Instance(
        origins=places["origins"],
        depots=places["depots"],
        destinations=places["destinations"],
        routes=routes,
        settings=settings,
        effective=tables,
        units=units,
        total_flow=min(totals) if stated_flow is None and not is_free else flow,
        has_free_flow=is_free,
        origin_arcs=arcs["origins"],
        depot_arcs=_within_supply(arcs["depots"], places, routes, *totals),
        destination_arcs=served,
        route_arcs=_in_time(arcs["routes"], places, routes),
        co2_costs=co2_arcs,
        precision=_precision(list(arcs.values()), [arcs[table] for table in co2_arcs], units),
        rounding_notices=notices,
    )
    _ = instance.sums  # a limit that matches nothing is refused now
    return instance


def _with_least_share(arcs: Arcs, least_share: float | None) -> Arcs:
    if not least_share:
        return arcs
    share = ratio(least_share)
    least = [math.ceil(share * demand) for demand in arcs.upper.tolist()]
    return replace(arcs, lower=np.maximum(arcs.lower, np.array(least, np.int64)))


def late_routes(places: Mapping[Table, Places], routes: Routes) -> NDArray[np.bool_]:
    """For each route, whether it misses its destination's deadline."""
    deadlines = places["destinations"].terms.column("deadline", math.inf)
    return is_above(routes.time, np.append(deadlines, [math.inf] * len(places["depots"]))[routes.destination])


def _in_time(arcs: Arcs, places: Mapping[Table, Places], routes: Routes) -> Arcs:
    if "deadline" not in places["destinations"].terms:
        return arcs
    return replace(arcs, upper=np.where(late_routes(places, routes), 0, arcs.upper))


def _within_supply(
    arcs: Arcs, places: Mapping[Table, Places], routes: Routes, supply: int, demand: int
) -> Arcs:
    """No depot handles more than the total supply, even where goods could pass it twice."""
    most = np.minimum(arcs.upper, min(supply, UNLIMITED))
    if most.max(initial=0) > MOST_UNITS:
        onward = (routes.origin >= len(places["origins"])) & (
            routes.destination >= len(places["destinations"])
        )
        if demand > MOST_UNITS or onward.any():
            raise InputError(
                f"The depot {seen(places['depots'].names[most.argmax()])} could handle an amount of over 15 "
                "digits, counting the decimals. Give it a smaller capacity, or use larger units."
            )
    return replace(arcs, upper=np.minimum(most, MOST_UNITS))


def _precision(arcs: list[Arcs], with_co2: list[Arcs], units: Units) -> Precision:
    """A cost that has its CO2 added may have more digits than a float holds."""
    largest = max(
        (np.abs(costs).max() for each in with_co2 for costs in (each.unit_cost, each.charge)), default=0
    )
    if not units.has_short_costs or largest * 10.0**units.cost_decimals >= 1e14:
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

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
from .numbers import Floats, exact, is_above, ratio, tidy
from .places import Places
from .precision import Precision
from .products import product_terms_in_effect
from .quantities import co2_costs, quantity_arcs, quantity_units, states_co2, weighted_arcs
from .rounding import rounding_notices
from .routes import Routes
from .settings import Settings, TotalFlow
from .sum_limits import Limit, Quantity
from .sums import Sums, limited_sums
from .supplies import most_supplied
from .tariff import Arcs, free_arcs
from .terms import COUNT_KEYS, LIMIT_KEYS, ArcTable, OfProducts, Step, Table, Terms, to_arcs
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
    effective: Mapping[ArcTable, Terms]  # after closures and sizes, and for all deliveries together
    units: Units
    total_flow: int | None  # in units; None for "max", and where it is free
    has_free_flow: bool
    origin_arcs: Arcs
    depot_arcs: Arcs
    destination_arcs: Arcs
    route_arcs: Arcs
    product_arcs: Mapping[ArcTable, Arcs]  # with an arc for each entry; empty with one product
    co2_costs: Mapping[ArcTable, Arcs]  # the part of the arcs' costs that pays for CO2, if that has a price
    precision: Precision
    rounding_notices: tuple[str, ...]  # empty unless some amounts were rounded
    labels: Labels = NO_LABELS  # for reports alone, so no part of the digest

    @property
    def scale(self) -> int:
        return self.units.scale

    @property
    def products(self) -> tuple[str, ...]:
        """Empty if there is just one."""
        return self.origins.terms.products.names if self.origins.terms.products else ()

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
    def arcs(self) -> dict[ArcTable, Arcs]:
        arcs = (self.origin_arcs, self.depot_arcs, self.destination_arcs, self.route_arcs)
        return {**dict(zip(self.terms, arcs, strict=True)), **self.product_arcs}

    @cached_property
    def tariffs(self) -> dict[ArcTable, Arcs]:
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
        return states_co2(self.effective)

    def quantity(self, of: Quantity) -> dict[ArcTable, Arcs]:
        """For each table, arcs whose cost is this quantity. Only CO2 has any for products."""
        if of not in self._quantities:
            units = quantity_units(of, self.effective, self.scale)
            self._quantities[of] = {
                table: quantity_arcs(of, terms, self.arcs[table].load, self.deliveries, units)
                for table, terms in self.effective.items()
                if of == "co2" or table == "routes" or (of != "loads" and table in self.terms)
            }
        return self._quantities[of]

    @cached_property
    def _quantities(self) -> dict[Quantity, dict[ArcTable, Arcs]]:
        return {}

    def sums_of(self, limit: Limit) -> Sums:
        """Raises InputError if the limit matches no row, or names an unknown product."""
        quantity = self.quantity(limit.of)
        if limit.table and limit.weights is not None:
            rows = self.terms[limit.table].count
            quantity = {OfProducts(limit.table): weighted_arcs(limit, self.products, rows, self.scale)}
        return limited_sums(limit, self.places, self.routes, self.effective, quantity)

    @cached_property
    def sums(self) -> tuple[Sums, ...]:
        """For each limit, with those that a setting is short for."""
        return tuple(map(self.sums_of, self.settings.all_limits))

    @cached_property
    def has_single_source(self) -> NDArray[np.bool_]:
        """For each receiver."""
        return np.append(self.destinations.terms.states("single_source"), np.zeros(len(self.depots), bool))

    @property
    def demand_table(self) -> ArcTable:
        """The one that has the demands and their shortage costs."""
        return OfProducts("destinations") if self.products else "destinations"

    @cached_property
    def may_go_short(self) -> NDArray[np.bool_]:
        """For each row of the `demand_table`, whether its unmet demand has a cost."""
        return self.effective[self.demand_table].states("shortage_cost")

    @cached_property
    def penalties(self) -> Floats:
        """For each row of the `demand_table`, the cost of a unit of unmet demand."""
        return self.effective[self.demand_table].column("shortage_cost", 0.0)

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
        """An origin that states none has that of its largest size, or of its products together."""
        terms = self.origins.terms
        implied = np.nan_to_num(np.fmin(terms.largest_sizes, self._of_all_products("origins")))
        return tuple(np.where(terms.states("supply"), terms.column("supply"), implied).tolist())

    @cached_property
    def demand(self) -> tuple[float, ...]:
        demand = np.fmin(self.destinations.terms.numbers["demand"], self._of_all_products("destinations"))
        return tuple(demand.tolist())

    def _of_all_products(self, table: Table) -> Floats | float:
        """The sum of the supplies or the demands that each row states by product; NaN if one has none."""
        if (products := self.terms[table].products) is None:
            return math.nan
        terms = products.terms
        stated = np.where(
            terms.states("closed"), terms.column(LIMIT_KEYS[table], 0.0), terms.column(LIMIT_KEYS[table])
        )
        totals = np.where(products.is_listed, stated, 0.0).reshape(-1, len(products.names)).sum(axis=1)
        return np.array([tidy(total) for total in totals.tolist()])

    @cached_property
    def origin_steps(self) -> tuple[tuple[Step, ...], ...]:
        stated = self.origins.terms.entries("steps").listed(np.arange(len(self.origins)))
        return tuple(tuple(map(Step._make, steps)) for steps in stated)

    @cached_property
    def digest(self) -> str:
        """A hash of all that defines the problem, whatever the order of its routes and its products."""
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
    tables = _in_effect(stated)
    for_co2 = {
        table: co2_costs(terms, settings.co2_price)
        for table, terms in tables.items()
        if settings.co2_price and states_co2({table: terms})
    }
    costs += [values for both in for_co2.values() for values in both]
    units, rounded = choose_units(
        np.concatenate([values for _, values in amounts]), np.concatenate([[], *costs]), least_decimals
    )
    has_products = bool(routes.terms.products)
    if has_products:
        tables = _with_totals_of_products(tables, units)
        _refuse_large_commitments(tables["destinations"], places["destinations"])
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
    demanded: ArcTable = OfProducts("destinations") if has_products else "destinations"
    may_go_short = tables[demanded].states("shortage_cost")
    is_free = stated_flow == "free" or (stated_flow is None and bool(may_go_short.any()))
    flow = round(exact(stated_flow) * units.scale) if isinstance(stated_flow, float) else None
    if stated_flow is None and not is_free:
        flow = _most_of_products(arcs) if has_products else min(totals)
    arcs["destinations"] = _with_least_share(arcs["destinations"], settings.least_share)
    if is_free:
        served = arcs[demanded]
        arcs[demanded] = replace(served, lower=np.where(may_go_short, served.lower, served.upper))
    instance = Instance(
        origins=places["origins"],
        depots=places["depots"],
        destinations=places["destinations"],
        routes=routes,
        settings=settings,
        effective=tables,
        units=units,
        total_flow=flow,
        has_free_flow=is_free,
        origin_arcs=arcs["origins"],
        depot_arcs=_within_supply(arcs["depots"], places, routes, *totals),
        destination_arcs=arcs["destinations"],
        route_arcs=_in_time(arcs["routes"], places, routes),
        product_arcs={table: each for table, each in arcs.items() if isinstance(table, OfProducts)},
        co2_costs=co2_arcs,
        precision=_precision(list(arcs.values()), [arcs[table] for table in co2_arcs], units),
        rounding_notices=notices,
    )
    _ = instance.sums  # a limit that matches nothing is refused now
    return instance


def _in_effect(stated: Mapping[Table, Terms]) -> dict[ArcTable, Terms]:
    tables: dict[ArcTable, Terms] = {
        table: replace(terms, products=None).in_effect(LIMIT_KEYS[table]) for table, terms in stated.items()
    }
    for table in (table for table, terms in stated.items() if terms.products):
        tables[OfProducts(table)] = product_terms_in_effect(table, stated[table])
    return tables


def _with_totals_of_products(tables: Mapping[ArcTable, Terms], units: Units) -> dict[ArcTable, Terms]:
    """An origin sends no more than its products' supplies, and a destination wants their demands. Only the
    products have shortage costs."""
    tables = dict(tables)
    for table in ("origins", "destinations"):
        terms = tables[table]
        limit = LIMIT_KEYS[table]
        by_product = units.counts(tables[OfProducts(table)].column(limit)).reshape(terms.count, -1)
        total = np.fmin(terms.column(limit), by_product.sum(axis=1, dtype=np.float64) / units.scale)
        tables[table] = terms.only(term.key for term in terms if term.part != "shortage").with_column(
            limit, total
        )
    return tables


def _refuse_large_commitments(terms: Terms, destinations: Places) -> None:
    least, most = terms.column("at_least"), terms.column("demand")
    for row in np.flatnonzero(is_above(least, most)).tolist():
        raise InputError(
            f"at_least of {seen(destinations.names[row])} is {seen(float(least[row]))}, above its demand of "
            f"{seen(float(most[row]))} for all products. Lower the first, or raise the second."
        )


def _most_of_products(arcs: Mapping[ArcTable, Arcs]) -> int:
    supply = arcs["origins"].upper
    product_supply = arcs[OfProducts("origins")].upper.reshape(len(supply), -1)
    demands = arcs[OfProducts("destinations")].upper.reshape(-1, product_supply.shape[1])
    supplied, _ = most_supplied(supply, product_supply, [sum(each) for each in demands.T.tolist()])
    return sum(supplied)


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

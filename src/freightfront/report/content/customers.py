"""What each destination gets from a plan, how soon, and what it costs to serve.

The page works the same figures out in `assets/serving.js`, because a long front cannot store them all.
"""

from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...model.instance import Instance
from ...model.numbers import Floats, Ints, Numbers, tidy
from ...model.plan import place_totals
from ...model.result import Point
from ...model.usage import unmet_units
from ..text import place_name
from .costs import total_costs
from .figures import fullness
from .sharing import SHARING_RULE, at_sites, on_routes

SERVING_RULE = (
    "A destination bears the cost of the routes into it, and its shortage cost, if any. The costs of an "
    "origin or a depot, including the cost of bringing goods there, are divided among its shipments in "
    "proportion to their amounts. A cost that reaches no destination, such as that of an idle site, is "
    "divided among all destinations in proportion to what they receive. The costs to serve therefore add "
    "up to the plan's cost."
)
PRODUCT_SERVING_RULE = f"{SHARING_RULE} Upstream costs follow each product through the depots."


class Served(NamedTuple):
    """A destination, a product, or a product at a destination.

    `time` is its slowest delivery's. `upstream` is its share of the sites and of the routes to depots.
    """

    name: str | None
    product: str | None
    demand: float
    received: float
    unmet: float
    time: float | None
    delivery: float
    upstream: float
    shortage: float

    @property
    def cost(self) -> float:
        return self.delivery + self.upstream + self.shortage

    @property
    def share(self) -> float | None:
        """Of its demand."""
        return self.received / self.demand if self.demand else None

    @property
    def unit_cost(self) -> float | None:
        """Of what it receives, so without the shortage cost."""
        return (self.delivery + self.upstream) / self.received if self.received else None


class Delivered(NamedTuple):
    """So much, and such a share of all that is delivered, arrives within this time."""

    time: float
    amount: float
    share: float


class _Serving(NamedTuple):
    """The figures of `Served`, each with a row for each destination and a column for each product."""

    demand: Ints
    received: Ints
    unmet: Ints
    time: Floats
    delivery: Floats
    upstream: Floats
    shortage: Floats

    def together(self, axis: int) -> "_Serving":
        return _Serving(*(each.sum(axis) for each in self))._replace(time=self.time.max(axis))

    def records(
        self, names: Iterable[str | None], products: Iterable[str | None], scale: int
    ) -> list[Served]:
        amounts = (units / scale for units in self[:3])
        time = np.where(self.received > 0, self.time, None)  # type: ignore[call-overload]
        columns = (*amounts, time, self.delivery, self.upstream, self.shortage)
        return list(map(Served, names, products, *(column.tolist() for column in columns)))


def customers(point: Point) -> list[Served]:
    instance = point.shipments.instance
    return _serving(point).together(1).records(instance.destinations.names, repeat(None), instance.scale)


def products_served(point: Point) -> list[Served]:
    """One for each product, over all destinations."""
    instance = point.shipments.instance
    return _serving(point).together(0).records(repeat(None), instance.products, instance.scale)


def customers_by_product(point: Point) -> list[Served]:
    """One for each product that a destination wants, receives or pays for."""
    instance = point.shipments.instance
    serving = _serving(point)
    places, products = np.nonzero((serving.demand > 0) | (serving.received > 0) | (serving.upstream != 0))
    return _Serving._make(each[places, products] for each in serving).records(
        (instance.destinations.names[k] for k in places.tolist()),
        (instance.products[k] for k in products.tolist()),
        instance.scale,
    )


def _serving(point: Point) -> _Serving:
    instance = point.shipments.instance
    plan = point.shipments.plan
    count = len(instance.destinations)
    demand = instance.arcs[instance.demand_table].upper.reshape(count, -1)
    received = place_totals(instance, plan.routes, plan.shipped).received.reshape(count, -1)
    lacking = unmet_units(instance, plan)
    carried = on_routes(point)
    routes, units = carried.line_rows, carried.line_units
    products = carried.lines[1] if instance.products else np.zeros(len(routes), np.int64)
    ends = instance.routes.destination[routes], products
    inbound, slowest = np.zeros((2, len(instance.receivers), demand.shape[1]))
    np.add.at(inbound, ends, carried.by_line(total_costs))
    np.maximum.at(slowest, ends, instance.routes.time[routes])
    at_senders = _site_costs(point, _weights(received.sum(0, float), demand.sum(0, float)))
    at_senders[len(instance.origins) :] += inbound[count:]
    upstream = np.zeros(demand.shape)
    for k in range(demand.shape[1]):
        own = products == k
        reached, stranded = _passed_down(instance, routes[own], units[own], at_senders[:, k])
        weights = _weights(received[:, k], demand[:, k])
        upstream[:, k] = reached + stranded * weights / weights.sum()
    shortage = instance.penalties.reshape(count, -1) * (lacking / instance.scale)
    return _Serving(demand, received, lacking, slowest[:count], inbound[:count], upstream, shortage)


def _weights(received: Numbers, demand: Numbers) -> Floats:
    """By which to divide a cost that no shipment bears."""
    return next(amounts for amounts in (received, demand, np.ones(len(demand))) if amounts.any()).astype(
        float
    )


def _site_costs(point: Point, weights: Floats) -> Floats:
    """A row for each sender, and a column for each product. An idle site's cost is divided by `weights`."""
    tables = []
    for handled in at_sites(point):
        costs = np.outer(handled.shared(total_costs) * (handled.totals == 0), weights / weights.sum())
        costs.reshape(handled.units.shape)[handled.lines] = handled.by_line(total_costs)
        tables.append(costs)
    return np.concatenate(tables)


def shares_met(point: Point) -> dict[str, float]:
    """The share of its demand that each destination gets, if that is not all. The least comes first."""
    instance = point.shipments.instance
    lacking = unmet_units(instance, point.shipments.plan).sum(axis=1)
    short = np.flatnonzero(lacking)
    demand = instance.destination_arcs.upper[short]
    shares = (demand - lacking[short]) / demand
    return {
        instance.destinations.names[short[k]]: float(shares[k]) for k in np.argsort(shares, kind="stable")
    }


def share_phrases(point: Point) -> list[str]:
    """Such as "60% at Bath", for each of `shares_met`."""
    least = point.shipments.instance.settings.least_share
    shares = shares_met(point).items()
    return [f"{fullness(share, least)} at {place_name('destination', name)}" for name, share in shares]


def _passed_down(instance: Instance, routes: Ints, carried: Ints, at_senders: Floats) -> tuple[Floats, float]:
    """The sites' costs as one product's shipments take them to each destination, and what reaches none.

    Each site in turn hands its cost on and drops out, and those that feed it then feed its receivers.
    That is exact even where goods go round a circle of depots.
    """
    origins = len(instance.origins)
    count = len(instance.destinations)
    table = instance.routes
    # Numbered as the receivers are, with the origins after them.
    borne = [0.0] * count + at_senders[origins:].tolist() + at_senders[:origins].tolist()
    starts = table.origin[routes]
    starts = np.where(starts < origins, starts + len(instance.receivers), starts - origins + count)
    sends: dict[int, dict[int, float]] = {}
    for start, end, units in zip(
        starts.tolist(), table.destination[routes].tolist(), carried.tolist(), strict=True
    ):
        onward = sends.setdefault(start, {})
        onward[end] = onward.get(end, 0.0) + units
    feeders = [
        onward for site, onward in sends.items() if site < len(instance.receivers) and max(onward) >= count
    ]
    for site in sorted(sends, reverse=True):
        onward = sends[site]
        onward.pop(site, None)
        if not (sent := sum(onward.values())):
            continue
        shares = {end: units / sent for end, units in onward.items()}
        onward.clear()
        for end, share in shares.items():
            borne[end] += borne[site] * share
        borne[site] = 0.0
        for feeder in (feeder for feeder in feeders if site in feeder):
            fed = feeder.pop(site)
            for end, share in shares.items():
                feeder[end] = feeder.get(end, 0.0) + fed * share
    return np.array(borne[:count]), sum(borne[count:])


def delivered_within(point: Point) -> list[Delivered]:
    """One entry for each time of a route into a destination, soonest first."""
    instance = point.shipments.instance
    plan = point.shipments.plan
    is_delivery = instance.routes.destination[plan.routes] < len(instance.destinations)
    times, which = np.unique(instance.routes.time[plan.routes[is_delivery]], return_inverse=True)
    so_far = np.cumsum(np.bincount(which, plan.units[is_delivery], len(times))).tolist()
    return [
        Delivered(time, units / instance.scale, units / so_far[-1])
        for time, units in zip(times.tolist(), so_far, strict=True)
    ]


def milestones(steps: Sequence[Delivered], shares: Sequence[float]) -> list[Delivered]:
    """All of a few steps; of many, the first to reach each share."""
    if len(steps) <= len(shares):
        return list(steps)
    return list(dict.fromkeys(next(step for step in steps if tidy(step.share) >= share) for share in shares))

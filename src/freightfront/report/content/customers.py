"""What each destination gets from a plan, how soon, and what it costs to serve.

The page works the same figures out in `assets/serving.js`, because a long front cannot store them all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model.numbers import Floats, tidy
from ...model.result import Point
from ..text import place_name
from .amounts import route_costs, shortfalls
from .figures import fullness
from .sites import site_costs

SERVING_RULE = (
    "A destination bears the cost of the routes into it, and its shortage cost, if any. The costs of an "
    "origin or a depot, including the cost of bringing goods there, are divided among its shipments in "
    "proportion to their amounts. A cost that reaches no destination, such as that of an idle site, is "
    "divided among all destinations in proportion to what they receive. The costs to serve therefore add "
    "up to the plan's cost."
)


class Customer(NamedTuple):
    """`time` is its slowest delivery's. `upstream` is its share of the sites and of the routes to depots."""

    name: str
    demand: float
    received: float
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


def customers(point: Point) -> list[Customer]:
    instance = point.shipments.instance
    plan = point.shipments.plan
    count = len(instance.destinations)
    ends = instance.routes.destination[plan.routes]
    received = point.shipments.totals.received
    demand = instance.destination_arcs.upper
    inbound = np.bincount(ends, route_costs(point), len(instance.receivers)).astype(float)
    upstream, stranded = _passed_down(point, inbound[count:])
    weights = next(amounts for amounts in (received, demand, np.ones(count)) if amounts.any()).astype(float)
    slowest = np.zeros(len(instance.receivers))
    np.maximum.at(slowest, ends, instance.routes.time[plan.routes])
    lacking = np.maximum(demand - received, 0) / instance.scale
    columns = (
        demand / instance.scale,
        received / instance.scale,
        np.where(received > 0, slowest[:count], None),  # type: ignore[call-overload]
        inbound[:count],
        upstream + stranded * weights / weights.sum(),
        instance.penalties * lacking,
    )
    return list(map(Customer, instance.destinations.names, *(column.tolist() for column in columns)))


def shares_met(point: Point) -> dict[str, float]:
    """The share of its demand that each destination gets, if that is not all. The least comes first."""
    instance = point.shipments.instance
    short, _ = shortfalls(point)
    shares = point.shipments.totals.received[short] / instance.destination_arcs.upper[short]
    return {
        instance.destinations.names[short[k]]: float(shares[k]) for k in np.argsort(shares, kind="stable")
    }


def share_phrases(point: Point) -> list[str]:
    """Such as "60% at Bath", for each of `shares_met`."""
    least = point.shipments.instance.settings.least_share
    shares = shares_met(point).items()
    return [f"{fullness(share, least)} at {place_name('destination', name)}" for name, share in shares]


def _passed_down(point: Point, into_depots: Floats) -> tuple[Floats, float]:
    """The sites' costs as they reach each destination, and what reaches none.

    Each site in turn hands its cost on and drops out, and those that feed it then feed its receivers.
    That is exact even where goods go round a circle of depots.
    """
    instance = point.shipments.instance
    plan = point.shipments.plan
    origins = len(instance.origins)
    count = len(instance.destinations)
    table = instance.routes
    at_sites = site_costs(point)
    # Numbered as the receivers are, with the origins after them.
    borne = [0.0] * count + (at_sites[origins:] + into_depots).tolist() + at_sites[:origins].tolist()
    starts = table.origin[plan.routes]
    starts = np.where(starts < origins, starts + len(instance.receivers), starts - origins + count)
    sends: dict[int, dict[int, float]] = {}
    for start, end, units in zip(
        starts.tolist(), table.destination[plan.routes].tolist(), plan.units.tolist(), strict=True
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

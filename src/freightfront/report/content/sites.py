"""The origins and depots of a plan: which run, in what size, how full they are, and what they cost."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.instance import Instance
from ...model.labels import with_unit
from ...model.numbers import Floats, Ints
from ...model.result import Point
from ...model.terms import SITES, Table
from ...model.usage import SizeTaken, sizes_for
from ..text import number
from .amounts import depot_capacities
from .costs import row_costs
from .emissions import co2_of


class Site(NamedTuple):
    """`limit` is the capacity of the size that it takes, or else an origin's supply or a depot's capacity.
    `cost` is the site's own rates and charges, with the price of its `co2`."""

    name: str
    kind: str
    state: str
    limit: float | None
    amount: float
    cost: float
    size: str | None
    co2: float

    @property
    def use(self) -> float | None:
        return self.amount / self.limit if self.limit else None


def has_sizes(instance: Instance) -> bool:
    return any("sizes" in instance.terms[table] for table in SITES)


def sites(point: Point) -> list[Site]:
    """The origins, and then the depots."""
    instance = point.shipments.instance
    totals = point.shipments.totals
    amounts = (np.append(totals.sent, totals.passed_on) / instance.scale).tolist()
    kinds = ["origin"] * len(instance.origins) + ["depot"] * len(instance.depots)
    states = ["runs" if amount else idle for amount, idle in zip(amounts, idle_states(instance), strict=True)]
    stated = [*(instance.origin_arcs.upper / instance.scale).tolist(), *depot_capacities(instance)]
    taken = site_sizes(point)
    limits = [size.capacity if size else limit for size, limit in zip(taken, stated, strict=True)]
    names = [size_name(size, instance) for size in taken]
    costs, co2 = site_costs(point).tolist(), site_co2(point).tolist()
    return list(map(Site, instance.senders, kinds, states, limits, amounts, costs, names, co2))


def size_name(size: SizeTaken | None, instance: Instance) -> str | None:
    """One without a name goes by its capacity."""
    return None if size is None else size.name or with_unit(number(size.capacity), instance.labels.amount)


def spare_supply(point: Point) -> dict[str, float]:
    """What the origins keep. One that takes a size keeps no more than that size has room for."""
    instance = point.shipments.instance
    sent = point.shipments.totals.sent.tolist()
    spare = point.unused_supply
    for name, units, size in zip(instance.origins.names, sent, site_sizes(point), strict=False):
        if size and name in spare:
            spare[name] = min(spare[name], (instance.units.count(size.capacity) - units) / instance.scale)
    return {name: amount for name, amount in spare.items() if amount}


def idle_states(instance: Instance) -> list[str]:
    """What each site is called while it sends nothing."""
    return [
        "closed" if closed else "kept open" if kept else "not used"
        for terms in (instance.origins.terms, instance.depots.terms)
        for closed, kept in zip(
            terms.states("closed").tolist(), terms.states("keep_open").tolist(), strict=True
        )
    ]


def site_sizes(point: Point) -> list[SizeTaken | None]:
    return [size for handled in _handled(point) for size in sizes_for(point.shipments.instance, *handled)]


def site_costs(point: Point) -> Floats:
    return np.concatenate(
        [row_costs(point.shipments.instance, *handled).total for handled in _handled(point)]
    )


def site_co2(point: Point) -> Floats:
    instance = point.shipments.instance
    if not instance.has_co2:
        return np.zeros(len(instance.senders))
    return np.concatenate([co2_of(instance, *handled) for handled in _handled(point)])


def _handled(point: Point) -> Iterator[tuple[Table, Ints, Ints]]:
    totals = point.shipments.totals
    for table, units in zip(SITES, (totals.sent, totals.passed_on), strict=True):
        yield table, np.arange(len(units)), units

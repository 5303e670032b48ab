"""The origins and depots of a plan: which run, in what size, how full they are, and what they cost."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ...model.instance import Instance
from ...model.labels import with_unit
from ...model.numbers import Floats, Ints
from ...model.result import Point
from ...model.terms import LIMIT_KEYS, SITES, OfProducts, Table
from ...model.usage import SizeTaken, sizes_for
from ..text import number
from .amounts import depot_capacities
from .costs import total_costs
from .emissions import co2_of
from .sharing import at_sites


class Site(NamedTuple):
    """`limit` is the capacity of the size that it takes, or else an origin's supply or a depot's capacity.
    `cost` is its own rates and charges and those of its products, with the price of its `co2`."""

    name: str
    kind: str
    state: str
    limit: float | None
    amount: float
    cost: float
    size: str | None
    co2: float
    product: str | None = None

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
    return [
        size
        for each in at_sites(point)
        for size in sizes_for(each.instance, each.table, each.rows, each.totals)
    ]


def site_costs(point: Point) -> Floats:
    return np.concatenate([handled.by_row(total_costs) for handled in at_sites(point)])


def site_co2(point: Point) -> Floats:
    instance = point.shipments.instance
    if not instance.has_co2:
        return np.zeros(len(instance.senders))
    return np.concatenate([handled.by_row(co2_of) for handled in at_sites(point)])


def sites_by_product(point: Point) -> list[Site]:
    """One for each product that a site sends, with that product's limit there. An idle site that has a cost
    is listed too, without a product, so that the costs add up to those of `sites`."""
    instance = point.shipments.instance
    whole = iter(sites(point))
    listed = []
    for handled in at_sites(point):
        lines: list[list[Site]] = [[] for _ in handled.rows]
        of_table = list(itertools.islice(whole, len(lines)))
        figures = zip(
            handled.line_rows.tolist(),
            handled.product_names,
            product_limits(instance, handled.table, handled.entries),
            (handled.line_units / instance.scale).tolist(),
            handled.by_line(total_costs).tolist(),
            handled.by_line(co2_of).tolist(),
            strict=True,
        )
        for row, product, limit, amount, cost, co2 in figures:
            lines[row].append(
                of_table[row]._replace(product=product, limit=limit, amount=amount, cost=cost, co2=co2)
            )
        for site, own in zip(of_table, lines, strict=True):
            listed += own or [site._replace(limit=None)] * bool(site.cost)
    return listed


def product_limits(instance: Instance, table: Table, entries: Ints) -> list[float | None]:
    """The supply or the capacity that each of these entries has by itself, if any."""
    stated = instance.effective[OfProducts(table)].column(LIMIT_KEYS[table])[entries].tolist()
    return [None if math.isnan(most) else instance.units.count(most) / instance.scale for most in stated]

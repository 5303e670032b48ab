"""Which products keep the total flow from moving, in the user's names."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model.errors import listing, seen
from ...model.instance import Instance
from ...model.labels import with_unit
from ...model.numbers import Ints
from ...model.supplies import most_supplied
from ...model.terms import PLACES, OfProducts, Table
from ..network.circulation import Network
from .minimum_cut import Shortfall, find_shortfall

_MOST_SHOWN = 8


def find_product_shortfall(totals: Network, wanted: int, deadline: float | None) -> Shortfall | None:
    """By each product alone, by the supplies that products share, or by the totals alone: the first of these
    that cannot move the units that are `wanted`. Its `most` is only an upper bound."""
    instance = totals.instance
    demands = [sum(column) for column in _limits(instance, "destinations").T.tolist()]
    if wanted <= sum(demands):
        alone = [
            _shortfall_alone(totals, product, demand, deadline) for product, demand in enumerate(demands)
        ]
        if (most := sum(each.most for each in alone)) < wanted:
            return _joined([each for each in alone if each.reasons], most)
        supplied, short = most_supplied(instance.origin_arcs.upper, _limits(instance, "origins"), demands)
        if sum(supplied) < wanted:
            demand = sum(demands[product] for product in short)
            return Shortfall(sum(supplied), [_supply_sentence(instance, short, demand)], "add supply")
    return find_shortfall(totals, wanted, deadline)


def _limits(instance: Instance, table: Table) -> Ints:
    """With a column for each product."""
    own = instance.arcs[OfProducts(table)].upper.reshape(-1, len(instance.products))
    return np.minimum(own, instance.arcs[table].upper[:, None])


def _shortfall_alone(totals: Network, product: int, demand: int, deadline: float | None) -> Shortfall:
    """Without reasons, if the product's whole demand can be met."""
    instance = totals.instance
    upper = totals.upper.copy()
    routes = slice(totals.first_route, None)
    upper[totals.origin_arcs.start : routes.start] = np.concatenate(
        [_limits(instance, table)[:, product] for table in PLACES]
    )
    upper[routes] = _limits(instance, "routes")[totals.routes, product]
    for ends in (totals.tail, totals.head):
        upper[routes] = np.minimum(upper[routes], upper[totals.place_arcs(ends[routes])])
    if (shortfall := find_shortfall(replace(totals, upper=upper), demand, deadline)) is None:
        return Shortfall(demand, [], "")
    if shortfall.most == sum(upper[totals.origin_arcs].tolist()):
        return shortfall._replace(reasons=[_supply_sentence(instance, [product], demand)])
    short = f"{seen(instance.products[product])} is short by {_shown(instance, demand - shortfall.most)}."
    return shortfall._replace(reasons=[" ".join((short, *shortfall.reasons))])


def _joined(shortfalls: list[Shortfall], most: int) -> Shortfall:
    reasons = [each.reasons[0] for each in shortfalls[:_MOST_SHOWN]]
    if len(shortfalls) > _MOST_SHOWN:
        reasons.append(f"Another {len(shortfalls) - _MOST_SHOWN:,} of the products are short too.")
    remedy = max((each.remedy for each in shortfalls), key=len)
    starved = dict.fromkeys(name for each in shortfalls for name in each.destinations)
    return Shortfall(most, reasons, remedy, tuple(starved))


def _supply_sentence(instance: Instance, products: Sequence[int], demand: int) -> str:
    """Such as: 'Mortar' is short by 40 t: only 'Linz' makes it, and it holds 80 t."""
    own = _limits(instance, "origins")[:, products].tolist()
    held = [
        min(supply, sum(each)) for supply, each in zip(instance.origin_arcs.upper.tolist(), own, strict=True)
    ]
    makers = [name for name, amount in zip(instance.origins.names, held, strict=True) if amount]
    names = listing([instance.products[product] for product in products], last=" and ")
    subject, pronoun = (f"{names} are together", "them") if len(products) > 1 else (f"{names} is", "it")
    short = f"{subject} short by {_shown(instance, demand - sum(held))}"
    if not makers:
        return f"{short}: no open origin has a supply of {pronoun}."
    make, hold = ("make", "they hold") if len(makers) > 1 else ("makes", "it holds")
    only = listing(makers, last=" and ")
    return f"{short}: only {only} {make} {pronoun}, and {hold} {_shown(instance, sum(held))}."


def _shown(instance: Instance, units: int) -> str:
    return with_unit(seen(units / instance.scale), instance.labels.amount)

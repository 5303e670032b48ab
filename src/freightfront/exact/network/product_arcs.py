"""The network of a problem with several products: their circulation, laid beside that of the totals."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.instance import Instance
from ...model.numbers import Ints
from ...model.products import entries_of
from ...model.terms import PLACES, OfProducts, Table
from .circulation import ALL_PRODUCTS, TOTAL, Network, ProductArcs


class _Part(NamedTuple):
    """Some arcs. Until all are known, a product's node is numbered by its total's node and its product."""

    tail: Ints
    head: Ints
    lower: Ints
    upper: Ints
    product: Ints
    total: Ints


def with_products(totals: Network) -> Network | None:
    """None if a product has a commitment on a route that cannot carry it."""
    instance = totals.instance
    count = len(instance.products)
    places = np.arange(totals.origin_arcs.start, totals.first_route)
    lower, upper = (
        np.concatenate([getattr(instance.arcs[OfProducts(table)], side) for table in PLACES])
        for side in ("lower", "upper")
    )
    at_places = _for_each_product(totals, places, lower, upper)
    of_routes = instance.arcs[OfProducts("routes")]
    entries = entries_of(totals.routes, count)
    on_routes = _for_each_product(
        totals, totals.route_arcs(), of_routes.lower[entries], of_routes.upper[entries]
    )
    for ends in (totals.tail, totals.head):
        place = totals.place_arcs(ends[on_routes.total]) - places[0]
        np.minimum(on_routes.upper, at_places.upper[place * count + on_routes.product], out=on_routes.upper)
    is_open = on_routes.upper > 0
    if np.count_nonzero(on_routes.lower[is_open]) < len(of_routes.committed):
        return None
    # Where no product has terms of its own at a depot, each arrives at the node from which it leaves.
    is_skipped = np.zeros(totals.first_route, bool)
    is_skipped[totals.depot_arcs] = ~_has_own_terms(instance, "depots").reshape(-1, count).any(axis=1)
    arrival = totals.place_arcs(totals.head[on_routes.total])
    is_direct = is_skipped[arrival]
    on_routes.head[is_direct] = (totals.head[arrival].astype(np.int64) * count + on_routes.product)[is_direct]
    is_kept = ~is_skipped[at_places.total] & ((at_places.upper > 0) | (at_places.lower > 0))
    back = _for_each_product(
        totals, np.array([TOTAL]), totals.lower[[TOTAL] * count], totals.upper[[TOTAL] * count]
    )
    return _joined(
        totals, [_take(back, np.arange(count) == 0), _take(at_places, is_kept), _take(on_routes, is_open)]
    )


def _has_own_terms(instance: Instance, table: Table) -> NDArray[np.bool_]:
    """For each entry, whether it is priced, limited or counted. A closure needs no arc."""
    key = OfProducts(table)
    terms = instance.effective[key]
    is_stated = np.zeros(terms.count, bool)
    for term in terms:
        is_stated |= terms.states(term.key)
    for sums in instance.sums:
        is_stated[sums.rows.get(key, [])] = True
    return is_stated & ~terms.states("closed")


def _for_each_product(totals: Network, arcs: Ints, lower: Ints, upper: Ints) -> _Part:
    count = len(totals.instance.products)
    total = arcs.repeat(count)
    product = np.tile(np.arange(count), len(arcs))
    # All products share one source and one sink.
    tail, head = (
        ends[total].astype(np.int64) * count + product * (ends[total] < totals.source)
        for ends in (totals.tail, totals.head)
    )
    return _Part(tail, head, lower, np.minimum(upper, totals.upper[total]), product, total)


def _take(part: _Part, chosen: NDArray[np.bool_]) -> _Part:
    return _Part._make(column[chosen] for column in part)


def _joined(totals: Network, parts: list[_Part]) -> Network | None:
    added = _Part._make(map(np.concatenate, zip(*parts, strict=True)))
    nodes, ends = np.unique(np.append(added.tail, added.head), return_inverse=True)
    new_tail, new_head = np.split(totals.node_count + ends, 2)
    own = np.arange(len(totals.tail))
    total = np.append(own, added.total)
    # The products at places follow the last place, and those on a route follow that route.
    order = np.argsort(np.append(own, np.maximum(added.total, totals.first_route - 1)), kind="stable")
    position = np.empty_like(order)
    position[order] = np.arange(len(order))
    tail, head = (
        np.append(old, new)[order].astype(np.uint32)
        for old, new in ((totals.tail, new_tail), (totals.head, new_head))
    )
    tail[0] = head[0] = totals.node_count + len(nodes)  # the anchor is a loop at the root
    upper = np.append(totals.upper, added.upper)[order]
    # A route that no product may take has no use.
    upper[position[totals.first_route : len(own)]] *= (
        np.bincount(added.total, minlength=len(own))[totals.first_route :] > 0
    )
    lower = np.append(totals.lower, added.lower)[order]
    if (lower > upper).any():
        return None
    starts = np.append(position[: len(own)], len(order))  # of each total, and the end
    return replace(
        totals,
        tail=tail,
        head=head,
        lower=lower,
        upper=upper,
        routes=totals.routes[total[order][starts[totals.first_route] :] - totals.first_route],
        threshold_end=starts[totals.threshold_end],
        on_time_end=starts[totals.on_time_end],
        products=ProductArcs(
            np.append(np.full(len(own), ALL_PRODUCTS), added.product)[order],
            position[total[order]],
            len(nodes),
        ),
    )

"""An instance as a network, with only the routes that can be used."""

import math

import numpy as np

from ...kernels.tree import ENDLESS
from ...model.instance import Instance
from ...model.numbers import Floats, Ints, tidy
from .circulation import TOTAL, Network
from .float_tariffs import breakpoint_amounts
from .product_arcs import with_products


def build_network(instance: Instance, deadline: float | None) -> Network | None:
    """None if a commitment is more than its arc can carry. The total flow is still open: see `with_total`."""
    network = build_totals(instance, deadline)
    return with_products(network) if network and instance.products else network


def build_totals(instance: Instance, deadline: float | None) -> Network | None:
    """As `build_network`, without any arcs for products."""
    table = instance.routes
    places = (instance.origin_arcs, instance.depot_arcs, instance.destination_arcs)
    supply, capacity, demand = (arcs.upper for arcs in places)
    sends, receives = np.append(supply, capacity), np.append(demand, capacity)
    may_be_late = bool(instance.settings.late_share)
    routes = _routes_by_time(instance, None if may_be_late else deadline, sends, receives)
    origin, destination = table.origin[routes], table.destination[routes]
    room = np.minimum(np.minimum(sends[origin], receives[destination]), instance.route_arcs.upper[routes])
    ceiling = min(sum(supply.tolist()), sum(demand.tolist()), ENDLESS)
    upper = np.concatenate(([ENDLESS, ceiling], supply, capacity, demand, room))
    first_route = len(upper) - len(routes)
    lower = np.zeros(len(upper), np.int64)
    lower[TOTAL + 1 : first_route] = np.concatenate([arcs.lower for arcs in places])
    if committed := len(instance.route_arcs.committed):
        lower[first_route:] = instance.route_arcs.lower[routes]
    if np.count_nonzero(lower[first_route:]) < committed or (lower > upper).any():
        return None
    breakpoints = [breakpoint_amounts(arcs, np.arange(len(arcs)), arcs.upper) for arcs in places]
    breakpoints += _breakpoints_of_sums(instance, routes, room)
    stated = np.array([min(instance.total_flow or 0, ENDLESS)])
    factor = _common_factor(
        upper[TOTAL + 1 :], stated, *breakpoints, breakpoint_amounts(instance.route_arcs, routes, room), lower
    )
    if factor > 1:
        lower, upper[TOTAL:] = lower // factor, upper[TOTAL:] // factor
    source = len(sends) + len(receives)
    sink = source + 1
    root = source + 2
    nodes = np.arange(source)
    senders, destinations, arrivals = np.split(nodes, (len(sends), source - len(capacity)))
    tails = ([root, sink], np.full(len(supply), source), arrivals, destinations, origin)
    heads = ([root, source], senders, np.full(len(demand), sink), destination + len(sends))
    time = instance.times[routes]
    time = time[: _count_within(time, deadline)]
    last_of_threshold = np.flatnonzero(np.append(time[1:] != time[:-1], len(time) > 0))
    times = time[last_of_threshold]
    on_time_end = last_of_threshold + first_route + 1
    # A plan that ships nothing takes no time.
    if not len(times) or (times[0] > 0 and not instance.total_flow):
        times = np.append(0.0, times)
        on_time_end = np.append(first_route, on_time_end)
    return Network(
        instance=instance,
        common_factor=factor,
        tail=np.concatenate(tails, dtype=np.uint32, casting="unsafe"),
        head=np.concatenate(heads, dtype=np.uint32, casting="unsafe"),
        lower=lower,
        upper=upper,
        routes=routes.astype(np.uint32),
        times=times,
        threshold_end=np.full(len(times), len(upper)) if may_be_late else on_time_end,
        on_time_end=on_time_end,
        deadline=float(times[-1]),
        whole_routes=routes[:0],
        products=None,
    )


def _breakpoints_of_sums(instance: Instance, routes: Ints, room: Ints) -> list[Ints]:
    """A sum of amounts can bind at any amount, and a lower limit is met by the first unit of a load. Products
    that share a limit may split it anywhere."""
    amounts = [np.ones(1, np.int64)] * bool(instance.settings.late_share or instance.products)
    for sums in instance.sums:
        if sums.limit.at_least or any(quantity.unit_cost.any() for quantity in sums.quantity.values()):
            amounts.append(np.ones(1, np.int64))
        elif "routes" in sums.quantity:
            amounts.append(breakpoint_amounts(sums.quantity["routes"], routes, room))
    return amounts


def _count_within(times: Floats, deadline: float | None) -> int:
    """Of these rising times."""
    if deadline is None:
        return len(times)
    end = int(times.searchsorted(deadline * (1 + 2e-14), "right"))
    while end and tidy(times[end - 1]) > tidy(deadline):
        end = int(times.searchsorted(times[end - 1]))
    return end


def _common_factor(*amounts: Ints) -> int:
    factor = 0
    for values in amounts:
        for part in (values[:64], values):  # a sample usually settles it
            factor = 1 if factor == 1 else math.gcd(factor, int(np.gcd.reduce(part)))
    return factor or 1


def _routes_by_time(instance: Instance, deadline: float | None, sends: Ints, receives: Ints) -> Ints:
    """The routes that can carry something within the deadline, fastest first."""
    table = instance.routes
    times = instance.times
    small = times.astype(np.uint16) if times.max(initial=0) < 2**16 else None
    # NumPy sorts 16-bit keys by radix, several times sooner.
    keys = small if small is not None and np.array_equal(small, times) else times
    routes = np.argsort(keys, kind="stable")
    if deadline is not None:
        routes = routes[: _count_within(times[routes], deadline)]
    room = instance.route_arcs.upper
    if sends.all() and receives.all() and room.all():
        return routes
    usable = (sends[table.origin] > 0) & (receives[table.destination] > 0) & (room > 0)
    return routes[usable[routes]]

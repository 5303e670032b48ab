"""The opening: a plan and a bound for every level, from the problem with its charges spread per unit.

Without charges that is the problem itself, and the opening proves the whole front.
"""

import numpy as np

from ..model.numbers import Floats, Ints
from ..model.result import End
from .context import Context, Stopped
from .linear import LinearCosts, charge_slopes, linear_costs
from .warm_basis import WarmBasis

_STRIDES_WHEN_LATE = 4


def first_bound(context: Context) -> None:
    """A bound that needs no solve: every grain moves at the lowest unit cost."""
    lowest = float(context.network.unit_cost[context.network.first_route :].min()) * context.total
    context.archive.prove(context.network.top_level, lowest - 1e-14 * abs(lowest))


def linear_potentials(context: Context, level: int) -> Floats:
    """Optimal node potentials at a level, with the charges spread per unit."""
    network = context.network
    arcs = np.arange(network.level_end[level])
    costs = linear_costs(network, arcs, charge_slopes(network)[arcs])
    basis = WarmBasis(network, costs.whole, network.spread(context.archive.best(context.least_level), arcs))
    if not basis.optimise(level, context.clock.stop):
        raise Stopped
    return basis.potential.astype(np.float64) * costs.worth


def open_front(context: Context, fastest_flow: Ints, only: End | None) -> None:
    network, clock = context.network, context.clock
    costs = linear_costs(network, slice(None), charge_slopes(network) if network.has_charges else None)
    basis = WarmBasis(network, costs.whole, fastest_flow)
    level, last = context.least_level, context.least_level if only == "fastest" else network.top_level
    patience = 0.15 if network.has_charges else 0.9
    strides = _STRIDES_WHEN_LATE
    while (settled := _solve_level(context, basis, costs, level)) < last and not clock.stopped:
        level = settled + 1
        if only == "cheapest" and network.has_charges:
            level = last
        elif clock.past(patience):
            strides = 1 if clock.past(1.0) else strides
            level, strides = level + (last - level) // strides, max(1, strides - 1)


def _solve_level(context: Context, basis: WarmBasis, costs: LinearCosts, level: int) -> int:
    """Returns the highest level that the answer holds for."""
    finished = basis.optimise(level, context.clock.stop)
    arcs, flow = basis.used()
    plan = context.offer(arcs, flow)
    if not finished:
        return level
    settled = basis.last_optimal_level()
    exact = costs.exact and not context.network.has_charges
    context.archive.prove(settled, plan.cost if exact else costs.value(arcs, flow))
    return settled

"""Linear costs as the whole numbers that the simplex needs, never above the true costs."""

import math
from typing import NamedTuple

import numpy as np

from ..kernels.simplex import largest_cost
from ..model.numbers import Floats, Ints
from .network import Network

_SHAVE = 2.0**-48  # more than the rounding error of the few operations behind a slope


class LinearCosts(NamedTuple):
    whole: Ints
    worth: float  # of 1 in `whole`
    exact: bool  # whether arcs without a slope have their true cost

    def value(self, arcs: Ints | slice, flow: Ints) -> float:
        """A flow's cost, a little under rather than over."""
        terms = self.whole[arcs] * flow.astype(np.float64)
        return float(terms.sum() - _SHAVE * np.abs(terms).sum()) * self.worth


def linear_costs(
    network: Network, arcs: Ints | slice, slope: Floats | None, most: float = math.inf
) -> LinearCosts:
    """Unit cost plus `slope` for each arc. Costs above `most` may be cut down to it, for a finer grid."""
    units, limit = network.problem._units, largest_cost(network.node_count)
    unit_cost = network.unit_cost[arcs]
    largest = max(unit_cost.max(), -unit_cost.min())
    if units.cost_scale is not None:
        worth = network.grain / (units.cost_scale * units.scale)
        if largest / worth < min(limit / 2, 2.0**48):
            whole = np.rint(unit_cost / worth).astype(np.int64)
            if slope is None:
                return LinearCosts(whole, worth, exact=True)
            shift = max(0, int(math.log2(limit / 2 / max(1.0, max(largest, slope.max()) / worth))))
            extra = np.minimum(slope * ((1 - _SHAVE) * 2.0**shift / worth), limit / 2).astype(np.int64)
            return LinearCosts((whole << shift) + extra, worth / 2.0**shift, exact=True)
    cost = np.minimum(unit_cost if slope is None else unit_cost + slope * (1 - _SHAVE), most)
    worth = max(float(np.abs(cost).max()), 1e-280) / limit
    return LinearCosts(np.floor((cost - _SHAVE * np.abs(cost)) / worth).astype(np.int64), worth, exact=False)


def charge_slopes(network: Network) -> Floats:
    """Per arc, the steepest line through zero that stays under its charges."""
    slope = network.charge / np.maximum(1, np.minimum(network.load, network.capacity))
    for arc, (above, charge) in network.steps.items():
        slope[arc] = (
            0 if above[0] else (np.cumsum(charge) / np.append(above[1:], network.capacity[arc])).min()
        )
    return slope

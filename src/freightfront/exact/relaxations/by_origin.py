"""The relaxation by origin, as `kernels.origins` takes and solves it.

With a dual v[j] on each destination's balance, the bound is (Görtz and Klose, 2012)

    L(v) = sum over origins i of min(tariff(y[i]) + sum over its routes r of (tariff(x[r]) - v[j(r)] x[r]))
           + min of sum over destinations j of (tariff(w[j]) + v[j] w[j]), where the w add up to the total.

That is the *uncovered* bound. The *cover* adds the least cost of choosing pieces whose capacities add up to
the total flow. A depot decides as an origin does, and pays the dual of its arrivals for each unit; the depots
have a cover of their own. An upper limit on the number of sites is kept. A limited sum of amounts can be
dualised too, at a multiplier that then stays as it is.
"""

import copy
import math
from typing import NamedTuple

import numpy as np

from ...kernels import origin_state
from ...kernels.compiling import Records
from ...kernels.master import NONE
from ...kernels.origin_state import State
from ...kernels.pseudocosts import new_pseudocosts
from ...kernels.tariffs import COST_ERROR
from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.circulation import TOTAL, Network
from ..network.float_tariffs import with_surcharges
from ..network.linear_costs import first_segments
from ..network.rules import Rules


def _list_senders(network: Network, rules: Rules) -> Records:
    """A site that is in several counts is left out of all but the smallest, which only relaxes them."""
    senders = np.zeros(network.sender_count, origin_state.ORIGIN)
    senders["arrival"] = senders["count"] = NONE
    senders["arrival"][network.origin_count :] = len(network.instance.destinations) + np.arange(
        network.depot_count
    )
    for number, (arcs, _, spare) in reversed(list(enumerate(rules.counts))):
        senders["count"][arcs - network.sender_arcs.start] = number
        senders["spare"][arcs - network.sender_arcs.start] = spare
    return senders


def _least_through_depots(network: Network) -> int:
    """What the routes straight from the origins cannot take of the total flow."""
    routes = network.route_arcs()
    direct = routes[(network.tail[routes] < network.origin_count) & network.are_deliveries(routes)]
    is_reached = np.isin(np.arange(network.node_count)[network.destinations], network.head[direct])
    most = int(network.upper[network.destination_arcs][is_reached].sum())
    least = int(network.lower[network.destination_arcs][~is_reached].sum())
    return max(least, int(network.lower[TOTAL]) - most)


class SharedByOrigin:
    """What all thresholds share: the kernel's problem, and what has been learnt."""

    def __init__(self, context: Context, *, split: bool) -> None:
        """If `split`, the origins may share a destination that has a single source. That is far quicker, and
        loses little where each has many destinations."""
        network = context.network
        self.has_charges = network.instance.route_arcs.has_charges if split else network.has_route_charges
        routes = np.arange(network.first_route, len(network.tail))
        self.arcs = routes[np.argsort(network.tail[routes], kind="stable")]
        self.position = np.zeros(len(network.tail), np.int64)
        self.position[self.arcs] = np.arange(len(self.arcs))
        places = np.arange(network.first_route)
        base, slope = (each[network.destination_arcs] for each in first_segments(network, places))
        receivers = np.append(places[network.destination_arcs], places[network.depot_arcs])
        self.destinations = np.zeros(len(receivers), origin_state.DESTINATION)
        self.destinations["slope"][: len(slope)] = slope
        self.destinations["lower"] = network.lower[receivers]
        self.destinations["upper"] = network.upper[receivers]
        self.origins = _list_senders(network, context.rules)
        self.problem = origin_state.OriginData(
            origin=network.tail[self.arcs],
            destination=network.head[self.arcs] - np.uint32(network.sender_count),
            route_tariffs=(network.split_tariffs if split else network.tariffs).of(self.arcs),
            origin_tariffs=network.tariffs.of(places[network.sender_arcs]),
            least_flow=float(network.lower[TOTAL]),
            most_flow=float(network.upper[TOTAL]),
            first_depot=network.origin_count,
            depot_flow=float(_least_through_depots(network)),
            counts=len(context.rules.counts),
            fixed=math.fsum(base),
            rebate=network.largest_rebate,
        )
        self.pseudocosts = new_pseudocosts(len(network.tail) + 1)
        self.origin_pseudocosts = new_pseudocosts(1 + network.sender_count)
        self.cover_gains: dict[int, tuple[float, float]] = {}  # at each root, and the bound without it
        self.rounded: set[int] = set()  # hashes of the choices that were tried
        self.duals: dict[int, Floats] = {}  # at each threshold's root
        self.idle: list[tuple[State, Ints | None]] = []  # unused states, and the routes that each has loaded

    def with_multipliers(self, context: Context, multipliers: Floats) -> "SharedByOrigin":
        """For one threshold. It dualises the sums that add only to the origins' and routes' unit costs."""
        network = context.network
        sums = context.rules.sums
        terms = sums.terms
        origins = np.arange(network.first_route)[network.sender_arcs]
        is_other = terms.is_counting | ((terms.arc < network.first_route) & ~np.isin(terms.arc, origins))
        multipliers = multipliers.copy()
        multipliers[terms.row[is_other]] = 0
        if not multipliers.any():
            return self
        added = multipliers[terms.row] * terms.per_unit.astype(float)
        surcharges, sizes = (
            np.bincount(terms.arc, each, len(network.tail)).astype(np.float64)
            for each in (added, np.abs(added))
        )
        earned = multipliers * np.where(multipliers > 0, sums.most, sums.least).astype(float)
        problem = self.problem
        priced = copy.copy(self)
        priced.idle = []
        priced.problem = problem._replace(
            route_tariffs=with_surcharges(problem.route_tariffs, surcharges[self.arcs], sizes[self.arcs]),
            origin_tariffs=with_surcharges(problem.origin_tariffs, surcharges[origins], sizes[origins]),
            fixed=problem.fixed
            - math.fsum(earned)
            - COST_ERROR * (abs(problem.fixed) + np.abs(earned).sum()),
        )
        return priced


class Options(NamedTuple):
    """The origins' options at the node last bounded."""

    records: Records
    owner: Ints
    reach: Floats  # how often the owner took this option or a larger one

    @classmethod
    def of(cls, state: State) -> "Options":
        ends = state.origins["end_option"]
        owner = np.repeat(np.arange(len(ends)), ends - state.origins["first_option"])
        records = state.options[: len(owner)]
        used = np.cumsum(records["use"])
        return cls(records, owner, (used[ends[owner] - 1] - used + records["use"]).clip(0, 1))

    def within(self, limits: Ints) -> Ints:
        lower, upper = limits[self.owner].T
        return np.flatnonzero((lower <= self.records["lower"]) & (self.records["upper"] <= upper))

    def favoured(self, limits: Ints, problem: origin_state.OriginData) -> Ints:
        """Each sender's capacity with the options that are mostly taken, and more until the flow fits."""
        allowed = self.within(limits)
        capacities = limits[:, 0].copy()
        is_depot = np.arange(len(limits)) >= problem.first_depot
        lacking = [problem.least_flow, problem.depot_flow] - np.bincount(is_depot, capacities, 2)
        for option in allowed[np.argsort(-self.reach[allowed], kind="stable")].tolist():
            owner = self.owner[option]
            if self.reach[option] >= 0.5 or lacking[int(is_depot[owner])] > 0:
                more = max(0, self.records["upper"][option] - capacities[owner])
                capacities[owner] += more
                lacking[int(is_depot[owner])] -= more
        return capacities

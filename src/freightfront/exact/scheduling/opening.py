"""What a solve starts from: the fastest flow as a plan, and the bounds that need no search."""

import numpy as np

from ...kernels.groups import FLOWS, TARIFFS
from ...model.instance import Instance
from ..archive import Archive
from ..clock import Clock
from ..context import Context
from ..network.envelopes import Box
from ..network.least_time import Fastest
from ..network.linear_costs import linear_costs
from ..network.rules import Rules, needs_search
from ..parameters import Sizes
from ..relaxations.linear_front import first_bound
from ..statistics import Statistics


def prepare_kernels(instance: Instance, clock: Clock) -> None:
    """Those that every solve needs. A small problem runs them as plain Python until they are compiled."""
    is_flow_problem = all(arcs.is_linear for arcs in instance.arcs.values())
    is_flow_problem &= not (needs_search(instance) or instance.settings.late_share)
    groups = (FLOWS,) if is_flow_problem else (TARIFFS, FLOWS)
    if len(instance.routes) <= Sizes.interpreted_routes:
        clock.request(groups)
    else:
        clock.wait_for(groups)


def open_context(fastest: Fastest, clock: Clock, statistics: Statistics, seed: int) -> Context:
    network, threshold, flow = fastest
    rules = Rules(network)
    archive = Archive(network, statistics)
    context = Context(
        network, rules, threshold, flow, linear_costs(network), archive, clock, statistics, seed
    )
    plan = context.offer(np.arange(len(flow)), flow)
    first_bound(context)
    # Until some route can be used, the only plan is to ship nothing.
    first_usable = network.first_route + int(
        np.append(network.upper[network.first_route :] > 0, True).argmax()
    )
    if (last_idle := int(network.threshold_end.searchsorted(first_usable, "right")) - 1) >= threshold:
        archive.prove(last_idle, context.ceiling if plan is None else plan.cost)
    if rules.sums and not rules.sums.may_hold(Box.at(network, network.top_threshold)):
        archive.prove(network.top_threshold, context.ceiling)
    return context

"""What a solve starts from: the fastest flow as a plan, and the bounds that need no search."""

import numpy as np

from .archive import Archive
from .context import Clock, Context
from .least_time import Fastest
from .linear_costs import linear_costs
from .linear_front import first_bound
from .rules import Rules


def open_context(fastest: Fastest, clock: Clock, seed: int) -> Context:
    network, level, flow = fastest
    rules, archive = Rules(network), Archive(network)
    context = Context(network, rules, level, flow, linear_costs(network), archive, clock, seed)
    plan = context.offer(np.arange(len(flow)), flow)
    first_bound(context)
    # Until some route can be used, the only plan is to ship nothing.
    first_usable = network.first_route + int(
        np.append(network.most[network.first_route :] > 0, True).argmax()
    )
    if (last_idle := int(network.level_end.searchsorted(first_usable, "right")) - 1) >= level:
        archive.prove(last_idle, context.ceiling if plan is None else plan.cost)
    if any(spare < 0 for _, spare in rules.counts):
        archive.prove(network.top_level, context.ceiling)
    return context

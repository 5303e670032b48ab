"""The linear relaxation of a box: each tariff gives way to its convex envelope between the arc's limits.

It is solved in floats, and again in exact arithmetic where their rounding would decide the outcome. So every
box is either closed or has an arc to split, whatever the size of the numbers.
"""

import math

import numpy as np

from ...model.limits import LARGEST_PLAN_COST
from ...model.numbers import Ints
from ...model.plan import Plan
from ..context import Context
from ..network.circulation import TOTAL, Network
from ..network.envelopes import Box, Envelopes, envelopes, exact_envelopes
from ..network.float_tariffs import Lines
from ..network.linear_costs import WholeCosts
from ..network.product_totals import narrow_balances, narrow_totals
from ..parameters import Overheads
from .hull_bound import relax_with_sums
from .min_cost_flow import amounts, feasible_graph, optimise, optimise_exactly
from .outcome import Relaxation, after_offer
from .whole_flows import cheapest_on_lines


def relax(context: Context, box: Box, cutoff: float) -> Relaxation:
    network = context.network
    rules = context.rules
    narrowed = rules.narrowed(box) if rules else box
    hulls = narrowed and envelopes(network, narrowed)
    if hulls is None or (graph := feasible_graph(network, hulls)) is None:
        return Relaxation(math.inf, Overheads.envelope_visit)
    costs = _whole_costs(context, hulls, cutoff)
    work = optimise(context, graph, costs.whole)[1] + Overheads.envelope_visit
    bound = costs.value(slice(None), graph.flow, hulls.base)
    flow = amounts(hulls, graph)
    if bound >= cutoff:
        return Relaxation(math.inf, work)
    if rules.breaks_sums(box.arcs, flow):
        return _with_sums(context, hulls.box, cutoff, work)
    if (position := rules.breach(hulls.box, flow)) is not None:
        return Relaxation(bound, work, position)
    lines = network.lines(box.arcs, flow)
    true_costs = lines.intercept + lines.slope * flow
    if (cost := true_costs.sum()) < math.inf and context.would_keep(box.arcs, flow, cost):
        cutoff = after_offer(context, box, flow, cutoff)
    if bound >= cutoff:
        return Relaxation(math.inf, work)
    unpaid = true_costs - hulls.base - np.bincount(hulls.owner, hulls.slope * graph.flow, len(flow))
    unpaid[(lines.first <= hulls.box.lower) & (hulls.box.upper <= lines.last)] = 0
    if unpaid.sum() < 0.9 * (cutoff - bound):  # the rest of the gap is rounding
        return _relax_exactly(context, hulls.box, cutoff, work)
    return _with_split(context, hulls.box, flow, Relaxation(bound, work, int(unpaid.argmax())))


def _relax_exactly(context: Context, box: Box, cutoff: float, work: int) -> Relaxation:
    network = context.network
    # Rounding the slopes down then costs less than half of the smallest difference between two plans.
    shift = (int(box.upper[TOTAL:].max()) * len(box.arcs)).bit_length() + 1
    hulls = exact_envelopes(network, box, shift)
    graph = feasible_graph(network, hulls)
    assert graph is not None  # as it was in floats
    work += optimise_exactly(context, graph, hulls.slope) + 4000 * len(box.arcs) + Overheads.envelope_visit
    flow = amounts(hulls, graph)
    paid = hulls.base.copy()
    np.add.at(paid, hulls.owner, hulls.slope * graph.flow.astype(object))
    bound = -(-paid.sum() >> shift) / network.instance.units.cost_denominator
    if bound >= after_offer(context, box, flow, cutoff):
        return Relaxation(math.inf, work)
    if context.rules.breaks_sums(box.arcs, flow):
        return _with_sums(context, box, cutoff, work)
    if (position := context.rules.breach(box, flow)) is not None:
        return Relaxation(bound, work, position)
    unpaid = network.exact_costs(box.arcs, flow) * 2**shift - paid
    unpaid[np.isinf(network.lines(box.arcs, flow).intercept)] = math.inf
    return _with_split(context, box, flow, Relaxation(bound, work, int(unpaid.argmax())))


def _with_sums(context: Context, box: Box, cutoff: float, work: int) -> Relaxation:
    relaxation = relax_with_sums(context, box, cutoff)
    return relaxation._replace(work=work + relaxation.work)


def _with_split(context: Context, box: Box, flow: Ints, relaxation: Relaxation) -> Relaxation:
    at = slice(relaxation.position, relaxation.position + 1)
    lines = context.network.lines(box.arcs[at], flow[at])
    first, last = int(lines.first[0]), int(lines.last[0])
    split = first - 1 if first > box.lower[at][0] else last
    if split >= box.upper[at][0]:
        raise RuntimeError("a linear relaxation can be neither closed nor split")
    return relaxation._replace(split=split)


def _whole_costs(context: Context, hulls: Envelopes, cutoff: float) -> WholeCosts:
    """One unit at a cost that outweighs the cutoff and every rebate is as good as forbidden."""
    rebate = -(np.minimum(hulls.slope, 0) @ hulls.width + np.minimum(hulls.base, 0).sum())
    return WholeCosts.under(hulls.slope, context.network.node_count, 2 * (abs(cutoff) + rebate) + 1e-280)


def reroute(context: Context, arcs: Ints, flow: Ints, *, widen: bool = False) -> tuple[Plan | None, int]:
    """Offer the cheapest plan on the lines of the tariffs that these amounts lie on, which need not balance.

    With `widen` an arc may also pass the line's end, at the cost of its envelope.
    Returns the plan, if there is one, and the work done.
    """
    network = context.network
    box = context.rules.as_in(Box.of(network, arcs), flow)
    (_, lower, end), lines = on_lines(context, box, flow)
    sums = context.rules.general_sums
    if (lower > end).any() or (sums and not sums.may_hold(Box(arcs, lower, box.upper if widen else end))):
        return None, Overheads.envelope_visit
    if network.products:
        return _reroute_products(context, Box(arcs, lower, end), lines, flow)
    on_line = np.flatnonzero(end > lower)
    hulls = Envelopes(
        Box(arcs, lower, end), np.zeros(1), on_line, (end - lower)[on_line], lines.slope[on_line]
    )
    if widen and (beyond := envelopes(network, Box(arcs, end, box.upper))):
        # No cheaper than the line, so that the line fills first.
        slope = np.maximum(beyond.slope, lines.slope[beyond.owner])
        extra = (beyond.owner, beyond.width, slope)
        hulls = Envelopes(*hulls[:2], *(np.append(*both) for both in zip(hulls[2:], extra, strict=True)))
    if (graph := feasible_graph(network, hulls)) is None:
        return None, Overheads.envelope_visit
    size = min(LARGEST_PLAN_COST, np.abs(lines.slope) @ flow + np.abs(lines.intercept).sum())
    work = optimise(context, graph, _whole_costs(context, hulls, size).whole)[1]
    cheapest = amounts(hulls, graph)
    if not context.rules.breaks_sums(arcs, cheapest):
        return context.offer(arcs, cheapest), work + Overheads.envelope_visit
    plan, rounding_work = _reroute_with_sums(context, Box(arcs, lower, end), lines)
    return plan, work + rounding_work + Overheads.envelope_visit


def _reroute_with_sums(context: Context, box: Box, lines: Lines) -> tuple[Plan | None, int]:
    """Each arc keeps strictly to its line, so that its loads are known."""
    box = box._replace(lower=np.maximum(box.lower, lines.first))
    if not context.rules.general_sums.may_hold(box):
        return None, 0
    whole, work = cheapest_on_lines(context, box, math.inf)
    return None if whole is None else context.offer(box.arcs, whole), work


def _reroute_products(context: Context, box: Box, lines: Lines, flow: Ints) -> tuple[Plan | None, int]:
    """Only the routes in use may serve the destinations. Most then have no choice, so little is left."""
    network = context.network
    arcs, lower, upper = box
    lower = np.maximum(lower, lines.first)  # across several lines, the program would pay for parts of loads
    is_delivery = network.are_deliveries(arcs)
    box = Box(arcs, lower, upper * ~(is_delivery & (flow == 0) & (lower == 0)))
    narrow_totals(network, box)
    work = Overheads.envelope_visit + 200 * len(arcs)
    if (box.lower > box.upper).any():
        return None, work
    box = box.without_closed_routes(network)
    narrow_balances(network, box)
    if (box.lower > box.upper).any():
        return None, work
    work += 600 * len(box.arcs)
    if (box.lower == box.upper)[1:].all():
        return context.offer(box.arcs, box.lower), work
    whole, program_work = cheapest_on_lines(context, box, math.inf)
    return None if whole is None else context.offer(box.arcs, whole), work + program_work


def on_lines(context: Context, box: Box, flow: Ints) -> tuple[Box, Lines]:
    """The lines that these amounts lie on, and the box in which each arc keeps to its own. It may fall below
    that where this can only be cheaper."""
    network = context.network
    lines = _allowed_lines(network, box.arcs, np.clip(flow, box.lower, box.upper))
    at_lower = network.lines(box.arcs, box.lower)
    only_charges = (at_lower.slope == lines.slope) & (at_lower.intercept <= lines.intercept)
    may_fall = only_charges & ~network.has_gaps[box.arcs] & ~context.rules.sums.needs_loads[box.arcs]
    lower = np.where(may_fall, box.lower, np.maximum(lines.first, box.lower))
    return Box(box.arcs, lower, np.minimum(lines.last, box.upper)), lines


def _allowed_lines(network: Network, arcs: Ints, amounts: Ints) -> Lines:
    """The line of each amount or, where that is forbidden, of the nearest one that is not."""
    lines = network.lines(arcs, amounts)
    if not (forbidden := np.isinf(lines.intercept)).any():
        return lines
    nearest = np.where(amounts - lines.first < lines.last - amounts, lines.first - 1, lines.last + 1)
    return network.lines(arcs, np.where(forbidden, nearest, amounts))

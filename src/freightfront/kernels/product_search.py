"""The subproblem of a block with several products: a small fixed-charge transportation problem.

It is solved by branch and bound on convex envelopes, depth first. Each node is a flow in `subnetwork`, and
parts the range of the arc that this undercharges most. The work does not depend on the amounts' decimals.
"""

import numpy as np

from .blocks import NO_ROLE, PLACE, Blocks, Pricer, unit_dual_cost
from .compiling import Floats, inner, optional_kernel, signed, subroutine, unsigned
from .dominance import is_linear, list_needed_routes
from .load_penalty import load_penalty
from .master import NONE
from .parameters import PRICING
from .subnetwork import HUB, SINK, Subnetwork, cheapest_flow, envelope_cost
from .tariffs import (
    COST_ERROR,
    Tariffs,
    allowed_range,
    cost_at,
    line_at,
    linear_range,
    next_outer_breakpoint,
    size_at,
)
from .tree import ENDLESS


@inner
def has_products(blocks: Blocks, pricer: Pricer, block: int) -> bool:
    first = pricer.first_live[block]
    return first < pricer.first_live[block + 1] and blocks.arcs[pricer.live[first]]["role"] != NO_ROLE


@inner
def _set_line(arc: np.void, base: float, slope: float, size: float) -> None:
    """An envelope without bends. The duals are still to be added."""
    arc["first_bend"] = arc["second_bend"] = arc["upper"]
    arc["base"] = base + arc["unit_cost"] * arc["start"]
    arc["first_slope"] = arc["second_slope"] = arc["third_slope"] = slope + arc["unit_cost"]
    arc["size"] = size + (abs(slope) + abs(arc["unit_cost"])) * arc["upper"]


@inner
def _flattest_ray(tariffs: Tariffs, arc: np.void, start: int, height: float) -> tuple[float, int]:
    """From this point to any later breakpoint: its slope, and where it ends."""
    amount = end = start
    flattest = np.inf
    while amount < arc["upper"]:
        amount = next_outer_breakpoint(tariffs, arc["position"], amount, arc["upper"])
        cost = cost_at(tariffs, arc["position"], amount)
        if cost < np.inf:
            arc["size"] += size_at(tariffs, arc["position"], amount)
            if (cost - height) / (amount - start) <= flattest:
                end, flattest = amount, (cost - height) / (amount - start)
    return flattest, end


@subroutine
def _set_limits(tariffs: Tariffs, arc: np.void, lower: int, upper: int) -> bool:
    """Returns False if no amount between them is allowed. An envelope with more than three segments has its
    third extended, which stays under it."""
    position = arc["position"]
    if position == NONE:  # once its link is paid, it may as well carry nothing
        arc["lower"], arc["upper"], arc["start"] = lower, upper, 0
        arc["is_bent"] = lower == 0 and upper > 0
        slope = arc["use_cost"] / upper if arc["is_bent"] else 0.0
        _set_line(arc, arc["use_cost"] * (lower > 0), slope, arc["use_cost"])
        return True
    lower, upper = allowed_range(tariffs, position, lower, upper)
    if lower > upper:
        return False
    arc["lower"], arc["upper"], arc["start"] = lower, upper, lower
    arc["is_bent"] = linear_range(tariffs, position, lower)[1] < upper
    intercept, slope = line_at(tariffs, position, lower)
    height = intercept + slope * lower
    _set_line(arc, height, slope, size_at(tariffs, position, lower))
    if not arc["is_bent"]:
        return True
    slope, bend = _flattest_ray(tariffs, arc, lower, height)
    arc["first_slope"] = arc["second_slope"] = arc["third_slope"] = slope + arc["unit_cost"]
    arc["first_bend"] = bend
    if bend < upper:
        height += slope * (bend - lower)
        slope, later_bend = _flattest_ray(tariffs, arc, bend, height)
        arc["second_slope"] = arc["third_slope"] = max(arc["first_slope"], slope + arc["unit_cost"])
        arc["second_bend"] = later_bend
        if later_bend < upper:
            slope, _ = _flattest_ray(tariffs, arc, later_bend, height + slope * (later_bend - bend))
            arc["third_slope"] = max(arc["second_slope"], slope + arc["unit_cost"])
    return True


@inner
def _add_node(net: Subnetwork) -> int:
    node = net.state[0]["nodes"]
    net.state[0]["nodes"] += 1
    net.nodes[node]["first_out"] = net.nodes[node]["first_in"] = NONE
    net.nodes[node]["link"] = 0
    return node


@inner
def _add_arc(net: Subnetwork, position: int, role: int, tail: int, head: int) -> np.void:
    k = net.state[0]["arcs"]
    net.state[0]["arcs"] += 1
    arc = net.arcs[k]
    arc["position"], arc["role"] = position, role
    arc["tail"], arc["head"] = tail, head
    arc["next_out"], net.nodes[tail]["first_out"] = net.nodes[tail]["first_out"], k
    arc["next_in"], net.nodes[head]["first_in"] = net.nodes[head]["first_in"], k
    arc["unit_cost"] = arc["use_cost"] = 0.0
    arc["is_single"] = False
    return arc


@inner
def _add_link(tariffs: Tariffs, net: Subnetwork, tail: int, head: int, dual: float, upper: int) -> np.void:
    arc = _add_arc(net, NONE, NO_ROLE, tail, head)
    arc["use_cost"] = dual
    _set_limits(tariffs, arc, 0, upper)
    return arc


@inner
def _product_head(net: Subnetwork, record: np.void, duals: Floats) -> int:
    """The node into which a product's arc runs. The routes from one sender follow each other."""
    if not duals[record["link"]] > 0:
        return signed(record["node"])
    product = net.nodes[record["node"]]
    if product["link"] != record["link"]:
        node = _add_node(net)
        product["link"], product["partner"] = record["link"], node
        net.nodes[node]["link"], net.nodes[node]["partner"] = record["link"], record["node"]
    return signed(product["partner"])


@subroutine
def _add_block_arc(
    blocks: Blocks, pricer: Pricer, net: Subnetwork, duals: Floats, position: int, tail: int, head: int
) -> None:
    """Its limits are allowed amounts."""
    limits, tariff = pricer.limits[position], blocks.tariffs.arcs[position]
    arc = _add_arc(net, position, blocks.arcs[position]["role"], tail, head)
    arc["unit_cost"] = unit_dual_cost(blocks, pricer, duals, position)
    if is_linear(blocks, position):  # as most products are
        arc["lower"], arc["upper"], arc["start"] = limits["lower"], limits["upper"], limits["lower"]
        arc["is_bent"] = False
        _set_line(arc, tariff["unit_cost"] * limits["lower"], tariff["unit_cost"], 0.0)
    else:
        _set_limits(blocks.tariffs, arc, limits["lower"], limits["upper"])
        net.state[0]["work"] += 100
    net.state[0]["work"] += 20


@subroutine
def _lay_out(blocks: Blocks, pricer: Pricer, net: Subnetwork, duals: Floats, block: int) -> None:
    """A product on a closed route is left out. Loading a node has made sure that it need not move."""
    routes, nodes = list_needed_routes(blocks, pricer, net, duals, block)
    wanted = net.nodes[SINK]["room"]
    state = net.state[0]
    state["arcs"] = state["nodes"] = 0
    for _ in range(nodes):
        _add_node(net)
    source = NONE
    link = sender = 0
    for number in range(routes):
        route = net.routes[number]
        if not route["is_kept"]:
            continue
        record = blocks.arcs[route["position"]]
        tail = HUB
        if record["source"] or route["link_dual"] > 0:
            if source == NONE or record["link"] != link or record["source"] != sender:
                link, sender = record["link"], record["source"]
                source = state["arcs"]
                arc = _add_link(blocks.tariffs, net, HUB, _add_node(net), route["link_dual"], wanted)
                arc["is_single"] = sender > 0
            if pricer.limits[route["position"]]["lower"]:
                _set_limits(blocks.tariffs, net.arcs[source], 1, wanted)
            tail = signed(net.arcs[source]["head"])
        node = _add_node(net)
        _add_block_arc(blocks, pricer, net, duals, route["position"], tail, node)
        for k in range(route["first"] + 1, route["end"]):
            if pricer.limits[pricer.live[k]]["upper"]:
                head = _product_head(net, blocks.arcs[pricer.live[k]], duals)
                _add_block_arc(blocks, pricer, net, duals, pricer.live[k], node, head)
    state["first_link"] = state["arcs"]
    for node in range(nodes, state["nodes"]):
        if net.nodes[node]["link"]:
            head = signed(net.nodes[node]["partner"])
            dual = duals[net.nodes[node]["link"]]
            _add_link(blocks.tariffs, net, node, head, dual, net.nodes[head]["room"])
    state["first_at_place"] = state["arcs"]
    for k in range(
        net.routes[routes - 1]["end"] if routes else pricer.first_live[block], pricer.first_live[block + 1]
    ):
        record = blocks.arcs[pricer.live[k]]
        if record["role"] >= PLACE:
            tail, head = (SINK, HUB) if record["role"] == PLACE else (signed(record["node"]), SINK)
            _add_block_arc(blocks, pricer, net, duals, pricer.live[k], tail, head)


@inner
def _most_undercharged(tariffs: Tariffs, net: Subnetwork) -> tuple[int, float]:
    """The arc to split, or NONE; and what the flow costs beyond its envelopes. That is infinite if it breaks
    a rule."""
    chosen = largest_source = NONE
    most = total = 0.0
    sources = 0
    for k in range(unsigned(net.state[0]["arcs"])):
        arc = net.arcs[k]
        if arc["position"] == NONE:
            cost = arc["use_cost"] * (arc["flow"] > 0)
            if arc["is_single"] and arc["flow"]:
                sources += 1
                if largest_source == NONE or arc["flow"] > net.arcs[largest_source]["flow"]:
                    largest_source = signed(k)
        elif arc["is_bent"] and arc["flow"] > arc["start"]:
            cost = cost_at(tariffs, arc["position"], arc["flow"]) + arc["unit_cost"] * arc["flow"]
        else:
            continue
        unpaid = cost - envelope_cost(arc)
        total += unpaid
        if arc["is_bent"] and unpaid > max(most, COST_ERROR * arc["size"]):
            chosen, most = signed(k), unpaid
    return (largest_source, np.inf) if sources > 1 else (chosen, total)


@inner
def _keep_pattern(pricer: Pricer, net: Subnetwork, block: int) -> None:
    for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
        pricer.limits[unsigned(pricer.live[k])]["amount"] = 0
    for k in range(unsigned(net.state[0]["arcs"])):
        if net.arcs[k]["position"] != NONE:
            pricer.limits[unsigned(net.arcs[k]["position"])]["amount"] = net.arcs[k]["flow"]


@inner
def _open_frame(tariffs: Tariffs, net: Subnetwork, depth: int, chosen: int, bound: float) -> None:
    """The arc's range is parted below the line of its flow, or else above it. A load that is at least half
    full is paid for first, as is a charge that is paid once."""
    arc = net.arcs[chosen]
    frame = net.frames[depth]
    frame["arc"], frame["sides"], frame["bound"] = chosen, 0, bound
    frame["lower"], frame["upper"] = arc["lower"], arc["upper"]
    frame["split"] = 0
    frame["goes_up"] = True
    if arc["position"] != NONE:
        first, last = linear_range(tariffs, arc["position"], arc["flow"])
        frame["split"] = first - 1 if first > arc["lower"] else last
        frame["goes_up"] = first > arc["lower"] and 2 * arc["flow"] >= first + min(last, arc["upper"])
        frame["goes_up"] |= last >= arc["upper"] and tariffs.arcs[arc["position"]]["load"] == ENDLESS


@inner
def _next_node(tariffs: Tariffs, net: Subnetwork, depth: int, best: float) -> int:
    """Take the next side of the deepest frame that has one. Returns the number of frames left."""
    while depth:
        frame = net.frames[depth - 1]
        arc = net.arcs[frame["arc"]]
        frame["sides"] += 1
        lower, upper = frame["lower"], frame["upper"]
        is_done = frame["sides"] > 2 or frame["bound"] >= best
        if not is_done:
            lower, upper = (
                (frame["split"] + 1, upper)
                if (frame["sides"] == 1) == frame["goes_up"]
                else (lower, frame["split"])
            )
        if _set_limits(tariffs, arc, lower, upper) and not is_done:
            break
        depth -= is_done
        net.state[0]["work"] += 60
    return depth


@optional_kernel
def cheapest_product_pattern(
    blocks: Blocks,
    pricer: Pricer,
    net: Subnetwork,
    duals: Floats,
    block: int,
    known: float,
    any_will_do: bool,
) -> tuple[float, float]:
    """As `block_search.cheapest_pattern`."""
    best = known
    unsolved = np.inf  # a bound on the nodes that were closed without reaching `best`
    depth = 0
    _lay_out(blocks, pricer, net, duals, block)
    quick_steps = net.state[0]["quick_steps"]
    for step in range(PRICING.product_steps):
        cost, bound = cheapest_flow(net)
        if bound < best:
            chosen, unpaid = _most_undercharged(blocks.tariffs, net)
            if cost + unpaid < best:
                best = cost + unpaid
                _keep_pattern(pricer, net, block)
            if chosen == NONE or depth == len(net.frames):
                unsolved = min(unsolved, bound)
            else:
                _open_frame(
                    blocks.tariffs, net, depth, chosen, bound + load_penalty(blocks.tariffs, net, chosen)
                )
                depth += 1
        depth = _next_node(blocks.tariffs, net, depth, best)
        is_enough = (any_will_do and best < known) or (0 < quick_steps <= step + 1 and best < np.inf)
        if depth == 0 or is_enough or step + 1 == PRICING.product_steps:
            break
    for k in range(depth):
        if net.frames[k]["sides"] == 1 or k == depth - 1:
            unsolved = min(unsolved, net.frames[k]["bound"])
    pricer.work[0] += net.state[0]["work"]
    net.state[0]["work"] = 0
    return best, best if quick_steps else min(best, unsolved)

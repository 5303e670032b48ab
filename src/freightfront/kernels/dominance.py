"""The routes of a block with several products that some cheapest pattern can do without.

A route is *dominated* if another has room for all that it could carry, and would carry any part of that for
no more. Most are, and the search gains with the square of their share.
"""

import numpy as np

from .blocks import AT_PLACE, ON_ROUTE, PLACE, ROUTE, Blocks, Pricer, unit_dual_cost
from .compiling import Floats, inner, subroutine, unsigned
from .master import NONE
from .subnetwork import SINK, Subnetwork
from .tariffs import has_pieces


@inner
def is_linear(blocks: Blocks, arc: int) -> bool:
    tariff = blocks.tariffs.arcs[arc]
    return not (tariff["charge"] or tariff["use_charge"] or has_pieces(blocks.tariffs, arc))


@inner
def _list_wanted(blocks: Blocks, pricer: Pricer, net: Subnetwork, block: int) -> int:
    """Note as each product's `room` the most that the destination takes, and as the sink's their total.
    Returns the number of nodes up to the last product's."""
    count = SINK + 1
    net.nodes[SINK]["room"] = 2**61
    for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
        record = blocks.arcs[unsigned(pricer.live[k])]
        while count <= record["node"]:
            net.nodes[count]["room"] = 0
            count += 1
        if record["role"] >= PLACE:
            node = record["node"] if record["role"] == AT_PLACE else SINK
            net.nodes[node]["room"] = pricer.limits[unsigned(pricer.live[k])]["upper"]
    return count


@inner
def _list_routes(
    blocks: Blocks, pricer: Pricer, net: Subnetwork, duals: Floats, block: int, nodes: int
) -> int:
    """Those that are open, each with its price for every product. Returns their number."""
    count = 0
    rate = 0.0
    for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
        position = unsigned(pricer.live[k])
        record, limits, tariff = blocks.arcs[position], pricer.limits[position], blocks.tariffs.arcs[position]
        if record["role"] == ROUTE and limits["upper"]:
            route = net.routes[count]
            route["position"], route["first"], route["end"] = position, k, k + 1
            route["is_kept"] = True
            is_plain = (
                not has_pieces(blocks.tariffs, position) and min(tariff["charge"], tariff["use_charge"]) >= 0
            )
            route["may_yield"] = is_plain and limits["lower"] == 0
            route["may_take"] = (
                is_plain and limits["upper"] >= net.nodes[SINK]["room"] and not record["source"]
            )
            route["load"] = min(tariff["load"], net.nodes[SINK]["room"])
            route["charge"], route["use_charge"] = tariff["charge"], tariff["use_charge"]
            route["link_dual"] = route["all_link_duals"] = duals[record["link"]]
            route["sender"] = record["site"]
            rate = tariff["unit_cost"] + unit_dual_cost(blocks, pricer, duals, position)
            for node in range(nodes):
                net.prices[count, node] = np.inf
            count += 1
        elif record["role"] == ON_ROUTE and count and record["site"] == net.routes[count - 1]["position"]:
            route = net.routes[count - 1]
            route["end"] = k + 1
            has_one_rate = is_linear(blocks, position)
            route["may_yield"] &= has_one_rate and limits["lower"] == 0
            route["may_take"] &= has_one_rate and not 0 < limits["upper"] < net.nodes[record["node"]]["room"]
            if limits["upper"]:
                route["all_link_duals"] += duals[record["link"]]
                net.prices[count - 1, record["node"]] = (
                    rate + tariff["unit_cost"] + unit_dual_cost(blocks, pricer, duals, position)
                )
    return count


@inner
def _dominates(net: Subnetwork, taker: int, yielder: int, nodes: int) -> bool:
    """Each load of the second can go as a load of the first. Unless they have one sender, the first may have
    to pay its links for that, and the second may not save its own."""
    first, second = net.routes[taker], net.routes[yielder]
    saving = second["charge"] - first["charge"]
    links = 0.0 if first["sender"] == second["sender"] != NONE else first["all_link_duals"]
    saving += min(0.0, second["use_charge"] - first["use_charge"] - links)
    if saving < 0 or first["load"] < second["load"]:
        return False
    steepest = 0.0
    extra = 0.0
    for node in range(SINK + 1, nodes):
        if net.prices[yielder, node] < net.prices[taker, node]:
            rise = net.prices[taker, node] - net.prices[yielder, node]
            steepest = max(steepest, rise)
            extra += rise * net.nodes[node]["room"]
    return steepest * second["load"] <= saving or extra <= saving


@subroutine
def list_needed_routes(
    blocks: Blocks, pricer: Pricer, net: Subnetwork, duals: Floats, block: int
) -> tuple[int, int]:
    """List the block's open routes, and keep those that are not dominated. Returns their number, and what
    `_list_wanted` does."""
    nodes = _list_wanted(blocks, pricer, net, block)
    count = _list_routes(blocks, pricer, net, duals, block, nodes)
    for taker in range(count):
        if net.routes[taker]["may_take"] and net.routes[taker]["is_kept"]:
            for yielder in range(count):
                route = net.routes[yielder]
                if route["may_yield"] and route["is_kept"] and yielder != taker:
                    route["is_kept"] = not _dominates(net, taker, yielder, nodes)
            net.state[0]["work"] += 8 * count
    net.state[0]["work"] += 10 * (pricer.first_live[block + 1] - pricer.first_live[block])
    return count, nodes

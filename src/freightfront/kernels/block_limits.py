"""The limits of a node's arcs in a decomposition: loading them, and narrowing them by duals."""

import numpy as np

from .block_search import cheapest_pattern
from .blocks import ON_ROUTE, Blocks, Pricer, refresh_arc
from .columns import ColumnPool
from .compiling import Floats, Ints, IntTable, inner, kernel, subroutine
from .master import NONE, Basis, Master
from .subnetwork import Subnetwork
from .tariffs import allowed_range, linear_range


@inner
def _is_site(blocks: Blocks, arc: int) -> bool:
    record = blocks.arcs[arc]
    return record["link"] > 0 and record["sign"] == 0 and record["role"] != ON_ROUTE


@inner
def narrow(blocks: Blocks, pricer: Pricer, arc: int, lower: int, upper: int) -> bool:
    limits = pricer.limits[arc]
    if lower > limits["lower"] or upper < limits["upper"]:
        limits["lower"], limits["upper"] = allowed_range(
            blocks.tariffs, arc, max(lower, limits["lower"]), min(upper, limits["upper"])
        )
    return limits["lower"] <= limits["upper"]


@inner
def _balance_limits(blocks: Blocks, pricer: Pricer, block: int) -> bool:
    """Narrow each arc's limits to what the others of its block allow."""
    first = pricer.first_live[block]
    end = pricer.first_live[block + 1]
    low = 0
    high = 0
    for k in range(first, end):
        limits = pricer.limits[pricer.live[k]]
        sign = blocks.arcs[pricer.live[k]]["sign"]
        low += sign * (limits["lower"] if sign > 0 else limits["upper"])
        high = min(2**61, high + sign * (limits["upper"] if sign > 0 else limits["lower"]))
    possible = True
    for k in range(first, end):
        arc = pricer.live[k]
        limits = pricer.limits[arc]
        sign = blocks.arcs[arc]["sign"]
        if sign:
            fall, rise = (high, -low) if sign > 0 else (-low, high)
            possible &= narrow(blocks, pricer, arc, limits["upper"] - fall, limits["lower"] + rise)
    return possible


@subroutine
def _load(blocks: Blocks, pricer: Pricer, pool: ColumnPool, node: Ints) -> bool:
    """Take on a node's limits, and narrow them. Returns False if no plan can keep to them."""
    for k in range(pricer.first_live[-1]):
        limits = pricer.limits[pricer.live[k]]
        limits["lower"] = limits["upper"] = limits["committed"] = 0
    block = 0
    for k in range(len(node)):
        arc = pricer.live[k] = node[k, 0]
        pricer.limits[arc]["lower"], pricer.limits[arc]["upper"] = allowed_range(
            blocks.tariffs, arc, node[k, 1], node[k, 2]
        )
        if blocks.arcs[arc]["site"] != NONE:
            pricer.limits[blocks.arcs[arc]["site"]]["committed"] += node[k, 1]
        while block <= blocks.arcs[arc]["block"]:
            pricer.first_live[block] = k
            block += 1
    for later in range(block, len(pricer.first_live)):
        pricer.first_live[later] = len(node)
    possible = True
    for k in range(len(node)):
        limits = pricer.limits[node[k, 0]]
        site = blocks.arcs[node[k, 0]]["site"]
        spare = 2**61 if site == NONE else pricer.limits[site]["upper"] - pricer.limits[site]["committed"]
        possible &= narrow(blocks, pricer, node[k, 0], limits["committed"], limits["lower"] + spare)
    for block in range(len(pool.committed)):
        possible = possible and _balance_limits(blocks, pricer, block)
        pool.committed[block] = 0
        for k in range(pricer.first_live[block], pricer.first_live[block + 1] if possible else 0):
            pool.is_due[block] |= refresh_arc(blocks, pricer, pricer.live[k])
            pool.committed[block] += pricer.limits[pricer.live[k]]["lower"] > 0
    pricer.work[0] += 40 * len(node)
    return possible


@kernel
def load_node(
    blocks: Blocks, pricer: Pricer, pool: ColumnPool, master: Master, basis: Basis, node: IntTable
) -> int:
    """Take on a node's limits, which are rows of (arc, lower, upper) in order of arc.

    Returns the number of sites that may be used and need not be; -1 if no plan can keep to the limits.
    """
    if not _load(blocks, pricer, pool, node):
        return -1
    for use in range(blocks.equations + 1, blocks.equations + blocks.uses + 1):
        master.constraints[use]["is_void"] = True
    undecided = 0
    for k in range(len(node) if blocks.uses else 0):
        arc = blocks.arcs[node[k, 0]]
        limits = pricer.limits[node[k, 0]]
        if _is_site(blocks, node[k, 0]) and limits["lower"] == 0 and limits["upper"] > 0:
            master.constraints[arc["link"]]["is_void"] = False
            undecided += 1
    return undecided


@inner
def stretch(blocks: Blocks, arc: int, amount: int) -> tuple[int, int]:
    """The amounts on the same line as this one, and alike in whether they use a site or a single source."""
    first, last = linear_range(blocks.tariffs, arc, amount)
    if blocks.arcs[arc]["source"] or _is_site(blocks, arc):
        return (max(first, 1), last) if amount else (0, 0)
    return first, last


@inner
def _exceeds(
    blocks: Blocks,
    pricer: Pricer,
    net: Subnetwork,
    duals: Floats,
    arc: int,
    lower: int,
    upper: int,
    limit: float,
) -> bool:
    """Whether each of its block's patterns with the arc between these amounts has at least this value."""
    limits = pricer.limits[arc]
    before = limits["lower"], limits["upper"]
    dear = True
    if narrow(blocks, pricer, arc, lower, upper):
        refresh_arc(blocks, pricer, arc)
        dear = (
            cheapest_pattern(blocks, pricer, net, duals, blocks.arcs[arc]["block"], limit, True)[1] >= limit
        )
    limits["lower"], limits["upper"] = before
    return dear


@kernel
def fix_arcs(
    blocks: Blocks,
    pricer: Pricer,
    pool: ColumnPool,
    master: Master,
    basis: Basis,
    gap: float,
    routes_too: bool,
    node: IntTable,
) -> int:
    """Drop the amounts that alone would lift the last bound by `gap`, and write out the node that is left.

    Returns the number of its arcs.
    """
    count = 0
    for block in range(len(master.blocks)):
        key = master.columns[master.blocks[block]["best"]]
        limit = pool.value[block] + gap
        for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
            arc = pricer.live[k]
            amount = 0
            limits = pricer.limits[arc]
            is_on_route = blocks.arcs[arc]["role"] == ON_ROUTE
            if is_on_route and pricer.limits[blocks.arcs[arc]["site"]]["upper"] == 0:
                limits["upper"] = limits["lower"]
            if (
                limits["lower"] < limits["upper"]
                and gap < np.inf
                and (routes_too or blocks.arcs[arc]["sign"] == 0)
            ):
                for entry in range(key["first_amount"], key["end_amount"]):
                    amount = pool.amounts[entry]["amount"] if pool.amounts[entry]["arc"] == arc else amount
                first, last = stretch(blocks, arc, amount)
                for side in range(2):
                    lower, upper = (last + 1, limits["upper"]) if side else (limits["lower"], first - 1)
                    is_open = lower <= upper and limits["lower"] <= amount <= limits["upper"]
                    if is_open and _exceeds(
                        blocks, pricer, pool.subnetwork, master.duals, arc, lower, upper, limit
                    ):
                        limits["lower"] = limits["lower"] if side else first
                        limits["upper"] = last if side else limits["upper"]
                refresh_arc(blocks, pricer, arc)
            node[count, 0] = arc
            node[count, 1] = limits["lower"]
            node[count, 2] = limits["upper"]
            count += limits["upper"] > 0 or (blocks.arcs[arc]["sign"] <= 0 and not is_on_route)
    return count

"""The limits of a node's arcs in a decomposition: loading them, and narrowing them by prices."""

import numpy as np

from .block_search import cheapest_pattern
from .blocks import BLOCKS, SEARCH, Blocks, Search, refresh_arc
from .columns import POOL, Pool
from .compiling import BOOL, FLOAT, INT_TABLE, Floats, Ints, inner, kernel, subroutine
from .master import BASIS, MASTER, NONE, Basis, Master
from .tariffs import allowed_range, linear_range


@inner
def narrow(blocks: Blocks, search: Search, arc: int, least: int, most: int) -> bool:
    own = search.limits[arc]
    if least > own["least"] or most < own["most"]:
        own["least"], own["most"] = allowed_range(
            blocks.tariffs, arc, max(least, own["least"]), min(most, own["most"])
        )
    return own["least"] <= own["most"]


@inner
def _balance_limits(blocks: Blocks, search: Search, block: int) -> bool:
    """Narrow each arc's limits to what the others of its block allow."""
    first, end, low, high = search.first_live[block], search.first_live[block + 1], 0, 0
    for k in range(first, end):
        own, sign = search.limits[search.live[k]], blocks.arcs[search.live[k]]["sign"]
        low += sign * (own["least"] if sign > 0 else own["most"])
        high = min(2**61, high + sign * (own["most"] if sign > 0 else own["least"]))
    possible = True
    for k in range(first, end):
        arc = search.live[k]
        own, sign = search.limits[arc], blocks.arcs[arc]["sign"]
        if sign:
            fall, rise = (high, -low) if sign > 0 else (-low, high)
            possible &= narrow(blocks, search, arc, own["most"] - fall, own["least"] + rise)
    return possible


@subroutine
def _load(blocks: Blocks, search: Search, pool: Pool, node: Ints) -> bool:
    """Take on a node's limits, and narrow them. Returns False if no plan can keep to them."""
    for k in range(search.first_live[-1]):
        own = search.limits[search.live[k]]
        own["least"] = own["most"] = own["committed"] = 0
    block = 0
    for k in range(len(node)):
        arc = search.live[k] = node[k, 0]
        search.limits[arc]["least"], search.limits[arc]["most"] = allowed_range(
            blocks.tariffs, arc, node[k, 1], node[k, 2]
        )
        if blocks.arcs[arc]["site"] != NONE:
            search.limits[blocks.arcs[arc]["site"]]["committed"] += node[k, 1]
        while block <= blocks.arcs[arc]["block"]:
            search.first_live[block], block = k, block + 1
    for later in range(block, len(search.first_live)):
        search.first_live[later] = len(node)
    possible = True
    for k in range(len(node)):
        own, site = search.limits[node[k, 0]], blocks.arcs[node[k, 0]]["site"]
        spare = 2**61 if site == NONE else search.limits[site]["most"] - search.limits[site]["committed"]
        possible &= narrow(blocks, search, node[k, 0], own["committed"], own["least"] + spare)
    for block in range(len(pool.committed)):
        possible = possible and _balance_limits(blocks, search, block)
        pool.committed[block] = 0
        for k in range(search.first_live[block], search.first_live[block + 1] if possible else 0):
            refresh_arc(blocks, search, search.live[k])
            pool.committed[block] += search.limits[search.live[k]]["least"] > 0
    search.work[0] += 40 * len(node)
    return possible


@kernel(BLOCKS, SEARCH, POOL, MASTER, BASIS, INT_TABLE)
def load_node(blocks: Blocks, search: Search, pool: Pool, master: Master, basis: Basis, node: Ints) -> int:
    """Take on a node's limits, which are rows of (arc, least, most) in order of arc.

    Returns the number of sites that may be used and need not be; -1 if no plan can keep to the limits.
    """
    if not _load(blocks, search, pool, node):
        return -1
    for use in range(blocks.equations + 1, blocks.equations + blocks.uses + 1):
        master.constraints[use]["is_void"] = True
    undecided = 0
    for k in range(len(node) if blocks.uses else 0):
        arc, own = blocks.arcs[node[k, 0]], search.limits[node[k, 0]]
        if arc["sign"] == 0 and arc["link"] and own["least"] == 0 and own["most"] > 0:
            master.constraints[arc["link"]]["is_void"] = False
            undecided += 1
    return undecided


@inner
def stretch(blocks: Blocks, arc: int, amount: int) -> tuple[int, int]:
    """The amounts on the same line as this one, and alike in whether they use a site or a single source."""
    first, last = linear_range(blocks.tariffs, arc, amount)
    if blocks.arcs[arc]["source"] or (blocks.arcs[arc]["link"] and blocks.arcs[arc]["sign"] == 0):
        return (max(first, 1), last) if amount else (0, 0)
    return first, last


@inner
def _is_too_dear(
    blocks: Blocks, search: Search, price: Floats, arc: int, least: int, most: int, limit: float
) -> bool:
    """Whether each of its block's patterns with the arc between these amounts has at least this value."""
    own = search.limits[arc]
    before = own["least"], own["most"]
    dear = True
    if narrow(blocks, search, arc, least, most):
        refresh_arc(blocks, search, arc)
        dear = cheapest_pattern(blocks, search, price, blocks.arcs[arc]["block"], limit)[1] >= limit
    own["least"], own["most"] = before
    return dear


@kernel(BLOCKS, SEARCH, POOL, MASTER, BASIS, FLOAT, BOOL, INT_TABLE)
def fix_arcs(
    blocks: Blocks,
    search: Search,
    pool: Pool,
    master: Master,
    basis: Basis,
    gap: float,
    routes_too: bool,
    node: Ints,
) -> int:
    """Drop the amounts that alone would lift the last bound by `gap`, and write out the node that is left.

    Returns the number of its arcs.
    """
    count = 0
    for block in range(len(master.blocks)):
        key, limit = master.columns[master.blocks[block]["best"]], pool.value[block] + gap
        for k in range(search.first_live[block], search.first_live[block + 1]):
            arc, amount = search.live[k], 0
            own = search.limits[arc]
            if own["least"] < own["most"] and gap < np.inf and (routes_too or blocks.arcs[arc]["sign"] == 0):
                for entry in range(key["first_amount"], key["end_amount"]):
                    amount = pool.amounts[entry]["amount"] if pool.amounts[entry]["arc"] == arc else amount
                first, last = stretch(blocks, arc, amount)
                for side in range(2):
                    least, most = (last + 1, own["most"]) if side else (own["least"], first - 1)
                    is_open = least <= most and own["least"] <= amount <= own["most"]
                    if is_open and _is_too_dear(blocks, search, master.price, arc, least, most, limit):
                        own["least"] = own["least"] if side else first
                        own["most"] = last if side else own["most"]
                refresh_arc(blocks, search, arc)
            node[count, 0], node[count, 1], node[count, 2] = arc, own["least"], own["most"]
            count += own["most"] > 0 or blocks.arcs[arc]["sign"] <= 0
    return count

"""Column generation: the master suggests prices, and the blocks' own problems give a bound and new columns.

The bound is the sum of the blocks' least values. It holds at any prices.
"""

import numpy as np

from .block_search import cheapest_pattern
from .blocks import BLOCKS, SEARCH, Blocks, Search
from .columns import POOL, Pool, add_column, sift_columns
from .compiling import FLAGS, FLOAT, FLOATS, INT, Flags, Floats, inner, kernel, subroutine
from .master import BASIS, MASTER, NONE, Basis, Master, value_of
from .master_gradient import iterate, list_active
from .master_simplex import ZERO, measure, optimise, restart
from .tariffs import COST_ERROR, ROUNDOFF

_MOST_ROUNDS, _MOST_WIDENINGS, _MOST_GRADIENT_ROUNDS = 400, 24, 40
_MEMORY = 60  # solves for which a column is kept unused


@inner
def _rounding_error(blocks: Blocks, search: Search, pool: Pool, master: Master) -> float:
    """The most by which the sum of the blocks' values, or a comparison within a block, can be too high.

    A pattern's terms add up to its value, so their sizes add up to at most the size of that value and twice
    that of the negative terms. Those come from prices, from falling tariffs and from the costs at the start.
    """
    size = dearest = 0.0
    for equation in range(1, blocks.equations + 1):
        dearest = max(dearest, abs(master.price[equation]))
    for k in range(master.state[0]["active"]):
        size += 2 * master.price[master.active[k]]
    for block in range(len(pool.value)):
        steepest, most = 0.0, 0
        for k in range(search.first_live[block], search.first_live[block + 1]):
            own, rows = search.limits[search.live[k]], blocks.arcs[search.live[k]]
            steepest, most = max(steepest, -own["rate"]), max(most, own["most"])
            size += 2 * (own["start_size"] + abs(rows["share"] * master.price[rows["count"]]))
        size += abs(pool.value[block]) + 4 * most * (steepest + dearest * blocks.unit) + 2 * blocks.rebate
    return (
        2 * COST_ERROR + ROUNDOFF * (len(pool.value) + len(search.items) + master.state[0]["active"])
    ) * size


@subroutine
def _price_blocks(blocks: Blocks, search: Search, pool: Pool, master: Master) -> tuple[float, int]:
    """Solve each block at the master's prices, and add the patterns that beat its columns. Returns the
    bound, and the number added: -1 if one found no room, or if a block is left without a column."""
    bound, added, complete = 0.0, 0, True
    for block in range(len(master.blocks)):
        column, best, known = master.blocks[block]["first_column"], NONE, np.inf
        while column != NONE:
            value = value_of(master, column)
            if value < known:
                best, known = column, value
            column = master.columns[column]["next"]
        value, pool.value[block] = cheapest_pattern(blocks, search, master.price, block, known)
        if pool.value[block] == np.inf:
            return np.inf, 0
        bound += pool.value[block]
        if value < known - master.state[0]["tolerance"]:
            best = add_column(blocks, search, pool, master, block)
            added += 1
        master.blocks[block]["best"] = best
        complete &= best != NONE
    added = added if complete else -1
    bound -= _rounding_error(blocks, search, pool, master)
    return bound if bound == bound else -np.inf, added


@subroutine
def _begin(blocks: Blocks, search: Search, pool: Pool, master: Master, basis: Basis, prices: Floats) -> None:
    """List the columns that the limits allow, and take on a node's prices."""
    state = master.state[0]
    state["solves"] += 1
    crowded = 3 * state["columns"] > 2 * len(master.columns) or 3 * state["entries"] > 2 * len(master.entries)
    sift_columns(search, pool, master, basis, state["solves"] - (3 if crowded else _MEMORY))
    for k in range(state["active"]):
        master.price[master.active[k]] = 0.0
    for constraint in range(max(len(prices), blocks.equations + blocks.uses + 1)):
        master.price[constraint] = prices[constraint] if constraint < len(prices) else 0.0
    state["active"] = 0


@kernel(BLOCKS, SEARCH, POOL, MASTER, BASIS, FLOATS, FLOAT, FLOAT, FLOAT, FLAGS)
def solve_by_simplex(
    blocks: Blocks,
    search: Search,
    pool: Pool,
    master: Master,
    basis: Basis,
    prices: Floats,
    radius: float,
    cutoff: float,
    patience: float,
    stop: Flags,
) -> tuple[float, float, float]:
    """Bound the node loaded, with no price on any link.

    The equations' prices keep within a `radius` of these, which grows as needed. It ends once the bound could
    rise by only `patience` times the gap that is left.

    Returns the best bound, the bound at the last prices, and the cost of the master's mix, or NaN for none.
    """
    state = master.state[0]
    _begin(blocks, search, pool, master, basis, prices)
    best = bound = -np.inf
    if not (state["has_basis"] and measure(master, basis)[2] < ZERO):
        best, added = _price_blocks(blocks, search, pool, master)
        if added < 0 or best >= cutoff:
            return best, best, np.nan
        restart(master, basis)
    widenings = 0
    for _ in range(_MOST_ROUNDS):
        state["penalty"] = radius
        for equation in range(1, blocks.equations + 1):
            own = master.constraints[equation]
            own["low"], own["high"] = prices[equation] - radius, prices[equation] + radius
        optimal = optimise(master, basis)
        cost, not_allowed, _ = measure(master, basis)
        bound, added = _price_blocks(blocks, search, pool, master)
        best = max(best, bound)
        if best >= cutoff or stop[0] or widenings > _MOST_WIDENINGS:
            break
        if added < 0:
            sift_columns(search, pool, master, basis, state["solves"] + 1)
        elif not_allowed > ZERO:
            if added == 0:
                radius, widenings = 4 * radius, widenings + 1
        elif (added == 0 and optimal) or cost - bound < patience * (cutoff - cost):
            for column in range(state["columns"]):
                master.columns[column]["weight"] *= master.columns[column]["position"] != NONE
            return best, bound, cost
    return best, bound, np.nan


@kernel(BLOCKS, SEARCH, POOL, MASTER, BASIS, FLOATS, FLOAT, FLOAT, FLOAT, FLOAT, INT, FLAGS)
def solve_by_gradient(
    blocks: Blocks,
    search: Search,
    pool: Pool,
    master: Master,
    basis: Basis,
    prices: Floats,
    cutoff: float,
    patience: float,
    widest: float,
    narrowest: float,
    iterations: int,
    stop: Flags,
) -> tuple[float, float, float]:
    """As `solve_by_simplex`, with prices on the links. A gap counts as at most `widest`."""
    state = master.state[0]
    _begin(blocks, search, pool, master, basis, prices)
    list_active(master, blocks.equations, blocks.uses)
    best, estimate = -np.inf, np.inf
    for _ in range(_MOST_GRADIENT_ROUNDS):
        bound, added = _price_blocks(blocks, search, pool, master)
        if added < 0:
            sift_columns(search, pool, master, basis, state["solves"])
            bound, added = _price_blocks(blocks, search, pool, master)
        best = max(best, bound)
        if best >= cutoff or stop[0] or added < 0:
            return best, bound, np.nan
        enough = patience * min(widest, max(narrowest, cutoff - best))
        if abs(estimate - bound) < enough:
            break
        list_active(master, blocks.equations, blocks.uses)
        estimate = iterate(master, blocks.equations, blocks.uses, iterations)
    else:
        bound, added = _price_blocks(blocks, search, pool, master)
    return max(best, bound), bound, estimate if added >= 0 else np.nan

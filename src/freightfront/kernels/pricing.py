"""Column generation: the master suggests duals, and the blocks' own problems give a bound and new columns.

The bound is the sum of the blocks' least values. It holds at any duals.
"""

import numpy as np

from .block_search import cheapest_pattern
from .blocks import Blocks, Pricer, charge_sums
from .columns import ColumnPool, add_column, sift_columns
from .compiling import Flags, Floats, inner, kernel, subroutine
from .master import NONE, Basis, Master, value_of
from .master_gradient import iterate, list_active
from .master_simplex import ZERO, measure, optimise, restart
from .parameters import PRICING
from .tariffs import COST_ERROR, ROUNDOFF


@inner
def _rounding_error(
    blocks: Blocks, pricer: Pricer, pool: ColumnPool, master: Master, of_sums: float
) -> float:
    """The most by which the sum of the blocks' values, or a comparison within a block, can be too high.

    A pattern's terms add up to its value, so their sizes add up to at most the size of that value and twice
    that of the negative terms. Those come from duals, from falling tariffs and from the costs at the start.
    `of_sums` is the size of all that the sums' duals add.
    """
    size = 8 * of_sums
    largest_dual = 0.0
    for equation in range(1, blocks.balances + 1):
        largest_dual = max(largest_dual, abs(master.duals[equation]))
    for k in range(master.state[0]["active"]):
        size += 2 * master.duals[master.active[k]]
    for block in range(len(pool.value)):
        steepest = 0.0
        upper = 0
        for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
            limits = pricer.limits[pricer.live[k]]
            steepest = max(steepest, -limits["rate"])
            upper = max(upper, limits["upper"])
            size += 2 * limits["start_size"]
        size += (
            abs(pool.value[block]) + 4 * upper * (steepest + largest_dual * blocks.unit) + 2 * blocks.rebate
        )
    return (
        2 * COST_ERROR + ROUNDOFF * (len(pool.value) + len(pricer.items) + master.state[0]["active"])
    ) * size


@subroutine
def _price_blocks(blocks: Blocks, pricer: Pricer, pool: ColumnPool, master: Master) -> tuple[float, int]:
    """Solve each block at the master's duals, and add the patterns that beat its columns. Returns the
    bound, and the number added: -1 if one found no room, or if a block is left without a column.

    Quick pricing solves the blocks that are due, and a few others in turn.
    """
    bound = 0.0
    added = 0
    complete = True
    search = pool.subnetwork.state[0]
    search["passes"] += 1
    of_sums = charge_sums(blocks, pricer, master.duals) if len(blocks.terms) else 0.0
    for block in range(len(master.blocks)):
        column = master.blocks[block]["first_column"]
        best = NONE
        known = np.inf
        while column != NONE:
            value = value_of(master, column)
            if value < known:
                best, known = column, value
            column = master.columns[column]["next"]
        if (
            search["quick_steps"]
            and best != NONE
            and not pool.is_due[block]
            and (block + search["passes"]) % PRICING.quick_stride
        ):
            value = pool.value[block] = known
        else:
            value, pool.value[block] = cheapest_pattern(
                blocks, pricer, pool.subnetwork, master.duals, block, known, False
            )
        if pool.value[block] == np.inf:
            return np.inf, 0
        bound += pool.value[block]
        pool.is_due[block] = value < known - master.state[0]["tolerance"]
        if pool.is_due[block]:
            best = add_column(blocks, pricer, pool, master, block)
            added += 1
        master.blocks[block]["best"] = best
        complete &= best != NONE
    added = added if complete else -1
    bound -= _rounding_error(blocks, pricer, pool, master, of_sums)
    return bound if bound == bound else -np.inf, added


@inner
def _make_all_due(pool: ColumnPool) -> None:
    for block in range(len(pool.is_due)):
        pool.is_due[block] = True


@subroutine
def _price(
    blocks: Blocks, pricer: Pricer, pool: ColumnPool, master: Master, best: float, cutoff: float
) -> tuple[float, float, int]:
    """Returns the best bound so far, and then what `_price_blocks` does. A quick pass guesses too high, so
    only the latest counts, and it must have solved every block to reach the cutoff."""
    bound, added = _price_blocks(blocks, pricer, pool, master)
    if not pool.subnetwork.state[0]["quick_steps"]:
        return max(best, bound), bound, added
    if cutoff <= bound < np.inf and added >= 0:
        _make_all_due(pool)
        bound, more = _price_blocks(blocks, pricer, pool, master)
        added = added + more if more >= 0 else more
    return bound, bound, added


@subroutine
def _begin(
    blocks: Blocks, pricer: Pricer, pool: ColumnPool, master: Master, basis: Basis, duals: Floats
) -> None:
    """List the columns that the limits allow, and take on a node's duals."""
    state = master.state[0]
    state["solves"] += 1
    crowded = 3 * state["columns"] > 2 * len(master.columns) or 3 * state["entries"] > 2 * len(master.entries)
    sift_columns(pricer, pool, master, basis, state["solves"] - (3 if crowded else PRICING.column_memory))
    for k in range(state["active"]):
        master.duals[master.active[k]] = 0.0
    for constraint in range(max(len(duals), blocks.equations + blocks.uses + 1)):
        master.duals[constraint] = duals[constraint] if constraint < len(duals) else 0.0
    state["active"] = 0


@kernel
def solve_by_simplex(
    blocks: Blocks,
    pricer: Pricer,
    pool: ColumnPool,
    master: Master,
    basis: Basis,
    duals: Floats,
    radius: float,
    cutoff: float,
    patience: float,
    stop: Flags,
) -> tuple[float, float, float]:
    """Bound the node loaded, with no dual on any link.

    The equations' duals keep within a `radius` of these, which grows as needed. It ends once the bound could
    rise by only `patience` times the gap that is left. With no patience, its last pass prices every block,
    since the duals can be far from their best where quick pricing did not look.

    Returns the best bound, the bound at the last duals, and the cost of the master solution, or NaN for none.
    """
    state = master.state[0]
    _begin(blocks, pricer, pool, master, basis, duals)
    best = bound = -np.inf
    if not (state["has_basis"] and measure(master, basis)[2] < ZERO):
        best, _, added = _price(blocks, pricer, pool, master, best, cutoff)
        if added < 0 or best >= cutoff:
            return best, best, np.nan
        restart(master, basis)
    widenings = 0
    skips_blocks = patience == 0 and pool.subnetwork.state[0]["quick_steps"] > 0
    is_full_pass = False
    for _ in range(PRICING.simplex_rounds):
        state["penalty"] = radius
        for equation in range(1, blocks.equations + 1):
            row = master.constraints[equation]
            row["low"], row["high"] = duals[equation] - radius, duals[equation] + radius
        optimal = optimise(master, basis, stop)
        cost, not_allowed, _ = measure(master, basis)
        best, bound, added = _price(blocks, pricer, pool, master, best, cutoff)
        if best >= cutoff or stop[0] or widenings > PRICING.widenings:
            break
        is_full_pass = skips_blocks and added == 0 and not is_full_pass
        if is_full_pass:
            _make_all_due(pool)
        elif added < 0:
            sift_columns(pricer, pool, master, basis, state["solves"] + 1)
        elif not_allowed > ZERO:
            if added == 0:
                radius = 4 * radius
                widenings += 1
        elif (added == 0 and optimal) or cost - bound < patience * (cutoff - cost):
            for column in range(state["columns"]):
                master.columns[column]["weight"] *= master.columns[column]["position"] != NONE
            return best, bound, cost
    return best, bound, np.nan


@kernel
def solve_by_gradient(
    blocks: Blocks,
    pricer: Pricer,
    pool: ColumnPool,
    master: Master,
    basis: Basis,
    duals: Floats,
    estimate: float,
    cutoff: float,
    patience: float,
    widest: float,
    narrowest: float,
    rounds: int,
    iterations: int,
    stop: Flags,
) -> tuple[float, float, float]:
    """As `solve_by_simplex`, with duals on the links. A gap counts as at most `widest`.

    It ends at once if the bound at these duals is near to `estimate`, of the master's optimum.
    """
    state = master.state[0]
    _begin(blocks, pricer, pool, master, basis, duals)
    list_active(master, blocks.balances, blocks.equations, blocks.uses)
    best = -np.inf
    for _ in range(rounds):
        best, bound, added = _price(blocks, pricer, pool, master, best, cutoff)
        if added < 0:
            sift_columns(pricer, pool, master, basis, state["solves"])
            best, bound, added = _price(blocks, pricer, pool, master, best, cutoff)
        if best >= cutoff or stop[0] or added < 0:
            return best, bound, np.nan
        enough = patience * min(widest, max(narrowest, cutoff - best))
        if abs(estimate - bound) < enough:
            break
        list_active(master, blocks.balances, blocks.equations, blocks.uses)
        estimate = iterate(master, blocks.equations, blocks.uses, iterations)
    else:
        best, bound, added = _price(blocks, pricer, pool, master, best, cutoff)
    return best, bound, estimate if added >= 0 else np.nan

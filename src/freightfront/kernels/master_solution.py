"""Reading the master solution as a rounded flow, and as ways to split the node."""

from typing import Annotated

import numpy as np

from .block_limits import stretch
from .blocks import Blocks, Pricer, added_to_sum, own_cost
from .columns import ColumnPool, amount_in
from .compiling import Ints, Records, kernel, subroutine
from .local_sums import is_in_local_sum
from .master import NONE, Basis, Master
from .master_simplex import ZERO
from .parameters import PRICING

# A way to split a node: `fraction` is the weight of the patterns above `split`, and `unpaid` is what the
# rounded amount costs beyond the master solution. That is infinite where rounding would break a rule; the
# `stake` never is.
SPLIT = np.dtype(
    [("arc", "i8"), ("split", "i8"), ("fraction", "f8"), ("unpaid", "f8"), ("stake", "f8")], True
)


@kernel
def read_solution(
    blocks: Blocks,
    pricer: Pricer,
    pool: ColumnPool,
    master: Master,
    basis: Basis,
    flow: Ints,
    splits: Annotated[Records, SPLIT],
) -> int:
    """Put the master solution's amounts, rounded, in `flow`, for the live arcs. List the arcs on which it
    mixes different lines of a tariff, and return their number."""
    count = 0
    for block in range(len(master.blocks)):
        for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
            arc = pricer.live[k]
            block_state = master.blocks[block]
            flow[k] = amount_in(pool, master, block_state["best"], arc)
            if master.columns[block_state["best"]]["weight"] > 1 - ZERO:
                continue
            mean = 0.0
            paid = 0.0
            weights = 0.0
            low = 2**62
            high = 0
            column = block_state["first_column"]
            while column != NONE:
                weight = master.columns[column]["weight"]
                if weight > ZERO:
                    amount = amount_in(pool, master, column, arc)
                    mean += weight * amount
                    paid += weight * own_cost(blocks, arc, amount)
                    weights += weight
                    low = min(low, amount)
                    high = max(high, amount)
                column = master.columns[column]["next"]
            if low >= high:
                flow[k] = min(low, high)
                continue
            flow[k] = max(low, min(high, int(np.ceil(mean / weights - 1e-3 - ZERO * (high - low)))))
            first, last = stretch(blocks, arc, flow[k])
            if first <= low and high <= last:
                continue
            split = splits[count]
            fraction = 0.0
            split["arc"], split["split"] = arc, first - 1 if low < first else last
            column = block_state["first_column"]
            while column != NONE:
                weight = master.columns[column]["weight"]
                amount = amount_in(pool, master, column, arc)
                if weight > ZERO and amount > split["split"]:
                    fraction += weight
                column = master.columns[column]["next"]
            split["fraction"] = fraction / weights
            if own_cost(blocks, arc, flow[k]) == np.inf and last + 1 < pricer.limits[arc]["upper"]:
                flow[k] = last + 1 if split["fraction"] >= 0.5 else first - 1
            split["unpaid"] = own_cost(blocks, arc, flow[k]) - paid / weights
            split["stake"] = 1e-9 + abs(split["unpaid"])
            is_choice = blocks.arcs[arc]["source"] or is_in_local_sum(blocks, arc)
            if split["unpaid"] == np.inf or (is_choice and low == 0):
                split["unpaid"] = np.inf
                split["stake"] = 1e-9 + PRICING.stake_of_a_rule * abs(own_cost(blocks, arc, high))
            count += 1
    return count


@subroutine
def overfills_sums(blocks: Blocks, pricer: Pricer, master: Master, flow: Ints) -> bool:
    """Whether the rounded flow is past an upper limit, by more than rounding its amounts explains."""
    first_slack = len(blocks.arcs) - (blocks.equations - blocks.balances)
    for equation in range(blocks.equations + 1):
        master.constraints[equation]["activity"] = 0.0
    for k in range(pricer.first_live[-1]):
        arc = pricer.live[k]
        amount = 1 if arc >= first_slack else flow[k]
        may_be_rounded = amount > pricer.limits[arc]["lower"] and arc < first_slack
        for term in range(blocks.arcs[arc]["first_term"], blocks.arcs[arc]["end_term"] if amount else 0):
            factors = blocks.terms[term]
            added = added_to_sum(blocks, arc, term, amount) - abs(factors["per_unit"]) * may_be_rounded
            master.constraints[factors["equation"]]["activity"] += added
    for equation in range(blocks.balances + 1, blocks.equations + 1):
        if master.constraints[equation]["activity"] > ZERO:
            return True
    return False

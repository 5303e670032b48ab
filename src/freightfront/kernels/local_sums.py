"""Upper limits on the loads or the uses of one block, such as at most two routes into a destination.

A block's search keeps them itself, so they need no multipliers and leave no gap. Fewer loads never break such
a limit, so some cheapest pattern still has at most one arc between breakpoints.
"""

from .blocks import Blocks, Pricer, added_to_sum
from .compiling import inner, subroutine
from .master import NONE


@inner
def is_in_local_sum(blocks: Blocks, arc: int) -> bool:
    found = False
    for term in range(blocks.arcs[arc]["first_term"], blocks.arcs[arc]["end_term"]):
        found |= blocks.terms[term]["holder"] != NONE
    return found


@inner
def take_room(blocks: Blocks, arc: int, before: int, after: int) -> bool:
    """Account for a change in an arc's amount. Returns whether its sums still have room."""
    fits = True
    for term in range(blocks.arcs[arc]["first_term"], blocks.arcs[arc]["end_term"]):
        if blocks.terms[term]["holder"] != NONE:
            holder = blocks.terms[blocks.terms[term]["holder"]]
            holder["room"] -= added_to_sum(blocks, arc, term, after) - added_to_sum(blocks, arc, term, before)
            fits &= holder["room"] >= 0
    return fits


@subroutine
def start_fits(blocks: Blocks, pricer: Pricer, block: int) -> bool:
    """Work out the room that is left when each of the block's arcs is at its start."""
    for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
        record = blocks.arcs[pricer.live[k]]
        for term in range(record["first_term"], record["end_term"]):
            if blocks.terms[term]["holder"] != NONE:
                blocks.terms[blocks.terms[term]["holder"]]["room"] = blocks.terms[term]["limit"]
    fits = True
    for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
        fits &= take_room(blocks, pricer.live[k], 0, pricer.limits[pricer.live[k]]["start"])
    return fits

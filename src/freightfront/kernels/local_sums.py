"""Upper limits on the loads or the uses of one block, such as at most two routes into a destination.

A block's search keeps them itself, so they need no multipliers and leave no gap. Fewer loads never break such
a limit, so some cheapest pattern still has at most one arc between breakpoints.
"""

from .blocks import Blocks, Pricer, added_to_sum
from .compiling import inner, subroutine


@inner
def has_local_sums(blocks: Blocks) -> bool:
    return len(blocks.local_limits) > 1


@inner
def is_in_local_sum(blocks: Blocks, arc: int) -> bool:
    found = False
    for term in range(blocks.arcs[arc]["first_term"], blocks.arcs[arc]["end_term"]):
        found |= blocks.terms[term]["local"] > 0
    return found


@subroutine
def take_room(blocks: Blocks, pricer: Pricer, arc: int, before: int, after: int) -> bool:
    """Account for a change in an arc's amount. Returns whether its sums still have room."""
    fits = True
    for term in range(blocks.arcs[arc]["first_term"], blocks.arcs[arc]["end_term"]):
        local = blocks.terms[term]["local"]
        if local:
            added = added_to_sum(blocks, arc, term, after) - added_to_sum(blocks, arc, term, before)
            pricer.local_room[local] -= added
            fits &= pricer.local_room[local] >= 0
    return fits


@subroutine
def start_fits(blocks: Blocks, pricer: Pricer, block: int) -> bool:
    """Work out the room that is left when each of the block's arcs is at its start."""
    for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
        record = blocks.arcs[pricer.live[k]]
        for term in range(record["first_term"], record["end_term"]):
            pricer.local_room[blocks.terms[term]["local"]] = blocks.local_limits[blocks.terms[term]["local"]]
    fits = True
    for k in range(pricer.first_live[block], pricer.first_live[block + 1]):
        if pricer.limits[pricer.live[k]]["start"]:
            fits &= take_room(blocks, pricer, pricer.live[k], 0, pricer.limits[pricer.live[k]]["start"])
    return fits

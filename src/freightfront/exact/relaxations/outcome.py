"""What the relaxation of a box tells the tree on envelopes."""

from typing import NamedTuple

from ...model.numbers import Ints
from ..context import Context
from ..network.envelopes import Box


class Relaxation(NamedTuple):
    """`bound` is infinite if the box holds no plan under the cutoff but the one offered to the archive."""

    bound: float
    work: int
    position: int = 0  # of an arc that breaks a rule, or else of the one that is undercharged most
    split: int = 0  # the last amount of the lower part, if that arc's range is parted
    narrowed: Box | None = None  # the same arcs, less amounts that no plan under the cutoff has


def after_offer(context: Context, box: Box, flow: Ints, cutoff: float) -> float:
    """The cutoff, once this flow has been offered as a plan."""
    plan = context.offer(box.arcs, flow)
    return cutoff if plan is None else min(cutoff, context.network.precision.cutoff(plan.cost))

"""Which methods work on a level, and what share of its effort each gets."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .context import SECOND, Context
from .pattern_model import PatternSize, pattern_size
from .proof.charge_tree import ChargeTree
from .proof.highs import HighsProof
from .proof.pattern_tree import PatternTree
from .proof.tree_proof import TreeProof
from .search.local_search import Annealing, Diving, Ground

_MOST_PATTERN_BYTES = 150e6
_QUICK_PASS, _SLOWEST_PASS = 2e6, 1e8  # the work of one pass of the pattern bound
_FEW_ARCS = 1000  # up to here the proofs find the best plans soon, with little help from a search
_MOST_ARCS_FOR_HIGHS = 30_000
_WIDEST_RANGE_FOR_HIGHS = 1e8  # of the largest amount over the smallest


class Method(Protocol):
    finished: bool
    merit: float  # a proof's own bound, or minus a search's own least cost

    def has_room(self, workers: int) -> bool:
        """Whether one more thread can join those that are at it."""

    def advance(self, budget: int) -> int:
        """Do about this much work; returns how much was done."""


@dataclass
class Slot:
    method: Method
    share: float
    proves: bool = True
    delay: float = 0.0  # in the work of a method with a share of 1; below 0 it is a head start
    sprint: float = 0.0  # this much of its first work counts as if its share were 1
    bytes: float = 0.0  # that it takes once begun
    work: float = 0.0
    workers: int = 0


def choose_methods(context: Context, level: int, goal: Callable[[], float], gap: float) -> list[Slot]:
    """The methods that suit the level. Of those that are equally due, the first goes first."""
    network, ground = context.network, Ground(context, level)
    arcs = int(network.level_end[level])
    charges = Slot(TreeProof(context, level, ChargeTree(context, level), goal), 1.0, bytes=50 * arcs)
    if not network.has_charges:
        return [charges]
    annealing = Slot(Annealing(ground), 0.1, proves=False, bytes=8_000 * network.node_count)
    # HiGHS cannot pause, and its first answer takes long on a large model.
    highs = Slot(HighsProof(context, level, gap), 0.05, delay=SECOND / 100 + 200.0 * arcs**2)
    last = [highs] if _suits_highs(context, arcs) else []
    if not network.charge[:arcs].any():
        annealing.share, highs.share, highs.delay = 0.03, 0.3, SECOND + highs.delay
        return [charges, annealing, *last]
    size = (
        pattern_size(context, np.arange(arcs))
        if arcs < 100_000
        else PatternSize(math.inf, math.inf, math.inf)
    )
    patterns = Slot(TreeProof(context, level, PatternTree(context, level), goal), 1.0, bytes=size.bytes)
    diving = Slot(Diving(ground), 0.3, proves=False)
    first = [annealing, diving] if arcs > _FEW_ARCS else [annealing]
    charges.share = 0.15 if network.steps else 0.02
    if size.pass_work <= _QUICK_PASS:
        charges.delay, highs.delay, highs.share = SECOND / 20, SECOND + highs.delay, 0.02
        return [*first, patterns, charges, *last]
    # With large amounts, a small tree on the charges is often done before the others have begun.
    charges.delay = -SECOND / 100 / charges.share if arcs < _FEW_ARCS / 5 else 2500.0 * arcs
    if arcs <= _FEW_ARCS:
        annealing.method = Annealing(ground, broad=True)
    if size.bytes <= _MOST_PATTERN_BYTES and size.pass_work <= _SLOWEST_PASS:
        patterns.delay = 10 * size.pass_work
        if arcs <= _FEW_ARCS:  # good plans come long before the first pattern bound
            annealing.sprint = patterns.delay = 20 * size.pass_work
        return [*first, patterns, charges, *last]
    if arcs > _FEW_ARCS:
        annealing.share, diving.share, highs.share = 1.0, 1.0, 0.04
    else:
        annealing.share, highs.share, charges.share = 0.2, 1.0, charges.share if last else 1.0
    return [*first, charges, *last]


def _suits_highs(context: Context, arcs: int) -> bool:
    amounts = context.network.capacity[1:arcs]
    return (
        arcs <= _MOST_ARCS_FOR_HIGHS and amounts.max() <= _WIDEST_RANGE_FOR_HIGHS * amounts[amounts > 0].min()
    )

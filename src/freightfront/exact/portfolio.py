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
_FEW_ARCS = 1000  # up to here, the pattern tree finds the best plans without a dive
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
    delay: float = 0.0  # counted as work already done, to hold a method back
    bytes: float = 0.0  # that it takes once begun
    work: float = 0.0
    workers: int = 0


def choose_methods(context: Context, level: int, goal: Callable[[], float], gap: float) -> list[Slot]:
    """The methods that suit the level. Of those that are equally due, the first goes first."""
    network, ground = context.network, Ground(context, level)
    arcs = int(network.level_end[level])

    def charge_tree(share: float, delay: float = 0.0) -> Slot:
        return Slot(
            TreeProof(context, level, ChargeTree(context, level), goal), share, delay=delay, bytes=50 * arcs
        )

    def highs(share: float) -> list[Slot]:
        # It cannot pause, and its first answer takes long on a large model.
        slot = Slot(HighsProof(context, level, gap), share, delay=share * (SECOND + 200.0 * arcs**2))
        return [slot] if _suits_highs(context, arcs) else []

    def annealing(share: float) -> Slot:
        return Slot(Annealing(ground), share, proves=False, bytes=8_000 * network.node_count)

    if not network.has_charges:
        return [charge_tree(1.0)]
    if not network.charge[:arcs].any():
        return [charge_tree(1.0), annealing(0.03), *highs(0.3)]
    size = (
        pattern_size(context, np.arange(arcs))
        if arcs < 100_000
        else PatternSize(math.inf, math.inf, math.inf)
    )
    patterns = Slot(TreeProof(context, level, PatternTree(context, level), goal), 1.0, bytes=size.bytes)
    diving = Slot(Diving(ground), 0.3, proves=False)
    dives = [diving] if arcs > _FEW_ARCS else []
    origins = charge_tree(0.15) if network.steps else charge_tree(0.005, delay=50.0 * arcs)
    if size.bytes > _MOST_PATTERN_BYTES or size.pass_work > _SLOWEST_PASS:
        diving.share = 1.0
        return [*dives, annealing(1.0), origins, *highs(0.04 if arcs > _FEW_ARCS else 0.5)]
    patterns.delay = 30 * size.pass_work if dives else 0.0
    if size.pass_work <= _QUICK_PASS:
        origins.delay += SECOND / 200
        return [*dives, annealing(0.1), patterns, origins, *highs(0.02)]
    return [*dives, annealing(0.3), patterns, origins, *highs(0.05)]


def _suits_highs(context: Context, arcs: int) -> bool:
    amounts = context.network.capacity[1:arcs]
    return (
        arcs <= _MOST_ARCS_FOR_HIGHS and amounts.max() <= _WIDEST_RANGE_FOR_HIGHS * amounts[amounts > 0].min()
    )

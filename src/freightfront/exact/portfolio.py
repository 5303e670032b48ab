"""Which methods work on a level, and what share of its effort each gets."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from .charge_tree import ChargeTree
from .context import SECOND, Context
from .highs import HighsProof
from .local_search import LocalSearch
from .pattern_tree import PatternTree, pattern_size
from .tree_proof import TreeProof

_MOST_OPTIONS = 1_500_000
_QUICK_PASS, _SLOWEST_PASS = 2e6, 1e8  # the work of one pass of the pattern bound
_MOST_ARCS_FOR_HIGHS = 30_000
_WIDEST_RANGE_FOR_HIGHS = 1e8  # of the largest amount over the smallest


class Method(Protocol):
    finished: bool

    @property
    def bound(self) -> float:
        """The best bound that this method itself has reached."""

    def has_room(self, workers: int) -> bool:
        """Whether one more thread can join those that are at it."""

    def advance(self, budget: int) -> int:
        """Do about this much work; returns how much was done."""


@dataclass
class Slot:
    method: Method
    share: float
    proves: bool = True
    work: float = 0.0  # may start above 0, to hold a method back
    workers: int = 0
    bytes: int = 0


def choose_methods(context: Context, level: int, goal: Callable[[], float], gap: float) -> list[Slot]:
    network = context.network
    arcs = int(network.level_end[level])
    charges = Slot(TreeProof(context, level, ChargeTree(context, level), goal), 1.0, bytes=50 * arcs)
    if not network.has_charges:
        return [charges]
    search = Slot(LocalSearch(context, level), 0.15, proves=False, bytes=20 * arcs)
    options, pass_work = pattern_size(context, level) if arcs < _MOST_OPTIONS / 2 else (np.inf, np.inf)
    patterns = Slot(TreeProof(context, level, PatternTree(context, level), goal), 1.0)
    patterns.bytes = int(min(options, _MOST_OPTIONS)) * 150
    routes_charged = bool(network.charge[:arcs].any())
    if routes_charged and pass_work <= _QUICK_PASS:
        slots, highs_share = [search, patterns], 0.0
        charges.share, charges.work = 0.3 if network.steps else 0.02, SECOND / 50
    elif routes_charged:
        slots, highs_share = [search], 0.5
        search.share, charges.share = 1.0, 0.3 if network.steps else 0.01
        if options <= _MOST_OPTIONS and pass_work <= _SLOWEST_PASS:
            slots.append(patterns)
    else:
        slots, highs_share = [search], 0.1
        search.share, search.work = 0.05, 1.0
    slots.append(charges)
    if highs_share and _suits_highs(context, arcs):
        # It cannot pause, and its first answer takes long on a large model.
        slots.append(Slot(HighsProof(context, level, gap), highs_share, work=SECOND / 50 + 100.0 * arcs**2))
    return slots


def _suits_highs(context: Context, arcs: int) -> bool:
    amounts = context.network.capacity[1:arcs]
    return arcs <= _MOST_ARCS_FOR_HIGHS and amounts.max() <= _WIDEST_RANGE_FOR_HIGHS * amounts[amounts > 0].min()

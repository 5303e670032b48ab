"""Which methods work on a level, and what share of its effort each gets."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from .context import SECOND, Context
from .pattern_model import PatternSize, pattern_size
from .proof.envelope_tree import EnvelopeTree
from .proof.pattern_tree import PatternTree
from .proof.tree_proof import Node, Tree, TreeProof
from .search.local_search import Annealing, Diving, Pool


class Task(Protocol):
    """One method at work on one level."""

    finished: bool
    progress: float  # a proof's own bound, or minus a search's own least cost

    def has_room(self, workers: int) -> bool:
        """Whether one more thread can join those that are at it."""

    def advance(self, budget: int) -> int:
        """Do about this much work; returns how much was done."""


@dataclass
class Level:
    """What the choice of methods depends on, and what they start from."""

    context: Context
    number: int
    goal: Callable[[], float]

    @property
    def arcs(self) -> int:
        return int(self.context.network.level_end[self.number])

    @cached_property
    def patterns(self) -> PatternSize:
        if self.arcs >= 100_000:
            return PatternSize(math.inf, math.inf, math.inf)
        return pattern_size(self.context, self.context.network.arcs_at(self.number))

    @cached_property
    def pool(self) -> Pool:
        return Pool(self.context, self.number)

    def proof(self, tree: Callable[[Context, int], Tree[Node]]) -> Task:
        return TreeProof(self.context, self.number, tree(self.context, self.number), self.goal)


class Method(NamedTuple):
    name: str
    proves: bool
    start: Callable[[Level], Task]
    share: Callable[[Level], float]  # of the level's work; 0 where the method does not suit it
    delay: Callable[[Level], float] = lambda _: 0.0  # the work of a method with a share of 1 before it begins
    bytes: Callable[[Level], float] = lambda _: 0.0  # that it takes once begun


METHODS = (
    Method("annealing", False, lambda level: Annealing(level.pool), lambda level: 0.1),
    Method("diving", False, lambda level: Diving(level.pool), lambda level: 0.3 * (level.arcs > 1000)),
    Method(
        "patterns",
        True,
        lambda level: level.proof(PatternTree),
        lambda level: 1.0 * (level.patterns.pass_work < 1e8 and level.patterns.bytes < 150e6),
        lambda level: 10 * level.patterns.pass_work * (level.patterns.pass_work > 2e6),
        lambda level: level.patterns.bytes,
    ),
    Method(
        "envelopes",
        True,
        lambda level: level.proof(EnvelopeTree),
        lambda level: 0.1,
        lambda level: SECOND / 50,
    ),
)

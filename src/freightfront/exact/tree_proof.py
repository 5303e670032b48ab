"""Depth-first branch and bound in rounds, for any kind of tree.

Each round aims a little above the present bound and, once exhausted, lifts the bound to its aim. So memory
stays flat, the bound rises all the while, and a poor plan never sends the search into a hopeless branch.
"""

import math
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

from .context import Context

_WANTED_GROWTH = 4.0  # of a round's work over that of the round before


class Visit(NamedTuple):
    bound: float  # on the node's plans that cost less than the aim; infinite if there are none
    children: list[Any]  # the most promising last; between them they hold all of those plans
    work: int
    refined: bool = False  # the one child is the same node, with its bound still rising


class Tree(Protocol):
    def root(self) -> Any: ...

    def visit(self, node: Any, aim: float) -> Visit:
        """Bound and split a node, and offer any plan met to the archive. The node is left unchanged."""


class Undecidable(Exception):
    """A node can be neither closed nor split, for want of precision."""


class TreeProof:
    """Several threads may advance one proof at once."""

    def __init__(self, context: Context, level: int, tree: Tree, goal: Callable[[], float]) -> None:
        self._context, self._level, self._tree, self._goal = context, level, tree, goal
        self._lock = threading.Lock()
        self._root: Any = None
        self._stack: list[Any] = []
        self._visiting = 0
        self._aim = math.inf  # infinite until the root's bound stalls
        self.merit = -math.inf  # the bound reached
        self._stride = 0.0
        self._round_work = self._last_round_work = 0
        self.finished = False

    def has_room(self, workers: int) -> bool:
        return workers == 0 or len(self._stack) > workers

    def advance(self, budget: int) -> int:
        if self._root is None:
            self._root = self._tree.root()
            self._stack = [self._root]
        work = 0
        while work < budget and not self._context.clock.stopped:
            with self._lock:
                if self.finished or not self._stack:
                    break
                node, aim = self._stack.pop(), min(self._aim, self._goal())
                self._visiting += 1
            try:
                visit = self._tree.visit(node, aim)
            except Undecidable:
                self.finished = True  # the node stays counted as being visited, so no round can close
                break
            work += visit.work
            with self._lock:
                self._visiting -= 1
                self._absorb(visit, aim)
        return work

    def _absorb(self, visit: Visit, aim: float) -> None:
        self._round_work += visit.work
        if self._aim == math.inf and visit.children:
            self._prove(min(visit.bound, aim))
            if visit.refined:
                self._root = visit.children[0]
                self._stack = [self._root]
            else:
                self._stride, self._round_work = (aim - self.merit) / 16, 0
                self._start_round()
            return
        self._stack.extend(visit.children)
        if not self._stack and not self._visiting:
            self._prove(self._aim)
            growth = self._round_work / max(1, self._last_round_work)
            self._stride *= min(2.0, max(0.6, math.log(_WANTED_GROWTH) / math.log(max(growth, 1.1))))
            self._last_round_work, self._round_work = self._round_work, 0
            self._start_round()

    def _prove(self, bound: float) -> None:
        # Plans at or above the goal were pruned, so nothing is known past it.
        self.merit = max(self.merit, min(bound, self._goal()))
        self._context.archive.prove(self._level, self.merit)

    def _start_round(self) -> None:
        goal, units = self._goal(), self._context.network.problem._units
        self.finished = self.merit >= goal
        self._stride = max(self._stride, 2 * units.slack(goal))
        aim = max(self.merit, self._context.archive.bound(self._level)) + self._stride
        self._aim = aim if aim + 0.5 * self._stride < goal else goal
        self._stack = [self._root]

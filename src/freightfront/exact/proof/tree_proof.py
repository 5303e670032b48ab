"""Depth-first branch and bound in rounds, for any kind of tree.

Each round aims a little above the present bound and, once exhausted, lifts the bound to its aim. So memory
stays flat, the bound rises all the while, and a poor plan never sends the search into a hopeless branch.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from ..context import Context

_WANTED_GROWTH = 4.0  # of a round's work over that of the round before
_SHALLOW, _MOST_STACK_BYTES = 20, 60e6


class Visit(NamedTuple):
    bound: float  # on the node's plans that cost less than the aim; infinite if there are none
    children: list[Any]  # the most promising last; between them they hold all of those plans
    work: int
    refined: bool = False  # the one child is the same node, with its bound still rising


class Tree(Protocol):
    def root(self) -> Any: ...

    def visit(self, node: Any, aim: float) -> Visit:
        """Bound and split a node, and offer any plan met to the archive. The node is left unchanged."""

    def bytes(self, node: Any) -> int: ...


class Undecidable(Exception):
    """A node can be neither closed nor split, for want of precision."""


@dataclass
class _Round:
    aim: float  # infinite while the root's bound still rises
    stack: list[Any]
    visiting: int = 0
    work: int = 0


class TreeProof:
    """Shows that no plan at a level costs less than `goal()`, which may only fall.

    Several threads may advance one proof at once. `merit` is the bound reached.
    """

    def __init__(self, context: Context, level: int, tree: Tree, goal: Callable[[], float]) -> None:
        self._context, self._level, self._tree, self._goal = context, level, tree, goal
        self._lock = threading.Lock()
        self._root: Any = None
        self._round = _Round(math.inf, [])
        self._stride, self._last_work = 0.0, 0
        self.merit = -math.inf
        self.finished = False

    def has_room(self, workers: int) -> bool:
        return workers == 0 or len(self._round.stack) > workers

    def advance(self, budget: int) -> int:
        if self._root is None:
            self._root = self._tree.root()
            self._round.stack.append(self._root)
        work = 0
        while work < budget and not self._context.clock.stopped:
            with self._lock:
                current = self._round
                if self.finished or not current.stack:
                    break
                node, aim = current.stack.pop(), min(current.aim, self._goal())
                current.visiting += 1  # stays so if the visit fails, and then the round can never close
            try:
                visit = self._tree.visit(node, aim)
            except Undecidable:
                self.finished = True
                break
            work += visit.work
            with self._lock:
                current.visiting -= 1
                if current.aim == math.inf and visit.children:
                    self._absorb_root(visit, aim)
                elif current is self._round:
                    self._absorb(visit)
        return work

    def _absorb_root(self, visit: Visit, aim: float) -> None:
        self._prove(min(visit.bound, aim))
        if visit.refined:
            self._root = visit.children[0]
            self._round.stack.append(self._root)
        else:
            self._start_round((aim - self.merit) / 16)

    def _absorb(self, visit: Visit) -> None:
        current = self._round
        current.work += visit.work
        current.stack.extend(visit.children)
        if not current.stack and not current.visiting:
            self._prove(current.aim)
            growth, self._last_work = current.work / max(1, self._last_work), current.work
            factor = math.log(_WANTED_GROWTH) / math.log(max(growth, 1.1))
            self._start_round(self._stride * min(2.0, max(0.6, factor)))
        elif len(current.stack) > _SHALLOW and self._stack_bytes() > _MOST_STACK_BYTES:
            self._start_round(self._stride / 4)  # it aimed too high

    def _stack_bytes(self) -> float:
        stack = self._round.stack
        return len(stack) * self._tree.bytes(stack[len(stack) // 2])

    def _prove(self, bound: float) -> None:
        # Plans at or above the goal were pruned, so nothing is known past it.
        self.merit = max(self.merit, min(bound, self._goal()))
        self._context.archive.prove(self._level, self.merit)

    def _start_round(self, stride: float) -> None:
        goal, context = self._goal(), self._context
        self.finished |= self.merit >= goal
        self._stride = max(stride, 2 * context.network.problem._units.slack(goal))
        aim = max(self.merit, context.archive.bound(self._level)) + self._stride
        self._round = _Round(aim if aim + 0.5 * self._stride < goal else goal, [self._root])

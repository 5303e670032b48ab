"""Two orders in which to visit the nodes of any tree, until no plan under the goal is left."""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

from ..parameters import Proofs
from .envelope_tree import EnvelopeTree
from .nodes import Node, NodeQueue, Visit


class Proof:
    """Shows that no plan at the tree's threshold costs less than `goal()`, which may only fall.

    Several threads may advance one proof at once. `progress` is the bound reached.
    """

    def __init__(self, tree: EnvelopeTree, goal: Callable[[], float]) -> None:
        self._tree = tree
        self._goal = goal
        self._context = tree.context
        self._precision = tree.context.network.precision
        self._lock = threading.Lock()
        self._queue = NodeQueue()
        self._has_begun = False
        self.progress = -math.inf
        self.finished = False

    def has_room(self, workers: int) -> bool:
        return workers == 0 or len(self._queue) > workers

    def advance(self, budget: int) -> int:
        if not self._has_begun:
            self._begin(self._tree.root())
            self._has_begun = True
        work = 0
        while work < budget and not self._context.clock.stopped and (visit := self._visit_next()):
            work += visit.work
        return work

    def _begin(self, root: Node) -> None:
        self._queue.push(-math.inf, [root], on_stack=0)

    def _visit_next(self) -> Visit | None:
        """None if no node is open."""
        raise NotImplementedError

    def _cutoff(self) -> float:
        return self._precision.cutoff(self._goal())

    def _prove(self, bound: float) -> None:
        # Plans at or above the goal were pruned, so nothing is known past it.
        self.progress = max(self.progress, min(bound, self._cutoff()))
        self._context.archive.prove(self._tree.threshold, self.progress)


class BestFirstProof(Proof):
    """No node is visited twice, and the bound rises with nearly every visit. Once the open nodes take too
    much memory, each is searched to its end, depth first, before the next is begun."""

    def __init__(self, tree: EnvelopeTree, goal: Callable[[], float]) -> None:
        super().__init__(tree, goal)
        self._visiting: list[float] = []  # a bound stays here if its visit fails, so the proof cannot pass it

    def advance(self, budget: int) -> int:
        work = super().advance(budget)
        with self._lock:
            self._prove(min([self._queue.least_bound, *self._visiting]))
            self.finished = self.progress >= self._cutoff()
        return work

    def _visit_next(self) -> Visit | None:
        queue = self._queue
        with self._lock:
            bound = cutoff = self._cutoff()
            while bound >= cutoff:
                if not queue:
                    return None
                bound, node = queue.pop()
            self._visiting.append(bound)
        visit = node.visit(cutoff)
        with self._lock:
            is_crowded = len(visit.children) > 1 and (
                queue.is_diving or queue.bytes > Proofs.best_first_bytes
            )
            queue.push(max(bound, visit.bound), visit.children, on_stack=math.inf if is_crowded else 0)
            self._visiting.remove(bound)
        return visit


class ExistenceProof(BestFirstProof):
    """It ends as soon as its threshold has a plan."""

    def advance(self, budget: int) -> int:
        if self._context.archive.best(self._tree.threshold) is None:
            return super().advance(budget)
        self.finished = True
        return 0


@dataclass
class _Round:
    cutoff: float  # infinite while the root's bound still rises
    has_plan: bool = True  # when it began; without one, it aims far too high for a proof of the least cost
    visiting: int = 0
    work: int = 0


class DepthFirstProof(Proof):
    """Iterative deepening. A round searches depth first, with a cutoff a little above the present bound. If
    it ends, that cutoff is proved. So memory stays flat, and a poor plan never leads into a hopeless
    branch."""

    def __init__(self, tree: EnvelopeTree, goal: Callable[[], float]) -> None:
        super().__init__(tree, goal)
        self._round = _Round(math.inf)
        self._stride = 0.0  # from the bound to the round's cutoff
        self._last_work = 0

    def _begin(self, root: Node) -> None:
        self._root = root
        self._queue.push(-math.inf, [root], on_stack=1)

    def _visit_next(self) -> Visit | None:
        with self._lock:
            if self.finished or not self._queue:
                return None
            current = self._round
            _, node = self._queue.pop()
            cutoff = min(current.cutoff, self._cutoff())
            current.visiting += 1  # stays so if the visit fails, and then the round can never close
        visit = node.visit(cutoff)
        with self._lock:
            current.visiting -= 1
            if current.cutoff == math.inf and visit.children:
                self._absorb_root(visit)
            elif current is self._round:
                self._absorb(visit)
        return visit

    def _absorb_root(self, visit: Visit) -> None:
        self._prove(visit.bound)
        if visit.refined:
            self._begin(*visit.children)
        else:
            self._start_round(self._first_stride())

    def _absorb(self, visit: Visit) -> None:
        current = self._round
        current.work += visit.work
        self._queue.push(visit.bound, visit.children, on_stack=math.inf)
        if not self._queue and not current.visiting:
            self._prove(current.cutoff)
            growth = current.work / max(1, self._last_work)
            self._last_work = current.work
            factor = math.log(Proofs.round_growth) / math.log(max(growth, 1.1))
            self._start_round(self._stride * min(2.0, max(0.6, factor)))
        elif len(self._queue) > Proofs.shallow_stack and self._queue.bytes > Proofs.stack_bytes:
            self._start_round(self._stride / 4)  # it aimed too high
        elif not current.has_plan and self._has_plan():
            self._start_round(self._first_stride())

    def _has_plan(self) -> bool:
        return self._context.archive.best(self._tree.threshold) is not None

    def _first_stride(self) -> float:
        return (self._cutoff() - self.progress) / 16

    def _start_round(self, stride: float) -> None:
        precision = self._precision
        last = self._cutoff()
        self.finished |= self.progress >= last
        bound = max(precision.round_up(self.progress), self._context.archive.bound(self._tree.threshold))
        self._stride = max(stride, precision.dearer(bound) - bound)
        is_last = bound + 1.5 * self._stride >= last
        self._round = _Round(last if is_last else precision.cutoff(bound + self._stride), self._has_plan())
        self._queue = NodeQueue()
        self._begin(self._root)

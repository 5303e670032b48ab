"""Hands out slices of work to threads: first to the widest gap, and within a level by each method's share."""

import math
import threading
from dataclasses import dataclass, field

from ..model.result import End
from .context import SECOND, Context, Stopped
from .portfolio import Slot, choose_methods
from .targets import Target, goal_at, open_targets

_SHORTEST_SLICE, _LONGEST_SLICE = SECOND // 500, SECOND // 4
_MOST_BYTES = 600_000_000  # for the methods of all levels
_LEADERS_BONUS = 3.0
_SEARCH_WITHOUT_PROOF = SECOND  # when no proof is left to try, the search must still end


@dataclass
class _Desk:
    """The work on one level."""

    goal: float
    slots: list[Slot] = field(default_factory=list)
    work: float = 0.0
    workers: int = 0
    finished: bool = False


class Scheduler:
    def __init__(self, context: Context, only: End | None, gap: float) -> None:
        self._context, self._only, self._gap = context, only, gap
        self._desks: dict[int, _Desk] = {}
        self._turn = threading.Condition()
        self._busy = 0
        self._targets: list[Target] = []
        self._version, self._refutations = -1, context.archive.refutations

    def work(self) -> None:
        """Work until nothing is left to prove or the clock stops. Each thread calls this."""
        while (task := self._take()) is not None:
            desk, slot = task
            done = 0
            try:
                done = slot.method.advance(int(min(_LONGEST_SLICE, max(_SHORTEST_SLICE, desk.work / 4))))
            except Stopped:
                pass
            except MemoryError:
                slot.method.finished = True
            with self._turn:
                for account in (desk, slot):
                    account.work += done + 10_000
                    account.workers -= 1
                self._busy -= 1
                self._turn.notify_all()

    def _take(self) -> tuple[_Desk, Slot] | None:
        clock = self._context.clock
        with self._turn:
            while not clock.stopped:
                self._refresh()
                for target in sorted(self._targets, key=self._urgency, reverse=True):
                    desk = self._desks[target.level]
                    if (slot := self._next_slot(target.level, desk)) is not None:
                        desk.workers, slot.workers, self._busy = desk.workers + 1, slot.workers + 1, self._busy + 1
                        return desk, slot
                if self._targets and self._busy:
                    self._turn.wait(0.05)
                else:
                    clock.stop[0] = 1  # also ends other threads' slices, which nothing needs any more
            self._turn.notify_all()
        return None

    def _refresh(self) -> None:
        archive = self._context.archive
        with archive.lock:
            if archive.version == self._version:
                return
            self._version, self._targets = archive.version, open_targets(self._context, self._only, self._gap)
        desks = {}
        for target in self._targets:
            desk = self._desks.get(target.level)
            # A tree pruned for a lower goal cannot prove a higher one.
            desks[target.level] = desk if desk and target.goal <= desk.goal else _Desk(target.goal)
            desks[target.level].goal = target.goal
        self._desks = desks

    def _urgency(self, target: Target) -> float:
        # The root keeps one hopeless gap from starving the others.
        desk = self._desks[target.level]
        return target.gap / math.sqrt((desk.work + _SHORTEST_SLICE) * (1 + 3 * desk.workers))

    def _next_slot(self, level: int, desk: _Desk) -> Slot | None:
        if not desk.slots:
            context, gap = self._context, self._gap
            desk.slots = choose_methods(context, level, lambda: min(desk.goal, goal_at(context, level, gap)), gap)
            self._free_memory(keep=desk)
        live = [slot for slot in desk.slots if not slot.method.finished]
        proofs = [slot for slot in live if slot.proves]
        if not proofs:
            live = [slot for slot in live if slot.work < _SEARCH_WITHOUT_PROOF]
        leader = max(proofs, key=lambda slot: slot.method.bound, default=None)

        def owed(slot: Slot) -> float:
            bonus = _LEADERS_BONUS if slot is leader and len(proofs) > 1 else 1.0
            return (slot.work + slot.workers * desk.work / 8) / (slot.share * bonus)

        return min((slot for slot in live if slot.method.has_room(slot.workers)), key=owed, default=None)

    def _free_memory(self, keep: _Desk) -> None:
        """Drop the methods of the levels with the least work in them. Their plans and bounds stay."""
        held = 0
        for desk in sorted(self._desks.values(), key=lambda desk: (desk is not keep, -desk.work)):
            held += sum(slot.bytes for slot in desk.slots)
            if held > _MOST_BYTES and desk is not keep and not desk.workers:
                desk.slots = []

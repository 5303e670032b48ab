"""Hands out slices of work to threads: first to the widest gap, and within a level by each method's share."""

import contextlib
import math
import threading
from dataclasses import dataclass

from ..model.result import End
from .context import SECOND, Context, Stopped
from .portfolio import Slot, choose_methods
from .targets import Target, goal_at, open_targets

_SHORTEST_SLICE, _LONGEST_SLICE = SECOND // 500, SECOND // 4
_MOST_BYTES_FOR_PROOF, _MOST_BYTES = 600e6, 900e6  # over all levels; past these, no more methods begin
_SPARE_DESKS, _SPARE_DESK_BYTES = 8, 20e6
_TRAILING_PENALTY = 4.0  # for a method that has got less far than another of its kind
_SEARCH_WITHOUT_PROOF = SECOND  # when no proof is left to try, the search must still end


@dataclass
class _Desk:
    """The work on one level."""

    goal: float
    slots: list[Slot] | None = None
    work: float = 0.0
    workers: int = 0

    def bytes(self) -> float:
        return sum(slot.bytes for slot in self.slots or () if slot.work or slot.workers)


class Scheduler:
    def __init__(self, context: Context, only: End | None, gap: float) -> None:
        self._context, self._only, self._gap = context, only, gap
        self._desks: dict[int, _Desk] = {}
        self._turn = threading.Condition()
        self._busy = 0
        self._targets: list[Target] = []
        self._version = -1

    def work(self) -> None:
        """Work until nothing is left to prove or the clock stops. Each thread calls this."""
        while (task := self._take()) is not None:
            desk, slot = task
            done = 0
            try:
                with contextlib.suppress(Stopped):
                    done = slot.method.advance(int(min(_LONGEST_SLICE, max(_SHORTEST_SLICE, desk.work / 4))))
            except MemoryError:
                slot.method.finished = True
            with self._turn:
                for account in task:
                    account.work += done + 100_000
                    account.workers -= 1
                self._busy -= 1
                self._turn.notify_all()

    def _take(self) -> tuple[_Desk, Slot] | None:
        clock = self._context.clock
        with self._turn:
            while not clock.stopped:
                self._refresh()
                held = sum(desk.bytes() for desk in self._desks.values())
                for target in sorted(self._targets, key=self._urgency, reverse=True):
                    desk = self._desks[target.level]
                    if (slot := self._next_slot(target.level, desk, held)) is not None:
                        desk.workers += 1
                        slot.workers += 1
                        self._busy += 1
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
        closed, self._desks = self._desks, {}
        for target in self._targets:
            desk = closed.pop(target.level, None)
            # A tree pruned for a lower goal cannot prove a higher one.
            self._desks[target.level] = desk if desk and target.goal <= desk.goal else _Desk(target.goal)
            self._desks[target.level].goal = target.goal
        # A few other desks are kept, since a better plan can bring their levels back.
        spare = [(level, desk) for level, desk in closed.items() if desk.bytes() < _SPARE_DESK_BYTES]
        self._desks.update(spare[:_SPARE_DESKS])

    def _urgency(self, target: Target) -> float:
        # The root keeps one hopeless gap from starving the others.
        desk = self._desks[target.level]
        return target.gap / math.sqrt((desk.work + _SHORTEST_SLICE) * (1 + 3 * desk.workers))

    def _next_slot(self, level: int, desk: _Desk, held: float) -> Slot | None:
        context, gap = self._context, self._gap
        if desk.slots is None:
            desk.slots = choose_methods(
                context, level, lambda: min(desk.goal, goal_at(context, level, gap)), gap
            )
        live = desk.slots = [slot for slot in desk.slots if not slot.method.finished]
        if not any(slot.proves for slot in live):
            live = desk.slots = [slot for slot in live if slot.work < _SEARCH_WITHOUT_PROOF]

        def may_run(slot: Slot) -> bool:
            fits = held + slot.bytes <= (_MOST_BYTES_FOR_PROOF if slot.proves else _MOST_BYTES)
            return slot.method.has_room(slot.workers) and bool(fits or slot.work or not held)

        def turn(slot: Slot) -> float:
            best = max(other.method.merit for other in live if other.proves == slot.proves)
            trailing = -math.inf < slot.method.merit < best
            spent = slot.work * (_TRAILING_PENALTY if trailing else 1.0) + slot.workers * desk.work / 8
            return min(spent, slot.sprint) + max(0.0, spent - slot.sprint) / slot.share + slot.delay

        return min(filter(may_run, live), key=turn, default=None)

"""The time limit of a solve, which does not count the time in which its kernels are compiled."""

import contextlib
import threading
import time
from collections.abc import Iterable, Iterator

import numpy as np

from ..kernels import loading
from ..kernels.groups import Group
from ..model.result import StopReason


class Stopped(Exception):
    """The stop flag cut a task short, so it has no answer."""


class _Stopwatch:
    """It stands still while any of the groups that it awaits is not compiled."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._awaited: list[Group] = []
        self._seconds = 0.0
        self._read_at = time.monotonic()

    def read(self, awaiting: Iterable[Group] = ()) -> float:
        with self._lock:
            now = time.monotonic()
            if not self._awaited:
                self._seconds += now - self._read_at
            self._read_at = now
            groups = dict.fromkeys((*self._awaited, *awaiting))
            self._awaited = [group for group in groups if not group.is_compiled]
            return self._seconds

    @property
    def awaited(self) -> list[Group]:
        self.read()
        return self._awaited


class Clock:
    """The time limit, the threads that the solve may use, and the flag that ends kernels and tasks."""

    def __init__(self, limit: float | None, threads: int = 2, outer: "Clock | None" = None) -> None:
        """`outer` is the clock of the solve that this one serves."""
        self.limit = limit
        self.threads = threads
        self.stop = np.zeros(1, np.uint8)
        self.stop_reason: StopReason | None = None
        self._outer = outer
        self._stopwatch: _Stopwatch = outer._stopwatch if outer else _Stopwatch()
        self.restart()

    def restart(self) -> None:
        self._started = self._stopwatch.read()

    def part(self, seconds: float | None) -> "Clock":
        return Clock(seconds, self.threads, outer=self)

    @contextlib.contextmanager
    def watched(self, grace: float) -> Iterator[None]:
        """For work on the caller's own thread, which nothing else would halt within a long call. It is cut
        short this many seconds past the limit."""
        is_over = threading.Event()

        def watch() -> None:
            while not is_over.wait(0.05):
                if self.is_abandoned() or (self.limit is not None and self.elapsed() >= self.limit + grace):
                    self.halt("time_limit")

        threading.Thread(target=watch, name="freightfront-clock", daemon=True).start()
        try:
            with contextlib.suppress(Stopped):
                yield
        finally:
            is_over.set()

    def is_up(self) -> bool:
        return self.past(1.0) or self.is_abandoned()

    def is_abandoned(self) -> bool:
        """Whether this clock, or one that it serves, was halted."""
        return self.stopped or (self._outer is not None and self._outer.is_abandoned())

    def elapsed(self) -> float:
        return self._stopwatch.read() - self._started

    def left(self) -> float | None:
        return None if self.limit is None else max(0.0, self.limit - self.elapsed())

    def past(self, share: float) -> bool:
        return self.limit is not None and self.elapsed() >= share * self.limit

    def halt(self, reason: StopReason | None) -> None:
        """The first call gives the reason; None means that nothing was left to do."""
        if not self.stopped:
            self.stop_reason = reason
            self.stop[0] = 1

    @property
    def stopped(self) -> bool:
        return bool(self.stop[0])

    @property
    def is_compiling(self) -> bool:
        return bool(self._stopwatch.awaited)

    def request(self, groups: Iterable[Group] = (), *, is_idle: bool = False) -> None:
        """Stand still until these groups are compiled. Unless the solve `is_idle`, it keeps one core."""
        self._stopwatch.read(groups)
        loading.request(self._stopwatch.awaited, max(1, self.threads - (not is_idle)))
        self._stopwatch.read()

    def wait_for(self, groups: tuple[Group, ...]) -> None:
        """Raises Stopped if the clock is halted before they are compiled."""
        if not all(group.is_compiled for group in groups):
            self._stopwatch.read(groups)
            if not loading.wait_for(groups, self.threads, self.is_abandoned):
                raise Stopped
            self._stopwatch.read()

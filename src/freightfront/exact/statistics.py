"""What each method of one solve has done."""

import threading
from collections import Counter, defaultdict

from ..model.result import MethodStatistics


class Statistics:
    """Each thread names the method that it runs, and what it then counts is credited to that method."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._thread = threading.local()
        self._counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self.last_to_improve = ""

    def begin(self, method: str) -> None:
        self._thread.method = method

    def add(self, **counts: int) -> None:
        """The keywords are the fields of `MethodStatistics`."""
        method = getattr(self._thread, "method", "maximum flow")
        with self._lock:
            for name, count in counts.items():
                self._counts[method][name] += count
            if "plans" in counts or "bounds" in counts:
                self.last_to_improve = method

    def by_method(self) -> tuple[MethodStatistics, ...]:
        with self._lock:
            return tuple(MethodStatistics(method, **counts) for method, counts in self._counts.items())

    def take(self) -> tuple[MethodStatistics, ...]:
        """The counts so far, which then begin again."""
        with self._lock:
            counts, self._counts = self._counts, defaultdict(Counter)
        return tuple(MethodStatistics(method, **each) for method, each in counts.items())

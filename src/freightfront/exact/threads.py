"""The threads on which one solve works."""

import atexit
import contextlib
import threading
import weakref
from collections.abc import Callable

from .clock import Clock, Stopped

_threads: weakref.WeakSet[threading.Thread] = weakref.WeakSet()


@atexit.register
def _wait_for_threads() -> None:
    """A thread that is inside a kernel while the interpreter shuts down would crash it."""
    for thread in list(_threads):
        thread.join(60)


class Threads:
    """An error on any of them halts the clock, and is kept for the caller to raise."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.error: BaseException | None = None
        self.done = threading.Event()

    def start(self, lead: Callable[[], None]) -> None:
        """`done` is set once this has ended."""
        self._spawn(lead, afterwards=self.done.set)

    def share(self, work: Callable[[], None]) -> None:
        """Run it on as many threads as the clock allows, of which this is one."""
        others = [self._spawn(work) for _ in range(self._clock.threads - 1)]
        work()
        for thread in others:
            thread.join()

    def _spawn(
        self, task: Callable[[], None], afterwards: Callable[[], None] = lambda: None
    ) -> threading.Thread:
        def guarded() -> None:
            try:
                with contextlib.suppress(Stopped):
                    task()
            except BaseException as error:
                self.error = error
                self._clock.halt(None)
            finally:
                afterwards()

        thread = threading.Thread(target=guarded, name="freightfront-solver", daemon=True)
        thread.start()
        _threads.add(thread)
        return thread

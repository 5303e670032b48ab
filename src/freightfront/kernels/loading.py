"""Compiles the kernels, or loads them from the cache."""

import logging
import threading

from numba.core import event

# These fill ENTRY_POINTS.
from . import annealing, assignment, branching, maxflow, origins, patterns, simplex  # noqa: F401
from .compiling import ENTRY_POINTS, jit_enabled

_lock = threading.Lock()


class _Announcer(event.Listener):
    said = False

    def on_start(self, _: event.Event) -> None:
        if not self.said:
            self.said = True
            logging.getLogger("freightfront").info(
                "Compiling the solver. This happens once, and takes a minute or two."
            )

    def on_end(self, _: event.Event) -> None:
        pass


def ensure_compiled() -> None:
    with _lock, jit_enabled(), event.install_listener("numba:compile", _Announcer()):
        for dispatcher, argument_types in ENTRY_POINTS:
            if not dispatcher.overloads:
                dispatcher.compile(argument_types)
                dispatcher.disable_compile()

"""A worker's end of one front on many machines: one round of work on a range of thresholds."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ..exact.sharing import Findings, RangeRun
from ..model.problem import Problem, instance_of
from .job import Job

LINGER_SECONDS = 3.0  # for which a run goes on after its round, in the hope of another


class RoundOutcome(NamedTuple):
    findings: Findings
    is_over: bool  # whether the worker has nothing more to do in its range
    compiling_seconds: float  # for which its clock stood still


# The runs between two rounds in this process, each with the timer that will end it.
_lingering: dict[tuple[str, int], tuple[RangeRun, threading.Timer]] = {}


@dataclass(frozen=True)
class RoundJob(Job):
    solve: str  # a name that no other solve has
    part: int  # which of its ranges this is
    thresholds: range
    known: Findings
    seconds: float

    def run(self, problem: Problem, should_stop: Callable[[], bool]) -> RoundOutcome:
        """It goes on with this part's last run, if that is in this process."""
        began = time.monotonic()
        key = (self.solve, self.part)
        if lingering := _lingering.pop(key, None):
            run, timer = lingering
            timer.cancel()
            counted_before = run.clock.elapsed()
        elif should_stop():
            return RoundOutcome(Findings([], []), True, 0.0)
        else:
            run = RangeRun(instance_of(problem), self.options.settings, self.options.threads or 1)
            counted_before = 0.0
        goes_on = False
        try:
            findings, is_over = run.work(self.known, self.thresholds, self.seconds, should_stop)
            goes_on = not (is_over or should_stop())
        finally:
            if goes_on:
                _linger(key, run)
            else:
                run.clock.halt(None)
        compiling = time.monotonic() - began - (run.clock.elapsed() - counted_before)
        return RoundOutcome(findings, is_over, max(0.0, compiling))


def _linger(key: tuple[str, int], run: RangeRun) -> None:
    def end() -> None:
        if _lingering.get(key) == (run, timer):
            _lingering.pop(key, None)
            run.clock.halt(None)

    timer = threading.Timer(LINGER_SECONDS, end)
    timer.daemon = True
    _lingering[key] = run, timer
    timer.start()

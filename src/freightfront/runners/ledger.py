"""What a run of many fronts has found and has still to do, by itself and from the run that it resumes."""

import dataclasses
import logging
from collections.abc import Callable, Collection, Mapping
from typing import Any, Generic, TypeVar

from ..front import Front
from ..model.errors import InputError, counted, seen
from ..model.problem import Problem, with_flow
from ..model.result import StoredResult, fingerprint
from ..solving.prior import restore
from .choice import choose_runner
from .job import Job, Outcome

Key = TypeVar("Key", float, str)

_log = logging.getLogger("freightfront")


class Ledger(Generic[Key]):
    """Each front is known by its job's key. `noun` says what the keys are, such as "flow"."""

    def __init__(self, jobs: Mapping[Key, tuple[Problem, Job]], noun: str) -> None:
        self._jobs: dict[Key, tuple[Problem, Job]] = {
            key: (problem, dataclasses.replace(job, key=key)) for key, (problem, job) in jobs.items()
        }
        self._noun = noun
        self._earlier: dict[Key, StoredResult] = {}
        self.fronts: dict[Key, Front] = {}
        self.reasons: dict[Key, str] = {}  # why a front is infeasible
        self.unfinished: set[Key] = set(jobs)

    def take_over(self, stored: Mapping[Key, StoredResult], unfinished: Collection[Key]) -> None:
        self._earlier = {key: front for key, front in stored.items() if key in self._jobs}
        restored = {key: _restore(*self._jobs[key], front) for key, front in self._earlier.items()}
        self.fronts = {key: front for key, front in restored.items() if front}
        self.unfinished -= self.fronts.keys() - set(unfinished)
        if stale := len(restored) - len(self.fronts):
            _log.warning(
                "The problem or the options have changed for %s; the plans that still fit start them warm.",
                counted(stale, "front"),
            )
        unproved = {key for key, front in self.fronts.items() if front.status == "stopped"}
        if unproved and not self.unfinished:
            self.unfinished = unproved
            count = f"{len(unproved):,}"
            _log.info("Every %s has its front; going on with the %s not yet proved.", self._noun, count)
        else:
            done = counted(len(self._jobs) - len(self.unfinished), "finished front")
            _log.info("Resuming: %s kept, %s to solve.", done, f"{len(self.unfinished):,}")

    def solve(self, threads: int | None, should_stop: Callable[[], object], **where: Any) -> None:
        """`where` is for `choose_runner`. `should_stop` is asked at the start, and as each front arrives."""
        jobs = [
            (problem, self._warm(key, job))
            for key, (problem, job) in self._jobs.items()
            if key in self.unfinished
        ]
        place = choose_runner(len(jobs), threads, **where)
        if not should_stop() and jobs:
            with place as runner:
                runner.run(jobs, self._enter, should_stop)

    def _warm(self, key: Key, job: Job) -> Job:
        return (
            dataclasses.replace(job, resume=self._earlier.get(key)) if job.options.method == "exact" else job
        )

    def _enter(self, job: Job, outcome: Outcome) -> None:
        if outcome.finished or outcome.plans:
            self.fronts[job.key] = outcome.front(self._jobs[job.key][0], job)
        if outcome.finished:
            self.unfinished.discard(job.key)
        if outcome.reason:
            self.reasons[job.key] = outcome.reason


def _restore(problem: Problem, job: Job, stored: StoredResult) -> Front | None:
    if (stored.method, stored.only) != (job.options.method, job.options.only):
        return None
    posed, deadline = with_flow(problem, job.flow), job.options.deadline
    if stored.status != "infeasible":
        # Where any plan is hard to find, a front may have used up its time without one.
        return restore(posed, stored, deadline) if stored.points or stored.status == "stopped" else None
    if stored.fingerprint != fingerprint(posed, deadline):
        return None
    return Outcome("infeasible").front(problem, job)


def refuse_unfit_call(problem: object, callback: object, noun: str) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"The problem is {seen(problem)}. Make one with ff.Problem(...) or ff.read(path).")
    if callback is not None and not callable(callback):
        raise InputError(f"callback is {seen(callback)}. Give a function that takes the {noun} so far.")

"""Solves the cases of a batch, less those that the run which it resumes has finished."""

import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

from ..front import Front
from ..model.batch import Batch, Case, Kind, StoredBatch
from ..model.errors import InputError, counted, seen
from ..model.problem import Problem, with_flow
from ..model.result import StoredResult, fingerprint
from ..readers.results import read_batch
from ..report.text import number
from ..runners.choice import choose_runner
from ..runners.job import FrontJob, Outcome
from ..solving import Interrupted
from ..solving.options import Options
from ..solving.prior import restore

BatchType = TypeVar("BatchType", bound=Batch)

_log = logging.getLogger("freightfront")


class BatchInterrupted(Interrupted):
    """Ctrl-C ended a batch. `sweep` or `comparison` holds what was found; `front` is its last, or None."""

    def __init__(self, batch: Batch) -> None:
        KeyboardInterrupt.__init__(self, batch)
        setattr(self, batch.kind, batch)
        self.front = next(reversed(batch.solved.values()), None)  # type: ignore[assignment]


def refuse_unfit_call(problem: object, callback: object, kind: Kind) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"The problem is {seen(problem)}. Make one with ff.Problem(...) or ff.read(path).")
    if callback is not None and not callable(callback):
        raise InputError(f"callback is {seen(callback)}. Give a function that takes the {kind} so far.")


def solve_batch(
    kind: Kind,
    make: Callable[[tuple[Case, ...], float | None], BatchType],
    cases: Iterable[Case],
    options: Options,
    resume: Any,
    callback: Callable[[BatchType], object] | None,
    where: dict[str, Any],
) -> BatchType:
    """`make` takes the cases and the time limit. `where` is for `choose_runner`."""
    ledger = _Ledger(kind, cases, options)
    if resume is not None:
        ledger.take_over(_as_stored(resume, kind))

    def so_far() -> BatchType:
        return make(tuple(ledger.cases.values()), options.time_limit)

    def should_stop() -> object:
        return callback and callback(so_far())

    jobs = [(case.problem, ledger.job(case)) for case in ledger.cases.values() if not case.finished]
    place = choose_runner(len(jobs), options.threads, **where)
    try:
        if not should_stop() and jobs:
            with place as runner:
                runner.run(jobs, ledger.enter, should_stop)
    except KeyboardInterrupt:
        raise BatchInterrupted(so_far()) from None
    return so_far()


def _as_stored(resume: Any, kind: Kind) -> StoredBatch:
    if isinstance(resume, str | os.PathLike):
        return read_batch(resume, kind)
    if not isinstance(resume, Batch | StoredBatch) or resume.kind != kind:
        raise InputError(f"resume is {seen(resume)}. Give an earlier {kind}, or the path of its JSON file.")
    return resume if isinstance(resume, StoredBatch) else StoredBatch.of(resume)


class _Ledger:
    """What has been found for each case."""

    def __init__(self, kind: Kind, cases: Iterable[Case], options: Options) -> None:
        self.cases = {case.key: case for case in cases}
        self._noun = "flow" if kind == "sweep" else "scenario"
        self._options = options
        self._earlier: dict[Any, StoredResult] = {}
        self._owes_reason = kind == "sweep"  # its table has no room for reasons, so the first is logged

    def job(self, case: Case) -> FrontJob:
        name = seen(case.key) if isinstance(case.key, str) else number(case.key)
        earlier = self._earlier.get(case.key) if self._options.method == "exact" else None
        return FrontJob(f"the {self._noun} {name}", self._options, case.flow, earlier, case.key)

    def enter(self, job: FrontJob, outcome: Outcome) -> None:
        if outcome.finished or outcome.plans:
            front = outcome.front(self.cases[job.key].problem, job)
            reason = " ".join(outcome.reason.replace("\n- ", " ").split()) or None
            self._update(job.key, front=front, reason=reason, finished=outcome.finished)
        if outcome.reason and self._owes_reason:
            self._owes_reason = False
            _log.info("Flow %s is infeasible: %s", number(job.key), outcome.reason)

    def take_over(self, stored: StoredBatch) -> None:
        self._earlier = {key: front for key, front in stored.fronts if key in self.cases}
        cut_short = set(stored.unfinished)
        for key, earlier in self._earlier.items():
            if front := self._restore(self.cases[key], earlier):
                self._update(key, front=front, reason=stored.reasons.get(key), finished=key not in cut_short)
        if stale := sum(self.cases[key].front is None for key in self._earlier):
            _log.warning(
                "The problem or the options have changed for %s; they are solved again, starting from the "
                "plans that are still feasible.",
                counted(stale, "front"),
            )
        done = sum(case.finished for case in self.cases.values())
        unproved = [case.key for case in self.cases.values() if case.status == "stopped"]
        if unproved and done == len(self.cases):
            for key in unproved:
                self._update(key, finished=False)
            count = f"{len(unproved):,}"
            _log.info("Every %s has its front; continuing with the %s not yet proved.", self._noun, count)
        else:
            left = f"{len(self.cases) - done:,}"
            _log.info("Resuming: %s kept, %s to solve.", counted(done, "finished front"), left)

    def _update(self, key: Any, **changes: Any) -> None:
        self.cases[key] = replace(self.cases[key], **changes)

    def _restore(self, case: Case, stored: StoredResult) -> Front | None:
        options = self._options
        if (stored.method, stored.only) != (options.method, options.only):
            return None
        posed = with_flow(case.problem, case.flow)
        if stored.status != "infeasible":
            # Where any plan is hard to find, a front may have used up its time without one.
            is_kept = stored.points or stored.status == "stopped"
            return restore(posed, stored, options.deadline) if is_kept else None
        if stored.fingerprint != fingerprint(posed, options.deadline):
            return None
        return Outcome("infeasible").front(case.problem, self.job(case))

"""What a sweep has found and what it has still to do, from its own run and from the one that it resumes."""

import dataclasses
import logging
import os
from typing import Any

from ..front import Front
from ..model.errors import InputError, seen
from ..model.numbers import exact
from ..model.problem import Problem, with_flow
from ..model.result import StoredPoint, StoredResult, fingerprint
from ..readers.results import StoredSweep, read_sweep
from ..report.content.sweep import swept_flow
from ..report.text import counted, number
from ..runners.job import Job, Outcome
from ..solving.options import Options
from ..solving.prior import restore
from .result import Sweep

_log = logging.getLogger("freightfront")


class Ledger:
    def __init__(self, problem: Problem, flows: tuple[float, ...], options: Options, resume: Any) -> None:
        self._problem, self._options = problem, options
        # As the fronts will state them: amounts are rounded to 6 decimals.
        self._flows = tuple(sorted({float(round(exact(flow), 6)) for flow in flows}))
        self._fronts: dict[float, Front] = {}
        self._unfinished = set(self._flows)
        self._earlier: dict[float, StoredResult] = {}
        self._infeasible_told = False
        if resume is not None:
            self._take_over(_as_stored(resume))

    def jobs(self) -> list[Job]:
        warm = self._earlier if self._options.method == "exact" else {}
        return [self._job(flow, warm.get(flow)) for flow in sorted(self._unfinished)]

    def _job(self, flow: float, resume: StoredResult | None = None) -> Job:
        return Job(f"the flow {number(flow)}", self._options, flow, resume)

    def enter(self, job: Job, outcome: Outcome) -> None:
        assert job.flow is not None
        if outcome.finished or outcome.plans:
            self._fronts[job.flow] = outcome.front(self._problem, job)
        if outcome.finished:
            self._unfinished.discard(job.flow)
        if outcome.reason and not self._infeasible_told:
            self._infeasible_told = True
            _log.info("Flow %s is infeasible: %s", number(job.flow), outcome.reason)

    def sweep(self) -> Sweep:
        fronts = tuple(self._fronts[flow] for flow in self._flows if flow in self._fronts)
        return Sweep(self._problem, fronts, tuple(sorted(self._unfinished)), self._options.time_limit)

    def _take_over(self, stored: StoredSweep) -> None:
        self._earlier = {swept_flow(f): f for f in stored.fronts if f.total_flow in self._unfinished}
        restored = {flow: self._restore(front) for flow, front in self._earlier.items()}
        self._fronts = {flow: front for flow, front in restored.items() if front}
        self._unfinished -= self._fronts.keys() - set(stored.unfinished)
        if stale := len(restored) - len(self._fronts):
            _log.warning(
                "The problem or the options have changed for %s; the plans that still fit start them warm.",
                counted(stale, "front"),
            )
        unproved = {flow for flow, front in self._fronts.items() if front.status == "stopped"}
        if unproved and not self._unfinished:
            self._unfinished = unproved
            _log.info("Every flow has its front; going on with the %s not yet proved.", f"{len(unproved):,}")
        else:
            done = counted(len(self._flows) - len(self._unfinished), "finished front")
            _log.info("Resuming: %s kept, %s to solve.", done, f"{len(self._unfinished):,}")

    def _restore(self, stored: StoredResult) -> Front | None:
        if (stored.method, stored.only) != (self._options.method, self._options.only):
            return None
        posed, deadline = with_flow(self._problem, stored.total_flow), self._options.deadline
        if stored.status != "infeasible":
            # Where any plan is hard to find, a front may have used up its time without one.
            return restore(posed, stored, deadline) if stored.points or stored.status == "stopped" else None
        if stored.fingerprint != fingerprint(posed, deadline):
            return None
        return Outcome("infeasible").front(self._problem, self._job(swept_flow(stored)))


def _as_stored(resume: Any) -> StoredSweep:
    if isinstance(resume, StoredSweep):
        return resume
    if isinstance(resume, str | os.PathLike):
        return read_sweep(resume)
    if not isinstance(resume, Sweep):
        raise InputError(f"resume is {seen(resume)}. Give an earlier sweep, or the path of its JSON file.")
    return StoredSweep(tuple(map(_stored, resume.fronts)), resume.unfinished)


def _stored(front: Front) -> StoredResult:
    points = tuple(
        StoredPoint(tuple(p.shipments), p.cost, p.time, p.lower_bound, p.variable_cost, p.fixed_cost)
        for p in front.points
    )
    keys = (field.name for field in dataclasses.fields(StoredResult) if field.name != "points")
    return StoredResult(points=points, **{key: getattr(front, key) for key in keys})

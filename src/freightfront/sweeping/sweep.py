"""`sweep`: the public entry."""

import logging
import os
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any

from ..model.errors import InputError, seen
from ..model.numbers import exact
from ..model.problem import Problem, instance_of, with_flow
from ..model.result import End, as_stored
from ..readers.results import StoredSweep, read_sweep
from ..readers.text import PathLike
from ..report.content.sweep import swept_flow
from ..report.text import number
from ..runners.job import Job
from ..runners.ledger import Ledger, refuse_unfit_call
from ..solving import Interrupted
from ..solving.options import checked
from ..textbook.coverage import refuse_other_features
from .flows import as_flows
from .result import Sweep


class SweepInterrupted(Interrupted):
    """Ctrl-C ended a sweep. `sweep` holds all that was found; `front` is the last front of it, or None."""

    def __init__(self, sweep: Sweep) -> None:
        KeyboardInterrupt.__init__(self, sweep)
        self.sweep = sweep
        self.front = sweep.fronts[-1] if sweep.fronts else None  # type: ignore[assignment]


def sweep(
    problem: Problem,
    total_flow: str | Iterable[float],
    *,
    deadline: float | None = None,
    only: End | None = None,
    method: str = "exact",
    time_limit: float | None = 60,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    executor: Executor | None = None,
    scheduler: str | None = None,
    resume: Sweep | StoredSweep | PathLike | None = None,
    callback: Callable[[Sweep], object] | None = None,
) -> Sweep:
    """Solve the problem for each total flow: a list of amounts, or "FROM:TO:STEP" with TO included.

    The options of `solve` hold for each front, `time_limit` too. The fronts are solved by `workers` local
    processes (by default one per core), by any `executor`, or by the Dask cluster at `scheduler`.
    `resume` skips the fronts that an earlier sweep finished. `callback` gets the sweep so far, at the start
    and as each front arrives, and stops it by returning a true value.
    Ctrl-C raises `Interrupted`, whose `sweep` is the sweep so far.
    """
    refuse_unfit_call(problem, callback, "sweep")
    options = checked(deadline, only, method, time_limit, gap, threads, seed)
    # As the fronts will state them: amounts are rounded to 6 decimals.
    flows = sorted({float(round(exact(flow), 6)) for flow in as_flows(total_flow)})
    if options.method != "exact":
        refuse_other_features(instance_of(with_flow(problem, flows[0])))
    ledger = Ledger(
        {flow: (problem, Job(f"the flow {number(flow)}", options, flow)) for flow in flows}, "flow"
    )
    if resume is not None:
        stored = _as_stored(resume)
        ledger.take_over({swept_flow(front): front for front in stored.fronts}, stored.unfinished)
    is_told = False

    def so_far() -> Sweep:
        fronts = tuple(ledger.fronts[flow] for flow in flows if flow in ledger.fronts)
        return Sweep(problem, fronts, tuple(sorted(ledger.unfinished)), options.time_limit)

    def should_stop() -> object:
        nonlocal is_told
        if ledger.reasons and not is_told:
            is_told, (flow, reason) = True, next(iter(ledger.reasons.items()))
            logging.getLogger("freightfront").info("Flow %s is infeasible: %s", number(flow), reason)
        return callback and callback(so_far())

    try:
        ledger.solve(threads, should_stop, workers=workers, executor=executor, scheduler=scheduler)
    except KeyboardInterrupt:
        raise SweepInterrupted(so_far()) from None
    return so_far()


def _as_stored(resume: Any) -> StoredSweep:
    if isinstance(resume, StoredSweep):
        return resume
    if isinstance(resume, str | os.PathLike):
        return read_sweep(resume)
    if not isinstance(resume, Sweep):
        raise InputError(f"resume is {seen(resume)}. Give an earlier sweep, or the path of its JSON file.")
    return StoredSweep(tuple(map(as_stored, resume.fronts)), resume.unfinished)

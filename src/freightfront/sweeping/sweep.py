"""A front for each of many total flows, on local processes or on any executor."""

import contextlib
import queue
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, Executor, Future, wait
from typing import Any

from ..model.errors import InputError, seen
from ..model.problem import Problem
from ..model.result import End
from ..readers.text import PathLike
from ..solving import Interrupted
from ..solving import options as check
from .flows import as_flows
from .job import Job, Outcome
from .ledger import Ledger
from .result import Sweep
from .runners import Runner, runner_for

_GRACE = 1.5  # seconds for local workers to hand in what they have after Ctrl-C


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
    resume: Sweep | PathLike | None = None,
    callback: Callable[[Sweep], object] | None = None,
) -> Sweep:
    """Solve the problem for each total flow: a list of amounts, or "FROM:TO:STEP" with TO included.

    The options of `solve` hold for each front, `time_limit` too. The fronts are solved by `workers` local
    processes (by default one per core), by any `executor`, or by the Dask cluster at `scheduler`.
    `resume` skips the fronts that an earlier sweep finished. `callback` gets the sweep so far, at the start
    and as each front arrives, and stops it by returning a true value.
    Ctrl-C raises `Interrupted`, whose `sweep` is the sweep so far.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"The problem is {seen(problem)}. Make one with ff.Problem(...) or ff.read(path).")
    if callback is not None and not callable(callback):
        raise InputError(f"callback is {seen(callback)}. Give a function that takes the sweep so far.")
    options: dict[str, Any] = {  # checked here, before any worker starts
        "deadline": check.limit(deadline, "deadline"),
        "only": None if only is None else check.choice(only, "only", ("cheapest", "fastest")),
        "method": check.choice(method, "method", check.METHODS),
        "time_limit": check.limit(time_limit, "time_limit"),
        "gap": check.gap(gap),
        "threads": None if threads is None else check.threads(threads),
        "seed": check.whole(seed, "seed", 0, 2**63 - 1),
    }
    ledger = Ledger(problem, as_flows(total_flow), options, resume)
    jobs = ledger.jobs()
    place = runner_for(problem, len(jobs), threads, workers=workers, executor=executor, scheduler=scheduler)
    try:
        if not (callback and callback(ledger.sweep())) and jobs:
            with place as runner:
                _run(runner, jobs, ledger, callback)
    except KeyboardInterrupt:
        raise SweepInterrupted(ledger.sweep()) from None
    return ledger.sweep()


def _run(runner: Runner, jobs: list[Job], ledger: Ledger, callback: Callable[[Sweep], object] | None) -> None:
    arrived: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
    waiting: set[Future[Outcome]] = set()
    try:
        for job in jobs:
            waiting.add(future := runner.submit(job))
            future.add_done_callback(arrived.put)
        while waiting:
            try:
                future = arrived.get(timeout=0.2)  # on Windows, a wait without end is deaf to Ctrl-C
            except queue.Empty:
                runner.watch()
                continue
            ledger.enter(_outcome(future))
            waiting.remove(future)
            if callback and callback(ledger.sweep()):
                return
    finally:
        _salvage(runner, waiting, ledger)


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        raise InputError("The executor or cluster dropped a front. Start it again, and resume.") from None
    except ModuleNotFoundError as error:
        raise InputError(f"A worker cannot run Freightfront: {error}. Install it on every worker.") from None


def _salvage(runner: Runner, waiting: set[Future[Outcome]], ledger: Ledger) -> None:
    """End the work in hand, and keep what it has found."""
    started = [future for future in waiting if not future.cancel()]
    if started and runner.interrupt():
        wait(started, _GRACE)
    for future in started:
        if future.done():
            with contextlib.suppress(Exception):
                ledger.enter(future.result())

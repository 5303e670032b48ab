"""`sweep`: the public entry."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor

from ..model.errors import InputError, seen
from ..model.problem import Problem, instance_of, with_flow
from ..model.result import End
from ..readers.text import PathLike
from ..runners.choice import choose_runner
from ..solving import Interrupted
from ..solving.options import checked
from ..textbook.coverage import refuse_other_features
from .flows import as_flows
from .ledger import Ledger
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
    options = checked(deadline, only, method, time_limit, gap, threads, seed)
    flows = as_flows(total_flow)
    if options.method != "exact":
        refuse_other_features(instance_of(with_flow(problem, flows[0])))
    ledger = Ledger(problem, flows, options, resume)
    jobs = [(problem, job) for job in ledger.jobs()]
    place = choose_runner(len(jobs), threads, workers=workers, executor=executor, scheduler=scheduler)

    def should_stop() -> object:
        return callback and callback(ledger.sweep())

    try:
        if not should_stop() and jobs:
            with place as runner:
                runner.run(jobs, ledger.enter, should_stop)
    except KeyboardInterrupt:
        raise SweepInterrupted(ledger.sweep()) from None
    return ledger.sweep()

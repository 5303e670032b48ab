"""The public entry: checks the options, picks a method, and watches it run."""

import dataclasses
import logging
import os
import time
from collections.abc import Callable, Sequence
from typing import Any

from ..exact.context import Clock
from ..exact.run import ExactRun, Settings, settled_flow
from ..front import Front
from ..model.errors import InputError, seen
from ..model.plan import refuse_huge_cost
from ..model.problem import Problem, TotalFlow
from ..model.result import End, Point, Result, StoredResult, price_shipments
from ..model.shipments import Shipment
from . import options
from .prior import Prior, as_earlier, as_start

_POLL = 0.02  # seconds


@dataclasses.dataclass(frozen=True)
class Progress:
    """What a callback receives: the front so far, and the clock in seconds."""

    front: Front
    elapsed: float
    time_left: float | None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a solve. `front` holds all that was found and proved until then."""

    def __init__(self, front: Front) -> None:
        super().__init__(front)
        self.front = front


Callback = Callable[[Progress], object]


def solve(
    problem: Problem,
    *,
    total_flow: TotalFlow = None,
    deadline: float | None = None,
    only: End | None = None,
    method: str = "exact",
    start: Any = None,
    resume: Result | StoredResult | str | os.PathLike[str] | None = None,
    time_limit: float | None = 60,
    gap: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    callback: Callback | None = None,
) -> Front:
    """Find the cost-time front. The options are those of `freightfront solve`; see docs/python.md.

    `callback` is called on this thread as the front improves; returning True stops the run.
    Raises InputError, Infeasible, or Interrupted on Ctrl-C.
    """
    if not isinstance(problem, Problem):
        raise InputError(
            f"solve needs a Problem, not {seen(problem)}. Make one with Problem(...) or read(path)."
        )
    if callback is not None and not callable(callback):
        raise InputError(f"callback is {seen(callback)}. Give a function of one argument.")
    settings = Settings(
        deadline=options.limit(deadline, "deadline"),
        only=None if only is None else options.choice(only, "only", ("cheapest", "fastest")),
        gap=options.gap(gap),
        threads=options.threads(threads),
        seed=options.whole(seed, "seed", 0, 2**63 - 1),
    )
    clock = Clock(options.limit(time_limit, "time_limit"))
    problem, shipments = problem._with_flow(total_flow), as_start(start)
    if options.choice(method, "method", options.METHODS) == "exact":
        prior = Prior(problem, settings.deadline, shipments, as_earlier(resume))
        front = _watch(ExactRun(problem, settings, clock, prior), prior, clock, callback)
    elif resume is not None:
        raise InputError(
            f"The method {method} cannot resume a result. Use the exact method, or give a start."
        )
    else:
        front = _pivot(problem, method, settings, clock, shipments)
        if callback:
            callback(Progress(front, clock.elapsed(), clock.left()))
    for point in front.points:
        refuse_huge_cost(point.cost)
    return front


def _as_front(result: Result, start: Point | None) -> Front:
    fields: dict[str, Any] = {**vars(result), "start": start}
    return Front(**fields)


def _watch(run: ExactRun, prior: Prior, clock: Clock, callback: Callback | None) -> Front:
    def snapshot() -> Front:
        return _as_front(run.result(), prior.start)

    reported, pause = 0, _POLL
    try:
        run.start()
        while True:
            over = run.wait(pause)
            if callback and (version := run.version) != reported:
                reported, began = version, time.monotonic()
                front = snapshot()
                pause = max(_POLL, 10 * (time.monotonic() - began))  # a long front is costly to gather
                over |= bool(callback(Progress(front, clock.elapsed(), clock.left())))
            if over:
                break
    except KeyboardInterrupt:
        run.stop()
        raise Interrupted(snapshot()) from None
    finally:
        run.stop()
    return snapshot()


def _pivot(
    problem: Problem, method: str, settings: Settings, clock: Clock, start: Sequence[Shipment] | None
) -> Front:
    from ..textbook.methods import pivot_front
    from .interrupts import deferred_interrupt

    flow = settled_flow(problem, settings.deadline)
    clock.started = time.monotonic()
    with deferred_interrupt() as interrupt:
        result = pivot_front(
            problem._with_flow(flow) if problem.total_flow == "max" else problem,
            method=method,
            start=start,
            deadline=settings.deadline,
            only=settings.only,
            should_stop=lambda: interrupt.is_set() or clock.past(1.0),
        )
    if clock.past(1.0):
        logging.getLogger("freightfront").warning("The time limit ended the pivoting early.")
    start_point = None if start is None else price_shipments(problem, start, None)
    front = _as_front(result, start_point)
    if interrupt.is_set():
        raise Interrupted(front)
    return front

"""`sweep`: a front for each of many total flows."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ..front import Front
from ..model.batch import Batch, Case, StoredBatch
from ..model.numbers import exact
from ..model.problem import Problem, instance_of, with_flow, with_service_level
from ..model.result import End
from ..readers.text import PathLike
from ..report import outputs
from ..report.data import frames
from ..solving.options import checked
from ..textbook.coverage import refuse_other_features
from .flows import as_flows
from .ledger import refuse_unfit_call, solve_batch

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False)
class Sweep(Batch[Front]):
    """A front for each total flow, in rising order of flow."""

    kind = "sweep"
    problem: Problem
    fronts: tuple[Front, ...]
    unfinished: tuple[float, ...] = ()
    time_limit: float | None = None

    @classmethod
    def of(cls, cases: tuple[Case[Front], ...], time_limit: float | None) -> "Sweep":
        unfinished = tuple(float(case.key) for case in cases if not case.finished)
        return cls(
            cases[0].problem, tuple(case.front for case in cases if case.front), unfinished, time_limit
        )

    @cached_property
    def cases(self) -> tuple[Case[Front], ...]:  # type: ignore[override]
        fronts = {float(front.total_flow): front for front in self.fronts}
        unfinished = set(self.unfinished)
        return tuple(
            Case(flow, self.problem, flow=flow, front=fronts.get(flow), finished=flow not in unfinished)
            for flow in sorted({*fronts, *unfinished})
        )

    def __iter__(self) -> Iterator[Front]:
        return iter(self.fronts)

    def to_frame(self) -> "pandas.DataFrame":
        """The least cost found, by total flow (rows) and deadline (columns). Needs the extra `frames`."""
        return frames.sweep_frame(self)

    def save(self, path: PathLike) -> None:
        """Write a .json, .csv, .xlsx or .html file, as `sweep -o` does."""
        outputs.BATCH.write(self, path)


def sweep(
    problem: Problem,
    total_flow: str | Iterable[float],
    *,
    service_level: float | None = None,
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
    resume: Sweep | StoredBatch | PathLike | None = None,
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
    problem = with_service_level(problem, service_level)
    # As the fronts will state them: amounts are rounded to 6 decimals.
    flows = sorted({float(round(exact(flow), 6)) for flow in as_flows(total_flow)})
    if options.method != "exact":
        refuse_other_features(instance_of(with_flow(problem, flows[0])))
    cases: list[Case] = [Case(flow, problem, flow=flow) for flow in flows]
    where = {"workers": workers, "executor": executor, "scheduler": scheduler}
    return solve_batch("sweep", Sweep.of, cases, options, resume, callback, where)

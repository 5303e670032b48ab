"""Where a sweep's fronts are solved."""

import contextlib
from concurrent.futures import Executor, Future
from typing import Any

from ..model.errors import InputError, seen
from ..model.problem import Problem
from ..solving.options import whole
from .job import Job, Outcome, run_job

_MOST_WORKERS = 1024


class Runner:
    """Hands jobs to an executor."""

    def __init__(self, problem: Problem, executor: Executor) -> None:
        self.problem, self.executor = problem, executor

    def submit(self, job: Job) -> Future[Outcome]:
        return self.executor.submit(run_job, self.problem, job)

    def watch(self) -> None:
        """Called now and then while nothing arrives. Raises InputError if nothing ever will."""

    def interrupt(self) -> bool:
        """Ask the running jobs to hand in what they have; False where they cannot be asked."""
        return False


def runner_for(
    problem: Problem, jobs: int, threads: int | None, *, workers: Any, executor: Any, scheduler: Any
) -> contextlib.AbstractContextManager[Runner]:
    """Checks the choice at once; nothing starts before the block is entered."""
    choices = {"workers": workers, "executor": executor, "scheduler": scheduler}
    if len(given := [key for key, value in choices.items() if value is not None]) > 1:
        raise InputError(f"Both {given[0]} and {given[1]} say where to solve. Give one of them.")
    if scheduler is not None:
        from .cluster import on_cluster

        return on_cluster(problem, scheduler)
    if executor is not None:
        if hasattr(executor, "get_executor"):  # a Dask client: its own futures are of another kind
            executor = executor.get_executor(pure=False)
        if not hasattr(executor, "submit"):
            raise InputError(f"executor is {seen(executor)}. Give a concurrent.futures.Executor.")
        return contextlib.nullcontext(Runner(problem, executor))
    workers = None if workers is None else whole(workers, "workers", 1, _MOST_WORKERS)
    from .local import on_local_processes

    return on_local_processes(problem, jobs, workers, threads)

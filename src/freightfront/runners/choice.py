"""Where the fronts are solved."""

import contextlib
from typing import Any

from ..model.errors import InputError, seen
from ..solving.options import whole
from .cluster import client_of, on_client, on_cluster
from .local import on_local_processes
from .runner import Runner

_MOST_WORKERS = 1024


def choose_runner(
    jobs: int | None, threads: int | None, *, workers: Any, executor: Any, scheduler: Any
) -> contextlib.AbstractContextManager[Runner]:
    """Checks the choice at once; nothing starts before the block is entered. `jobs` may be unknown."""
    choices = {"workers": workers, "executor": executor, "scheduler": scheduler}
    if len(given := [key for key, value in choices.items() if value is not None]) > 1:
        raise InputError(f"Both {given[0]} and {given[1]} say where to solve. Give one of them.")
    if scheduler is not None:
        return on_cluster(scheduler)
    if hasattr(executor, "get_executor"):
        return on_client(executor)
    if (client := client_of(executor)) is not None:
        return on_client(client, executor)
    if executor is not None:
        if not hasattr(executor, "submit"):
            raise InputError(f"executor is {seen(executor)}. Give a concurrent.futures.Executor.")
        return contextlib.nullcontext(Runner(executor))
    workers = None if workers is None else whole(workers, "workers", 1, _MOST_WORKERS)
    return on_local_processes(jobs, workers, threads)

"""Fronts on an existing Dask cluster, which schedules them and repeats those of a worker that is lost."""

import contextlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from importlib import metadata
from typing import Any

from ..model.errors import InputError, seen
from ..model.problem import Problem
from .job import Job, Outcome
from .runners import Runner

CONNECT_SECONDS = 5.0
FIRST_WORKER_SECONDS = 15.0
_WATCH_SECONDS = 3.0

_log = logging.getLogger("freightfront")


@contextlib.contextmanager
def on_cluster(problem: Problem, address: str) -> Iterator[Runner]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A cluster needs Dask. Install the extra 'freightfront[dask]'.") from None
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"The scheduler is {seen(address)}. Give its address, such as tcp://host:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"No Dask scheduler answers at {seen(address)} ({error}). "
            "Check that `dask scheduler` runs there, and give the address that it prints."
        ) from None
    try:
        _refuse_unfit_workers(client, address)
        yield _ClusterRunner(problem, client, address)
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=1)


def _tasks() -> tuple[Callable[..., Any], ...]:
    """Nested functions travel by value, and their arguments as bytes: the scheduler needs no Freightfront."""

    def version() -> str | None:
        import importlib.metadata

        try:
            importlib.import_module("freightfront.sweeping.job")
            return importlib.metadata.version("freightfront")
        except ImportError:
            return None

    def solve_front(problem: bytes, job: bytes) -> Any:
        import pickle

        from freightfront.sweeping.job import run_job

        return run_job(pickle.loads(problem), pickle.loads(job))

    return version, solve_front


def _refuse_unfit_workers(client: Any, address: str) -> None:
    if not client.nthreads():
        _log.info("Waiting for a worker to join %s.", address)
    try:
        client.wait_for_workers(1, timeout=FIRST_WORKER_SECONDS)
    except TimeoutError:
        raise InputError(f"The cluster has no workers. Start one with `dask worker {address}`.") from None
    own = metadata.version("freightfront")
    for worker, version in client.run(_tasks()[0], on_error="ignore").items():
        if version != own:
            found = "cannot import Freightfront" if version is None else f"has Freightfront {version}"
            raise InputError(f"The worker {worker} {found}. Install version {own} on every worker.")


class _ClusterRunner(Runner):
    def __init__(self, problem: Problem, client: Any, address: str) -> None:
        super().__init__(problem, client.get_executor(pure=False))
        self._client, self._address = client, address
        # A task, not scattered data: it is sent once, and comes back if the worker that held it is lost.
        self._sent = client.submit(bytes, pickle.dumps(problem), pure=False)
        self._solve_front = _tasks()[1]
        self._watched, self._deserted = time.monotonic(), False

    def submit(self, job: Job) -> Future[Outcome]:
        return self.executor.submit(self._solve_front, self._sent, pickle.dumps(job))

    def watch(self) -> None:
        if time.monotonic() - self._watched < _WATCH_SECONDS:
            return
        try:
            deserted = not self._client.nthreads()
        except Exception:
            raise InputError(
                f"The scheduler at {self._address} has gone. Start it again, and resume."
            ) from None
        if deserted and not self._deserted:
            _log.warning("The cluster has lost all its workers. The sweep waits for one to join.")
        self._watched, self._deserted = time.monotonic(), deserted

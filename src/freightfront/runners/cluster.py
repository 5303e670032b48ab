"""Fronts on an existing Dask cluster, which schedules them and repeats those of a worker that is lost."""

import contextlib
import logging
import math
import pickle
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from importlib import metadata
from typing import Any

from ..model.errors import InputError, seen
from ..model.problem import Problem
from .job import Job, Outcome
from .runner import Futures, Runner

CONNECT_SECONDS = 5.0
FIRST_WORKER_SECONDS = 15.0
_WATCH_SECONDS = 3.0
_STOP_POLL_SECONDS = 0.25

_log = logging.getLogger("freightfront")


@contextlib.contextmanager
def on_cluster(address: str) -> Iterator[Runner]:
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
        with on_client(client) as runner:
            yield runner
    finally:
        with contextlib.suppress(Exception):
            client.close(timeout=1)


@contextlib.contextmanager
def on_client(client: Any) -> Iterator[Runner]:
    runner = _ClusterRunner(client)
    try:
        yield runner
    finally:
        runner.close()


def _tasks() -> tuple[Callable[..., Any], ...]:
    """Nested functions travel by value, and their arguments as bytes: the scheduler needs no Freightfront."""

    def version() -> str | None:
        import importlib.metadata

        try:
            importlib.import_module("freightfront.runners.job")
            return importlib.metadata.version("freightfront")
        except ImportError:
            return None

    def solve_front(problem: bytes, job: bytes, stop_event: str) -> Any:
        import pickle

        from freightfront.runners.cluster import watching
        from freightfront.runners.job import run_job

        return run_job(pickle.loads(problem), pickle.loads(job), watching(stop_event))

    return version, solve_front


def watching(event_name: str) -> Callable[[], bool]:
    """On a worker: whether the scheduler's event is set. It is asked a few times a second at most."""
    from distributed import Event

    event, asked, is_set = Event(event_name), -math.inf, False

    def should_stop() -> bool:
        nonlocal asked, is_set
        if not is_set and time.monotonic() - asked > _STOP_POLL_SECONDS:
            with contextlib.suppress(Exception):  # a busy scheduler must not cost the front
                is_set = event.is_set()
            asked = time.monotonic()
        return is_set

    return should_stop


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
    grace = 3.0

    def __init__(self, client: Any) -> None:
        from distributed import Event

        super().__init__(client.get_executor(pure=False))
        self._client, self._address = client, client.scheduler.address
        self._sent: dict[int, tuple[Problem, Any]] = {}
        self._solve_front = _tasks()[1]
        self._stop = Event(f"freightfront-stop-{uuid.uuid4().hex}", client)
        self._interrupted: Futures = ()
        self._watched, self._deserted = time.monotonic(), False

    def submit(self, problem: Problem, job: Job) -> Future[Outcome]:
        if id(problem) not in self._sent:
            # A task, not scattered data: it is sent once, and comes back if the worker that held it is lost.
            self._sent[id(problem)] = problem, self._client.submit(bytes, pickle.dumps(problem), pure=False)
        sent = self._sent[id(problem)][1]
        return self.executor.submit(self._solve_front, sent, pickle.dumps(job), self._stop.name)

    def interrupt(self, futures: Futures) -> Futures:
        """Dask cannot tell a job under way from one that waits. The latter ends as soon as it begins."""
        self._interrupted = list(futures)
        try:
            self._client.sync(self._stop.set, callback_timeout=1)
        except Exception:  # the scheduler has gone
            return ()
        return futures

    def close(self) -> None:
        if self._interrupted and all(future.done() for future in self._interrupted):
            with contextlib.suppress(Exception):
                self._client.sync(self._stop.clear, callback_timeout=1)
        super().interrupt(self._interrupted)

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
            _log.warning("The cluster has lost all its workers. The run waits for one to join.")
        self._watched, self._deserted = time.monotonic(), deserted

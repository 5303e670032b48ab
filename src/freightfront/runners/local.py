"""Fronts on this machine: a thread pool hands out the jobs, and each thread talks to one worker process."""

import contextlib
import dataclasses
import pickle
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

from ..kernels.loading import ensure_compiled
from ..model.errors import InputError
from ..model.problem import Problem
from ..solving.options import cores
from .child import STOP, Child
from .job import Job, Outcome
from .runner import Futures, Runner, died_on


class _Worker(Child):
    def __init__(self) -> None:
        super().__init__(f"{__package__}.worker")
        self.problem: Problem | None = None  # the last that was sent

    def ask(self, job: Job) -> Outcome | Exception:
        self.send(job)
        return self.receive()


class _LocalRunner(Runner):
    def __init__(self, workers: int, threads: int) -> None:
        super().__init__(ThreadPoolExecutor(workers, "freightfront-runner"))
        self._threads = threads
        self._workers: list[_Worker] = []
        self._own = threading.local()
        self._lock = threading.Lock()
        self._stopping = False

    def submit(self, problem: Problem, job: Job) -> Future[Outcome]:
        options = dataclasses.replace(job.options, threads=self._threads)
        return self.executor.submit(self._solve, problem, dataclasses.replace(job, options=options))

    def _solve(self, problem: Problem, job: Job) -> Outcome:
        for _ in range(2):  # the system may have ended a worker that took too much memory
            try:
                answer = self._worker(problem).ask(job)
            except (EOFError, OSError, pickle.UnpicklingError):  # on Windows a closed pipe is EINVAL
                if getattr(self._own, "worker", None) is None:
                    raise  # it could not be started
                self._own.worker.end()
                self._own.worker = None
                continue
            if isinstance(answer, Exception):
                raise answer
            return answer
        raise died_on(job)

    def _worker(self, problem: Problem) -> _Worker:
        if getattr(self._own, "worker", None) is None:
            with self._lock:
                if self._stopping:
                    raise InputError("The run has ended.")
                self._own.worker = _Worker()
                self._workers.append(self._own.worker)
        worker: _Worker = self._own.worker
        if worker.problem is not problem:
            worker.send(problem)
            worker.problem = problem
        return worker

    def interrupt(self, futures: Futures) -> Futures:
        started = [future for future in futures if not future.cancel()]
        with self._lock:
            self._stopping = True
        for worker in self._workers:
            with contextlib.suppress(OSError):
                worker.send(STOP)
        return started

    def close(self) -> None:
        with self._lock:
            self._stopping = True
        for worker in self._workers:
            worker.end()
        self.executor.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close_pipes()


@contextlib.contextmanager
def on_local_processes(jobs: int, workers: int | None, threads: int | None) -> Iterator[Runner]:
    ensure_compiled()  # or every worker would compile at once
    count = min(jobs, workers or max(cores() // (threads or 1), 1))
    runner = _LocalRunner(count, threads or (1 if workers else cores() // count))
    try:
        yield runner
    finally:
        runner.close()

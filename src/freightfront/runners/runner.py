"""Hands jobs to an executor, and gathers what comes back, Ctrl-C or not."""

import contextlib
import queue
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, wait

from ..model.errors import InputError
from ..model.problem import Problem
from .job import Job, Outcome, run_job

Futures = Collection[Future[Outcome]]


class Runner:
    """Subclasses say how a job reaches their kind of worker, and how it is asked to stop."""

    grace = 1.5  # seconds for the jobs under way to hand in what they have

    def __init__(self, executor: Executor) -> None:
        self.executor = executor

    def run(
        self,
        jobs: Sequence[tuple[Problem, Job]],
        keep: Callable[[Job, Outcome], None],
        should_stop: Callable[[], object],
    ) -> None:
        """Give each outcome to `keep` as it arrives, and then ask `should_stop`.

        However this ends, `keep` also gets what the jobs under way have found.
        """
        arrived: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
        waiting: dict[Future[Outcome], Job] = {}
        try:
            for problem, job in jobs:
                waiting[future := self.submit(problem, job)] = job
                future.add_done_callback(arrived.put)
            while waiting:
                try:
                    future = arrived.get(timeout=0.2)  # on Windows, a wait without end is deaf to Ctrl-C
                except queue.Empty:
                    self.watch()
                    continue
                keep(waiting[future], _outcome(future, waiting[future]))
                del waiting[future]
                if should_stop():
                    return
        finally:
            wait(self.interrupt(waiting) if waiting else (), self.grace)
            for future, job in waiting.items():
                if future.done() and not future.cancel():
                    with contextlib.suppress(Exception):
                        keep(job, future.result())

    def submit(self, problem: Problem, job: Job) -> Future[Outcome]:
        return self.executor.submit(run_job, problem, job)

    def watch(self) -> None:
        """Called now and then while nothing arrives. Raises InputError if nothing ever will."""

    def interrupt(self, futures: Futures) -> Futures:
        """End these jobs. Returns those that will soon hand in what they have."""
        for future in futures:
            future.cancel()
        return ()


def died_on(job: Job) -> InputError:
    return InputError(f"Workers died on {job.name}. If the memory ran out, resume with fewer workers.")


def _outcome(future: Future[Outcome], job: Job) -> Outcome:
    try:
        return future.result()
    except CancelledError:
        raise InputError("The executor or cluster dropped a front. Start it again, and resume.") from None
    except ModuleNotFoundError as error:
        raise InputError(f"A worker cannot run Freightfront: {error}. Install it on every worker.") from None
    except Exception as error:
        # Dask's error is known by its name, as Dask may not be installed.
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":
            raise died_on(job) from None
        raise

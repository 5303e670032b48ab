"""What a Dask worker runs, and how it gets there.

No function travels by value, because bytecode crashes any other version of Python.
"""

import contextlib
import functools
import math
import pickle
import sysconfig
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import metadata
from typing import Any

from ..model.errors import InputError
from .job import Job, run_job

_STOP_POLL_SECONDS = 0.25


@functools.cache
def versions() -> dict[str, str]:
    """What every worker must share with the machine that asks."""
    return {"Python": sysconfig.get_python_version(), "Freightfront": metadata.version("freightfront")}


def refuse_other_versions(who: str, found: dict[str, str], wanted: dict[str, str]) -> None:
    for name, version in found.items():
        if version != wanted[name]:
            raise InputError(
                f"{who} has {name} {version}, but this machine has {wanted[name]}. "
                f"Use the same version of {name} on both."
            )


def packed_call(job: Job, stop_event: str) -> bytes:
    """`pickle.loads(these_bytes, buffers=[pickled_problem])` solves the job, and returns its outcome.

    So the scheduler sees only bytes and a function of the standard library, and needs no Freightfront.
    """
    problem = pickle.PickleBuffer(b"")  # stands for the first of the `buffers`
    call = _Call(_solve_front, (versions(), problem, pickle.dumps(job), stop_event))
    return pickle.dumps(call, protocol=5, buffer_callback=lambda _: False)


@dataclass(frozen=True)
class _Call:
    """Unpickling it calls the function."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def _solve_front(wanted: dict[str, str], problem: bytes, job: bytes, stop_event: str) -> Any:
    """The worker may have joined since the run began, so it checks itself before it unpickles the problem."""
    from distributed import get_worker

    refuse_other_versions(f"The worker {get_worker().address}", versions(), wanted)
    return run_job(pickle.loads(problem), pickle.loads(job), _watching(stop_event))


def _watching(event_name: str) -> Callable[[], bool]:
    """Whether the scheduler's event is set. It is asked a few times a second at most."""
    from distributed import Event

    event = Event(event_name)
    asked = -math.inf
    is_set = False

    def should_stop() -> bool:
        nonlocal asked, is_set
        if not is_set and time.monotonic() - asked > _STOP_POLL_SECONDS:
            with contextlib.suppress(Exception):  # a busy scheduler must not cost the front
                is_set = event.is_set()
            asked = time.monotonic()
        return is_set

    return should_stop

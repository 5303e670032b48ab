"""Checks on the options of a solve."""

import math
import numbers
import os
from dataclasses import dataclass
from typing import Any, get_args

from ..exact.settings import Settings
from ..model.errors import InputError, seen
from ..model.result import End
from ..model.values import as_choice, as_number

METHODS = ("exact", "pivot", "pivot-basic")
_MOST_THREADS = 256
_MOST_DEFAULT_THREADS = 8


@dataclass(frozen=True)
class Options:
    """Make them with `checked`."""

    deadline: float | None
    only: End | None
    method: str
    time_limit: float | None
    gap: float
    threads: int | None
    seed: int

    @property
    def settings(self) -> Settings:
        return Settings(self.deadline, self.only, self.gap, self.seed)


def checked(
    deadline: Any, only: Any, method: Any, time_limit: Any, gap: Any, threads: Any, seed: Any
) -> Options:
    return Options(
        deadline=limit(deadline, "deadline"),
        only=None if only is None else as_choice(only, "only", get_args(End)),
        method=as_choice(method, "method", METHODS),
        time_limit=limit(time_limit, "time_limit"),
        gap=_gap(gap),
        threads=None if threads is None else whole(threads, "threads", 1, _MOST_THREADS),
        seed=whole(seed, "seed", 0, 2**63 - 1),
    )


def limit(value: Any, name: str) -> float | None:
    """A number of 0 or more; None and infinity mean no limit."""
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    if (number := as_number(value, name)) < 0:
        raise InputError(f"{name} is {seen(number)}. Write 0 or more.")
    return number


def _gap(value: Any) -> float:
    share = 0.0 if value is None else as_number(value, "gap")
    if not 0 <= share <= 1:
        raise InputError(f"gap is {seen(share)}. Write a share from 0 to 1: 0.01 is 1%.")
    return share


def whole(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} is {seen(value)}. Write a whole number from {least} to {most}.")
    return int(value)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_threads() -> int:
    return min(cores(), _MOST_DEFAULT_THREADS)

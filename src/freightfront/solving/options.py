"""Checks on the options of a solve."""

import math
import numbers
import os
from typing import Any

from ..model.errors import InputError, seen, suggestion
from ..model.values import as_number

METHODS = ("exact", "pivot", "pivot-basic")
_MOST_THREADS, _MOST_DEFAULT_THREADS = 256, 8


def choice(value: Any, name: str, choices: tuple[str, ...]) -> Any:
    if not isinstance(value, str) or value not in choices:
        hint = suggestion(str(value), choices) or f" Choose from: {', '.join(choices)}."
        raise InputError(f"{name} is {seen(value)}.{hint}")
    return value


def limit(value: Any, name: str) -> float | None:
    """A number of 0 or more; None and infinity mean no limit."""
    if value is None or (isinstance(value, float) and value == math.inf):
        return None
    if (number := as_number(value, name)) < 0:
        raise InputError(f"{name} is {seen(number)}. Write 0 or more.")
    return number


def gap(value: Any) -> float:
    share = 0.0 if value is None else as_number(value, "gap")
    if not 0 <= share <= 1:
        raise InputError(f"gap is {seen(share)}. Write a share from 0 to 1: 0.01 is 1%.")
    return share


def whole(value: Any, name: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{name} is {seen(value)}. Write a whole number from {least} to {most}.")
    return int(value)


def threads(value: Any) -> int:
    if value is not None:
        return whole(value, "threads", 1, _MOST_THREADS)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_DEFAULT_THREADS)

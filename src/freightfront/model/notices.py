"""Notices that must not be missed."""

import inspect
import warnings
from collections.abc import Iterable


class Caution(str):
    """A notice that bears on what the status proves, such as a column that was not used. Reports show it
    beside the status."""

    __slots__ = ()


def cautions_in(notices: Iterable[str]) -> list[str]:
    return [notice for notice in notices if isinstance(notice, Caution)]


def warn_of_cautions(notices: Iterable[str]) -> None:
    """As Python warnings, at the line of the user's program that called the package."""
    package, frame, level = f"{__name__.partition('.')[0]}.", inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(package):
        frame, level = frame.f_back, level + 1
    for caution in cautions_in(notices):
        warnings.warn(str(caution), UserWarning, stacklevel=level)

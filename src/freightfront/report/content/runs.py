"""A long front in little space: neighbouring plans share most shipments, so each is listed once."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Entries = tuple[
    NDArray[Any], NDArray[Any]
]  # rising keys, such as routes, and a value or a row of values for each


class Runs(NamedTuple):
    """The entries that are new in one plan. Each holds for `lengths` plans in a row, this one included."""

    keys: NDArray[Any]
    values: NDArray[Any]
    lengths: NDArray[Any]


def find_runs(plans_last_first: Iterable[Entries]) -> list[Runs]:
    """The runs that begin at each plan, first plan first. Going backwards, a run's length is known early."""
    found: list[Runs] = []
    later: Runs | None = None
    for keys, values in plans_last_first:
        lengths = np.ones(len(keys), np.int64)
        if later is not None:
            _, here, there = np.intersect1d(keys, later.keys, assume_unique=True, return_indices=True)
            same = values[here] == later.values[there]
            if values.ndim > 1:
                same = same.all(axis=1)
            lengths[here[same]] += later.lengths[there[same]]
            found.append(Runs(*(np.delete(column, there[same], axis=0) for column in later)))
        later = Runs(keys, values, lengths)
    return [] if later is None else [later, *reversed(found)]

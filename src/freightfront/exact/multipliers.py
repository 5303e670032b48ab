"""The multipliers of the limited sums at each threshold's root, from which other solves start."""

import numpy as np

from ..model.numbers import Floats


class Multipliers:
    """A multiplier is the cost of one more in its sum. Safe to use from several threads."""

    def __init__(self) -> None:
        self._by_threshold: dict[int, Floats] = {}

    def keep(self, threshold: int, multipliers: Floats) -> None:
        self._by_threshold[threshold] = multipliers

    def near(self, threshold: int, count: int) -> Floats:
        """Those of the nearest threshold that has any, or else `count` zeros."""
        known = list(self._by_threshold) if count else []
        if not known:
            return np.zeros(count)
        return self._by_threshold[min(known, key=lambda other: abs(other - threshold))]

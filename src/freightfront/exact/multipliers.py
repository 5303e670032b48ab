"""The duals at each threshold's root, from which other solves start."""

import numpy as np

from ..model.numbers import Floats


class Multipliers:
    """A multiplier is the cost of one more in its sum. Safe to use from several threads.

    With several products the nodes' potentials are kept too, as no flow comes near to them.
    """

    def __init__(self) -> None:
        self._by_threshold: dict[int, Floats] = {}
        self._potentials: dict[int, Floats] = {}

    def keep(self, threshold: int, multipliers: Floats) -> None:
        self._by_threshold[threshold] = multipliers

    def near(self, threshold: int, count: int) -> Floats:
        """Those of the nearest threshold that has any, or else `count` zeros."""
        return _nearest(self._by_threshold if count else {}, threshold, count)

    def keep_potential(self, threshold: int, potential: Floats) -> None:
        self._potentials[threshold] = potential

    def potential_near(self, threshold: int) -> Floats:
        """Empty if none is kept."""
        return _nearest(self._potentials, threshold, 0)


def _nearest(kept: dict[int, Floats], threshold: int, count: int) -> Floats:
    known = list(kept)
    return kept[min(known, key=lambda other: abs(other - threshold))] if known else np.zeros(count)

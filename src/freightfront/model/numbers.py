"""What a float stands for: the shortest decimal that prints as it, to 15 significant digits."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Numbers = NDArray[Any]  # floats, or whole numbers: Python's own where 64 bits are too few


def tidy(value: float) -> float:
    return float(f"{value:.15g}")


def exact(value: float) -> Fraction:
    return Fraction(f"{value:.15g}")


def ratio(share: float) -> Fraction:
    """As `exact`, but 0.666666666666667 stands for two thirds."""
    simple = exact(share).limit_denominator(10**6)
    return simple if tidy(float(simple)) == tidy(share) else exact(share)


def shifted(value: float, decimals: int) -> int:
    """The decimal that a float stands for, times 10**decimals. That must be whole."""
    digits, _, exponent = f"{value:.14e}".partition("e")
    whole = int(digits.replace(".", ""))
    shift = int(exponent) - 14 + decimals
    return whole * 10**shift if shift >= 0 else whole // 10**-shift


def products(values: Floats, factors: Floats | float) -> Floats:
    """As on paper, to 15 digits: 0.1 x 3 is 0.3."""
    distinct, position = np.unique(values * factors, return_inverse=True)
    return np.array([tidy(value) for value in distinct.tolist()], float)[position]


def sums(values: Floats, others: Floats, decimals: int) -> Floats:
    """As on paper, for numbers with at most these decimals: 100.1 - 100 is 0.1."""
    distinct, position = np.unique(values + others, return_inverse=True)
    return np.array([round(value, decimals) for value in distinct.tolist()], float)[position]


def plain(value: float) -> int | float:
    """A whole float as an int, so that files and messages show 506 and not 506.0."""
    return int(value) if float(value).is_integer() and abs(value) < 1e16 else float(value)


def _longer_than(values: Floats, decimals: int) -> Floats:
    return values[np.round(values, decimals) != values]


def decimals_needed(values: Floats, most: int) -> int | None:
    """The fewest decimals that write every (finite) value, or None if that is over `most`."""
    rest = values
    needed = 0
    for decimals in range(most + 1):
        longer = _longer_than(rest, decimals)
        # Scaled past 15 digits, a float survives rounding whatever its decimals are.
        if decimals and len(rest) and np.abs(rest).max() * 10.0**decimals > 1e15:
            break
        if len(longer) < len(rest):
            needed = decimals
        rest = longer
        if not len(rest):
            return needed
    for batch in (rest[:32], rest[32:]):  # a sample usually settles it
        for value in np.unique(batch).tolist():
            denominator = exact(value).denominator
            while 10**needed % denominator:
                needed += 1
                if needed > most:
                    return None
    return needed


def is_above(values: Floats, limits: Floats) -> NDArray[np.bool_]:
    """Whether each value is above its limit, as the decimals that they stand for."""
    above = values > limits
    for k in np.flatnonzero(above & (values <= limits + 2e-14 * np.abs(limits))).tolist():
        above[k] = tidy(values[k]) > tidy(limits[k])
    return above


def merge_equal(values: Floats) -> Floats:
    """Give floats that stand for the same decimal one value, the least of them; change no other."""
    if not len(_longer_than(values, 0)):
        return values
    distinct = np.unique(values)
    merged = distinct.copy()
    for k in np.flatnonzero(np.diff(distinct) <= 2e-14 * distinct[1:]).tolist():
        if tidy(distinct[k]) == tidy(distinct[k + 1]):
            merged[k + 1] = merged[k]
    return values if np.array_equal(merged, distinct) else merged[np.searchsorted(distinct, values)]

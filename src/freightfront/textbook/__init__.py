"""The hand methods, in exact fractions, with each step recorded."""

from .methods import pivot_front

__all__ = ["pivot_front"]

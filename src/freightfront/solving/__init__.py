"""What `solve` does around a method: options, starting plans, callbacks and Ctrl-C."""

from .solver import Interrupted, Progress, solve

__all__ = ["Interrupted", "Progress", "solve"]

"""What `solve` does around a method: options, starting plans, callbacks and Ctrl-C."""

from .solver import Interrupted, Progress

__all__ = ["Interrupted", "Progress"]

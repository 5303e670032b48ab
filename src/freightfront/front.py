"""The result that users hold: the data of `model.result`, with the ways to show it."""

from dataclasses import dataclass

from .model.result import Result


@dataclass(frozen=True, repr=False)
class Front(Result):
    """Every cost-time trade-off, cheapest first, each with its plan and its bound."""

"""The result that users hold: the data of `model.result`, with the ways to show it."""

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .model import result
from .report import outputs, plot
from .report.data import frames

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Point(result.Point):
    """One cost-time trade-off. No plan faster than the previous point costs less than `lower_bound`."""

    def to_frame(self, table: str = "shipments") -> "pandas.DataFrame":
        """The plan's "shipments", "loads", "sites", "customers", "delivery_times" or "limits" as a frame.

        With several products there are also "products", "sites_by_product" and "customers_by_product".
        Needs the extra `frames`.
        """
        return frames.plan_frame(self, table)

    def _repr_html_(self) -> str:
        from .report.pages import notebook

        return notebook.point_html(self)


@dataclass(frozen=True, repr=False)
class Front(result.Result):
    """Every cost-time trade-off, cheapest first, each with its plan and its bound."""

    points: tuple[Point, ...]
    start: Point | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", tuple(map(_public, self.points)))
        if self.start is not None:
            object.__setattr__(self, "start", _public(self.start))

    def to_frame(self, table: str = "plans") -> "pandas.DataFrame":
        """A data frame with a row for each of the "plans", or for each of all their "shipments".

        Needs the extra `frames`.
        """
        return frames.front_frame(self, table)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the staircase on `ax`, or on a new figure, and return the axes. Needs the extra `plot`."""
        return plot.draw(self, ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json, .csv, .xlsx, .html, .png or .svg file, as `solve -o` does."""
        outputs.FRONT.write(self, path)

    def _repr_html_(self) -> str:
        from .report.pages import notebook

        return notebook.front_html(self)


def _public(point: Any) -> Point:
    return point if isinstance(point, Point) else Point(**vars(point))

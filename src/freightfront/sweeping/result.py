"""The sweep that users hold."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..front import Front
from ..report import outputs
from ..report.content.sweep import SweepResult

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, repr=False)
class Sweep(SweepResult):
    """A front for each total flow, in rising order of flow."""

    fronts: tuple[Front, ...]

    def __iter__(self) -> Iterator[Front]:
        return iter(self.fronts)

    def to_frame(self) -> "pandas.DataFrame":
        """The least cost found, by total flow (rows) and deadline (columns). Needs the extra `frames`."""
        from ..report.data import frames

        return frames.sweep_frame(self)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json, .csv, .xlsx or .html file, as `sweep -o` does."""
        outputs.SWEEP.write(self, path)

"""The sweep that users hold."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..front import Front
from ..report.sweep_table import CostTable, SweepResult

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
        try:
            import pandas
        except ImportError:
            raise ImportError(
                "A data frame needs pandas. Install the extra 'freightfront[frames]'."
            ) from None
        table = CostTable(self)
        return pandas.DataFrame(
            [[cell.cost for cell in row.cells] for row in table.rows()],
            index=pandas.Index(table.flows, name="total_flow"),
            columns=pandas.Index(table.deadlines, name="deadline"),
            dtype=float,
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json, .csv, .xlsx or .html file, as `sweep -o` does."""
        from ..report import sweep_outputs

        sweep_outputs.refuse_bad_output(path)
        sweep_outputs.write_sweep(self, path)

"""The comparison that users hold."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..front import Front
from ..model.errors import InputError, seen
from ..report import outputs
from ..report.content.comparison import ComparisonResult, ScenarioResult

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class ComparedScenario(ScenarioResult):
    front: Front | None


@dataclass(frozen=True, repr=False)
class Comparison(ComparisonResult):
    """The problem as it is, then each scenario. `comparison["Growth"]` is that scenario's front."""

    scenarios: tuple[ComparedScenario, ...]

    @property
    def fronts(self) -> dict[str, Front]:
        """By name. A scenario that an interrupt left without a front is not here."""
        return {own.name: own.front for own in self.scenarios if own.front}

    def __getitem__(self, name: str) -> Front:
        return self.fronts[name]

    def __contains__(self, name: object) -> bool:
        return name in self.fronts

    def __iter__(self) -> Iterator[ComparedScenario]:
        return iter(self.scenarios)

    def to_frame(self, table: str = "differences") -> "pandas.DataFrame":
        """The "differences" have a row for each scenario; the "deadlines" one for each scenario and time.

        Needs the extra `frames`.
        """
        from ..report.data import frames

        if table not in ("differences", "deadlines"):
            raise InputError(f"table is {seen(table)}. Choose from: differences, deadlines.")
        return frames.comparison_frame(self, by_deadline=table == "deadlines")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .json, .csv, .xlsx or .html file, as `compare -o` does."""
        outputs.COMPARISON.write(self, path)

    def _repr_html_(self) -> str:
        from ..report.pages import comparison

        return comparison.notebook_html(self)

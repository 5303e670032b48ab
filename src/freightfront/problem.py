"""The problem that users hold: that of `model.problem`, with the ways to show it."""

import functools
import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .model import problem as model
from .model.changes import as_table
from .readers import problems
from .readers.text import PathLike

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem(model.Problem):
    """A transportation problem, checked and immutable. The keywords are the keys of the problem file."""

    def to_frame(self, table: str) -> "pandas.DataFrame":
        """The "origins", "depots", "destinations" or "routes", as `Problem` takes them back.

        Needs the extra `frames`.
        """
        from .report.data import frames

        return frames.table_frame(self, as_table(table, "table"))

    def save(self, path: str | os.PathLike[str], *, scenario: str | None = None) -> None:
        """Write a .json or .xlsx file, as `convert` does."""
        from .report import outputs

        posed = model.with_scenario(self, scenario)
        model.refuse_unfit_scenarios(posed)  # a change may have taken away what one of them works on
        outputs.PROBLEM.write(posed, path)


@functools.wraps(problems.read, assigned=("__doc__",))
def read(path: PathLike, *, format: str | None = None, **sheet_options: Any) -> Problem:
    return model.recast(problems.read(path, format=format, **sheet_options), Problem)

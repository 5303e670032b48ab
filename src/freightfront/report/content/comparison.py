"""A comparison's data: a front for the problem as it is, and for each scenario."""

from collections import Counter
from dataclasses import dataclass

from ...model.errors import counted
from ...model.notices import cautions_in
from ...model.problem import Problem
from ...model.result import Point, Result
from ..text import number


@dataclass(frozen=True)
class ScenarioResult:
    """`changes` are in words. `reason` says why it is infeasible. Unless `finished`, it was cut short."""

    name: str
    problem: Problem
    front: Result | None
    changes: str = ""
    reason: str | None = None
    finished: bool = True

    @property
    def status(self) -> str:
        return self.front.status if self.front and self.finished else "unfinished"

    @property
    def points(self) -> tuple[Point, ...]:
        return self.front.points if self.front else ()


@dataclass(frozen=True, repr=False)
class ComparisonResult:
    """The first of the `scenarios` is the problem as it is. `time_limit` is per front."""

    scenarios: tuple[ScenarioResult, ...]
    time_limit: float | None = None

    @property
    def problem(self) -> Problem:
        return self.scenarios[0].problem

    @property
    def unfinished(self) -> tuple[str, ...]:
        return tuple(own.name for own in self.scenarios if not own.finished)

    def __repr__(self) -> str:
        return f"<Comparison: {tally(self)}>"


def any_front(comparison: ComparisonResult) -> Result | None:
    """For the options, which all fronts share."""
    return next((own.front for own in comparison.scenarios if own.front), None)


def title(comparison: ComparisonResult) -> str:
    return f"{counted(len(comparison.scenarios) - 1, 'scenario')} against the problem as it is"


def tally(comparison: ComparisonResult) -> str:
    statuses = Counter(own.status for own in comparison.scenarios)
    parts = ", ".join(f"{count:,} {status}" for status, count in statuses.items())
    return f"{counted(statuses.total(), 'front')}: {parts}"


def conditions(comparison: ComparisonResult) -> str:
    """The options that hold for every front, as sentences."""
    front, said = any_front(comparison), []
    if comparison.time_limit is not None and any(own.status == "stopped" for own in comparison.scenarios):
        said.append(f"The time limit is {number(comparison.time_limit)} s for each front.")
    if front and front.deadline is not None:
        said.append(f"Only routes with time up to {number(front.deadline)} are used.")
    if front and front.only:
        said.append(f"Only the {front.only} plan of each was sought.")
    flow, *others = {own.problem.total_flow for own in comparison.scenarios}
    if not (others or isinstance(flow, str | None)):
        said.append(f"The total flow is fixed at {number(flow)}, whatever the supply and the demand become.")
    return " ".join([f"{tally(comparison)}.", *said])


def cautions(comparison: ComparisonResult) -> list[str]:
    notices = (notice for own in comparison.scenarios for notice in own.problem.notices)
    return list(dict.fromkeys(cautions_in(notices)))

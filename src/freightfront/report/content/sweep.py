"""A sweep's data, and its table of cost by total flow and deadline."""

import bisect
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ...model.errors import counted
from ...model.problem import Problem, instance_of, is_timed
from ...model.result import Result, StoredResult
from ..text import number
from .figures import cost_decimals
from .thinning import spread

LEGEND = {
    "*": "the cheapest found, not proved",
    "-": "no plan exists",
    "?": "no plan found; one may exist",
}


@dataclass(frozen=True, repr=False)
class SweepResult:
    """`unfinished` lists the flows whose solve was cut short or never began. `time_limit` is per front."""

    problem: Problem
    fronts: tuple[Result, ...]
    unfinished: tuple[float, ...] = ()
    time_limit: float | None = None

    def __repr__(self) -> str:
        return f"<Sweep: {summary(self)}>"


def swept_flow(front: Result | StoredResult) -> float:
    assert front.total_flow != "free", "a sweep sets each flow"
    return front.total_flow


class Cell(NamedTuple):
    """The least cost found within a deadline. Proved without a cost means that no plan exists."""

    cost: float | None
    proved: bool

    @property
    def mark(self) -> str:
        """A key of LEGEND, or nothing."""
        if self.cost is None:
            return "-" if self.proved else "?"
        return "" if self.proved else "*"


class Row(NamedTuple):
    flow: float
    status: str
    gap: float | None
    cells: list[Cell]


class CostTable:
    """Its deadlines are the times at which some front has a point, thinned evenly to `most`."""

    def __init__(self, sweep: SweepResult, most: int | None = None) -> None:
        self._fronts = {swept_flow(front): front for front in sweep.fronts}
        self._unfinished = set(sweep.unfinished)
        self.flows = sorted(self._fronts.keys() | self._unfinished)
        # Shipping nothing takes no time, which is not worth a column of its own.
        shipping = [front for front in sweep.fronts if front.total_flow and front.points] or sweep.fronts
        times = sorted({point.time for front in shipping for point in front.points})
        self.all_deadlines = len(times)
        self.deadlines = [times[k] for k in spread(len(times), most or len(times))]
        self.decimals = cost_decimals(point for front in sweep.fronts for point in front.points)
        self.timed = is_timed(sweep.problem)

    def rows(self) -> Iterator[Row]:
        for flow in self.flows:
            front = self._fronts.get(flow)
            if front is None:
                yield Row(flow, "unfinished", None, [Cell(None, False)] * len(self.deadlines))
            else:
                status = "unfinished" if flow in self._unfinished else front.status
                yield Row(flow, status, front.widest_gap, list(_cells(front, self.deadlines)))

    def heading(self, deadline: float) -> str:
        return f"Within {number(deadline)}" if self.timed else "Cost"


def _cells(front: Result, deadlines: list[float]) -> Iterator[Cell]:
    points = front.points[::-1]
    times = [point.time for point in points]
    for deadline in deadlines:
        if within := bisect.bisect_right(times, deadline):
            point = points[within - 1]
            covered = front.only != "fastest" or deadline == point.time
            yield Cell(point.cost, covered and point.gap == 0)
        else:
            too_soon = front.least_time is not None and deadline < front.least_time
            yield Cell(None, too_soon or front.status == "infeasible")


def summary(sweep: SweepResult) -> str:
    unfinished = set(sweep.unfinished)
    tally = Counter[str](front.status for front in sweep.fronts if front.total_flow not in unfinished)
    tally["unfinished"] = len(unfinished)
    parts = ", ".join(f"{count:,} {status}" for status, count in tally.items() if count)
    return f"{counted(tally.total(), 'total flow')}: {parts}"


def conditions(sweep: SweepResult) -> str:
    """The options that hold for every front, as sentences."""
    limit = sweep.time_limit
    sentences = [
        "No time limit." if limit is None else f"The time limit is {number(limit)} s for each front."
    ]
    if sweep.fronts and (deadline := sweep.fronts[0].deadline) is not None:
        sentences.append(f"Only routes with time up to {number(deadline)} are used.")
    if sweep.fronts and (only := sweep.fronts[0].only):
        sentences.append(f"Only the {only} plan of each flow was sought.")
    if labels := instance_of(sweep.problem).labels.stated():
        nouns = {"amount": "flows", "time": "deadlines", "currency": "costs"}
        sentences.append(
            f"Here {', '.join(f'{nouns[key]} are in {label}' for key, label in labels.items())}."
        )
    if instance_of(sweep.problem).has_free_flow:
        sentences.append("Each flow replaces the problem's free one, so any destination may go short.")
    return " ".join(sentences)

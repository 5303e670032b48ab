"""How each scenario's least cost differs from that of the problem as it is, and what of that is proved."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from ...model.numbers import tidy
from ...model.problem import instance_of, is_timed
from ...model.result import Point
from .columns import Columns, delivered, unmet
from .comparison import ComparisonResult, ScenarioResult, any_front
from .figures import Figures, less
from .thinning import spread

TEXT_KEYS = ("scenario", "status", "proof", "changes", "reason")


class Best(NamedTuple):
    """The cheapest plan found within some time. No plan within it costs less than `bound`."""

    point: Point | None
    number: int | None = None  # of the plan in its front, from 1
    bound: float | None = None
    is_impossible: bool = False  # it is proved that there is no plan

    @property
    def is_proved(self) -> bool:
        return self.is_impossible if self.point is None else self.bound == self.point.cost


class Difference(NamedTuple):
    """The true difference lies from `least` to `most`. None is for an end that no bound gives."""

    found: float
    least: float | None
    most: float | None
    share: float | None  # of the cost as it is
    more_unmet: float

    @property
    def proof(self) -> str:
        """Where the gaps could undo a difference, not even its sign is proved."""
        if self.least is not None and self.least == self.most:
            return "exact"
        has_sign = (self.least is not None and self.least > 0) or (self.most is not None and self.most < 0)
        return "sign proved" if has_sign else "not proved"


class Cell(NamedTuple):
    best: Best
    difference: Difference | None  # None for the problem as it is, and where either has no plan


class Row(NamedTuple):
    """`lead` is for the cheapest plan at any time, or for the fastest where only that was sought."""

    scenario: ScenarioResult
    lead: Cell
    within: list[Cell]

    @property
    def fastest(self) -> Point | None:
        front = self.scenario.front
        return front.points[-1] if front and front.points and front.only != "cheapest" else None

    @property
    def is_least_time_proved(self) -> bool:
        return _has_least_time(self.scenario)


class DifferenceTable:
    """Its deadlines are the times at which some front has a plan, thinned evenly to `most`."""

    def __init__(self, comparison: ComparisonResult, most: int | None = None) -> None:
        self.comparison = comparison
        front, scenarios = any_front(comparison), comparison.scenarios
        self.only = front.only if front else None
        self.timed = any(is_timed(own.problem) for own in scenarios)
        self.lead_name = "fastest" if self.only == "fastest" and self.timed else "cheapest"
        points = [point for own in scenarios for point in own.points]
        self.figures = Figures.for_plans(points, instance_of(comparison.problem).labels)
        # One end of a front says nothing about other times.
        times = sorted({tidy(point.time) for point in points}) if self.timed and not self.only else []
        self.all_deadlines = len(times)
        self.deadlines = [times[k] for k in spread(len(times), most or len(times))] if times else []

    @cached_property
    def rows(self) -> list[Row]:
        scenarios = self.comparison.scenarios
        base, *others = ([_lead(own), *_within(own, self.deadlines)] for own in scenarios)
        cells = [[Cell(best, None) for best in base]]
        cells += [[Cell(b, _difference(a, b)) for a, b in zip(base, own, strict=True)] for own in others]
        return [Row(own, lead, within) for own, (lead, *within) in zip(scenarios, cells, strict=True)]

    @property
    def has_unmet(self) -> bool:
        return any(row.lead.best.point and unmet(row.lead.best.point) for row in self.rows)

    def columns(self) -> Columns:
        """A row for each scenario."""
        return _as_columns([_record(row) for row in self.rows], _record(self.rows[0]))

    def deadline_columns(self) -> Columns:
        """A row for each scenario and deadline."""
        records = [
            {"scenario": row.scenario.name, "deadline": deadline, **_cell_record(cell)}
            for row in self.rows
            for deadline, cell in zip(self.deadlines, row.within, strict=True)
        ]
        return _as_columns(records, {"scenario": None, "deadline": None, **_cell_record(self.rows[0].lead)})


def _has_least_time(scenario: ScenarioResult) -> bool:
    front = scenario.front
    if not (front and front.points):
        return False
    is_least = front.least_time is not None and tidy(front.least_time) == tidy(front.points[-1].time)
    return is_least or (front.status == "optimal" and front.only != "cheapest")


def _lead(scenario: ScenarioResult) -> Best:
    if not (scenario.front and scenario.points):
        return Best(None, is_impossible=scenario.status == "infeasible")
    point = scenario.points[0]
    # Where a faster plan may exist, the bound is not about the fastest plan.
    is_bounded = scenario.front.only != "fastest" or _has_least_time(scenario)
    return Best(point, 1, _bound(point) if is_bounded else None)


def _bound(point: Point) -> float | None:
    return None if point.lower_bound is None else min(point.lower_bound, point.cost)


def _within(scenario: ScenarioResult, deadlines: list[float]) -> Iterator[Best]:
    """A plan's bound covers every time below that of the plan before it, so also this deadline."""
    points, front = scenario.points, scenario.front
    least_time = points[-1].time if _has_least_time(scenario) else front.least_time if front else None
    too_slow = len(points)
    for deadline in deadlines:
        while too_slow and tidy(points[too_slow - 1].time) <= deadline:
            too_slow -= 1
        if too_slow < len(points):
            yield Best(points[too_slow], too_slow + 1, _bound(points[too_slow]))
        else:
            too_soon = least_time is not None and deadline < tidy(least_time)
            yield Best(None, is_impossible=too_soon or scenario.status == "infeasible")


def _difference(base: Best, own: Best) -> Difference | None:
    if not (base.point and own.point):
        return None
    found = less(own.point.cost, base.point.cost)
    return Difference(
        found,
        least=None if own.bound is None else less(own.bound, base.point.cost),
        most=None if base.bound is None else less(own.point.cost, base.bound),
        share=found / base.point.cost if base.point.cost > 0 else None,
        more_unmet=less(unmet(own.point), unmet(base.point)),
    )


def _cell_record(cell: Cell) -> dict[str, Any]:
    point, difference = cell.best.point, cell.difference
    absence = "no plan exists" if cell.best.is_impossible else "no plan found"
    return {
        "plan": cell.best.number,
        "cost": point and point.cost,
        "time": point and point.time,
        "lower_bound": cell.best.bound,
        "delivered": point and delivered(point),
        "unmet_demand": point and unmet(point),
        "difference": difference and difference.found,
        "difference_at_least": difference and difference.least,
        "difference_at_most": difference and difference.most,
        "proof": difference.proof if difference else None if point else absence,
    }


def _record(row: Row) -> dict[str, Any]:
    scenario, fastest = row.scenario, row.fastest
    lead = {key: value for key, value in _cell_record(row.lead).items() if key != "plan"}
    return {
        "scenario": scenario.name,
        "status": scenario.status,
        **lead,
        "fastest_time": fastest and fastest.time,
        "fastest_cost": fastest and fastest.cost,
        "changes": scenario.changes or None,
        "reason": scenario.reason,
    }


def _as_columns(records: list[dict[str, Any]], keys: dict[str, Any]) -> Columns:
    return {key: [record[key] for record in records] for key in keys}

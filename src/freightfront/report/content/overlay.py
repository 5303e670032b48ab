"""The fronts of a comparison on one pair of axes, whatever draws them."""

from dataclasses import dataclass
from typing import NamedTuple

from ...model.result import Point
from ..text import number
from .columns import flow_varies, unmet
from .comparison import ScenarioResult, any_front
from .differences import DifferenceTable
from .figures import titled
from .staircase import Corner, axis_titles, padded, steps

# The problem as it is comes first. They stay apart for colour-blind eyes.
COLOURS = ("#18242E", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#7B3294", "#8C6D31")


class Line(NamedTuple):
    """`corners` run from the fastest plan to the right edge. `place` is the scenario's in the comparison."""

    place: int
    label: str
    colour: str
    corners: list[Corner]
    points: tuple[Point, ...]
    is_short: bool  # some plan leaves demand unmet


@dataclass(frozen=True)
class Overlay:
    lines: list[Line]
    times: tuple[float, float]
    costs: tuple[float, float]
    titles: tuple[str, str]  # of time and of cost
    left_out: int  # fronts, for want of colours

    @property
    def note(self) -> str:
        drawn = len(self.lines)
        return f"The first {drawn} of {drawn + self.left_out:,} fronts are drawn." if self.left_out else ""


def overlay(table: DifferenceTable) -> Overlay | None:
    """None where there are no times, or no plans."""
    solved = [(k, own) for k, own in enumerate(table.comparison.scenarios) if own.points]
    front, drawn = any_front(table.comparison), solved[: len(COLOURS)]
    if not (front and drawn and table.timed):
        return None
    points = [point for _, own in drawn for point in own.points]
    times, costs = padded([p.time for p in points], 0.06), padded([p.cost for p in points], 0.08)
    slowest = max(point.time for point in points)
    right = times[1] if front.deadline is None else min(times[1], max(front.deadline, slowest))
    lines = [
        Line(
            place,
            _label(own),
            colour,
            [] if table.only else steps([(point.time, point.cost) for point in reversed(own.points)], right),
            own.points,
            any(map(unmet, own.points)),
        )
        for (place, own), colour in zip(drawn, COLOURS, strict=False)
    ]
    return Overlay(lines, times, costs, axis_titles(front), len(solved) - len(drawn))


def _label(scenario: ScenarioResult) -> str:
    """A line that is low because it delivers less has to say so."""
    instance = scenario.points[0].shipments.instance
    amounts = [unmet(point) for point in scenario.points[: None if flow_varies(instance) else 1]]
    if not any(amounts):
        return scenario.name
    amount = f"{number(max(amounts))} {instance.labels.amount}".strip()
    return titled(scenario.name, f"{'up to ' * (min(amounts) < max(amounts))}{amount} unmet")

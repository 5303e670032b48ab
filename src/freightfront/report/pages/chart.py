"""The staircase laid out in per cent, for an SVG that fits any width and needs no script."""

import math
from dataclasses import dataclass

from ...model.problem import is_timed
from ...model.result import Result
from ..content.figures import fixed
from ..content.staircase import Corner, axis_titles, staircase, start_label

Tick = tuple[float, str]


@dataclass(frozen=True)
class Chart:
    found: str
    bound: str
    unproved: str
    dots: list[Corner]
    start: Corner | None
    start_label: str
    titles: tuple[str, str]
    time_ticks: list[Tick]
    cost_ticks: list[Tick]

    @property
    def label_length(self) -> int:
        return max((len(text) for _, text in self.cost_ticks), default=0)


def lay_out(result: Result) -> Chart | None:
    """None where a chart would show a lone dot."""
    shape = staircase(result)
    has_rival = result.points and result.start and is_timed(result.problem)
    if len(result.points) < 2 and not (shape.unproved or has_rival):
        return None
    (left, right), (low, high) = shape.times, shape.costs

    def place(time: float, cost: float) -> Corner:
        return round(100 * (time - left) / (right - left), 3), round(100 * (high - cost) / (high - low), 3)

    def line(corners: list[Corner]) -> str:
        return " ".join("{:g},{:g}".format(*place(*corner)) for corner in corners)

    return Chart(
        found=line(shape.found),
        bound=line(shape.bound),
        unproved=line(shape.unproved),
        dots=[place(point.time, point.cost) for point in result.points],
        start=place(result.start.time, result.start.cost) if result.start else None,
        start_label=start_label(result.start) if result.start else "",
        titles=axis_titles(result),
        time_ticks=[(place(time, low)[0], text) for time, text in time_ticks(left, right) if time >= 0],
        cost_ticks=[(place(left, cost)[1], text) for cost, text in ticks(low, high, 7)],
    )


def time_ticks(low: float, high: float) -> list[Tick]:
    """As many as fit side by side on a phone."""
    longest = max((len(text) for _, text in ticks(low, high, 8)), default=1)
    return ticks(low, high, max(3, min(8, 30 // longest)))


def ticks(low: float, high: float, most: int) -> list[Tick]:
    """Round values between `low` and `high`, with their labels."""
    step = round_step((high - low) / most)
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return [(value, fixed(value, decimals)) for value in values]


def round_step(least: float) -> float:
    """1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= least)

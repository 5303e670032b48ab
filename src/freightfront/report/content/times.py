"""What a plan's time means: that of its slowest route or, under a service level, that of a share of it."""

from ...model.instance import Instance
from ...model.result import Point
from ..text import share_text


def service_level_of(instance: Instance) -> float | None:
    """None too where it changes nothing."""
    return instance.settings.service_level if instance.routes.has_times else None


def delivered_in(level: float, time: str) -> str:
    return f"{share_text(level)} delivered within {time}"


def time_phrase(point: Point, opening: str, time: str) -> str:
    """Such as "a time of 24 h", with that `opening`, or else "95% delivered within 24 h"."""
    level = service_level_of(point.shipments.instance)
    return delivered_in(level, time) if level else f"{opening} {time}"


def time_rule(level: float) -> str:
    return f"A plan's time says how soon {share_text(level)} of its goods are delivered."


def time_meaning(instance: Instance) -> str:
    """For a list of terms."""
    if level := service_level_of(instance):
        rest = " The rest may take longer." * (level < 1)
        legs = " Only the route into each destination counts, as depots hold stock." * bool(instance.depots)
        return f"{time_rule(level)}{rest}{legs}"
    meaning = "when the last delivery arrives"
    if instance.depots:
        meaning = "depots hold stock, so the times before and after one are not added"
    return f"The time of the slowest route used: {meaning}."

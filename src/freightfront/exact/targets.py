"""What is still to be proved, read from the archive."""

from typing import NamedTuple

from ..model.plan import Plan
from ..model.result import End, relative_gap
from .context import Context


class Claim(NamedTuple):
    """A point of the front, and the level whose bound speaks for it: the last before the previous point."""

    plan: Plan
    level: int
    bound: float


class Target(NamedTuple):
    """To show: no plan at this level costs less than `goal`."""

    level: int
    goal: float
    gap: float


def claims(context: Context, only: End | None) -> list[Claim]:
    archive = context.archive
    with archive.lock:
        entries = archive.entries()
        levels = [context.network.top_level, *(entry.level - 1 for entry in entries[:-1])]
        if only == "fastest":
            entries, levels = entries[-1:], [context.least_level]
        elif only == "cheapest":
            entries, levels = entries[:1], levels[:1]
        return [
            Claim(plan, level, archive.bound(level)) for (plan, _), level in zip(entries, levels, strict=True)
        ]


def open_targets(context: Context, only: End | None, gap: float) -> list[Target]:
    """The claims that are not yet within `gap`. With a gap of 0, none is left on an optimal front."""
    network, units = context.network, context.network.problem._units
    targets = []
    for plan, level, bound in claims(context, only):
        if not units.meets(bound, plan.cost):
            if (present_gap := relative_gap(plan.cost, bound)) > gap:
                targets.append(Target(level, goal_at(context, level, gap), present_gap))
        elif (
            only == "cheapest"
            and not gap
            and (faster := network.level_within(plan.time) - 1) >= context.least_level
        ):
            # This end is the fastest of the cheapest plans, so every faster plan must cost more.
            dearer = network.round_up(plan.cost + max(2 * units.slack(plan.cost), 1e-12))
            dearer = min(dearer, context.archive.best(faster).cost)
            if context.archive.bound(faster) < dearer:
                targets.append(Target(faster, dearer, 1.0))
    return targets


def goal_at(context: Context, level: int, gap: float) -> float:
    """The bound that would bring the level's best plan within the gap."""
    cost = context.archive.best(level).cost
    return cost - 0.999 * gap * abs(cost)

"""What is still to be proved, read from the archive."""

from typing import NamedTuple

from ...model.limits import LARGEST_PLAN_COST
from ...model.plan import Plan
from ...model.result import End, relative_gap
from ..context import Context
from ..parameters import Scheduling


class Claim(NamedTuple):
    """A point of the front, and the bound at the last threshold before the previous point."""

    plan: Plan
    threshold: int
    bound: float


class Target(NamedTuple):
    """To show: no plan at this threshold costs less than `goal`."""

    threshold: int
    goal: float
    gap: float


def claims(context: Context, only: End | None) -> list[Claim]:
    """Of plans that tie in cost, the fastest stands for all."""
    archive = context.archive
    precision = context.network.precision
    found = list[Claim]()
    threshold = context.network.top_threshold
    dearer = -float("inf")
    with archive.lock:
        entries = archive.entries()
        if only == "fastest":
            return [Claim(plan, slowest, archive.bound(slowest)) for plan, slowest in entries[-1:]]
        for plan, slowest in entries:
            if plan.cost < dearer:
                found[-1] = found[-1]._replace(plan=plan)
            elif only == "cheapest" and found:
                break
            else:
                found.append(Claim(plan, threshold, archive.bound(threshold)))
                dearer = plan.cost if precision.step else precision.dearer(plan.cost)
            threshold = slowest - 1
    return found


def open_targets(context: Context, only: End | None, gap: float) -> list[Target]:
    """The claims that are not yet within `gap`. With a gap of 0, none is left on an optimal front."""
    precision = context.network.precision
    archive = context.archive
    network = context.network
    targets = []
    for plan, threshold, bound in claims(context, only):
        if not precision.meets(bound, min(plan.cost, LARGEST_PLAN_COST)):
            if (present_gap := relative_gap(min(plan.cost, LARGEST_PLAN_COST), bound)) > gap:
                targets.append(Target(threshold, goal_at(context, threshold, gap), present_gap))
                targets += [] if only else _targets_within(context, plan, threshold, gap)
        elif (
            only == "cheapest"
            and not gap
            and (faster := network.threshold_within(plan.time) - 1) >= context.least_threshold
        ):
            # This end is the fastest of the cheapest plans, so every faster plan must cost more.
            dearer = min(precision.dearer(archive.least_cost(threshold)), goal_at(context, faster, 0.0))
            if archive.bound(faster) < precision.cutoff(dearer):
                targets.append(Target(faster, dearer, 1.0))
    # Showing that a threshold has no plan can be hopeless, so it gets no more effort than the widest gap.
    widest = max((target.gap for target in targets), default=1.0)
    return targets + [
        Target(threshold, context.ceiling, widest) for threshold in _thresholds_in_doubt(context, only)
    ]


def _targets_within(context: Context, plan: Plan, threshold: int, gap: float) -> list[Target]:
    """Where sums bind, the linear relaxation leaves few plans. So a long stretch of thresholds with a wide
    gap is halved, and the whole range gets good plans early."""
    own = context.network.threshold_within(plan.time)
    targets = []
    for within in sorted({own, (own + threshold) // 2} - {threshold}) if context.rules.needs_program else ():
        present_gap = relative_gap(min(plan.cost, LARGEST_PLAN_COST), context.archive.bound(within))
        if present_gap > max(gap, Scheduling.gap_worth_halving):
            targets.append(Target(within, goal_at(context, within, gap), present_gap))
    return targets


def _thresholds_in_doubt(context: Context, only: End | None) -> list[int]:
    """The two ends and the middle of the thresholds that have no plan yet, and may have one."""
    network = context.network
    fastest = context.archive.entries()[-1:]
    low = context.first_possible_threshold()
    high = fastest[0].threshold - 1 if fastest else network.top_threshold
    if low > high or (only == "cheapest" and fastest):
        return []
    return sorted({low, (low + high) // 2, high}, reverse=not network.products) if fastest else [high]


def goal_at(context: Context, threshold: int, gap: float) -> float:
    """The bound that would bring the threshold's best plan within the gap."""
    cost = context.goal(threshold)
    return cost if context.archive.best(threshold) is None else cost - 0.999 * gap * abs(cost)

"""A front as the terminal shows it: the verdict, the trade-offs, then the plans."""

import itertools
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ...model.notices import cautions_in
from ...model.numbers import exact
from ...model.problem import instance_of, is_timed
from ...model.result import Point, Result
from ..content.claims import caveats, gap_label, sizes, total_flow_text
from ..content.columns import flow_varies, has_rate_card, shipment_columns, shipped
from ..content.costs import labelled_parts
from ..content.figures import cost_decimals
from ..content.thinning import spread
from ..text import counted, number, percent, rounded
from .layout import on_the_point, paragraph, table, table_width

MOST_POINTS = 25
MOST_PLANS = 6
MOST_SHIPMENTS = 30
MOST_PLACES = 10

_DISPENSABLE = ("Time saved", "Bound", "Extra cost")  # on a narrow screen, in this order


def front_lines(
    front: Result, width: int = 80, *, everything: bool = False, plans: Sequence[int] = ()
) -> Iterator[str]:
    """`plans` numbers, from 1, the points whose whole plan is wanted."""
    yield from paragraph(_verdict(front), width)
    deadline = "" if front.deadline is None else f"; deadline {number(front.deadline)}"
    yield from paragraph(f"{sizes(front.problem)}; total flow {total_flow_text(front)}{deadline}.", width)
    for caution in cautions_in(front.problem.notices):
        yield from paragraph(caution, width)
    if not front.points:
        yield from paragraph(" ".join(["That does not mean there is none.", *caveats(front)]), width)
        return
    count, decimals = len(front.points), cost_decimals([*front.points, *filter(None, [front.start])])
    shown = spread(count, count if everything else MOST_POINTS)
    yield ""
    yield from _trade_offs(front, shown, width, decimals)
    for remark in _remarks(front, len(shown), decimals):
        yield ""
        yield from paragraph(remark, width)
    asked = [k - 1 for k in plans if k <= count]
    chosen = asked or (range(count) if everything or count <= MOST_PLANS else (0, count - 1))
    for k in chosen:
        yield ""
        yield from plan_lines(front.points[k], f"Plan {k + 1}", width, everything or bool(asked), decimals)
    if len(chosen) < count and not asked:
        yield ""
        yield from paragraph("These are the cheapest and fastest plans. --plan N prints another.", width)


def _verdict(front: Result) -> str:
    found = counted(len(front.points), "point")
    if not front.points:
        return "Stopped before any plan was found."
    if front.stop_reason == "cost_limit":
        return f"Stopped at the cost limit: {found}, proved."
    if front.status == "heuristic":
        return f"Heuristic: {found} by the method {front.method}, which proves nothing."
    if front.status == "stopped":
        gap = f", widest gap {percent(front.widest_gap)}" if front.widest_gap else ""
        return f"Stopped before the proof was complete: {found}{gap}."
    if front.only or not is_timed(front.problem):
        return f"Optimal: the {front.only or 'cheapest'} plan, proved."
    if len(front.points) == 1:
        return "Optimal: one plan is both the cheapest and the fastest, proved."
    return f"Optimal: the whole front, proved, has {found}."


def _trade_offs(front: Result, shown: list[int], width: int, decimals: int) -> Iterator[str]:
    points = [front.points[k] for k in shown]
    columns = {"Plan": [str(k + 1) for k in shown], "Cost": [number(p.cost, decimals) for p in points]}
    if is_timed(front.problem):
        columns["Time"] = [number(point.time) for point in points]
    if flow_varies(instance_of(front.problem)):
        columns["Shipped"] = [number(shipped(point)) for point in points]
    if len(points) > 1:
        steps = [(_less(b.cost, a.cost), _less(a.time, b.time)) for a, b in itertools.pairwise(points)]
        columns["Extra cost"] = ["", *(f"+{number(extra, decimals)}" for extra, _ in steps)]
        columns["Time saved"] = ["", *(number(saved) for _, saved in steps)]
        columns["Per time unit"] = ["", *(rounded(extra / saved) if saved else "" for extra, saved in steps)]
    columns = {heading: on_the_point(cells) for heading, cells in columns.items()}
    if front.status == "stopped":
        columns["Bound"] = on_the_point(
            ["" if p.lower_bound is None else number(p.lower_bound, decimals) for p in points]
        )
        columns["Gap"] = [gap_label(point) for point in points]
    for heading in _DISPENSABLE:
        if table_width(_rows(columns)) > width:
            columns.pop(heading, None)
    return table(_rows(columns), width)


def _rows(columns: Mapping[str, Sequence[str]]) -> list[Sequence[str]]:
    return [list(columns), *zip(*columns.values(), strict=True)]


def _less(value: float, other: float) -> float:
    return float(exact(value) - exact(other))


def _remarks(front: Result, shown: int, decimals: int) -> Iterator[str]:
    if shown < len(front.points):
        yield (
            f"{shown} of {len(front.points):,} points are shown, each compared with the row above. "
            "--all prints every point and plan."
        )
    yield from caveats(front)
    if front.status == "stopped" and front.only != "cheapest":
        if front.least_time is None:
            yield "Faster plans may exist."
        elif front.least_time < front.points[-1].time:
            yield f"Faster plans exist, down to time {number(front.least_time)}."
    if front.start:
        yield _savings(front.start, front, decimals)


def _savings(start: Point, front: Result, decimals: int) -> str:
    timed = is_timed(front.problem)
    takes = f" and takes time {number(start.time)}" if timed else ""
    text = f"The starting plan costs {number(start.cost, decimals)}{takes}."
    numbered = list(enumerate(front.points, 1))
    gains = []
    if cheaper := [(k, p) for k, p in numbered if p.time <= start.time and p.cost < start.cost]:
        k, point = cheaper[0]
        saved = _less(start.cost, point.cost)
        share = f" ({percent(saved / start.cost)})" if start.cost > 0 else ""
        gains.append(f"Plan {k} saves {number(saved, decimals)}{share}{' and is no slower' * timed}.")
    if faster := [(k, p) for k, p in numbered if p.cost <= start.cost and p.time < start.time]:
        k, point = faster[-1]
        gains.append(f"Plan {k} is faster by {number(_less(start.time, point.time))} and costs no more.")
    if not gains and (first := front.points[0]).cost < start.cost:
        gains.append(f"Plan 1 saves {number(_less(start.cost, first.cost), decimals)}, but is slower.")
    return " ".join([text, *(gains or ["No plan here beats it."])])


def plan_lines(point: Point, title: str, width: int, whole: bool, decimals: int) -> Iterator[str]:
    instance, plan = point.shipments.instance, point.shipments.plan
    labels = labelled_parts(instance, "variable")
    parts = {label.lower(): cost for part, label in labels.items() if (cost := getattr(plan.parts, part))}
    split = " + ".join(f"{name} {number(cost, decimals)}" for name, cost in parts.items())
    split = f" ({split})" if parts.keys() - {"variable"} else ""
    time = f", time {number(point.time)}" if instance.routes.has_times else ""
    yield from paragraph(f"{title}: cost {number(point.cost, decimals)}{split}{time}", width)
    count = len(point.shipments)
    largest = np.argsort(-plan.units.astype(np.int64), kind="stable")[: count if whole else MOST_SHIPMENTS]
    yield from _shipments(point, np.sort(largest), width, decimals) if count else ["  Nothing is shipped."]
    if len(largest) < count:
        yield f"  The {len(largest)} largest of {count:,} shipments; --all prints every one."
    at_places = (
        ("Through depots", "depot", point.depot_throughput),
        ("Unmet demand", "destination", point.unmet_demand),
        ("Unused supply", "origin", point.unused_supply),
    )
    for label, kind, amounts in at_places:
        if amounts:
            yield from paragraph(f"{label}: {_at_places(kind, amounts, whole)}", width, "  ")


def _shipments(point: Point, chosen: np.ndarray, width: int, decimals: int) -> Iterator[str]:
    instance, plan = point.shipments.instance, point.shipments.plan
    cells = shipment_columns(instance, plan.routes[chosen], plan.units[chosen])
    columns = {"From": cells["origin"], "To": cells["destination"]}
    if any(cells["mode"]):
        columns["Mode"] = [mode or "" for mode in cells["mode"]]
    names = len(columns)
    columns["Amount"] = on_the_point([number(amount) for amount in cells["amount"]])
    rates = zip(cells["unit_cost"], has_rate_card(instance, plan.routes[chosen]), strict=True)
    prices = [rounded(rate, 5 if is_average else 10, min(decimals, 2)) for rate, is_average in rates]
    columns["Unit cost"] = on_the_point(prices)
    if instance.routes.has_times:
        columns["Time"] = on_the_point([number(time) for time in cells["route_time"]])
    return table(_rows(columns), width, names)


def _at_places(kind: str, amounts: Mapping[str, float], whole: bool) -> str:
    names = list(amounts)
    if not whole and len(names) > MOST_PLACES:
        names = sorted(names, key=lambda name: -amounts[name])[:MOST_PLACES]
    listed = ", ".join(amount_at(amounts[name], kind, name) for name in names)
    if len(names) < len(amounts):
        total = float(sum(map(exact, amounts.values())))
        listed += f" and {len(amounts) - len(names):,} more places ({number(total)} in all)"
    return listed


def amount_at(amount: float, kind: str, name: str) -> str:
    """A place that has only a number is given its kind: "3 at 3" would not be understood."""
    return f"{number(amount)} at {kind} {name}" if name.isdigit() else f"{number(amount)} at {name}"

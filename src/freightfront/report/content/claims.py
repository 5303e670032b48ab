"""What a result says and what it proves, in plain words. The page, workbook and plot all quote these."""

import math
from dataclasses import dataclass

from ...model.instance import Instance
from ...model.limits import LARGEST_PLAN_COST
from ...model.numbers import tidy
from ...model.problem import Problem, instance_of, is_timed
from ...model.result import Point, Result, StopReason
from ..text import counted, flow_text, number, percent
from .columns import flow_varies
from .costs import is_itemised, possible_parts
from .figures import Figures, share_of

FREE_FLOW = "free: only a destination with a shortage cost may go short"

_STOP_REASONS: dict[StopReason, str] = {
    "time_limit": "The time limit was reached.",
    "gap": "Every gap is within the one that was asked for.",
    "interrupt": "The run was interrupted.",
    "callback": "The callback asked to stop.",
    "memory": "The memory ran out before the proof was complete. Fewer threads need less.",
    "cost_limit": f"Faster plans cost {LARGEST_PLAN_COST:g} or more, which is the limit, and are left out. "
    "To see them, state the costs in larger units.",
}

_PART_MEANINGS = {
    "production": "What the origins' rates come to, on all that they send.",
    "handling": "What the depots' rates come to, on all that they pass on.",
    "freight": "What the routes' rates come to, on all that they carry.",
    "shortage": "The shortage cost of each unit of demand that is left unmet.",
}


@dataclass(frozen=True)
class Claims:
    result: Result
    figures: Figures

    @classmethod
    def of(cls, result: Result) -> "Claims":
        return cls(result, Figures.of(result))

    @property
    def timed(self) -> bool:
        return is_timed(self.result.problem)

    @property
    def is_idle(self) -> bool:
        """Whether there is nothing to say of the plans. A flow of 0 may still pay for shortages or sites."""
        return not self.result.total_flow and not any(
            point.cost or point.shipments for point in self.result.points
        )

    def headline(self) -> str:
        result, count = self.result, len(self.result.points)
        flow = result.total_flow
        task = "serve the demand" if flow == "free" else f"ship {number(flow)} unit{'s' * (flow != 1)}"
        if not count:
            return f"No plan can {task}" if result.status == "infeasible" else "No plan was found yet"
        if self.is_idle:
            return "There is nothing to ship"
        if count > 1:
            return f"{count:,} ways to {task}"
        if result.status != "optimal":
            return f"A plan to {task}"
        return f"The {result.only or ('best' if self.timed else 'cheapest')} way to {task}"

    def summary(self) -> list[str]:
        points, cost, time = self.result.points, self.figures.cost, self.figures.time
        if not points:
            return []
        first, last = points[0], points[-1]
        if self.is_idle:
            return ["The total flow is 0, so the only plan moves nothing and costs nothing."]
        takes = f", with a delivery time of {time(first.time)}" if self.timed else ""
        if len(points) == 1:
            return [f"It costs {cost(first.cost)}{takes}.", *self._shortages(), *self._savings()]
        found, extra = "plan" if self.result.status == "optimal" else "plan found", last.cost - first.cost
        return [
            f"The cheapest {found} costs {cost(first.cost)}{takes}.",
            f"The fastest {found} cuts that time to {time(last.time)} "
            f"and costs {cost(extra)} more{share_of(extra, first.cost)}.",
            *self._shortages(),
            *self._savings(),
        ]

    def _shortages(self) -> list[str]:
        """Where the flow is free, speed may come from leaving demand unmet, which a time does not show."""
        points = self.result.points
        if not flow_varies(instance_of(self.result.problem)):
            return []
        first, last = (tidy(math.fsum(point.unmet_demand.values())) for point in (points[0], points[-1]))
        if not (first or last):
            return []
        if len(points) == 1:
            return [f"It leaves a demand of {number(first)} unmet."]
        nothing = "" if points[-1].shipments else ", which ships nothing"
        return [
            f"Unmet demand is {number(first)} in the cheapest and {number(last)} in the fastest{nothing}."
        ]

    def _savings(self) -> list[str]:
        start, cost = self.result.start, self.figures.cost
        if start is None:
            return []
        takes = f", with a time of {self.figures.time(start.time)}" if self.timed else ""
        said = f"The starting plan costs {cost(start.cost)}{takes}."
        if self.result.deadline is not None and start.time > self.result.deadline:
            said += " It misses the deadline."
        better = [
            (k, point)
            for k, point in enumerate(self.result.points, 1)
            if point.cost <= start.cost and point.time <= start.time
            if (point.cost, point.time) != (start.cost, start.time)
        ]
        if not better:
            cheaper = self.result.points[0].cost < start.cost
            both = " without being slower" if cheaper else ""
            return [said, f"No plan here is cheaper{both}."]
        k, point = better[0]
        name, saved = f"Plan {k:,}" if len(self.result.points) > 1 else "This plan", start.cost - point.cost
        if not saved:
            return [said, f"{name} is faster at the same cost."]
        pace = "" if not self.timed else " and is faster" if point.time < start.time else " and is as fast"
        return [said, f"{name} saves {cost(saved)}{share_of(saved, start.cost)}{pace}."]

    def verdict(self) -> str:
        """The status in a few words."""
        if self.result.status == "stopped":
            return "Not fully proved" if self.result.points else "Stopped early"
        labels = {"optimal": "Proved optimal", "heuristic": "Not proved", "infeasible": "Infeasible"}
        return labels[self.result.status]

    def proof(self) -> list[str]:
        result = self.result
        if result.status == "infeasible":
            return ["No plan with this total flow keeps to the supplies, demands, routes and other rules."]
        if not result.points:
            said = ["The search stopped before it found a plan. That does not mean there is none."]
            return said + caveats(result)
        if result.status == "optimal":
            said = [self._full_proof()]
        elif result.status == "heuristic":
            said = [
                f"The textbook method “{result.method}” gives workable plans, correctly costed, but no "
                f"proof: {'cheaper or faster' if self.timed else 'cheaper'} plans may exist."
            ]
        else:
            said = ["The search stopped before its proof was complete.", *self._partial_proof()]
        said += caveats(result)
        if result.only and self.timed:
            other = "faster, dearer" if result.only == "cheapest" else "cheaper, slower"
            said.append(f"Only the {result.only} plan was asked for; there may be {other} ones.")
        if result.deadline is not None:
            said.append(f"Only routes within the deadline of {number(result.deadline)} were considered.")
        return said

    def _full_proof(self) -> str:
        if not self.timed:
            return "No plan costs less."
        if self.result.only == "cheapest":
            return "No plan costs less, and none at this cost is faster."
        if self.result.only == "fastest":
            return "No plan is faster, and none as fast costs less."
        if len(self.result.points) == 1:
            return "No plan is cheaper and none is faster, so there is no trade-off to make."
        return "Each plan is the cheapest possible for its time, and no trade-off is missing."

    def _partial_proof(self) -> list[str]:
        result, points = self.result, self.result.points
        gaps = [point.gap for point in points]
        if len(points) == 1:
            said = [self.point_proof(0)]
        else:
            said = [f"Every plan is workable. Costs proved so far: {gaps.count(0):,} of {len(points):,}."]
            if result.widest_gap:
                said.append(f"The widest gap between a cost and its bound is {percent(result.widest_gap)}.")
            if None in gaps:
                said.append(f"Nothing is proved about {counted(gaps.count(None), 'plan')}.")
            said.append("Other trade-offs may exist.")
        if self.timed and result.only != "cheapest":
            if result.least_time is None:
                said.append("A faster plan may exist.")
            elif result.least_time < points[-1].time:
                said.append(f"A time of {self.figures.time(result.least_time)} is possible, but not shown.")
        return said

    def point_proof(self, index: int) -> str:
        """What the bound of one point says, no more."""
        point = self.result.points[index]
        if point.gap is None:
            return "Nothing is proved: a cheaper plan may exist."
        rivals = f" faster than plan {index:,}" if index else ""
        if self.result.only == "fastest" and self.timed:
            rivals = " this fast"
        if point.gap == 0:
            return f"No plan{rivals} costs less."
        return f"No plan{rivals} costs less than {self.figures.bound(point)}: a gap of {percent(point.gap)}."

    def scope(self) -> list[tuple[str, str]]:
        """The question that was answered, as labelled facts."""
        result, problem, instance = self.result, self.result.problem, instance_of(self.result.problem)
        supply, demand = (
            number(tidy(sum(arcs.most.tolist()) / instance.scale))
            for arcs in (instance.origin_arcs, instance.destination_arcs)
        )
        facts = [
            ("Origins", f"{len(problem.origins):,}, with a supply of {supply}"),
            *([("Depots", f"{len(problem.depots):,}")] if problem.depots else []),
            ("Destinations", f"{len(problem.destinations):,}, with a demand of {demand}"),
            ("Routes", f"{len(instance.routes):,}"),
            ("Total flow", FREE_FLOW if result.total_flow == "free" else total_flow_text(result)),
        ]
        if rules := _rules(instance):
            facts.append(("Rules", ", ".join(rules)))
        if result.deadline is not None:
            facts.append(("Deadline", number(result.deadline)))
        return [*facts, ("Method", result.method), ("Status", result.status)]

    def terms(self) -> list[tuple[str, str]]:
        terms = _cost_terms(instance_of(self.result.problem))
        if self.timed:
            meaning = "when the last delivery arrives"
            if self.result.problem.depots:
                meaning = "depots hold stock, so the times before and after one are not added"
            terms.append(("Time", f"The time of the slowest route used: {meaning}."))
        if self.result.status == "stopped":
            terms += [
                ("Bound", "A cost that no plan can go below, as far as the proof got."),
                ("Gap", "How far a cost lies above its bound, as a share. The possible saving may be less."),
            ]
        rounded = " Long decimals are shown rounded." if self.figures.rounded else ""
        return [*terms, ("Units", f"Costs, times and amounts are in the units of the input.{rounded}")]


def _rules(instance: Instance) -> list[str]:
    """What a plan must keep to, beyond the supplies, demands and capacities."""
    stated = dict.fromkeys(term.plural for terms in instance.terms.values() for term in terms if term.binds)
    counts = (f"at most {counted(most, table[:-1])}" for table, most in instance.most_sites.items())
    return [*stated, *counts]


def _cost_terms(instance: Instance) -> list[tuple[str, str]]:
    if is_itemised(instance):
        parts = [part for part in possible_parts(instance) if part in _PART_MEANINGS]
        terms = [("Cost", f"The per-unit costs ({', '.join(parts)}), plus any charges.")]
        terms += [(part.capitalize(), _PART_MEANINGS[part]) for part in parts]
    else:
        terms = [("Cost", "The cost per unit of all that is shipped, plus any route and origin charges.")]
    if "price_breaks" in instance.routes.terms or "minimum_charge" in instance.routes.terms:
        terms.append(("Unit cost", "With price breaks or a minimum charge, what a unit pays on average."))
    return terms


def caveats(result: Result) -> list[str]:
    """Why it stopped, and whether its bounds are this release's own."""
    said = [_STOP_REASONS[result.stop_reason]] if result.stop_reason else []
    if result.inherited_bounds:
        said.append(
            "Some bounds come from a stored result of an earlier release, and may rest on HiGHS. "
            "Solve without resuming to prove them afresh."
        )
    return said


def total_flow_text(result: Result) -> str:
    """Where "max" takes a search, a run that found no plan has no amount for it."""
    return flow_text("max" if result.problem.total_flow == "max" and not result.points else result.total_flow)


def gap_label(point: Point) -> str:
    return "no bound" if point.gap is None else percent(point.gap) if point.gap else "proved"


def sizes(problem: Problem) -> str:
    counts = {
        "origin": len(problem.origins),
        "depot": len(problem.depots),
        "destination": len(problem.destinations),
        "route": len(instance_of(problem).routes),
    }
    return ", ".join(counted(count, noun) for noun, count in counts.items() if count or noun != "depot")

"""What a comparison says of each scenario, in words."""

from dataclasses import dataclass

from ....model.batch import Case
from ....model.errors import listing
from ....model.result import Point
from ...text import share_text
from ..amounts import delivered, unmet
from ..emissions import co2_change, co2_text
from ..figures import Figures, less, share_of
from ..limits import binding_titles
from ..times import service_level_of
from .best import has_least_time
from .differences import Cell, fastest


@dataclass(frozen=True)
class Findings:
    base: Case
    figures: Figures
    lead_name: str  # "cheapest" or "fastest"
    timed: bool

    def sentences(self, case: Case, lead: Cell) -> list[str]:
        point = lead.best.point
        if case.status == "infeasible":
            return ["No plan is possible.", *filter(None, [case.reason])]
        if point is None:
            return ["No plan was found, but one may exist." if case.finished else "It is not solved yet."]
        said = [
            self._cost(lead, point),
            *self._doubt(lead, point),
            *self._volume(point),
            *self._emitted(case, point),
        ]
        if binding := binding_titles(point):
            said.append(f"Limits that bind in it: {listing(binding, show=str)}.")
        if case.front and (most := case.front.flow_bound) is not None:
            said.append(f"It may be possible to ship more, up to {self.figures.quantity(most)} in all.")
        said += self._speed(case)
        return said + ["Solving it was stopped early."] * (not case.finished)

    def _cost(self, lead: Cell, point: Point) -> str:
        """Unmet demand comes before the cost, or a plan that delivers less would pass for a saving."""
        money = self.figures.money
        plan = f"The {self.lead_name} plan{'' if lead.best.is_proved else ' found'}"
        short = f" leaves {self.figures.quantity(unmet(point))} of demand unmet and" if unmet(point) else ""
        said = f"{plan}{short} costs {money(point.cost)}"
        if lead.difference is None:
            return f"{said}."
        if not (found := lead.difference.found):
            return f"{said}, which is the same."
        way = "more" if found > 0 else "less"
        return f"{said}, which is {money(abs(found))} {way}{share_of(abs(found), self.base.points[0].cost)}."

    def _doubt(self, lead: Cell, point: Point) -> list[str]:
        difference = lead.difference
        if difference is None:
            if not point.gap or lead.best.bound is None:
                return []
            return [f"That is at most {self.figures.excess([point])} above the best possible."]
        if difference.proof == "exact":
            return []
        lower = None if difference.lower is None else self.figures.money_change(difference.lower, up=False)
        upper = None if difference.upper is None else self.figures.money_change(difference.upper, up=True)
        if lower and upper:
            span = f"from {lower} to {upper}"
        else:
            span = f"at least {lower}" if lower else f"at most {upper}"
        if difference.proof == "sign proved":
            return [f"The true difference is {span}."]
        if not (lower and upper):
            return ["That difference is not proved, as there is no bound."]
        return [f"That difference is smaller than the gaps, so it is not proved: the true one is {span}."]

    def _volume(self, point: Point) -> list[str]:
        if not self.base.points or not (more := less(delivered(point), delivered(self.base.points[0]))):
            return []
        return [f"It delivers {self.figures.quantity(abs(more))} {'more' if more > 0 else 'less'}."]

    def _emitted(self, case: Case, point: Point) -> list[str]:
        if (co2 := point.co2) is None:
            return []
        said = f"It emits {co2_text(co2, self.figures.labels)}"
        before = self.base.points[0].co2 if self.base.points and case is not self.base else None
        if before is None:
            return [f"{said}."]
        change = "the same" if co2 == before else co2_change(co2, before, self.figures.labels)
        return [f"{said}, which is {change}."]

    def _takes(self, point: Point) -> str:
        level = service_level_of(point.shipments.instance)
        time = self.figures.duration(point.time)
        return f"delivers {share_text(level)} within {time}" if level else f"takes {time}"

    def _speed(self, case: Case) -> list[str]:
        point = fastest(case)
        before = None if case is self.base else fastest(self.base)
        if point is None or not self.timed or (before and self._takes(before) == self._takes(point)):
            return []
        found = "" if has_least_time(case) else " found"
        short = unmet(point) if unmet(point) != unmet(case.points[0]) else 0
        plan = "It" if self.lead_name == "fastest" else f"The fastest plan{found}"
        said = f"{plan} {self._takes(point)}"
        said += f" and leaves {self.figures.quantity(short)} of demand unmet" if short else ""
        said += f"; without the change it {self._takes(before)}" if before else ""
        return [f"{said}."]

"""What a comparison says, in words and in short cells, for the terminal, the page and the workbook."""

from dataclasses import dataclass
from typing import NamedTuple

from ...model.problem import instance_of
from ...model.result import Point
from ..text import number
from .columns import delivered, unmet
from .costs import is_itemised, part_label, possible_parts
from .differences import Cell, Difference, DifferenceTable, Row
from .figures import Figures, less, share_of, titled
from .sites import sites

LEGEND = {
    "*": "the best found, which is not proved to be the best",
    "~": "proved to be more, or to be less, but not by how much",
    "?": "not proved: the difference is within the gaps, and may even go the other way",
    "!": "leaves more demand unmet than the problem as it is",
    "none": "no plan exists",
    "unknown": "no plan was found, but one may exist",
}
_PROOF_MARKS = {"exact": "", "sign proved": "~", "not proved": "?"}


class Shown(NamedTuple):
    """A figure, and marks that LEGEND explains."""

    text: str = ""
    marks: str = ""


class Breakdown(NamedTuple):
    """A figure of each scenario's leading plan, in the order of the rows. None where it has no plan."""

    label: str
    values: list[float | None]


@dataclass(frozen=True)
class Findings:
    table: DifferenceTable
    figures: Figures

    @classmethod
    def of(cls, table: DifferenceTable) -> "Findings":
        return cls(table, table.figures)

    def sentences(self, row: Row) -> list[str]:
        scenario, point = row.scenario, row.lead.best.point
        if scenario.status == "infeasible":
            return ["No plan is possible.", *filter(None, [scenario.reason])]
        if point is None:
            return ["No plan was found, but one may exist." if scenario.finished else "It is not solved yet."]
        said = [self._cost(row, point), *self._doubt(row.lead), *self._volume(row, point), *self._speed(row)]
        return said + ["Its solve was cut short."] * (not scenario.finished)

    def _cost(self, row: Row, point: Point) -> str:
        """Unmet demand comes before the cost, or a plan that delivers less would pass for a saving."""
        money, difference = self.figures.money, row.lead.difference
        plan = f"The {self.table.lead_name} plan{'' if row.lead.best.is_proved else ' found'}"
        short = f" leaves {self._quantity(unmet(point))} of demand unmet and" if unmet(point) else ""
        said = f"{plan}{short} costs {money(point.cost)}"
        if difference is None or (base := self.table.rows[0].lead.best.point) is None:
            return f"{said}."
        if not difference.found:
            return f"{said}, which is the same."
        size, way = abs(difference.found), "more" if difference.found > 0 else "less"
        return f"{said}, which is {money(size)} {way}{share_of(size, base.cost)}."

    def _doubt(self, cell: Cell) -> list[str]:
        difference = cell.difference
        if difference is None:
            point = cell.best.point
            is_open = point and point.gap and cell.best.bound is not None
            return (
                [f"That is at most {self.figures.excess([point])} above the best possible."]
                if point and is_open
                else []
            )
        if difference.proof == "exact":
            return []
        span = self._span(difference)
        if difference.proof == "sign proved":
            return [f"The true difference is {span}."]
        if difference.least is None or difference.most is None:
            return ["That difference is not proved, as there is no bound."]
        return [f"That difference is smaller than the gaps, so it is not proved: the true one is {span}."]

    def _span(self, difference: Difference) -> str:
        least = None if difference.least is None else self.figures.money_change(difference.least, up=False)
        most = None if difference.most is None else self.figures.money_change(difference.most, up=True)
        return (
            f"from {least} to {most}"
            if least and most
            else f"at least {least}"
            if least
            else f"at most {most}"
        )

    def _volume(self, row: Row, point: Point) -> list[str]:
        base = self.table.rows[0].lead.best.point
        if base is None or not (more := less(delivered(point), delivered(base))):
            return []
        return [f"It delivers {self._quantity(abs(more))} {'more' if more > 0 else 'less'}."]

    def _speed(self, row: Row) -> list[str]:
        own, base = row.fastest, self.table.rows[0]
        if (
            own is None
            or not self.table.timed
            or (row is not base and base.fastest and base.fastest.time == own.time)
        ):
            return []
        found = "" if row.is_least_time_proved else " found"
        short = unmet(own) if unmet(own) != unmet(row.scenario.points[0]) else 0
        plan = "It" if self.table.lead_name == "fastest" else f"The fastest plan{found}"
        said = f"{plan} takes {self.figures.duration(own.time)}"
        said += f" and leaves {self._quantity(short)} of demand unmet" if short else ""
        if row is not base and base.fastest:
            said += f"; without the change it takes {self.figures.duration(base.fastest.time)}"
        return [f"{said}."]

    def _quantity(self, amount: float) -> str:
        return f"{number(amount)} {self.figures.labels.amount or ('unit' if amount == 1 else 'units')}"

    def cost(self, cell: Cell) -> Shown:
        point = cell.best.point
        if point is None:
            return Shown("none" if cell.best.is_impossible else "unknown")
        return Shown(self.figures.cost(point.cost), "" if cell.best.is_proved else "*")

    def change(self, cell: Cell) -> Shown:
        if (difference := cell.difference) is None:
            return Shown()
        marks = _PROOF_MARKS[difference.proof] + "!" * (difference.more_unmet > 0)
        return Shown(self.figures.change(difference.found), marks)

    def overview(self) -> dict[str, list[Shown]]:
        """The table of differences by its headings, without the scenarios' names."""
        rows, figures, labels = self.table.rows, self.figures, self.figures.labels
        leads = [row.lead.best.point for row in rows]
        columns = {
            titled("Cost", labels.currency): [self.cost(row.lead) for row in rows],
            "Difference": [self.change(row.lead) for row in rows],
            "%": [self._share(row.lead.difference) for row in rows],
        }
        if self.table.has_unmet:
            columns[titled("Unmet", labels.amount)] = [Shown(number(unmet(p)) if p else "") for p in leads]
        if self.table.timed:
            columns[titled("Time", labels.time)] = [Shown(figures.time(p.time) if p else "") for p in leads]
        if self.table.timed and not self.table.only:
            columns["Least time"] = [
                Shown(figures.time(row.fastest.time), "*" * (not row.is_least_time_proved))
                if row.fastest
                else Shown()
                for row in rows
            ]
        return columns

    def _share(self, difference: Difference | None) -> Shown:
        if difference is None or difference.share is None:
            return Shown()
        return Shown(
            f"{100 * difference.share:+z,.1f}".replace("-", self.figures.minus) if difference.found else "0.0"
        )

    def by_deadline(self, row: Row) -> list[Shown]:
        """A difference where both have a plan, and otherwise the cost. Only a difference has a sign."""
        return [self.change(cell) if cell.difference else self.cost(cell) for cell in row.within]

    def deadline_guide(self) -> str:
        currency = f" in {self.figures.labels.currency}" if self.figures.labels.currency else ""
        said = (
            f"The problem as it is has its least cost{currency}, and each scenario its difference from that."
        )
        base, *others = self.table.rows
        is_alone = (
            own.best.point and not first.best.point
            for row in others
            for first, own in zip(base.within, row.within, strict=True)
        )
        return said + " Where only the scenario has a plan, its whole cost is shown." * any(is_alone)

    def parts(self) -> list[Breakdown]:
        instances = [instance_of(row.scenario.problem) for row in self.table.rows]
        parts = dict.fromkeys(part for instance in instances for part in possible_parts(instance))
        plain = {} if any(map(is_itemised, instances)) else {"freight": "Per-unit costs"}
        plans = [point.shipments.plan if point else None for point in self._leads()]
        return [
            Breakdown(
                plain.get(part, part_label(part)),
                [getattr(plan.parts, part) if plan else None for plan in plans],
            )
            for part in parts
        ]

    def site_amounts(self) -> list[Breakdown]:
        """What each origin sends, and each depot passes on."""
        amounts = [
            {site.name: site.amount for site in sites(point)} if point else None for point in self._leads()
        ]
        names = dict.fromkeys(name for own in amounts for name in own or ())
        return [
            Breakdown(name, [None if own is None else own.get(name, 0.0) for own in amounts])
            for name in names
        ]

    def _leads(self) -> list[Point | None]:
        return [row.lead.best.point for row in self.table.rows]


def legend(shown: list[Shown]) -> dict[str, str]:
    """The entries that these cells need."""
    used = {mark for cell in shown for mark in (*cell.marks, cell.text)}
    return {mark: meaning for mark, meaning in LEGEND.items() if mark in used}

"""Counts what a method does, for a problem whose tableaux are too large to read."""

from collections import Counter
from collections.abc import Callable

from .steps import Cell
from .tableau import Amounts, Tableau
from .watcher import Choice, Neighbour, Pricing, Watcher


class Tally(Watcher):
    def __init__(self, tableau: Tableau, should_stop: Callable[[], bool]) -> None:
        super().__init__(should_stop)
        self._counts = Counter({"Rows, with any dummy": len(tableau.supply)})
        self._counts["Columns, with any dummy"] = len(tableau.demand)
        self._counts["Open cells"] = len(tableau.open)

    def summary(self) -> dict[str, int]:
        return {what: count for what, count in self._counts.items() if count}

    def allocating(self, rule: str, tableau: Tableau, amounts: Amounts, choice: Choice) -> None:
        self._counts["Cells filled by the starting rule"] += 1

    def completing(self, tableau: Tableau, amounts: Amounts, zeros: list[Cell]) -> None:
        self._counts["Zero cells added"] += len(zeros)

    def priced(self, tableau: Tableau, amounts: Amounts, pricing: Pricing) -> None:
        self._counts["Moves to empty closed cells" if pricing.emptying else "MODI moves"] += bool(
            pricing.loop
        )

    def round_started(self, tableau: Tableau, amounts: Amounts | None, given: bool) -> None:
        self._counts["Rounds"] += amounts is not None

    def surveyed(self, tableau: Tableau, amounts: Amounts, pricing: Pricing, found: list[Neighbour]) -> None:
        self._counts["Neighbours priced"] += len(tableau.open) - len(amounts)
        self._counts["Moves on a negative Δ"] += bool(pricing.loop)

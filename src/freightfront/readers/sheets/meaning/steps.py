"""What each origin pays once its output passes a threshold."""

import numpy as np

from ....model.errors import InputError, seen
from ..book import MARK, Book, Positions, name_key
from ..layout.tables import Amounts
from .numbers import Numbers
from .places import Places, agreed, best_names, keys_of

Steps = list[list[dict[str, float]]]


def origin_charges(
    book: Book, amounts: list[Amounts], origins: Places, destinations: Places
) -> list[Amounts]:
    """The charges that are about origins. Those of destinations have no place in the model."""
    sending, receiving = ({name_key(name) for name in side.names} for side in (origins, destinations))

    def is_about_origins(each: Amounts) -> bool:
        if not each.names:
            return len(each.cells) == len(origins)
        names = keys_of(book, best_names(book, each.names, sending))
        return len(names & sending) >= len(names & receiving) and bool(names & sending or len(names) > 1)

    return [each for each in amounts if each.role == "fixed" and is_about_origins(each)]


def origin_steps(book: Book, charges: list[Amounts], origins: Places, numbers: Numbers) -> Steps:
    steps: Steps = [[] for _ in origins.names]
    given_in: dict[tuple[int, float], tuple[Amounts, int]] = {}
    for each in charges:
        for place, above, charge, cell in _steps_of(book, each, origins, numbers):
            table, earlier = given_in.setdefault((place, above), (each, cell))
            if table is not each:
                raise InputError(
                    f"{seen(origins.names[place])} has a charge above {seen(above)} in "
                    f"{book.address(earlier)} "
                    f"and another in {book.address(cell)}. Keep one, or add them up in one cell."
                )
            steps[place].append({"above": above, "charge": charge})
    return steps


def _steps_of(
    book: Book, each: Amounts, origins: Places, numbers: Numbers
) -> list[tuple[int, float, float, int]]:
    is_idle = book.kind[each.cells] <= MARK
    if not isinstance(each.above, float):
        is_idle &= book.kind[each.above] <= MARK
    places = _places(book, each, origins, is_idle)
    keep = places >= 0
    cells, places = each.cells[keep], places[keep]

    def describe(what: str, k: int) -> str:
        return f"the {what} of {seen(origins.names[places[k]])}"

    charges = numbers.read(cells, "fixed", lambda k: describe("fixed cost", k))
    if isinstance(each.above, float):
        merged = agreed(book, charges, cells, places, origins.names, "fixed cost")
        source = dict(zip(places.tolist(), cells.tolist(), strict=True))
        return [(k, each.above, charge, source[k]) for k, charge in enumerate(merged.tolist()) if charge > 0]
    above = numbers.read(each.above[keep], "above", lambda k: describe("threshold", k))
    stated = ~is_idle[keep]
    numbers.refuse(
        np.isnan(above) & stated, each.above[keep], lambda k: describe("threshold", k), ". Write 0 or more."
    )
    numbers.refuse(np.isnan(charges) & stated, cells, lambda k: describe("charge", k), ". Write 0 or more.")
    return list(zip(*(column[stated].tolist() for column in (places, above, charges, cells)), strict=True))


def _places(book: Book, each: Amounts, origins: Places, is_idle: np.ndarray) -> Positions:
    if not each.names:
        return np.arange(len(origins))
    names = best_names(book, each.names, {name_key(name) for name in origins.names})
    optional = is_idle if each.totals is None else is_idle | each.totals
    if each.repeats and not isinstance(each.above, float):  # a name may be given once for its steps
        names = names[
            np.maximum.accumulate(np.where((book.kind[names] > 0) | optional, np.arange(len(names)), 0))
        ]
    return origins.indices(names, each.cells, optional)

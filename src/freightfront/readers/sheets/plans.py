"""Today's plan in a sheet, as a list of shipments or a matrix.

The problem is known by now, so the names of its places show where the plan stands.
"""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError, listing, seen, suggestion
from ...model.instance import Instance
from ...model.shipments import Shipment
from . import vocabulary as v
from .book import EMPTY, MARK, NUMBER, Book, Mask, Positions, name_key
from .cells.sheet import Sheet
from .meaning.account import count
from .meaning.numbers import Numbers
from .spelling import UNITS, is_nothing, is_unit
from .words import mentions, mode_in, rank, role, strict_role, words

_TITLE = re.compile(
    r"today( s)?( plan| shipments| flows)?|(current|starting|actual|as is|baseline) (plan|shipments|flows)"
    r"|actuals|heute|ist plan"
)
_NOW = frozenset({"today", "current", "actual", "actuals", "now"})
_NO_PLACE = ("total", "supply", "demand", "capacity", "plan", "other")  # what the edges of a matrix may say
_HEADING_ROWS = 50


class _Lines(NamedTuple):
    """A cell of each kind for every shipment. A mode that a title gives stands in the title's cell."""

    starts: Positions
    ends: Positions
    modes: Positions
    amounts: Positions
    label: str = ""


def is_called_a_plan(sheet: Sheet) -> bool:
    return _TITLE.fullmatch(" ".join(words(sheet.title))) is not None


def holds_only_a_plan(sheet: Sheet, chosen: str | None) -> bool:
    """Whether the problem can do without the sheet. "Today" may also be one version of the whole problem."""
    if not is_called_a_plan(sheet) and sheet.name.casefold() != (chosen or "").casefold():
        return False
    said = {strict_role(cell) for row in sheet.rows for cell in row if isinstance(cell, str) and cell}
    return not {"supply", "demand"} <= said and (
        is_called_a_plan(sheet) or said.isdisjoint({"cost", "charge"})
    )


def read_shipments(sheet: Sheet, instance: Instance, decimal: str | None) -> tuple[list[Shipment], str]:
    """The shipments, and words on where they stood. A mode is None where the sheet gives none."""
    book = Book([sheet])
    area, names = book.positions(0), _Names(book, instance)
    tables = list(_lists(book, area, names)) or list(_matrices(book, area, names))
    if not tables:
        raise InputError(
            "no plan was found. List it under the headings 'From', 'To' and 'Amount', or write a matrix with "
            f"the problem's names along its edges, such as {seen(instance.senders[0])} and "
            f"{seen(instance.receivers[0])}."
        )
    numbers = Numbers(book, [lines.amounts for lines in tables], decimal)
    shipments = [shipment for lines in tables for shipment in _shipments(lines, names, numbers)]
    if (unit := numbers.labels().amount) and instance.labels.amount not in ("", unit):
        own = instance.labels.amount
        if UNITS.get(own.lower()) or UNITS.get(unit):  # other words, such as "units", may mean the same
            raise InputError(f"the plan counts in {unit}, but the problem in {own}. Write both in one unit.")
    where = ", ".join(
        book.span(lines.amounts) + f" ({seen(lines.label)})" * bool(lines.label)
        for lines in tables
        if lines.amounts.size
    )
    said = f"{count(len(shipments), 'shipment')}{f' in {where}' * bool(where)}"
    if len({(own.origin, own.destination, own.mode) for own in shipments}) < len(shipments):
        said += "; those on one route are added up, and so share their loads"
    return shipments, said


class _Names:
    """The problem's names, however a cell spells their case and spacing."""

    def __init__(self, book: Book, instance: Instance) -> None:
        self.book = book
        modes = tuple(mode for mode in instance.routes.modes if mode)
        self.known = {"origin": instance.senders, "destination": instance.receivers, "mode": modes}
        self._by_code = {kind: self._matches(own, instance.depots.names) for kind, own in self.known.items()}
        self._is_known = {kind: np.not_equal(own, None) for kind, own in self._by_code.items()}  # type: ignore[call-overload]

    def _matches(self, known: tuple[str, ...], depots: tuple[str, ...]) -> np.ndarray:
        exact = set(known)
        keys = {name_key(name.removesuffix(" depot")): name for name in depots if name in exact}
        keys |= {name_key(name): name for name in known}
        found = [
            value if value in exact else keys.get(name_key(self.book.text_of(code)))
            for code, value in enumerate(self.book.values)
        ]
        return np.array(found, object)

    def are(self, kind: str, cells: Positions) -> Mask:
        return self._is_known[kind][self.book.code[cells]]

    def of(self, kind: str, cell: int) -> str:
        if (name := self._by_code[kind][self.book.code[cell]]) is None:
            known = self.known[kind]
            hint = suggestion(self.book.text(cell), known) or f" The problem has {listing(known) or 'none'}."
            raise InputError(f"the {kind} {self.book.quoted(cell)} is not in the problem.{hint}")
        return name

    def mode(self, cell: int) -> str | None:
        """A problem without modes has one route for each pair, whatever carries it."""
        if not self.are("mode", np.array(cell)):
            if is_nothing(text := self.book.text(cell)) or not self.known["mode"]:
                return None
            if len(named := self.modes_in(text)) == 1:
                return named[0]
        return self.of("mode", cell)

    def modes_in(self, title: str) -> list[str]:
        return [mode for mode in self.known["mode"] if set(words(mode)) <= set(words(title)) and words(mode)]


def _shipments(lines: _Lines, names: _Names, numbers: Numbers) -> Iterator[Shipment]:
    book = numbers.book
    is_idle = book.kind[lines.amounts] == MARK
    amounts = numbers.read(np.where(is_idle, 0, lines.amounts), "supply", lambda _: "an amount", lines.label)
    for k in np.flatnonzero(amounts > 0).tolist():
        if not (book.kind[lines.starts[k]] and book.kind[lines.ends[k]]):
            raise InputError(
                f"{book.quoted(lines.amounts[k])} lacks the name of a place. Add it, or clear the cell."
            )
        ends = names.of("origin", lines.starts[k]), names.of("destination", lines.ends[k])
        yield Shipment(*ends, names.mode(lines.modes[k]), float(amounts[k]))


def _lists(book: Book, area: Positions, names: _Names) -> Iterator[_Lines]:
    if not (found := _headed_ends(book, area, names) or _ends_by_names(book, area, names)):
        return
    top, start, end = found
    heading, body = area[top - 1] if top else np.zeros_like(area[0]), area[top:].copy()
    texts = {k: book.text(cell) for k, cell in enumerate(heading) if k not in (start, end)}
    is_heading = (book.code[body[:, [start, end]]] == book.code[heading[[start, end]]]).all(axis=1)
    body = body[~(is_heading & bool(top)) & ~_are_totals(book, body, start, end, names)]
    body = body[book.kind[body[:, [start, end]]].any(axis=1)]
    if book.kind[body[:, start]].any():  # a pivot table names an origin once for its lines
        lines = np.arange(len(body))
        named = np.where((book.kind[body[:, start]] > 0) | (book.kind[body[:, end]] == EMPTY), lines, 0)
        codes = book.code[body[book.kind[body[:, start]] > 0, start]]
        if len(set(codes.tolist())) == len(codes):
            body[:, start] = body[np.maximum.accumulate(named), start]
    _refuse_several_plans(book, body, texts)
    modes = [k for k, text in texts.items() if role(text) == "mode"]
    modes = modes or [k for k in texts if 2 * names.are("mode", body[:, k]).sum() > len(body)]
    mode_cells = body[:, modes[0]] if modes else np.zeros(len(body), np.int64)
    for k in _amount_columns(book, body, {k: text for k, text in texts.items() if k not in modes[:1]}, names):
        own = np.full(len(body), heading[k]) if names.modes_in(texts[k]) else mode_cells
        yield _Lines(body[:, start], body[:, end], own, body[:, k], texts[k])


def _headed_ends(book: Book, area: Positions, names: _Names) -> tuple[int, int, int] | None:
    """The first row of the list, and its columns of senders and of receivers."""
    for row, cells in enumerate(area[:_HEADING_ROWS]):
        is_place = names.are("origin", cells) | names.are("destination", cells)
        ranks = {
            k: own
            for k, cell in enumerate(cells)
            if not is_place[k] and (own := rank(book.text(cell))) is not None
        }
        if len(set(ranks.values())) < 2:
            continue
        body = area[row + 1 :]
        start, end = (
            max((k for k in ranks if ranks[k] == wanted), key=lambda k: names.are(kind, body[:, k]).sum())
            for kind, wanted in (("origin", min(ranks.values())), ("destination", max(ranks.values())))
        )
        # "From" and "To" may also stand over the edges of a matrix.
        is_edge = len(body) and names.are("destination", body[0]).sum() > 1 and not book.kind[body[0, start]]
        if (
            not is_edge
            and (book.kind[body[:, end]] != NUMBER).sum() + names.are("destination", body[:, end]).sum()
            >= len(body) / 2
        ):
            return row + 1, start, end
    return None


def _ends_by_names(book: Book, area: Positions, names: _Names) -> tuple[int, int, int] | None:
    is_word = book.kind[area] < NUMBER
    sends, receives = (names.are(kind, area) & is_word for kind in ("origin", "destination"))
    has_numbers = (~is_word).any(axis=1)
    pairs = itertools.product(
        np.flatnonzero(sends.any(axis=0))[:20], np.flatnonzero(receives.any(axis=0))[:20]
    )
    lines = {(int(j), int(k)): sends[:, j] & receives[:, k] & has_numbers for j, k in pairs if j != k}
    best = max(lines, key=lambda pair: lines[pair].sum(), default=None)
    if best is None or 2 * lines[best].sum() <= has_numbers.sum():
        return None
    return int((has_numbers & (book.kind[area[:, best]] > 0).all(axis=1)).argmax()), *best


def _are_totals(book: Book, body: Positions, start: int, end: int, names: _Names) -> Mask:
    is_total = ~names.are("origin", body[:, start]) | ~names.are("destination", body[:, end])
    for k in np.flatnonzero(is_total).tolist():
        unknown = [
            cell
            for cell, kind in zip(body[k, [start, end]], ("origin", "destination"), strict=True)
            if not names.are(kind, cell)
        ]
        is_sum = any(mentions(book.text(cell), v.TOTAL) for cell in unknown)
        if not book.kind[body[k, [start, end]]].any() and (book.kind[body[k]] >= NUMBER).any():
            is_sum = not book.kind[body[k + 1 :, end]].any() or any(
                mentions(book.text(c), v.TOTAL) for c in body[k]
            )
            if not is_sum:
                raise InputError(
                    f"{book.span(body[k])} has a number, but no places. Name them, or clear the line."
                )
        is_total[k] = is_sum
    return is_total


def _refuse_several_plans(book: Book, body: Positions, texts: dict[int, str]) -> None:
    """As in the shipments of a report, where "Plan" numbers them."""
    has_amount = any(text.casefold() == "amount" for text in texts.values())
    for k in [
        k for k, text in texts.items() if text.casefold() in ("plan", "from plan", "scenario") and has_amount
    ]:
        if len(np.unique(book.code[body[:, k]])) > 1:
            raise InputError(f"the column {seen(texts[k])} tells several plans apart. Keep the lines of one.")
        del texts[k]


def _amount_columns(book: Book, body: Positions, texts: dict[int, str], names: _Names) -> list[int]:
    """One column, or one for each mode."""
    numeric = [k for k in texts if (book.kind[body[:, k]] >= NUMBER).any() or role(texts[k]) == "quantity"]
    may_be = [k for k in numeric if role(texts[k]) in (None, "plan", "quantity", "total", "flow", "demand")]
    may_be = [k for k in may_be if not mentions(texts[k], v.COST | v.CHARGE | v.PERIOD - {"week", "month"})]
    weighed = [k for k in may_be if not mentions(texts[k], v.VEHICLE - {"shipment"})]
    by_mode = [k for k in weighed if names.modes_in(texts[k])]
    if len(by_mode) > 1 and len({names.modes_in(texts[k])[0] for k in by_mode}) == len(by_mode):
        return by_mode
    said = [
        k
        for k in weighed
        if role(texts[k]) in ("plan", "quantity") or mentions(texts[k], v.WEIGHT) or is_unit(texts[k])
    ]
    best = (
        [k for k in weighed if mentions(texts[k], _NOW)]
        or said
        or [k for k in weighed if role(texts[k]) != "demand"]
    )
    if len(best) == 1:
        return best
    found = listing([texts[k] or book.span(body[:, k]) for k in best or numeric])
    if best:
        raise InputError(f"each of the columns {found} could hold the amounts. Head the right one 'Today'.")
    raise InputError(
        f"no column holds the amounts{f', only {found}' * bool(found)}. Add one headed 'Amount'."
    )


def _matrices(book: Book, area: Positions, names: _Names) -> Iterator[_Lines]:
    """Several may stand one under another, such as one for each mode or stage."""
    is_place = names.are("origin", area) | names.are("destination", area)
    is_number = book.kind[area] >= NUMBER
    headings = np.flatnonzero(
        is_place[:, 1:].any(axis=1) & ~is_number.any(axis=1) & _are_over_names(is_place)
    ).tolist()
    if not headings:  # the places are numbered
        first = np.flatnonzero(is_number.any(axis=1))[:1]
        headings = [row for row in first.tolist() if is_place[row][is_number[row]].all()]
    for top, bottom in itertools.pairwise([*headings, len(area)]):
        first = int(is_place[top].argmax())
        titles = [
            cell
            for cell in area[max(top - 2, 0) : top + 1].ravel()[::-1]
            if not names.are("mode", cell) or cell < area[top, 0]
        ]
        titles = [
            cell
            for cell in titles
            if book.kind[cell] and not is_number.ravel()[cell - 1] and not is_place.ravel()[cell - 1]
        ]
        if lines := _matrix(book, area[top], area[top + 1 : bottom], first, titles, names):
            yield lines


def _are_over_names(is_place: Mask) -> Mask:
    """Rows whose first name stands to the right of a name in one of the next rows."""
    first = np.where(is_place.any(axis=1), is_place.argmax(axis=1), is_place.shape[1])
    below = np.min([np.append(first[k:], [is_place.shape[1]] * k)[: len(first)] for k in (1, 2, 3)], axis=0)
    return first > below


def _matrix(
    book: Book, heading: Positions, body: Positions, first: int, titles: list[int], names: _Names
) -> _Lines | None:
    in_rows = (names.are("origin", body[:, :first]) | names.are("destination", body[:, :first])).sum(axis=0)
    if not in_rows.any():
        return None
    column = int(in_rows.argmax())
    said = [book.text(cell) for cell in titles]
    if other := next(
        (text for text in said if strict_role(text) in ("cost", "time", "charge", "distance")), None
    ):
        raise InputError(f"the matrix under {seen(other)} is no plan. Give the plan a sheet of its own.")
    modes = [k for k, cell in enumerate(heading) if role(book.text(cell)) == "mode"]
    columns = [k for k in range(column + 1, len(heading)) if k not in modes]
    body = body[(book.kind[body[:, columns]] >= NUMBER).any(axis=1) | names.are("origin", body[:, column])]
    rows = _places_along(book, body[:, column], names)
    columns = np.array(columns)[_places_along(book, heading[columns], names)].tolist()
    down, across, cells = body[rows, column], heading[columns], body[rows][:, columns]
    titled = next(
        (cell for cell, text in zip(titles, said, strict=True) if names.modes_in(text) or mode_in(text)), 0
    )
    mode_cells = np.repeat(body[rows, modes[0]], len(across)) if modes else np.full(cells.size, titled)
    ends = np.repeat(down, len(across)), np.tile(across, len(down))
    straight, turned = (
        names.are("origin", one).sum() + names.are("destination", other).sum()
        for one, other in ((down, across), (across, down))
    )
    corner = rank(book.text(heading[column]))
    if turned > straight or (turned == straight and corner is not None and corner > 2):
        ends = ends[::-1]
    return _Lines(
        *ends,
        mode_cells,
        cells.ravel(),
        next((text for text in said if role(text) in ("plan", "quantity") or is_unit(text)), ""),
    )


def _places_along(book: Book, edge: Positions, names: _Names) -> Mask:
    """False for totals and limits, and for a last line with no name. A name that is unknown is refused later."""
    is_place = names.are("origin", edge) | names.are("destination", edge)
    is_edge = np.array(
        [strict_role(text) in _NO_PLACE or mentions(text, v.TOTAL) for text in map(book.text, edge)], bool
    )
    is_past = np.arange(len(edge)) > np.flatnonzero(is_place).max(initial=-1)
    return is_place | ~(is_edge | (is_past & (book.kind[edge] == EMPTY)))

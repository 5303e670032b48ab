"""Slips that would leave a problem that looks sound: a line of words for costs, a name typed twice."""

import difflib
import itertools
import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from ....model.errors import InputError, listing
from ....model.notices import Caution
from ..book import NUMBER, TEXT, Book, Positions, name_key
from ..roles import TERM_BY_ROLE
from .choice import Choice
from .places import Places, keys_of

_SHORTEST_WORD = 4  # "Store A" and "Store B" are meant to differ
_MOST_REFUSED = 3  # more pairs than this are a scheme of codes
_MOST_COMPARED = 20
_LEAST_LIKENESS = 0.55


def absent_places(book: Book, choice: Choice, origins: Places, destinations: Places) -> list[str]:
    """Refuse a place that a matrix gives only words for, and tell of one that it leaves out."""
    matrix = choice.matrix
    what = TERM_BY_ROLE[choice.role or ""].noun
    notes = []
    for places, names, cells in (
        (origins, matrix.row_names, matrix.cells),
        (destinations, matrix.column_names, matrix.cells.T),
    ):
        if names is None or not places.is_named or len(names) >= len(places):
            continue
        present = keys_of(book, names)
        absent = {name_key(name): name for name in places.names if name_key(name) not in present}
        for name, line in _lines_near(book, names, cells, len(absent)):
            kinds = book.kind[line]
            if name_key(book.text(name)) in absent and (kinds == TEXT).any() and (kinds < NUMBER).all():
                raise InputError(
                    f"the {what} for {book.quoted(name)} is {book.quoted(line[(kinds == TEXT).argmax()])}, "
                    "which is not a number. Write a number, or a dash for none.",
                    cells=book.ranges(name, line[(kinds == TEXT).argmax()]),
                )
        if absent and choice.role != "cost" and not choice.mode:
            notes.append(f"{book.span(cells)} gives no {what} for {listing(list(absent.values()))}.")
    return notes


def _lines_near(
    book: Book, names: Positions, cells: Positions, reach: int
) -> Iterator[tuple[int, Positions]]:
    """The sheet's lines in and beside a matrix: the cell for a name, and the cells for values."""
    if not names.all() or not cells.all():
        return
    sheet, name_row, _ = book.locate(names[0])
    are_rows = name_row == book.locate(cells[0, 0])[1]
    area = book.positions(sheet) if are_rows else book.positions(sheet).T
    along, across = (1, 2) if are_rows else (2, 1)
    first, last = book.locate(names.min())[along], book.locate(names.max())[along]
    values = [book.locate(cell)[across] for cell in cells[0]]
    for line in area[max(first - reach - 1, 0) : last + reach + 2]:
        yield int(line[book.locate(names[0])[across]]), line[values]


def mistyped_names(
    book: Book, places: Places, amounts: tuple[float, ...], ends: Positions, partners: Positions
) -> list[str]:
    """Where only lanes list the places, a typo makes a second place with the same amount and other lanes."""
    if book.exact_names or not places.sources or not all(each.repeats for each, *_ in places.sources):
        return []
    alike = list(_alike(places.names, amounts))
    further = [pair for pair in _may_be_one(places.names, amounts, ends, partners) if pair not in alike]
    if not alike and not further:
        return []
    served: dict[int, set[int]] = defaultdict(set)
    involved = np.isin(ends, alike + further)
    for end, partner in zip(ends[involved].tolist(), partners[involved].tolist(), strict=True):
        served[end].add(partner)
    suspects = [pair for pair in alike + further if served[pair[0]].isdisjoint(served[pair[1]])]
    doubts = []
    for pair in suspects:
        rare, usual = sorted(pair, key=lambda k: (len(served[k]), -k))
        cell = places.name_cells[rare]
        if any(book.forced_role(places.name_cells[k]) == "place" for k in pair):
            continue
        doubts.append(f"{book.quoted(cell)} and {book.quoted(places.name_cells[usual])}")
        if pair in alike and len(served[rare]) == 1 and len(suspects) <= _MOST_REFUSED:
            raise InputError(
                f"{doubts[-1]} look like one {places.side}, and have the same {places.role}.",
                "Spell them the same way.",
                book.remedy("If they are different places", place=cell),
                cells=book.ranges(cell, places.name_cells[usual]),
            )
    caution = Caution(
        f"These names were read as different {places.side}s, although they are nearly alike: "
        f"{listing(doubts, show=str)}."
    )
    return [caution] if doubts else []


def _may_be_one(
    names: list[str], amounts: tuple[float, ...], ends: Positions, partners: Positions
) -> Iterator[tuple[int, int]]:
    """Places with one amount whose names are akin, or whose lanes add up to those that most places have."""
    lanes = np.bincount(ends, minlength=len(names))[: len(names)]
    usual = (
        int(np.bincount(lanes).argmax())
        if (lanes == lanes.max()).sum() < len(lanes) - 2
        else int(lanes.max())
    )
    groups: dict[float, list[int]] = defaultdict(list)
    for k in np.flatnonzero(lanes < len(np.unique(partners))).tolist():
        groups[amounts[k]].append(k)
    for group in groups.values():
        for one, other in itertools.combinations(sorted(group, key=lanes.__getitem__)[:_MOST_COMPARED], 2):
            fills_a_gap = len(group) == 2 and lanes[one] + lanes[other] == usual
            if fills_a_gap or _are_akin(name_key(names[one])[:80], name_key(names[other])[:80]):
                yield min(one, other), max(one, other)


def _are_akin(one: str, other: str) -> bool:
    if re.sub(r"\D", "", one) != re.sub(r"\D", "", other):
        return False
    differing = [
        " ".join(word for word in a.split() if word not in b.split()) for a, b in ((one, other), (other, one))
    ]
    if not all(differing):
        return True  # "Wells" and "Wells depot"
    return (
        max(map(len, differing)) > _SHORTEST_WORD
        and difflib.SequenceMatcher(None, differing[0], differing[1]).ratio() > _LEAST_LIKENESS
    )


def _alike(names: list[str], amounts: tuple[float, ...]) -> Iterator[tuple[int, int]]:
    """Names one slip apart share a form with at most one letter dropped, which spares comparing all pairs."""
    groups: dict[tuple[float, str], list[int]] = defaultdict(list)
    for k, name in enumerate(names):
        groups[amounts[k], re.sub(r"\D", "", name)].append(k)
    for group in (group for group in groups.values() if len(group) > 1):
        keys = {k: name_key(names[k])[:80] for k in group}
        sharing: dict[str, list[int]] = defaultdict(list)
        for k, key in keys.items():
            for form in {key[:at] + key[at + 1 :] for at in range(len(key) + 1)}:
                sharing[form].append(k)
        pairs = {p for each in sharing.values() for p in itertools.combinations(each[:_MOST_COMPARED], 2)}
        yield from (pair for pair in sorted(pairs) if _is_one_slip(keys[pair[0]], keys[pair[1]]))


def _is_one_slip(one: str, other: str) -> bool:
    """A letter added, dropped, changed or swapped with the next, in a word that is no mere tag."""
    words = itertools.zip_longest(*(re.findall(r"[^\W\d_]+", name) for name in (one, other)), fillvalue="")
    a, b = next(((a, b) for a, b in words if a != b), ("", ""))
    if max(len(a), len(b)) < _SHORTEST_WORD:
        return False
    at = next((k for k, (x, y) in enumerate(zip(a, b, strict=False)) if x != y), min(len(a), len(b)))
    a, b = a[at:], b[at:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])

"""Checks on the terms that are lists: steps, price breaks and sizes."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .errors import InputError, seen, suggestion
from .limits import MOST_STEPS
from .numbers import Floats, Ints, is_above
from .schedules import NO_SCHEDULES, Schedules
from .terms import TERM_BY_KEY, Step, Term
from .values import Locate, as_floats, as_list, as_name, as_number, as_object, refuse_where

_EXAMPLES = {
    "steps": '{"above": 0, "charge": 100}',
    "price_breaks": '{"from": 500, "unit_cost": 0.31}',
    "sizes": '{"name": "small", "capacity": 40, "charge": 100, "unit_cost": 0.5}',
}


def as_origin_steps(given: Any, origins: tuple[str, ...]) -> Schedules:
    """The steps of each origin that has any, from a list in the origins' order or a mapping by name."""
    if given is None:
        return NO_SCHEDULES
    if isinstance(given, Mapping):
        known = set(origins)
        for name in given:
            if name not in known:
                hint = suggestion(str(name), origins) or " Give one list of steps per origin."
                raise InputError(f"origin_steps names the unknown origin {seen(name)}.{hint}")
        given = [given.get(name) for name in origins]
    lists = as_list(given, "origin_steps", "a list with one list of steps per origin")
    if len(lists) != len(origins):
        raise InputError(
            f"origin_steps has {len(lists)} lists, but there are {len(origins)} origins. "
            "Give one for each, with [] for no steps."
        )
    return as_schedules(TERM_BY_KEY["steps"], lists, lambda row: f"origin_steps of {seen(origins[row])}")


def as_schedules(term: Term, given: Sequence[Any], locate: Locate) -> Schedules:
    """`given` has a list of entries, or None, for each row."""
    wanted = f"a list such as [{_EXAMPLES[term.key]}]"
    lists = [
        () if value is None else value if type(value) is list else as_list(value, locate(k), wanted)
        for k, value in enumerate(given)
    ]
    sizes = np.fromiter(map(len, lists), np.int64, len(lists))
    for k in np.flatnonzero(sizes > MOST_STEPS).tolist():
        raise InputError(
            f"{locate(k)} has {sizes[k]:,} {term.plural}, past the limit of {MOST_STEPS:,}. Merge some."
        )
    row = np.arange(len(lists)).repeat(sizes)
    noun = term.plural.split()[-1].removesuffix("s")

    def numbered(k: int) -> str:
        return f"{noun} {k - row.searchsorted(row[k]) + 1}"

    entries = list(itertools.chain.from_iterable(lists))

    def locate_entry(k: int) -> str:
        return f"{locate(int(row[k]))}, {numbered(k)}"

    if set(map(type, entries)) != {dict} or not set().union(*entries) <= set(term.words):
        entries = [_fields(term, entry, locate_entry(k)) for k, entry in enumerate(entries)]
    if term.key == "sizes":
        return _as_sizes(row, entries, locate_entry)
    amount, cost = (_column(key, entries, locate_entry) for key in term.words)
    if term.key == "steps":  # they add up, so their order says nothing
        order = np.lexsort((cost, amount, row))
        amount, cost = amount[order], cost[order]
    else:
        for k in np.flatnonzero((row[1:] == row[:-1]) & ~is_above(amount[1:], amount[:-1])).tolist():
            before, start = map(seen, amount[k : k + 2].tolist())
            raise InputError(
                f"{locate(int(row[k]))}: {numbered(k + 1)} is from {start}, but the one before it is from "
                f"{before}. List the breaks in rising order, each amount once."
            )
    return Schedules(row, amount, cost, np.zeros(len(row), bool))


def _as_sizes(row: Ints, entries: list[Any], locate: Locate) -> Schedules:
    capacity = _column("capacity", entries, locate)
    charge, unit_cost = (_column(key, entries, locate, absent=0.0) for key in ("charge", "unit_cost"))
    names = np.full(len(entries), None)
    taken = set()
    for k, entry in enumerate(entries):
        if entry.get("name") is not None:
            names[k] = as_name(entry["name"], f"{locate(k)}: name")
            if (row[k], names[k]) in taken:
                raise InputError(f"{locate(k)} is also named {seen(names[k])}. Give each its own name.")
            taken.add((row[k], names[k]))
    order = np.lexsort((unit_cost, charge, capacity, row))
    details = (unit_cost[order], names[order])
    return Schedules(row, capacity[order], charge[order], np.zeros(len(row), bool), details)


def _column(key: str, entries: list[Any], locate: Locate, absent: float | None = None) -> Floats:
    """An entry may lack the key only if there is a value for that."""

    def locate_value(k: int) -> str:
        return f"{locate(k)}: {key}"

    values = [entry.get(key) for entry in entries]
    column = as_floats(values, locate_value)
    for k in np.flatnonzero(np.isnan(column)).tolist():
        column[k] = as_number(absent, locate_value(k))  # raises if there is none
    if key != "unit_cost":
        refuse_where(column < 0, column, locate_value, "Write 0 or more.")
    return column


def _fields(term: Term, given: Any, where: str) -> Mapping[str, Any]:
    fields = given._asdict() if isinstance(given, Step) else given
    return as_object(fields, term.words, where, f"it as {_EXAMPLES[term.key]}")

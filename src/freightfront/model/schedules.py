"""Checks on the terms that are lists: steps and price breaks."""

import itertools
from collections.abc import Mapping
from typing import Any

from .errors import InputError, refuse_unknown_keys, seen, suggestion
from .limits import MOST_STEPS
from .numbers import tidy
from .terms import TERM_BY_KEY, Schedule, Step, Term
from .values import as_list, as_number

_EXAMPLES = {"steps": '{"above": 0, "charge": 100}', "price_breaks": '{"from": 500, "unit_cost": 0.31}'}


def as_origin_steps(given: Any, origins: tuple[str, ...]) -> dict[int, Schedule]:
    """The steps of each origin that has any, from a list in the origins' order or a mapping by name."""
    if given is None:
        return {}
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
    checked = (
        as_schedule(TERM_BY_KEY["steps"], own, f"origin_steps of {seen(name)}")
        for own, name in zip(lists, origins, strict=True)
    )
    return {origin: steps for origin, steps in enumerate(checked) if steps}


def as_schedule(term: Term, given: Any, where: str) -> Schedule:
    if given is None:
        return ()
    listed = as_list(given, where, f"a list such as [{_EXAMPLES[term.key]}]")
    if len(listed) > MOST_STEPS:
        raise InputError(
            f"{where} has {len(listed):,} {term.plural}, past the limit of {MOST_STEPS:,}. Merge some."
        )
    noun = term.plural.split()[-1].removesuffix("s")
    entries = [_entry(term, entry, f"{where}, {noun} {k}") for k, entry in enumerate(listed, 1)]
    if term.key == "steps":  # they add up, so their order says nothing
        return tuple(sorted(map(Step._make, entries)))
    for k, ((before, _), (start, _)) in enumerate(itertools.pairwise(entries), 2):
        if tidy(start) <= tidy(before):
            raise InputError(
                f"{where}: break {k} is from {seen(start)}, but the one before it is from {seen(before)}. "
                "List the breaks in rising order, each amount once."
            )
    return tuple(entries)


def _entry(term: Term, given: Any, where: str) -> tuple[float, float]:
    fields = given._asdict() if isinstance(given, Step) else given
    if not isinstance(fields, Mapping):
        raise InputError(f"{where} is {seen(given)}. Write it as {_EXAMPLES[term.key]}.")
    refuse_unknown_keys(fields, term.words, where)
    amount, cost = (as_number(fields.get(key), f"{where}: {key}") for key in term.words)
    for key, value in zip(term.words, (amount, cost), strict=True):
        if value < 0 and key != "unit_cost":
            raise InputError(f"{where}: {key} is {seen(value)}. Write 0 or more.")
    return amount, cost

"""Checks that turn the rows of a user's table, of places or of routes, into terms."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .errors import InputError, refuse_unknown_keys, seen
from .numbers import Floats, Ints, is_above, plain
from .schedule_checks import as_schedules
from .schedules import Schedules
from .terms import DISCOUNTS, LIMIT_KEYS, TERM_BY_KEY, Measure, Stated, Table, Term, Terms, terms_of
from .values import Locate, as_choice, as_flag, as_floats, as_name, refuse_where

Columns = Mapping[str, Sequence[Any]]

MOST_DEGREES = {"latitude": 90, "longitude": 180}


def as_columns(rows: Sequence[Any], noun: str, needed: Sequence[str], known: Sequence[str]) -> Columns:
    used = set(needed)
    for k, row in enumerate(rows, 1):
        if not isinstance(row, dict | Mapping):
            keys = " and ".join(filter(None, (", ".join(needed[:-1]), needed[-1])))
            raise InputError(f"{noun} {k} is {seen(row)}. Write an object with {keys}.")
        if not used.issuperset(row):
            refuse_unknown_keys(row, known, f"{noun} {k}")
            used.update(row)
    return {key: [row.get(key) for row in rows] for key in used}


def read_terms(table: Table, columns: Columns, count: int, describe: Locate) -> Terms:
    """Each value by itself: see `checked_terms` for the rest. `describe` names a row."""
    numbers: dict[str, Floats] = {}
    schedules: dict[str, Schedules] = {}
    texts: dict[str, int] = {}
    for term in (term for term in terms_of(table) if term.key in columns):
        values = columns[term.key]
        locate = _locator(term.key, describe)
        if term.measure is Measure.SCHEDULE:
            schedules[term.key] = as_schedules(term, _listed(values), locate)
        elif term.is_worded:
            numbers[term.key] = _positions(term, _listed(values), locate)
        elif term.measure is Measure.TEXT:
            numbers[term.key] = _text_positions(_listed(values), texts, locate)
        else:
            numbers[term.key] = as_floats(values, locate)
    return Terms(count, numbers, schedules, tuple(texts))


def as_written(key: str, stated: Stated) -> Any:
    """A value in the shape that a user gives it."""
    if isinstance(stated, tuple):
        return [_written_entry(TERM_BY_KEY[key], entry) for entry in stated]
    return plain(stated) if isinstance(stated, float) else stated


def written_rows(terms: Terms, rows: Ints) -> Iterator[dict[str, Any]]:
    """The terms that each of these rows states, in the shape that a user gives them."""
    columns = {term.key: terms.listed(term.key, rows) for term in terms}
    for k in range(len(rows)):
        yield {key: as_written(key, column[k]) for key, column in columns.items() if column[k] is not None}


def _written_entry(term: Term, entry: tuple[Any, ...]) -> dict[str, Any]:
    fields = sorted(zip(term.words, entry, strict=True), key=lambda field: field[0] != "name")
    return {key: value if key == "name" else plain(value) for key, value in fields if value is not None}


def _locator(key: str, describe: Locate) -> Locate:
    return lambda row: f"{key} of {describe(row)}"


def _listed(values: Sequence[Any]) -> Sequence[Any]:
    return values.tolist() if isinstance(values, np.ndarray) else values


def _positions(term: Term, values: Sequence[Any], locate: Locate) -> Floats:
    """NaN for false and for the first word, which are what holds anyway."""
    kind = bool if term.measure is Measure.FLAG else str
    known: dict[Any, int] = {word: k for k, word in enumerate(term.words or (False, True))}
    positions = np.full(len(values), np.nan)
    for k, value in enumerate(values):
        if value is not None:
            is_known = type(value) is kind and value in known  # naming the row costs more than the check
            positions[k] = (known[value] if is_known else _position(term, value, locate(k))) or np.nan
    return positions


def _text_positions(values: Sequence[Any], texts: dict[str, int], locate: Locate) -> Floats:
    """New texts are added to `texts`."""
    positions = np.full(len(values), np.nan)
    for k, value in enumerate(values):
        if value is not None:
            text = value if isinstance(value, str) and value in texts else as_name(value, locate(k))
            positions[k] = texts.setdefault(text, len(texts))
    return positions


def _position(term: Term, value: Any, where: str) -> int:
    if term.measure is Measure.FLAG:
        return as_flag(value, where)
    return term.words.index(as_choice(value, where, term.words))


def checked_terms(table: Table, terms: Terms, describe: Locate) -> Terms:
    """The terms, read-only and less those that say nothing. Raises InputError where they make no sense."""
    numbers = dict(terms.numbers)
    for term in (term for term in terms if term.key in terms.numbers):
        values = numbers[term.key]
        _refuse_range(term, values, _locator(term.key, describe))
        if term.absent == 0 and term.part != "rates":  # a minimum charge of 0 still lifts a negative rate
            numbers[term.key] = np.where(values == 0, np.nan, values)
        if term.required_of != table and np.isnan(numbers[term.key]).all():
            del numbers[term.key]
    for values in numbers.values():
        values.flags.writeable = False
    schedules = {key: each for key, each in terms.schedules.items() if each}
    terms = replace(terms, numbers=numbers, schedules=schedules)
    _refuse_rising_rates(terms, describe)
    _refuse_large_commitments(terms.in_effect(LIMIT_KEYS[table]), LIMIT_KEYS[table], describe)
    for key, other in itertools.permutations(MOST_DEGREES):
        if other in terms:
            alone = terms.states(other) & ~terms.states(key)
            refuse_where(alone, terms.column(key), _locator(key, describe), f"Give it with the {other}.")
    return terms


def _refuse_range(term: Term, values: Floats, locate: Locate) -> None:
    if term.measure is Measure.DEGREES:
        most = MOST_DEGREES[term.key]
        refuse_where(np.abs(values) > most, values, locate, f"Write degrees, from -{most} to {most}.")
    elif term.measure is Measure.COUNT:
        refuse_where((values < 1) | (values % 1 > 0), values, locate, "Write a whole number of 1 or more.")
    elif term.measure is not Measure.UNIT_COST:
        refuse_where(values < 0, values, locate, "Only unit costs may be negative: write 0 or more.")
    if term.sets == "load":
        refuse_where(
            values == 0, values, locate, "Write a size above 0, or null if the charge is paid only once."
        )


def _refuse_rising_rates(terms: Terms, describe: Locate) -> None:
    if "price_breaks" not in terms:
        return
    breaks = terms.entries("price_breaks")
    before = breaks.costs_before(terms.column("unit_cost", 0.0))
    may_rise = terms.column("discount")[breaks.row] == DISCOUNTS.index("incremental")
    for k in np.flatnonzero(is_above(breaks.cost, before) & ~may_rise).tolist():
        old, new, start = (seen(float(column[k])) for column in (before, breaks.cost, breaks.amount))
        raise InputError(
            f"price_breaks of {describe(int(breaks.row[k]))}: the unit cost rises from {old} to {new} at "
            f'{start}. Rates may rise only with the discount "incremental": add that, or correct the rates. '
            "unit_cost is the rate below the first break."
        )


def _refuse_large_commitments(terms: Terms, limit: str, describe: Locate) -> None:
    if "at_least" not in terms:
        return
    least, most = terms.column("at_least"), terms.column(limit)
    for row in np.flatnonzero(is_above(least, most)).tolist():
        raise InputError(
            f"at_least of {describe(row)} is {seen(float(least[row]))}, above its {limit} of "
            f"{seen(float(most[row]))}. Lower the first, or raise the second."
        )

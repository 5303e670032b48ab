"""Applies changes to a problem's tables, its settings and its limits."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Context, Decimal

import numpy as np
from numpy.typing import NDArray

from .changes import Change, Edit
from .errors import InputError, listing, seen, suggestion, within
from .instance import Instance, build_instance
from .limits import LARGEST_NUMBER
from .notices import Caution
from .numbers import Floats, Ints, tidy
from .places import checked_places
from .routes import checked_routes, without_empty_times
from .selection import RowNames, as_table, group_names, naming_keys, row_names
from .settings import Settings
from .sum_limits import BOUND_KEYS, Limit, as_limit
from .terms import REQUIRED_KEYS, TERM_BY_KEY, TERMS, Measure, Stated, Table, Terms

_DIGITS = Context(prec=15)


def edited(instance: Instance, changes: Sequence[Change], source: str) -> tuple[Instance, list[str]]:
    """The problem after each change in turn, and notices. Only the outcome has to be a sound problem."""
    terms = instance.terms
    notices = list[str]()
    settings = instance.settings
    edited_keys = {edit.key for change in changes for edit in change.edits}
    for change in changes:
        if change.table == "settings":
            settings = _edited_settings(settings, change)
            continue
        if change.table == "limits":
            settings = _edited_limits(settings, change)
            continue
        rows = _matching_rows(instance, change.table, terms[change.table], change)
        if "price_breaks" not in edited_keys:
            notices += _kept_breaks(terms[change.table], rows, change)
        if "sizes" not in edited_keys:
            notices += _kept_sizes(terms[change.table], rows, change)
        terms[change.table] = _edited_terms(terms[change.table], rows, change)
    tables = {change.table for change in changes}
    places = instance.places
    routes = instance.routes
    try:
        for table in (table for table in places if table in tables):
            places[table] = checked_places(table, places[table].names, terms[table])
        if "routes" in tables:
            names = (instance.origins.names, instance.destinations.names, instance.depots.names)
            routes = checked_routes(replace(routes, terms=without_empty_times(terms["routes"])), *names)
        built = build_instance(places, routes, settings)
    except InputError as error:
        raise InputError(error.message.after(f"{source}: afterwards, ")) from None
    return replace(built, labels=instance.labels), notices


def billed_keys(instance: Instance, change: Change, given: Collection[str] = ()) -> list[str]:
    """The terms to multiply, so that all that the rows of this change pay rises by one factor. Earlier
    changes have `given` them further terms. Price breaks are multiplied along with the unit cost."""
    table = as_table(change.table, change.source)
    terms = instance.terms[table]
    rows = _matching_rows(instance, table, terms, change)
    paid = {term.key for term in terms if _can_act(terms, rows, Edit("multiply", term.key, 1.0))}
    keys = {"unit_cost" if key == "price_breaks" else key for key in paid}.union(given) - {"price_breaks"}
    return [term.key for term in TERMS if term.part and term.key in keys] or ["unit_cost"]


def _edited_settings(settings: Settings, change: Change) -> Settings:
    values = {edit.key: _edited_value(getattr(settings, edit.key), edit, change) for edit in change.edits}
    with within(change.source):
        return settings.changed(values)


def _edited_limits(settings: Settings, change: Change) -> Settings:
    """A limit that is left without a bound is removed."""
    names = [limit.name for limit in settings.limits if limit.name is not None]
    wanted = dict(change.where).get("name")
    if not settings.limits:
        raise InputError(f"{change.source}: the problem has no limits to change.")
    for name in (name for name in wanted or () if name not in names):
        hint = suggestion(str(name), names) or f" The named limits are: {listing(names) or 'none'}."
        raise InputError(f"{change.source}: no limit has the name {seen(name)}.{hint}")
    limits = (
        _edited_limit(limit, change) if wanted is None or limit.name in wanted else limit
        for limit in settings.limits
    )
    return replace(settings, limits=tuple(filter(None, limits)))


def _edited_limit(limit: Limit, change: Change) -> Limit | None:
    written = limit.as_written()
    written |= {edit.key: _edited_value(getattr(limit, edit.key), edit, change) for edit in change.edits}
    if all(written.get(key) is None for key in BOUND_KEYS):
        return None
    with within(change.source):
        return as_limit(written, limit.source)


def _edited_value(value: object, edit: Edit, change: Change) -> object:
    if edit.operation == "set":
        return edit.value
    if not isinstance(value, int | float):
        raise InputError(
            f"{change.source}: {edit.operation} needs a number for {edit.key}, but it is "
            f"{'not stated' if value is None else seen(value)}. Give one with set."
        )
    return float(_worked_out(np.array([float(value)]), edit)[0])


def _matching_rows(instance: Instance, table: Table, terms: Terms, change: Change) -> Ints:
    if not terms.count:
        raise InputError(f"{change.source}: the problem has no {change.table} to change.")
    matches = np.ones(terms.count, bool)
    for key, values in change.where:
        if key == "group":  # an earlier change may have set it
            matches &= _named(group_names(terms), change, key, values)
        elif key in naming_keys(table):
            matches &= _named(row_names(instance.places, instance.routes, table, key), change, key, values)
        else:
            matches &= _stating(terms, key, values)
    if not matches.any():
        raise InputError(
            f"{change.source}: where matches none of the {change.table}. It asks for "
            f"{seen(change.as_written()['where'])}. Correct it, or remove the change."
        )
    return np.flatnonzero(matches)


def _named(names: RowNames, change: Change, key: str, values: tuple[Stated, ...]) -> NDArray[np.bool_]:
    """A name that does not exist is an error even in a list, where the others would hide the slip."""
    known = set(names.names)
    for value in (value for value in values if value not in known):
        raise InputError(
            f"{change.source}: none of the {change.table} has the {key} {seen(value)}.{names.hint(value)}"
        )
    return names.among(values)


def _stating(terms: Terms, key: str, values: tuple[Stated, ...]) -> NDArray[np.bool_]:
    absent = 0.0 if TERM_BY_KEY[key].absent == 0 else np.nan
    distinct, position = np.unique(terms.column(key, absent), return_inverse=True)
    wanted = np.array([_as_float(key, value) for value in values])
    wanted = np.where(np.isnan(wanted), absent, wanted)
    matches = np.isin([tidy(value) for value in distinct.tolist()], [tidy(v) for v in wanted.tolist()])
    return (matches | (np.isnan(distinct) & np.isnan(wanted).any()))[position]


def _as_float(key: str, value: Stated) -> float:
    """As `Terms.numbers` holds it."""
    if isinstance(value, str):
        return TERM_BY_KEY[key].words.index(value) or np.nan
    return value if isinstance(value, float) else 1.0 if value is True else np.nan


def _edited_terms(terms: Terms, rows: Ints, change: Change) -> Terms:
    keys = {edit.key for edit in change.edits}
    for edit in change.edits:
        if edit.operation == "set":
            _refuse_removal(terms, rows, edit, change)
            terms = _with_value(terms, rows, edit)
            continue
        scales_breaks = edit[:2] == ("multiply", "unit_cost") and "price_breaks" not in keys
        parts = [edit, edit._replace(key="price_breaks")] if scales_breaks else [edit]
        if not any(_can_act(terms, rows, part) for part in parts):
            raise _idle(terms, rows, edit, change)
        for part in parts:
            terms = _with_arithmetic(terms, rows, part, change.source)
    return terms


def _refuse_removal(terms: Terms, rows: Ints, edit: Edit, change: Change) -> None:
    needed = REQUIRED_KEYS.get(as_table(change.table, change.source))
    has_sizes = terms.states("sizes")[rows].all() or any(other.key == "sizes" for other in change.edits)
    if edit.value is None and edit.key == needed and not has_sizes:
        raise InputError(
            f"{change.source}: {change.table} cannot do without their {needed}. "
            'To take them out, set {"closed": true}.'
        )


def _with_value(terms: Terms, rows: Ints, edit: Edit) -> Terms:
    if TERM_BY_KEY[edit.key].measure is Measure.SCHEDULE:
        schedule = edit.value if isinstance(edit.value, tuple) else ()
        return terms.with_entries(edit.key, terms.entries(edit.key).with_schedule(rows, schedule))
    column = terms.column(edit.key).copy()
    if TERM_BY_KEY[edit.key].measure is Measure.TEXT and edit.value is not None:
        terms = replace(terms, texts=tuple(dict.fromkeys((*terms.texts, edit.value))))
        column[rows] = terms.texts.index(edit.value)
    else:
        column[rows] = _as_float(edit.key, edit.value)
    return terms.with_column(edit.key, column)


def _operands(terms: Terms, rows: Ints, edit: Edit) -> Floats:
    """The numbers that an edit works on; of steps, price breaks and sizes, their costs. NaN for none."""
    if TERM_BY_KEY[edit.key].measure is Measure.SCHEDULE:
        entries = terms.entries(edit.key)
        return entries.cost[entries.within(rows)]
    from_zero = edit.operation == "add" and TERM_BY_KEY[edit.key].absent == 0
    return terms.column(edit.key, 0.0 if from_zero else np.nan)[rows]


def _can_act(terms: Terms, rows: Ints, edit: Edit) -> bool:
    """Whether some number would do anything. A factor of 1 passes, as a series of factors may hold it."""
    operands = _operands(terms, rows, edit)
    if edit[:2] == ("multiply", "sizes"):
        operands = np.append(operands, terms.entries("sizes").unit_cost[terms.entries("sizes").within(rows)])
    stated = operands[~np.isnan(operands)]
    return bool(stated.any() if edit.operation == "multiply" else len(stated))


def _idle(terms: Terms, rows: Ints, edit: Edit, change: Change) -> InputError:
    others = [term.key for term in terms if _can_act(terms, rows, Edit("multiply", term.key, 1.0))]
    others = [key for key in others if TERM_BY_KEY[key].is_numeric]
    instead = f", or change what they have: {', '.join(others)}" if others else ""
    return InputError(
        f"{change.source}: {edit.operation} would do nothing, as the {change.table} that it matches have no "
        f"{edit.key}{' other than 0' * (edit.operation == 'multiply')}. Give one with set{instead}."
    )


def _with_arithmetic(terms: Terms, rows: Ints, edit: Edit, source: str) -> Terms:
    results = _worked_out(_operands(terms, rows, edit), edit)
    term = TERM_BY_KEY[edit.key]
    where = f"{source}: {edit.operation} takes {edit.key}"
    if (np.abs(results) > LARGEST_NUMBER).any():
        raise InputError(f"{where} past the limit of {LARGEST_NUMBER:g}. Write a smaller number.")
    if term.measure is not Measure.SCHEDULE:
        column = terms.column(edit.key).copy()
        column[rows] = results
        return terms.with_column(edit.key, column)
    if term.part == "charges" and (results < 0).any():
        raise InputError(f"{where} to a charge of {seen(float(results.min()))}. Subtract less.")
    entries = terms.entries(edit.key).with_costs(rows, results)
    if edit[:2] == ("multiply", "sizes"):  # all that a size costs
        rates = np.where(entries.within(rows), _worked_out(entries.unit_cost, edit), entries.unit_cost)
        entries = replace(entries, details=(rates, entries.name))
    return terms.with_entries(edit.key, entries)


def _worked_out(values: Floats, edit: Edit) -> Floats:
    """In decimals, as on paper: 61.74 x 1.1 is 67.914, and 100.1 - 100 is 0.1."""
    work = getattr(_DIGITS, edit.operation)
    operand = Decimal(f"{edit.value:.15g}")
    distinct, position = np.unique(values, return_inverse=True)
    results = [float(work(Decimal(f"{value:.15g}"), operand)) + 0.0 for value in distinct.tolist()]
    return np.array(results, float)[position]


def _kept_breaks(terms: Terms, rows: Ints, change: Change) -> list[str]:
    """Whoever adds a surcharge probably means every rate."""
    operations = {edit.key: edit.operation for edit in change.edits}
    if operations.get("unit_cost", "multiply") == "multiply":
        return []
    if not terms.states("price_breaks")[rows].any():
        return []
    return [
        Caution(
            f"In {change.source}, some of the {change.table} have price breaks, which keep their rates: the "
            "unit cost is only the rate below the first break. If you did not intend that, change the "
            "price breaks as well."
        )
    ]


def _kept_sizes(terms: Terms, rows: Ints, change: Change) -> list[str]:
    """Whoever changes a site's unit cost or its room probably means that of its sizes too."""
    sizes = terms.entries("sizes")
    chosen = sizes.within(rows)
    keys = {edit.key for edit in change.edits}
    kept = ["unit costs"] * ("unit_cost" in keys and bool(sizes.unit_cost[chosen].any()))
    kept += ["capacities"] * (bool(keys & {"supply", "capacity"}) and bool(chosen.any()))
    if not kept:
        return []
    return [
        Caution(
            f"In {change.source}, some of the {change.table} have sizes, which keep their own "
            f"{' and '.join(kept)}. If you did not intend that, change the sizes as well."
        )
    ]

"""What set, add and multiply do to some rows of a table's terms."""

from dataclasses import replace
from decimal import Context, Decimal

import numpy as np

from .changes import Edit
from .errors import InputError, seen
from .limits import LARGEST_NUMBER
from .numbers import Floats, Ints
from .terms import TERM_BY_KEY, Measure, Stated, Terms

_DIGITS = Context(prec=15)


def as_float(key: str, value: Stated) -> float:
    """As `Terms.numbers` holds it."""
    if isinstance(value, str):
        return TERM_BY_KEY[key].words.index(value) or np.nan
    return value if isinstance(value, float) else 1.0 if value is True else np.nan


def with_value(terms: Terms, rows: Ints, edit: Edit) -> Terms:
    if TERM_BY_KEY[edit.key].measure is Measure.SCHEDULE:
        schedule = edit.value if isinstance(edit.value, tuple) else ()
        return terms.with_entries(edit.key, terms.entries(edit.key).with_schedule(rows, schedule))
    column = terms.column(edit.key).copy()
    if TERM_BY_KEY[edit.key].measure is Measure.TEXT and edit.value is not None:
        terms = replace(terms, texts=tuple(dict.fromkeys((*terms.texts, edit.value))))
        column[rows] = terms.texts.index(edit.value)
    else:
        column[rows] = as_float(edit.key, edit.value)
    return terms.with_column(edit.key, column)


def operands_of(terms: Terms, rows: Ints, edit: Edit) -> Floats:
    """The numbers that an edit works on; of steps, price breaks and sizes, their costs. NaN for none."""
    if TERM_BY_KEY[edit.key].measure is Measure.SCHEDULE:
        entries = terms.entries(edit.key)
        return entries.cost[entries.within(rows)]
    from_zero = edit.operation == "add" and TERM_BY_KEY[edit.key].absent == 0
    return terms.column(edit.key, 0.0 if from_zero else np.nan)[rows]


def can_act(terms: Terms, rows: Ints, edit: Edit) -> bool:
    """Whether some number would do anything. A factor of 1 passes, as a series of factors may hold it."""
    operands = operands_of(terms, rows, edit)
    if edit[:2] == ("multiply", "sizes"):
        operands = np.append(operands, terms.entries("sizes").unit_cost[terms.entries("sizes").within(rows)])
    stated = operands[~np.isnan(operands)]
    return bool(stated.any() if edit.operation == "multiply" else len(stated))


def with_arithmetic(terms: Terms, rows: Ints, edit: Edit, source: str) -> Terms:
    results = worked_out(operands_of(terms, rows, edit), edit)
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
        rates = np.where(entries.within(rows), worked_out(entries.unit_cost, edit), entries.unit_cost)
        entries = replace(entries, details=(rates, entries.name))
    return terms.with_entries(edit.key, entries)


def worked_out(values: Floats, edit: Edit) -> Floats:
    """In decimals, as on paper: 61.74 x 1.1 is 67.914, and 100.1 - 100 is 0.1."""
    work = getattr(_DIGITS, edit.operation)
    operand = Decimal(f"{edit.value:.15g}")
    distinct, position = np.unique(values, return_inverse=True)
    results = [float(work(Decimal(f"{value:.15g}"), operand)) + 0.0 for value in distinct.tolist()]
    return np.array(results, float)[position]

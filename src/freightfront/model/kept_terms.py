"""Cautions about the terms that a change leaves as they are, although it may have been meant for them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .changes import PRODUCT, Change, Edit, Target
from .matching import Match
from .notices import Caution
from .numbers import Ints
from .operations import can_act, operands_of
from .terms import TERM_BY_KEY, Measure, Terms


class EditedKeys(NamedTuple):
    """What a whole scenario changes: anywhere, and in each table for the rows and for named products."""

    anywhere: set[str]
    of_rows: set[tuple[Target, str]]
    of_products: set[tuple[Target, str]]


def edited_keys(changes: Sequence[Change]) -> EditedKeys:
    edits = [(change, key) for change in changes for key in change.keys]
    return EditedKeys(
        {key for _, key in edits},
        {(change.table, key) for change, key in edits if change.selects_totals},
        {(change.table, key) for change, key in edits if change.products},
    )


def kept_terms(terms: Terms, match: Match, change: Change, edited: EditedKeys) -> Iterator[str]:
    """There is no caution about a term that another change of the scenario sees to."""
    if "price_breaks" not in edited.anywhere:
        yield from _kept_breaks(terms, match, change)
    if "sizes" not in edited.anywhere:
        yield from _kept_sizes(terms, match.rows, change)
    for edit in change.edits if terms.products else ():
        if PRODUCT not in dict(change.where) and (change.table, edit.key) not in edited.of_products:
            yield from _kept_by_products(terms, match.entries, edit, change)
        if (change.table, edit.key) not in edited.of_rows:
            yield from _kept_by_rows(terms, match.entries, edit, change)


def _kept_breaks(terms: Terms, match: Match, change: Change) -> list[str]:
    """Whoever adds a surcharge probably means every rate."""
    operations = {edit.key: edit.operation for edit in change.edits}
    if operations.get("unit_cost", "multiply") == "multiply":
        return []
    has_breaks = terms.states("price_breaks")[match.rows].any()
    if terms.products and change.products:
        has_breaks |= terms.products.terms.states("price_breaks")[match.entries].any()
    if not has_breaks:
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


def _kept_by_products(terms: Terms, entries: Ints, edit: Edit, change: Change) -> Iterator[str]:
    """Only multiply reaches the products without naming them. A closed row closes them all."""
    assert terms.products is not None
    if edit.operation == "multiply" or edit == Edit("set", "closed", True):
        return
    keys = (edit.key, "price_breaks") if edit.key == "unit_cost" else (edit.key,)
    if any(terms.products.terms.states(key)[entries].any() for key in keys):
        yield Caution(
            f"In {change.source}, some products keep their own {TERM_BY_KEY[edit.key].plural} at the "
            f"{change.table}, as the change names no product. If you did not intend that, select the "
            "products as well."
        )


def _kept_by_rows(terms: Terms, entries: Ints, edit: Edit, change: Change) -> Iterator[str]:
    """A product's factor does not reach what it pays as part of the total, nor a limit that it shares."""
    assert terms.products is not None
    rows = entries // len(terms.products.names)
    term = TERM_BY_KEY[edit.key]
    if term.part == "shortage":  # the row's is only a default, which returns when the product's is removed
        is_kept = edit.value is None and bool(terms.states(edit.key)[rows].any())
    elif term.measure is Measure.AMOUNT:
        is_missed = np.isnan(operands_of(terms.products.terms, entries, edit))
        is_kept = edit.operation != "set" and bool(terms.states(edit.key)[rows[is_missed]].any())
    else:
        keys = (edit.key, "price_breaks") if edit.key == "unit_cost" else (edit.key,)
        is_kept = edit.operation == "multiply" and any(
            can_act(terms, rows, edit._replace(key=key)) for key in keys
        )
    if is_kept:
        yield Caution(
            f"In {change.source}, some of the {change.table} have {term.plural} for all products together, "
            "which stay as they are. If you did not intend that, change those as well."
        )

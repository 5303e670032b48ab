"""Applies changes to a problem's tables, its settings and its limits."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from .changes import Change, Edit
from .errors import InputError, listing, seen, suggestion, within
from .instance import Instance, build_instance
from .kept_terms import edited_keys, kept_terms
from .matching import Match, matching
from .numbers import Ints
from .operations import can_act, with_arithmetic, with_value, worked_out
from .places import checked_places
from .products import with_usual_shortage_costs
from .routes import checked_routes, without_empty_times
from .selection import as_table
from .settings import Settings
from .sum_limits import BOUND_KEYS, Limit, as_limit
from .terms import REQUIRED_KEYS, TERM_BY_KEY, TERMS, Terms


def edited(instance: Instance, changes: Sequence[Change], source: str) -> tuple[Instance, list[str]]:
    """The problem after each change in turn, and notices. Only the outcome has to be a sound problem."""
    terms = instance.terms
    notices = list[str]()
    settings = instance.settings
    keys = edited_keys(changes)
    for change in changes:
        if change.table == "settings":
            settings = _edited_settings(settings, change)
            continue
        if change.table == "limits":
            settings = _edited_limits(settings, change)
            continue
        match = matching(instance, change.table, terms[change.table], change)
        notices += kept_terms(terms[change.table], match, change, keys)
        terms[change.table] = _edited_terms(terms[change.table], match, change)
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
    paid = _scalable_keys(terms, matching(instance, table, terms, change))
    keys = {"unit_cost" if key == "price_breaks" else key for key in paid}.union(given) - {"price_breaks"}
    billed = (term for term in TERMS if term.part and (term.by_product or not change.products))
    return [term.key for term in billed if term.key in keys] or ["unit_cost"]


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
    return float(worked_out(np.array([float(value)]), edit)[0])


def _edited_terms(terms: Terms, match: Match, change: Change) -> Terms:
    if change.products:
        terms = _with_products_stated(terms, match.entries, change)
    for edit in change.edits:
        scales_breaks = edit[:2] == ("multiply", "unit_cost") and "price_breaks" not in change.keys
        parts = [edit, edit._replace(key="price_breaks")] if scales_breaks else [edit]
        reaches_products = bool(change.products) or edit.operation == "multiply"
        reached = match if reaches_products else match._replace(entries=match.entries[:0])
        _refuse_own_demand(terms, reached, edit, change)
        if edit.operation == "set":
            _refuse_removal(terms, match.rows, edit, change)
        elif not any(can_act(*selected, part) for selected in _selected(terms, reached) for part in parts):
            raise _idle(terms, reached, edit, change)
        for part in parts:
            terms = _with_edit(terms, reached.rows, part, change.source)
            if terms.products and len(reached.entries) and TERM_BY_KEY[part.key].by_product:
                by_product = _with_edit(terms.products.terms, reached.entries, part, change.source)
                terms = terms.with_product_terms(by_product)
    return terms


def _with_edit(terms: Terms, rows: Ints, edit: Edit, source: str) -> Terms:
    if edit.operation == "set":
        return with_value(terms, rows, edit)
    return with_arithmetic(terms, rows, edit, source)


def _with_products_stated(terms: Terms, entries: Ints, change: Change) -> Terms:
    """These entries are listed. A shortage cost that is to change starts from that of its destination."""
    assert terms.products is not None
    is_listed = terms.products.is_listed.copy()
    is_listed[entries] = True
    own = terms.products.terms
    if "shortage_cost" in change.keys:
        costs = own.column("shortage_cost").copy()
        costs[entries] = with_usual_shortage_costs(terms).column("shortage_cost")[entries]
        own = own.with_column("shortage_cost", costs)
    return replace(terms, products=replace(terms.products, is_listed=is_listed, terms=own))


def _selected(terms: Terms, match: Match) -> Iterator[tuple[Terms, Ints]]:
    yield terms, match.rows
    if terms.products:
        yield terms.products.terms, match.entries


def _scalable_keys(terms: Terms, match: Match) -> list[str]:
    """Those of the terms that a factor would change."""
    keys = {
        term.key
        for stated, rows in _selected(terms, match)
        for term in stated
        if term.is_numeric and can_act(stated, rows, Edit("multiply", term.key, 1.0))
    }
    return [term.key for term in TERMS if term.key in keys]


def _refuse_own_demand(terms: Terms, match: Match, edit: Edit, change: Change) -> None:
    if terms.products and edit.key == "demand" and edit.operation != "multiply" and len(match.rows):
        raise InputError(
            f"{change.source}: {edit.operation} needs a product, as each demand is for one. Select it under "
            f"where, by product. The products are: {listing(terms.products.names)}."
        )


def _refuse_removal(terms: Terms, rows: Ints, edit: Edit, change: Change) -> None:
    needed = REQUIRED_KEYS.get(as_table(change.table, change.source))
    if terms.products and needed != "demand":  # the row's terms and its products' stand in for each other
        return
    has_sizes = "sizes" in change.keys or (len(rows) and terms.states("sizes")[rows].all())
    if edit.value is None and edit.key == needed and not has_sizes:
        raise InputError(
            f"{change.source}: {change.table} cannot do without their {needed}. "
            'To take them out, set {"closed": true}.'
        )


def _idle(terms: Terms, match: Match, edit: Edit, change: Change) -> InputError:
    others = _scalable_keys(terms, match)
    instead = f", or change what they have: {', '.join(others)}" if others else ""
    whose = f" for {listing(change.products)}" if change.products else ""
    if terms.products and not (change.products or len(match.entries)):
        whose = " for all products together"
    return InputError(
        f"{change.source}: {edit.operation} would do nothing, as the {change.table} that it matches have no "
        f"{edit.key}{whose}{' other than 0' * (edit.operation == 'multiply')}. Give one with set{instead}."
    )

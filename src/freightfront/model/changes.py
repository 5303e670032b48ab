"""A change to a problem as it is stated: which rows, and what becomes of their terms."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from .errors import InputError, listing, refuse_unknown_keys, seen, within
from .selection import as_table, as_values, naming_keys
from .settings import SETTING_KEYS, as_setting
from .sum_limits import BOUND_KEYS
from .tables import as_written, read_terms
from .terms import TERM_BY_KEY, Measure, Stated, Table, product_terms_of, terms_of
from .values import as_choice, as_name, as_number, as_object

Operation = Literal["set", "add", "multiply"]
Conditions = tuple[tuple[str, tuple[Stated, ...]], ...]

PRODUCT = "product"  # under where, it selects a product's terms; None selects the row's own

Target = Table | Literal["settings", "limits"]
TARGETS: tuple[Target, ...] = (*get_args(Table), "settings", "limits")
OPERATIONS: tuple[Operation, ...] = get_args(Operation)
_EXAMPLE = '{"in": "destinations", "multiply": {"demand": 1.1}}'


class Edit(NamedTuple):
    operation: Operation
    key: str
    value: Any  # as `Terms.listed` or `Settings` holds it


@dataclass(frozen=True)
class Change:
    """Make one with `as_change`. A row matches if it has one of the listed values for every key."""

    table: Target
    where: Conditions
    edits: tuple[Edit, ...]
    source: str = field(compare=False)  # how an error names it

    @property
    def keys(self) -> list[str]:
        return [edit.key for edit in self.edits]

    @property
    def conditions(self) -> Conditions:
        """Those under `where` that are not on the product."""
        return tuple(condition for condition in self.where if condition[0] != PRODUCT)

    @property
    def products(self) -> list[str]:
        return [name for name in dict(self.where).get(PRODUCT, ()) if isinstance(name, str)]

    @property
    def selects_totals(self) -> bool:
        """Whether it works on the rows' own terms."""
        return None in dict(self.where).get(PRODUCT, (None,))

    @property
    def lists_products(self) -> bool:
        """Whether the places that it names come to make or want its products, if they do not yet."""
        return "name" in dict(self.where) and any(
            operation == "set" and value is not None and value is not True
            for operation, _, value in self.edits
        )

    def as_written(self) -> dict[str, Any]:
        """As the problem file states it."""
        written: dict[str, Any] = {"in": self.table}
        for key, values in self.where:
            listed = [as_written(key, value) for value in values]
            written.setdefault("where", {})[key] = listed if len(listed) > 1 else listed[0]
        for operation, key, value in self.edits:
            written.setdefault(operation, {})[key] = _as_written(key, value)
        return written

    def __str__(self) -> str:
        """Such as: unit cost +8% for routes with mode 'rail'."""
        if self.table == "settings":
            return ", ".join(map(_edit_text, self.edits))
        conditions = " and ".join(f"{_words(key)} {_choices(values)}" for key, values in self.conditions)
        rows = f"{self.table} with {conditions}" if conditions else f"all {self.table}"
        if [key for key, _ in self.conditions] == ["name"]:
            rows = listing([str(name) for name in self.conditions[0][1]])
        if PRODUCT in dict(self.where):
            chosen = [listing(self.products)] * bool(self.products) + ["the total"] * self.selects_totals
            rows = f"{' and '.join(chosen)} {'on' if self.table == 'routes' else 'at'} {rows}"
        if self.edits in ((Edit("set", "closed", True),), (Edit("set", "closed", False),)):
            return f"{rows} {_edit_text(self.edits[0])}"
        return f"{', '.join(map(_edit_text, self.edits))} for {rows}"


def _as_written(key: str, value: Any) -> Any:
    return [limit.as_written() for limit in value] if key == "limits" else as_written(key, value)


def as_change(given: Any, source: str) -> Change:
    """Checks all that can be told without the problem."""
    if isinstance(given, Change):
        return given
    given = as_object(given, ("in", "where", *OPERATIONS), source, f"an object such as {_EXAMPLE}")
    table = as_choice(given.get("in"), f'{source}: the table ("in")', TARGETS)
    edits = tuple(
        edit for operation in OPERATIONS for edit in _edits(table, operation, given.get(operation), source)
    )
    if not edits:
        raise InputError(f"{source} changes nothing. Give it set, add or multiply, as in {_EXAMPLE}.")
    keys = [edit.key for edit in edits]
    for key in (key for key in keys if keys.count(key) > 1):
        raise InputError(
            f"{source} changes {key} twice. Write two separate changes, in the order in which they should "
            "apply."
        )
    change = Change(table, tuple(_conditions(table, given.get("where"), f"{source}, where")), edits, source)
    for key in (key for key in keys if change.products and not TERM_BY_KEY[key].by_product):
        own = ", ".join(term.key for term in product_terms_of(as_table(table, source)))
        raise InputError(
            f"{source} changes {key} for {listing(change.products)}, but all products share that term. "
            f"Leave the product out, or change one of its own terms: {own}."
        )
    return change


def _members(given: Any, where: str) -> Mapping[str, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f'{where} is {seen(given)}. Write an object of keys and values: {{"key": value}}.')
    return given or {}


def _naming_keys(table: Target) -> tuple[str, ...]:
    return () if table == "settings" else ("name",) if table == "limits" else naming_keys(table)


def _term_keys(table: Target) -> tuple[str, ...]:
    if table == "settings":
        return SETTING_KEYS
    return BOUND_KEYS if table == "limits" else tuple(term.key for term in terms_of(table))


def _edits(table: Target, operation: Operation, given: Any, source: str) -> Iterator[Edit]:
    where = f"{source}, {operation}"
    for key, value in _members(given, where).items():
        if key in _naming_keys(table):
            raise InputError(
                f"{where}: {key} identifies the row, so it cannot change. To select rows by it, put it "
                "under where."
            )
        _refuse_other_keys(table, key, _term_keys(table), where)
        if operation == "set":
            yield Edit(operation, key, _stated(table, key, value, where))
            continue
        if key == "limits" or (key in TERM_BY_KEY and not TERM_BY_KEY[key].is_numeric):
            raise InputError(f"{where}: {key} is not a number. Change it with set.")
        number = as_number(value, f"{where}: {key}")
        if operation == "multiply" and number < 0:
            raise InputError(
                f"{where}: {key} is {seen(number)}. Write a factor from 0 upwards. For example, 0.9 means "
                "10% less."
            )
        yield Edit(operation, key, number)


def _conditions(table: Target, given: Any, where: str) -> Iterator[tuple[str, tuple[Stated, ...]]]:
    for key, wanted in _members(given, where).items():
        if table == "settings":
            raise InputError(f"{where}: the settings have no rows to choose from. Remove where.")
        if key == PRODUCT and table != "limits":
            names = as_values(wanted, f"{where}: {key}")
            yield key, tuple(None if name is None else as_name(name, f"{where}: {key}") for name in names)
            continue
        known = (*_naming_keys(table), *(() if table == "limits" else _term_keys(table)))
        _refuse_other_keys(table, key, known, where)
        if key in TERM_BY_KEY and TERM_BY_KEY[key].measure is Measure.SCHEDULE:
            raise InputError(f"{where}: rows cannot be chosen by their {key}. Name them instead.")
        values = as_values(wanted, f"{where}: {key}")
        yield key, tuple(_stated(table, key, value, where) for value in values)


def _refuse_other_keys(table: Target, key: Any, known: tuple[str, ...], where: str) -> None:
    if key not in known and (key in TERM_BY_KEY or key in SETTING_KEYS):
        owners = " and ".join(TERM_BY_KEY[key].tables) if key in TERM_BY_KEY else "settings"
        raise InputError(f"{where}: {key} belongs to {owners}. The keys of {table} are: {', '.join(known)}.")
    if table in get_args(Table) and str(key).casefold().removesuffix("s") == PRODUCT:
        raise InputError(
            f"{where}: unknown key {seen(key)}. To change the terms of a product, select it as in "
            f'"where": {{"{PRODUCT}": "Cement"}}.'
        )
    refuse_unknown_keys([key], known, where)


def _stated(table: Target, key: str, value: Any, where: str) -> Any:
    """One value, checked as it would be in the table."""
    if key in _naming_keys(table):
        return None if value is None and key == "mode" else as_name(value, f"{where}: {key}")
    if table == "limits":
        return None if value is None else as_number(value, f"{where}: {key}")
    with within(where):
        if table == "settings":
            return as_setting(key, value)
        terms = read_terms(table, {key: [value]}, 1, lambda _: f"the {table}")
    term = TERM_BY_KEY[key]
    # A table does not keep what holds anyway, but a change has to say it.
    default = {Measure.FLAG: False, Measure.CHOICE: next(iter(term.words), None)}.get(term.measure)
    (stated,) = terms.listed(key, np.arange(1))
    return default if stated is None else stated


def percent_change(factor: float) -> str:
    """'+8%' for 1.08."""
    return f"{((Decimal(f'{factor:.15g}') - 1) * 100).normalize():+zf}%"


def _words(key: str) -> str:
    return key.replace("_", " ").replace("co2", "CO2")


def _choices(values: tuple[Stated, ...]) -> str:
    shown = ["none" if value is None else seen(value) for value in values[:8]]
    return " or ".join(shown + [f"{len(values) - 8:,} more"] * (len(values) > 8))


def _edit_text(edit: Edit) -> str:
    name = _words(edit.key)
    value = edit.value
    if edit.operation == "multiply" and isinstance(value, float):
        return f"{name} {percent_change(value)}"
    if edit.operation == "add" and isinstance(value, float):
        return f"{name} {'-' if value < 0 else '+'} {seen(abs(value))}"
    if isinstance(value, bool):
        return name if value else f"not {name}"
    if isinstance(value, tuple):
        return f"new {name}" if value else f"no {name}"
    return f"no {name}" if value is None else f"{name} = {seen(value)}"

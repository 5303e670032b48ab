"""A limit on a sum over rows, as it is stated."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, get_args

from .errors import InputError, seen
from .limits import MOST_LIMITS
from .numbers import plain, tidy
from .selection import as_table, as_values, naming_keys
from .terms import Table
from .values import as_choice, as_list, as_name, as_number, as_object

Quantity = Literal["amount", "loads", "used", "co2"]
QUANTITIES: tuple[Quantity, ...] = get_args(Quantity)
BOUND_KEYS = ("at_least", "at_most")
KEYS = ("name", "in", "where", "per", "of", "weights", *BOUND_KEYS)
_EXAMPLE = '{"in": "routes", "where": {"mode": "rail"}, "of": "loads", "at_most": 12}'


@dataclass(frozen=True)
class Limit:
    """Make them with `as_limits`. A row counts if it has one of the listed values for every key."""

    table: Table | None  # None for all of them
    of: Quantity
    at_least: float | None = None
    at_most: float | None = None
    where: tuple[tuple[str, tuple[str | None, ...]], ...] = ()
    per: str | None = None
    name: str | None = None
    source: str = field(default="", compare=False)  # how a message names it
    setting: str | None = None  # the key of the setting that is short for it
    weights: tuple[tuple[str, float], ...] | None = None  # by product

    @property
    def title(self) -> str:
        """To begin a sentence."""
        return self.source.capitalize() if self.name is None else f"The {self.source}"

    def as_written(self) -> dict[str, Any]:
        """As the problem file states it."""
        where = {key: list(values) if len(values) > 1 else values[0] for key, values in self.where}
        bounds = (None if bound is None else plain(bound) for bound in (self.at_least, self.at_most))
        weights = self.weights and {name: plain(weight) for name, weight in self.weights}
        stated = (self.name, self.table, where or None, self.per, self.of, weights, *bounds)
        return {key: value for key, value in zip(KEYS, stated, strict=True) if value is not None}


def selecting_keys(table: Table) -> tuple[str, ...]:
    return (*naming_keys(table), "group")


def as_limits(given: Any) -> tuple[Limit, ...]:
    """Checks all that can be told without the problem."""
    listed = as_list(() if given is None else given, "limits", f"a list such as [{_EXAMPLE}]")
    if len(listed) > MOST_LIMITS:
        raise InputError(f"There are {len(listed):,} limits. Give at most {MOST_LIMITS:,}, and use per.")
    return tuple(as_limit(entry, f"limit {k}") for k, entry in enumerate(listed, 1))


def as_limit(given: Any, source: str) -> Limit:
    """`source` names it in messages, unless it has a name."""
    if isinstance(given, Limit):
        return given
    given = as_object(given, (*KEYS, "note"), source, f"an object such as {_EXAMPLE}")
    name = None if given.get("name") is None else as_name(given["name"], f"name of {source}")
    source = source if name is None else f"limit {seen(name)}"
    table = as_table(given.get("in"), f'{source}: the table ("in")')
    of = "amount" if given.get("of") is None else as_choice(given["of"], f"{source}: of", QUANTITIES)
    if of == "loads" and table != "routes":
        end = "destination" if table == "destinations" else "origin"
        raise InputError(
            f'{source} counts the loads of {table}, but only routes have loads. Write "in": "routes", '
            f"and choose the {table} under where, by {end}."
        )
    per = given.get("per")
    if (isinstance(per, str) and per == "product") or (
        isinstance(given.get("where"), Mapping) and "product" in given["where"]
    ):
        raise InputError(
            f"{source} selects by product, but a limit counts products by their weights. Write a limit for "
            'each product, with "weights": {"Cement": 1} and so on.'
        )
    if per is not None:
        per = as_choice(per, f"{source}: per", selecting_keys(table))
    where = tuple(_conditions(table, given.get("where"), f"{source}, where"))
    return Limit(
        table, of, *_bounds(given, source), where, per, name, source, weights=_weights(given, of, source)
    )


def _weights(given: Mapping[str, Any], of: Quantity, source: str) -> tuple[tuple[str, float], ...] | None:
    if (weights := given.get("weights")) is None:
        return None
    if not isinstance(weights, Mapping) or not weights:
        raise InputError(
            f"{source}: weights is {seen(weights)}. Write an object with a factor for each product that "
            'counts, such as {"Cement": 0.5, "Mortar": 2}.'
        )
    if of != "amount":
        raise InputError(
            f"{source} has weights, which apply only to amounts, but it counts {of}. Remove them."
        )
    checked = {
        as_name(name, f"{source}: a product under weights"): _figure(
            weight, f"{source}: the weight of {seen(name)}"
        )
        for name, weight in weights.items()
    }
    if len(checked) < len(weights):  # as 1 and "1"
        raise InputError(f"{source}: weights names a product twice. Keep one of the two.")
    return tuple(checked.items())


def _bounds(given: Mapping[str, Any], source: str) -> tuple[float | None, float | None]:
    least, most = (
        None if given.get(key) is None else _figure(given[key], f"{source}: {key}") for key in BOUND_KEYS
    )
    if least is None and most is None:
        raise InputError(f"{source} has no bound. Give it at_least, at_most or both.")
    if least is not None and most is not None and least > most:
        raise InputError(
            f"{source}: at_least is {seen(least)}, above its at_most of {seen(most)}. Lower the first, or "
            "raise the second."
        )
    return least, most


def _figure(given: Any, where: str) -> float:
    if (figure := as_number(given, where)) < 0:
        raise InputError(f"{where} is {seen(figure)}. Write 0 or more.")
    return tidy(figure) + 0.0


def _conditions(table: Table, given: Any, where: str) -> Iterator[tuple[str, tuple[str | None, ...]]]:
    keys = selecting_keys(table)
    example = f'an object such as {{"{keys[0]}": "North"}}'
    given = as_object({} if given is None else given, keys, where, example)
    for key in (key for key in keys if key in given):
        values = (
            None if value is None and key in ("mode", "group") else as_name(value, f"{where}: {key}")
            for value in as_values(given[key], f"{where}: {key}")
        )
        yield key, tuple(dict.fromkeys(values))

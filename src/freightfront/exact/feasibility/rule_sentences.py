"""The rules that can leave a problem without a plan, and a sentence for each in the user's names."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...model.errors import seen
from ...model.instance import Instance
from ...model.numbers import ratio
from ...model.routes import describe_route
from ...model.sums import Sums
from ...model.terms import COUNT_KEYS, LIMIT_KEYS, ArcTable, Table, table_of
from ...model.violations import quantity_text, row_and_product

_MOST_SHOWN = 8


class TermRule(NamedTuple):
    table: ArcTable
    key: str
    row: int


@dataclass(frozen=True)
class SumRule:
    limit: int  # a position in `Instance.sums`
    position: int  # among that limit's sums


@dataclass(frozen=True)
class SettingRule:
    key: str


Rule = TermRule | SumRule | SettingRule


def sentences(instance: Instance, rules: list[Rule], deadline: float | None) -> list[str]:
    lines = [f"- {_sentence(instance, rule, deadline)}." for rule in rules[:_MOST_SHOWN]]
    return lines + [f"- And {len(rules) - len(lines):,} more."] * (len(rules) > len(lines))


def _sentence(instance: Instance, rule: Rule, deadline: float | None) -> str:
    if isinstance(rule, SumRule):
        return _sum_sentence(instance, instance.sums[rule.limit], rule.position)
    if isinstance(rule, SettingRule):
        return _setting_sentence(instance, rule.key, deadline)
    key = rule.key
    table = table_of(rule.table)
    row, of_product = row_and_product(instance, rule.table, rule.row)
    if table == "routes":
        subject = f"The route {describe_route(*instance.route_key(row))}"
    else:
        subject = f"The {table[:-1]} {seen(instance.places[table].names[row])}"
    if key == "single_source":
        return f"{subject} must come from one place{_lack_of_source(instance, row, deadline)}"
    terms = instance.terms[table]
    terms = terms.products.terms if of_product and terms.products else terms
    value = seen(float(terms.numbers[key][rule.row])) + of_product
    verb = {"origins": "send", "depots": "pass on", "destinations": "receive", "routes": "carry"}[table]
    said = {
        "at_least": f"must {verb} at least {value}",
        "minimum_lot": f"must {verb} nothing, or at least {value}",
        "deadline": f"has a deadline of {value}",
        "keep_open": "is kept open",
        "closed": f"may not {verb} any{of_product}" if of_product else "is closed",
    }
    return f"{subject} {said[key]}"


def _setting_sentence(instance: Instance, key: str, deadline: float | None) -> str:
    share = ratio(getattr(instance.settings, key))
    said = f"{key} is {seen(float(share))}, so"
    if key == "service_level":
        return f"{said} {seen(float(100 * share))}% of the amount must arrive within {seen(deadline)}"
    needed = sum(math.ceil(share * demand) for demand in instance.destination_arcs.upper.tolist())
    return (
        f"{said} every destination must receive {seen(float(100 * share))}% of its demand, which makes "
        f"{seen(needed / instance.scale)} in all"
    )


def _sum_sentence(instance: Instance, sums: Sums, position: int) -> str:
    limit = sums.limit
    if limit.setting:
        return _count_sentence(instance, limit.table) if limit.table else f"most_co2 is {seen(limit.at_most)}"
    bounds = [("needs at least", limit.at_least or None), ("allows at most", limit.at_most)]
    said = (
        f"{words} {quantity_text(instance, limit, bound)}" for words, bound in bounds if bound is not None
    )
    return f"{sums.title(position)} {' and '.join(said)}"


def _count_sentence(instance: Instance, table: Table) -> str:
    most = instance.most_sites[table]
    limits = np.sort(instance.arcs[table].upper)[::-1]
    said = f"{COUNT_KEYS[table]} is {most:,}"
    room = sum(limits[:most].tolist())
    if not most or room >= (instance.total_flow or sum(instance.destination_arcs.lower.tolist())):
        return said
    largest = "the largest has" if most == 1 else f"the {most:,} largest together have"
    return f"{said}, and {largest} a {LIMIT_KEYS[table]} of {seen(room / instance.scale)}"


def _lack_of_source(instance: Instance, row: int, deadline: float | None) -> str:
    """What a destination needs and, if no one place can bring that, what the largest can."""
    served = instance.destination_arcs
    table = instance.routes
    spare = sum(served.upper.tolist()) - (instance.total_flow or 0)
    if (needed := max(int(served.lower[row]), int(served.upper[row]) - spare)) <= 0:
        return ""
    limit = min(
        float(instance.destinations.terms.column("deadline", np.inf)[row]),
        np.inf if deadline is None else deadline,
    )
    routes = np.flatnonzero((table.destination == row) & (table.time <= limit))
    sends = np.append(instance.origin_arcs.upper, instance.depot_arcs.upper)
    reach = np.minimum(
        np.bincount(table.origin[routes], instance.route_arcs.upper[routes], len(sends)), sends
    )
    said = f" and needs {seen(needed / instance.scale)}"
    if reach.max() >= needed:
        return said
    within = f" within a time of {seen(limit)}" if limit < np.inf else ""
    return (
        f"{said}; the largest that reaches it{within} can bring {seen(float(reach.max()) / instance.scale)}"
    )

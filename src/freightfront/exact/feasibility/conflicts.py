"""Why a problem has no plan: a small set of its rules that cannot hold together.

Rules are dropped, in ever smaller groups, for as long as what is left is proved to have no plan. So the set
is always a true conflict, and if the time allows, none of its rules can be spared.
"""

import numpy as np

from ...model.errors import Infeasible, seen
from ...model.instance import Instance
from ...model.numbers import Ints
from ...model.products import product_terms_in_effect
from ...model.settings import Settings
from ...model.terms import LIMIT_KEYS, ArcTable, OfProducts, Table, Terms, table_of
from ...model.violations import row_and_product
from ..clock import Clock
from ..network.building import build_totals
from ..parameters import Seconds
from .existence import any_plan, largest_plan, limiting_terms, restated, units_shipped
from .minimum_cut import Shortfall, explain_shortfall, find_shortfall
from .product_shortfalls import find_product_shortfall
from .rule_sentences import Rule, SettingRule, SumRule, TermRule, sentences

_CLOSING = ("closed", "deadline")  # a maximum flow explains these
_LEAST_SHARE = SettingRule("least_share")
_SERVICE_LEVEL = SettingRule("service_level")  # within the deadline
_TOO_LITTLE_TO_SHARE = (
    "Each product could be delivered by itself, but together they need more than the supplies and the "
    "capacities that they share."
)


def explain_infeasible(instance: Instance, deadline: float | None) -> Infeasible:
    """The instance is proved to have no plan within the deadline."""
    tables = {table: _without_lapsed(table, terms) for table, terms in limiting_terms(instance).items()}
    rules = _list_rules(instance, tables, deadline)
    closing: list[Rule] = [rule for rule in rules if isinstance(rule, TermRule) and rule.key in _CLOSING]
    if instance.stated_flow != "max":
        settings, within = _settings_with_only(instance, closing, deadline)
        flow_problem = _as_flow_problem(instance, _with_only(tables, rules, closing), settings)
        if shortfall := _find_shortfall(flow_problem, within):
            blamed = sentences(instance, _reduce(instance, tables, rules, closing, deadline), within)
            return explain_shortfall(flow_problem, shortfall, within, blamed, is_free=instance.has_free_flow)
    return _explain_conflict(instance, _reduce(instance, tables, rules, rules, deadline), deadline)


def _without_lapsed(table: Table, terms: Terms) -> Terms:
    """Less the commitments of what is closed. A closure that is dropped gives back only the room."""
    limit = LIMIT_KEYS[table]
    kept = terms.in_effect(limit)
    if table != "destinations" and "closed" in terms:
        kept = kept.with_column(limit, terms.column(limit))
    if terms.products and "at_least" in terms.products.terms:
        commitments = product_terms_in_effect(table, terms).column("at_least")
        kept = kept.with_product_terms(terms.products.terms.with_column("at_least", commitments))
    return kept


def _find_shortfall(flow_problem: Instance, deadline: float | None) -> Shortfall | None:
    network = build_totals(flow_problem, deadline)
    assert network is not None  # it has no commitments
    wanted = flow_problem.total_flow or 0
    if not flow_problem.products:
        return find_shortfall(network, wanted, deadline)
    shortfall = find_product_shortfall(network, wanted, deadline)
    plan, is_proved, _ = largest_plan(flow_problem, deadline, Clock(Seconds.for_conflict))
    if plan is None or not is_proved or (most := units_shipped(flow_problem, plan)) >= wanted:
        return shortfall
    return (shortfall or Shortfall(most, [_TOO_LITTLE_TO_SHARE], "add routes, capacity or supply"))._replace(
        most=most
    )


def _list_rules(instance: Instance, tables: dict[Table, Terms], deadline: float | None) -> list[Rule]:
    rules: list[Rule] = [
        SumRule(limit, position) for limit, sums in enumerate(instance.sums) for position in range(len(sums))
    ]
    rules += [_LEAST_SHARE] * bool(instance.settings.least_share)
    rules += [_SERVICE_LEVEL] * bool(instance.settings.late_share and deadline is not None)
    stated: dict[ArcTable, Terms] = dict(tables.items())
    stated |= {OfProducts(table): terms.products.terms for table, terms in tables.items() if terms.products}
    return rules + [
        TermRule(table, term.key, row)
        for table, terms in stated.items()
        for term in terms
        if term.binds and (table_of(table), term.key) != ("destinations", "closed")
        for row in terms.rows_with(term.key)
    ]


def _with_only(tables: dict[Table, Terms], rules: list[Rule], kept: list[Rule]) -> dict[Table, Terms]:
    columns: dict[tuple[ArcTable, str], list[int]] = {}
    for rule in set(rules).difference(kept):
        if isinstance(rule, TermRule):
            columns.setdefault((rule.table, rule.key), []).append(rule.row)
    tables = dict(tables)
    for (table, key), dropped in columns.items():
        tables[table_of(table)] = _with_values(tables[table_of(table)], table, key, np.array(dropped), np.nan)
    return tables


def _with_values(terms: Terms, table: ArcTable, key: str, rows: Ints, value: float) -> Terms:
    """`terms` are those of the table, or of the one whose products it holds."""
    if isinstance(table, OfProducts) and terms.products:
        return terms.with_product_terms(_with_values(terms.products.terms, table.table, key, rows, value))
    values = terms.column(key).copy()
    values[rows] = value
    return terms.with_column(key, values)


def _settings_with_only(
    instance: Instance, kept: list[Rule], deadline: float | None
) -> tuple[Settings, float | None]:
    """Also returns the deadline, which goes with the service level if that is dropped."""
    stated = instance.settings
    positions: dict[int, list[int]] = {}
    for rule in kept:
        if isinstance(rule, SumRule):
            positions.setdefault(rule.limit, []).append(rule.position)
    settings = Settings(
        service_level=stated.service_level,
        least_share=stated.least_share if _LEAST_SHARE in kept else None,
        limits=tuple(instance.sums[limit].limit_on(chosen) for limit, chosen in positions.items()),
    )
    return settings, None if stated.late_share and _SERVICE_LEVEL not in kept else deadline


def _as_flow_problem(instance: Instance, tables: dict[Table, Terms], settings: Settings) -> Instance:
    """With a number as its total flow. Of a free flow, only the demand that may not go short is left."""
    if not instance.has_free_flow:
        return restated(instance, tables, settings, instance.shipped(instance.total_flow))
    demanded = instance.demand_table
    may_go_short = instance.may_go_short
    served = _with_values(tables["destinations"], demanded, "demand", np.flatnonzero(may_go_short), 0.0)
    total = sum(instance.arcs[demanded].upper[~may_go_short].tolist()) / instance.scale
    return restated(instance, {**tables, "destinations": served}, settings, total)


def _reduce(
    instance: Instance,
    tables: dict[Table, Terms],
    rules: list[Rule],
    kept: list[Rule],
    deadline: float | None,
) -> list[Rule]:
    clock = Clock(Seconds.for_conflict)
    size = len(kept)
    while size and not clock.is_up():
        start = 0
        while start < len(kept) and not clock.is_up():
            trial = kept[:start] + kept[start + size :]
            settings, within = _settings_with_only(instance, trial, deadline)
            terms = _with_only(tables, rules, trial)
            plan, is_proved, _ = any_plan(
                instance, terms, settings, within, clock.part(Seconds.per_conflict_trial)
            )
            kept, start = (trial, start) if plan is None and is_proved else (kept, start + size)
        size = 0 if size == 1 else (min(size, len(kept)) + 1) // 2
    return kept


def _explain_conflict(instance: Instance, rules: list[Rule], deadline: float | None) -> Infeasible:
    within = "" if deadline is None else f" within the deadline of {seen(deadline)}"
    total = instance.total_flow
    ships = "exists" if total is None else f"ships {seen(total / instance.scale)}"
    clash = "These rules cannot hold together:" if len(rules) > 1 else "This rule cannot hold:"
    remedy = "ease one of them" if len(rules) > 1 else "ease the rule"
    if not rules and instance.products:
        clash, remedy = _TOO_LITTLE_TO_SHARE, "add routes, capacity or supply"
    plan = largest_plan(instance, deadline, Clock(Seconds.per_conflict_trial)).plan
    most = units_shipped(instance, plan) / instance.scale if plan else 0.0
    if most:
        remedy += f", or ask for a total flow of {seen(most)}, which can be shipped"
    lines = [
        f"No plan {ships}{within}. {clash}",
        *sentences(instance, rules, deadline),
        f"To make it feasible, {remedy}.",
    ]
    rows = dict.fromkeys(
        row_and_product(instance, rule.table, rule.row)[0]
        for rule in rules
        if isinstance(rule, TermRule) and table_of(rule.table) == "destinations"
    )
    return Infeasible("\n".join(lines), most, tuple(instance.destinations.names[row] for row in rows))

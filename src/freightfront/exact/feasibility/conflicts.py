"""Why a problem has no plan: a small set of its rules that cannot hold together.

Rules are dropped, in ever smaller groups, for as long as what is left is proved to have no plan. So the set
is always a true conflict, and if the time allows, none of its rules can be spared.
"""

import numpy as np

from ...model.errors import Infeasible, seen
from ...model.instance import Instance
from ...model.settings import Settings
from ...model.terms import LIMIT_KEYS, Table, Terms
from ..clock import Clock
from ..network.building import build_network
from ..network.circulation import TOTAL
from ..network.least_time import most_flow
from ..parameters import Seconds
from .existence import any_plan, largest_plan, limiting_terms, restated, units_shipped
from .minimum_cut import explain_shortfall
from .rule_sentences import Rule, SettingRule, SumRule, TermRule, sentences

_CLOSING = ("closed", "deadline")  # a maximum flow explains these
_LEAST_SHARE = SettingRule("least_share")
_SERVICE_LEVEL = SettingRule("service_level")  # within the deadline


def explain_infeasible(instance: Instance, deadline: float | None) -> Infeasible:
    """The instance is proved to have no plan within the deadline."""
    tables = {
        table: limits.in_effect(LIMIT_KEYS[table]) for table, limits in limiting_terms(instance).items()
    }
    for table, terms in tables.items():  # a closure that is dropped gives back the room, not the commitments
        if table != "destinations" and "closed" in terms:
            limit = LIMIT_KEYS[table]
            tables[table] = terms.with_column(limit, instance.terms[table].within_sizes(limit).column(limit))
    rules = _list_rules(instance, tables, deadline)
    closing: list[Rule] = [rule for rule in rules if isinstance(rule, TermRule) and rule.key in _CLOSING]
    if instance.stated_flow != "max":
        settings, within = _settings_with_only(instance, closing, deadline)
        flow_problem = _as_flow_problem(instance, _with_only(tables, rules, closing), settings)
        network = build_network(flow_problem, within)
        assert network is not None  # it has no commitments
        flow = most_flow(network)
        if flow is not None and int(flow[TOTAL]) * network.common_factor < (network.instance.total_flow or 0):
            blamed = sentences(instance, _reduce(instance, tables, rules, closing, deadline), within)
            return explain_shortfall(network, flow, within, blamed, is_free=instance.has_free_flow)
    return _explain_conflict(instance, _reduce(instance, tables, rules, rules, deadline), deadline)


def _list_rules(instance: Instance, tables: dict[Table, Terms], deadline: float | None) -> list[Rule]:
    rules: list[Rule] = [
        SumRule(limit, position) for limit, sums in enumerate(instance.sums) for position in range(len(sums))
    ]
    rules += [_LEAST_SHARE] * bool(instance.settings.least_share)
    rules += [_SERVICE_LEVEL] * bool(instance.settings.late_share and deadline is not None)
    return rules + [
        TermRule(table, term.key, row)
        for table, terms in tables.items()
        for term in terms
        if term.binds and (table, term.key) != ("destinations", "closed")
        for row in terms.rows_with(term.key)
    ]


def _with_only(tables: dict[Table, Terms], rules: list[Rule], kept: list[Rule]) -> dict[Table, Terms]:
    columns: dict[tuple[Table, str], list[int]] = {}
    for rule in set(rules).difference(kept):
        if isinstance(rule, TermRule):
            columns.setdefault((rule.table, rule.key), []).append(rule.row)
    tables = dict(tables)
    for (table, key), dropped in columns.items():
        values = tables[table].numbers[key].copy()
        values[dropped] = np.nan
        tables[table] = tables[table].with_column(key, values)
    return tables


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
    served = tables["destinations"]
    may_go_short = instance.may_go_short
    served = served.with_column("demand", np.where(may_go_short, 0.0, served.numbers["demand"]))
    total = sum(instance.destination_arcs.upper[~may_go_short].tolist()) / instance.scale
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
        rule.row for rule in rules if isinstance(rule, TermRule) and rule.table == "destinations"
    )
    return Infeasible("\n".join(lines), most, tuple(instance.destinations.names[row] for row in rows))

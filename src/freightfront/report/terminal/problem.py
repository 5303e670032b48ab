"""A problem in a few lines, so that its owner can see whether it was understood."""

from collections.abc import Iterator

import numpy as np

from ...model.numbers import Floats
from ...model.problem import Problem, instance_of
from ..content.claims import sizes
from ..content.columns import mode_names
from ..text import counted, number, rounded
from .front import amount_at
from .layout import paragraph

MOST_NAMES = 12


def problem_lines(problem: Problem, width: int = 80) -> Iterator[str]:
    yield f"{sizes(problem)}."
    for label, text in _facts(problem):
        yield from paragraph(f"{label}: {text}", width, "  ")


def _facts(problem: Problem) -> Iterator[tuple[str, str]]:
    instance = instance_of(problem)
    table, supply, demand = instance.routes, instance.origin_arcs.most, instance.destination_arcs.most
    yield "Supply", _amounts("origin", problem.origins, problem.supply, sum(supply.tolist()) / instance.scale)
    total_demand = sum(demand.tolist()) / instance.scale
    yield "Demand", _amounts("destination", problem.destinations, problem.demand, total_demand)
    if instance.total_flow is None:
        yield "Total flow", "as much as the routes can carry"
    else:
        why = " (the lesser of supply and demand)" if problem.total_flow is None else ""
        yield "Total flow", number(instance.total_flow / instance.scale) + why
    for term in table.terms:
        column = table.terms.column(term.key)
        given = column[~np.isnan(column)]
        where = f", on {counted(len(given), 'route')}" if len(given) < len(column) else ""
        yield term.label, _span(given) + where
    if not table.has_times:
        yield "Time", "none, so the front is one point"
    if len(charges := np.array([step.charge for steps in problem.origin_steps for step in steps])):
        origins = counted(sum(map(bool, problem.origin_steps)), "origin")
        yield "Origin steps", f"{len(charges):,} at {origins}, charging {_span(charges)}"
    if modes := mode_names(problem):
        yield "Modes", _some(modes)
    pairs = len(np.unique(table.origin.astype(np.int64) * len(problem.destinations) + table.destination))
    if closed := len(problem.origins) * len(problem.destinations) - pairs:
        yield "Pairs without a route", f"{closed:,}"


def _amounts(kind: str, names: tuple[str, ...], amounts: tuple[float, ...], total: float) -> str:
    listed = [amount_at(amount, kind, name) for name, amount in zip(names, amounts, strict=True)]
    return f"{number(total)} in all; {_some(listed)}"


def _some(items: list[str]) -> str:
    more = len(items) - MOST_NAMES
    return ", ".join(items[:MOST_NAMES]) + (f" and {more:,} more" if more > 0 else "")


def _span(values: Floats) -> str:
    if not len(values):
        return "none"
    least, most = (rounded(float(value), 10) for value in (values.min(), values.max()))
    return least if least == most else f"{least} to {most}"

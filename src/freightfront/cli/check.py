"""`freightfront check`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..report.terminal.layout import paragraph
from ..report.text import counted, flow_text, number
from . import solver_flags
from .common import FAULT_FOUND, OK, add_problem_arguments, load_problem
from .streams import screen_width, show

if TYPE_CHECKING:
    from ..model.instance import Shipped
    from ..model.problem import Problem
    from ..model.result import StoredPoint, StoredResult

MOST_FAULTS = 20

_NOT_PROVED = (
    "Bounds and status were only compared with each other and with the plans. They were not proved again: "
    "this check cannot tell whether a better plan exists."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = parser.add_argument
    add("result", metavar="RESULT.json", help='a result, a sweep, or a plan: {"shipments": [...]}')
    add("--flow", type=solver_flags.flow, metavar="P|max|free", help="the total that must be shipped")
    add("--deadline", type=solver_flags.deadline, metavar="T", help="the time that no plan may pass")
    add("--all", action="store_true", help="print every fault and shipment")


def run(args: argparse.Namespace) -> int:
    from ..model.result import StoredPoint, StoredResult
    from ..readers.results import read_claims

    problem, claims = load_problem(args), read_claims(args.result)
    if isinstance(claims, StoredPoint):
        faults, lines = _check_plan(problem, claims, args)
    else:
        faults, lines = _check_results(
            problem, [claims] if isinstance(claims, StoredResult) else claims.fronts, args
        )
    width = screen_width()
    shown = faults if args.all else faults[:MOST_FAULTS]
    show([f"{counted(len(faults), 'fault')} found." if faults else "No fault found."])
    show(line for fault in shown for line in paragraph(f"- {fault}", width, "  "))
    if len(shown) < len(faults):
        show([f"  and {len(faults) - len(shown):,} more; --all prints every one."])
    show(["", *lines] if lines else [])
    return FAULT_FOUND if faults else OK


def _check_plan(problem: Problem, plan: StoredPoint, args: argparse.Namespace) -> tuple[list[str], list[str]]:
    from ..checking import check_plan
    from ..model.problem import with_flow
    from ..report.content.figures import cost_decimals
    from ..report.terminal.plan import plan_lines

    verdict = check_plan(with_flow(problem, args.flow), plan, args.deadline)
    layout = (screen_width(), args.all, cost_decimals(verdict.points))
    lines = [line for point in verdict.points for line in plan_lines(point, "The plan", *layout)]
    if verdict.points:
        lines += ["", "To see what could be saved, give this plan to solve with --start."]
    return list(verdict.faults), lines


def _check_results(
    problem: Problem, results: Sequence[StoredResult], args: argparse.Namespace
) -> tuple[list[str], list[str]]:
    from ..checking import check_result, is_other_flow, required_flow, stated_flow
    from ..model.problem import with_flow

    faults, doubts, costed = [], list[str](), 0
    posed = with_flow(problem, args.flow)
    for stored in results:
        verdict = check_result(posed if problem.total_flow == "max" else problem, stored)
        deadline = stored.deadline if args.deadline is None else args.deadline
        required = None if args.flow is None else required_flow(posed, deadline)
        costed += len(verdict.points)
        doubts += verdict.doubts
        where = f"Flow {flow_text(stored.total_flow)}: " if len(results) > 1 else ""
        own_faults = list(verdict.faults)
        if required is not None and is_other_flow(posed, stored.total_flow, required):
            own_faults.append(
                f"The result is for a {_flow_phrase(stored.total_flow)}, not {flow_text(required)}."
            )
        faults += [where + fault for fault in (*own_faults, *_deadline_faults(stored, args.deadline))]
    scope = f"in {counted(len(results), 'front')}"
    if len(results) == 1:
        stored, own = results[0], stated_flow(problem)
        scope = f"for the result's {_flow_phrase(stored.total_flow)}"
        scope += "" if own in (None, stored.total_flow) else f" (the problem's own is {flow_text(own or 0)})"
        scope += "" if stored.deadline is None else f" and its deadline of {number(stored.deadline)}"
        scope += f". The status is given as {stored.status}"
    said = [f"Re-costed {counted(costed, 'plan')} {scope}. {_NOT_PROVED}", *doubts]
    return faults, [line for text in said for line in paragraph(text, screen_width())]


def _flow_phrase(flow: Shipped) -> str:
    return "free total flow" if flow == "free" else f"total flow of {number(flow)}"


def _deadline_faults(stored: StoredResult, deadline: float | None) -> Iterator[str]:
    for k, point in enumerate(stored.points, 1):
        if deadline is not None and point.time is not None and point.time > deadline:
            yield f"Plan {k} takes time {number(point.time)}, past the deadline of {number(deadline)}."

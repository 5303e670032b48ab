"""Flows in whole units that keep the limited sums. Unlike a network's, a corner of their linear program need
not be whole."""

import numpy as np

from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.envelopes import Box
from .hull_program import HullProgram, HullSolution


def solve_hulls(
    context: Context, box: Box, surcharge: Floats | None = None
) -> tuple[HullProgram, HullSolution, float]:
    """Also returns the solution's cost. `surcharge` is added to each arc's unit cost."""
    program = HullProgram(context, box)
    arcs = box.arcs[program.owner]
    intercept, slope, _, _ = context.network.lines(arcs, program.amount)
    costs = intercept + (slope if surcharge is None else slope + surcharge[arcs]) * program.amount
    solution = program.solve(costs, np.zeros(len(program.sums)))
    return program, solution, np.inf if solution.weights is None else float(solution.weights @ costs)


def cheapest_on_lines(context: Context, box: Box, goal: float) -> tuple[Ints | None, int]:
    """For a box in which each arc keeps to one line: a flow that is nearly the cheapest, and the work done.
    None if none is found, or none seems to cost less than the goal."""
    program, _, cost = solve_hulls(context, box)
    flow = program.whole_flow() if cost < goal else None
    return flow, program.work

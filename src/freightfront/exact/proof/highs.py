"""The only module that talks to HiGHS. Nothing it says is taken on trust: see docs/method.md."""

import contextlib
import logging
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...model.numbers import Ints
from ...model.plan import Plan
from ..context import SECOND, Context, Stopped
from ..restriction import settle
from .formulation import Formulation

_OPTIONS = {
    "output_flag": False,
    "threads": 1,  # our own threads run several solvers
    "mip_feasibility_tolerance": 1e-9,  # at the default, flow leaks past a closed route
    "mip_heuristic_run_feasibility_jump": False,  # we bring a plan, so the time goes to the bound
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
}
# Per arc. Counting the times that HiGHS asks whether to stop gives a budget that repeats exactly.
_WORK_PER_ROOT_POLL, _WORK_PER_POLL = 40_000, 12_000


class SolverFailure(Exception):
    pass


class Outcome(NamedTuple):
    bound: float
    complete: bool  # a larger budget would add nothing
    work: int


def solve_mip(
    context: Context,
    arcs: Ints,
    start: Plan,
    *,
    budget: float,
    gap: float = 0.0,
    presolve: bool = True,
    on_bound: Callable[[float], None] = lambda _: None,
) -> Outcome:
    """Solve the model on these arcs, offering each plan found. Raises SolverFailure."""
    model, units = Formulation(context, arcs), context.network.problem._units
    # HiGHS's tolerances are absolute, so it gets costs of a size that they suit.
    scale = 2.0 ** round(
        math.log2(1e5 / max(abs(start.cost), 1e-3 * float(np.abs(model.cost).max()), 1e-200))
    )
    scale = max(scale, min(1.0, 1e-2 / units.cost_step)) if units.has_step_at(start.cost) else scale
    options = _OPTIONS | {
        "mip_rel_gap": 0.9 * gap,  # the default of 1e-4 gives wrong costs
        "mip_abs_gap": 0.5 * units.slack(start.cost) * scale,
        "presolve": "on" if presolve else "off",
        "random_seed": context.seed % 2**31,
    }
    if (left := context.clock.left()) is not None:
        options["time_limit"] = left + 0.01
    work = 20_000_000

    def keep(solution: Any) -> None:
        most = model.paid_capacity(np.asarray(solution))
        with contextlib.suppress(Stopped):
            settle(context, arcs, most)

    def shaded(bound: float) -> float:
        bound /= scale
        return (
            bound - max(1e-12 * abs(bound), 0.25 * units.slack(bound)) if math.isfinite(bound) else -math.inf
        )

    def poll(event: Any) -> None:
        nonlocal work
        work += len(arcs) * (_WORK_PER_POLL if event.data_out.mip_node_count else _WORK_PER_ROOT_POLL)
        event.data_in.user_interrupt = context.clock.stopped or work > budget
        on_bound(shaded(event.data_out.mip_dual_bound))

    try:
        import highspy

        solver = highspy.Highs()
        _load(highspy, solver, model, options, scale, context.network.spread(start, arcs))
        solver.cbMipInterrupt.subscribe(poll)
        solver.cbMipImprovingSolution.subscribe(lambda event: keep(event.data_out.mip_solution))
        ran, status, info = solver.run(), solver.getModelStatus(), solver.getInfo()
        solution = solver.getSolution()
        solver.clearCallbacks()
    except Exception as error:
        raise SolverFailure(f"{type(error).__name__}: {error}") from error
    statuses = highspy.HighsModelStatus
    sound = (statuses.kOptimal, statuses.kTimeLimit, statuses.kInterrupt)
    if ran == highspy.HighsStatus.kError or status not in sound:
        raise SolverFailure(solver.modelStatusToString(status))
    if solution.value_valid:
        keep(solution.col_value)
    optimal = status == statuses.kOptimal
    bound = (
        info.mip_dual_bound
        if model.integer.any()
        else info.objective_function_value
        if optimal
        else -math.inf
    )
    work = max(work, 60_000 * info.simplex_iteration_count)
    return Outcome(shaded(bound), optimal, work)


def _load(
    highspy: Any, solver: Any, model: Formulation, options: dict[str, Any], scale: float, flow: Ints
) -> None:
    def check(status: Any, what: str) -> None:
        if status == highspy.HighsStatus.kError:  # HiGHS does not raise
            raise ValueError(f"{what} was refused")

    for name, value in options.items():
        check(solver.setOptionValue(name, value), f"the option {name}")
    lp = highspy.HighsLp()
    lp.row_lower_, lp.row_upper_, lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = model.rows()
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.num_col_, lp.num_row_ = len(model.cost), len(lp.row_lower_)
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model.cost * scale, np.zeros(len(model.cost)), model.upper
    kinds = (highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger)
    lp.integrality_ = [kinds[integer] for integer in model.integer.tolist()]
    check(solver.passModel(lp), "the model")
    start = highspy.HighsSolution()
    start.col_value = model.solution(flow)
    check(solver.setSolution(start), "the starting plan")


class HighsProof:
    """Proves one level. HiGHS cannot pause, so each try starts afresh with a larger budget."""

    def __init__(self, context: Context, level: int, gap: float) -> None:
        self._context, self._level, self._gap = context, level, gap
        self._arcs_end = int(context.network.level_end[level])
        self._budget = max(SECOND / 5, 12.0 * _WORK_PER_ROOT_POLL * self._arcs_end)
        self._doubts = 0
        self.merit = -math.inf
        self.finished = False

    def has_room(self, workers: int) -> bool:
        return workers == 0

    def advance(self, budget: int) -> int:
        context, archive = self._context, self._context.archive
        refutations = archive.refutations
        try:
            outcome = solve_mip(
                context,
                np.arange(self._arcs_end),
                archive.best(self._level),
                budget=self._budget,
                gap=self._gap,
                presolve=refutations % 2 == 0,  # a wrong bound tends to go away with presolve switched
                on_bound=self._report_progress,
            )
        except SolverFailure as failure:
            logging.getLogger("freightfront").warning("HiGHS failed (%s); its answer is not used.", failure)
            self.finished = True
            return 0
        self.merit = max(self.merit, outcome.bound)
        archive.prove(self._level, outcome.bound, reported=True)
        doubted = archive.refutations > refutations
        self._doubts += doubted
        self.finished = self._doubts > 1 if doubted else outcome.complete
        self._budget *= 4
        return outcome.work

    def _report_progress(self, bound: float) -> None:
        context = self._context
        if bound > self.merit:
            self.merit = bound
            # Only a run that ends soundly may close a gap.
            cost = context.archive.best(self._level).cost
            if not context.network.problem._units.meets(context.network.round_up(bound), cost):
                context.archive.prove(self._level, bound, reported=True)

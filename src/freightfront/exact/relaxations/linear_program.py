"""Linear programs, solved by HiGHS. Its answers are only suggestions: callers check each plan, and work out
each bound from the duals themselves."""

import importlib
from typing import Any, NamedTuple

import numpy as np

from ...model.numbers import Floats, Ints
from ..clock import Clock, Stopped
from ..parameters import Overheads, Programs


class Matrix(NamedTuple):
    """One entry per coefficient in each array, in any order."""

    row: Ints
    column: Ints
    value: Floats


class Solution(NamedTuple):
    """Without `values`, the program seems infeasible, and `duals` is a ray that may prove it, or zeros."""

    values: Floats | None
    duals: Floats  # a column's reduced cost is its cost plus its coefficients at these


class LinearProgram:
    """Minimise over columns from 0 to `upper`, with each row between its limits. Each solve goes on from the
    basis of the last."""

    def __init__(
        self, matrix: Matrix, upper: Floats, row_limits: tuple[Floats, Floats], clock: Clock
    ) -> None:
        highspy: Any = importlib.import_module("highspy")  # only limited sums and products load it

        self._clock = clock
        self._statuses = highspy.HighsModelStatus
        self._error = highspy.HighsStatus.kError
        self._columns = np.arange(len(upper), dtype=np.int32)
        # A row without coefficients matters only if it cannot hold.
        self._is_needed = (row_limits[0] > 0) | (row_limits[1] < 0)
        self._is_needed[matrix.row] = True
        matrix = matrix._replace(row=(self._is_needed.cumsum() - 1)[matrix.row])
        row_limits = row_limits[0][self._is_needed], row_limits[1][self._is_needed]
        self._rows = len(row_limits[0])
        self._highs = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "presolve": "off", "solver": "simplex"}
        for option, value in (options | {"simplex_iteration_limit": Programs.pivots_per_call}).items():
            self._highs.setOptionValue(option, value)
        order = np.argsort(matrix.column, kind="stable")
        starts = matrix.column[order].searchsorted(self._columns).astype(np.int32)
        zeros = np.zeros(len(upper))
        sizes = (len(upper), self._rows, len(order))
        by_column = (starts, matrix.row[order].astype(np.int32), matrix.value[order])
        kinds = (int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize))
        status = self._highs.passModel(
            *sizes, *kinds, 0.0, zeros, zeros, upper, *row_limits, *by_column, np.zeros_like(self._columns)
        )
        self._is_loaded = status != self._error and len(upper) > 0
        self.work = Overheads.linear_program + 300 * len(order)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(len(costs), self._columns, costs)

    def set_limits(self, lower: Floats, upper: Floats) -> None:
        self._highs.changeColsBounds(len(lower), self._columns, lower, upper)

    def solve(self) -> Solution:
        """Raises Stopped."""
        status = self._run() if self._is_loaded else None
        values = None
        duals = np.zeros(len(self._is_needed))
        if status == self._statuses.kOptimal:
            solution = self._highs.getSolution()
            values = np.array(solution.col_value)
            duals[self._is_needed] = solution.row_dual
        elif status == self._statuses.kInfeasible:
            _, has_ray, ray = self._highs.getDualRay()
            if has_ray and np.isfinite(ray).all():
                duals[self._is_needed] = ray
        return Solution(values, -duals)

    def _run(self) -> object:
        highs = self._highs
        size = self._rows + len(self._columns)
        for _ in range(2 + Programs.pivots_per_size * size // Programs.pivots_per_call):
            if self._clock.stopped:
                raise Stopped
            if highs.run() == self._error and highs.getModelStatus() == self._statuses.kNotset:
                # The user's own program has given HiGHS another number of threads on this thread.
                highs.setOptionValue("threads", 0)
                highs.run()
            pivots = max(0, highs.getInfo().simplex_iteration_count)
            self.work += Overheads.linear_solve + 200 * size + pivots * (4000 + 3 * size)
            if (status := highs.getModelStatus()) != self._statuses.kIterationLimit:
                return status
        return None

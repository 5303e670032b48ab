"""What the page's scripts know: the routes in use, and each plan as the runs that begin with it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.instance import Instance
from ...model.numbers import plain, tidy
from ...model.problem import instance_of
from ...model.result import Point
from ..content.claims import Claims, gap_label
from ..content.runs import Entries, Runs, find_runs
from ..text import printable


def page_data(claims: Claims) -> dict[str, Any]:
    """Amounts are whole units of 1/`scale`. A starting plan comes last in `plans`."""
    result = claims.result
    points = [*result.points, *filter(None, [result.start])]
    # A starting plan may split amounts that the front keeps whole, and is then counted in finer units.
    problem = result.problem
    instance = max([instance_of(problem), *(p.shipments.instance for p in points)], key=lambda own: own.scale)
    runs = find_runs(_carried(point, instance.scale) for point in reversed(points))
    used = np.unique(np.concatenate([np.zeros(0, np.int64), *(run.keys for run in runs)]))
    plans = [_plan(instance, point, run, used) for point, run in zip(points, runs, strict=True)]
    for k, point in enumerate(result.points):
        plans[k] |= {"proof": claims.point_proof(k), "gap": gap_label(point), "proved": point.gap == 0}
    return {
        "count": len(result.points),
        "timed": claims.timed,
        "scale": instance.scale,
        "costDecimals": claims.figures.cost_decimals,
        "timeDecimals": claims.figures.time_decimals,
        "origins": [printable(name) for name in problem.origins],
        "destinations": [printable(name) for name in problem.destinations],
        "modes": [printable(name or "") for name in instance.routes.modes],
        "supply": instance.origin_arcs.most.tolist(),
        "demand": instance.destination_arcs.most.tolist(),
        "routes": _routes(instance, used),
        "plans": plans,
    }


def _carried(point: Point, scale: int) -> Entries:
    plan = point.shipments.plan
    return plan.routes, plan.units.astype(np.int64) * (scale // point.shipments.instance.scale)


def _plan(instance: Instance, point: Point, runs: Runs, used: NDArray[Any]) -> dict[str, Any]:
    plan = point.shipments.plan
    skips = np.diff(np.searchsorted(used, runs.keys), prepend=0)
    costs = instance.route_arcs.costs(runs.keys.astype(np.int64), runs.values, exactly=False)
    return {
        "cost": plain(point.cost),
        "time": plain(point.time),
        "split": [
            plain(part) for part in (plan.variable_cost, plan.parts.route_charges, plan.parts.origin_charges)
        ],
        "runs": np.column_stack((skips, runs.values, runs.lengths)).ravel().tolist(),
        "costs": [plain(tidy(cost)) for cost in np.column_stack(costs).ravel().tolist()],
    }


def _routes(instance: Instance, used: NDArray[Any]) -> dict[str, list[float]]:
    table = instance.routes
    columns = {
        "origin": table.origin[used],
        "destination": table.destination[used],
        "mode": table.mode[used],
        "unitCost": instance.route_arcs.unit_cost[used],
        "time": table.time[used],
    }
    return {key: [plain(value) for value in column.tolist()] for key, column in columns.items()}

"""One front of a sweep: what goes to a worker, and what comes back."""

from dataclasses import dataclass
from typing import Any

from ..front import Front
from ..model.errors import Infeasible
from ..model.plan import Plan
from ..model.problem import Problem
from ..model.result import Bound, Status, StoredResult, make_point
from ..solving import Interrupted, solve


@dataclass(frozen=True)
class Job:
    flow: float
    options: dict[str, Any]
    resume: StoredResult | None = None


@dataclass(frozen=True)
class Outcome:
    """A front without its problem, which the caller has already."""

    flow: float
    status: Status
    plans: tuple[tuple[Plan, float | None], ...] = ()  # each with its lower bound
    least_time: float | None = None
    bounds: tuple[Bound, ...] = ()
    finished: bool = True
    reason: str = ""  # why the flow cannot be shipped

    def front(self, problem: Problem, options: dict[str, Any]) -> Front:
        problem = problem._with_flow(self.flow)
        points: Any = tuple(make_point(problem, plan, bound) for plan, bound in self.plans)
        flow = (problem._units.total_flow or 0) / problem._units.scale
        posed = {key: options[key] for key in ("method", "deadline", "only")}
        proved: dict[str, Any] = {"least_time": self.least_time, "bounds": self.bounds}
        return Front(problem, self.status, total_flow=flow, points=points, **posed, **proved)


def run_job(problem: Problem, job: Job) -> Outcome:
    options: dict[str, Any] = job.options | {"threads": job.options["threads"] or 1}
    try:
        front, finished = solve(problem, total_flow=job.flow, resume=job.resume, **options), True
    except Infeasible as error:
        return Outcome(job.flow, "infeasible", reason=str(error))
    except Interrupted as stop:
        front, finished = stop.front, stop.front.status == "optimal"
    plans = tuple((point.shipments.plan, point.lower_bound) for point in front.points)
    return Outcome(job.flow, front.status, plans, front.least_time, front.bounds, finished)

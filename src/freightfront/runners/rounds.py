"""One front on many workers. Each has a range of thresholds, and hands in what it has found after each round.

No worker waits for another: it gets its next round, and all that is known by then, as soon as it reports.
"""

import copy
import dataclasses
import itertools
import logging
import uuid
from collections import Counter, defaultdict

import numpy as np

from ..exact.scheduling.targets import Target
from ..exact.sharing import SharedFront
from ..model.errors import InputError
from ..model.problem import Problem, with_flow
from ..solving.options import Options
from .round_job import RoundJob, RoundOutcome
from .runner import Runner

ROUND_SECONDS = 1.0  # a lost worker loses at most this much of its plans and bounds
_IMBALANCE = 1.5  # a worker loses the trees of the thresholds that it gives up, so ranges seldom move
_FRUITLESS_RUNS = 3  # in a row, after which a part is given up

_log = logging.getLogger("freightfront")


def share_out(targets: list[Target], thresholds: range, parts: int, present: list[range]) -> list[range]:
    """Ranges of all the thresholds, each with some of the targets and about as much to do. They are the
    `present` ones if those will do. With more parts than targets, there is a range for each target."""
    numbers, positions = np.unique([target.threshold for target in targets], return_index=True)
    gaps = np.array([target.gap for target in targets])[positions]
    done = np.append(0, np.cumsum(gaps + gaps.mean()))  # a narrow gap takes work too
    count = min(parts, len(numbers))
    ends = [0]
    for part in range(1, count):
        even = int(np.abs(done - done[-1] * part / count).argmin())
        ends.append(min(max(even, ends[-1] + 1), len(numbers) - (count - part)))
    heaviest = np.diff(done[[*ends, len(numbers)]]).max()
    loads = [
        done[numbers.searchsorted(each.stop)] - done[numbers.searchsorted(each.start)] for each in present
    ]
    if len(present) == count and min(loads) > 0 and max(loads) <= _IMBALANCE * heaviest:
        return present
    starts = [thresholds.start, *(int(numbers[end - 1]) + 1 for end in ends[1:]), thresholds.stop]
    return list(itertools.starmap(range, itertools.pairwise(starts)))


class Rounds:
    """The `Workers` of an exact run. If they fail, a notice says so, and the run goes on by itself."""

    def __init__(self, runner: Runner, problem: Problem, options: Options) -> None:
        self._runner = runner
        # The solve's threads fill the problem's caches, which must not change while it is being sent.
        self._problem = copy.deepcopy(problem)
        self._options = options
        self.grace = runner.grace
        self._name = uuid.uuid4().hex
        self._ranges: list[range] = []
        self._versions: dict[int, int] = {}  # of the front, when each part's round began
        self._fruitless: Counter[int] = Counter()
        self._compiling: defaultdict[int, float] = defaultdict(float)

    def improve(self, front: SharedFront) -> None:
        problem = self._problem
        if problem.total_flow == "max":  # or each worker would search for it again
            problem = with_flow(problem, front.total_flow)

        def keep(job: RoundJob, outcome: RoundOutcome) -> None:
            self._keep(front, job, outcome)

        try:
            with self._runner.under_way(keep) as running:
                while not front.clock.stopped and (targets := front.targets()):
                    parts = max(1, self._runner.capacity)
                    idle = set(range(parts)) - {job.part for job in running.jobs.values()}
                    for part in sorted(idle):
                        running.add(problem, self._next_round(front, targets, part, parts))
                    while not (running.take_next() or front.clock.stopped):
                        pass
                    if max(self._fruitless.values(), default=0) >= _FRUITLESS_RUNS:
                        return
        except InputError as error:
            cause = str(error).partition(". ")[0].rstrip(".")
            _log.warning("%s. The solve goes on without the workers, and keeps what they found.", cause)

    def _next_round(self, front: SharedFront, targets: list[Target], part: int, parts: int) -> RoundJob:
        """Parts that share a range search it with different seeds."""
        self._ranges = share_out(targets, front.thresholds, parts, self._ranges)
        self._versions[part] = front.version
        options = dataclasses.replace(self._options, seed=(self._options.seed + part) % 2**63)
        thresholds = self._ranges[part % len(self._ranges)]
        name = "a range of the front"
        return RoundJob(name, options, self._name, part, thresholds, front.findings(), ROUND_SECONDS)

    def _keep(self, front: SharedFront, job: RoundJob, outcome: RoundOutcome) -> None:
        front.take(outcome.findings)
        is_fruitless = outcome.is_over and front.version == self._versions[job.part]
        self._fruitless[job.part] = (self._fruitless[job.part] + 1) * is_fruitless
        self._compiling[job.part] += outcome.compiling_seconds
        if self._options.time_limit is not None:  # it does not count the time for compiling
            front.clock.limit = self._options.time_limit + max(self._compiling.values())

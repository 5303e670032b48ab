import contextlib
import os

import pytest
from support.solved import charged_problem, pairs
from support.tasks import CountsSendings, input_is_the_null_device, shared_name

import freightfront as ff
from freightfront.runners import local
from freightfront.runners.choice import choose_runner
from freightfront.runners.job import FrontJob
from freightfront.runners.pool import Call, Pool
from freightfront.solving.options import checked

OPTIONS = checked(None, None, "exact", 60, None, None, 0)


def test_any_list_of_problems_runs_on_one_worker():
    first, second = (charged_problem(3, size, seed=size) for size in (4, 5))
    problems = {"a": first, "b": second, "c": first, "d": ff.Problem(supply=[1], demand=[1], routes=[])}
    fronts = {}

    def keep(job, outcome):
        fronts[job.name] = outcome.front(problems[job.name], job)

    with choose_runner(4, None, workers=1, executor=None, scheduler=None) as runner:
        runner.run(
            [(problem, FrontJob(name, OPTIONS)) for name, problem in problems.items()], keep, lambda: False
        )
    assert fronts.pop("d").status == "infeasible"
    assert {name: pairs(front) for name, front in fronts.items()} == {
        name: pairs(ff.solve(problems[name])) for name in "abc"
    }


@pytest.mark.skipif(os.name != "posix", reason="looks at file descriptors")
def test_no_thread_of_a_worker_waits_on_standard_input():
    """On Windows that hangs any library that looks at standard input as it loads."""
    with contextlib.closing(Pool(local.__name__, most_idle=1)) as pool:
        assert Call(pool).result(input_is_the_null_device) is True


def test_what_tasks_share_is_sent_to_a_worker_once():
    first, second = CountsSendings("a"), CountsSendings("b")
    with contextlib.closing(Pool(local.__name__, most_idle=1)) as pool:
        names = [Call(pool).result(shared_name, shared=each) for each in (first, first, second, second)]
    assert (names, first.sent, second.sent) == (["a", "a", "b", "b"], 1, 1)

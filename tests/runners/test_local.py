import os
import pickle
import subprocess
import sys

import pytest
from support.solved import charged_problem, pairs

import freightfront as ff
from freightfront.runners.choice import choose_runner
from freightfront.runners.job import Job
from freightfront.solving.options import checked

OPTIONS = checked(None, None, "exact", 60, None, None, 0)


def test_any_list_of_problems_runs_on_one_worker():
    first, second = (charged_problem(3, size, seed=size) for size in (4, 5))
    problems = {"a": first, "b": second, "c": first, "d": ff.Problem(supply=[1], demand=[1], routes=[])}
    fronts = {}

    def keep(job, outcome):
        fronts[job.name] = outcome.front(problems[job.name], job)

    with choose_runner(4, None, workers=1, executor=None, scheduler=None) as runner:
        runner.run([(problem, Job(name, OPTIONS)) for name, problem in problems.items()], keep, lambda: False)
    assert fronts.pop("d").status == "infeasible"
    assert {name: pairs(front) for name, front in fronts.items()} == {
        name: pairs(ff.solve(problems[name])) for name in "abc"
    }


@pytest.mark.skipif(os.name != "posix", reason="looks at file descriptors")
def test_no_thread_of_a_worker_waits_on_standard_input():
    """On Windows that hangs any library that looks at standard input as it loads."""
    script = (
        "import os; from freightfront.runners import worker\n"
        "worker.run_job = lambda *_: os.path.samestat(os.fstat(0), os.stat(os.devnull))\n"
        "worker.serve()"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        process.stdin.write(pickle.dumps(charged_problem(2, 2, 0)) + pickle.dumps(Job("a", OPTIONS)))
        process.stdin.flush()
        assert pickle.load(process.stdout) is True

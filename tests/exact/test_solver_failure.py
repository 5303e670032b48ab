"""The status stays honest when HiGHS fails, or is wrong."""

import itertools

import highspy
import pytest
from support.solved import assert_honest, charged_problem, pairs, use_only

import freightfront as ff
from freightfront.exact.proof import highs

PROBLEM = charged_problem(3, 5, seed=4)


def raises(solver, run):
    raise RuntimeError("out of luck")


def returns_an_error(solver, run):
    run(solver)
    return highspy.HighsStatus.kError


def does_nothing(solver, run):
    return highspy.HighsStatus.kOk


def fail_from_call(monkeypatch, first, failure):
    calls, run = itertools.count(1), highspy.Highs.run
    monkeypatch.setattr(
        highspy.Highs, "run", lambda self: failure(self, run) if next(calls) >= first else run(self)
    )


@pytest.mark.parametrize("failure", [raises, returns_an_error, does_nothing])
@pytest.mark.parametrize("first", [1, 2, 3])
def test_a_failure_at_the_nth_call_gives_stopped(first, failure, monkeypatch, caplog):
    truth = pairs(ff.solve(PROBLEM))
    use_only(monkeypatch, "highs")
    fail_from_call(monkeypatch, first, failure)
    front = ff.solve(PROBLEM, threads=1, time_limit=None)
    assert front.status == "stopped" and front.widest_gap > 0
    assert_honest(front, truth)
    assert "HiGHS failed" in caplog.text


def test_a_bound_above_a_known_plan_is_dropped_and_presolve_is_switched(monkeypatch):
    truth, solve_mip, presolves = pairs(ff.solve(PROBLEM)), highs.solve_mip, []

    def overclaiming(*arguments, **options):
        presolves.append(options["presolve"])
        outcome = solve_mip(*arguments, **options)
        return outcome._replace(bound=outcome.bound + 500) if options["presolve"] else outcome

    use_only(monkeypatch, "highs")
    monkeypatch.setattr(highs, "solve_mip", overclaiming)
    front = ff.solve(PROBLEM, threads=1)
    assert presolves[:2] == [True, False]
    assert front.status == "optimal"
    assert_honest(front, truth)

"""Numbers of every size: no false claim, and no proof given up."""

import json

import pytest
from support.command import DATA, flat, run, save
from support.solved import PROOFS, pairs, use_only
from support.wide_numbers import trial

import freightfront as ff

NUMBERS = DATA / "numbers"
PAST_THE_LIMIT = NUMBERS / "crash-past-cost-limit.json"
THIRDS = {"supply": [1 / 3] * 3, "demand": [1], "unit_cost": [[1], [2], [3]], "total_flow": 1}


@pytest.mark.parametrize(
    "path", sorted(set(NUMBERS.iterdir()) - {PAST_THE_LIMIT}), ids=lambda path: path.stem
)
@pytest.mark.parametrize("seed", range(3))
def test_each_awkward_problem_is_proved_right(path, seed):
    content = json.loads(path.read_text())
    front = ff.solve(ff.Problem(**content), threads=1, seed=seed)
    assert (front.status, pairs(front)) == ("optimal", [tuple(pair) for pair in content["expected"]])


def test_a_slice_of_the_differential_run():
    assert {seed: fault for seed in range(120) if (fault := trial(seed))} == {}


@pytest.mark.parametrize("name", sorted(set(PROOFS) - {"patterns"}))  # which lists every amount
def test_each_proof_alone_on_wide_numbers(name, monkeypatch):
    use_only(monkeypatch, name)
    assert {seed: fault for seed in range(200, 250) if (fault := trial(seed))} == {}


def test_a_cent_tells_plans_apart_for_as_long_as_a_float_can():
    problem = ff.Problem(
        supply=[10**9] * 2,
        demand=[10**9],
        unit_cost=[[40_000]] * 2,
        route_charge=[[0.01], [0.02]],
        time=[[2], [1]],
    )
    assert pairs(ff.solve(problem)) == [(40_000_000_000_000.01, 2), (40_000_000_000_000.02, 1)]


def test_without_a_step_costs_that_agree_to_nine_digits_tie():
    problem = ff.Problem(supply=[1] * 2, demand=[1], unit_cost=[[1 / 3], [1 / 3 + 1e-11]], time=[[2], [1]])
    for only in (None, "cheapest"):
        front = ff.solve(problem, only=only)
        assert (front.status, [point.time for point in front.points]) == ("optimal", [1])


def test_a_front_past_the_cost_limit_is_refused():
    status, _, err = run("solve", PAST_THE_LIMIT, "--threads", 1)
    assert (status, "past the limit" in err) == (2, True)


def test_a_fast_plan_past_the_cost_limit_leaves_the_others(tmp_path):
    keywords = {
        "supply": [10**7] * 3,
        "demand": [10**7],
        "unit_cost": [[1], [2], [1e9]],
        "time": [[3], [2], [1]],
    }
    front = ff.solve(ff.Problem(**keywords))
    assert (front.status, front.stop_reason, front.least_time) == ("stopped", "cost_limit", 1)
    assert [(point.cost, point.time, point.gap) for point in front.points] == [(1e7, 3, 0), (2e7, 2, 0)]
    assert pairs(ff.solve(ff.Problem(**keywords), method="pivot")) == pairs(front)
    path = save(tmp_path / "problem.json", keywords)
    status, out, err = run("solve", path, "-o", tmp_path / "front.json")
    assert (status, "Faster plans cost 1e+15 or more" in flat(out), "time-limit" in err) == (0, True, False)
    assert run("check", path, tmp_path / "front.json").status == 0


@pytest.mark.parametrize("method", ["exact", "pivot"])
def test_rounding_leaves_thirds_feasible(method, caplog):
    front = ff.solve(ff.Problem(**THIRDS), method=method)
    assert (front.total_flow, pairs(front)) == (0.999999, [(1.999998, 0)])
    assert "0.999999 can move, not 1" in caplog.text


def test_rounded_thirds_pass_the_check_and_resume(tmp_path):
    path, result = save(tmp_path / "problem.json", THIRDS), tmp_path / "front.json"
    assert run("solve", path, "-o", result).status == 0
    assert run("check", path, result).status == 0
    assert (
        run("check", path, save(tmp_path / "plan.json", json.loads(result.read_text())["points"][0])).status
        == 0
    )
    assert "Resuming from the stored" in run("solve", path, "--resume", result).err


def test_rounding_leaves_the_default_flow_feasible():
    costs = [[1, None]] * 3 + [[None, 1]] * 3
    front = ff.solve(ff.Problem(supply=[1 / 3] * 3 + [2 / 3] * 3, demand=[1, 2], unit_cost=costs))
    assert (front.status, front.total_flow) == ("optimal", 2.999999)


def test_rounding_excuses_no_real_shortfall():
    with pytest.raises(ff.Infeasible):
        ff.solve(ff.Problem(**THIRDS | {"total_flow": 1.0001, "demand": [2]}))


@pytest.mark.parametrize(
    "change",
    [
        {"supply": [1e-7]},
        {"demand": [1e-7]},
        {"total_flow": 1e-7},
        {"route_capacity": [[1e-7]], "total_flow": "max"},
    ],
)
def test_amounts_that_rounding_would_wipe_out_are_refused(change):
    with pytest.raises(ff.InputError, match="1e-07, which is 0 to 6 decimals"):
        ff.solve(ff.Problem(**{"supply": [1], "demand": [1], "unit_cost": [[1e9]]} | change))


def test_a_spreadsheets_noise_counts_as_nothing_and_is_named():
    problem = ff.Problem(supply=[5], demand=[3, 1e-17], unit_cost=[[1, 1]])
    assert "demand has 1e-17, which is 0 to 6 decimals. It counts as 0." in problem.notices
    assert pairs(ff.solve(problem)) == [(3, 0)]

import copy
import random

import pytest
from support.command import CASES, DATA, EXAMPLE, EXAMPLE_FRONTS, flat, load, pairs, run, save

# Written by the first release. Never write them again: they must open for ever.
FRONT, SWEEP = DATA / "format-1/front.json", DATA / "format-1/sweep.json"
PLAN = CASES / "start/example.json"


def test_files_of_format_1_open(tmp_path):
    checked = run("check", EXAMPLE, FRONT)
    assert checked.status == run("check", EXAMPLE, SWEEP).status == 0
    assert "not proved again" in flat(checked.out)
    run("solve", EXAMPLE, "--resume", FRONT, "--time-limit", 0, "-o", tmp_path / "r.json")
    resumed = load(tmp_path / "r.json")
    assert (resumed["status"], pairs(resumed)) == ("optimal", EXAMPLE_FRONTS[25])
    assert (
        "4 finished fronts kept, 0 to solve"
        in run("sweep", EXAMPLE, "--flow", "22:31:3", "--resume", SWEEP).err
    )


def point(k, **changes):
    return lambda result: result["points"][k].update(changes)


def top(**changes):
    return lambda result: result.update(changes)


def shipment(**changes):
    return lambda result: result["points"][0]["shipments"][0].update(changes)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (point(0, cost=505), "cost is given as 505, but is 506"),
        (point(1, time=10), "time is given as 10, but is 11"),
        (point(1, fixed_cost=1), "fixed cost is given as 1"),
        (point(1, lower_bound=531), "below its lower bound"),
        (point(1, lower_bound=529), "called optimal at 530"),
        (point(1, lower_bound=None), "lower bound is missing"),
        (shipment(amount=100), "over its supply"),
        (shipment(amount=-1), "sends -1"),
        (shipment(origin="9"), "unknown origin"),
        (top(total_flow=24), "total flow is 24"),
        (top(deadline=11), "past the deadline"),
        (top(least_time=10), "faster than least_time"),
        (top(only="cheapest"), "there are 3 plans"),
        (top(status="infeasible"), "there are 3 plans"),
        (top(points=[]), "there are no plans"),
        (top(bounds=[{"time": 12, "cost": 531}]), "less than a bound of 531"),
        (top(fingerprint="0"), "another problem"),
        (lambda result: result["points"].reverse(), "out of order"),
        (lambda result: result["points"].pop(0), "may be missing"),
        (lambda result: result["points"].pop(1), "may be missing"),
        (lambda result: result["points"].pop(2), "end at time 11"),
    ],
)
def test_each_false_claim_is_found(tmp_path, spoil, message):
    spoil(result := load(FRONT))
    status, out, _ = run("check", EXAMPLE, save(tmp_path / "r.json", result))
    assert status == 1
    assert message in flat(out)


def test_a_damaged_result_never_crashes_the_check(tmp_path):
    rng, whole = random.Random(1), load(FRONT)
    for _ in range(200):
        node = result = copy.deepcopy(whole)
        while True:
            key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
            if not isinstance(node[key], dict | list) or rng.random() < 0.2:
                break
            node = node[key]
        node[key] = rng.choice([None, "x", -1, 0, 1e20, 1e300, 10**400, 0.1234567, True, [], {}, [[]]])
        status, _, err = run("check", EXAMPLE, save(tmp_path / "r.json", result))
        assert status in (0, 1, 2), err


def test_a_later_format_asks_for_an_upgrade(tmp_path):
    later = save(tmp_path / "r.json", load(FRONT) | {"format": "freightfront-front/2"})
    assert "Upgrade" in run("check", EXAMPLE, later).err


def test_a_plan_of_ones_own():
    status, out, _ = run("check", EXAMPLE, PLAN)
    assert status == 0
    assert "cost 701 (variable 51 + origin charges 650), time 15" in out
    assert run("check", EXAMPLE, PLAN, "--deadline", 14).status == 1
    status, out, _ = run("check", EXAMPLE, PLAN, "--flow", "max")
    assert (status, "cost 701" in out) == (1, True)
    assert "ships 25 in all, but the total flow is 28" in flat(out)


def test_a_plan_may_split_whole_amounts(tmp_path):
    problem = save(tmp_path / "p.json", {"supply": [1, 1], "demand": [1], "unit_cost": [[2], [4]]})
    halves = [{"origin": origin, "destination": 1, "amount": 0.5} for origin in (1, 2)]
    status, out, _ = run("check", problem, save(tmp_path / "plan.json", {"shipments": halves}))
    assert (status, "The plan: cost 3\n" in out) == (0, True)


def test_one_unit_is_noticed_in_a_large_cost(tmp_path):
    problem = save(tmp_path / "p.json", {"supply": [10**6], "demand": [10**6], "unit_cost": [[10**6 + 1]]})
    plan = {"shipments": [{"origin": 1, "destination": 1, "amount": 10**6}], "cost": 10**12 + 10**6 - 1}
    assert run("check", problem, save(tmp_path / "plan.json", plan)).status == 1


def test_a_split_plan_is_held_to_the_true_limits(tmp_path):
    problem = {"supply": [1, 2], "demand": [2], "unit_cost": [[2], [4]], "route_charge": [[10], [10]]}
    problem = save(tmp_path / "p.json", problem | {"load_size": [[1], [1]], "total_flow": "max"})

    def check(*amounts):
        plan = [{"origin": k, "destination": 1, "amount": a} for k, a in enumerate(amounts, 1)]
        return run("check", problem, save(tmp_path / "plan.json", {"shipments": plan}))

    assert (check(0.75, 1.25).status, check(1.25, 0.75).status) == (0, 1)
    assert "cost 36.50 (variable 6.50 + route charges 30.00)" in check(0.75, 1.25).out
    assert "ships 1.75 in all, but the total flow is 2" in flat(check(0.5, 1.25).out)


def test_max_is_worked_out_within_the_results_deadline(tmp_path):
    run("solve", EXAMPLE, "--flow", "max", "--deadline", 8, "-o", result := tmp_path / "r.json")
    assert load(result)["total_flow"] == 24
    assert run("check", EXAMPLE, result, "--flow", "max").status == 0


def test_a_flow_below_the_maximum_cannot_pass_for_it(tmp_path):
    problem = save(tmp_path / "p.json", load(EXAMPLE) | {"total_flow": "max"})
    for name, flags in (("max", ()), ("less", ("--flow", 25))):
        run("solve", problem, *flags, "-o", tmp_path / f"{name}.json")
        assert run("check", problem, tmp_path / f"{name}.json").status == 0
    for fingerprint in (load(tmp_path / "max.json")["fingerprint"], None):
        false = save(tmp_path / "r.json", load(tmp_path / "less.json") | {"fingerprint": fingerprint})
        status, out, _ = run("check", problem, false)
        assert (status, "28 can move, but the result ships 25" in flat(out)) == (1, True)
    assert run("check", problem, false, "--flow", 25).status == 0


def test_a_flow_that_can_move_is_not_infeasible(tmp_path):
    false = load(FRONT) | {"status": "infeasible", "points": [], "bounds": []}
    status, out, _ = run("check", EXAMPLE, save(tmp_path / "r.json", false))
    assert (status, "called infeasible, but it has a plan" in flat(out)) == (1, True)


@pytest.mark.parametrize("flags", [("check", EXAMPLE), ("solve", EXAMPLE, "--start")])
def test_a_report_of_many_plans_is_not_taken_for_one(tmp_path, flags):
    run("solve", EXAMPLE, "-o", tmp_path / "plans.csv")
    status, _, err = run(*flags, tmp_path / "plans.csv")
    assert (status, "tells several plans apart" in err) == (2, True)

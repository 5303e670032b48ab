"""The options of `solve`: callback, interrupt, start, resume and repeatability."""

import json
import signal
from pathlib import Path

import pytest
from support.solved import charged_problem, hard_problem, pairs

import freightfront as ff

CASES = Path(__file__).parents[1] / "data" / "cases"
EXAMPLE = ff.read(CASES / "example-origin-steps.json")
TRUE_FRONT = [(506, 15), (530, 11), (571, 9)]


@pytest.mark.parametrize("path", sorted(CASES.glob("*.json")), ids=lambda path: path.stem)
def test_each_case_gives_its_expected_front(path, capfd):
    content = json.loads(path.read_text())
    front = ff.solve(ff.Problem(**content))
    assert (front.status, pairs(front)) == ("optimal", [tuple(pair) for pair in content["expected"]])
    assert all(point.lower_bound == point.cost for point in front.points)
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"deadline": "soon"},
        {"only": "cheap"},
        {"method": "simplex"},
        {"gap": 5},
        {"threads": 0},
        {"seed": 1.5},
        {"callback": 3},
        {"resume": 3},
        {"start": 3},
    ],
    ids=str,
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ff.InputError, match=next(iter(options))):
        ff.solve(EXAMPLE, **options)


def test_with_no_time_the_front_still_spans_the_range():
    front = ff.solve(hard_problem(), time_limit=0)
    assert front.status == "stopped" and len(front.points) >= 2
    assert front.points[-1].time == front.least_time
    assert all(0 < point.gap < 0.5 for point in front.points)


@pytest.mark.parametrize("options", [{}, {"gap": 0.01}], ids=str)
def test_one_thread_and_one_seed_repeat_exactly(options):
    problem = charged_problem(12, 14, seed=2, loads=True)
    first, second = (ff.solve(problem, threads=1, seed=5, **options) for _ in range(2))
    assert first == second


def test_the_callback_sees_improvements_and_can_stop_the_run():
    seen = []
    front = ff.solve(hard_problem(), time_limit=None, callback=lambda now: seen.append(now) or len(seen) == 4)
    assert front.status == "stopped" and len(seen) == 4
    assert seen[0].time_left is None and seen[0].elapsed < seen[-1].elapsed
    cheapest = [now.front.points[0].cost for now in seen] + [front.points[0].cost]
    assert cheapest == sorted(cheapest, reverse=True)


def test_the_last_report_is_the_result():
    seen = []
    assert ff.solve(EXAMPLE, callback=seen.append) == seen[-1].front


def test_ctrl_c_hands_over_the_front_so_far():
    with pytest.raises(ff.Interrupted) as raised:
        ff.solve(hard_problem(), time_limit=None, callback=lambda _: signal.raise_signal(signal.SIGINT))
    assert raised.value.front.status == "stopped" and raised.value.front.points


def test_resuming_never_ends_worse(tmp_path):
    problem, path = hard_problem(), tmp_path / "front.json"
    earlier = ff.solve(problem, time_limit=0.7)
    earlier.save(path)
    for source in (earlier, path):
        resumed = ff.solve(problem, resume=source, time_limit=0)
        assert (pairs(resumed), resumed.bounds) == (pairs(earlier), earlier.bounds)
    assert pairs(ff.solve(problem, time_limit=0)) != pairs(earlier)


def test_after_a_price_change_plans_are_kept_and_bounds_are_not(caplog):
    content = json.loads((CASES / "example-origin-steps.json").read_text())
    cheaper = ff.Problem(
        **content | {"unit_cost": [[cost - 1 for cost in row] for row in content["unit_cost"]]}
    )
    front = ff.solve(cheaper, resume=ff.solve(EXAMPLE), time_limit=0)
    assert (front.status, pairs(front)) == ("stopped", [(cost - 25, time) for cost, time in TRUE_FRONT])
    assert "another fingerprint" in caplog.text and "Kept 3 of its 3 plans" in caplog.text


def test_stored_bounds_that_a_plan_undercuts_are_dropped(tmp_path, caplog):
    ff.solve(EXAMPLE, time_limit=0).save(path := tmp_path / "front.json")
    stored = json.loads(path.read_text()) | {"bounds": [{"time": 15, "cost": 9999}]}
    assert pairs(ff.solve(EXAMPLE, resume=stored)) == TRUE_FRONT
    assert "dropped" in caplog.text


def test_a_start_is_costed_and_used():
    assert ff.solve(EXAMPLE, start=CASES / "start" / "example.json").start.cost == 701
    best = ff.solve(EXAMPLE).points[0]
    assert ff.solve(EXAMPLE, time_limit=0).points[0].cost > 506
    for start in (best, best.shipments, list(best.shipments)):
        assert ff.solve(EXAMPLE, start=start, time_limit=0).points[0].cost == 506


def test_a_start_may_split_the_amounts():
    problem = ff.Problem(supply=[20, 20], demand=[10], unit_cost=[[1], [2]], route_charge=[[5], [5]])
    front = ff.solve(problem, start=[ff.Shipment("1", "1", None, 2.5), ff.Shipment("2", "1", None, 7.5)])
    assert (front.start.cost, pairs(front)) == (27.5, [(15, 0)])


@pytest.mark.parametrize("method", ["exact", "pivot"])
def test_a_start_that_breaks_a_rule_is_costed_but_never_offered(method):
    start = {"shipments": [{"origin": "1", "destination": "1", "amount": 4}]}
    front = ff.solve(EXAMPLE, start=start, method=method)
    assert front.start.faults == ("The plan ships 4 in all, but the total flow is 25.",)
    assert front.start.cost == 4 * 5 + 100
    assert pairs(front) == pairs(ff.solve(EXAMPLE, method=method))

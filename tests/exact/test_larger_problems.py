"""Problems past enumeration, where methods that share no bound must agree."""

import math

import numpy as np
import pytest
from support.solved import (
    PROOFS,
    SEARCHES,
    assert_honest,
    assert_same_pairs,
    charged_problem,
    pairs,
    use_only,
)

import freightfront as ff
from freightfront.exact import parameters
from freightfront.exact.scheduling import portfolio

KINDS = {
    "routes": {},
    "loads": {"loads": True},
    "steps": {"steps": True},
    "large amounts": {"largest_amount": 150},
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_proofs_agree(kind, monkeypatch):
    for seed in range(2):
        problem = charged_problem(4, 6, seed, **KINDS[kind])
        truth = pairs(ff.solve(problem))
        for name in PROOFS:
            with monkeypatch.context() as patch:
                use_only(patch, name)
                front = ff.solve(problem, threads=2)
            assert front.status == "optimal"
            assert_honest(front, truth)


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("kind", ["routes", "loads", "steps"])
def test_each_search_alone_comes_close_and_claims_nothing_false(search, kind, monkeypatch):
    problem = charged_problem(7, 10, seed=3, times=1, **KINDS[kind])
    best = ff.solve(problem).points[0].cost
    linear = ff.solve(problem, time_limit=0).points[0]
    monkeypatch.setattr(parameters.Scheduling, "search_without_proof", 10**8)
    use_only(monkeypatch, search)
    front = ff.solve(problem, threads=1)
    assert best <= front.points[0].cost <= 1.02 * best < linear.cost
    assert linear.lower_bound <= front.points[0].lower_bound <= best


def test_a_round_that_is_given_up_for_its_memory_loses_no_plan(monkeypatch):
    problem = charged_problem(5, 7, seed=2, times=1)
    truth, calls = pairs(ff.solve(problem)), []
    monkeypatch.setattr(parameters.Proofs, "shallow_stack", 2)

    class ExceededFiveTimes:
        def __lt__(self, _):
            calls.append(1)
            return len(calls) < 6

    monkeypatch.setattr(parameters.Proofs, "stack_bytes", ExceededFiveTimes())
    use_only(monkeypatch, "envelopes")
    front = ff.solve(problem, threads=2)
    assert front.status == "optimal" and len(calls) >= 6
    assert_honest(front, truth)


@pytest.mark.parametrize("kind", ["loads", "steps"])
def test_a_tree_that_is_short_of_memory_loses_no_plan(kind, monkeypatch):
    problem = charged_problem(5, 7, seed=2, times=2, **KINDS[kind])
    truth = pairs(ff.solve(problem))
    monkeypatch.setattr(parameters.Proofs, "best_first_bytes", 0)
    monkeypatch.setattr(parameters.Scheduling, "cached_bytes", 0)
    monkeypatch.setattr(parameters.ByRoutes, "work_per_call", 1)
    monkeypatch.setattr(parameters.ByRoutes, "first_room", 4)
    monkeypatch.setattr(parameters.ByRoutes, "most_room", 8)
    use_only(monkeypatch, "by destination")
    front = ff.solve(problem, threads=2)
    assert front.status == "optimal"
    assert_honest(front, truth)


@pytest.mark.parametrize("costs", ["whole", "cents", "irrational"])
def test_the_warm_front_without_charges_matches_a_fresh_solve_per_deadline(costs, monkeypatch):
    monkeypatch.setattr(portfolio, "METHODS", [])  # the linear front proves it all
    random = np.random.default_rng(5)
    cost = random.integers(-50, 1000, (60, 70)) * {"whole": 1, "cents": 0.01, "irrational": math.pi}[costs]
    time = random.integers(1, 120, cost.shape)
    keywords = {"supply": random.integers(1, 9, 60), "demand": random.integers(1, 9, 70), "total_flow": 250}
    front = ff.solve(ff.Problem(unit_cost=cost, time=time, **keywords))
    assert front.status == "optimal" and len(front.points) > 50
    for deadline in range(int(front.least_time), 120, 4):
        fresh = ff.solve(ff.Problem(unit_cost=np.ma.masked_where(time > deadline, cost), **keywords))
        within = next(point for point in front.points if point.time <= deadline)
        assert within.cost == pytest.approx(fresh.points[0].cost, rel=1e-12)


@pytest.mark.parametrize(("amounts", "costs"), [(10**7, 1), (1, 10**6), (1e-6, 1), (1, 1e-9), (10**4, 10**5)])
def test_a_change_of_units_changes_nothing(amounts, costs):
    random = np.random.default_rng(7)
    supply, demand = random.integers(5, 30, 4), random.integers(3, 20, 5)
    unit_cost, charge, time = (random.integers(1, most, (4, 5)) for most in (20, 900, 9))

    def front(amounts, costs):
        return ff.solve(
            ff.Problem(
                supply=supply * amounts,
                demand=demand * amounts,
                unit_cost=unit_cost * costs,
                route_charge=charge * amounts * costs,
                time=time,
            )
        )

    scaled = front(amounts, costs)
    assert scaled.status == "optimal"
    assert_same_pairs([(cost / amounts / costs, time) for cost, time in pairs(scaled)], pairs(front(1, 1)))


@pytest.mark.parametrize("size", [10**7, 10**9, 10**13])
def test_one_unit_in_a_huge_amount_still_pays_its_charge(size):
    problem = ff.Problem(
        supply=[size] * 3,
        demand=[size + 1, size + 1, size - 2],
        unit_cost=[[1] * 3] * 3,
        route_charge=[[7] * 3] * 3,
    )
    front = ff.solve(problem)
    assert (front.status, pairs(front)) == ("optimal", [(3 * size + 35, 0)])


def test_a_huge_cost_that_stands_for_no_route_does_not_blur_the_others():
    cost = [[1e15, math.pi / 1000, 1], [math.e / 1000, 1e15, 1], [1, 1, 1 / 3000]]
    front = ff.solve(ff.Problem(supply=[1] * 3, demand=[1] * 3, unit_cost=cost))
    assert front.status == "optimal"
    assert front.points[0].cost == pytest.approx((math.pi + math.e + 1 / 3) / 1000, rel=1e-13)


def test_a_sparse_network_needs_no_matrix():
    places = 12_000  # a matrix would have 144 million cells
    routes = [
        {"origin": i + 1, "destination": (i + hop) % places + 1, "unit_cost": 3 - hop, "time": hop}
        for i in range(places)
        for hop in range(3)
    ]
    front = ff.solve(ff.Problem(supply=[1] * places, demand=[1] * places, routes=routes))
    assert (front.status, pairs(front)) == ("optimal", [(places, 2), (2 * places, 1), (3 * places, 0)])

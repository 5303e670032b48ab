"""The bounds whose work does not depend on the decimals, each alone, against every corner plan."""

import functools
import random

import pytest
from planner_problems import planner_problem
from support.solved import assert_honest, charged_problem, pairs, use_only
from support.wide_numbers import corner_front, fault_in, wide_problem

import freightfront as ff
from freightfront.exact import parameters
from freightfront.exact.trees import route_tree

BOUNDS = ["by destination", "by origin"]


def tonnes_problem(seed):
    rng = random.Random(seed)
    origins, destinations = rng.choice([(2, 3), (3, 2), (2, 4), (3, 3)])
    demand = [round(rng.uniform(5, 62), 2) for _ in range(destinations)]
    mean = rng.choice([1.1, 1.4, 2.5]) * sum(demand) / origins
    supply = [round(mean * rng.uniform(0.7, 1.3), rng.choice([0, 3])) for _ in range(origins)]
    routes = [
        {"origin": str(i + 1), "destination": str(j + 1), "time": rng.randint(1, 3)}
        | {"unit_cost": round(rng.uniform(1, 9), 2)}
        | ({"route_charge": round(rng.uniform(20, 400), 2)} if seed % 4 else {})
        for i in range(origins)
        for j in range(destinations)
    ]
    for route in rng.sample(routes, rng.choice([0, 3, 3])):
        route["load_size"] = rng.choice([24, 24, 35.5])
    if rng.random() < 0.3:
        rng.choice(routes)["route_capacity"] = round(rng.uniform(10, 40), 1)
    problem = {"supply": supply, "demand": demand, "routes": routes}
    if seed % 2 == 0:
        problem["origin_steps"] = [
            [
                {"above": above, "charge": rng.randint(50, 600)}
                for above in (0, round(0.6 * most, 1))[: 1 + i % 2]
            ]
            for i, most in enumerate(supply)
        ]
    if rng.random() < 0.3:
        problem["total_flow"] = round(0.8 * sum(demand), 2)
    return problem


@functools.cache
def case(make, seed):
    keywords = make(seed)
    return keywords, corner_front(keywords)


@pytest.mark.parametrize("make", [tonnes_problem, wide_problem])
@pytest.mark.parametrize("name", BOUNDS)
def test_each_bound_alone_proves_the_true_front(name, make, monkeypatch):
    use_only(monkeypatch, name)
    cases = [case(make, seed) for seed in range(60)]
    assert sum(len(truth) > 1 for _, truth in cases) > 12
    for seed, (keywords, truth) in enumerate(cases):
        assert fault_in(keywords, truth, threads=1) is None, seed


def modes_problem(seed):
    """Trucks, rail and groupage side by side, which is past enumeration."""
    rng = random.Random(seed)
    demand = [round(rng.uniform(5, 130), 2) for _ in range(4)]
    modes = {
        "truck": (2, 500, {"load_size": 24}),
        "rail": (6, 800, {"load_size": 58.5}),
        "groupage": (35, 45, {}),
    }
    routes = [
        {"origin": i, "destination": j, "mode": mode, "time": rng.randint(1, 2), **loads}
        | {
            "unit_cost": round(rate * rng.uniform(0.5, 1.5), 2),
            "route_charge": charge + rng.randint(0, charge),
        }
        for i in (1, 2, 3)
        for j in (1, 2, 3, 4)
        for mode, (rate, charge, loads) in modes.items()
        if rng.random() < 0.7 or mode == "groupage"
    ]
    steps = [[{"above": 0, "charge": rng.randint(200, 2000)}] * (seed % 2) for _ in range(3)]
    supply = [round((0.4 + 0.2 * (seed % 2)) * sum(demand), 1)] * 3
    return ff.Problem(supply=supply, demand=demand, routes=routes, origin_steps=steps)


def test_with_several_modes_the_bound_by_destination_agrees_with_the_envelopes(monkeypatch):
    for seed in range(6):
        use_only(monkeypatch, "envelopes")
        truth = ff.solve(modes_problem(seed))
        use_only(monkeypatch, "by destination")
        front = ff.solve(modes_problem(seed), threads=1)
        assert (truth.status, front.status) == ("optimal", "optimal")
        assert_honest(front, pairs(truth))


def test_a_tree_that_begins_again_on_a_smaller_box_loses_no_plan(monkeypatch):
    """Only trees of over a thousand arcs do so by themselves."""
    restarts, begin = [], route_tree.RouteTree._begin

    def counting(tree, *arguments):
        visit = begin(tree, *arguments)
        restarts.append(tree in visit.children and tree._tree is None)
        return visit

    monkeypatch.setattr(route_tree.RouteTree, "_begin", counting)
    monkeypatch.setattr(parameters.ByRoutes, "small", 0)
    for seed in range(80):
        problem = charged_problem(5, 8, seed, times=3, loads=True, steps=seed % 2 == 1)
        use_only(monkeypatch, "patterns")
        truth = ff.solve(problem)
        use_only(monkeypatch, "by destination")
        front = ff.solve(problem, threads=1)
        assert (truth.status, front.status) == ("optimal", "optimal")
        assert_honest(front, pairs(truth))
    assert any(restarts)


def test_a_node_whose_bound_is_a_hair_too_low_does_not_stall_the_proof():
    """Rounding leaves two nodes of this front just under the cutoff, with no arc to split on."""
    problem = ff.Problem(**planner_problem("everything-8x50", "102"))
    assert ff.solve(problem, threads=1, time_limit=120).status == "optimal"

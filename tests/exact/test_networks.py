"""Networks that mix every term, against fronts found by trying every plan."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from support.network_trials import (
    assert_honest_if_cut_short,
    assert_proved,
    assert_proved_by,
    enumerated_network,
)
from support.networks import cost_of
from support.solved import PROOFS, assert_honest, assert_same_pairs, one_source_problem, pairs, use_only

import freightfront as ff
from freightfront.exact import parameters

SEEDS = range(68)  # each feature is drawn for certain in four
NETWORKS = sorted((Path(__file__).parents[1] / "data" / "networks").glob("*.json"))


@pytest.mark.parametrize("path", NETWORKS, ids=lambda path: path.stem)
def test_each_network_gives_its_expected_front(path):
    front = ff.solve(ff.read(path))
    assert front.status == "optimal"
    assert_same_pairs(pairs(front), json.loads(path.read_text())["expected"])


@pytest.mark.parametrize("only", [None, "cheapest", "fastest"])
def test_the_front_or_the_refusal_is_right(only):
    assert 0.5 < np.mean([bool(enumerated_network(seed)[2]) for seed in SEEDS]) < 0.95
    for seed in SEEDS:
        assert_proved(seed, only=only, threads=1 + seed % 2)


@pytest.mark.parametrize("proof", PROOFS)
def test_each_proof_alone_finds_and_proves_the_front(proof):
    for seed in SEEDS:
        assert_proved_by(proof, seed)


def test_a_run_cut_short_claims_nothing_false_and_can_be_resumed():
    statuses = {assert_honest_if_cut_short(seed, time_limit=0) for seed in SEEDS}
    assert statuses == {"optimal", "stopped", "infeasible"}


def rate_card_problem(seed):
    """One customer, whose plants each have a route with a rate card, and often a truck beside it."""
    draw = random.Random(seed)
    demand, routes = draw.randint(60, 160), []
    for plant in range(7):
        rate, ends = draw.randint(30, 45), {"origin": f"P{plant}", "destination": "C"}
        starts = sorted(draw.sample(range(2, 70), 4))
        card = {
            "unit_cost": rate,
            "price_breaks": [
                {"from": start, "unit_cost": rate - 6 * k + draw.randint(0, 4)}
                for k, start in enumerate(starts, 1)
            ],
            "discount": draw.choice(["all_units", "bumped", "incremental"]),
            "minimum_charge": draw.randint(0, 200),
            "minimum_lot": draw.choice([0, 0, 7]),
        }
        routes.append(ends | card | {"mode": "carrier", "route_capacity": draw.randint(15, 90)})
        truck = {
            "unit_cost": 0,
            "route_charge": draw.randint(450, 900),
            "load_size": 24,
            "route_capacity": 48,
        }
        routes += [ends | truck | {"mode": "truck"}] * (draw.random() < 0.5)
    return {
        "origins": [{"name": f"P{plant}", "supply": demand} for plant in range(7)],
        "destinations": [{"name": "C", "demand": demand, "shortage_cost": draw.choice([None, 21, 30])}],
        "routes": routes,
    }


def least_cost_by_recursion(problem):
    (customer,) = problem["destinations"]
    amounts = range(customer["demand"] + 1)
    least = np.array([0.0] + [np.inf] * customer["demand"])
    for route in problem["routes"]:
        before = least.copy()
        for amount in amounts[1:]:
            if (cost := cost_of(route, amount)) is not None:
                least[amount:] = np.minimum(least[amount:], before[:-amount] + float(cost))
    if customer["shortage_cost"] is None:
        return least[-1]
    return min(least[amount] + float(cost_of(customer, amount)) for amount in amounts)


def test_a_customer_with_many_rate_cards_is_priced_exactly(monkeypatch):
    use_only(monkeypatch, "by destination")
    for seed in range(40):
        keywords = rate_card_problem(seed)
        front = ff.solve(ff.Problem(**keywords), threads=1)
        assert (front.status, front.points[0].cost) == ("optimal", least_cost_by_recursion(keywords)), seed


@pytest.mark.parametrize("proof", ["patterns", "by origin", "by origin, split", "by destination"])
def test_the_proofs_agree_on_single_sources_past_enumeration(proof, monkeypatch):
    problems = [one_source_problem(seed) for seed in range(2)]
    truths = [pairs(ff.solve(problem)) for problem in problems]
    use_only(monkeypatch, proof)
    for problem, truth in zip(problems, truths, strict=True):
        front = ff.solve(problem, threads=2)
        assert front.status == "optimal"
        assert_honest(front, truth)


def test_reassignment_alone_comes_close_with_one_source_each(monkeypatch):
    problem = one_source_problem(5)
    best = ff.solve(problem).points[0].cost
    monkeypatch.setattr(parameters.Scheduling, "search_without_proof", 10**8)
    use_only(monkeypatch, "reassignment")
    (point,) = ff.solve(problem, threads=1).points
    assert point.lower_bound <= best <= point.cost <= 1.03 * best
    assert sorted(shipment.destination for shipment in point.shipments) == sorted(problem.destinations)


def test_the_best_amount_may_lie_between_multiples_of_the_common_factor():
    """Up to 13 go by road for its minimum charge, and each further unit costs 3 there and 2 by rail."""
    ends = {"origin": "1", "destination": "1"}
    road = {"mode": "road", "unit_cost": 3, "minimum_charge": 39}
    rail = {"mode": "rail", "unit_cost": 2, "route_capacity": 20}
    problem = ff.Problem(supply=[30], demand=[30], routes=[ends | road, ends | rail])
    (point,) = ff.solve(problem).points
    assert (point.cost, [shipment.amount for shipment in point.shipments]) == (39 + 2 * 17, [13, 17])

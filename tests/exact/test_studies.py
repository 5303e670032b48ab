"""Limits on sums, CO2, shares, sizes and deliveries, mixed with every other term, against enumeration."""

import json
import math
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from planner_problems import planner_problem
from support.network_trials import (
    assert_honest_if_cut_short,
    assert_proved,
    assert_proved_at_any_multipliers,
    assert_proved_by,
    assert_study_proved_within,
    enumerated_study,
)
from support.solved import PROOFS, assert_honest, assert_same_pairs, context_of, pairs, use_only

import freightfront as ff
from freightfront.exact import parameters
from freightfront.exact.heuristics.neighbourhoods import Neighbourhoods
from freightfront.exact.heuristics.tree_search import TreeSearch
from freightfront.exact.relaxations.linear_program import LinearProgram, Solution
from freightfront.exact.trees.site_tree import SharedByDestination, SiteTree

SEEDS = range(40)  # each feature is drawn for certain in four
STUDIES = sorted((Path(__file__).parents[1] / "data" / "studies").glob("*.json"))


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_each_study_gives_its_expected_front(path):
    front = ff.solve(ff.read(path))
    assert front.status == "optimal"
    assert_same_pairs(pairs(front), json.loads(path.read_text())["expected"])


@pytest.mark.parametrize("only", [None, "cheapest", "fastest"])
def test_the_front_or_the_refusal_is_right(only):
    assert 0.6 < np.mean([bool(enumerated_study(seed)[2]) for seed in SEEDS]) < 0.95
    for seed in SEEDS:
        assert_proved(seed, enumerated_study, only=only, threads=1 + seed % 2)


@pytest.mark.parametrize("proof", PROOFS)
def test_each_proof_alone_finds_and_proves_the_front(proof):
    for seed in SEEDS:
        assert_proved_by(proof, seed, enumerated_study)


def test_a_cap_that_no_choice_of_sites_can_keep_is_proved_so_without_links(monkeypatch):
    keywords = planner_problem("servicedepots-6x40", "cap")
    for route in keywords["routes"]:
        route["co2"] = route["unit_cost"]
    least = sum(
        destination["demand"]
        * min(route["co2"] for route in keywords["routes"] if route["destination"] == destination["name"])
        for destination in keywords["destinations"]
    )
    use_only(monkeypatch, "existence by destination")
    with pytest.raises(ff.Infeasible, match="most_co2 is"):
        ff.solve(ff.Problem(**keywords, most_co2=round(0.99 * least)), threads=1)


def test_the_bound_by_origin_holds_at_any_multipliers():
    for seed in SEEDS:
        assert_proved_at_any_multipliers(seed)


def test_levels_close_the_gap_that_a_mixture_of_sizes_leaves(monkeypatch):
    context = context_of(ff.Problem(**planner_problem("sizes-8x30", "levels")))
    top = context.network.top_threshold

    def root_bound():
        return SiteTree(context, top, SharedByDestination(context)).root().visit(context.ceiling).bound

    with_levels = root_bound()
    monkeypatch.setattr(parameters.BySites, "most_level_routes", 0)
    assert 1.005 * root_bound() < with_levels <= context.archive.least_cost(top) < math.inf


def test_the_bound_pays_for_a_site_that_only_one_small_destination_needs():
    site = {"supply": 50_000, "steps": [{"above": 0, "charge": 100_000}]}
    near = [{"name": f"Near {k}", "demand": 100} for k in range(400)]
    routes = [
        {"origin": origin, "destination": destination["name"], "unit_cost": cost}
        for destination in near
        for origin, cost in (("Central", 1), ("East", 2), ("West", 2))
    ]
    problem = ff.Problem(
        origins=[
            site | {"name": "Central", "at_least": 30_000},
            site | {"name": "East"},
            site | {"name": "West"},
        ],
        destinations=[*near, {"name": "Remote", "demand": 1}],
        routes=routes
        + [{"origin": origin, "destination": "Remote", "unit_cost": 1} for origin in ("East", "West")],
    )
    context = context_of(problem)
    tree = SiteTree(context, context.network.top_threshold, SharedByDestination(context))
    assert tree.root().visit(context.ceiling).bound == pytest.approx(2 * 100_000 + 40_001, rel=0.01)


@pytest.mark.parametrize("family", ["carbon", "fleet"])
def test_the_search_rounds_its_root_to_a_close_plan_among_many_destinations(family):
    context = context_of(ff.Problem(**planner_problem(f"{family}-8x400", "rounding")))
    top = context.network.top_threshold
    search = TreeSearch(SiteTree(context, top, SharedByDestination(context)), Neighbourhoods(context))
    search.advance(parameters.SECOND)  # this ends with the first run, which only solves and rounds the root
    assert context.archive.bound(top) < context.archive.least_cost(top) < 1.005 * context.archive.bound(top)


@pytest.mark.parametrize(
    "seed",
    [
        pytest.param(12305, id="loads that earn money, under a destination's own limit"),
        pytest.param(10466, id="a size without a charge, beside others"),
        pytest.param(10269, id="a count that opens more sites than another allows"),
        pytest.param(12998, id="a size without a charge, at the last site"),
    ],
)
def test_rare_mixtures(seed):
    for proof in ("by destination", "envelopes"):
        assert_proved_by(proof, seed, enumerated_study)


def test_a_deadline_limits_the_time_that_the_service_level_gives():
    for seed in SEEDS:
        assert_study_proved_within(1 + seed % 4, seed)


def test_a_run_cut_short_claims_nothing_false_and_can_be_resumed():
    statuses = {assert_honest_if_cut_short(seed, enumerated_study, time_limit=0) for seed in SEEDS}
    assert statuses == {"optimal", "stopped", "infeasible"}


def two_modes(demand, dirty, clean, **settings):
    ends = {"origin": "1", "destination": "1"}
    routes = [ends | {"mode": "dirty"} | dirty, ends | {"mode": "clean"} | clean]
    return ff.Problem(supply=[demand], demand=[demand], routes=routes, **settings)


@pytest.mark.parametrize("proof", ["by destination", "envelopes"])
@pytest.mark.parametrize("demand", ["100", "1000000000", "12345.678901", "987654321.25"])
@pytest.mark.parametrize("rate", ["3", "0.0007", "1234.56"])
def test_a_cap_is_met_to_the_last_unit_at_any_size(demand, rate, proof, monkeypatch):
    """The dirty mode is cheaper, and emits 0.7 a unit where the clean one emits 0.1."""
    use_only(monkeypatch, proof)
    grid = Fraction(1, 10 ** len(demand.partition(".")[2]))
    demand, rate = Fraction(demand), Fraction(rate)
    cap = round(demand * Fraction(3, 10)) + Fraction(1, 4)
    dirty = (cap - demand / 10) / Fraction(6, 10) // grid * grid
    modes = {"unit_cost": float(rate), "co2": 0.7}, {"unit_cost": float(2 * rate), "co2": 0.1}
    front = ff.solve(two_modes(float(demand), *modes, most_co2=float(cap)), threads=1)
    (point,) = front.points
    assert (front.status, point.shipments[0].amount) == ("optimal", float(dirty))
    assert point.cost == float(rate * (2 * demand - dirty))


def test_a_limit_can_bind_between_multiples_of_the_common_factor():
    limit = {"in": "routes", "where": {"mode": "dirty"}, "at_most": 44.5}
    (point,) = ff.solve(two_modes(100, {"unit_cost": 1}, {"unit_cost": 2}, limits=[limit])).points
    assert [shipment.amount for shipment in point.shipments] == [44, 56]


@pytest.mark.parametrize("proof", PROOFS)
def test_a_least_number_of_loads_is_met_by_one_unit_past_a_full_load(proof, monkeypatch):
    use_only(monkeypatch, proof)
    limit = {"in": "routes", "where": {"mode": "clean"}, "of": "loads", "at_least": 4}
    rail = {"unit_cost": 5, "route_charge": 10, "load_size": 20}
    front = ff.solve(two_modes(200, {"unit_cost": 1}, rail, limits=[limit]), threads=1)
    assert (front.status, [shipment.amount for shipment in front.points[0].shipments]) == (
        "optimal",
        [139, 61],
    )


def test_a_plans_own_co2_is_a_cap_that_it_keeps():
    modes = {"unit_cost": 1, "co2": 2 / 3}, {"unit_cost": 2, "co2": 1 / 7}
    for demand in range(40, 60):
        (free,) = ff.solve(two_modes(demand, *modes)).points
        assert ff.solve(two_modes(demand, *modes, most_co2=free.co2)).points[0].cost == free.cost


def test_a_service_level_alone_has_its_least_time_however_short_the_run():
    keywords = planner_problem("servicetrucks-8x120", "test")
    cut_short = ff.solve(ff.Problem(**keywords), time_limit=0)
    assert cut_short.least_time == cut_short.points[-1].time
    with pytest.raises(ff.Infeasible, match="90% of the amount must arrive within"):
        ff.solve(ff.Problem(**keywords), deadline=cut_short.least_time - 1)


@pytest.mark.parametrize("family", ["servicetrucks", "servicedepots", "carbon", "fleet"])
def test_the_two_bounds_with_sums_agree_past_enumeration(family, monkeypatch):
    problem = ff.Problem(**planner_problem(f"{family}-3x5", "agree"))
    use_only(monkeypatch, "envelopes")
    truth = ff.solve(problem, only="cheapest")
    use_only(monkeypatch, "by destination")
    front = ff.solve(problem, only="cheapest")
    assert (truth.status, front.status) == ("optimal", "optimal")
    assert_same_pairs(pairs(front), pairs(truth))


def test_a_wrong_answer_from_highs_cannot_make_a_wrong_claim(monkeypatch):
    draw, solve, calls = np.random.default_rng(0), LinearProgram.solve, []

    def distorted(program):
        values, duals = solve(program)
        calls.append(values)
        duals = duals * draw.uniform(0.5, 1.5, len(duals)) + draw.normal(0, 1, len(duals))
        return Solution(None if draw.random() < 0.3 else values, duals)

    monkeypatch.setattr(LinearProgram, "solve", distorted)
    use_only(monkeypatch, "envelopes")
    for path in STUDIES[:2] + [path for path in STUDIES if path.stem in ("mode-capacity", "sources")]:
        front = ff.solve(ff.read(path), threads=1, time_limit=3)
        assert_honest(front, json.loads(path.read_text())["expected"], is_hard=True)
    assert len(calls) > 100


def test_highs_is_loaded_only_where_sums_bind_and_tolerates_a_users_own_threads():
    program = f"""
import sys, freightfront as ff
ff.solve(ff.Problem(supply=[5, 5], demand=[4], unit_cost=[[1], [2]], route_charge=[[3], [1]], most_origins=1))
assert "highspy" not in sys.modules
import highspy
own = highspy.Highs()
own.setOptionValue("output_flag", False)
own.setOptionValue("threads", 2)
own.addVar(0, 1)
own.run()
from freightfront.exact.clock import Clock
from freightfront.exact.relaxations.linear_program import LinearProgram, Matrix, np
one = np.ones(1)
matrix = Matrix(np.zeros(1, int), np.zeros(1, int), one)
assert LinearProgram(matrix, 3 * one, (2 * one, 2 * one), Clock(None)).solve().values == [2]
assert ff.solve(ff.read({str(STUDIES[0])!r})).status == "optimal"
"""
    subprocess.run([sys.executable, "-c", program], check=True)


SHOPS = {
    "origins": [{"name": "Linz", "supply": 60}, {"name": "Wels", "supply": 60}],
    "destinations": [{"name": "Graz", "demand": 50}, {"name": "Wien", "demand": 40}],
    "routes": [
        {
            "origin": origin,
            "destination": destination,
            "unit_cost": 1,
            "load_size": 10,
            "co2": co2,
            "time": 4 * co2,
        }
        for origin, co2 in (("Linz", 1), ("Wels", 3))
        for destination in ("Graz", "Wien")
    ],
}
SPARE = {"name": "Spare", "in": "routes", "of": "used", "at_most": 3}


@pytest.mark.parametrize(
    ("settings", "options", "named"),
    [
        (
            {
                "most_co2": 150,
                "limits": [
                    SPARE,
                    {"name": "Trucks", "in": "routes", "per": "origin", "of": "loads", "at_most": 5},
                ],
            },
            {},
            ["most_co2 is 150", "The limit 'Trucks' for origin 'Linz' allows at most 5 loads"],
        ),
        (
            {"least_share": 0.8, "limits": [SPARE]},
            {"total_flow": 70},
            ["least_share is 0.8, so every destination must receive 80% of its demand, which makes 72"],
        ),
        (
            {
                "service_level": 0.6,
                "limits": [SPARE, {"in": "origins", "where": {"name": "Wels"}, "at_least": 40}],
            },
            {"deadline": 5},
            ["Limit 2 needs at least an amount of 40", "60% of the amount must arrive within 5"],
        ),
    ],
)
def test_a_problem_without_a_plan_names_the_limits_that_clash_and_no_others(settings, options, named):
    with pytest.raises(ff.Infeasible) as raised:
        ff.solve(ff.Problem(**SHOPS, **settings), **options)
    listed = [line for line in str(raised.value).splitlines() if line.startswith("- ")]
    assert len(listed) == len(named)
    assert all(words in line for words, line in zip(named, listed, strict=True)), listed

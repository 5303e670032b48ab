"""Every method, alone and together, against fronts found by trying every plan."""

import math

import pytest
from support.enumeration import enumerate_front, random_problem
from support.solved import PROOFS, assert_honest, solved_by_enumeration, use_only

import freightfront as ff

SEEDS = range(140)


def feasible_cases(seeds, charges=True):
    cases = [solved_by_enumeration(seed, charges) for seed in seeds]
    assert sum(bool(truth) for _, _, truth in cases) > len(cases) / 2
    return [(problem, truth) for problem, _, truth in cases if truth]


@pytest.mark.parametrize("charges", [True, False])
def test_the_front_or_the_refusal_is_right(charges):
    for seed in SEEDS:
        problem, total, truth = solved_by_enumeration(seed, charges)
        if not truth:
            with pytest.raises(ff.Infeasible):
                ff.solve(problem)
            continue
        front = ff.solve(problem, threads=1 + seed % 2, seed=seed)
        assert (front.status, front.total_flow) == ("optimal", total), seed
        assert_honest(front, truth)


@pytest.mark.parametrize("name", PROOFS)
def test_each_proof_alone_finds_and_proves_the_front(name, monkeypatch):
    use_only(monkeypatch, name)
    for problem, truth in feasible_cases(SEEDS):
        front = ff.solve(problem, threads=1)
        assert front.status == "optimal"
        assert_honest(front, truth)


@pytest.mark.parametrize("only", ["cheapest", "fastest"])
def test_one_end(only):
    for problem, truth in feasible_cases(SEEDS):
        front = ff.solve(problem, only=only)
        assert front.status == "optimal"
        assert_honest(front, truth)


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"gap": 0.05}, {"gap": 0.5}], ids=str)
def test_a_run_cut_short_claims_nothing_false(options):
    statuses = set()
    for problem, truth in feasible_cases(SEEDS):
        front = ff.solve(problem, threads=1, **options)
        assert_honest(front, truth)
        assert front.points[-1].time == front.least_time
        assert front.widest_gap <= options.get("gap", math.inf)
        statuses.add(front.status)
    assert statuses == {"optimal", "stopped"}


def test_a_deadline_comes_before_the_most_that_can_move():
    for seed in range(60):
        keywords, unit = random_problem(seed)
        keywords["total_flow"] = "max"
        total, truth = enumerate_front(keywords, unit, deadline=4)
        front = ff.solve(ff.Problem(**keywords), deadline=4)
        assert (front.status, front.total_flow) == ("optimal", total)
        assert_honest(front, truth)

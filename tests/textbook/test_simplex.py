from collections import Counter

import numpy as np
import pytest
from support.tableaux import amounts_of, case, fraction, moved, published_start, random_spec, recost

import freightfront as ff
from freightfront.textbook import simplex
from freightfront.textbook.steps import STARTING_RULES
from freightfront.textbook.working import work


def solved_or_none(problem):
    try:
        return ff.solve(problem, threads=1)
    except ff.Infeasible:
        return None


def test_modi_reaches_the_network_simplex_cost_and_min_time_the_max_flow_time():
    met = Counter()
    for seed in range(300):
        spec, rule = random_spec(seed), STARTING_RULES[seed // 3 % 3]
        problem = ff.Problem(**spec)
        if (front := solved_or_none(problem)) is None:
            for method in (rule, "modi", "min-time", "pivot"):
                with pytest.raises(ff.Infeasible):
                    work(problem, method=method)
            met["infeasible"] += 1
            continue
        cheapest, fastest = (work(problem, method=method, start_rule=rule) for method in ("modi", "min-time"))
        assert cheapest.points[0].cost == pytest.approx(front.points[0].cost, abs=1e-9), seed
        assert fastest.points[0].time == front.least_time, seed
        for point in (*cheapest.points, *fastest.points):
            assert recost(spec, amounts_of(point)) == pytest.approx((point.cost, point.time), abs=1e-12)
        last = cheapest.steps[-1]
        met.update({step.kind for step in cheapest.steps})
        met["θ = 0"] += any(step.theta == 0 for step in cheapest.steps)
        met["blocks"] += len(last.amounts) < len(last.u) + len(last.v) - 1
        met[f"{(*cheapest.tableau.rows, *cheapest.tableau.columns).count(None)} dummies"] += 1
    kinds = ("infeasible", "dead-end", "zero-cells", "θ = 0", "blocks", "0 dummies", "1 dummies", "2 dummies")
    assert min(met[kind] for kind in kinds) >= 5, met


def test_each_recorded_modi_step_is_consistent_with_the_next():
    moves = 0
    for seed in range(150):
        spec = random_spec(seed)
        try:
            worked = work(ff.Problem(**spec), method="modi", start_rule="northwest")
        except ff.Infeasible:
            continue
        steps, costs = [step for step in worked.steps if step.kind == "modi"], worked.tableau.unit_costs
        for step, following in zip(steps, [*steps[1:], None], strict=True):
            reduced = {(i, j): cost - step.u[i] - step.v[j] for (i, j), cost in costs.items()}
            assert reduced == dict.fromkeys(step.amounts, 0) | step.reduced_costs
            assert step.variable_cost == recost(spec, step.amounts)[0]
            if following is None:
                assert min(reduced.values(), default=0) == 0
                continue
            assert step.entering == min(sorted(reduced), key=reduced.get)
            assert +moved(step.amounts, step.loop, step.theta) == +Counter(following.amounts)
            assert set(step.amounts) - set(following.amounts) == {step.leaving}
            moves += 1
    assert moves > 100


def test_blands_rule_takes_over_when_a_basis_recurs(monkeypatch):
    costs = np.random.default_rng(3).integers(1, 30, (6, 6))
    problem = ff.Problem(supply=[1] * 6, demand=[1] * 6, unit_cost=costs)
    monkeypatch.setattr(simplex, "_signature", lambda amounts: 0)  # every basis looks familiar
    worked = work(problem, method="modi", start_rule="northwest")
    cautious = [step for step in worked.steps if any("Bland" in remark for remark in step.remarks)]
    assert cautious
    for step in cautious:
        assert step.entering == min(cell for cell, reduced in step.reduced_costs.items() if reduced < 0)
    assert worked.points[0].cost == ff.solve(problem).points[0].cost


def test_modi_from_a_given_plan_points_out_alternative_optima():
    worked = work(ff.Problem(**case("example-no-charges")), method="modi", start=published_start())
    assert [step.kind for step in worked.steps] == ["balance", "start", "modi"]
    assert worked.steps[-1].variable_cost == 51
    assert any(
        remark.startswith("Alternative optima") and "(4,3)" in remark for remark in worked.steps[-1].remarks
    )


def test_decimals_stay_exact():
    problem = ff.Problem(supply=[0.1, 0.2], demand=[0.3], unit_cost=[[0.1], [0.7]])
    worked = work(problem, method="modi")
    assert worked.tableau.columns == ("1",)
    assert worked.steps[-1].variable_cost == fraction(0.15)

import pytest
from support.tableaux import amounts_of, case, random_spec, recost

import freightfront as ff
from freightfront.textbook.steps import STARTING_RULES
from freightfront.textbook.working import work

# A classroom problem; the fillings below can be checked on paper in a minute each.
CLASSROOM = {
    "supply": [7, 9, 18],
    "demand": [5, 8, 7, 14],
    "unit_cost": [[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]],
}


def fillings(worked):
    steps = [step for step in worked.steps if step.kind == "allocate"]
    return [(*step.marked[0], step.amounts[step.marked[0]]) for step in steps]


@pytest.mark.parametrize(
    ("rule", "cost", "expected"),
    [
        ("northwest", 1015, [(0, 0, 5), (0, 1, 2), (1, 1, 6), (1, 2, 3), (2, 2, 4), (2, 3, 14)]),
        ("least-cost", 814, [(2, 1, 8), (0, 3, 7), (2, 3, 7), (1, 2, 7), (2, 0, 3), (1, 0, 2)]),
        ("vogel", 779, [(2, 1, 8), (0, 0, 5), (2, 3, 10), (0, 3, 2), (1, 2, 7), (1, 3, 2)]),
    ],
)
def test_each_rule_on_a_classroom_problem(rule, cost, expected):
    worked = work(ff.Problem(**CLASSROOM), method=rule)
    assert (fillings(worked), worked.points[0].cost) == (expected, cost)
    assert work(ff.Problem(**CLASSROOM), method="modi", start_rule=rule).points[0].cost == 743


def test_vogel_shows_its_penalties():
    step = work(ff.Problem(**CLASSROOM), method="vogel").steps[1]
    assert (list(step.row_penalties.values()), list(step.column_penalties.values())) == (
        [9, 10, 12],
        [21, 22, 10, 10],
    )
    assert step.reason.startswith("Column 2 has the largest penalty, 30 − 8 = 22")


def test_restricted_flow_adds_both_dummies_and_closes_their_cell():
    worked = work(ff.Problem(**case("example-origin-steps")), method="vogel")
    assert (worked.tableau.supply, worked.tableau.demand) == ((19, 10, 11, 3), (5, 8, 15, 15))
    assert worked.steps[0].closed == {(3, 3)}


def test_a_dead_end_is_shown_and_mended():
    worked = work(
        ff.Problem(supply=[4, 4], demand=[4, 4], unit_cost=[[1, 5], [5, None]]), method="least-cost"
    )
    assert [step.kind for step in worked.steps[1:5]] == ["allocate", "dead-end", "zero-cells", "empty"]
    assert amounts_of(worked.points[0]) == {(0, 1): 4, (1, 0): 4}


def test_ties_and_degeneracy_are_pointed_out():
    step = work(
        ff.Problem(supply=[4, 4], demand=[4, 4], unit_cost=[[1, 5], [5, 1]]), method="least-cost"
    ).steps[1]
    assert [remark.split(":")[0] for remark in step.remarks] == ["Tie", "Degenerate"]


@pytest.mark.parametrize("rule", STARTING_RULES)
def test_every_rule_ends_on_a_corner_plan_costed_with_its_charges(rule):
    checked = 0
    for seed in range(150):
        spec = random_spec(seed, charges=True)
        try:
            (point,) = work(ff.Problem(**spec), method=rule).points
        except ff.Infeasible:
            continue
        assert recost(spec, amounts_of(point)) == pytest.approx((point.cost, point.time), abs=1e-12)
        work(ff.Problem(**spec), method="modi", start=point.shipments)  # refuses all but corner plans
        checked += 1
    assert checked > 100

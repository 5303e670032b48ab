import itertools

import numpy as np
import pytest
from support.tableaux import amounts_of, case, moved, pairs, published_start, random_spec, recost

import freightfront as ff
from freightfront.textbook.methods import pivot_front
from freightfront.textbook.working import work

# The plan, Δ by entering cell, and the cell that enters.
PUBLISHED_ROUND = [
    ((701, 15), {12: 8, 13: 8, 21: 2, 22: 24, 24: 3, 31: 1, 34: -46, 43: 0}, 34),
    ((655, 15), {12: -10, 13: -10, 21: 48, 22: 20, 24: 49, 31: 47, 41: 46, 43: 0}, 12),
    ((645, 15), {13: -110, 21: 40, 22: 30, 24: 94, 31: 35, 32: 10, 41: 12, 43: 74}, 13),
    ((535, 15), {21: 30, 22: 20, 24: -22, 31: 135, 32: 110, 33: 110, 41: 12, 43: 0}, 24),
    ((513, 15), {14: 22, 21: 30, 22: 20, 31: 220, 32: 195, 33: 44, 41: 12, 43: 0}, None),
]


def label(cell):
    return cell and 10 * (cell[0] + 1) + cell[1] + 1


def surveys(name, method, number):
    steps = work(ff.Problem(**case(name)), method=method, start=published_start()).steps
    return [step for step in steps if step.kind == "pivot" and step.round == number]


def run(spec, method="pivot", should_stop=lambda: False, **given):
    options = {"start": None, "deadline": None, "only": None} | given
    return pivot_front(ff.Problem(**spec), method=method, should_stop=should_stop, **options)


def plan(*triples):
    return [ff.Shipment(str(i), str(j), None, amount) for i, j, amount in triples]


@pytest.mark.parametrize("method", ["pivot", "pivot-basic"])
def test_the_published_trace_delta_by_delta(method):
    steps = surveys("example-origin-steps", method, 1)
    trace = [
        ((step.cost, step.time), {label(line.cell): line.delta for line in step.deltas}, label(step.entering))
        for step in steps
    ]
    assert trace == PUBLISHED_ROUND
    assert [line.time for line in steps[-1].deltas if label(line.cell) == 21] == [11]
    second = surveys("example-origin-steps", method, 2)
    assert [(step.cost, step.time) for step in (second[0], second[-1])] == [(719, 14), (579, 9)]


def test_the_published_trace_with_route_charges():
    steps = surveys("example-route-charges", "pivot", 1)
    assert [(step.cost, step.time, label(step.entering)) for step in steps] == [
        (351, 15, 22),
        (325, 15, 24),
        (324, 15, None),
    ]


@pytest.mark.parametrize(
    ("name", "method", "expected"),
    [
        ("example-origin-steps", "pivot", [(513, 15), (543, 11), (579, 9)]),
        ("example-origin-steps", "pivot-basic", [(513, 15), (579, 9)]),
        ("example-route-charges", "pivot", [(324, 15), (436, 10), (490, 9)]),
        ("example-route-charges", "pivot-basic", [(324, 15), (436, 10), (490, 9)]),
    ],
)
def test_the_published_results(name, method, expected):
    front = ff.solve(ff.Problem(**case(name)), method=method, start=published_start())
    assert pairs(front.points) == expected
    assert (front.status, front.bounds, front.least_time) == ("heuristic", (), None)
    assert [point.lower_bound for point in front.points] == [None] * len(expected)
    assert list(front.start.shipments) == published_start()


def test_every_plan_and_every_priced_neighbour_is_feasible_and_rightly_costed():
    neighbours = 0
    for seed, method in itertools.product(range(120), ("pivot", "pivot-basic")):
        spec = random_spec(seed, charges=True)
        try:
            worked = work(ff.Problem(**spec), method=method)
        except ff.Infeasible:
            continue
        offered = set()
        for step in (step for step in worked.steps if step.kind == "pivot"):
            assert recost(spec, step.amounts) == (step.cost, step.time), seed
            if method == "pivot" or not step.loop:
                offered.add((step.cost, step.time))
            for line in step.deltas if method == "pivot" else ():
                assert recost(spec, moved(step.amounts, line.loop, line.theta)) == (line.cost, line.time), (
                    seed
                )
                assert line.delta == line.variable_change + line.fixed_change == line.cost - step.cost
                offered.add((line.cost, line.time))
                neighbours += 1
        best = [
            p for p in sorted(offered) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in offered)
        ]
        costed = [recost(spec, amounts_of(point)) for point in worked.points]
        assert np.array(pairs(worked.points)) == pytest.approx(np.array(costed, float), abs=1e-12), seed
        assert set(costed) <= set(best), seed  # thirds that differ past 15 digits may merge
        assert {round(float(cost), 9) for cost, _ in best} == {
            round(point.cost, 9) for point in worked.points
        }
        assert pairs(run(spec, method).points) == pairs(worked.points)
    assert neighbours > 600


def test_only_keeps_one_end_and_a_deadline_closes_routes():
    spec = case("example-origin-steps")
    assert pairs(run(spec, only="cheapest").points) == [(513, 15)]
    assert pairs(run(spec, only="fastest").points) == [(579, 9)]
    assert pairs(run(spec, deadline=9).points) == [(579, 9)]
    assert run({"supply": [1], "demand": [1], "unit_cost": [[1]], "time": [[0.1 + 0.2]]}, deadline=0.3).points


def test_zero_flow_and_no_times_give_one_point():
    spec = case("example-origin-steps")
    assert pairs(run(spec | {"total_flow": 0}).points) == [(0, 0)]
    del spec["time"]
    assert pairs(run(spec).points) == [(513, 0)]


@pytest.mark.parametrize(
    ("start", "options", "reason"),
    [
        (plan((1, 1, 5)), {}, "not a feasible plan.*ships 5 in all"),
        (plan((1, 1, 10), (1, 3, 9), (2, 3, 6)), {}, "not a feasible plan.*over its demand"),
        (plan((1, 1, 5), (1, 2, 4), (1, 3, 7), (2, 2, 1), (2, 3, 8)), {}, "not a corner plan.*'2' -> '3'"),
        (plan((1, 1, 5), (1, 2, 5), (1, 3, 8), (2, 3, 7)), {}, "not a corner plan.*unused supply of '2'"),
        (plan((1, 1, 4.5), (1, 2, 5.5), (1, 3, 8), (2, 3, 7)), {}, "not a corner plan.*more decimals"),
        (published_start(), {"deadline": 14}, "'1' -> '1', whose time of 15 is past the deadline"),
    ],
)
def test_a_bad_start_is_refused_with_the_reason(start, options, reason):
    with pytest.raises(ff.InputError, match=reason):
        run(case("example-origin-steps"), start=start, **options)


def test_a_degenerate_start_is_completed_with_zero_cells():
    spec = {
        "supply": [2, 2],
        "demand": [2, 2],
        "unit_cost": [[1, 1], [1, 1]],
        "route_charge": [[9, 1], [1, 9]],
    }
    steps = work(ff.Problem(**spec), method="pivot", start=plan((1, 1, 2), (2, 2, 2))).steps
    assert [step.marked for step in steps if step.kind == "zero-cells"] == [((0, 1),)]
    assert [step.cost for step in steps if step.kind == "pivot"] == [22, 6]


@pytest.mark.parametrize(
    ("extra", "feature"),
    [({"mode": "rail"}, "modes"), ({"load_size": 2}, "loads"), ({"route_capacity": 3}, "capacities")],
)
def test_features_without_a_place_in_a_tableau_are_refused(extra, feature):
    route = {"origin": "1", "destination": "1", "unit_cost": 1}
    routes = [route, route | extra] if feature == "modes" else [route | extra]
    with pytest.raises(ff.InputError, match=f"no place for {feature}.*--method exact"):
        run({"supply": [3], "demand": [3], "routes": routes})


def test_a_run_stopped_at_any_moment_gives_a_feasible_point():
    stopped = 0
    for seed in range(120):
        spec = random_spec(seed, charges=True)
        try:
            run(spec)
        except ff.Infeasible:
            with pytest.raises(ff.Infeasible):
                run(spec, should_stop=lambda: True)
            continue
        for allowed in (0, 2, 7, 12, 20):
            calls = itertools.count()
            points = run(spec, "pivot-basic", lambda calls=calls, n=allowed: next(calls) >= n).points
            assert points
            assert all(float(recost(spec, amounts_of(p))[0]) == pytest.approx(p.cost) for p in points)
            stopped += next(calls) > allowed
    assert stopped > 200


def test_a_large_run_ends_at_the_first_request():
    rng = np.random.default_rng(1)
    spec = {"supply": [9] * 120, "demand": [9] * 120}
    spec |= {key: rng.integers(1, 99, (120, 120)).tolist() for key in ("unit_cost", "time", "route_charge")}
    calls = itertools.count(1)
    front = run(spec, should_stop=lambda: next(calls) >= 10)
    assert next(calls) == 11
    assert [recost(spec, amounts_of(point)) for point in front.points] == pairs(front.points) != []

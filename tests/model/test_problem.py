import math
import pickle

import numpy as np
import pytest
from support.solved import pairs

import freightfront as ff

BASE = {"supply": [4, 4], "demand": [2, 3, 3], "unit_cost": [[1, 2, 3], [4, 5, 6]]}
ROUTE = {"origin": "1", "destination": "1", "unit_cost": 1}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"unit_cost": [[1, 2], [3, 4], [5, 6]]}, "transposed"),
        ({"unit_cost": np.ones((3, 2))}, "transposed"),
        ({"unit_cost": [[1, 2, 3], [4, 5]]}, "row 2 (origin '2'), has 2 entries"),
        ({"unit_cost": [1, 2]}, "row 1, must be a list"),
        ({"unit_cost": [[1, 2, 3], [4, math.nan, 6]]}, "unit_cost of '2' -> '2' is NaN"),
        ({"unit_cost": np.array([[1, 2, 3], [4, 5, np.inf]])}, "'2' -> '3' is inf"),
        ({"unit_cost": [[1, "2", 3], [4, 5, 6]]}, "'2', not a number"),
        ({"unit_cost": [[1, True, 3], [4, 5, 6]]}, "True, not a number"),
        ({"unit_cost": [[1, 10**400, 3], [4, 5, 6]]}, "past the limit"),
        ({"unit_cost": None}, "unit_cost is missing"),
        ({"supply": [4, None]}, "supply of '2' is missing"),
        ({"supply": [4, -1]}, "supply of '2' is -1"),
        ({"supply": []}, "supply has 0 entries"),
        ({"supply": 8}, "supply must be a list"),
        ({"supply": [1e14, 0.25]}, "over 15 digits"),
        ({"origins": ["A", "A"]}, "'A' twice"),
        ({"origins": ["A"]}, "1 names, but supply has 2"),
        ({"time": [[1, 1, 1], [1, None, 1]]}, "time of '2' -> '2' is missing"),
        ({"route_charge": [[1, 1, 1], [1, -2, 1]]}, "Only unit costs may be negative"),
        ({"load_size": [[1, 1, 1], [1, 0, 1]]}, "above 0"),
        ({"load_size": [[1, 1, 1], [1, 1e-9, 1]]}, "0 to 6 decimals"),
        ({"origin_steps": [[]]}, "1 lists, but there are 2 origins"),
        ({"origin_steps": [[{"abov": 0, "charge": 1}], []]}, "Did you mean 'above'"),
        ({"origin_steps": [[{"above": 0}], []]}, "charge is missing"),
        ({"total_flow": "all"}, '"max"'),
        ({"total_flwo": 3}, "Did you mean 'total_flow'"),
        ({"routes": [ROUTE]}, "not both"),
        ({"unit_cost": None, "routes": [ROUTE, ROUTE]}, "routes 1 and 2 are both"),
        ({"unit_cost": None, "routes": [ROUTE | {"origin": "9"}]}, "unknown origin '9'"),
        (
            {"unit_cost": None, "routes": [ROUTE | {"time": 1}, ROUTE | {"mode": "air"}]},
            "by 'air' is missing",
        ),
    ],
)
def test_bad_input_says_where_and_what(change, words):
    with pytest.raises(ff.InputError) as raised:
        ff.Problem(**BASE | change)
    assert words in str(raised.value)


def test_lists_arrays_and_routes_give_one_problem():
    routes = [
        {"origin": i + 1, "destination": j + 1, "unit_cost": cost / 10}
        for (i, j), cost in np.ndenumerate(BASE["unit_cost"])
    ]
    listed = ff.Problem(**BASE | {"unit_cost": None, "routes": routes[::-1], "note": "ignored"})
    assert listed == ff.Problem(**BASE | {"unit_cost": np.float32(BASE["unit_cost"]) / 10})
    assert listed != ff.Problem(**BASE)


def test_problems_and_fronts_are_immutable_and_can_be_pickled():
    cost = np.array(BASE["unit_cost"], float)
    problem = ff.Problem(**BASE | {"unit_cost": cost})
    cost[:] = 0
    front = ff.solve(problem)
    assert pairs(front) == [(29, 0)]
    assert pickle.loads(pickle.dumps(front)) == front
    for thing, name in ((problem, "supply"), (front, "status"), (front.points[0], "cost")):
        with pytest.raises(AttributeError):
            setattr(thing, name, None)


def test_a_sum_of_floats_is_not_above_its_decimal():
    steps = [[{"above": 0.3, "charge": 100}]]
    problem = ff.Problem(
        supply=[1], demand=[0.1 + 0.2], unit_cost=[[10]], origin_steps=steps, time=[[0.1 + 0.2]]
    )
    assert pairs(ff.solve(problem, deadline=0.3)) == [(3, 0.1 + 0.2)]
    assert problem.notices == ()


def test_times_are_never_rounded():
    problem = ff.Problem(supply=[1, 1], demand=[1], unit_cost=[[1], [2]], time=[[1 + 1e-12], [1]])
    assert pairs(ff.solve(problem)) == [(1, 1 + 1e-12), (2, 1)]


def test_a_third_is_rounded_with_a_notice():
    problem = ff.Problem(supply=[1 / 3], demand=[1], unit_cost=[[3]])
    assert "rounded to 6" in problem.notices[0]
    assert ff.solve(problem).points[0].shipments == [ff.Shipment("1", "1", None, 0.333333)]


def test_a_cost_past_the_limit_is_refused_and_one_under_it_is_exact():
    assert pairs(ff.solve(ff.Problem(supply=[999_999], demand=[10**9], unit_cost=[[10**9 - 1]]))) == [
        (999_999 * (10**9 - 1), 0)
    ]
    for sign in (1, -1):
        with pytest.raises(ff.InputError, match="past the limit"):
            ff.solve(ff.Problem(supply=[10**9], demand=[10**9], unit_cost=[[sign * 10**9]]))

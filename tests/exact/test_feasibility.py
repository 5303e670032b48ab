import pickle

import pytest

import freightfront as ff

PLACES = {
    "origins": ["North", "South"],
    "destinations": ["Alpha", "Beta"],
    "supply": [2, 8],
    "demand": [5, 5],
}


def refusal(deadline=None, **keywords):
    with pytest.raises(ff.Infeasible) as raised:
        ff.solve(ff.Problem(**PLACES | {"unit_cost": [[1, 1], [1, 1]]} | keywords), deadline=deadline)
    return pickle.loads(pickle.dumps(raised.value))


@pytest.mark.parametrize(
    ("keywords", "most", "words"),
    [
        ({"unit_cost": [[1, 1], [None, 1]]}, 7, "2, the whole supply of 'North'"),
        ({"unit_cost": [[None, 1], [None, 1]]}, 5, "No route can bring anything"),
        ({"route_capacity": [[None, None], [0.5, None]]}, 7.5, "0.5 on routes that are full"),
        ({"time": [[1, 1], [9, 1]], "deadline": 3}, 7, "allow a later deadline"),
    ],
)
def test_the_minimum_cut_names_the_cause(keywords, most, words):
    error = refusal(**keywords)
    assert (error.most_flow, error.destinations) == (most, ("Alpha",))
    assert words in str(error)


def test_a_flow_past_the_totals_says_so():
    assert "Supply adds up to 10 and demand to 10" in str(refusal(total_flow=11))


def test_no_routes_at_all():
    assert refusal(unit_cost=[[None, None]] * 2).destinations == ("Alpha", "Beta")

import pickle
import time

import pytest

import freightfront as ff
from freightfront.exact.clock import Clock, Stopped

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


def network(origins, destinations, routes, **keywords):
    keys = ("origin", "destination", "time")
    routes = [dict(zip(keys, route[:3], strict=True), unit_cost=1, **dict(route[3:])) for route in routes]
    return ff.Problem(origins=origins, destinations=destinations, routes=routes, **keywords)


PLANTS = [{"name": "Linz", "supply": 90}, {"name": "Wels", "supply": 80}, {"name": "Brno", "supply": 150}]
GRAZ, ULM = {"name": "Graz", "demand": 110}, {"name": "Ulm", "demand": 100}
ROUTES = [
    (plant, town, 30 if plant == "Brno" else 9)
    for plant in ("Linz", "Wels", "Brno")
    for town in ("Graz", "Ulm")
]
THROUGH_HUB = [
    ("Brno", "Hub", 1),
    ("Linz", "Hub", 1),
    ("Hub", "Graz", 1),
    ("Wels", "Ulm", 1),
    ("Hub", "Ulm", 1),
]
CONFLICTS = {
    "one source": network(
        PLANTS, [GRAZ | {"single_source": True, "deadline": 24}, ULM | {"at_least": 5}], ROUTES
    ),
    "count": network(PLANTS, [GRAZ, ULM | {"at_least": 5}], ROUTES, most_origins=1),
    "kept open": network(
        [own | {"keep_open": True} for own in PLANTS[:2]] + PLANTS[2:], [GRAZ, ULM], ROUTES, most_origins=2
    ),
    "depot": network(PLANTS, [GRAZ, ULM], THROUGH_HUB, depots=[{"name": "Hub", "capacity": 70}]),
    "closed depot": network(PLANTS, [GRAZ, ULM], THROUGH_HUB, depots=[{"name": "Hub", "closed": True}]),
    "commitments": network([own | {"at_least": 75} for own in PLANTS], [GRAZ, ULM], ROUTES),
    "lot": network(PLANTS[2:], [GRAZ], [("Brno", "Graz", 1, ("minimum_lot", 120))]),
}


@pytest.mark.parametrize(
    ("name", "most", "named", "not_named"),
    [
        ("one source", 190, ["'Graz' must come from one place and needs 110", "of 24 can bring 90"], "Ulm"),
        ("count", 150, ["most_origins is 1, and the largest has a supply of 150"], "Ulm"),
        ("kept open", 170, ["most_origins is 2", "'Linz' is kept open", "'Wels' is kept open"], "Brno"),
        ("depot", 150, ["70, the whole capacity of 'Hub'", "80, the whole supply of 'Wels'"], "Brno"),
        ("closed depot", 80, ["The depot 'Hub' is closed"], "Brno"),
        ("commitments", 0, [f"'{own['name']}' must send at least 75" for own in PLANTS], "Graz"),
        ("lot", 0, ["'Brno' -> 'Graz' must carry nothing, or at least 120"], "total flow"),
    ],
)
def test_only_the_rules_that_clash_are_named(name, most, named, not_named):
    with pytest.raises(ff.Infeasible) as raised:
        ff.solve(CONFLICTS[name])
    message = str(raised.value)
    assert raised.value.most_flow == most
    assert all(words in message for words in named) and not_named not in message


@pytest.mark.parametrize("is_abandoned", [False, True])
def test_a_watched_clock_ends_a_long_call_on_the_callers_thread(is_abandoned):
    outer = Clock(None)
    clock = outer.part(None if is_abandoned else 0.0)
    if is_abandoned:
        outer.halt(None)
    with clock.watched(grace=0.0):
        for _ in range(3000):
            if clock.stopped:
                raise Stopped
            time.sleep(0.01)
        pytest.fail("the clock was never halted")

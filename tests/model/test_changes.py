"""Changes, against the same edits made by hand to a problem's keywords."""

import copy
import pickle
import random
from decimal import Context, Decimal

import pytest
from support.networks import random_network

import freightfront as ff

BASE = {
    "origins": [
        {"name": "North", "supply": 19, "steps": [{"above": 0, "charge": 100}]},
        {"name": "South", "supply": 10},
    ],
    "destinations": [{"name": "A", "demand": 5}, {"name": "B", "demand": 8, "deadline": 12}],
    "routes": [
        {"origin": "North", "destination": "A", "mode": "road", "unit_cost": 61.74, "time": 15},
        {"origin": "North", "destination": "B", "mode": "rail", "unit_cost": 9, "time": 8}
        | {"price_breaks": [{"from": 5, "unit_cost": 7}]},
        {
            "origin": "South",
            "destination": "B",
            "mode": "road",
            "unit_cost": 6,
            "time": 8,
            "route_charge": 50,
        },
    ],
    "labels": {"currency": "EUR"},
}
PROBLEM = ff.Problem(**BASE)


def on_paper(value, factor=1, more=0):
    """A float stands for its first 15 digits."""
    return float(Context(prec=15).fma(Decimal(f"{value:.15g}"), Decimal(str(factor)), more))


@pytest.mark.parametrize("seed", range(40))
def test_a_change_is_the_same_as_editing_the_rows(seed):
    keywords, rng = random_network(seed)[0], random.Random(seed)
    problem, edited = ff.Problem(**keywords), copy.deepcopy(keywords)
    origin, customer = rng.choice(edited["routes"])["origin"], rng.choice(edited["destinations"])
    rng.choice(edited["origins"])["closed"] = True
    customer["demand"] = on_paper(customer["demand"], 2)
    for route in (route for route in edited["routes"] if route["origin"] == origin):
        route["unit_cost"] = on_paper(route["unit_cost"], 1.08)
        route["route_charge"] = on_paper(route.get("route_charge") or 0, more=3)
        for entry in route.get("price_breaks", ()):
            entry["unit_cost"] = on_paper(entry["unit_cost"], 1.08)
    closed = [place["name"] for place in edited["origins"] if place.get("closed")]
    changed = problem.change("origins", where={"name": closed}, set={"closed": True})
    if customer["demand"]:
        changed = changed.change("destinations", where={"name": customer["name"]}, multiply={"demand": 2})
    own = [route for route in edited["routes"] if route["origin"] == origin]
    is_priced = any(entry["unit_cost"] for route in own for entry in (route, *route.get("price_breaks", ())))
    rates = {"unit_cost": 1.08} if is_priced else None
    changed = changed.change("routes", where={"origin": origin}, multiply=rates, add={"route_charge": 3})
    assert changed == ff.Problem(**edited)
    assert problem == ff.Problem(**keywords)


def test_the_new_problem_has_the_new_figures_and_keeps_the_rest():
    assert PROBLEM.demand == (5, 8)
    grown = PROBLEM.change("destinations", multiply={"demand": 1.1})
    assert (grown.demand, PROBLEM.demand, grown.labels) == ((5.5, 8.8), (5, 8), {"currency": "EUR"})
    assert grown.notices[-1] == "Changed: demand +10% for all destinations."
    assert pickle.loads(pickle.dumps(grown)).change("origins", add={"supply": -1}).supply == (18, 9)


def test_the_matrix_form_and_a_choice_by_value():
    problem = ff.Problem(supply=[1, 2], demand=[3], unit_cost=[[4], [5]], time=[[1], [2]])
    changed = problem.change("routes", where={"time": [2, 7]}, add={"unit_cost": 0.1})
    assert changed == ff.Problem(supply=[1, 2], demand=[3], unit_cost=[[4], [5.1]], time=[[1], [2]])


def test_a_surcharge_that_misses_the_price_breaks_is_a_warning():
    with pytest.warns(UserWarning, match="price breaks, which keep their rates"):
        PROBLEM.change("routes", add={"unit_cost": 1})


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("route", {"set": {"time": 1}}, "Did you mean 'routes'"),
        ("routes", {}, "changes nothing"),
        ("routes", {"where": {"mode": ["road", "rial"]}, "set": {"time": 1}}, "Did you mean 'rail'"),
        ("routes", {"where": {"mode": "rail", "origin": "South"}, "set": {"time": 1}}, "matches none"),
        ("routes", {"where": {"mode": []}, "set": {"time": 1}}, "empty list"),
        ("routes", {"where": {"mode": "rail"}, "multiply": {"route_charge": 2}}, "would do nothing"),
        ("routes", {"set": {"unit_cost": None}}, "cannot do without"),
        ("routes", {"set": {"time": 1}, "add": {"time": 1}}, "twice"),
        ("origins", {"set": {"demand": 1}}, "belongs to destinations"),
        ("origins", {"set": {"name": "East"}}, "cannot change"),
        ("origins", {"add": {"supply": -11}}, "afterwards, supply of 'South'"),
        ("origins", {"multiply": {"supply": -1}}, "factor from 0"),
        ("origins", {"add": {"closed": 1}}, "not a number"),
        ("depots", {"set": {"closed": True}}, "has no depots"),
    ],
)
def test_refusals(table, change, message):
    with pytest.raises(ff.InputError, match=message):
        PROBLEM.change(table, **change)


@pytest.mark.parametrize(
    ("scenarios", "message"),
    [
        ([{"name": "X", "changes": []}] * 2, "Two scenarios are named 'X'"),
        ([{"name": "As it is", "changes": []}], "Rename"),
        ([{"name": "X"}], "has no changes"),
        (
            [{"name": "X", "changes": [{"in": "origins", "where": {"name": "East"}, "add": {"supply": 1}}]}],
            "'X', change 1",
        ),
    ],
)
def test_scenarios_are_checked_with_their_problem(scenarios, message):
    with pytest.raises(ff.InputError, match=message):
        ff.Problem(**BASE, scenarios=scenarios)


@pytest.mark.parametrize("seed", range(25))
def test_the_four_frames_make_the_problem_again(seed):
    problem = ff.Problem(**random_network(seed)[0])
    frames = {table: problem.to_frame(table) for table in ("origins", "depots", "destinations", "routes")}
    settings = {key: getattr(problem, key) for key in ("total_flow", "most_origins", "most_depots")}
    assert ff.Problem(**frames, **settings) == problem


def test_a_frame_is_a_copy():
    routes = PROBLEM.to_frame("routes")
    assert routes["unit_cost"].tolist() == [61.74, 9, 6]
    routes.loc[0, "unit_cost"] = 0
    assert PROBLEM.to_frame("routes")["unit_cost"][0] == 61.74

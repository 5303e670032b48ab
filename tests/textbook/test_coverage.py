import re

import pytest
from support.command import run

import freightfront as ff
from freightfront.report.outputs import PROBLEM

STEPS = [{"above": 0, "charge": 5}]


def problem(origin=(), destination=(), route=(), **keywords):
    """It is infeasible as it stands, so a refusal must come before the flow is looked at."""
    return ff.Problem(
        origins=[{"name": "Mill", "supply": 3, **dict(origin)}],
        destinations=[{"name": "Ayr", "demand": 3, **dict(destination)}],
        routes=[{"origin": "Mill", "destination": "Ayr", "unit_cost": 2, **dict(route)}],
        **{"total_flow": 9, **keywords},
    )


@pytest.mark.parametrize(
    ("posed", "named"),
    [
        (problem(depots=["Hub"]), "depots ('Hub' is one)"),
        (
            problem(
                destination={"demand": None, "products": {"Ore": {"demand": 3}}}, products=["Ore", "Tin"]
            ),
            "several products ('Ore' is one)",
        ),
        (problem(most_origins=1), "a count of origins (most_origins is 1)"),
        (problem(origin={"unit_cost": 1}), "unit costs of origins (the origin 'Mill' has unit_cost)"),
        (problem(origin={"keep_open": True}), "sites that are kept open"),
        (problem(origin={"closed": True}), "closures"),
        (problem(route={"steps": STEPS}), "steps of routes (the route 'Mill' -> 'Ayr' has steps)"),
        (problem(route={"price_breaks": [{"from": 2, "unit_cost": 1}]}), "price breaks"),
        (problem(route={"minimum_charge": 9}), "minimum charges"),
        (problem(destination={"deadline": 1}), "deadlines (the destination 'Ayr' has deadline)"),
        (problem(destination={"shortage_cost": 1}), "shortage costs"),
        (problem(route={"minimum_lot": 2, "at_least": 1}, single_source=True), "minimum lots"),
        (problem(route={"minimum_lot": 2, "at_least": 1}, single_source=True), "commitments"),
        (problem(route={"minimum_lot": 2, "at_least": 1}, single_source=True), ") or single sources"),
    ],
)
def test_what_a_tableau_cannot_hold_is_refused_by_name(posed, named, tmp_path):
    PROBLEM.write(posed, path := tmp_path / "problem.json")
    for command, *flags in (("solve",), ("explain", "--start", "missing.json"), ("sweep", "--flow", "9:9:1")):
        status, _, err = run(command, path, "--method", "pivot", *flags)
        assert (status, named in err, "--method exact" in err) == (2, True, True), err


@pytest.mark.parametrize("work", [ff.explain, ff.solve])
@pytest.mark.parametrize(
    ("posed", "named"),
    [
        (problem(origin={"sizes": [{"capacity": 3}]}), "sizes (the origin 'Mill' has sizes)"),
        (problem(destination={"deliveries": 2}), "deliveries (the destination 'Ayr' has deliveries)"),
        (problem(route={"deliveries": 2}), "deliveries (the route 'Mill' -> 'Ayr' has deliveries)"),
        (problem(origin={"co2": 2}), "CO2 figures (the origin 'Mill' has co2)"),
        (problem(route={"co2_per_load": 2}), "has co2_per_load)"),
        (problem(service_level=0.95), "a service level (service_level is 0.95)"),
        (problem(least_share=0.5), "a least share (least_share is 0.5)"),
        (problem(co2_price=2), "a CO2 price (co2_price is 2)"),
        (problem(most_co2=9), "a CO2 cap (most_co2 is 9)"),
        (
            problem(limits=[{"name": "Fleet", "in": "routes", "at_most": 5}]),
            "limits on sums (limit 'Fleet' is one)",
        ),
    ],
)
def test_the_terms_of_a_network_study_are_refused_by_name(work, posed, named):
    with pytest.raises(ff.InputError, match=re.escape(named)):
        work(posed, method="pivot")


@pytest.mark.parametrize("command", [["solve"], ["sweep", "--flow", "3:3:1"], ["compare"]])
def test_the_flag_for_a_service_level_is_refused(command, tmp_path):
    growth = {"name": "Growth", "changes": [{"in": "destinations", "add": {"demand": 1}}]}
    problem(scenarios=[growth]).save(path := tmp_path / "problem.json")
    status, _, err = run(*command, path, "--method", "pivot", "--service-level", "95%")
    assert (status, "a service level (service_level is 0.95)" in err) == (2, True), err


@pytest.mark.parametrize("work", [ff.explain, ff.solve])
def test_a_free_flow_is_refused(work):
    with pytest.raises(ff.InputError, match="no place for a free total flow"):
        work(problem(total_flow="free"), method="pivot")


def test_coordinates_and_a_production_cost_of_nothing_are_no_obstacle():
    place = {"latitude": 47, "longitude": 15}
    posed = problem(place | {"unit_cost": 0, "steps": STEPS}, place, total_flow=3)
    assert [point.cost for point in ff.solve(posed, method="pivot").points] == [11]

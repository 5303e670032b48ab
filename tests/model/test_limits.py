"""Limits on sums and the terms that go with them: their checks, their changes and what a plan reports."""

import pickle
import warnings

import numpy as np
import pytest
from support.studies import Plans, random_study

import freightfront as ff
from freightfront.model.plan import cost_plan
from freightfront.model.problem import instance_of
from freightfront.model.result import make_point

SIZES = [
    {"name": "small", "capacity": 40, "charge": 20},
    {"name": "large", "capacity": 60, "charge": 70, "unit_cost": 0.5},
]
NETWORK = {
    "origins": [
        {"name": "Linz", "supply": 100, "group": "North", "co2": 2},
        {"name": "Wels", "sizes": SIZES},
    ],
    "destinations": [{"name": "Graz", "demand": 70}, {"name": "Wien", "demand": 40}],
    "routes": [
        {"origin": "Linz", "destination": "Graz", "mode": "road", "unit_cost": 6, "time": 8},
        {"origin": "Linz", "destination": "Wien", "mode": "road", "unit_cost": 4, "time": 5},
        {"origin": "Wels", "destination": "Graz", "mode": "rail", "unit_cost": 3, "time": 30},
    ],
}
WAGONS = {"name": "Wagons", "in": "routes", "where": {"mode": "rail"}, "of": "amount", "at_most": 30}


def with_limit(**changes):
    return {"limits": [WAGONS | changes]}


def with_row(table, **terms):
    return {table: [NETWORK[table][0] | terms, *NETWORK[table][1:]]}


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        (with_limit(where={"mode": "rial"}), "limit 'Wagons': where matches nothing.* Did you mean 'rail'"),
        (with_limit(where={"mode": "rail", "origin": "Linz"}), "no row has all of that"),
        (with_limit(where={"name": "Linz"}), "where: unknown key 'name'"),
        (with_limit(where={"mode": []}), "empty list"),
        (with_limit(**{"in": "origins", "where": None, "of": "loads"}), "only routes have loads"),
        (with_limit(**{"in": "depots", "where": None}), "the problem has no depots"),
        (with_limit(**{"in": "route"}), "Did you mean 'routes'"),
        (with_limit(of="load"), "Did you mean 'loads'"),
        (with_limit(per="name"), "per is 'name'"),
        (with_limit(at_least=31), "at_least is 31, above its at_most of 30"),
        (with_limit(at_most=None), "has no bound"),
        (with_limit(at_most=-1), "Write 0 or more"),
        (with_limit(at_most="30"), "without quotes"),
        (with_limit(atmost=3), "Did you mean 'at_most'"),
        (with_limit(weights={"Cement": 1}), "several products"),
        ({"limits": WAGONS}, "limits must be a list"),
        ({"service_level": 95}, "For 95%, write 0.95"),
        ({"service_level": "95%"}, "0.95 is 95%"),
        ({"service_level": 0}, "above 0 and at most 1"),
        ({"least_share": 60}, "For 60%, write 0.6"),
        ({"most_co2": -1}, "Write 0 or more"),
        (with_row("routes", deliveries=2.5), "whole number of 1 or more"),
        (with_row("destinations", deliveries=0), "whole number of 1 or more"),
        (with_row("routes", co2=-1), "co2 of 'Linz' -> 'Graz' by 'road' is -1"),
        (with_row("origins", supply=None), "supply of 'Linz' is missing"),
        (with_row("origins", sizes=[{"charge": 5}]), "size 1: capacity is missing"),
        (with_row("origins", sizes=[SIZES[0], SIZES[0]]), "size 2 is also named 'small'"),
        (with_row("origins", sizes=SIZES, at_least=61), "at_least of 'Linz' is 61, above its supply of 60"),
    ],
)
def test_bad_input_gets_a_clear_error(keywords, said):
    with pytest.raises(ff.InputError, match=said):
        ff.Problem(**NETWORK | keywords)


@pytest.mark.parametrize(
    ("keywords", "said"),
    [
        (with_limit(where={"mode": ["rail", "raod"]}), "has the mode 'raod'. Did you mean 'road'"),
        (with_limit(per="group"), "changes nothing, as none of its routes has a group"),
        (with_limit(of="co2"), "none of its routes has a CO2 figure"),
        (with_row("origins", co2=None) | {"most_co2": 5}, "most_co2 changes nothing"),
        (with_row("origins", co2=None) | {"co2_price": 5}, "co2_price changes nothing"),
    ],
)
def test_a_rule_without_effect_is_warned_of(keywords, said):
    with pytest.warns(UserWarning, match=said):
        ff.Problem(**NETWORK | keywords)


def test_every_plan_is_costed_timed_and_judged_as_by_the_enumeration():
    judged = []
    for seed in range(40):
        keywords, grid = random_study(seed)
        with warnings.catch_warnings(action="ignore"):
            instance = instance_of(ff.Problem(**keywords))
        plans = Plans(keywords, grid)
        figures = plans.costs(), plans.times(), plans.co2() / 100, plans.keep_limits()
        for k in np.random.default_rng(seed).integers(len(plans), size=15):
            plan = cost_plan(instance, np.arange(len(instance.routes)), plans.carried[k], None, lenient=True)
            point = make_point(instance, plan)
            assert (point.cost, point.time, point.co2 or 0, not point.faults) == pytest.approx(
                [each[k] for each in figures]
            )
            assert sum(point.cost_split.values()) == pytest.approx(point.cost)
            assert point.variable_cost + point.fixed_cost == pytest.approx(point.cost)
            judged.append(not point.faults)
    assert 0.2 < np.mean(judged) < 0.9


def test_a_plan_reports_its_co2_its_sizes_and_the_limits_that_bind():
    problem = ff.Problem(**NETWORK, **with_limit(), most_co2=500, co2_price=0.1)
    point = ff.solve(problem, only="cheapest").points[0]
    assert (point.cost, point.sizes) == (240 + 160 + 90 + 20 + 16, {"Wels": "small"})
    assert (point.co2, point.co2_split) == (160, {"production": 160, "handling": 0, "freight": 0})
    assert point.cost_split["co2"] == 16
    assert [(use.name, use.use, use.binds) for use in point.limits] == [
        ("most_co2", 160, False),
        ("Wagons", 30, True),
    ]


def test_a_users_plan_is_told_which_limits_it_breaks():
    problem = ff.Problem(
        **NETWORK, **with_limit(), most_co2=50, least_share=0.9, total_flow=100, labels={"amount": "t"}
    )
    shipments = [
        {"origin": "Wels", "destination": "Graz", "mode": "rail", "amount": 70},
        {"origin": "Linz", "destination": "Wien", "mode": "road", "amount": 30},
    ]
    assert list(ff.check(problem, {"shipments": shipments}).faults) == [
        "The origin 'Wels' sends 70 t, over the capacity of its largest size, which is 60 t.",
        "The destination 'Wien' receives 30 t, below its least share of 90%, which is 36 t.",
        "The plan emits 60 units of CO2, but most_co2 is 50.",
        "The limit 'Wagons' allows at most 30, but the plan has 70 t.",
    ]


def test_changes_reach_settings_limits_and_groups():
    problem = ff.Problem(**NETWORK, **with_limit(), most_co2=500)

    def stated(**keywords):
        return ff.Problem(**NETWORK | with_limit() | {"most_co2": 500} | keywords)

    assert problem.change("settings", set={"service_level": 0.9}) == stated(service_level=0.9)
    assert problem.change("settings", multiply={"most_co2": 0.8}) == stated(most_co2=400)
    assert problem.change("settings", set={"most_co2": None}) == stated(most_co2=None)
    assert problem.change("limits", where={"name": "Wagons"}, add={"at_most": 5}) == stated(
        **with_limit(at_most=35)
    )
    assert problem.change("limits", set={"at_most": None}) == stated(limits=None)
    closed = problem.change("origins", where={"group": "North"}, set={"closed": True})
    assert closed == stated(**with_row("origins", closed=True))
    assert (
        len({problem, stated(least_share=0.1), stated(co2_price=1), stated(**with_limit(per="origin"))}) == 4
    )
    assert pickle.loads(pickle.dumps(problem)).limits == (WAGONS,)


@pytest.mark.parametrize(
    ("table", "change", "said"),
    [
        ("limits", {"where": {"name": "Wagon"}, "set": {"at_most": 1}}, "Did you mean 'Wagons'"),
        ("limits", {"set": {"at_least": 31}}, "above its at_most"),
        ("limits", {"add": {"at_least": 1}}, "at_least, but it is not stated"),
        ("settings", {"set": {"service_level": 95}}, "write 0.95"),
        ("settings", {"where": {"name": "x"}, "set": {"most_depots": 1}}, "no rows"),
        ("origins", {"set": {"most_co2": 1}}, "most_co2 belongs to settings"),
        ("origins", {"where": {"group": "Nroth"}, "set": {"closed": True}}, "Did you mean 'North'"),
    ],
)
def test_a_bad_change_gets_a_clear_error(table, change, said):
    with pytest.raises(ff.InputError, match=said):
        ff.Problem(**NETWORK, **with_limit()).change(table, **change)


def test_multiplying_sizes_scales_all_that_they_cost_and_other_changes_warn_that_they_do_not():
    problem = ff.Problem(**NETWORK)
    doubled = [SIZES[0] | {"charge": 40}, SIZES[1] | {"charge": 140, "unit_cost": 1}]
    assert problem.change("origins", multiply={"sizes": 2}) == problem.change(
        "origins", where={"name": "Wels"}, set={"sizes": doubled}
    )
    with pytest.warns(UserWarning, match="sizes, which keep their own capacities"):
        problem.change("origins", multiply={"supply": 2})


def test_two_thirds_of_six_are_four():
    problem = ff.Problem(supply=[12], demand=[6, 6], unit_cost=[[1, 2]], total_flow=10, least_share=2 / 3)
    assert [shipment.amount for shipment in ff.solve(problem).points[0].shipments] == [6, 4]

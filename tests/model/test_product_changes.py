"""Changes to problems with several products, against the same edits made by hand."""

import pytest
from support.products import BUILDERS, FREIGHT, TODAY, TODAYS_COST, builders

import freightfront as ff
from freightfront.app.what_if import WhatIf
from freightfront.model.changes import as_change
from freightfront.model.editing import billed_keys
from freightfront.model.problem import instance_of

PROBLEM = ff.Problem(**BUILDERS)
BREAKS = [{"from": 5, "unit_cost": 1}]

pytestmark = pytest.mark.filterwarnings("error")


def by_hand(table, edits, given=None):
    """`edits` are the terms for each row and product."""
    given = given or builders()
    for (row, product), terms in edits.items():
        stated = given[table][row]
        (stated.setdefault("products", {}).setdefault(product, {}) if product else stated).update(terms)
    return ff.Problem(**given)


@pytest.mark.parametrize(
    ("table", "change", "edits", "text"),
    [
        (
            "destinations",
            {"where": {"product": "Mortar"}, "multiply": {"demand": 1.1}},
            {(0, "Mortar"): {"demand": 7.7}},
            "demand +10% for 'Mortar' at all destinations",
        ),
        (
            "destinations",
            {"where": {"product": ["Mortar", "Lime"]}, "add": {"demand": 1}},
            {(0, "Mortar"): {"demand": 8}, (1, "Lime"): {"demand": 5}},
            "demand + 1 for 'Mortar', 'Lime' at all destinations",
        ),
        (
            "destinations",
            {"where": {"name": "Wien"}, "multiply": {"demand": 2}},
            {(1, "Cement"): {"demand": 20}, (1, "Lime"): {"demand": 8}},
            "demand +100% for 'Wien'",
        ),
        (
            "destinations",
            {"where": {"product": "Cement", "demand": 10}, "set": {"demand": 3}},
            {(1, "Cement"): {"demand": 3}},
            "demand = 3 for 'Cement' at destinations with demand 10",
        ),
        (
            "origins",
            {"where": {"product": "Lime"}, "set": {"unit_cost": 30}},
            {(1, "Lime"): {"unit_cost": 30}},
            "unit cost = 30 for 'Lime' at all origins",
        ),
        (
            "origins",
            {"where": {"product": "Lime", "name": "Linz"}, "set": {"unit_cost": 30}},
            {(0, "Lime"): {"unit_cost": 30}},
            "unit cost = 30 for 'Lime' at 'Linz'",
        ),
        (
            "origins",
            {"where": {"name": "Linz", "product": "Cement"}, "set": {"closed": True}},
            {(0, "Cement"): {"closed": True}},
            "'Cement' at 'Linz' closed",
        ),
        (
            "origins",
            {"where": {"name": "Linz"}, "multiply": {"supply": 0.5}},
            {(0, None): {"supply": 50}, (0, "Cement"): {"supply": 40}},
            "supply -50% for 'Linz'",
        ),
        (
            "origins",
            {"where": {"product": None}, "multiply": {"supply": 0.5}},
            {(0, None): {"supply": 50}},
            "supply -50% for the total at all origins",
        ),
        (
            "routes",
            {"where": {"destination": ["Graz", "Wien"]}, "multiply": {"unit_cost": 2}},
            {
                (0, None): {"unit_cost": 8},
                (0, "Mortar"): {"unit_cost": 4},
                (2, "Lime"): {"unit_cost": 10},
                (3, None): {"unit_cost": 12},
            },
            "unit cost +100% for routes with destination 'Graz' or 'Wien'",
        ),
        (
            "routes",
            {"where": {"time": 3, "product": ["Mortar", "Lime"]}, "add": {"unit_cost": 1}},
            {(0, "Mortar"): {"unit_cost": 3}, (0, "Lime"): {"unit_cost": 1}},
            "unit cost + 1 for 'Mortar', 'Lime' on routes with time 3",
        ),
        (
            "depots",
            {"where": {"product": "Lime"}, "set": {"steps": [{"above": 0, "charge": 9}]}},
            {(0, "Lime"): {"steps": [{"above": 0, "charge": 9}]}},
            "new steps for 'Lime' at all depots",
        ),
        (
            "origins",
            {"set": {"closed": True}},
            {(0, None): {"closed": True}, (1, None): {"closed": True}},
            "",
        ),
    ],
)
def test_a_change_is_the_same_as_editing_the_rows(table, change, edits, text, tmp_path):
    changed = PROBLEM.change(table, **change)
    assert changed == by_hand(table, edits)
    assert changed.notices[-1] == f"Changed: {text or 'all origins closed'}."
    assert ff.Problem(**BUILDERS) == PROBLEM
    scenario = {"name": "New", "changes": [{"in": table, **change}]}
    ff.Problem(**BUILDERS, scenarios=[scenario]).save(tmp_path / "both.json")
    assert ff.read(tmp_path / "both.json").scenarios == (scenario,)


def test_a_factor_scales_a_products_price_breaks():
    given = builders("routes", 2, "Lime", price_breaks=BREAKS)
    changed = ff.Problem(**given).change("routes", where={"destination": "Wien"}, multiply={"unit_cost": 3})
    tripled = {"unit_cost": 15, "price_breaks": [{"from": 5, "unit_cost": 3}]}
    assert changed == by_hand("routes", {(2, "Lime"): tripled})


@pytest.mark.parametrize(("operation", "cost"), [("add", 92), ("multiply", 180)])
def test_a_products_shortage_cost_starts_from_that_of_its_destination(operation, cost):
    given = builders("destinations", shortage_cost=90)
    change = {"where": {"product": "Cement"}, operation: {"shortage_cost": 2}}
    changed = ff.Problem(**given).change("destinations", **change)
    assert changed == by_hand("destinations", {(0, "Cement"): {"shortage_cost": cost}}, given)


@pytest.mark.parametrize(
    ("given", "table", "change", "caution"),
    [
        (BUILDERS, "routes", {"add": {"unit_cost": 1}}, "some products keep their own unit costs"),
        (BUILDERS, "origins", {"set": {"supply": 70}}, "some products keep their own supplies"),
        (
            builders("depots", 0, "Lime", closed=True),
            "depots",
            {"set": {"closed": False}},
            "some products keep their own closures",
        ),
        (
            BUILDERS,
            "routes",
            {"where": {"product": "Mortar"}, "multiply": {"unit_cost": 2}},
            "have unit costs for all products together, which stay",
        ),
        (
            BUILDERS,
            "origins",
            {"where": {"product": ["Mortar", "Lime"]}, "add": {"supply": 2}},
            "have supplies for all products together, which stay",
        ),
        (
            builders("destinations", shortage_cost=90),
            "destinations",
            {"where": {"product": "Mortar"}, "set": {"shortage_cost": None}},
            "have shortage costs for all products together, which stay",
        ),
        (
            builders("routes", 2, "Lime", price_breaks=BREAKS),
            "routes",
            {"where": {"product": "Lime"}, "add": {"unit_cost": 1}},
            "price breaks, which keep their rates",
        ),
    ],
)
def test_a_term_that_a_change_does_not_reach_is_a_warning(given, table, change, caution):
    with pytest.warns(UserWarning, match=caution):
        ff.Problem(**given).change(table, **change)


@pytest.mark.parametrize(
    ("table", "change", "message"),
    [
        ("routes", {"where": {"product": "Morter"}, "add": {"unit_cost": 1}}, "Did you mean 'Mortar'"),
        ("routes", {"where": {"product": ["Lime", "Sand"]}, "add": {"unit_cost": 1}}, "product 'Sand'"),
        ("routes", {"where": {"product": []}, "add": {"unit_cost": 1}}, "empty list"),
        ("routes", {"where": {"product": 1.5}, "add": {"unit_cost": 1}}, "not a name"),
        ("routes", {"where": {"products": "Lime"}, "add": {"unit_cost": 1}}, "select it as in"),
        ("routes", {"set": {"products": {"Lime": {"unit_cost": 1}}}}, "select it as in"),
        ("routes", {"where": {"product": "Lime"}, "add": {"time": 1}}, "all products share that term"),
        ("routes", {"where": {"product": "Cement"}, "multiply": {"unit_cost": 2}}, "no unit_cost for 'Cem"),
        ("limits", {"where": {"product": "Lime"}, "add": {"at_most": 1}}, "unknown key 'product'"),
        ("origins", {"where": {"name": "Wels"}, "add": {"supply": 1}}, "no supply for all products together"),
        (
            "origins",
            {"where": {"name": "Linz", "product": "Lime"}, "add": {"co2": 1}},
            "matches makes 'Lime'",
        ),
        ("origins", {"where": {"name": "Linz", "product": "Lime"}, "set": {"closed": True}}, "makes 'Lime'"),
        ("origins", {"where": {"name": "Linz", "product": "Lime"}, "set": {"co2": None}}, "makes 'Lime'"),
        ("origins", {"where": {"name": "Wels", "product": "Mortar"}, "set": {"co2": 1}}, "nothing limits"),
        (
            "origins",
            {"where": {"product": "Lime"}, "add": {"supply": -10}},
            "supply of 'Lime' at 'Wels' is -1",
        ),
        ("destinations", {"set": {"demand": 1}}, "set needs a product"),
        ("destinations", {"add": {"demand": 1}}, "add needs a product"),
        ("destinations", {"where": {"demand": 7}, "set": {"closed": True}}, "name the product under where"),
        ("destinations", {"where": {"product": "Lime"}, "set": {"demand": None}}, "cannot do without"),
    ],
)
def test_refusals(table, change, message):
    with pytest.raises(ff.InputError, match=message):
        PROBLEM.change(table, **change)


def test_a_problem_with_one_product_has_none_to_select():
    problem = ff.Problem(supply=[1], demand=[1], unit_cost=[[1]])
    with pytest.raises(ff.InputError, match="does not have several products"):
        problem.change("routes", where={"product": "Lime"}, add={"unit_cost": 1})


def test_the_billed_terms_include_those_of_products():
    instance = instance_of(ff.Problem(**builders("routes", 2, "Lime", minimum_charge=30)))

    def billed(**where):
        change = as_change({"in": "routes", "where": where, "multiply": {"unit_cost": 1}}, "change")
        return billed_keys(instance, change)

    assert billed() == ["unit_cost", "route_charge", "minimum_charge"]
    assert billed(product="Mortar") == ["unit_cost"]
    assert billed(product="Lime") == ["unit_cost", "minimum_charge"]


def test_the_what_ifs_of_the_page_reach_every_product():
    def posed(what_if):
        problem = PROBLEM
        for change in what_if.changes(PROBLEM):
            problem = problem.change(change.pop("in"), **change)
        return problem

    assert ff.check(posed(WhatIf(rates=100)), TODAY).points[0].cost == TODAYS_COST + FREIGHT + 600
    assert posed(WhatIf(demand=50, site="Hub", deadline=5)).demand == (40.5, 21)


@pytest.mark.parametrize(
    ("given", "notice"),
    [
        (
            builders("depots", 0, "Lime", discount="bumped"),
            "The products' discounts change nothing, as no depot has price breaks for a product.",
        ),
        (
            builders(
                "depots",
                discount="bumped",
                products={"Lime": {"price_breaks": [{"from": 2, "unit_cost": 0}]}},
            ),
            "The discounts change nothing, as no depot has price breaks for all products together.",
        ),
        (builders("destinations", 1, products={"Cement": {"demand": 1}}), "No destination wants 'Lime'."),
    ],
)
def test_a_term_with_nothing_to_act_on_is_announced(given, notice):
    assert ff.Problem(**given).notices == (notice,)

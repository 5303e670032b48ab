"""Several products: what a plan costs, the rules that it must keep, and bad input."""

import math

import pytest
from support.products import BUILDERS, FREIGHT, HANDLING, PRODUCTION, TODAY, TODAYS_COST, builders

import freightfront as ff

# The row of each table that the tests change, and how much cement today's plan has there.
CEMENT = [("origins", 1, 10), ("depots", 0, 10), ("routes", 0, 20)]


def checked(given, plan=TODAY, **options):
    return ff.check(ff.Problem(**given), plan, **options)


def test_a_rows_terms_are_for_its_total_and_a_products_come_on_top():
    found = checked(BUILDERS)
    (point,) = found.points
    assert (found.faults, point.cost, point.time) == ((), TODAYS_COST, 3)
    parts = {"production": PRODUCTION, "handling": HANDLING, "freight": FREIGHT, "charges": 600}
    assert point.cost_split == parts | {"shortage": 0}
    assert {(s.origin, s.destination, s.product, s.amount) for s in point.shipments} == {
        tuple(line.values()) for line in TODAY
    }


@pytest.mark.parametrize(("table", "row", "amount"), CEMENT)
@pytest.mark.parametrize(
    ("terms", "cost"),
    [
        ({"unit_cost": 0.25}, lambda x: x / 4),
        ({"unit_cost": -2}, lambda x: -2 * x),
        ({"unit_cost": 3, "price_breaks": [{"from": 10, "unit_cost": 2}]}, lambda x: 2 * x),
        ({"unit_cost": 3, "price_breaks": [{"from": 21, "unit_cost": 1}]}, lambda x: 3 * x),
        (
            {"unit_cost": 3, "price_breaks": [{"from": 21, "unit_cost": 1}], "discount": "bumped"},
            lambda x: 21,
        ),
        (
            {"unit_cost": 3, "price_breaks": [{"from": 4, "unit_cost": 5}], "discount": "incremental"},
            lambda x: 3 * 4 + 5 * (x - 4),
        ),
        ({"unit_cost": 1, "minimum_charge": 12}, lambda x: max(x, 12)),
        ({"steps": [{"above": 0, "charge": 7}, {"above": 10, "charge": 50}]}, lambda x: 7 + 50 * (x > 10)),
        ({"co2": 3}, lambda x: 0.5 * 3 * x),
    ],
)
@pytest.mark.filterwarnings("ignore:co2_price changes nothing")
def test_a_products_term_prices_its_amount_alone(table, row, amount, terms, cost):
    found = checked(builders(table, row, "Cement", **terms) | {"co2_price": 0.5})
    assert (found.faults, found.points[0].cost) == ((), TODAYS_COST + cost(amount))


def test_a_product_that_a_row_does_not_handle_pays_nothing_there():
    given = builders(
        "depots", 0, "Mortar", minimum_charge=9, minimum_lot=5, steps=[{"above": 0, "charge": 7}]
    )
    found = checked(given)
    assert (found.faults, found.points[0].cost) == ((), TODAYS_COST)


def test_deliveries_divide_only_the_routes_own_terms():
    given = builders("routes", deliveries=3, products={"Mortar": {"unit_cost": 2, "minimum_charge": 15}})
    assert checked(given).points[0].cost == TODAYS_COST + 300 + (15 - 7 * 2)


def test_a_destinations_shortage_cost_is_the_default_for_its_products():
    wanted = {"Cement": {"demand": 23}, "Mortar": {"demand": 9, "shortage_cost": 70}}
    found = checked(builders("destinations", shortage_cost=50, products=wanted))
    assert (found.faults, found.points[0].cost) == ((), TODAYS_COST + 3 * 50 + 2 * 70)


@pytest.mark.parametrize(("table", "row", "amount"), CEMENT)
def test_a_products_limits_hold_for_its_amount_alone(table, row, amount):
    limit = {"origins": "supply", "depots": "capacity", "routes": "route_capacity"}[table]

    def faults(**terms):
        return " ".join(checked(builders(table, row, "Cement", **terms), total_flow=41).faults)

    assert faults(**dict.fromkeys((limit, "at_least", "minimum_lot"), amount)) == ""
    assert f"{amount} of 'Cement'" in faults(**{limit: amount - 1})
    assert f"below its commitment of {amount + 1}" in faults(at_least=amount + 1)
    assert f"below its minimum lot of {amount + 1}" in faults(minimum_lot=amount + 1)
    assert "that product is closed there" in faults(closed=True)


@pytest.mark.parametrize(
    ("line", "product", "fault"),
    [
        (0, "Lime", "The origin 'Linz' sends 20 of 'Lime', but does not make it."),
        (0, "Lime", "The destination 'Graz' receives 20 of 'Lime', but does not want it."),
        (5, "Cement", "The depot 'Hub' receives 4 of 'Lime', but sends 0. The two must be equal."),
    ],
)
def test_one_product_cannot_stand_in_for_another(line, product, fault):
    plan = [each | {"product": product} if k == line else each for k, each in enumerate(TODAY)]
    assert fault in checked(BUILDERS, plan).faults


def test_weights_count_each_product_by_its_factor():
    hours = {"in": "origins", "per": "name", "weights": {"Cement": 0.5, "Mortar": 2}, "at_most": 24}
    found = checked(BUILDERS | {"limits": [hours]})
    assert (found.faults, [limit.use for limit in found.points[0].limits]) == ((), [20 * 0.5 + 7 * 2, 5])
    (fault,) = checked(BUILDERS | {"limits": [hours | {"at_most": 23.9}]}).faults
    assert "for 'Linz' allows at most 23.9, but the plan has a weighted amount of 24" in fault


def limited(**limit):
    return BUILDERS | {"limits": [{"in": "origins", "at_most": 9} | limit]}


@pytest.mark.parametrize(
    "limit", [{"weights": {"Lime": 0}}, {"weights": {"Lime": 1}, "where": {"name": "Linz"}}]
)
def test_weights_that_count_nothing_are_a_warning(limit):
    with pytest.warns(UserWarning, match="Limit 1 counts nothing"):
        ff.Problem(**limited(**limit))


NUMBERED = {"products": [1], "supply": [1], "unit_cost": [[1]]}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (builders("routes", 0, "Morter"), "unknown product 'Morter'. Did you mean 'Mortar'"),
        (builders("depots", 0, "Sand"), "The products are: 'Cement', 'Mortar', 'Lime'"),
        (BUILDERS | {"products": None}, "the problem does not have several products"),
        (BUILDERS | {"products": "Cement"}, "products must be a list of names"),
        (BUILDERS | {"products": ["Cement", "Lime", "Cement"]}, "'Cement' twice, as entries 1 and 3"),
        (BUILDERS | {"products": [*BUILDERS["products"], "Sand"]}, "No origin makes 'Sand'"),
        (BUILDERS | {"products": range(1001)}, "Give at most 1,000"),
        (builders("destinations", demand=27), "'Graz' has a demand of 27, and a demand by product as well"),
        (NUMBERED | {"demand": [1]}, "does not say of which product"),
        (builders("destinations", 0, "Lime"), "demand of 'Lime' at 'Graz' is missing"),
        (builders("destinations", at_least=28), "above its demand of 27 for all products"),
        (builders("origins", 1, "Mortar"), "supply of 'Mortar' at 'Wels' is missing.* nothing limits"),
        (builders("origins", products=["Cement"]), "products of 'Linz' is .* Write an object"),
        (builders("destinations", products={"Cement": 5}), "'Cement' at 'Graz' is 5. Write an object"),
        (builders("origins", 0, "Cement", suply=3), "'Cement' at 'Linz': unknown key 'suply'. Did you mean"),
        (builders("origins", 0, "Cement", supply=math.nan), "supply of 'Cement' at 'Linz' is NaN"),
        (builders("origins", 0, "Cement", supply=-1), "supply of 'Cement' at 'Linz' is -1"),
        (builders("origins", 0, "Cement", at_least=81), "above its supply of 80"),
        (
            builders("origins", 0, "Cement", price_breaks=[{"from": 3, "unit_cost": 99}]),
            "rises from 41 to 99",
        ),
        (NUMBERED | {"destinations": [{"name": "A", "products": {1: {}, "1": {}}}]}, "a product twice"),
        (
            BUILDERS
            | {
                "depots": ["Hub", "Dock"],
                "routes": [{"origin": "Hub", "destination": "Dock", "products": {"Lime": {"unit_cost": -1}}}],
            },
            "unit_cost of 'Lime' at 'Hub' -> 'Dock' is -1",
        ),
        (limited(weights={"Morter": 1}), "under weights, names the unknown product 'Morter'. Did you mean"),
        (limited(weights={}), "Write an object with a factor for each product"),
        (limited(weights=[1, 2, 3]), "Write an object with a factor for each product"),
        (limited(weights={"Lime": -1}), "the weight of 'Lime' is -1"),
        (limited(weights={"Lime": math.nan}), "the weight of 'Lime' is NaN"),
        (limited(weights={"Lime": 1}, of="used"), "apply only to amounts"),
        (limited(weights={1: 1, "1": 2}), "weights names a product twice"),
        (limited(where={"product": "Lime"}), "counts products by their weights"),
        (limited(per="product"), "counts products by their weights"),
    ],
)
def test_bad_input(given, message):
    with pytest.raises(ff.InputError, match=message):
        ff.Problem(**given)

"""Data frames with a column of products."""

import pickle

import pandas as pd
import pytest
from support.products import BUILDERS, builders

import freightfront as ff

PROBLEM = ff.Problem(**BUILDERS)
TABLES = ("origins", "depots", "destinations", "routes")
ORIGINS = pd.DataFrame(
    [
        ("Linz", "Cement", 80, 41),
        ("Wels", "Lime", 9, 20),
        ("Linz", None, 100, 1),
        ("Linz", "Mortar", None, 55),
        ("Wels", "Cement", 30, None),
    ],
    columns=["Origin", "Product", "Supply", "Unit cost"],
)
DESTINATIONS = pd.DataFrame(
    [("Graz", "Cement", 20), ("Graz", "Mortar", 7), ("Wien", "Cement", 10), ("Wien", "Lime", 4)],
    columns=["name", "product", "demand"],
)
ROUTES = pd.DataFrame(
    [
        ("Linz", "Graz", "", 4, 3, 300, 24),
        ("Linz", "Graz", "Mortar", 2, 3, None, 24),
        ("Wels", "Hub", "", 3, 1, None, None),
        ("Hub", "Wien", "Lime", 5, 2, None, None),
        ("Hub", "Wien", " ", None, 2, None, None),
        ("Hub", "Graz", "", 6, 9, None, None),
    ],
    columns=["from", "to", "product", "unit_cost", "time", "route_charge", "load_size"],
)
TYPED = {"origins": ORIGINS, "depots": BUILDERS["depots"], "destinations": DESTINATIONS, "routes": ROUTES}

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def in_polars(frame):
    columns = frame.astype(object).where(frame.notna(), None).to_dict("list")
    return pytest.importorskip("polars").DataFrame(columns, strict=False)


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.set_index(list(frame.columns[:2])),
        lambda frame: frame.astype({frame.columns[1]: "category"}),
        in_polars,
    ],
    ids=["plain", "nullable", "indexed", "categories", "polars"],
)
def test_long_frames_state_the_same_problem_as_objects(form):
    frames = {table: form(TYPED[table]) for table in ("origins", "destinations", "routes")}
    problem = ff.Problem(**TYPED | frames)
    assert problem == PROBLEM
    assert problem.products == ("Cement", "Mortar", "Lime")


def test_the_given_products_keep_their_order():
    problem = ff.Problem(**TYPED, products=["Lime", "Cement", "Mortar"])
    assert (problem.products, problem) == (("Lime", "Cement", "Mortar"), PROBLEM)


@pytest.mark.parametrize("form", [lambda frame: frame, in_polars], ids=["pandas", "polars"])
def test_the_frames_make_the_problem_again(form):
    given = builders("origins", keep_open=True, group="West", sizes=[{"capacity": 90, "charge": 5}])
    given["origins"][:0] = [{"name": "All", "supply": 3}]
    given["destinations"] += [{"name": "Nothing"}]
    given["limits"] = [
        {"in": "origins", "weights": {"Mortar": 2}, "at_most": 160},
        {"in": "depots", "weights": {"Lime": 0.5, "Mortar": 0}, "at_most": 9},
        {"in": "routes", "at_most": 99},
    ]
    problem = ff.Problem(**given)
    again = ff.Problem(**{table: form(problem.to_frame(table)) for table in (*TABLES, "limits")})
    assert again == problem == pickle.loads(pickle.dumps(again))
    assert again.limits == problem.limits


def test_an_origin_that_makes_nothing_does_not_come_to_make_everything(tmp_path):
    idle = {"name": "Idle", "supply": 3, "products": {}}
    problem = ff.Problem(**BUILDERS | {"origins": [idle, *BUILDERS["origins"]]})
    problem.save(tmp_path / "problem.json")
    assert ff.Problem(**TYPED | {"origins": problem.to_frame("origins")}) == problem
    assert ff.read(tmp_path / "problem.json") == problem
    assert problem.to_frame("origins")["products"][0] == {}


def test_a_frame_of_the_objects_keeps_their_products():
    assert ff.Problem(**{table: pd.DataFrame(BUILDERS[table]) for table in TABLES}) == PROBLEM


def test_a_frame_has_a_row_for_each_product_and_selects_by_it():
    assert PROBLEM.to_frame("destinations").to_numpy().tolist() == DESTINATIONS.to_numpy().tolist()
    assert PROBLEM.to_frame("origins")["product"].tolist() == [None, "Cement", "Mortar", "Cement", "Lime"]
    cement = PROBLEM.to_frame("origins", product="Cement")
    assert cement[["name", "supply"]].to_numpy().tolist() == [["Linz", 80], ["Wels", 30]]
    assert PROBLEM.to_frame("routes", product=["Lime", "Mortar"])["unit_cost"].tolist() == [2, 5]
    with pytest.raises(ff.InputError, match="Did you mean 'Mortar'"):
        PROBLEM.to_frame("routes", product="mortar")
    with pytest.raises(ff.InputError, match="no row for a product"):
        PROBLEM.to_frame("limits", product="Mortar")


@pytest.mark.parametrize("routes", [ROUTES.drop(4), ROUTES.replace(" ", "Cement")], ids=["no row", "no rate"])
def test_a_product_that_a_table_of_rates_leaves_out_is_a_warning(routes):
    with pytest.warns(UserWarning, match="On 1 route, .* such as 'Cement' on 'Hub' -> 'Wien'"):
        assert ff.Problem(**TYPED | {"routes": routes}) == PROBLEM


@pytest.mark.parametrize(
    ("frames", "message"),
    [
        ({"routes": ROUTES.assign(time=[3, 4, 1, 2, 2, 9])}, "both 3 and 4 as the time of 'Linz' -> 'Graz'"),
        ({"origins": ORIGINS.assign(keep_open=[True, False, False, True, False])}, "the keep_open of 'Linz'"),
        ({"destinations": DESTINATIONS.iloc[[0, 1, 2, 3, 1]]}, "'Mortar' twice for 'Graz', in rows 2 and 5"),
        ({"routes": ROUTES.iloc[[0, 0]]}, "the row without a product twice"),
        ({"routes": ROUTES.replace("Mortar", "Morter")}, "unknown product 'Morter'. Did you mean 'Mortar'"),
        ({"destinations": DESTINATIONS.replace("Lime", "lime")}, "makes 'lime'. Did you mean 'Lime'"),
        ({"destinations": DESTINATIONS.replace("Lime", None)}, "'Wien' has a demand of 4, and a demand by"),
        ({"destinations": DESTINATIONS.replace(4, None)}, "demand of 'Lime' at 'Wien' is missing"),
        ({"destinations": DESTINATIONS.replace("Wien", None)}, "Row 3 of destinations has no name"),
        ({"destinations": DESTINATIONS.iloc[1:3, [0, 2]]}, "no demand says which product it is for"),
        ({"origins": ORIGINS.rename(columns={"Product": "Produkt"})}, "Did you mean 'product'"),
        ({"origins": ORIGINS.replace("Lime", 1.5)}, "A product is 1.5, which is not a name"),
        ({"products": ["Cement", "Mortar"]}, "'Wels' names the unknown product 'Lime'"),
    ],
)
def test_refusals(frames, message):
    with pytest.raises(ff.InputError, match=message):
        ff.Problem(**TYPED | frames)


def test_a_problem_with_one_product_has_no_word_of_them():
    origins = pd.DataFrame({"name": ["N", "S"], "supply": [1, 2], "product": ["Ore", "Coal"]})
    with pytest.warns(UserWarning, match="not used: 'product'"):
        problem = ff.Problem(origins=origins, demand=[3], unit_cost=[[1], [1]])
    assert problem.products == ()
    for table in (*TABLES, "limits"):
        assert not {"product", "products", "weights"} & set(problem.to_frame(table))
    with pytest.raises(ff.InputError, match="does not have several products"):
        problem.to_frame("origins", product="Ore")

"""Problems, plans and results with several products, through the command's files."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from support.command import flat, load, run, save
from support.products import BUILDERS, TODAY, TODAYS_COST

import freightfront as ff

GROWTH = {"in": "destinations", "where": {"product": "Mortar"}, "add": {"demand": 1}}
HOURS = {"in": "origins", "of": "amount", "weights": {"Mortar": 2.5}, "at_most": 90}
STUDY = BUILDERS | {"limits": [HOURS], "scenarios": [{"name": "Growth", "changes": [GROWTH]}]}
# Cement for Graz costs 46 from Linz and 11 through the hub, which takes 9. Seven of mortar fill one truck.
FRONT = [(TODAYS_COST - 20 * (46 - 11) - 300, 9), (TODAYS_COST, 3)]


@pytest.fixture
def study(tmp_path):
    return save(tmp_path / "study.json", STUDY)


def without_products(plan):
    return [{key: value for key, value in line.items() if key != "product"} for line in plan]


def test_convert_writes_what_was_stated(study, tmp_path):
    assert run("convert", study, tmp_path / "again.json").status == 0
    written = load(tmp_path / "again.json")
    for route, stated in zip(written["routes"], STUDY["routes"], strict=True):
        assert route == {"unit_cost": 0, "route_charge": 0} | stated
    assert written | {"routes": STUDY["routes"]} == STUDY


@pytest.mark.parametrize("rates", [{}, {"Lime": {"unit_cost": 2}}])
def test_a_full_table_of_routes_keeps_the_rates_of_its_products(rates, tmp_path):
    routes = [
        {"origin": origin, "destination": destination, "unit_cost": 1, "products": rates}
        for origin in ("Linz", "Wels")
        for destination in ("Graz", "Wien")
    ]
    problem = ff.Problem(**BUILDERS | {"depots": None, "routes": routes})
    problem.save(tmp_path / "problem.json")
    assert ff.read(tmp_path / "problem.json") == problem


def test_a_result_names_the_products_and_can_be_checked_and_resumed(study, tmp_path):
    today = save(tmp_path / "today.json", {"shipments": TODAY})
    front = tmp_path / "front.json"
    assert run("solve", study, "--start", today, "--threads", 1, "-o", front).status == 0
    result = load(front)
    assert [(point["cost"], point["time"]) for point in result["points"]] == FRONT
    assert (result["start"]["cost"], result["start"]["faults"]) == (TODAYS_COST, [])
    assert result["points"][1]["shipments"] == [line | {"mode": None} for line in TODAY]
    assert run("check", study, front).status == 0
    resumed = run("solve", study, "--resume", front, "--time-limit", 0.001, "-o", tmp_path / "again.json")
    assert "dropped" not in resumed.err
    assert load(tmp_path / "again.json")["points"] == result["points"]
    result["points"][1]["shipments"][1]["product"] = "Cement"
    altered = run("check", study, save(front, result))
    assert (altered.status, "27 of 'Cement'" in flat(altered.out)) == (1, True)


def test_a_sweep_and_a_comparison_read_back(study, tmp_path):
    problem = ff.read(study)
    with ThreadPoolExecutor(1) as executor:
        sweep = ff.sweep(problem, [4, 41], executor=executor, threads=1)
        comparison = ff.compare(problem, executor=executor, threads=1)
    assert [front.points[0].cost for front in sweep] == [4 * (3 + 2), FRONT[0][0]]
    assert comparison["Growth"].points[0].cost == FRONT[0][0] + 1 + 55 + 4 + 2
    for batch in (sweep, comparison):
        batch.save(tmp_path / "batch.json")
        found = ff.check(problem, tmp_path / "batch.json")
        points = [point for case in batch.cases for point in case.front.points]
        assert (found.faults, [p.shipments for p in found.points]) == ((), [p.shipments for p in points])
    assert pickle.loads(pickle.dumps(comparison["Growth"])) == comparison["Growth"]


@pytest.mark.parametrize(
    "form",
    [
        list,
        pd.DataFrame,
        lambda plan: pd.DataFrame(plan).rename(columns={"product": "Product"}),
        lambda plan: {"shipments": plan},
    ],
)
def test_todays_plan_needs_its_products(form):
    problem = ff.Problem(**BUILDERS)
    (point,) = ff.check(problem, form(TODAY)).points
    assert point.cost == ff.check(problem, pickle.loads(pickle.dumps([*point.shipments]))).points[0].cost
    assert point.cost == TODAYS_COST
    with pytest.raises(ff.InputError, match=r"no product for 'Linz' -> 'Graz'\. Add one of: 'Cement'"):
        ff.solve(problem, start=form(without_products(TODAY)))
    (fault,) = ff.check(problem, form([TODAY[0] | {"product": "Cemnet"}])).faults
    assert "Did you mean 'Cement'" in fault


def test_a_plan_need_not_name_the_only_product():
    wanted = [{"name": "A", "products": {"Ore": {"demand": 2}}}]
    problem = ff.Problem(products=["Ore"], supply=[2], destinations=wanted, unit_cost=[[3]])
    (point,) = ff.check(problem, [{"origin": "1", "destination": "A", "amount": 2}]).points
    assert (point.cost, point.shipments[0].product) == (6, "Ore")


def test_a_frame_may_list_products_that_the_problem_has_merged():
    problem = ff.Problem(supply=[3], demand=[3], unit_cost=[[2]])
    plan = pd.DataFrame({"origin": "1", "destination": "1", "product": ["Ore", "Tin"], "amount": [1, 2]})
    assert ff.check(problem, plan).points[0].cost == 6

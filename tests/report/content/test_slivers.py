"""A front that remote destinations hold to one time says so, and no other front does."""

import openpyxl
import pytest
from support.command import CASES, flat, run
from support.study_fronts import remote_problem

import freightfront as ff
from freightfront.report.content.claims import Claims

FOUND = (
    "A sliver of the demand holds the time at 48 h: 3 of 60 destinations ('Shop 0', 'Shop 1', 'Shop 2'), "
    "with 5% of the demand, cannot be reached in less than 48 h. Yet 95% of the demand has a route within "
    "12 h, and the cheapest plan delivers 0% that soon. To see what it costs to deliver 95% sooner, "
)


def test_the_command_names_the_flag(tmp_path):
    remote_problem(scenarios=[{"name": "Same", "changes": [{"in": "origins", "add": {"supply": 1}}]}]).save(
        path := tmp_path / "remote.json"
    )
    for command, *flags in (["solve"], ["sweep", "--flow", "600:600:1"], ["compare"]):
        assert f"{FOUND}add --service-level 0.95." in flat(run(command, path, *flags).out)


def test_python_names_the_keyword_and_a_saved_report_the_setting(tmp_path):
    front = ff.solve(remote_problem())
    assert "add service_level=0.95 (add --service-level 0.95 in a command)" in front._repr_html_()
    assert Claims(front).proof() == ["No plan is cheaper and none is faster."]
    remedy = "solve again with --service-level 0.95, or with the setting “Service level” in the problem."
    front.save(page := tmp_path / "front.html")
    assert remedy in page.read_text(encoding="utf-8")
    front.save(book := tmp_path / "front.xlsx")
    assert FOUND + remedy in [row[0] for row in openpyxl.load_workbook(book)["Front"].values]


def test_a_closed_route_is_no_way_to_reach_a_destination():
    problem = remote_problem(remote=0).change("routes", where={"destination": "Shop 7"}, set={"time": 50})
    quick = {"destination": "Shop 7", "mode": "express"}
    problem = problem.change("routes", where=quick, set={"time": 1, "closed": True})
    assert "1 of 60 destinations ('Shop 7')" in Claims(ff.solve(problem)).sliver


@pytest.mark.parametrize(
    ("changes", "options"),
    [
        pytest.param({"remote": 0}, {}, id="none is remote"),
        pytest.param({"remote": 12}, {}, id="a fifth is remote"),
        pytest.param({"remote_time": 15}, {}, id="hardly slower"),
        pytest.param({"express_cost": 1}, {}, id="speed is free"),
        pytest.param({"total_flow": 570}, {}, id="the remote may go without"),
        pytest.param({}, {"only": "cheapest"}, id="one plan was asked for"),
    ],
)
def test_no_false_alarm(changes, options):
    assert Claims(ff.solve(remote_problem(**changes), **options)).sliver is None


def test_no_false_alarm_on_the_textbook_cases():
    fronts = [ff.solve(ff.read(path), threads=1) for path in sorted(CASES.glob("example*.json"))]
    assert fronts
    assert not any(Claims(front).sliver for front in fronts)

"""Today's plan, in the shapes that people keep it."""

import openpyxl
import pandas as pd
import pytest
from support.command import flat, run

import freightfront as ff
from freightfront.readers.plans import as_plan


def problem(origins=("North", "South"), destinations=("Ayr", "Bath", "Cork"), modes=("road",), **labels):
    routes = [
        {"origin": o, "destination": d, "mode": m, "unit_cost": 1}
        for o in origins
        for d in destinations
        for m in modes
    ]
    places = {"origins": origins, "destinations": destinations}
    return ff.Problem(**places, supply=[10, 12], demand=[6, 9, 5], routes=routes, labels=labels)


PLAN = {("North", "Ayr", "road"): 6, ("North", "Bath", "road"): 2.5, ("South", "Cork", "road"): 5}


def totals(given, posed):
    found = {}
    for own in as_plan(given, posed, "start"):
        key = own.origin, own.destination, own.mode
        found[key] = found.get(key, 0) + own.amount
    return found


@pytest.fixture
def read(tmp_path):
    def read(text, posed=None):
        (tmp_path / "plan.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return totals(tmp_path / "plan.csv", posed or problem())

    return read


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Amount|North,Ayr,6|North,Bath,2.5|South,Cork,5",
        "May shipments||Customer,Plant,Tonnes,Cost,Trucks|ayr,NORTH ,6,99,1|"
        "Bath,North,2.5,8,1|Cork,South,5,7,1|Total,,13.5,114,3",
        "Von;Nach;Menge|North;Ayr;6|North;Bath;2,5|South;Cork;5|;;13,5",
        "North,Ayr,6|North,Bath,2.5|South,Cork,5|South,Ayr,0",
        "Plant,Customer,Mode,Shipped|North,Ayr,Road,6|,Bath,,2.5|North Total,,,8.5|South,Cork,road,5",
        "Date,From,To,Weight|3 May,North,Ayr,4|4 May,North,Ayr,2|4 May,North,Bath,2.5|5 May,South,Cork,5",
        "From,To,Unit cost,Capacity,Current volume|"
        "North,Ayr,3,9,6|North,Bath,3,9,2.5|South,Cork,3,9,5|South,Ayr,3,9,",
        ",Ayr,Bath,Cork|North,6,2.5,|South,-,0,5",
        "Today (t)|Plant,Ayr,Bath,Cork,Total,Supply|"
        "North,6,2.5,,8.5,10|South,,,5,5,12|Total,6,2.5,5,13.5,|Demand,6,9,5,,",
        ",North,South|Ayr,6,|Bath,2.5,|Cork,,5|,8.5,5",
        "From,To,,|,Ayr,Bath,Cork|North,6,2.5,|South,,,5",
        ",Ayr,Bath|North,6,2.5||,Cork|South,5",
    ],
)
def test_shapes(read, text):
    assert read(text) == PLAN


@pytest.mark.parametrize(
    "text",
    [
        "From,To,Mode,Amount|North,Ayr,rail,6|North,Ayr,road,1|South,Cork,road,5",
        "From,To,Road,Rail|North,Ayr,1,6|South,Cork,5,",
        "Plant,Mode,Ayr,Cork|North,rail,6,|North,road,1,|South,road,,5",
        "By road|,Ayr,Cork|North,1,|South,,5||Rail|,Ayr,Cork|North,6,|South,,",
    ],
)
def test_modes(read, text):
    wanted = {("North", "Ayr", "rail"): 6, ("North", "Ayr", "road"): 1, ("South", "Cork", "road"): 5}
    assert read(text, problem(modes=("road", "rail"))) == wanted


@pytest.mark.parametrize(
    "text", ["From,To,Amount|1,2,3|2,3,1", ",1,2,3|1,,3,|2,,,1", "Plant,1,2,3,Total|1,0,3,0,3|2,0,0,1,1"]
)
def test_numbered_places(read, text):
    assert read(text, problem(["1", "2"], ["1", "2", "3"], [None])) == {
        ("1", "2", None): 3,
        ("2", "3", None): 1,
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "From,To,Amount|North,Ayre,6|South,Cork,5",
            r"'Ayre' \(B2\) is not in the problem. Did you mean 'Ayr'",
        ),
        ("Nort,Ayr,6|South,Cork,5|South,Bath,1", r"'Nort' \(A1\)"),
        (",Ayre,Bath,Cork|North,6,1,|South,,,5", r"'Ayre' \(B1\)"),
        (",Ayr,Bath,Cork|Nort,6,1,|South,,,5", r"'Nort' \(A2\)"),
        (",Ayr,Bath,Cork|North,six,1,|South,,,5", "cell B2"),
        ("From,To,Amount|North,Ayr,-6", "cell C2"),
        ("From,To,Amount|North,,6|South,Cork,5", "lacks the name"),
        ("From,To,Amount|North,Ayr,6|,,4|South,Cork,5", "no places"),
        ("From,To,Mode,Amount|North,Ayr,air,6", r"mode 'air' \(C2\)"),
        ("From,To,Amount,Tonnes|North,Ayr,600,6", "could hold the amounts"),
        ("From,To,Cost|North,Ayr,600", "no column holds the amounts"),
        ("From,To,Weight (kg)|North,Ayr,6000", "counts in kg, but the problem in t"),
        ("Unit cost|,Ayr,Bath|North,1,2|South,3,4", "is no plan"),
        (
            "From,To,Amount|North,Ayr,6|South,Cork,5||,Ayr,Bath|South,1,2",
            "not in the problem|lacks the name|not a number",
        ),
        ("From,To,Amount|North,Ayr,NaN|South,Cork,5", "is no amount"),
        ("From,To,Amount|North,Ayr,", "no amount above 0"),
        ("From,To,Amount|North,Total Oil,6|South,Cork,5", "'Total Oil'"),
        ("a,b|1,2", "no plan was found"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(ff.InputError, match=message):
        read(text, problem(amount="t"))


def test_data_frames():
    listed = pd.DataFrame(
        [(o, d, x) for (o, d, _), x in PLAN.items()], columns=["Plant", "Customer", "Tonnes"]
    )
    matrix = listed.pivot(index="Plant", columns="Customer", values="Tonnes")
    keyed = listed.set_axis(["origin", "destination", "amount"], axis=1)
    for frame in (
        listed,
        listed[::-1],
        matrix,
        matrix.T,
        matrix.reset_index(),
        keyed,
        listed.set_index(["Plant", "Customer"]),
    ):
        assert totals(frame, problem()) == PLAN
    assert ff.check(problem(), matrix).points[0].cost == 13.5


TABLEAU = [["Cost", "Ayr", "Bath", "Supply"], ["North", 2, 3, 10], ["South", 4, 1, 12], ["Demand", 6, 9]]
MATRIX = [[None, "Ayr", "Bath"], ["North", 2, 9], ["South", 4]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("sheet", "argument"), [("Today", "today"), ("Today", "{}"), ("May", "May"), ("May", "{}:May")]
)
def test_a_sheet_of_the_problems_own_workbook(tmp_path, sheet, argument):
    path = workbook(tmp_path / "net.xlsx", **{sheet: MATRIX, "Data": TABLEAU})
    status, out, _ = run("check", path, argument.format(path))
    assert status == 1
    assert "sends 11, over its supply of 10" in flat(out)
    assert f"cost {2 * 2 + 9 * 3 + 4 * 4}" in out
    assert "Plan 1" in run("solve", path, "--start", argument.format(path)).out


def test_a_version_of_the_problem_called_today_is_not_dropped(tmp_path):
    with pytest.raises(ff.InputError, match="--sheet"):
        ff.read(workbook(tmp_path / "net.xlsx", Today=TABLEAU, Tomorrow=TABLEAU))


def test_a_sheet_must_be_named_and_is_never_overwritten(tmp_path):
    path, plans = (
        workbook(tmp_path / "net.xlsx", Data=TABLEAU),
        workbook(tmp_path / "p.xlsx", May=MATRIX, June=MATRIX),
    )
    assert "'p.xlsx:June'" in run("check", path, plans).err
    assert "Did you mean 'June'" in run("check", path, f"{plans}:Jun").err
    before = plans.read_bytes()
    assert run("solve", path, "--start", f"{plans}:May", "-o", plans).status == 2
    assert plans.read_bytes() == before

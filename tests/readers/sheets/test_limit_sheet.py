"""The Limits sheet, and the lines of the Scenarios sheet about groups, settings and limits."""

import openpyxl
import pytest
from support.forms import filled_template
from support.sheets import write_xlsx

import freightfront as ff
from freightfront.model.notices import cautions_in

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CELLS = {"Origins!M2": "Own", "Destinations!K2": "West", "Routes!Q2": "DHL", "Routes!Q3": "DHL"}
CELLS |= {"Routes!O1": "CO2 (kg per unit)", "Routes!O2": 60, "Settings!B5": 0.9, "Settings!B8": "9000 kg"}
ROUTES = {"Table": "Routes", "At most": 12}
WAGONS = {"Limit": "Wagons", **ROUTES, "Mode": "rail", "Of": "Loads"}
MIXED = {"Settings!A7": "CO2 price (€/t)", "Settings!B7": 80}


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        (ROUTES, {}),
        (WAGONS, {"name": "Wagons", "where": {"mode": "rail"}, "of": "loads"}),
        (
            ROUTES | {"Origin": "north; HUB", "Group": "none"},
            {"where": {"origin": ["North", "Hub"], "group": None}},
        ),
        (ROUTES | {"Per": "origin", "Of": "trucks", "Note": "fleet"}, {"per": "origin", "of": "loads"}),
        (ROUTES | {"Of": "CO2", "At most": "1.5 t", "At least": "-"}, {"of": "co2", "at_most": 1500}),
        (
            {"Table": "plants", "Group": "own", "Per": "Plant", "Of": "used", "At least": 1, "At most": 12},
            {"in": "origins", "where": {"group": "Own"}, "per": "name", "of": "used", "at_least": 1},
        ),
    ],
)
def test_a_typed_limit(tmp_path, line, limit):
    problem = ff.read(filled_template(tmp_path, CELLS, Limits=[line]))
    assert problem.limits == ({"in": "routes", "of": "amount", "at_most": 12} | limit,)
    assert cautions_in(problem.notices) == []


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (ROUTES | {"Mode": "rail; raod"}, "cell Limits!F3: none of the routes has the mode 'raod'. Did you"),
        (ROUTES | {"Origin": "South", "Mode": "air"}, "cells Limits!D3 and Limits!F3: .*matches none"),
        (ROUTES | {"Table": "Depots", "Of": "Loads"}, "cell Limits!I3 is 'Loads', but only routes have"),
        (ROUTES | {"At least": 20}, "cells Limits!J3 and Limits!K3: .*20, above its at_most of 12"),
        (ROUTES | {"At most": -1}, "cell Limits!K3: .*0 or more"),
        (ROUTES | {"At most": None}, "cell Limits!B3: .*has no bound"),
        (ROUTES | {"At most": "30%"}, "cell Limits!K3 is '30%', but a bound cannot be a percentage"),
        (ROUTES | {"At most": "12 kg"}, "cell Limits!K3.*has a unit"),
        (ROUTES | {"At most": "many"}, "cell Limits!K3.*not understood"),
        (ROUTES | {"Of": "Cost"}, "cell Limits!I3 is 'Cost', which cannot be summed"),
        (ROUTES | {"Per": "week"}, "cell Limits!H3 is 'week'. For routes, choose from"),
        (ROUTES | {"Table": "Settings"}, "cell Limits!B3.*not a table"),
        (ROUTES | {"Table": None}, "row 3 of 'Limits' does not say what it limits"),
        (ROUTES | {"Table": "Origins", "Mode": "rail"}, "cell Limits!F3.*does not choose among the origins"),
    ],
)
def test_a_bad_limit_is_refused_with_its_cells(tmp_path, line, message):
    path = filled_template(tmp_path, CELLS, Limits=[WAGONS, line])
    with pytest.raises(ff.InputError, match=message) as refusal:
        ff.read(path)
    assert {(each.sheet, each.top) for each in refusal.value.message.cells} == {("Limits", 2)}
    assert len(ff.read(path, read_as="Limits!A3:L3=unused").limits) == 1


def test_limits_in_a_folder_give_the_load_sizes_a_use(tmp_path):
    (tmp_path / "lanes.csv").write_text(
        "From,To,Cost,Truck size,Supply,Demand\nA,P,1,24,50,30\nB,P,2,24,9,30\n"
    )
    (tmp_path / "fleet.csv").write_text("Limit,Table,Per,Of,Max\nFleet,Lanes,Origin,Loads,2\n")
    problem = ff.read(tmp_path)
    assert problem.limits == (
        {"name": "Fleet", "in": "routes", "per": "origin", "of": "loads", "at_most": 2},
    )
    assert cautions_in(problem.notices) == []


def test_another_table_on_a_sheet_called_limits_is_read_as_any_table(tmp_path):
    sheets = {
        "Cost": [[None, "P", "Q"], ["A", 1, 2], ["B", 3, 4], ["Demand", 5, 6]],
        "Limits": [["Origin", "Supply", "At least"], ["A", 9, 2], ["B", 9, 3]],
    }
    write_xlsx(tmp_path / "book.xlsx", sheets)
    problem = ff.read(tmp_path / "book.xlsx")
    assert (problem.limits, problem.to_frame("origins")["at_least"].tolist()) == ((), [2, 3])


def with_change(folder, line, cells=()):
    """A text is the short form."""
    short = {"Scenarios!B1": "Change"} if isinstance(line, str) else {}
    typed = {"Scenario": "X", **({"Change": line} if short else line)}
    return ff.read(filled_template(folder, CELLS | short | dict(cells), Limits=[WAGONS], Scenarios=[typed]))


def setting(operation, **values):
    return {"in": "settings", operation: values}


OF_WAGONS = {"in": "limits", "where": {"name": "Wagons"}}
OF_WEST = {"in": "destinations", "where": {"group": "West"}}
CHANGES = [
    ({"Group": "west", "What": "Demand", "Change by": "+10%"}, OF_WEST | {"multiply": {"demand": 1.1}}),
    ("West demand +5", OF_WEST | {"add": {"demand": 5}}),
    (
        "DHL rates +10%",
        {"in": "routes", "where": {"group": "DHL"}, "multiply": {"unit_cost": 1.1, "route_charge": 1.1}},
    ),
    ("CO2 -10%", {"in": "routes", "multiply": {"co2": 0.9}}),
    ({"Group": "West", "What": "Deliveries", "Set to": 52}, OF_WEST | {"set": {"deliveries": 52}}),
    (
        {"Name": "South", "What": "Group", "Set to": "own"},
        {"in": "origins", "where": {"name": "South"}, "set": {"group": "Own"}},
    ),
    ({"What": "Service level", "Set to": "97.5%"}, setting("set", service_level=0.975)),
    ({"What": "Service level", "Set to": "none"}, setting("set", service_level=None)),
    ({"Table": "Settings", "What": "Total flow", "Set to": "max"}, setting("set", total_flow="max")),
    ({"What": "Most depots", "Set to": 0}, setting("set", most_depots=0)),
    ({"What": "CO2 price", "Set to": "120 €/t"}, setting("set", co2_price=0.12)),
    ("max CO2 -20%", setting("multiply", most_co2=0.8)),
    ("wagons at most +2", OF_WAGONS | {"add": {"at_most": 2}}),
    ({"Name": "Wagons", "What": "At least", "Set to": 3}, OF_WAGONS | {"set": {"at_least": 3}}),
    ({"Name": "Wagons", "What": "At most", "Set to": "none"}, OF_WAGONS | {"set": {"at_most": None}}),
]


@pytest.mark.parametrize(("line", "change"), CHANGES)
def test_a_typed_change_is_read_and_written_again_without_json(tmp_path, line, change):
    problem = with_change(tmp_path, line)
    assert problem.scenarios == ({"name": "X", "changes": [change]},)
    problem.save(tmp_path / "again.xlsx")
    assert ff.read(tmp_path / "again.xlsx").scenarios == problem.scenarios
    book = openpyxl.load_workbook(tmp_path / "again.xlsx")
    assert "As JSON" not in [cell.value for title in ("Limits", "Scenarios") for cell in book[title][1]]


@pytest.mark.parametrize(
    ("line", "cells", "message"),
    [
        ({"What": "Service level", "Set to": 95}, {}, "row 2 of 'Scenarios'.*For 95%, write 0.95"),
        ("service level +5%", {}, "percentage points or a factor"),
        ({"Name": "Wagon", "What": "At most", "Set to": 3}, {}, "Did you mean 'Wagons'"),
        ({"Name": "Wagons", "What": "At least", "Set to": 30}, {}, "above its at_most"),
        ({"Name": "Lyon", "What": "Most CO2", "Set to": 3}, {}, "does not choose among the settings"),
        ({"Group": "East", "What": "Demand", "Set to": 3}, {}, "has the group 'East'"),
        ({"Name": "Hub", "What": "Sizes", "Set to": 3}, {}, "sizes are a list"),
        ({"Name": "Hub", "What": "Group", "Change by": 3}, {}, "not a number"),
        ({"What": "CO2 price", "Set to": 120}, MIXED, "several units. Add its unit, as in 80 €/t"),
    ],
)
def test_a_bad_change_is_refused(tmp_path, line, cells, message):
    with pytest.raises(ff.InputError, match=message):
        ff.compare(with_change(tmp_path, line, cells))


def test_a_line_may_choose_a_group_that_an_earlier_line_has_set(tmp_path):
    lines = [
        {"Scenario": "X", "Mode": "air", "What": "Group", "Set to": "Fast"},
        {"Group": "fast", "What": "Rates", "Change by": "+10%"},
    ]
    (scenario,) = ff.read(filled_template(tmp_path, Scenarios=lines)).scenarios
    rates = {"unit_cost": 1.1, "route_charge": 1.1}
    assert scenario["changes"][1] == {"in": "routes", "where": {"group": "Fast"}, "multiply": rates}

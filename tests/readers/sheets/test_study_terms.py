"""CO2, deliveries, groups, shares and sizes, as planners type them."""

import openpyxl
import pytest
from support.forms import filled_template
from support.network_sheets import stated
from support.sheets import write_xlsx
from support.written_studies import everything, random_study

import freightfront as ff
from freightfront.model.notices import cautions_in

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

PLANTS = "Plant,Supply (t)\nMill,50\nKiln,40\n"
CUSTOMERS = "Customer,Demand (t)\nAyr,20\nEly,30\n"
LANES = ("Mill,Ayr,5,2,24", "Mill,Ely,6,3,24", "Kiln,Ely,4,9,24")
FIRST = ("Mill", "Ayr", None)
MATRIX = "{},Ayr,Ely\nMill,7,8\nKiln,9,10\n"


def study(heading="", *cells, plants=PLANTS, customers=CUSTOMERS, settings=""):
    """The last of the cells goes on to the end of the list."""
    cells = [*cells, *cells[-1:] * 3] or [""] * 3
    lanes = [f"{lane},100,{cell}" for lane, cell in zip(LANES, cells, strict=False)]
    return "\n".join(
        [f"From,To,Cost,Time,Truck size,Cost per truck,{heading}", *lanes, "", plants, customers, settings]
    )


def term(problem, table, name, key):
    return stated(problem)[0][table, name].get(key)


@pytest.mark.parametrize(
    ("heading", "cell", "key", "value", "unit"),
    [
        ("CO2", "60", "co2", 60, None),
        ("CO2 (kg per t)", "60", "co2", 60, "kg"),
        ("kgCO₂e/t", "60", "co2", 60, "kg"),
        ("Emissions per tonne (g)", "60", "co2", 60, "g"),
        ("co2_per_unit", "60 kg", "co2", 60, "kg"),
        ("CO2 per truck", "800", "co2_per_load", 800, None),
        ("CO2 (t per load)", "0.8", "co2_per_load", 0.8, "t"),
        ("Deliveries", "12", "deliveries", 12, None),
        ("No. of deliveries", "12", "deliveries", 12, None),
        ("Group", "DHL", "group", "DHL", None),
        ("Group", "NA", "group", "NA", None),
        ("Group", "007", "group", "007", None),
    ],
)
def test_a_column_of_the_routes(read, heading, cell, key, value, unit):
    problem = read(study(heading, cell))
    assert (term(problem, "routes", FIRST, key), problem.labels.get("co2")) == (value, unit)
    assert cautions_in(problem.notices) == []


@pytest.mark.parametrize(
    "heading",
    [
        *("CO2 (kg)", "CO2 per t-km", "CO2 (g/tkm)", "CO2 per km", "CO2 per 100 kg", "CO2 %"),
        *("CO2 saved per t", "CO2 cost per t", "Deliveries per week", "Late deliveries", "Deliveries (t)"),
        *("Age group", "Service level"),
    ],
)
def test_a_heading_that_says_more_is_left_and_named(read, heading):
    problem = read(study(heading, "7"))
    assert problem == read(study())
    assert heading in cautions_in(problem.notices)[0]


@pytest.mark.parametrize(("unit", "value"), [("kg/t", 7), ("g/tkm", None)])
def test_a_second_row_of_headings_is_part_of_the_heading(read, unit, value):
    text = study("CO2", "7", plants=f"Plant,Supply,CO2\n,t,{unit}\nMill,50,7\nKiln,40,7\n")
    problem = read(text.replace("CO2\nMill,Ayr", f"CO2\n,,,,,,{unit}\nMill,Ayr"))
    assert [term(problem, *row, "co2") for row in (("routes", FIRST), ("origins", "Mill"))] == [value] * 2
    assert (problem.labels.get("co2"), bool(cautions_in(problem.notices))) == (value and "kg", not value)


def test_columns_of_places(read):
    plants = "Plant,Group,Supply,CO2\n,,t,kg/t\nMill,North,50,9\nKiln,north ,40,\n"
    customers = "Customer,Demand,Deliveries,Group\nAyr,20,52,1\nEly,30,,-\n"
    problem = read(study(plants=plants, customers=customers))
    rows = stated(problem)[0]
    assert rows["origins", "Mill"] == {"supply": 50, "co2": 9, "group": "North"}
    assert rows["origins", "Kiln"] == {"supply": 40, "group": "North"}
    assert rows["destinations", "Ayr"] == {"demand": 20, "deliveries": 52, "group": "1"}
    assert rows["destinations", "Ely"] == {"demand": 30}
    assert cautions_in(problem.notices) == []


def test_a_list_of_nothing_but_deliveries_may_be_a_plan(read):
    problem = read(study(settings="From,To,Deliveries\nMill,Ayr,20\nMill,Ely,0\nKiln,Ely,30"))
    assert problem == read(study())
    assert "'Deliveries'" in cautions_in(problem.notices)[0]


def test_groups_in_a_table_of_their_own(read):
    problem = read(study(settings="Customer,Group\nAyr,West\nEly,East\n"))
    assert (term(problem, "destinations", "Ely", "group"), cautions_in(problem.notices)) == ("East", [])


@pytest.mark.parametrize(
    ("text", "destinations"),
    [
        ("Plant,Ayr,Group,Supply\nMill,1,2,9\nKiln,3,4,9\nDemand,5,5\n", ("Ayr", "Group")),
        ("Plant,Ayr,Deliveries,Supply\nMill,1,2,9\nKiln,3,4,9\nDemand,5,5\n", ("Ayr", "Deliveries")),
        (f"{MATRIX.format('Cost')}\n{PLANTS}\n{CUSTOMERS}".replace("Ely", "Group"), ("Ayr", "Group")),
        (study(customers=CUSTOMERS.replace("Customer", "Group")), ("Ayr", "Ely")),
        (f"Plant,Group,Cost\nMill,Ayr,1\nMill,Ely,2\nKiln,Ely,3\n\n{PLANTS}\n{CUSTOMERS}", ("Ayr", "Ely")),
        (
            f"{MATRIX.format('Cost')}\nName,Group,Quantity\nMill,Plant,5\nKiln,Plant,5\nAyr,Store,4\nEly,Store,4",
            ("Ayr", "Ely"),
        ),
    ],
)
def test_the_same_words_may_name_places(read, text, destinations):
    problem = read(text)
    assert problem.destinations == destinations
    assert not any({"group", "deliveries"} & terms.keys() for terms in stated(problem)[0].values())


@pytest.mark.parametrize(("title", "value"), [("CO2 (kg per t)", 7), ("CO2", None)])
def test_a_matrix_must_say_what_its_co2_is_for(read, title, value):
    problem = read("\n".join([MATRIX.format("Cost"), MATRIX.format(title), PLANTS, CUSTOMERS]))
    assert (term(problem, "routes", FIRST, "co2"), bool(cautions_in(problem.notices))) == (value, not value)


@pytest.mark.parametrize(
    ("line", "key", "value"),
    [
        *((f"Service level,{typed}", "service_level", 0.955) for typed in ("95.5%", '"95,5 %"', "0.955")),
        ("Service level: 95%", "service_level", 0.95),
        ("Service level (%),95", "service_level", 0.95),
        ("Service level,95,%", "service_level", 0.95),
        ("Service level\n95%", "service_level", 0.95),
        ("Least share,0.5%", "least_share", 0.005),
        ("Most CO2,8000", "most_co2", 8000),
        ("Max CO2 (kg),8000,as agreed with the board", "most_co2", 8000),
        ("CO2 cap (t),8.148", "most_co2", 8148),
        ("Max CO2,8 t", "most_co2", 8000),
        ("Max CO2,8,t CO2e", "most_co2", 8000),
        ("CO2 price (€/t),85", "co2_price", 0.085),
        ("Carbon price,85 €/t", "co2_price", 0.085),
        ("CO2 price,85,€ per t", "co2_price", 0.085),
    ],
)
def test_a_setting(read, line, key, value):
    problem = read(study("CO2 (kg per t)", "60", settings=line))
    assert (getattr(problem, key), problem.labels["co2"], cautions_in(problem.notices)) == (value, "kg", [])


@pytest.mark.parametrize("line", ["Max CO2 per truck,8", "Max CO2,8,t/year"])
def test_a_setting_that_says_more_is_left_and_named(read, line):
    problem = read(study("CO2", "60", settings=f"Setting,Value\n{line}"))
    assert problem == read(study("CO2", "60"))
    assert line.partition(",")[0] in cautions_in(problem.notices)[0]


def test_the_settings_may_name_the_unit_of_co2(read):
    problem = read(study("CO2 (kg per t)", "60", settings="CO2 unit,t CO2e\nMost CO2,8"))
    assert (term(problem, "routes", FIRST, "co2"), problem.most_co2) == (0.06, 8)
    assert problem.labels["co2"] == "t CO2e"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (study("CO2", "60", settings="CO2 price (€/t),85"), "No unit of CO2 is given for G2, so t was taken"),
        (study("CO2 per truck", "60").replace("Truck size", "Km"), "counts once for each route"),
    ],
)
def test_what_is_assumed_of_co2_is_a_warning(read, text, said):
    assert said in " ".join(cautions_in(read(text).notices))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (study(settings="Service level,95"), "cell B14: service_level is 95.*For 95%, write 0.95"),
        (study(settings="Service level,0%"), "cell B14: service_level is 0"),
        (study(settings="Least share,150%"), "cell B14.*at most 100%"),
        (study(settings="Service level (%),0.95"), "cell B14.*a share or a percentage"),
        (study(settings="Max CO2,-1"), "cell B14.*0 or more"),
        (study("Deliveries", "2", "2.5"), "cell G3, the number of deliveries of 'Mill' -> 'Ely'.*whole"),
        (study("Deliveries", "0"), "cell G2.*1 or more"),
        (study("CO2", "5", "tbd", "5"), "cell G3.*not a number"),
        (study("CO2", "5 €"), "cell G2.*unit does not fit"),
        (study("CO2 (kg per pallet)", "5"), "cell G2.*'pallets', but the amounts count in 't'"),
        (study("CO2 (g per kg)", "5"), "cell G2.*'kg', but the amounts count in 't'"),
        (study("CO2 (kg/t)", "5", settings="CO2 price (€/t),85\nMax CO2,9"), "cell B15 has no unit"),
        (study("CO2", "5", settings="CO2 price ($/t),85").replace("Cost,", "Cost (€),"), "one unit"),
    ],
)
def test_a_bad_value_is_refused_with_its_cell(read, text, message):
    with pytest.raises(ff.InputError, match=message) as refusal:
        read(text)
    assert refusal.value.message.cells


def test_roles_given_by_hand(read):
    plants = "Plant,Supply,Region\nMill,50,West\nKiln,40,East\n"
    text = study("Footprint (kg)", "60", plants=plants, settings="On time,95%\nAllowance (t),8\nFair,0.5")
    roles = {"G1": "co2", "C6": "group", "B14": "service_level", "A15": "most_co2", "B16": "least_share"}
    problem = read(text, read_as=roles)
    assert (term(problem, "routes", FIRST, "co2"), term(problem, "origins", "Kiln", "group")) == (60, "East")
    assert (problem.service_level, problem.most_co2, problem.least_share) == (0.95, 8000, 0.5)
    assert cautions_in(problem.notices) == []
    assert term(read(study("Carrier", "DHL"), read_as="G1=group"), "routes", FIRST, "group") == "DHL"
    assert read(study("Group", "DHL"), read_as="G1=unused") == read(study())


def test_a_table_of_sizes_may_stand_anywhere_if_it_is_pointed_out(read):
    plants = "Plant,Size,Capacity (t),Fixed cost\nMill,Small,30,5\n,Large,60,8\nKiln,Small,40,4\n"
    problem = read(study(plants=plants), read_as="B6=sizes")
    assert problem.supply == (60, 40)
    assert term(problem, "origins", "Mill", "sizes") == ((30, 5, 0, "Small"), (60, 8, 0, "Large"))
    assert cautions_in(problem.notices) == []


def test_sizes_beside_a_matrix(tmp_path):
    sheets = {
        "Cost": [[None, "Ayr", "Ely"], ["Kiln", 1, 2], ["Mill", 3, 4], ["Demand", 5, 6]],
        "Sizes": [["Plant", "Size", "Capacity"], ["Mill", "S", 7], ["Kiln", "S", 8]],
    }
    write_xlsx(tmp_path / "book.xlsx", sheets)
    problem = ff.read(tmp_path / "book.xlsx")
    assert stated(problem)[0]["origins", "Kiln"] == {"sizes": ((8, 0, 0, "S"),)}
    assert term(problem, "routes", FIRST, "unit_cost") == 3


SIZES = [["north", "Small", 100, 50], [None, "Large", 200, 80, -0.5], ["Hub", None, 90]]


@pytest.mark.parametrize("emptied", [["B2"], ["B2", "B3"]])
def test_sizes_in_the_template_stand_in_for_supplies(tmp_path, emptied):
    cells = {f"Origins!{cell}": None for cell in emptied}
    sizes = SIZES + [["South", "Only", 110]] * ("B3" in emptied)
    problem = ff.read(filled_template(tmp_path, cells, Sizes=sizes))
    assert (problem.origins, problem.supply) == (("North", "South"), (200, 110))
    assert term(problem, "origins", "North", "sizes") == ((100, 50, 0, "Small"), (200, 80, -0.5, "Large"))
    assert term(problem, "depots", "Hub", "sizes") == ((90, 0, 0, None),)
    assert cautions_in(problem.notices) == []


@pytest.mark.parametrize(
    ("line", "cells", "message"),
    [
        (["Nort", "Big", 9], {}, r"'Nort' \(Sizes!A5\).*Did you mean 'North'"),
        (["Lyon", "Big", 9], {}, "neither an origin nor a depot"),
        (["North", "Big"], {}, "cell Sizes!C5, the capacity of a size of 'North', is empty"),
        (["North", "small", 9], {}, "Sizes!B2 and again in Sizes!B5"),
        (["North", "Big", 9, -1], {}, "cell Sizes!D5.*0 or more"),
        (["North", "Big", 9, 1, 1, 7], {"Sizes!F1": "Staff"}, r"'Staff' \(Sizes!F1\) is not understood"),
        ([], {"Origins!B3": None}, "'South'"),
    ],
)
def test_a_bad_size_is_refused_with_its_cell(tmp_path, line, cells, message):
    with pytest.raises(ff.InputError, match=message) as refusal:
        ff.read(filled_template(tmp_path, cells, Sizes=[*SIZES, line]))
    assert refusal.value.message.cells


@pytest.mark.parametrize("typed", [(0.95, "0%"), (95, '0"%"'), "95%", 0.95])
def test_a_share_in_the_template(tmp_path, typed):
    problem = ff.read(filled_template(tmp_path, {"Settings!B5": typed, "Settings!B6": typed}))
    assert (problem.service_level, problem.least_share, cautions_in(problem.notices)) == (0.95, 0.95, [])


def test_a_cap_that_shows_as_a_percentage_is_refused(tmp_path):
    with pytest.raises(ff.InputError, match=r"cell Settings!B8.*percentage"):
        ff.read(filled_template(tmp_path, {"Settings!B8": (0.9, "0%")}))


@pytest.mark.parametrize("row", [2, 4])
def test_a_depot_that_has_only_a_group_keeps_it(tmp_path, row):
    cells = dict.fromkeys(["Depots!A2", "Depots!B2", "Depots!C2"])
    cells |= {f"Depots!A{row}": "Hub", f"Depots!M{row}": "West"}
    problem = ff.read(filled_template(tmp_path, cells))
    assert (term(problem, "depots", "Hub", "group"), cautions_in(problem.notices)) == ("West", [])


def test_the_templates_sizes_and_limits_name_no_sample_place(tmp_path):
    book = openpyxl.load_workbook(filled_template(tmp_path))
    assert [len(list(book[title].values)) for title in ("Sizes", "Limits")] == [1, 1]
    assert [len(book[title].data_validations.dataValidation) for title in ("Limits", "Scenarios")] == [3, 2]


@pytest.mark.parametrize("seed", [*range(20), 140])
@pytest.mark.parametrize("name", ["study.xlsx", "study.json"])
def test_a_study_reads_back_with_its_limits_scenarios_and_labels(tmp_path, seed, name):
    problem = random_study(seed)
    problem.save(tmp_path / name)
    found = ff.read(tmp_path / name)
    assert everything(found) == everything(problem)
    assert len(cautions_in(found.notices)) == len(cautions_in(problem.notices))


@pytest.mark.parametrize(
    "keywords",
    [
        {"origins": [{"name": "A", "supply": 1, "group": "g" * 40_000}]},
        {"origins": [{"name": "A", "sizes": [{"name": "s" * 40_000, "capacity": 1}]}]},
        {"supply": [1], "limits": [{"name": "n" * 40_000, "in": "routes", "at_most": 1}]},
    ],
)
def test_a_name_that_no_cell_holds_is_refused(tmp_path, keywords):
    with pytest.raises(ff.InputError, match="too long for a workbook"):
        ff.Problem(demand=[1], unit_cost=[[1]], **keywords).save(tmp_path / "long.xlsx")

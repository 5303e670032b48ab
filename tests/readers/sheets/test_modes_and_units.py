"""Routes from a table of modes, and the units that headings and formats give."""

import json
import math

import openpyxl
import pytest
from support.command import run

import freightfront as ff

# On the equator, a degree is 111.195 km.
PLACES = "Plant,Supply,Lat,Lon|Mill,50,0,0||Customer,Demand,Lat,Lon|Ayr,20,0,2|Bath,10,0,-4||"


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "net.csv").write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return ff.read(tmp_path / "net.csv")

    return read


def routes(problem, *keys):
    frame = problem.to_frame("routes")
    return {
        tuple(row[:2]) + tuple(row[2:3] if row[2] == row[2] and row[2] else ()): tuple(row[3:])
        for row in frame.reindex(columns=["origin", "destination", "mode", *keys]).to_numpy().tolist()
    }


def test_rates_and_speeds_make_routes(read):
    problem = read(PLACES + "Mode,Cost per t-km (€),Speed (km/h),Detour|road,0.1,60,1.5|air,2,500,1")
    assert routes(problem, "unit_cost", "time") == {
        ("Mill", "Ayr", "road"): (33.4, 5.6),
        ("Mill", "Bath", "road"): (66.7, 11.2),
        ("Mill", "Ayr", "air"): (444, 0.5),
        ("Mill", "Bath", "air"): (890, 0.9),
    }
    assert problem.labels == {"amount": "t", "time": "h", "currency": "€"}
    assert any(notice.startswith("Made 2 routes by 'road'") for notice in problem.notices)


def test_the_table_goes_on_past_an_empty_line_but_not_into_totals_or_settings(read):
    for ending in ("Total,3", "|Most origins,1"):
        problem = read(PLACES + f"Mode,Rate per km|road,1||rail,2|{ending}")
        assert {route[2] for route in routes(problem)} == {"road", "rail"}


def test_miles_and_loads(read):
    problem = read(
        PLACES + "Mode,$ per truck-mile,Charge per load,Load size,Speed (mph),Extra time|truck,2,50,20,50,1"
    )
    miles = round(1.25 * 2 * 111.195 / 1.609344)
    assert routes(problem, "route_charge", "load_size", "time")["Mill", "Ayr", "truck"] == (
        50 + 2 * miles,
        20,
        1 + math.ceil(miles / 5) / 10,
    )


def test_a_typed_route_wins_and_a_dash_stays_closed(read):
    text = (
        PLACES
        + "Mode,Rate per km,Speed (km/h)|road,1,10|rail,1,5||"
        + "From,To,Mode,Cost,Time (days)|Mill,Ayr,Road,7,3|Mill,Bath,rail,-,"
    )
    found = routes(read(text), "unit_cost", "time", "closed")
    assert found["Mill", "Ayr", "Road"][:2] == (7, 3)
    assert found["Mill", "Bath", "Road"][:2] == (556, 2.4)  # 55.6 h
    assert [route for route, terms in found.items() if terms[2] is True] == [("Mill", "Bath", "rail")]
    assert len(found) == 4


def test_a_typed_price_takes_its_time_from_the_speed(read):
    problem = read(PLACES + "Mode,Rate per km,Speed|road,1,100||From,To,Cost|Mill,Ayr,7")
    assert routes(problem, "unit_cost", "time") == {
        ("Mill", "Ayr"): (7, 2.8),
        ("Mill", "Bath", "road"): (556, 5.6),
    }


@pytest.mark.parametrize("depots", ["Depot,Capacity,Lat,Lon|Hub,40,0,1", "Warehouse,Lat,Lon|Hub,0,1"])
def test_depots_and_legs(read, depots):
    text = PLACES + depots + "||Mode,Rate per km,Legs|rail,1,to depots|van,3,from depots"
    assert set(routes(read(text))) == {("Mill", "Hub", "rail"), ("Hub", "Ayr", "van"), ("Hub", "Bath", "van")}


@pytest.mark.parametrize(
    ("modes", "message"),
    [
        ("Mode,Rate per km,Load size|road,1,24", "for each unit or for each load"),
        ("Mode,Rate per km,Minimum charge|road,1,24", "'Minimum charge' .* is not understood"),
        ("Mode,Rate per km,Speed|road,1,0", "cell C9"),
        ("Mode,Rate per km,Speed|road,one,50|rail,1,40", "cell B9"),
        ("Mode,Rate per km,Speed|road,,50", "no rate"),
        ("Mode,Rate per km,Detour|road,1,0.25", "1 or more"),
        ("Mode,Rate per km|road,1|road,2", "the same routes"),
        ("Mode,Cost per unit-km,Cost per load-mile|road,1,2", "one unit"),
    ],
)
def test_refusals(read, modes, message):
    with pytest.raises(ff.InputError, match=message):
        read(PLACES + modes)


def test_a_rate_by_weight_must_match_the_amounts(read):
    with pytest.raises(ff.InputError, match=r"price per t.* in kg"):
        read(PLACES.replace("Demand", "Demand (kg)") + "Mode,Cost per tonne-km|road,1")


def test_distance_follows_the_great_circle():
    """Paris to New York is 5,837 km."""
    problem = ff.Problem(
        origins=[{"name": "Paris", "supply": 1, "latitude": 48.8566, "longitude": 2.3522}],
        destinations=[{"name": "New York", "demand": 1, "latitude": 40.7128, "longitude": -74.006}],
        routes_by_distance=[{"unit_cost_per_km": 1, "detour": 1}],
    )
    assert routes(problem, "unit_cost") == {("Paris", "New York"): (5837,)}


@pytest.mark.parametrize(
    ("supply", "lanes", "labels"),
    [
        ("Supply", "Cost,Time|A,P,1,2", {}),
        (
            "Supply (tonnes)",
            "Cost (EUR/t),Time (days)|A,P,1,2",
            {"amount": "t", "time": "days", "currency": "€"},
        ),
        (
            "Supply (pallets per week)",
            "Cost,Time|A,P,$1.50,2:30",
            {"amount": "pallets", "time": "h", "currency": "$"},
        ),
        ("Supply", "Cost per kg|A,P,1||Currency,CHF", {"amount": "kg", "currency": "CHF"}),
    ],
)
def test_units_come_from_headings_and_cells(read, supply, lanes, labels):
    assert read(f"Plant,{supply}|A,5||Customer,Demand|P,5||From,To,{lanes}").labels == labels


def test_units_come_from_formats(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Cost", "P", "Q", "Supply"], ["A", 1, 2, 9], ["B", 3, 4, 9], ["Demand", 5, 6]):
        book.active.append(row)
    for cells, code in (("B2 C2 B3 C3", '"£"#,##0.00'), ("D2 D3", '0 "kg"')):
        for cell in cells.split():
            book.active[cell].number_format = code
    book.save(tmp_path / "net.xlsx")
    assert ff.read(tmp_path / "net.xlsx").labels == {"amount": "kg", "currency": "£"}


@pytest.mark.parametrize("ending", ["json", "xlsx"])
@pytest.mark.parametrize(
    "labels",
    [{"amount": "=big bags", "time": "shifts", "currency": "Taler"}, {"amount": "1000", "currency": "-"}],
)
def test_labels_survive_convert_and_change(tmp_path, ending, labels):
    (tmp_path / "in.json").write_text(
        json.dumps({"supply": [1], "demand": [1], "unit_cost": [[1]], "labels": labels})
    )
    assert run("convert", tmp_path / "in.json", tmp_path / f"out.{ending}").status == 0
    assert ff.read(tmp_path / f"out.{ending}").change("routes", add={"unit_cost": 1}).labels == labels

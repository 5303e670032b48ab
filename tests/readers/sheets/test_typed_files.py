"""Small files as people type them: each is read to the right problem, or refused with its cell."""

import pytest

import freightfront as ff
from freightfront.model.problem import instance_of

COSTS = [[6.5, 4, 3], [3, 2.5, 4]]
NUMBERS = {"supply": [120, 90], "demand": [70, 60, 50], "unit_cost": COSTS}
TABLEAU = ",P,Q,R,Supply\nA,6.5,4,3,120\nB,3,2.5,4,90\nDemand,70,60,50,\n"
MATRIX = ",P,Q,R\nA,1,2,3\nB,4,5,6\n"
LANES = "From,To,Cost\nA,P,6.5\nA,Q,4\nA,R,3\nB,P,3\nB,Q,2.5\nB,R,4\n"
PLACES = "\nPlant,Supply\nA,120\nB,90\n\nCustomer,Demand\nP,70\nQ,60\nR,50\n"


def named_as(problem, **changes):
    return ff.Problem(**NUMBERS | changes, origins=problem.origins, destinations=problem.destinations)


ORDINARY = [
    "2 3\n6.5 4 3 120\n3 2.5 4 90\n70 60 50 0\n",
    "P Q R Supply\nLe Havre 6.5 4 3 120\nPorto 3 2.5 4 90\nDemand 70 60 50\n",
    "P Q R Supply\nPlant 1 6.5 4 3 120\nPlant 2 3 2.5 4 90\nDemand 70 60 50\n",
    "Unit cost,P,Q,R\nA,6.5,4,3\nB,3,2.5,4\n\nShipments,P,Q,R,,Total out,,Supply\nA,70,0,50,,120,<=,120\n"
    "B,0,60,0,,60,<=,90\n\nTotal in,70,60,50\n,=,=,=,,,,Total cost\nDemand,70,60,50,,,,755\n",
    "2 3\n6.5 4 3 120\n3 2.5 4 90\n70 60 50\n",
    "2 3\n120 90\n70 60 50\n6.5 4 3\n3 2.5 4\n",
    "2\n3\n6.5 4 3\n3 2.5 4\n120 90\n70 60 50\n",
    "120,90\n70,60,50\n6.5,4,3\n3,2.5,4\n",
    "6,5 4 3 120\n3 2,5 4 90\n70 60 50\n",
    "6.5;4;3;120\n3;2.5;4;90\n70;60;50;210\n",
    ",70,60,50\n120,6.5,4,3\n90,3,2.5,4\n",
    "Costs\n6.5 4 3\n3 2.5 4\nSupply\n120 90\nDemand\n70 60 50\n",
    "Supply: 120 90\nDemand: 70 60 50\nCosts:\n6.5 4 3\n3 2.5 4\n",
    "6.5,4,3\n3,2.5,4\nSupply,120,90\nDemand,70,60,50\n",
    "Freight for May\nP Q R Supply\nA 6.5 4 3 120\nB 3 2.5 4 90\nDemand 70 60 50\n",
    "    New York  Graz  Bari  Supply\nLe Havre  6.5  4  3  120\nPorto  3  2.5  4  90\nDemand  70  60  50\n",
    "| | P | Q | R | Supply |\n|---|---|---|---|---|\n|A|6.5|4|3|120|\n|B|3|2.5|4|90|\n|Demand|70|60|50||\n",
    "P,Q,R,Supply\n6.5,4,3,120\n3,2.5,4,90\n70,60,50,\n",
    "Plant,1,2,3,Supply\n1,6.5,4,3,120\n2,3,2.5,4,90\nDemand,70,60,50,\n",
    ",,Customers,,,\n,,P,Q,R,Supply\nPlants,A,6.5,4,3,120\n,B,3,2.5,4,90\n,Demand,70,60,50,\n",
    TABLEAU.replace("Supply", "Nabídka").replace("Demand", "Poptávka"),
    TABLEAU.replace("Supply", "Total").replace("Demand", "Total"),
    TABLEAU.replace("Supply", "Total supply").replace("Demand,70,60,50,", "Total demand,70,60,50,180"),
    TABLEAU.replace("Supply", "Capacity of each works").replace("Demand", "Demand in Q3"),
    "Exported,2026-03-01\nRows,3\n" + TABLEAU + "\nTotal cost,1234\nVersion,3\n",
    TABLEAU + "Total,79.5,66.5,57,210\n",
    LANES + PLACES,
    LANES + "Total,,23\n" + PLACES,
    LANES.replace("From,To", "Mill site,Where") + PLACES,
    LANES.replace("From,To,Cost\n", "") + PLACES,
    LANES.replace("A,Q", ",Q").replace("A,R", ",R").replace("B,Q", ",Q").replace("B,R", ",R") + PLACES,
    LANES + "\nNode,Supply,Demand\nA,120,\nB,90,0\nP,,70\nQ,,60\nR,0,50\n",
    LANES + "\nName,Type,Amount\nA,plant,120\nB,plant,90\nP,customer,70\nQ,customer,60\nR,customer,50\n",
    LANES + "\nPlant,Supply,Customer,Demand\nA,120,P,70\nB,90,Q,60\n,,R,50\n",
    LANES + "\nSupply\nA,120\nB,90\nDemand\nP,70\nQ,60\nR,50\n",
    LANES + "\nPlant,A,B\nSupply,120,90\n\nCustomer,P,Q,R\nDemand,70,60,50\n",
    LANES
    + PLACES.replace("Supply\nA,120\nB,90", "Name,Lat,Staff,Stock\nA,Aarau,47.4,12,120\nB,Bern,46.9,30,90"),
    ",P,Q,R\nA,6.5,4,3\nB,3,2.5,4\n\n,P,Q,R,,,\nA,70,0,50,120,<=,120\nB,0,60,0,60,<=,90\n"
    ",70,60,50\n,>=,>=,>=\n,70,60,50\n",
]


@pytest.mark.parametrize("text", ORDINARY)
def test_ordinary_file(read, text):
    problem = read(text)
    assert problem == named_as(problem)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TABLEAU.replace(".5", "").replace("120", '"1,250"'), ["E2", "--decimal"]),
        (TABLEAU.replace(",", ";").replace("120", "1.200"), ["E2", "--decimal"]),
        (MATRIX + "\n" + MATRIX + PLACES, ["B2:D3", "B6:D7", "--read-as B2=cost"]),
        (TABLEAU.replace("2.5", "#REF!"), ["C3", "#REF!"]),
        (TABLEAU.replace("90", "-90"), ["E3", "negative"]),
        (TABLEAU.replace("90", ""), ["E3", "empty"]),
        (TABLEAU.replace("6.5", "€6.5").replace("2.5", "$2.5"), ["C3", "B2", "one unit"]),
        (TABLEAU.replace("B,", "A,"), ["A2", "A3"]),
        (TABLEAU + "\nTime\n" + MATRIX.replace("5", ""), ["C9", "time"]),
        (TABLEAU + "\nTotal flow,1OO\n", ["B6"]),
        ("Profit\n" + TABLEAU, ["no unit costs"]),
        (LANES.replace("6.5", "6,5") + PLACES, ["D2", "quotes"]),
        (LANES + "A,P,7\n" + PLACES, ["C2", "C8", "twice"]),
        (LANES.replace("A,R,3", "A,R,tbd") + PLACES, ["C4", "tbd"]),
        (LANES.replace("A,R,3", 'A,"R,3') + PLACES, ["row 4", "quotation"]),
        (LANES + PLACES + "R,50\n", ["A16", "A17"]),
        ("2 2\n1 2\n3 4\n5 6\n7 8\n", ["A2:B2", "--read-as"]),
        ("P Q R Supply\nA 6.5 4 120\nB 3 2.5 4 90\nDemand 70 60 50\n", ["E2"]),
        ("3 3\n20 30 25\n10 15 30\n4 6 9\n5 3 7\n8 5 2\n", ["A2:C2", "--read-as"]),
        ("about 6.5;4;3;120\n3;2.5;4;90\n70;60;50\n", ["A1"]),
        ("From,To,Cost,Fixed cost,Supply,Demand\nA,P,1,7,9,5\nA,Q,1,7,9,4\nB,P,2,6,8,5\n", ["D2=fixed"]),
        ("From,To,Cost,Supply,Demand\nA,Köln,1,9,5\nB,Koln,2,8,5\n", ["B2", "B3", "look like one"]),
        (TABLEAU.replace("6.5,4", "6.5,tbd").replace("2.5", "ask"), ["C2", "tbd"]),
        ("6.5;4;3;12O\n3;2.5;4;90\n70;60;50\n", ["D1", "12O"]),
        ("", ["no numbers"]),
    ],
)
def test_refusal_leads_to_the_cell(read, text, words):
    with pytest.raises(ff.InputError) as refusal:
        read(text)
    assert [word for word in words if word not in str(refusal.value)] == []


def test_flags_settle_what_the_refusals_ask(read):
    unsure = TABLEAU.replace(".5", "").replace("120", '"1,250"')
    assert read(unsure, decimal="point").supply == (1250, 90)
    assert read(unsure, decimal="comma").supply == (1.25, 90)
    problem = read(MATRIX + "\n,P,Q,R\nA,6.5,4,3\nB,3,2.5,4\n" + PLACES, read_as={"B6": "cost", "B2": "time"})
    assert problem == named_as(problem, time=[[1, 2, 3], [4, 5, 6]])
    problem = read("2 2\n1 2\n3 4\n5 6\n7 8\n", read_as=["A4:B4=supply", "A5:B5=demand"])
    assert problem == ff.Problem(supply=[5, 6], demand=[7, 8], unit_cost=[[1, 2], [3, 4]])
    assert read("6.5,3,70\n4,2.5,60\n3,4,50\n120,90\n", rows="destinations") == ff.Problem(**NUMBERS)
    with pytest.raises(ff.InputError, match="changes nothing"):
        read("Notes\n\n" + TABLEAU, read_as="A1=time")


def test_times_in_several_units(read):
    problem = read(TABLEAU + "\nTime\n,P,Q,R\nA,2:30,90 min,1 day\nB,4 h,1d 2h,2h15\n")
    assert problem == named_as(problem, time=[[2.5, 1.5, 24], [4, 26, 2.25]])


def test_steps_beside_a_tableau_and_a_flow_in_one_cell(read):
    text = TABLEAU.replace("Supply", "Supply,Fixed cost,Above,Charge").replace("120", "120,9,80,5")
    steps = [[{"above": 0, "charge": 9}, {"above": 80, "charge": 5}], []]
    problem = read(text + "\nTotal flow: max\n")
    assert problem == named_as(problem, origin_steps=steps, total_flow="max")


def test_a_matrix_for_each_mode(read):
    problem = read(f"Road cost\n{MATRIX}\nRail cost\n{MATRIX}{PLACES}")
    assert sorted(instance_of(problem).route_key(k)[2] for k in range(12)) == ["rail"] * 6 + ["road"] * 6


def test_notices_count_closed_routes_and_list_unused_numbers(read):
    notices = " ".join(read(TABLEAU.replace("2.5", "x") + "\nCO2\n" + MATRIX).notices)
    assert "1 route is closed: C3" in notices
    assert "Not used: B8:D9 (6 numbers)" in notices

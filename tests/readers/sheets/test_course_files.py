"""Shapes from courses and tutorials, and slips that would leave a problem that looks sound."""

import pytest

import freightfront as ff

NUMBERS = {"supply": [120, 90], "demand": [70, 60, 50], "unit_cost": [[6, 4, 3], [3, 2, 5]]}
TABLEAU = "Cost,P,Q,R,Supply\nA,6,4,3,120\nB,3,2,5,90\nDemand,70,60,50,\n"
MATRIX = "Cost,P,Q,R\nA,6,4,3\nB,3,2,5\n"
PLACES = "\nPlant,Supply\nA,120\nB,90\n\nCustomer,Demand\nP,70\nQ,60\nR,50\n"
BARE = "6 4 3 120\n3 2 5 90\n70 60 50\n"
LANES = "From,To,Cost,Supply,Demand\nLeeds,Bath,1,9,5\nLeeds,Wells,2,9,4\nYork,Bath,3,8,5\nYork,Wells,4,8,4\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "file.txt").write_text(text, encoding="utf-8")
        return ff.read(tmp_path / "file.txt", **options)

    return read


def named_as(problem, **changes):
    return ff.Problem(**NUMBERS | changes, origins=problem.origins, destinations=problem.destinations)


@pytest.mark.parametrize(
    "text",
    [
        "120 90\n\n6 4 3\n3 2 5\n\n70 60 50\n",
        "2 3\n70 60 50\n120 6 4 3\n90 3 2 5\n",
        "2 3\n120\n90\n70\n60\n50\n6 4 3\n3 2 5\n",
        "2 x 3\n" + BARE,
        "m = 2\nn = 3\n" + BARE,
        "Problem 7\n2 3\n" + BARE,
        "6 4 3 | 120\n3 2 5 | 90\n-----\n70 60 50\n",
        "Supply: 120, 90\nDemand: 70, 60, 50\nCosts:\n6, 4, 3\n3, 2, 5\n",
        TABLEAU.replace("Supply", "Output").replace("Demand", "Allocation"),
        TABLEAU.replace("Supply", "Max shipped").replace("Demand", "Min received"),
        "2 3\n120 90\n6 4 3\n3 2 5\n70 60 50\n",
        "120 6 4 3\n90 3 2 5\n70 60 50\n",
        TABLEAU + "vj,3,2,3\nColumn penalty,3,2,2\n",
        "i,j,c\nA,P,6\nA,Q,4\nA,R,3\nB,P,3\nB,Q,2\nB,R,5\n" + PLACES,
        "Number to ship from plant to store\nPlants:,Total,P,Q,R\nA,3,1,1,1\nB,3,1,1,1\nTotals:,,2,2,2\n\n"
        ",Demand by store,70,60,50\nPlants:,Supply,Shipping costs from plant to store\nA,120,6,4,3\n"
        "B,90,3,2,5\nShipping:,23,9,6,8\n",
    ],
)
def test_ordinary_file(read, text):
    problem = read(text)
    assert problem == named_as(problem)


@pytest.mark.parametrize("name", ["Flat Rock", "Transit Hub", "Miles City", "Supply Depot", "Sales Center"])
@pytest.mark.parametrize("text", [TABLEAU, MATRIX + PLACES])
def test_a_place_named_like_a_label(read, text, name):
    problem = read(text.replace("R", name))
    assert problem.destinations == ("P", "Q", name)
    assert problem == named_as(problem)


@pytest.mark.parametrize(
    "text", ["7 5\n4 8\n1 2\n3 5\n", "7 5\n\n4 8\n\n1 2\n3 5\n", "0,4,8\n7,1,2\n5,3,5\n"]
)
def test_bare_lines_of_one_length(read, text):
    assert read(text) == ff.Problem(supply=[7, 5], demand=[4, 8], unit_cost=[[1, 2], [3, 5]])


@pytest.mark.parametrize(
    "text",
    [
        TABLEAU + "\n,P,Q,R\nA,1 h,2 h,3 h\nB,4:00,5 h,6 h\n",
        "Cost,P,Q,R,Supply,Time,P,Q,R\nA,6,4,3,120,A,1,2,3\nB,3,2,5,90,B,4,5,6\nDemand,70,60,50\n",
        "2 3\n" + BARE + "\nTime\n1 2 3\n4 5 6\n",
    ],
)
def test_a_second_matrix_of_times(read, text):
    problem = read(text)
    assert problem == named_as(problem, time=[[1, 2, 3], [4, 5, 6]])


def test_total_flow_after_an_equals_sign(read):
    problem = read(TABLEAU + "\nTotal flow,=,100\n")
    assert problem == named_as(problem, total_flow=100)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Cost,P,Q,R\nA,6,4,tbd\nB,3,2,tbd\n" + PLACES, ["'R' (D1)", "'tbd' (D2)"]),
        ("Cost,P,Q,R\nA,6,-,3\nB,3,ask,5\n" + PLACES, ["'Q' (C1)", "'ask' (C3)"]),
        ("Cost,P,Q,R\nA,6,4,3\nB,tbd,tbd,tbd\n" + PLACES, ["'B' (A3)", "'tbd' (B3)"]),
        (TABLEAU + "\nFixed cost,P,Q,R\nA,6,4,tbd\nB,3,2,tbd\n", ["route charge", "'tbd' (D7)"]),
        ("2 3\n120 90\n60 40 30\n3 2 5\n70 60 50\n", ["demand", "A3:C3", "A5:C5"]),
        ("120 60 4 3\n90 3 2 5\n70 60 50\n", ["supply", "D1:D2", "A1:A2"]),
        (",P,Q,R,Supply\nA,70,0,50,120\nB,0,60,0,90\nDemand,70,60,50\n", ["shipments", "B2=cost"]),
        ("0,4,5\n4,0,6\n5,6,0\n", ["no supply"]),
        ("262 292\n200 16 13\n140 92 13\n190 17 6\n", ["supply", "A2:A4", "A1:B1"]),
        (LANES.replace("York,Wells", "York,Wels"), ["'Wels' (B5)", "'Wells' (B3)", "B5=place"]),
        (LANES.replace("York,Wells", "York,Walls"), ["'Walls' (B5)", "'Wells' (B3)"]),
        (LANES.replace("York,Wells", "Yrok,Wells"), ["'Yrok' (A5)", "'York' (A4)"]),
    ],
)
def test_refusal_leads_to_the_cell(read, text, words):
    with pytest.raises(ff.InputError) as refusal:
        read(text)
    assert [word for word in words if word not in str(refusal.value)] == []


def test_flags_settle_what_the_refusals_ask(read):
    typo = LANES.replace("York,Wells", "York,Wels")
    assert read(typo, read_as="B5=place").destinations == ("Bath", "Wells", "Wels")
    problem = read("2 3\n120 90\n6 4 3\n3 2 5\n70 60 50\n", read_as=["A2:B2=supply", "A5:C5=demand"])
    assert problem == named_as(problem)
    problem = read("120 6 4 3\n90 3 2 5\n70 60 50\n", read_as=["A1:A2=supply", "A3:C3=demand"])
    assert problem == named_as(problem)


@pytest.mark.parametrize(
    "lanes",
    [
        "A,Store A,1,9,5\nB,Store B,1,9,5\n",
        "A,East,1,9,5\nB,West,1,9,5\n",
        "A,Bern,1,9,5\nB,Born,1,9,6\n",
        "A,Bern,1,9,5\nA,Born,1,9,5\n",
    ],
)
def test_names_that_are_meant_to_differ(read, lanes):
    problem = read("From,To,Cost,Supply,Demand\n" + lanes)
    assert len(problem.destinations) == 2
    assert len(problem.notices) == 1


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (LANES + "Hull,Wels,1,7,4\nRye,Wels,1,6,4\n", "nearly alike: 'Wels' (B6) and 'Wells' (B3)"),
        (TABLEAU + "\nFixed cost,P,Q\nA,6,4\nB,3,2\n", "gives no route charge for 'R'"),
    ],
)
def test_notice_of_what_may_be_a_slip(read, text, notice):
    assert notice in " ".join(read(text).notices)

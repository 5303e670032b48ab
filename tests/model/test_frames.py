import subprocess
import sys

import pandas as pd
import pytest

import freightfront as ff

SUPPLY, DEMAND = pd.Series({"N": 19, "S": 10}), pd.Series({"A": 5, "B": 8, "C": 15})
COST = pd.DataFrame([[2, 6, 4], [None, 9, 5]], index=["S", "N"], columns=["C", "B", "A"])
PLAIN = ff.Problem(
    origins=["N", "S"], destinations=["A", "B", "C"], supply=[19, 10], demand=[5, 8, 15],
    unit_cost=[[5, 9, None], [4, 6, 2]],
)  # fmt: skip


@pytest.mark.parametrize("cost", [COST, COST.T, COST.astype("Float64"), COST.astype(float)])
def test_frames_align_by_name_and_an_empty_cost_closes_the_route(cost):
    problem = ff.Problem(supply=SUPPLY, demand=DEMAND, unit_cost=cost)
    assert problem == PLAIN
    assert "1 empty cell" in problem.notices[-1]


def test_a_frame_without_labels_goes_by_position():
    assert (
        ff.Problem(supply=SUPPLY, demand=DEMAND, unit_cost=pd.DataFrame([[5, 9, None], [4, 6, 2]])) == PLAIN
    )


def test_a_lane_table():
    lanes = COST.rename_axis(index="origin", columns="destination").stack().dropna().to_frame("unit_cost")
    for routes in (lanes, lanes.reset_index().assign(mode=None, load_size=float("nan"))):
        assert ff.Problem(supply=SUPPLY, demand=DEMAND, routes=routes) == PLAIN
    with pytest.raises(ff.InputError, match="Did you mean 'time'"):
        ff.Problem(supply=SUPPLY, demand=DEMAND, routes=lanes.assign(tme=1))


@pytest.mark.parametrize(
    ("cost", "message"),
    [(COST.rename(columns={"B": "Bb"}), "'Bb'. Did you mean 'B'"), (COST[["A", "B"]], "nothing for 'C'")],
)
def test_labels_that_do_not_match(cost, message):
    with pytest.raises(ff.InputError, match=message):
        ff.Problem(supply=SUPPLY, demand=DEMAND, unit_cost=cost)


def test_pandas_is_not_imported_for_lists():
    code = "import sys, freightfront as ff; ff.Problem(supply=[1], demand=[1], unit_cost=[[1]]); "
    subprocess.run([sys.executable, "-c", code + "assert 'pandas' not in sys.modules"], check=True)

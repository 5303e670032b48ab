import io

import pandas
import pytest
from support.fronts import depots, untimed

import freightfront as ff
from freightfront.readers.results import parse_plan


@pytest.mark.parametrize("front", [depots(), untimed()])
def test_a_plans_data_frame_reads_back(front):
    point = front.points[0]
    saved = pandas.read_csv(io.StringIO(point.to_frame().to_csv()))  # a missing mode is now NaN
    for frame in (point.to_frame(), saved):
        assert parse_plan({"shipments": frame}) == tuple(point.shipments)


def test_a_data_frame_without_amounts_is_refused():
    with pytest.raises(ff.InputError, match="amount of shipment 1"):
        parse_plan({"shipments": depots().points[0].to_frame().drop(columns="amount")})

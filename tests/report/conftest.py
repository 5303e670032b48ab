import pytest

import freightfront as ff
from freightfront.model.problem import instance_of
from freightfront.model.result import make_point, price_shipments


@pytest.fixture(scope="session")
def network_front():
    """Three plans for a free flow, costed by hand: (254, 9), (386, 4) and (630, 0).

    Plan 1: production 16*2, handling 16*1, freight 16*1 + 6*2 + 10*4 + 6*3, charges 30 + 40 + 2 loads*25.
    Plan 2 serves Ayr directly and leaves Bath short: production 10*2, freight 10*5 raised to 96, charges 30,
    shortage 6*40. Plan 3 ships nothing: charges 30, shortage 10*36 + 6*40.
    """
    hub = {"name": "Hub", "capacity": 50, "unit_cost": 1, "steps": [{"above": 0, "charge": 40}]}
    dock = {"name": "=Dock <b>", "keep_open": True, "steps": [{"above": 0, "charge": 30}]}
    routes = [
        ("Mill", "Hub", {"unit_cost": 1, "route_charge": 25, "load_size": 8}),
        ("Hub", dock["name"], {"unit_cost": 2}),
        ("Hub", "Ayr", {"unit_cost": 7, "time": 9, "price_breaks": [{"from": 8, "unit_cost": 4}]}),
        (dock["name"], "Bath", {"unit_cost": 3, "time": 2}),
        ("Mill", "Ayr", {"unit_cost": 5, "time": 4, "minimum_charge": 96}),
        (dock["name"], "Hub", {"unit_cost": 0}),
    ]
    problem = ff.Problem(
        origins=[{"name": "Mill", "supply": 20, "unit_cost": 2}],
        depots=[hub, dock],
        destinations=[
            {"name": "Ayr", "demand": 10, "shortage_cost": 36},
            {"name": "Bath", "demand": 6, "shortage_cost": 40},
        ],
        routes=[{"origin": start, "destination": end, **terms} for start, end, terms in routes],
    )

    def point(amounts):
        shipments = [ff.Shipment(*routes[k][:2], None, amount) for k, amount in enumerate(amounts)]
        plan = price_shipments(instance_of(problem), shipments, None).shipments.plan
        return make_point(instance_of(problem), plan, plan.cost)

    points = (point([16, 6, 10, 6]), point([0, 0, 0, 0, 10]), point([]))
    return ff.Front(
        problem, "optimal", "exact", "free", points, least_time=0, start=point([16, 9, 10, 6, 0, 3])
    )

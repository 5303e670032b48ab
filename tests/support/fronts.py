"""Fronts whose plans are known without a solver, for the tests of the writers."""

import dataclasses

import numpy as np

import freightfront as ff
from freightfront.model.plan import cost_plan
from freightfront.model.problem import instance_of
from freightfront.model.result import make_point
from freightfront.model.shipments import RouteFinder

HOSTILE = (
    '=HYPERLINK("x","y")',
    "</script><script>document.title='run'</script>",
    "<img src=x onerror=\"document.title='run'\">",
    "{=1+1}",
    "@SUM(A1)",
    "<r><t>rich</t></r>",
    "<!-- {{ 7*7 }} $x$ &amp;",
    "-2+3;=1+1",
    "Zürich 東京",
    "red\x1b[31m\x00",
    "W" * 300 + " end",
)


PROBLEMS = {}


def known(problem):
    """The problem's instance, by which `front_of` finds the problem again."""
    PROBLEMS[instance_of(problem)] = problem
    return instance_of(problem)


def point_of(problem, shipments, proved=True):
    plan = RouteFinder(known(problem)).plan([ff.Shipment(*shipment) for shipment in shipments], None)
    return make_point(known(problem), plan, plan.cost if proved else None)


def front_of(points, **changes):
    problem = PROBLEMS[points[0].shipments.instance]
    flow = sum(shipment.amount for shipment in points[0].shipments)
    front = ff.Front(problem, "optimal", "exact", flow, tuple(points), least_time=points[-1].time)
    return dataclasses.replace(front, **changes)


def depots():
    """Three plans, costed by hand: (100, 9), (112, 5), (150, 2). Bath always goes 2 short.

    Each pays 20 for using North. Plan 1: 6*2 + 2 loads*10, 4*3, 12*3. Plan 2: rail gives way to road,
    6*6 + 8. Plan 3: South to Bath gives way to air, 12*6 + 2.
    """
    keys = ("origin", "destination", "mode", "unit_cost", "time", "route_charge", "load_size")
    rows = [
        ("North", "Ayr", "rail", 2, 9, 10, 4),
        ("North", "Ayr", "road", 6, 2, 8, None),
        ("North", "Bath", "road", 3, 1, 0, None),
        ("South", "Bath", "road", 3, 5, 0, None),
        ("South", "Bath", "air", 6, 1, 2, None),
    ]
    problem = ff.Problem(
        origins=["North", "South"],
        destinations=["Ayr", "Bath"],
        supply=[10, 12],
        demand=[6, 18],
        routes=[dict(zip(keys, row, strict=True)) for row in rows],
        origin_steps=[[{"above": 0, "charge": 20}], []],
    )

    def plan(to_ayr, to_bath):
        return [("North", "Ayr", to_ayr, 6), ("North", "Bath", "road", 4), ("South", "Bath", to_bath, 12)]

    return front_of(
        [point_of(problem, plan(*m)) for m in (("rail", "road"), ("road", "road"), ("road", "air"))]
    )


def with_bounds(front, lower_bounds, **changes):
    points = [dataclasses.replace(p, lower_bound=b) for p, b in zip(front.points, lower_bounds, strict=True)]
    return dataclasses.replace(front, points=tuple(points), **{"status": "stopped", **changes})


def ladder(plans, lanes, names=None, unit_cost=1, labels=None):
    """Lane k carries 1 + k % 7 by road in time k + 2, or by air in time 1 for 1 more a unit.

    Plan p (from 0) flies the p slowest lanes.
    """
    origins = list(names or (f"Plant {k}" for k in range(lanes)))
    destinations = list(names or (f"Shop {k}" for k in range(lanes)))
    amounts = 1 + np.arange(lanes) % 7
    routes = [
        {"origin": origins[k], "destination": destinations[k], "mode": mode, "unit_cost": cost, "time": time}
        for k in range(lanes)
        for mode, cost, time in (("road", unit_cost, k + 2), ("air", unit_cost + 1, 1))
    ]
    places = {"origins": origins, "destinations": destinations, "supply": amounts, "demand": amounts}
    problem, lane = ff.Problem(**places, routes=routes, labels=labels), np.arange(lanes)
    costed = [cost_plan(known(problem), 2 * lane + (lane >= lanes - p), amounts, None) for p in range(plans)]
    return front_of([make_point(known(problem), plan, plan.cost) for plan in costed])


def untimed(flow=1.5):
    problem = ff.Problem(supply=[2], demand=[1.5], unit_cost=[[0.25]], total_flow=flow)
    return front_of([point_of(problem, [("1", "1", None, flow)])])


def odd_fronts():
    """Every kind of front that a writer has to cope with, by name."""
    usual = depots()
    return {
        "usual": usual,
        "untimed": untimed(),
        "zero flow": untimed(0),
        "no points": dataclasses.replace(usual, status="stopped", points=(), least_time=None),
        "negative": ladder(3, 3, unit_cost=-2.5),
        "hostile": ladder(3, len(HOSTILE), HOSTILE),
        "stopped": with_bounds(usual, [100, 104, 120], least_time=1, start=usual.points[1], deadline=9.5),
        "heuristic": with_bounds(usual, [None] * 3, status="heuristic", method="pivot", least_time=None),
        "only": with_bounds(front_of(usual.points[2:]), [140], only="fastest"),
    }

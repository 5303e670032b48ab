"""Assertions on fronts, and problems that several test files use."""

import functools

import numpy as np
import pytest
from support.enumeration import enumerate_front, least_cost_within, random_problem

import freightfront as ff
from freightfront.exact.clock import Clock
from freightfront.exact.feasibility.total_flow import settle
from freightfront.exact.scheduling import portfolio
from freightfront.exact.scheduling.kinds import Kind
from freightfront.exact.scheduling.opening import open_context
from freightfront.exact.statistics import Statistics
from freightfront.model.problem import instance_of

PROOFS = [method.name for method in portfolio.METHODS if method.proves]
METHODS = portfolio.METHODS
FIRST_PLANS = ("construction", "existence by destination")  # they end once there is any plan
SEARCHES = [  # that know route charges
    method.name
    for method in portfolio.METHODS
    if not method.proves and method.name not in (*FIRST_PLANS, "swapping sites")
]


def use_only(monkeypatch, name):
    """Leave all that follows the linear front to one method, whether or not it suits."""
    (method,) = (method for method in METHODS if method.name == name)
    monkeypatch.setattr(portfolio, "SHARES", {kind: {} for kind in Kind})
    monkeypatch.setattr(portfolio, "METHODS", [method._replace(other_share=1.0, suits=lambda _: True)])


def context_of(problem):
    """What the solver's methods start from."""
    clock = Clock(None, threads=1)
    return open_context(settle(instance_of(problem), None, clock).fastest, clock, Statistics(), seed=0)


def pairs(front):
    return [(point.cost, point.time) for point in front.points]


def assert_same_pairs(found, expected):
    assert [time for _, time in found] == [time for _, time in expected]
    assert [cost for cost, _ in found] == pytest.approx([cost for cost, _ in expected], rel=1e-12, abs=1e-11)


def assert_honest(front, truth, is_hard=False):
    """No claim of the front goes against the true front. Where any plan `is_hard` to find, some may lack."""
    for time, cost in front.bounds:
        assert cost <= least_cost_within(truth, time) + 1e-9 * (1 + abs(cost))
    for point in front.points:
        assert point.lower_bound <= point.cost
        assert point.cost >= least_cost_within(truth, point.time) - 1e-9 * (1 + abs(point.cost))
    if front.only is None:
        limits = [np.inf, *(np.nextafter(point.time, -1) for point in front.points[:-1])]
        for point, limit in zip(front.points, limits, strict=False):
            assert point.lower_bound <= least_cost_within(truth, limit) + 1e-9 * (1 + abs(point.cost))
    may_be_open = front.status != "optimal" or front.only == "cheapest"
    assert front.least_time == truth[-1][1] or (front.least_time is None and may_be_open and is_hard)
    if front.status == "optimal":
        assert_same_pairs(
            pairs(front), {"cheapest": truth[:1], "fastest": truth[-1:], None: truth}[front.only]
        )


@functools.cache
def solved_by_enumeration(seed, charges=True):
    keywords, unit = random_problem(seed, charges=charges)
    return ff.Problem(**keywords), *enumerate_front(keywords, unit)


def charged_problem(origins, destinations, seed, largest_amount=20, times=12, steps=False, loads=False):
    random, shape = np.random.default_rng(seed), (origins, destinations)
    demand = random.integers(1, largest_amount + 1, destinations)
    supply = 1 + random.multinomial(demand.sum() * (1.4 if steps else 1), np.full(origins, 1 / origins))
    own_steps = [
        [{"above": 0, "charge": int(random.integers(100, 600))}, {"above": int(most // 2), "charge": 250}]
        for most in supply
    ]
    return ff.Problem(
        supply=supply,
        demand=demand,
        unit_cost=random.integers(1, 2 + 500 // largest_amount, shape),
        route_charge=random.integers(200, 801, shape),
        load_size=random.integers(largest_amount // 4, largest_amount, shape) if loads else None,
        time=random.integers(1, times + 1, shape),
        origin_steps=own_steps if steps else None,
    )


def one_source_problem(seed, plants=4, customers=36, **keywords):
    draw = np.random.default_rng(seed)
    demand = draw.integers(3, 30, customers)
    return ff.Problem(
        supply=(demand.sum() * draw.uniform(1.1, 1.9, plants) / plants).round(),
        demand=demand,
        unit_cost=draw.integers(1, 30, (plants, customers)),
        origin_steps=[[{"above": 0, "charge": int(charge)}] for charge in draw.integers(500, 1500, plants)],
        single_source=True,
        **keywords,
    )


def hard_problem():
    """Far from proved in the few seconds that a test gives it."""
    return charged_problem(40, 60, seed=1, largest_amount=900)

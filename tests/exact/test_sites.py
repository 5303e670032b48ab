"""Two stages and counts of sites: the covers of the bound by origin, and the search that swaps sites."""

import itertools
import math
import random

import numpy as np
import pytest
from support.sites import enumerated_sites, site_trial
from support.solved import context_of, least_cost_within

import freightfront as ff
from freightfront.exact.heuristics.site_search import SiteSearch
from freightfront.exact.relaxations.by_origin import SharedByOrigin
from freightfront.exact.relaxations.linear_front import solve_linear_front
from freightfront.exact.scheduling.kinds import Features
from freightfront.exact.trees.origin_tree import OriginTree
from freightfront.kernels import origin_covers, origin_state

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # some random places have no route

SEEDS = range(30)


def test_the_front_is_right_by_origin_and_by_all_methods():
    assert np.mean([bool(enumerated_sites(seed)[2]) for seed in SEEDS]) > 0.5
    for seed in SEEDS:
        site_trial(seed)


def test_swapping_sites_alone_finds_the_cheapest_plans():
    searched = improved = 0
    for problem, _, truth in map(enumerated_sites, SEEDS):
        context = truth and context_of(problem)
        if not truth or not Features(context, top := context.network.top_threshold).has_only_site_charges:
            continue
        solve_linear_front(context, None)
        if first := context.archive.best(top):
            SiteSearch(context, top).advance(10**8)
            assert context.archive.best(top).cost == least_cost_within(truth, math.inf)
            searched += 1
            improved += context.archive.best(top).cost < first.cost
    assert searched > 12 and improved > 4


def root_bound(problem):
    context = context_of(problem)
    solve_linear_front(context, None)
    visit = OriginTree(context, 0, SharedByOrigin(context, split=False)).root().visit(context.goal(0))
    while visit.refined:
        visit = visit.children[0].visit(context.goal(0))
    return min(visit.bound, context.goal(0))


def test_each_stage_must_open_whole_sites():
    """A linear program opens 1.5 plants and 2.5 depots, and pays 4,000."""
    names = {"origins": "PQRS", "depots": "HIJK", "destinations": [f"C{k}" for k in range(15)]}
    steps = {"steps": [{"above": 0, "charge": 1000}]}
    problem = ff.Problem(
        origins=[{"name": name, "supply": 100} | steps for name in names["origins"]],
        depots=[{"name": name, "capacity": 60} | steps for name in names["depots"]],
        destinations=[{"name": name, "demand": 10} for name in names["destinations"]],
        routes=[
            {"origin": tail, "destination": head, "unit_cost": 0}
            for tails, heads in itertools.pairwise(names.values())
            for tail, head in itertools.product(tails, heads)
        ],
    )
    assert 4990 < root_bound(problem) <= 5000


def test_a_count_of_sites_is_kept_at_the_root():
    """Each customer is next to a site of its own, but only two of the five may be used."""
    costs = [[10 * (site != customer) for customer in range(5)] for site in range(5)]
    problem = ff.Problem(supply=[50] * 5, demand=[10] * 5, unit_cost=costs, most_origins=2)
    assert 299 < root_bound(problem) <= 300


def random_cover(draw):
    """Options as (capacity, value), whose costs are nearly in proportion to their capacities."""
    origins = []
    for _ in range(draw.randint(1, 8)):
        capacities = [0, *sorted(draw.sample(range(1, 60), draw.choice([1, 1, 2, 3])))]
        origins.append(
            [(each, each and each + draw.choice([0, 10, draw.uniform(-15, 15)])) for each in capacities]
        )
    return origins, draw.randint(1, 30 * len(origins))


def cover_by_kernel(origins, need):
    """Run as plain Python. Returns the bound on the cost, and the options that are chosen."""
    ends = np.cumsum([len(options) for options in origins])
    fields = dict.fromkeys(origin_state.State._fields)
    fields["origins"] = senders = np.zeros(len(origins), origin_state.ORIGIN)
    fields["options"] = options = np.zeros(ends[-1], origin_state.OPTION)
    fields["covers"] = np.zeros(3 * origin_covers.KNAPSACKS.covers, origin_state.COVER)
    fields["changes"] = np.zeros(origin_covers.KNAPSACKS.changes, origin_state.CHANGE)
    options["upper"], options["value"] = zip(*itertools.chain(*origins), strict=True)
    senders["end_option"], senders["first_option"][1:] = ends, ends[:-1]
    best = [min(range(len(own)), key=lambda k, own=own: own[k][1]) for own in origins]
    senders["best"] = senders["chosen"] = senders["first_option"] + best
    problem = origin_state.OriginData(**dict.fromkeys(origin_state.OriginData._fields))
    problem = problem._replace(least_flow=float(need), first_depot=len(origins))
    with np.errstate(invalid="ignore"):
        bound = origin_covers.cover_stage(
            problem, origin_state.State(**fields | {"totals": np.zeros(4)}), False, math.inf
        )
    return bound + options["value"][senders["best"]].sum(), options[senders["chosen"]]


@pytest.mark.parametrize("room", [{}, {"covers": 3}, {"changes": 4}, {"prices": 1}], ids=str)
def test_the_cover_is_the_cheapest_or_else_a_bound_on_it(room, monkeypatch):
    monkeypatch.setattr(origin_covers, "KNAPSACKS", origin_covers.KNAPSACKS._replace(**room))
    draw = random.Random(1)
    inexact = 0
    for _ in range(150):
        origins, need = random_cover(draw)
        sums = (np.sum(choice, axis=0) for choice in itertools.product(*origins))
        least = min((cost for capacity, cost in sums if capacity >= need), default=math.inf)
        bound, chosen = cover_by_kernel(origins, need)
        assert bound <= least + 1e-12
        if bound < least - 1e-6:
            inexact += 1
        elif least < math.inf and not room:
            assert chosen["upper"].sum() >= need and chosen["value"].sum() == pytest.approx(least)
    assert bool(inexact) == ("covers" in room or "changes" in room)

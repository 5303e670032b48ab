"""Several products, mixed with every other term, against enumeration."""

import copy
import itertools
import math
import random

import numpy as np
import pytest
from planner_problems import planner_problem
from support.network_trials import (
    PRODUCT_PROOFS,
    assert_honest_if_cut_short,
    assert_proved,
    assert_proved_as_if_large,
    assert_proved_by,
    assert_study_proved_within,
    enumerated_products,
)
from support.random_products import split_into_products
from support.solved import assert_same_pairs, context_of, pairs
from support.studies import random_study

import freightfront as ff
from freightfront.exact.heuristics.product_plan import find_product_plans
from freightfront.exact.network.envelopes import Box
from freightfront.exact.relaxations.linear_front import solve_linear_front
from freightfront.exact.relaxations.product_flows import follow_totals
from freightfront.exact.trees.site_tree import SharedByDestination, SiteTree

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # some random limits count nothing

SEEDS = [*range(24), 36]  # in the last, a product has a set-up charge at a site that cannot be used


def test_the_front_or_the_refusal_is_right():
    assert 0.5 < np.mean([bool(enumerated_products(seed)[2]) for seed in SEEDS]) < 1
    for seed in SEEDS:
        only = (None, "cheapest", "fastest")[seed % 3]
        assert_proved(seed, enumerated_products, only=only, threads=1 + seed % 2)


@pytest.mark.parametrize("proof", PRODUCT_PROOFS)
def test_each_proof_alone_finds_and_proves_the_front(proof):
    for seed in SEEDS:
        assert_proved_by(proof, seed, enumerated_products)


def test_the_methods_for_large_problems_prove_the_front():
    for seed in SEEDS:
        assert_proved_as_if_large(seed)


def test_a_deadline_and_a_run_cut_short_claim_nothing_false():
    for seed in SEEDS[:12]:
        assert_study_proved_within(1 + seed % 4, seed, enumerated_products)
        assert_honest_if_cut_short(seed, enumerated_products, time_limit=0)


def front_or_none(keywords):
    try:
        front = ff.solve(ff.Problem(**keywords), threads=1)
    except ff.Infeasible:
        return None
    assert front.status == "optimal"
    return front


def test_splitting_a_product_into_identical_ones_never_changes_the_front():
    studies = [random_study(seed)[0] for seed in range(20)]
    studies += [planner_problem(name, "split") for name in ("fleet-3x4", "sizes-4x5", "servicedepots-3x6")]
    solved = 0
    for seed, study in enumerate(studies):
        whole, split = front_or_none(study), front_or_none(split_into_products(study, random.Random(seed)))
        assert (whole is None) == (split is None)
        if whole:
            assert split.total_flow == whole.total_flow
            assert_same_pairs(pairs(split), pairs(whole))
            solved += 1
    assert solved > 15


def one_destination(draw):
    """Trucks that nearly tie, with groupage beside them. Supplies are ample, so the root's bound is exact."""
    load = draw.randint(3, 7)
    origins = [
        {
            "name": str(k),
            "supply": 999,
            "products": {name: {"unit_cost": draw.randint(0, 4)} for name in made},
        }
        for k, made in enumerate(["AB", *draw.choices(["A", "B", "AB", "AB"], k=3)])
    ]
    routes = []
    for origin in origins:
        ends = {"origin": origin["name"], "destination": "Shop"}
        size = draw.choice([load, load, load, load + 2])
        routes.append(ends | {"mode": "truck", "load_size": size, "route_charge": draw.randint(28, 34)})
        routes.append(ends | {"mode": "groupage", "route_charge": draw.randint(0, 9)})
        routes[-2]["unit_cost"], routes[-1]["unit_cost"] = draw.randint(0, 1), draw.randint(7, 14)
    for route in routes[2:]:
        if draw.random() < 0.15:
            route["route_capacity"] = draw.randint(2, 15)
    wanted = {name: {"demand": draw.randint(1, 17)} for name in "AB"}
    return {
        "products": ["A", "B"],
        "origins": origins,
        "destinations": [{"name": "Shop", "products": wanted}],
        "routes": routes,
    }


def least_cost_by_dynamic_programming(problem):
    wanted = [own["demand"] for own in problem["destinations"][0]["products"].values()]
    least = np.full(np.add(wanted, 1), math.inf)
    least[0, 0] = 0
    for route in problem["routes"]:
        made = problem["origins"][int(route["origin"])]["products"]
        before = least.copy()
        choices = [range(1 + most * (name in made)) for name, most in zip("AB", wanted, strict=True)]
        for a, b in itertools.product(*choices):
            if 0 < a + b <= route.get("route_capacity", math.inf):
                cost = route["route_charge"] * math.ceil((a + b) / route.get("load_size", a + b))
                cost += route["unit_cost"] * (a + b)
                cost += sum(made[name]["unit_cost"] * x for name, x in zip("AB", (a, b), strict=True) if x)
                rest = before[: wanted[0] + 1 - a, : wanted[1] + 1 - b]
                least[a:, b:] = np.minimum(least[a:, b:], rest + cost)
    return least[-1, -1]


def root_bound(context):
    tree = SiteTree(context, context.network.top_threshold, SharedByDestination(context))
    return tree.root().visit(context.ceiling).bound


def test_a_destination_is_solved_exactly_with_many_loads():
    for seed in range(150):
        problem = one_destination(random.Random(seed))
        least = least_cost_by_dynamic_programming(problem)
        assert least - 1e-4 < root_bound(context_of(ff.Problem(**problem))) <= least, f"seed {seed}"


def first_plans(keywords):
    context = context_of(ff.Problem(**keywords))
    find_product_plans(context, solve_linear_front(context, None))
    return context


def test_the_sites_get_a_close_bound():
    known_plan = 1_094_803.03  # by a MIP solver
    context = first_plans(planner_problem("productdepots-15x200", "2"))
    assert 0.995 * known_plan < root_bound(context) < known_plan


def test_set_up_charges_for_products_get_a_close_bound():
    keywords = planner_problem("productdepots-15x200", "1")
    draw = random.Random(1)
    for origin in keywords["origins"]:
        for own in origin["products"].values():
            own["supply"] *= 2
            own["steps"] = [{"above": 0, "charge": round(5000 * draw.uniform(0.3, 1))}]
    known_plan = 869_509.6  # from a long solve; the linear relaxation is 17% below
    assert 0.97 * known_plan < root_bound(first_plans(keywords)) < known_plan


@pytest.mark.parametrize("name", ["producttrucks-6x40x30", "productdepots-8x40x30", "productsource-8x40x30"])
def test_many_products_get_first_plans_without_the_master(name):
    context = first_plans(planner_problem(name, "many"))
    assert context.archive.best(context.network.top_threshold)
    assert not len(context.multipliers.potential_near(0))


def test_products_that_follow_a_flow_of_totals_keep_every_limit():
    followed = 0
    for seed in range(30):
        keywords = planner_problem(("producttrucks-4x9", "productdepots-4x9")[seed % 2], str(seed))
        keywords["total_flow"] = round((1, 0.8, 0.5)[seed % 3] * keywords["total_flow"], 2)
        context = context_of(ff.Problem(**keywords))
        linear = solve_linear_front(context, None)[-1]
        box = Box.at(context.network, linear.threshold)
        guide = np.zeros(len(box.arcs), np.int64)
        guide[linear.arcs] = linear.flow
        if (flow := follow_totals(context, box, guide)[0]) is not None:
            assert context.offer(box.arcs, flow), f"seed {seed}"
            followed += 1
    assert followed > 25


@pytest.mark.parametrize("name", ["producttrucks-5x60", "productdepots-15x200", "productsource-6x30"])
def test_there_is_a_plan_however_short_the_run(name):
    problem = ff.Problem(**planner_problem(name, "short"))
    front = ff.solve(problem, time_limit=0)
    assert front.points
    assert front.points[0].lower_bound <= front.points[0].cost


WORKS = {
    "products": ["Cement", "Mortar"],
    "origins": [
        {"name": "Linz", "supply": 200, "products": {"Cement": {}, "Mortar": {"supply": 80}}},
        {"name": "Wels", "supply": 300, "products": {"Cement": {}}},
    ],
    "destinations": [
        {"name": "Graz", "products": {"Cement": {"demand": 50}, "Mortar": {"demand": 40}}},
        {"name": "Wien", "products": {"Cement": {"demand": 60}, "Mortar": {"demand": 30}}},
    ],
    "routes": [
        {"origin": origin, "destination": destination, "unit_cost": 1}
        for origin in ("Linz", "Wels")
        for destination in ("Graz", "Wien")
    ],
    "total_flow": "free",
}
LINZ, WELS = ("origins", 0), ("origins", 1)
GRAZ = ("destinations", 0, "products")
WITH_LIME = {("products",): ["Cement", "Mortar", "Lime"], (*LINZ, "products", "Lime"): {}}
WITH_LIME |= {(*GRAZ, "Lime"): {"demand": 50}}


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        (
            {(*GRAZ, "Mortar", "demand"): 90},
            "'Mortar' is short by 40: only 'Linz' makes it, and it holds 80.",
        ),
        (
            {(*GRAZ, "Mortar", "demand"): 90, (*WELS, "products", "Mortar"): {"supply": 15.5}},
            "'Mortar' is short by 24.5: only 'Linz' and 'Wels' make it, and they hold 95.5.",
        ),
        (
            WITH_LIME | {(*LINZ, "supply"): 100},
            "'Mortar' and 'Lime' are together short by 20: only 'Linz' makes them, and it holds 100.",
        ),
        (
            {("routes", 1, "route_capacity"): 10},
            "'Mortar' is short by 20. 'Wien' cannot be served in full: the demand is 30, and 10 can arrive.",
        ),
        (
            WITH_LIME | {("routes", 0, "route_capacity"): 60},
            "Each product could be delivered by itself, but together they need more",
        ),
        (
            {("routes", 1, "products"): {"Mortar": {"closed": True}}},
            "- The route 'Linz' -> 'Wien' may not carry any of 'Mortar'.",
        ),
        (
            {(*LINZ, "products", "Mortar", "at_least"): 75},
            "- The origin 'Linz' must send at least 75 of 'Mortar'.",
        ),
        (
            {("limits",): [{"name": "Mixer", "in": "origins", "weights": {"Mortar": 2}, "at_most": 100}]},
            "- The limit 'Mixer' allows at most a weighted amount of 100.",
        ),
    ],
)
def test_a_problem_without_a_plan_names_the_product_and_the_cause(changes, said):
    keywords = copy.deepcopy(WORKS)
    for (*path, key), value in changes.items():
        holder = keywords
        for step in path:
            holder = holder[step]
        holder[key] = copy.deepcopy(value)
    with pytest.raises(ff.Infeasible) as raised:
        ff.solve(ff.Problem(**keywords))
    assert said in str(raised.value)

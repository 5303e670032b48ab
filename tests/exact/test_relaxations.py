"""The parts of the lower bounds, each held to enumeration or to its certificate."""

import itertools
import math
import random

import numpy as np
import pytest
from support.enumeration import enumerate_front
from support.network_trials import enumerated_network, enumerated_study
from support.solved import charged_problem, context_of

import freightfront as ff
from freightfront.exact.network.envelopes import Box
from freightfront.exact.relaxations.by_origin import SharedByOrigin
from freightfront.exact.relaxations.decomposition import Decomposition
from freightfront.exact.relaxations.linear_front import linear_potentials
from freightfront.exact.relaxations.pattern_model import PatternModel
from freightfront.exact.trees.origin_tree import OriginTree
from freightfront.exact.trees.site_tree import SharedByDestination, SiteTree
from freightfront.kernels import pricing
from freightfront.kernels.block_limits import fix_arcs, load_node
from freightfront.kernels.master import NONE

GO_ON = np.zeros(1, np.uint8)


def feasible_networks():
    """Each with the least cost of any plan, by enumeration."""
    for problem, _, truth in (*map(enumerated_network, range(68)), *map(enumerated_study, range(40))):
        if truth:
            yield context_of(problem), truth[0][0]


def loaded(context):
    network = context.network
    box = context.rules.narrowed(Box.at(network, network.top_threshold))
    decomposition = Decomposition(network, context.rules, box, with_links=False)
    generator = decomposition.generator()
    generator.master.state["tolerance"] = 1e-9
    assert load_node(*generator, decomposition.limits) >= 0
    return decomposition, generator


def solve_master(context, decomposition, generator, cutoff):
    duals = decomposition.duals(linear_potentials(context, context.network.top_threshold))
    return pricing.solve_by_simplex(*generator, duals, 10.0, cutoff, 0.0, GO_ON)


def least_value(context, decomposition, limits, positions, duals):
    """Of one block, by trying every amount on every arc at the model's exact costs."""
    network, records = context.network, decomposition.blocks.arcs[positions]
    sums, multipliers = context.rules.sums, decomposition.multipliers(duals)
    choices = []
    for position, record in zip(positions, records, strict=True):
        amounts = np.arange(limits["lower"][position], limits["upper"][position] + 1)
        arcs = np.full(len(amounts), decomposition.arcs[position])
        costs = network.exact_costs(arcs, amounts).astype(float) / network.instance.units.cost_denominator
        costs += (duals[record["tail"]] - duals[record["head"]]) * decomposition.blocks.unit * amounts
        added = [sums.totals(arcs[:1], np.array([amount])) for amount in amounts]
        costs += [float(multipliers @ each) for each in added]
        allowed = np.isfinite(network.lines(arcs, amounts).intercept)
        choices.append(list(itertools.compress(zip(amounts.tolist(), costs, added, strict=True), allowed)))
    signs, sources = records["sign"].tolist(), records["source"].tolist()
    values = (
        sum(cost for _, cost, _ in pattern)
        for pattern in itertools.product(*choices)
        if sum(sign * amount for sign, (amount, *_) in zip(signs, pattern, strict=True)) == 0
        and len({source for source, (amount, *_) in zip(sources, pattern, strict=True) if source and amount})
        < 2
        and (sum(added for _, _, added in pattern) <= sums.most)[context.rules.is_local].all()
    )
    return min(values, default=math.inf)


def test_pricing_finds_the_cheapest_pattern_of_each_block_at_any_duals():
    draw, compared = np.random.default_rng(0), 0
    for context, least_cost in feasible_networks():
        decomposition, generator = loaded(context)
        blocks, limits = decomposition.blocks, generator.pricer.limits
        duals = np.append(0, draw.normal(0, 10, blocks.equations))
        bound, _, _ = pricing.solve_by_simplex(*generator, duals, 1.0, -math.inf, 0.0, GO_ON)
        assert bound <= least_cost
        assert bound == pytest.approx(generator.pool.value.sum(), abs=1e-6)
        of_real_arcs = blocks.arcs["block"][: len(decomposition.arcs)]
        for block in np.unique(of_real_arcs):
            positions = np.flatnonzero(of_real_arcs == block)
            if np.prod(limits["upper"][positions] - limits["lower"][positions] + 1.0) < 5000:
                truth = least_value(context, decomposition, limits, positions, duals)
                assert generator.pool.value[block] == pytest.approx(truth, abs=1e-6)
                compared += len(positions) > 2
    assert compared > 40


def counted_loads_problem(seed):
    """Three routes into one customer, with limits on their loads and uses: some its own, some shared."""
    draw = random.Random(seed)
    routes = [{"origin": "1", "destination": "2", "unit_cost": 1, "load_size": 2}]
    for origin in "123":
        route = {"origin": origin, "destination": "1", "unit_cost": draw.randint(0, 6)}
        route |= {"load_size": draw.choice([1, 3, 3, 3, 4]), "route_charge": draw.choice([0, 4, 9])}
        route |= draw.choice([{}, {}, {}, {"minimum_charge": 12}, {"minimum_lot": 5}, {"at_least": 2}])
        routes.append(route | {"group": draw.choice("AAB")})
    own = {"in": "routes", "where": {"destination": "1"}}
    limits = [
        {"in": "routes", "of": "loads", "at_least": 5},
        {"in": "routes", "of": "used", "at_least": 3},
        {"in": "routes", "where": {"origin": ["1", "2"]}, "of": "loads", "at_most": 6},
        own | {"of": "loads", "at_most": draw.randint(4, 6)},
        own | {"of": "loads", "per": "group", "at_most": 3},
        own | {"of": "used", "at_most": 2},
    ]
    demand = [draw.randint(8, 12), 4]
    return ff.Problem(supply=[20] * 3, demand=demand, routes=routes, limits=draw.sample(limits, 3))


def test_pricing_is_exact_when_loads_earn_money_and_a_block_has_limits_of_its_own():
    draw, compared = np.random.default_rng(0), 0
    for seed in range(100):
        context = context_of(counted_loads_problem(seed))
        if context.rules.narrowed(Box.at(context.network, 0)) is None:
            continue
        decomposition, generator = loaded(context)
        positions = np.flatnonzero(generator.blocks.arcs["block"][: len(decomposition.arcs)] == 0)
        for _ in range(4):
            duals = np.append(0, draw.normal(-10, 25, generator.blocks.equations))
            generator.master.state["has_basis"] = False
            pricing.solve_by_simplex(*generator, duals, 1.0, -math.inf, 0.0, GO_ON)
            truth = least_value(context, decomposition, generator.pricer.limits, positions, duals)
            assert generator.pool.value[0] == pytest.approx(truth, abs=1e-6), seed
            compared += truth < math.inf
    assert compared > 200


def test_the_master_solution_is_feasible_and_costs_what_its_duals_prove():
    for context, least_cost in feasible_networks():
        decomposition, generator = loaded(context)
        _, bound, cost = solve_master(context, decomposition, generator, math.inf)
        master = generator.master
        columns = master.columns[: master.state["columns"][0]]
        columns = columns[columns["position"] != NONE]
        activity = np.zeros(len(master.constraints))
        for column in columns:
            entries = master.entries[column["first_entry"] : column["end_entry"]]
            np.add.at(activity, entries["constraint"], column["weight"] * entries["coefficient"])
        assert columns["weight"].min() > -1e-9
        assert np.bincount(columns["block"], columns["weight"]) == pytest.approx(1)
        assert activity[1:] == pytest.approx(0, abs=1e-7)
        assert cost == pytest.approx(columns["weight"] @ columns["cost"], abs=1e-6)
        assert cost - 1e-5 <= bound <= least_cost


@pytest.mark.parametrize("seed", range(4))
def test_the_master_with_links_gains_on_the_one_without(seed):
    draw = np.random.default_rng(seed)
    problem = ff.Problem(
        supply=[400] * 6,
        demand=draw.integers(5, 30, 20),
        unit_cost=draw.integers(1, 30, (6, 20)),
        origin_steps=[[{"above": 0, "charge": 600}]] * 6,
    )
    least_cost, context = ff.solve(problem).points[0].cost, context_of(problem)
    without_links, _, _ = solve_master(context, *loaded(context), math.inf)
    tree = SiteTree(context, context.network.top_threshold, SharedByDestination(context))
    bound = tree.root().visit(1.1 * least_cost).bound
    assert without_links + 0.8 * (least_cost - without_links) < bound <= least_cost


def fixed_by_destination(context, cutoff):
    decomposition, generator = loaded(context)
    _, bound, _ = solve_master(context, decomposition, generator, cutoff)
    limits = decomposition.limits.copy()
    return decomposition.box(limits[: fix_arcs(*generator, cutoff - bound, True, limits)])


def fixed_by_origin(context, cutoff):
    tree = OriginTree(context, context.network.top_threshold, SharedByOrigin(context, split=False))
    (child,) = tree.root().visit(cutoff).children
    return child.box()


def pattern_ascent(context, cutoff):
    top = context.network.top_threshold
    model = PatternModel(context, context.network.arcs_at(top))
    return model, model.ascend(model.whole(linear_potentials(context, top)), cutoff, 200.0)


def fixed_by_patterns(context, cutoff):
    model, ascent = pattern_ascent(context, cutoff)
    return model.box(ascent.branch)


@pytest.mark.parametrize("fixed", [fixed_by_destination, fixed_by_origin, fixed_by_patterns])
def test_reduced_cost_fixing_closes_routes_and_keeps_the_best_plan(fixed):
    closed = 0
    for seed in range(12):
        problem = charged_problem(4, 12, seed, times=1, steps=seed % 2, loads=seed % 3 == 0)
        (best,) = ff.solve(problem).points
        context = context_of(problem)
        box = fixed(context, best.cost + 0.5)
        arcs, _ = context.network.flow_of(best.shipments.plan)
        assert np.isin(arcs, box.arcs).all()
        flow = context.network.spread(best.shipments.plan, box.arcs)
        assert ((box.lower <= flow) & (flow <= box.upper)).all()
        closed += 48 - np.count_nonzero(box.upper[context.network.first_route :])
    assert closed > 48


def cancelling_problem(seed):
    """Huge costs whose sum is the same small number in every plan, so that a bound is mostly rounding
    error."""
    draw = random.Random(seed)
    huge = draw.randint(10**11, 10**12)
    routes = [
        {
            "origin": str(origin + 1),
            "destination": str(destination + 1),
            "unit_cost": round((huge, -huge)[origin] + draw.uniform(0, 9), 2),
            "route_charge": round(draw.uniform(0, 20), 2),
            "time": 1,
            "load_size": None,
            "route_capacity": None,
        }
        for origin in range(2)
        for destination in range(3)
    ]
    return {
        "supply": [6, 6],
        "demand": draw.choice([[3, 4, 5], [2, 3, 7]]),
        "routes": routes,
        "total_flow": 12,
    }


def test_the_pattern_bound_allows_for_its_rounding_errors():
    """Without its margin, the bound passes the least cost on about half of these."""
    near = 0
    for keywords in map(cancelling_problem, range(40)):
        _, [(least_cost, _)] = enumerate_front(keywords, 1)
        _, ascent = pattern_ascent(context_of(ff.Problem(**keywords)), least_cost + 100)
        assert ascent.bound <= least_cost
        near += ascent.bound > least_cost - 2
    assert near > 30

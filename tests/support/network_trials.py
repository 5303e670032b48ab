"""What must hold on each small random network, for the tests and for `benchmarks/differential.py`."""

import functools
import math

import numpy as np
import pytest
from support.networks import enumerate_network, random_network
from support.solved import PROOFS, assert_honest, use_only
from support.studies import enumerate_study, random_study

import freightfront as ff
from freightfront.exact import parameters
from freightfront.exact.multipliers import Multipliers


@functools.lru_cache(200)
def enumerated_network(seed):
    """The problem, its total flow, and its true front, which is empty if there is no plan."""
    keywords, grid = random_network(seed)
    return ff.Problem(**keywords), *enumerate_network(keywords, grid)


@functools.lru_cache(200)
def enumerated_study(seed, deadline=math.inf, with_products=False):
    """Likewise, with limits on sums and the terms that go with them."""
    keywords, grid = random_study(seed, with_products)
    return ff.Problem(**keywords), *enumerate_study(keywords, grid, deadline)


enumerated_products = functools.partial(enumerated_study, with_products=True)
PRODUCT_PROOFS = ("by destination", "envelopes")  # the others never meet several products


def assert_proved(seed, enumerated=enumerated_network, **options):
    problem, total, truth = enumerated(seed)
    if not truth:
        with pytest.raises(ff.Infeasible):
            ff.solve(problem, **options)
        return
    front = ff.solve(problem, seed=seed, **options)
    assert (front.status, front.total_flow) == ("optimal", total), f"seed {seed}"
    assert_honest(front, truth, is_hard=True)


def assert_proved_by(proof, seed, enumerated=enumerated_network):
    with pytest.MonkeyPatch.context() as patch:
        use_only(patch, proof)
        assert_proved(seed, enumerated, threads=1)


def assert_proved_at_any_multipliers(seed):
    """The bound by origin takes its multipliers from another method, and must hold whatever they are."""
    draw = np.random.default_rng(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Multipliers, "near", lambda _, __, count: draw.normal(0, 2, count) ** 3)
        assert_proved_by("by origin", seed, enumerated_study)


def assert_study_proved_within(deadline, seed, enumerated=enumerated_study):
    assert_proved(seed, functools.partial(enumerated, deadline=deadline), deadline=deadline, threads=1)


def assert_honest_if_cut_short(seed, enumerated=enumerated_network, **options):
    """Then resume it. Returns the status of the short run."""
    problem, total, truth = enumerated(seed)
    try:
        front = ff.solve(problem, threads=1, **options)
    except ff.Infeasible:
        assert not truth, f"seed {seed}"
        return "infeasible"
    if truth:
        assert front.total_flow == total
        assert_honest(front, truth, is_hard=True)
    else:
        assert (front.status, front.points) == ("stopped", ())
    assert_proved(seed, enumerated, threads=1, resume=front)
    return front.status


def trial(seed, enumerated=enumerated_network, proofs=PROOFS):
    for proof in proofs:
        assert_proved_by(proof, seed, enumerated)
    for only in (None, "cheapest", "fastest"):
        assert_proved(seed, enumerated, only=only, threads=1 + seed % 2)
    for options in ({"time_limit": 0}, {"gap": 0.2}):
        assert_honest_if_cut_short(seed, enumerated, **options)


def study_trial(seed):
    trial(seed, enumerated_study)
    assert_proved_at_any_multipliers(seed)
    assert_study_proved_within(1 + seed % 4, seed)


def assert_proved_as_if_large(seed):
    """With the links, the quick pricing and the first plan that only large problems with products get."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(parameters.Sizes, "few_product_routes", 0)
        patch.setattr(parameters.ByRoutes, "small", 0)
        patch.setattr(parameters.ByRoutes, "quick_steps", 1 + seed % 3)
        patch.setattr(parameters.Constructing, "arcs_for_program", 0 if seed % 2 else math.inf)
        assert_proved_by("by destination", seed, enumerated_products)
        assert_proved(seed, enumerated_products, threads=1 + seed // 2 % 2)


def product_trial(seed):
    assert_proved_as_if_large(seed)
    trial(seed, enumerated_products, PRODUCT_PROOFS)
    assert_study_proved_within(1 + seed % 4, seed, enumerated_products)

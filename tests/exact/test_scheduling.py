"""Which methods a problem gets, and what the solver reports of them."""

import logging
import re

import numpy as np
import pytest
from large_problems import large_problem
from support.command import EXAMPLE, run
from support.solved import charged_problem, context_of, one_source_problem

import freightfront as ff
from freightfront.exact.scheduling import portfolio
from freightfront.exact.scheduling.kinds import Kind


def generated(origins, depots, customers, *features):
    return ff.Problem(**large_problem(origins, depots, customers, features, seed=1))


PROBLEMS = {
    Kind.ONE_SOURCE_AT_SCALE: lambda: one_source_problem(0, plants=4, customers=60),
    Kind.ONE_SOURCE: lambda: one_source_problem(0, plants=6, customers=20),
    Kind.PLACES_WITH_SUMS: lambda: generated(5, 0, 20, "steps").change(
        "settings", set={"service_level": 0.9}
    ),
    Kind.NETWORK: lambda: generated(3, 2, 10, "steps"),
    Kind.PLACES: lambda: generated(5, 0, 20, "steps"),
    Kind.PLACES_AT_SCALE: lambda: generated(60, 0, 1000, "steps"),
    Kind.SMALL_AMOUNTS: lambda: charged_problem(8, 10, seed=1),
    Kind.LOADS: lambda: generated(5, 0, 20, "trucks"),
    Kind.MODERATE_AMOUNTS: lambda: charged_problem(8, 10, seed=1, largest_amount=900),
    Kind.MANY_DESTINATIONS: lambda: charged_problem(4, 60, seed=1, largest_amount=10**5),
    Kind.FEW_ROUTES: lambda: charged_problem(8, 10, seed=1, largest_amount=10**5),
    Kind.MANY_ROUTES: lambda: charged_problem(40, 60, seed=1, largest_amount=10**5),
}


@pytest.mark.parametrize("kind", Kind)
def test_each_kind_is_recognised_and_gets_a_proof_and_a_heuristic(kind):
    context = context_of(PROBLEMS[kind]())
    at = portfolio.Threshold(
        context, context.network.top_threshold, lambda: np.inf, portfolio.Shared(context)
    )
    assert at.kind is kind
    chosen = [method for method in portfolio.METHODS if method.share(at) and not method.other_share]
    assert {method.proves for method in chosen} == {True, False}


def test_the_shares_name_every_method_and_no_other():
    named = {name for shares in portfolio.SHARES.values() for name in shares}
    assert named == {method.name for method in portfolio.METHODS if not method.other_share}


def test_a_front_says_what_each_method_did():
    problem = charged_problem(8, 10, seed=1)
    front = ff.solve(problem, threads=1)
    by_method = {row.method: row for row in front.statistics}
    assert by_method["patterns"].nodes >= len(front.points)
    assert by_method["patterns"].bounds > 0 == by_method["annealing"].bounds == by_method["annealing"].nodes
    assert by_method["annealing"].work > 0 < by_method["linear relaxation"].plans
    assert sum(row.plans for row in front.statistics) >= len(front.points)
    assert ff.solve(problem, threads=1).statistics == front.statistics


def test_verbose_logs_the_progress_and_the_methods_beside_the_usual_output():
    quiet, verbose = run("solve", EXAMPLE, "--threads", 1), run("solve", EXAMPLE, "--threads", 1, "--verbose")
    assert (verbose.out, "Nodes" in quiet.err) == (quiet.out, False)
    assert re.search(r"Seconds +Nodes +Plans +Cheapest +Lower bound +Widest gap", verbose.err)
    assert re.search(r"\d +3 +506\.00 +506\.00 +0\.000%", verbose.err)
    assert re.search(r"^linear relaxation +0 +[\d.]+% +\d+ +\d+$", verbose.err, re.MULTILINE)
    assert "Nodes" not in run("solve", EXAMPLE).err


def test_the_log_is_there_for_python_too(caplog):
    with caplog.at_level(logging.DEBUG, "freightfront.solver"):
        ff.solve(ff.read(EXAMPLE))
    assert "Better plans" in caplog.text

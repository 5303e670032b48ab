"""The kernels in the groups that methods ask for. One process compiles a group, since its kernels share
much code. A kernel comes after those that it calls."""

from typing import Any

from . import (
    annealing,
    assignment,
    block_limits,
    branching,
    columns,
    master_solution,
    maxflow,
    origin_state,
    origins,
    patterns,
    pricing,
    product_search,
    pseudocosts,
    simplex,
    tariffs,
)
from .dispatch import Kernel


class Group:
    def __init__(self, name: str, *kernels: Any) -> None:
        self.name = name  # for a sentence
        self.kernels: tuple[Kernel, ...] = kernels

    @property
    def is_compiled(self) -> bool:
        return all(kernel.compiled for kernel in self.kernels)

    def load(self) -> bool:
        """Take from the cache all that it has. Returns whether the group is compiled."""
        for kernel in self.kernels:
            kernel.load()
        return self.is_compiled


FLOWS = Group(
    "the network simplex",
    maxflow.augment,
    simplex.optimise,
    simplex.reprice,
    simplex.first_improving,
    simplex.list_cheap,
)
TARIFFS = Group("the cost functions", tariffs.list_envelopes, tariffs.describe, tariffs.list_breakpoints)
ANNEALING = Group("the annealing search", annealing.any_general, annealing.anneal)
ASSIGNMENT = Group("the assignment search", assignment.anneal)
PATTERNS = Group("the bound by patterns", patterns.ascend, patterns.read_picks)
BY_ORIGIN = Group(
    "the bound by origin",
    pseudocosts.best_split,
    origin_state.load_routes,
    origins.improve_duals,
    origins.fix_origins,
    origins.fix_routes,
)
BY_DESTINATION = Group(
    "the bound by destination",
    block_limits.load_node,
    master_solution.read_solution,
    block_limits.fix_arcs,
    pricing.solve_by_simplex,
    branching.grow,
)
SITES = Group(
    "the bound on sites", pseudocosts.best_split, pricing.solve_by_gradient, columns.rewrite_entries
)
PRODUCTS = Group("the search for several products", product_search.cheapest_product_pattern)

# The slowest come first, so that processes that compile them all end together.
GROUPS = (BY_DESTINATION, SITES, PRODUCTS, BY_ORIGIN, PATTERNS, ANNEALING, FLOWS, TARIFFS, ASSIGNMENT)

"""The kernels' tuning constants. They are named tuples, which Numba compiles as constants."""

from typing import NamedTuple


class _Pricing(NamedTuple):
    """Column generation, and the tree on it."""

    simplex_rounds: int = 400  # the most of pricing, at one node
    scale_of_dual: float = 0.25  # see `master_gradient._scale`
    broken_link: float = 0.45  # see `master_gradient.iterate`
    widenings: int = 24  # of the box that stabilises the duals, before the node is given up
    column_memory: int = 60  # solves for which a column is kept unused
    blocks_per_choice: int = 24  # that the master's partial pricing looks at
    sparse_pivot: int = 4  # a pivot is sparse if fewer than one basic weight in this many moves
    search_steps: int = 10_000  # for one block; past them it gives a bound, and the best pattern so far
    product_steps: int = 3000  # likewise, with several products
    quick_stride: int = 6  # quick pricing solves each block at least once in this many passes
    product_depth: int = 200  # of that search
    steps_before_rates: int = 10  # past these, a search is worth the closer and slower bound on rate cards
    patience: float = 0.05  # a node ends once its bound could rise by only this share of the gap
    dive_patience: float = 0.5
    stake_of_a_rule: float = 0.1  # for branching on a side constraint, as a share of the larger amount's cost
    pseudocost_prior: float = 0.3  # the distance of history that a split's stake counts as


class _Scales(NamedTuple):
    """Of the products' duals; see `master_gradient._adapt_scales`."""

    aligned: float = 0.6  # the cosine between two successive moves, above which the scales grow
    growth: float = 3.0
    turning: float = 0.3  # and below which they fall
    fall: float = 0.5
    range: float = 3000.0  # the largest scale, as a multiple of the least


class _Knapsacks(NamedTuple):
    """The origins' subproblems, and the places' in the pattern bound."""

    steps: int = 600  # of one depth-first search
    covers: int = 512  # that are still open, in the search for enough capacity
    changes: int = 8192  # that this search may try
    prices: int = 30  # of capacity, that it may try first
    listings: int = 4  # attempts at a list of an origin's routes that is long enough
    passes: int = 7  # of the pattern bound between two tests of its pace; the first only fills the tables


class _Penalties(NamedTuple):
    """For breaking a sender's limits while single sources are annealed."""

    rise: float = 1.02
    fall: float = 0.99
    moves_per_review: int = 64
    range: float = 1e6  # either way from where a penalty starts


PRICING = _Pricing()
SCALES = _Scales()
KNAPSACKS = _Knapsacks()
PENALTIES = _Penalties()

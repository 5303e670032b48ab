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


class _Volume(NamedTuple):
    """The volume algorithm. Its step is `pace` times the distance to the cutoff."""

    trials: int
    pace: float
    least_share: float  # of a trial's subgradient in the direction
    growth: float  # of the pace after a gain
    patience: int  # trials without a gain, after which the pace falls
    slowing: float = 0.7
    review: int = 30  # trials between two tests of whether the cutoff is in reach
    reviews_left: int = 10  # in which it must be


class _Knapsacks(NamedTuple):
    """The origins' subproblems, and the places' in the pattern bound."""

    steps: int = 600  # of one depth-first search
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
VOLUME_AT_ROOT = _Volume(trials=400, pace=0.1, least_share=0.03, growth=1.15, patience=8)
VOLUME_BELOW_ROOT = _Volume(trials=150, pace=0.06, least_share=0.1, growth=1.2, patience=4)
KNAPSACKS = _Knapsacks()
PENALTIES = _Penalties()

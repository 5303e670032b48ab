"""Branch and price by destination: first on which sites are used, and then in a `RouteTree`."""

import math
import threading
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...kernels import pricing
from ...kernels.block_limits import fix_arcs, load_node
from ...kernels.columns import rewrite_entries
from ...kernels.pseudocosts import new_pseudocosts
from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.circulation import Network
from ..network.envelopes import Box, envelopes
from ..network.levels import Levels
from ..parameters import BySites, Overheads, Sizes
from ..relaxations.decomposition import ColumnGenerator, Decomposition, find_sites
from ..relaxations.min_cost_flow import feasible_graph
from .lagrangian import LagrangianTree, LagrangianVisit
from .nodes import Node, Split, Visit, choose_split
from .route_tree import RouteTree


class SiteNode(NamedTuple):
    tree: "SiteTree"
    limits: Ints  # see `Decomposition.limits`; nodes share it where they can
    sites: Ints  # a row of (lower, upper) for each, which overrides `limits`
    duals: Floats  # its parent's
    fixed_at: float = math.inf  # the gap at which arcs were last fixed
    split: Split | None = None

    @property
    def bytes(self) -> int:
        return self.duals.nbytes // 2 + self.sites.nbytes

    def visit(self, cutoff: float, greedy: bool = False) -> Visit:
        return _SiteVisit(self, cutoff, greedy).run()


def has_few_product_routes(network: Network) -> bool:
    return bool(network.products) and len(network.instance.routes) <= Sizes.few_product_routes


class SharedByDestination:
    """What all thresholds share, so that duals, patterns and pseudocosts carry over."""

    def __init__(self, context: Context) -> None:
        self.levels = Levels(context.network, context.rules)
        network = self.levels.network
        # The service level binds most at the least threshold, so its equation there serves every other.
        rules = self.levels.at(context.least_threshold).rules
        whole = Box.at(network, network.top_threshold)
        has_sites = len(find_sites(network, rules, whole)[0]) and not has_few_product_routes(context.network)
        self.linked = Decomposition(network, rules, whole, with_links=True) if has_sites else None
        self.pseudocosts = new_pseudocosts(len(context.network.tail) + 1)
        self.site_pseudocosts = new_pseudocosts(network.first_route)
        self.solved: set[int] = set()  # the thresholds whose roots are
        self._roots: dict[int, ColumnGenerator] = {}  # as the last few of those left it
        self._idle: list[tuple[int, ColumnGenerator]] = []
        self._lock = threading.Lock()

    def keep_root(self, linked: Decomposition, threshold: int, generator: ColumnGenerator) -> None:
        self.solved.add(threshold)
        kept = generator.copy(linked.blocks)
        kept.take_work()
        self._roots = dict([*self._roots.items(), (threshold, kept)][-_most_roots(kept) :])

    def nearest_root(self, threshold: int) -> ColumnGenerator | None:
        roots = self._roots
        return roots.get(min(roots, key=lambda other: abs(other - threshold), default=0))

    def take_generator(self, linked: Decomposition, threshold: int) -> ColumnGenerator:
        """One that no other thread is using, with patterns that suit the threshold."""
        with self._lock:
            for k, (idle_threshold, _) in enumerate(self._idle):
                if idle_threshold == threshold:
                    return self._idle.pop(k)[1]
        if (nearest := self.nearest_root(threshold)) is None:
            return linked.generator()
        generator = nearest.copy(linked.blocks)
        if linked is not self.linked:
            rewrite_entries(generator.blocks, generator.pool, generator.master)
        return generator

    def leave_generator(self, threshold: int, generator: ColumnGenerator) -> None:
        with self._lock:
            self._idle = [(threshold, generator), *self._idle[: 2 * _most_roots(generator)]]


def _most_roots(generator: ColumnGenerator) -> int:
    return min(BySites.roots_kept, max(2, int(BySites.root_bytes / generator.bytes)))


class SiteTree(LagrangianTree):
    def __init__(self, context: Context, threshold: int, shared: SharedByDestination) -> None:
        super().__init__(context, threshold)
        self.shared = shared
        self.levels = shared.levels
        self.linked = shared.linked
        if self.linked and context.service_threshold is not None:
            self.levels = self.levels.at(threshold)
            self.linked = self.linked.at(self.levels.rules)

    def root(self) -> Node:
        if (linked := self.linked) is None:
            return self.unlinked_root()
        nearest = self.shared.nearest_root(self.threshold)
        if nearest is None:
            return self._site_node(
                linked, self.whole_box(), linked.duals(self.levels.split_potential(self.potential))
            )
        return self._site_node(linked, self.whole_box(), nearest.master.duals.copy())

    def unlinked_root(self) -> Node:
        box = self.whole_box()
        return RouteTree(
            self.context,
            self.threshold,
            box,
            self.potential,
            self.shared.pseudocosts,
            is_root=self.linked is None,
        )

    def within(self, node: Node, box: Box) -> Node:
        if self.linked and isinstance(node, SiteNode):
            return self._site_node(self.linked, box, node.duals)
        return self.route_tree(box, node.potential if isinstance(node, RouteTree) else self.potential)

    def route_tree(self, box: Box, potential: Floats) -> RouteTree:
        return RouteTree(self.context, self.threshold, box, potential, self.shared.pseudocosts)

    def _site_node(self, linked: Decomposition, box: Box, duals: Floats) -> SiteNode:
        limits = linked.limits_of(self.levels.split(box))
        return SiteNode(self, limits, limits[linked.site_rows(limits), 1:], duals)


class UnlinkedTree(SiteTree):
    """Its bound on the cost is weak. But its duals can grow at once to any size, as they must to show that
    the limited sums leave no plan; those of the gradient method cannot."""

    def root(self) -> Node:
        return self.unlinked_root()


class _SiteVisit(LagrangianVisit):
    visits_per_rounding = BySites.visits_per_rounding

    def __init__(self, node: SiteNode, cutoff: float, greedy: bool) -> None:
        super().__init__(node.tree, node.split, cutoff, greedy)
        self._node = node._replace(sites=node.sites.copy())
        self._tree = node.tree
        self._shared = node.tree.shared
        assert node.tree.linked is not None  # or there would be no such node
        self._linked = node.tree.linked
        self._levels = node.tree.levels
        self._rules = node.tree.levels.rules
        self._site_arcs = self._linked.arcs[self._linked.sites]
        self._generator = self._shared.take_generator(self._linked, self.threshold)
        self.is_root = self.threshold not in self._shared.solved

    def load(self) -> Visit | None:
        if not self._rules.narrow_sites(self._site_arcs, *self._node.sites.T):
            return Visit()
        self._node.sites[:, 1] *= self._levels.has_open_sender(self._site_arcs, self._node.sites[:, 1] > 0)
        self._limits = self._linked.with_sites(self._node.limits, self._node.sites)
        undecided = load_node(*self._generator, self._limits)
        if undecided:
            return Visit() if undecided < 0 else None
        box = self._linked.box(self._narrowed(math.inf, routes_too=False))
        merged = self._levels.merged(box)
        return Visit(-math.inf, [self._tree.route_tree(merged, self._potential(box))]) if merged else Visit()

    def bound(self) -> float:
        master = self._generator.master
        shares = self._levels.shares(self._site_arcs)
        stakes = float(self._linked.site_stakes @ shares)
        # The levels of a site have a link each where it had one, so each link's dual takes smaller steps.
        link_stakes = float(self._linked.site_stakes @ shares**2)
        master.state["dual_scale"] = BySites.dual_scale * link_stakes / len(master.blocks)
        master.state["tolerance"] = 1e-9 * stakes / len(master.blocks)
        self._estimate = math.inf
        if self.context.network.products and not self.greedy:
            self._solve(stakes, BySites.rounds, is_quick=True)
            bound = self._solve(stakes, BySites.rounds_after_quick, is_quick=False)
        else:
            bound = self._solve(stakes, BySites.rounds, is_quick=self.greedy)
        if self.is_root and bound < self.cutoff:
            self._shared.keep_root(self._linked, self.threshold, self._generator)
            multipliers = self._levels.merged_multipliers(self._linked.multipliers(master.duals))
            self.context.multipliers.keep(self.threshold, multipliers)
            if self.context.network.products:
                potential = self._potential(self._linked.box(self._limits), master.duals)
                self.context.multipliers.keep_potential(self.threshold, potential)
        return bound

    def _solve(self, stakes: float, rounds: int, *, is_quick: bool) -> float:
        """Move the node's duals on, and note how much each site is used."""
        master = self._generator.master
        self._generator.set_quick(is_quick)
        patience = BySites.greedy_patience if self.greedy else BySites.patience
        before = math.inf if math.isnan(self._estimate) else self._estimate
        bound, self._last_bound, self._estimate = pricing.solve_by_gradient(
            *self._generator,
            self._node.duals,
            before,
            self.cutoff,
            BySites.root_patience if self.is_root else patience,
            BySites.widest_gap * stakes,
            BySites.narrowest_gap * stakes,
            rounds,
            BySites.iterations,
            self.context.clock.stop,
        )
        self._node = self._node._replace(duals=master.duals.copy())
        if self._estimate != before:  # or else the master has not been solved again
            first_use = self._linked.blocks.equations + 1
            self._use = master.constraints["activity"][first_use:][: len(self._site_arcs)].clip(0, 1)
        return bound

    def fix_by_reduced_cost(self) -> None:
        if math.isnan(self._estimate):
            return
        gap = self.cutoff - self._last_bound
        routes_too = gap < BySites.refixing * self._node.fixed_at and not self.greedy
        limits = self._narrowed(gap, routes_too)
        self._node = self._node._replace(sites=limits[self._linked.site_rows(limits), 1:])
        if routes_too:
            self._node = self._node._replace(limits=limits, fixed_at=gap)

    def round_to_plan(self, is_due: bool) -> int:
        """Open the sites that are used most, and more if need be."""
        context = self.context
        work = 0
        for box, potential in self._roundings() if is_due and not context.clock.stopped else ():
            narrowed = context.rules.narrowed(box)
            hulls = narrowed and envelopes(context.network, narrowed)
            if narrowed and hulls and feasible_graph(context.network, hulls):
                routes = self._tree.route_tree(narrowed, potential)
                return work + routes.visit(context.goal(self.threshold), greedy=True).work
            work += 200 * len(self._limits)
        return work

    def _roundings(self) -> Iterator[tuple[Box, Floats]]:
        lower, upper = self._node.sites.T
        preference = self._use + (lower > 0) - (upper == 0)
        is_required = self._rules.required(self._site_arcs, preference)
        has_room = self._rules.favoured(self._site_arcs, preference + is_required)
        for least_use in BySites.rounding_uses:
            is_open = ((lower > 0) | ((self._use >= least_use) & (upper > 0)) | is_required) & has_room
            is_open &= self._levels.has_open_sender(self._site_arcs, is_open)
            sites = np.column_stack((np.maximum(lower, is_open), upper * is_open))
            limits = self._linked.with_sites(self._node.limits, sites)
            if merged := self._levels.merged(box := self._linked.box(limits)):
                yield merged, self._potential(box)
                if self._levels.network is not self.context.network:  # the levels may be too small
                    yield self._with_any_level(merged), self._potential(box)

    def _with_any_level(self, box: Box) -> Box:
        network = self.context.network
        sites = network.sender_arcs
        upper = box.upper.copy()
        upper[sites] = network.upper[sites] * (upper[sites] > 0)
        return box._replace(upper=upper)

    def fix_near_integral(self) -> None:
        lower, upper = self._node.sites.T
        upper[(lower == 0) & (self._use < 1 - BySites.sure)] = 0
        lower[(upper > 0) & (lower == 0) & (self._use > BySites.sure)] = 1

    def branch(self, bound: float) -> Sequence[Node]:
        node = self._node
        undecided = np.flatnonzero((node.sites[:, 0] == 0) & (node.sites[:, 1] > 0))
        if not len(undecided):
            return [node._replace(split=None)]
        arcs = self._site_arcs[undecided]
        stakes = self._linked.site_stakes[undecided]
        use = self._use[undecided]
        best, splits = choose_split(self._shared.site_pseudocosts, arcs, stakes, use, bound)
        closed, opened = node.sites.copy(), node.sites.copy()
        closed[undecided[best], 1] = 0
        opened[undecided[best], 0] = 1
        return [node._replace(sites=(closed, opened)[split.side], split=split) for split in splits]

    def release(self) -> int:
        work = self._generator.take_work()
        self._shared.leave_generator(self.threshold, self._generator)
        return work + Overheads.site_visit

    def _narrowed(self, gap: float, routes_too: bool) -> Ints:
        """The limits that were loaded, less the amounts whose reduced cost reaches the gap."""
        return self._limits[: fix_arcs(*self._generator, gap, routes_too, self._limits)]

    def _potential(self, box: Box, duals: Floats | None = None) -> Floats:
        """By default, of the node's duals."""
        duals = self._node.duals if duals is None else duals
        others = self._levels.split_potential(self._tree.potential)
        return self._levels.merged_potential(self._linked.potential(duals, others), box)

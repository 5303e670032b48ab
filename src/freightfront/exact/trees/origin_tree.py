"""Branch and bound on the relaxation by origin: first on the origins' steps, and then on routes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernels import origin_state, origins
from ...model.numbers import Floats, Ints
from ..context import Context
from ..network.envelopes import Box
from ..parameters import Assigning, ByOrigin, Overheads
from ..relaxations.assignment import assign_in, has_assignments, senders_as_in
from ..relaxations.by_origin import Options, SharedByOrigin
from ..relaxations.envelope_bound import reroute
from .envelope_tree import EnvelopeNode
from .lagrangian import LagrangianTree, LagrangianVisit
from .nodes import Node, Split, Visit, choose_split
from .route_tree import RouteTree


class OriginNode(NamedTuple):
    tree: "OriginTree"
    origins: Ints  # a row of (lower, upper) for each, and then for each depot
    routes: Ints  # a row of (position, lower, upper) for each that is open; nodes share it where they can
    duals: Floats
    split: Split | None = None
    root_bound: float | None = None  # while this is the root and its bound still rises

    @property
    def bytes(self) -> int:
        return self.duals.nbytes + self.origins.nbytes + self.routes.nbytes * self.tree.shared.has_charges

    def visit(self, cutoff: float, greedy: bool = False) -> Visit:
        return _OriginVisit(self, cutoff, greedy).run()

    def box(self) -> Box:
        network = self.tree.context.network
        shared = self.tree.shared
        routes = self.routes[self.origins[shared.problem.origin[self.routes[:, 0]], 1] > 0]
        routes = routes[np.argsort(shared.arcs[routes[:, 0]])]
        box = Box.of(network, np.append(np.arange(network.first_route), shared.arcs[routes[:, 0]]))
        box.lower[network.sender_arcs], box.upper[network.sender_arcs] = self.origins.T
        box.lower[network.first_route :], box.upper[network.first_route :] = routes[:, 1:].T
        return box


class OriginTree(LagrangianTree):
    def __init__(self, context: Context, threshold: int, shared: SharedByOrigin) -> None:
        super().__init__(context, threshold)
        self.shared = self._unpriced = shared
        self.assigns = has_assignments(context.network)
        self.headroom = 0.0  # see `ByOrigin.headroom`

    def root(self) -> Node:
        context = self.context
        if context.rules.general_sums:
            multipliers = context.multipliers.near(self.threshold, len(context.rules.sums))
            self.shared = self._unpriced.with_multipliers(context, multipliers)
        return self._lagrangian_root()

    def _lagrangian_root(self) -> OriginNode:
        network = self.context.network
        arcs = self.shared.arcs
        live = np.flatnonzero(arcs < network.threshold_end[self.threshold])
        routes = np.column_stack((live, network.lower[arcs[live]], network.upper[arcs[live]]))
        limits = np.column_stack((network.lower[network.sender_arcs], network.upper[network.sender_arcs]))
        # With far fewer routes, duals are so much higher that they make a poor start.
        enough = 0.8 * network.threshold_end[self.threshold]
        if alike := [other for other in list(self.shared.duals) if network.threshold_end[other] >= enough]:
            duals = self.shared.duals[min(alike, key=lambda other: abs(other - self.threshold))]
        else:
            duals = self.potential[network.sender_count : network.source] - self.potential[network.source]
        return OriginNode(self, limits, routes, duals, root_bound=-math.inf)

    def within(self, node: Node, box: Box) -> Node:
        network = self.context.network
        start = node if isinstance(node, OriginNode) else self._lagrangian_root()
        limits = np.column_stack((box.lower[network.sender_arcs], box.upper[network.sender_arcs]))
        if not self.shared.has_charges:  # no neighbourhood narrows such routes
            return OriginNode(self, limits, start.routes, start.duals)
        rows = np.column_stack((self.shared.position[box.arcs], box.lower, box.upper))[network.first_route :]
        return OriginNode(self, limits, rows[np.argsort(rows[:, 0])], start.duals)


class _OriginVisit(LagrangianVisit):
    visits_per_rounding = ByOrigin.visits_per_rounding

    def __init__(self, node: OriginNode, cutoff: float, greedy: bool) -> None:
        super().__init__(node.tree, node.split, cutoff, greedy)
        self._node = node
        self._tree = node.tree
        self._shared = node.tree.shared
        self.is_root = self.refines = node.root_bound is not None

    def load(self) -> Visit | None:
        shared = self._shared
        try:
            self._state, self._loaded = shared.idle.pop()
        except IndexError:
            self._state = origin_state.empty_state(shared.problem, shared.origins, shared.destinations)
            self._loaded = None
        if self._loaded is not self._node.routes:
            routes = self._node.routes.copy() if shared.has_charges else self._node.routes
            self._node = self._node._replace(routes=routes)
            self._loaded = routes if origin_state.load_routes(shared.problem, self._state, routes) else None
        return Visit() if self._loaded is None or not self._narrow_counts() else None

    def _narrow_counts(self) -> bool:
        """Returns False if a count of sites cannot be kept."""
        if not self.context.rules.counts:
            return True
        self._node = self._node._replace(origins=self._node.origins.copy())
        arcs = self.context.network.sender_arcs.start + np.arange(len(self._node.origins))
        return self.context.rules.narrow_sites(arcs, *self._node.origins.T)

    def bound(self) -> float:
        duals = self._state.duals[:] = self._node.duals
        if self.is_root:
            self._tree.headroom = ByOrigin.headroom * float(np.abs(duals - np.median(duals)).mean())
        bound, self._uncovered = self._improve_duals(self._cover_pays())
        return bound

    def _cover_pays(self) -> bool:
        gain, uncovered_root = self._shared.cover_gains.get(self.threshold, (0.0, 0.0))
        gap = min(
            self.context.goal(self.threshold) - uncovered_root, ByOrigin.widest_gap * abs(uncovered_root)
        )
        return gain > ByOrigin.least_cover_gain * max(0.0, gap)

    def _improve_duals(self, covering: bool) -> tuple[float, float]:
        volume = ByOrigin.at_root if self.is_root else ByOrigin.below_root
        if self.context.network.depot_count and not self.is_root:
            volume = ByOrigin.with_depots
        settings = (
            self.cutoff,
            self._tree.headroom,
            origins.Volume(*volume, ByOrigin.common * covering),
            covering,
            self.context.clock.stop,
        )
        return origins.improve_duals(self._shared.problem, self._state, self._node.origins, *settings)

    def fix_by_reduced_cost(self) -> None:
        self._options = Options.of(self._state)
        gap = self.cutoff - self._uncovered
        limits = self._node.origins.copy()
        origins.fix_origins(self._shared.problem, self._state, gap, limits)
        routes = self._node.routes
        self._route_use = np.zeros(0)  # NaN where a route is decided
        if self._shared.has_charges:
            routes = routes.copy()
            use = np.full(len(routes), np.nan)
            origins.fix_routes(self._state, gap, routes, use)
            self._route_use = use[routes[:, 2] > 0]
            routes = routes[routes[:, 2] > 0]
        self._child = OriginNode(self._tree, limits, routes, self._state.duals.copy())

    def round_to_plan(self, is_due: bool) -> int:
        child = self._child
        if self._tree.assigns:  # no leaf is near, so each full choice of options is tried
            is_due |= len(self._options.within(child.origins)) == len(child.origins)
        elif self._shared.has_charges:
            return 0
        if not is_due:
            return 0
        work = self._round(self._options.favoured(child.origins, self._shared.problem))
        if self._cover_pays():
            work += self._round(self._options.records["upper"][self._state.origins["covering"]])
        return work

    def _round(self, capacities: Ints) -> int:
        context = self.context
        child = self._child
        tried = self._shared.rounded
        if (key := hash((self.threshold, *capacities.tolist()))) in tried:
            return 0
        if len(tried) > ByOrigin.roundings_remembered:
            tried.clear()
        tried.add(key)
        box = child._replace(origins=np.column_stack((capacities, capacities))).box()
        if self._tree.assigns:
            box = senders_as_in(context, Box.of(context.network, box.arcs), box.upper)
            return assign_in(context, box, context.goal(self.threshold), Assigning.quick_moves, abs(key))
        plan, work = reroute(context, box.arcs, box.upper)
        if plan is None and self.is_root:
            box = child.box()
            box.upper[context.network.sender_arcs] = capacities
            work += reroute(context, box.arcs, box.upper, widen=True)[1]
        return work

    def fix_near_integral(self) -> None:
        records, owner, _ = self._options
        allowed = self._options.within(self._child.origins)
        sure = allowed[records["use"][allowed] > ByOrigin.sure]
        self._child.origins[owner[sure]] = np.column_stack((records["lower"][sure], records["upper"][sure]))

    def branch(self, bound: float) -> Sequence[Node]:
        if self._node.root_bound is not None:
            return [self._refined_root(bound, bound - self._node.root_bound)]
        return self._split_origin(bound) or self._split_route(bound) or [self._leaf()]

    def _refined_root(self, bound: float, rise: float) -> OriginNode:
        """The root is visited again while its bound rises. Then it is learnt what the cover would add, and
        if that pays, the root goes on with it."""
        if not self._cover_pays():  # other thresholds begin without it
            self._shared.duals[self.threshold] = self._child.duals
        if rise > 0.02 * (self.cutoff - bound):
            return self._child._replace(root_bound=bound)
        has_sites = self.context.network.has_place_charges or self.context.rules.counts
        if has_sites and self.threshold not in self._shared.cover_gains:
            covered, _ = self._improve_duals(covering=True)
            self._shared.cover_gains[self.threshold] = covered - self._uncovered, self._uncovered
            if self._cover_pays():
                return self._child._replace(duals=self._state.duals.copy(), root_bound=bound)
        return self._child

    def _split_origin(self, bound: float) -> list[OriginNode]:
        """Part an origin's options just before one that is not its first."""
        child = self._child
        records, owner, reach = self._options
        allowed = self._options.within(child.origins)
        later = allowed[1:][owner[allowed[1:]] == owner[allowed[:-1]]]
        if not len(later):
            return []
        stakes = np.abs(records["intercept"][later] - records["intercept"][later - 1]) + 1e-9
        best, splits = choose_split(
            self._shared.origin_pseudocosts, 1 + owner[later], stakes, reach[later], bound
        )
        option = later[best]
        down, up = child.origins.copy(), child.origins.copy()
        down[owner[option], 1] = records["upper"][option - 1]
        up[owner[option], 0] = records["lower"][option]
        return [child._replace(origins=(down, up)[split.side], split=split) for split in splits]

    def _split_route(self, bound: float) -> list[OriginNode]:
        """Wide routes come first, since it is the large demands that must fit the supplies."""
        child = self._child
        rows = np.flatnonzero(self._route_use >= 0)
        if not len(rows):
            return []
        positions, lower, upper = child.routes[rows].T
        arcs = self._shared.arcs[positions]
        widths = (upper - lower).astype(np.float64)
        use = self._route_use[rows].clip(0, 1)
        best, splits = choose_split(self._shared.pseudocosts, arcs, widths, use, bound)
        is_all_or_none = math.isinf(self.context.network.lines(arcs[[best]], lower[[best]] + 1).intercept[0])
        down, up = child.routes.copy(), child.routes.copy()
        down[rows[best], 2] = lower[best]
        up[rows[best], 1] = upper[best] if is_all_or_none else lower[best] + 1
        return [child._replace(routes=(down, up)[split.side], split=split) for split in splits]

    def _leaf(self) -> Node:
        box = self._child.box()
        if self._tree.assigns and not self._shared.has_charges:  # the single sources are still to be chosen
            return RouteTree(
                self.context, self.threshold, box, self._tree.potential, self._shared.pseudocosts
            )
        return EnvelopeNode(self.context, box)

    def release(self) -> int:
        work = origin_state.take_work(self._state)
        self._shared.idle.append((self._state, self._loaded))
        return work + Overheads.origin_visit

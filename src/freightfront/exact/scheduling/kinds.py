"""What makes the problem at one time threshold hard, which decides the methods that work on it."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

from ...model.tariff import Arcs
from ...model.terms import SITES
from ..context import Context
from ..parameters import Sizes, Swapping
from ..relaxations.assignment import has_assignments
from ..relaxations.decomposition import fits_master
from ..relaxations.pattern_model import PatternSize, pattern_size
from ..relaxations.site_flows import products_move_freely


class Kind(Enum):
    """What makes a threshold hard. It is of the first kind that fits."""

    ONE_SOURCE_AT_SCALE = auto()  # many destinations with single sources, and otherwise only origins' steps
    ONE_SOURCE = auto()  # routes carry a customer's whole demand or nothing, so origins have knapsacks
    PLACES_WITH_SUMS = auto()  # only origins have charges, and there are limited sums
    NETWORK = auto()  # rules, products or tariffs that the bound by origin would leave out
    PLACES = auto()  # only origins and depots have charges
    PLACES_AT_SCALE = auto()  # likewise, with so many routes that a proof is seldom in reach
    SMALL_AMOUNTS = auto()  # a pass of the pattern bound is quick
    LOADS = auto()  # few origins, and routes that pay for each of several loads or have several rates
    MODERATE_AMOUNTS = auto()  # the pattern bound is slow, but fits
    MANY_DESTINATIONS = auto()  # for each of a few origins, so that most take one route
    FEW_ROUTES = auto()
    MANY_ROUTES = auto()


def _has_only_steps(arcs: Arcs) -> bool:
    return not len(arcs.committed) and bool(arcs.pieces.keeps_line[arcs.pieces.start > 0].all())


@dataclass
class Features:
    context: Context
    number: int  # of the threshold

    @property
    def arcs(self) -> int:
        return int(self.context.network.threshold_end[self.number])

    @property
    def lacks_plan(self) -> bool:
        return self.context.archive.best(self.number) is None

    @property
    def is_tiny(self) -> bool:
        return len(self.context.network.routes) <= Sizes.tiny_routes

    @property
    def has_few_arcs(self) -> bool:
        return self.arcs <= Sizes.few_arcs

    @property
    def has_few_origins(self) -> bool:
        return self.context.network.sender_count <= Sizes.few_origins

    @property
    def fits_master(self) -> bool:
        return fits_master(self.context.network, self.context.rules)

    @cached_property
    def patterns(self) -> PatternSize:
        if self.arcs >= Sizes.pattern_arcs:
            return PatternSize(math.inf, math.inf, math.inf)
        return pattern_size(self.context, self.context.network.arcs_at(self.number))

    @property
    def fits_patterns(self) -> bool:
        return (
            self.patterns.pass_work <= Sizes.slowest_pattern_pass
            and self.patterns.bytes <= Sizes.pattern_bytes
        )

    @cached_property
    def kind(self) -> Kind:
        routes = slice(self.context.network.first_route, self.arcs)
        network = self.context.network
        if network.products:
            return Kind.NETWORK
        if has_assignments(network) and self._suits_split_origins:
            return Kind.ONE_SOURCE_AT_SCALE
        if self._suits_priced_origins:
            return Kind.PLACES_WITH_SUMS
        if not self._suits_origins:
            return Kind.NETWORK
        if len(network.whole_routes):
            return Kind.ONE_SOURCE
        if network.instance.route_arcs.has_gaps and self.fits_master:
            return Kind.NETWORK
        if not network.has_route_charges:
            return Kind.PLACES if self.arcs <= Sizes.many_arcs else Kind.PLACES_AT_SCALE
        if self.patterns.pass_work <= Sizes.quick_pattern_pass:
            return Kind.SMALL_AMOUNTS
        tariffs = network.tariffs.arcs[routes]
        has_loads = (tariffs["load"] < network.upper[routes]) & (tariffs["charge"] > 0)
        if self.has_few_origins and (has_loads | (tariffs["first_piece"] < tariffs["end_piece"])).any():
            return Kind.LOADS
        if self.fits_patterns:
            return Kind.MODERATE_AMOUNTS
        if self.has_few_origins and self.has_many_destinations:
            return Kind.MANY_DESTINATIONS
        return Kind.FEW_ROUTES if self.has_few_arcs else Kind.MANY_ROUTES

    @property
    def _suits_origins(self) -> bool:
        """Whether the bound by origin knows all the rules, and all that the places pay."""
        network = self.context.network
        rules = self.context.rules
        if rules.general_sums or rules.has_one_source.any():
            return False
        if not all(_has_only_steps(network.instance.arcs[table]) for table in SITES):
            return False
        if network.depot_count:
            return not network.has_route_charges
        return not (rules.counts and network.instance.route_arcs.has_charges)

    @property
    def has_only_site_charges(self) -> bool:
        """Whether a choice of the sites' steps leaves just a flow to be found."""
        network = self.context.network
        if network.has_route_charges or not network.has_place_charges or not self._suits_origins:
            return False
        is_small = network.sender_count * network.node_count <= Swapping.dense_cells
        return is_small and (network.products is None or products_move_freely(network))

    @property
    def _suits_split_origins(self) -> bool:
        instance = self.context.network.instance
        network = self.context.network
        is_plain = not (network.depot_count or self.context.rules.sums or instance.route_arcs.has_charges)
        has_steps = network.has_place_charges and _has_only_steps(instance.origin_arcs)
        return is_plain and has_steps and self.fits_master and self.has_many_destinations

    @property
    def _suits_priced_origins(self) -> bool:
        network = self.context.network
        is_plain = not (network.depot_count or network.has_route_charges or has_assignments(network))
        return (
            is_plain
            and bool(self.context.rules.general_sums)
            and network.has_place_charges
            and self.fits_master
        )

    @property
    def has_many_destinations(self) -> bool:
        return self.context.network.source > Sizes.destinations_per_origin * self.context.network.origin_count

    @property
    def is_broad(self) -> bool:
        """Whether annealing should be: see `Annealing`."""
        return self.has_few_arcs and self.kind in (
            Kind.MODERATE_AMOUNTS,
            Kind.MANY_DESTINATIONS,
            Kind.FEW_ROUTES,
        )

    @property
    def pattern_delay(self) -> float:
        """Where a pass is slow, a good plan should come first. Broad annealing finds one in good time."""
        if self.kind is Kind.SMALL_AMOUNTS:
            return 0.0
        return (150 if self.is_broad else 10) * self.patterns.pass_work

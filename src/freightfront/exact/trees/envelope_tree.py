"""Branch and bound on convex envelopes (Falk and Soland, 1969), for any tariffs and numbers of any size.

Each split parts one arc's range between two lines of its tariff. Flows stay whole numbers, so nothing slips
past a charge inside a tolerance.
"""

import math
from typing import NamedTuple

from ...model.numbers import Floats
from ..context import Context
from ..network.envelopes import Box
from ..parameters import Programs
from ..relaxations.envelope_bound import relax
from ..relaxations.linear_front import linear_potentials
from .nodes import Node, Visit


class EnvelopeNode(NamedTuple):
    """A box, and the limits that splits have set in it. Many nodes share one box."""

    context: Context
    outer: Box
    limits: tuple[tuple[int, int, int], ...] = ()  # (position, lower, upper); later ones win

    @property
    def bytes(self) -> int:
        return 8 * len(self.limits) + 200

    def visit(self, cutoff: float, greedy: bool = False) -> Visit:
        self.context.statistics.add(nodes=1)
        box = self.outer.copy()
        for position, lower, upper in self.limits:
            box.lower[position], box.upper[position] = lower, upper
        bound, work, position, split, narrowed = relax(self.context, box, cutoff)
        if bound == math.inf:
            return Visit(work=work)
        parent = self
        if narrowed and _open_arcs(narrowed) < Programs.worth_narrowing * _open_arcs(box):
            box = narrowed
            parent = EnvelopeNode(self.context, narrowed)
        lower, upper = int(box.lower[position]), int(box.upper[position])
        parts = ((position, lower, min(split, upper)), (position, max(split + 1, lower), upper))
        children = [parent._replace(limits=(*parent.limits, part)) for part in parts if part[1] <= part[2]]
        return Visit(bound, children, work)


def _open_arcs(box: Box) -> int:
    return int((box.lower < box.upper).sum())


class EnvelopeTree:
    """The plans of one threshold. The other trees extend this one, and leave to it what they cannot
    finish."""

    def __init__(self, context: Context, threshold: int) -> None:
        self.context = context
        self.threshold = threshold
        self._potential: Floats | None = None

    def root(self) -> Node:
        return EnvelopeNode(self.context, self.whole_box())

    def whole_box(self) -> Box:
        return Box.at(self.context.network, self.threshold)

    @property
    def potential(self) -> Floats:
        """The linear relaxation's node potentials, from which the other relaxations' duals start."""
        if self._potential is None:  # `cached_property` would make all trees wait for each other
            kept = self.context.multipliers.potential_near(self.threshold)
            self._potential = kept if len(kept) else linear_potentials(self.context, self.threshold)
        return self._potential

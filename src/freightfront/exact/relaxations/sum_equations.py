"""The limited sums of a box, as equations of the master problem.

Each reads: the arcs' terms, plus what the fixed arcs add, less the sum's least, less a slack, come to 0. The
slack is an artificial arc that carries 0 or 1, and its 1 stands for the whole range of the sum.
"""

import numpy as np

from ...kernels.blocks import TERM, Blocks
from ...kernels.compiling import Records
from ...model.numbers import Floats, Ints
from ..network.circulation import Network
from ..network.envelopes import Box
from ..network.sums import Sums


class SumEquations:
    """Only the sums that can bind in the box have one."""

    def __init__(self, network: Network, sums: Sums, box: Box, arcs: Ints, unit: float) -> None:
        """`arcs` are those that can still change, and 1 / `unit` is a typical amount."""
        self._box = box
        self._arcs = arcs
        self._count = len(sums)
        self._rows = np.flatnonzero(sums.may_bind(sums.reach(box))) if sums else np.zeros(0, np.int64)
        self._scales = self.dual_scales = np.ones(len(self._rows))
        if not len(self._rows):
            return
        _, terms = sums.of_arcs(arcs)
        sizes = np.abs(terms.added(np.minimum(network.upper[terms.arc], int(1 / unit))).astype(float))
        counts = np.bincount(terms.row, minlength=len(sums))[self._rows]
        typical = np.bincount(terms.row, sizes, len(sums))[self._rows] / np.maximum(counts, 1)
        # A typical term becomes about 1, by a power of two so that nothing is rounded.
        self._scales = 2.0 ** -np.rint(np.log2(np.maximum(typical, 1.0)))
        # The dual of a count of sites is as large as a site's stake, and not as a destination's cost.
        of_sites = (terms.arc < network.sender_arcs.stop) & (terms.per_use > 0)
        counts_sites = np.isin(self._rows, terms.row[of_sites])
        self.dual_scales = np.where(counts_sites, float(len(network.instance.destinations)), 1.0)

    def __len__(self) -> int:
        return len(self._rows)

    def write_terms(
        self, sums: Sums, records: Records, folded: tuple[Ints, Ints], first_equation: int
    ) -> Records:
        """Returns the terms, and tells each arc's record where its own are. The first artificial arc always
        carries 1, and the last ones are the slacks."""
        rows = self._rows
        if not len(rows):
            return np.zeros(0, TERM)
        position, stated = sums.of_arcs(self._arcs)
        is_kept = np.isin(stated.row, rows)
        position, stated = position[is_kept], stated.take(is_kept)
        reach = sums.reach(self._box)
        least = np.maximum(sums.least, reach.least)[rows]
        most = np.minimum(sums.most, reach.most)[rows]
        own = np.arange(len(rows))
        equation = np.concatenate((rows.searchsorted(stated.row), own, own))
        terms = np.zeros(len(equation), TERM)
        terms["equation"] = first_equation + equation
        terms["per_unit"] = np.concatenate(
            (stated.per_unit, sums.totals(*folded)[rows] - least, least - most)
        )
        terms["per_load"][: len(position)] = stated.per_load
        terms["per_use"][: len(position)] = stated.per_use
        for factor in ("per_unit", "per_load", "per_use"):
            terms[factor] *= self._scales[equation]
        owners = np.concatenate(
            (position, np.full(len(rows), len(self._arcs)), len(records) - len(rows) + own)
        )
        starts = owners.searchsorted(np.arange(len(records) + 1))
        records["first_term"], records["end_term"] = starts[:-1], starts[1:]
        # A whole load cannot go by another route at the same cost if that route's use costs extra.
        records["load_class"][position[stated.per_use > 0]] = 0
        return terms

    def room_for_entries(self, blocks: Blocks, columns: int) -> int:
        """What the terms may add to the entries of this many columns."""
        if not len(self._rows):
            return 0
        terms = blocks.arcs["end_term"] - blocks.arcs["first_term"]
        per_arc = terms[: len(self._arcs)].sum() / max(1, len(self._arcs))
        return (
            int(columns * min(len(self._rows), 1 + 3 * per_arc))
            + 4 * len(self._rows)
            + int(np.bincount(blocks.arcs["block"], terms).max())
        )

    def duals(self, multipliers: Floats) -> Floats:
        return multipliers[self._rows] / self._scales

    def multipliers(self, duals: Floats) -> Floats:
        multipliers = np.zeros(self._count)
        multipliers[self._rows] = duals * self._scales
        return multipliers

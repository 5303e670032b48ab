"""The limited sums of a box, as the master problem and its blocks take them.

Most are equations: the arcs' terms, plus what the fixed arcs add, less the sum's least, less a slack, come to
0. The slack is an artificial arc that carries 0 or 1, and its 1 stands for the whole range of the sum. The
others are local: see `kernels.local_sums`.
"""

import numpy as np

from ...kernels.blocks import TERM, Blocks
from ...kernels.compiling import Records
from ...kernels.master import NONE
from ...model.numbers import Floats, Ints
from ..network.circulation import Network
from ..network.envelopes import Box
from ..network.rules import Rules
from ..network.sums import Sums

_FACTORS = ("per_unit", "per_load", "per_use")


class SumEquations:
    """It leaves out the sums that cannot bind in the box. Its length is the number of equations."""

    def __init__(self, network: Network, rules: Rules, box: Box, arcs: Ints, unit: float) -> None:
        """`arcs` are those that can still change, and 1 / `unit` is a typical amount."""
        sums = rules.sums
        self._box = box
        self._arcs = arcs
        self._may_bind = sums.may_bind(sums.reach(box)) if sums else np.zeros(0, bool)
        self._rows = np.flatnonzero(self._may_bind & ~rules.is_local)
        self.has_local_sums = bool((self._may_bind & rules.is_local).any())
        self._scales = np.ones(len(sums))
        self.dual_scales = np.ones(len(self._rows))
        if len(self._rows):
            self._choose_scales(network, sums, unit)

    def __len__(self) -> int:
        return len(self._rows)

    def _choose_scales(self, network: Network, sums: Sums, unit: float) -> None:
        _, terms = sums.of_arcs(self._arcs)
        sizes = np.abs(terms.added(np.minimum(network.upper[terms.arc], int(1 / unit))).astype(float))
        counts = np.bincount(terms.row, minlength=len(sums))
        typical = np.bincount(terms.row, sizes, len(sums)) / np.maximum(counts, 1)
        # A typical term becomes about 1, by a power of two so that nothing is rounded.
        self._scales[self._rows] = 2.0 ** -np.rint(np.log2(np.maximum(typical[self._rows], 1.0)))
        # The dual of a count of sites is as large as a site's stake, and not as a destination's cost.
        of_sites = (terms.arc < network.sender_arcs.stop) & (terms.per_use > 0)
        self.dual_scales[np.isin(self._rows, terms.row[of_sites])] = len(network.instance.destinations)

    def write_terms(
        self, sums: Sums, records: Records, folded: tuple[Ints, Ints], first_equation: int
    ) -> Records:
        """Returns the terms, and tells each arc's record where its own are. The first
        artificial arc always carries 1, and the last ones are the slacks."""
        if not self._may_bind.any():
            return np.zeros(0, TERM)
        rows = self._rows
        position, stated = sums.of_arcs(self._arcs)
        is_kept = self._may_bind[stated.row]
        position, stated = position[is_kept], stated.take(is_kept)
        reach = sums.reach(self._box)
        least = np.maximum(sums.least, reach.least)
        most = np.minimum(sums.most, reach.most)
        fixed = sums.totals(*folded)
        equation = np.zeros(len(sums), np.int64)
        equation[rows] = first_equation + np.arange(len(rows))
        holder = np.full(len(sums), NONE)
        (local,) = (equation[stated.row] == 0).nonzero()
        holder[stated.row[local]] = local
        row = np.concatenate((stated.row, rows, rows))
        terms = np.zeros(len(row), TERM)
        terms["equation"], terms["holder"] = equation[row], holder[row]
        terms["limit"][local] = (most - fixed)[stated.row[local]]
        terms["per_unit"][len(position) :] = np.append((fixed - least)[rows], (least - most)[rows])
        for factor in _FACTORS:
            terms[factor][: len(position)] = getattr(stated, factor)
            terms[factor] *= self._scales[row]
        slacks = np.arange(len(records) - len(rows), len(records))
        owners = np.concatenate((position, np.full(len(rows), len(self._arcs)), slacks))
        starts = owners.searchsorted(np.arange(len(records) + 1))
        records["first_term"], records["end_term"] = starts[:-1], starts[1:]
        # A whole load cannot simply go by another route, if that may pay for its use or break a local limit.
        records["load_class"][position[(stated.per_use > 0) | (holder[stated.row] != NONE)]] = 0
        return terms

    def room_for_entries(self, blocks: Blocks, columns: int) -> int:
        """What the terms may add to the entries of this many columns."""
        if not len(blocks.terms):
            return 0
        terms = blocks.arcs["end_term"] - blocks.arcs["first_term"]
        per_arc = terms[: len(self._arcs)].sum() / max(1, len(self._arcs))
        of_one_block = int(np.bincount(blocks.arcs["block"], terms).max())
        return int(columns * min(len(self._rows), 1 + 3 * per_arc)) + 4 * len(self._rows) + of_one_block

    def duals(self, multipliers: Floats) -> Floats:
        return (multipliers / self._scales)[self._rows]

    def multipliers(self, duals: Floats) -> Floats:
        multipliers = np.zeros(len(self._scales))
        multipliers[self._rows] = duals
        return multipliers * self._scales

"""The search for plans with single sources at one level: each run anneals for longer than the last."""

import numpy as np

from ..assignment import QUICK_MOVES, assign, senders_as_in
from ..envelopes import Box
from .runs import Run, Search

_MOST_MOVES = 6_000_000  # of one run, which cannot pause


class Reassignment(Search):
    def has_room(self, workers: int) -> bool:
        return True

    def _run(self, number: int, random: np.random.Generator) -> Run:
        """The origins and depots keep their choices in the best plan, or in the one that is just too slow."""
        context, network, level = self._context, self._context.network, self._level
        box, best = Box.of(network, network.arcs_at(level)), context.archive.best(level)
        slower = context.archive.slower(level) if number % 4 == (best is None) else None
        if guide := slower or best:
            box = senders_as_in(context, box, network.flow_of(guide)[1])
        moves = min(
            QUICK_MOVES * 2 ** min(number // 2, 20), _MOST_MOVES // len(network.instance.destinations) + 1
        )
        yield assign(context, box, context.goal(level), moves, int(random.integers(2**63)))[1]
        return context.archive.best(level)

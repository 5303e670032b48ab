"""The limited sums, as accounts of `kernels.assignment`."""

import numpy as np

from ...kernels import assignment as kernel
from ...kernels.compiling import Records
from ...model.numbers import Ints
from ..context import Context
from .assignment_options import Options, is_onward, shipments
from .min_cost_flow import LinearSolution


def sum_accounts(
    context: Context,
    solution: LinearSolution,
    options: Options,
    size: Ints,
    records: Records,
    chosen: Ints,
    temperature: float,
) -> tuple[Records, Records]:
    """The options' terms, whose positions go into their records, and an account for each sum that has any.
    The arcs that an option does not decide add what they do in the solution."""
    network = context.network
    sums = context.rules.sums
    if not context.rules.general_sums:
        return np.zeros(0, kernel.TERM), np.zeros(0, kernel.ACCOUNT)
    box, flow = solution.box, solution.flow
    listed = []
    for position, amount in shipments(options, size):
        option, terms = sums.of_arcs(box.arcs[position])
        listed.append((option, terms.row, terms.added(amount[option])))
    option, terms = sums.of_arcs(network.place_arcs(records["sender"]))
    listed.append((option, terms.row, terms.per_unit * size[options.item[option]]))
    option, row, added = (np.concatenate(column) for column in zip(*listed, strict=True))
    order = np.argsort(option, kind="stable")
    order = order[added[order] != 0]
    option, added = option[order], added[order].astype(float)
    rows, account = np.unique(row[order], return_inverse=True)
    starts = option.searchsorted(np.arange(len(records) + 1))
    records["first_term"], records["end_term"] = starts[:-1], starts[1:]
    of_options = np.zeros(len(option), kernel.TERM)
    of_options["account"], of_options["amount"] = network.sender_count + account, added
    delivered = flow * (
        (box.arcs >= network.first_route) & ~is_onward(network, box) & network.are_totals(box.arcs)
    )
    position, terms = sums.of_arcs(network.place_arcs(network.tail[box.arcs[delivered > 0]]))
    of_senders = sums.add_up(terms.row, terms.per_unit * delivered[delivered > 0][position])
    others = sums.totals(box.arcs, flow - delivered) - of_senders
    accounts = np.zeros(len(rows), kernel.ACCOUNT)
    accounts["load"] = np.bincount(account, added * np.isin(option, chosen), len(rows))
    accounts["lower"] = np.where(sums.has_floor, sums.least - others, -np.inf)[rows]
    accounts["upper"] = (sums.most - others)[rows]
    typical = np.bincount(account, added, len(rows)) / np.bincount(account, minlength=len(rows))
    accounts["first_penalty"] = np.abs(solution.multipliers[rows]) + 3 * temperature / typical
    return of_options, accounts

"""The master's columns as patterns: adding them, and forgetting those that are no longer used."""

from typing import Annotated, NamedTuple

import numpy as np

from .blocks import Blocks, Pricer, added_to_sum, own_cost
from .compiling import Flags, Floats, Ints, Records, inner, kernel, subroutine
from .master import KEY, NONE, Basis, Master
from .subnetwork import Subnetwork

AMOUNT = np.dtype([("arc", "i8"), ("amount", "i8")], True)


class ColumnPool(NamedTuple):
    """The master's columns as patterns."""

    amounts: Annotated[Records, AMOUNT]  # of each column, where they are not 0
    committed: Ints  # per block: how many of its arcs must carry something
    value: Floats  # per block: a bound on its least value, at the duals last tried
    is_due: Flags  # per block: whether its limits or its columns have changed since it was last priced
    subnetwork: Subnetwork  # here and not in the pricer, which each search of one product would have to copy


@inner
def _is_allowed(pricer: Pricer, pool: ColumnPool, master: Master, column: int) -> bool:
    pattern = master.columns[column]
    committed = 0
    for k in range(pattern["first_amount"], pattern["end_amount"]):
        limits = pricer.limits[pool.amounts[k]["arc"]]
        amount = pool.amounts[k]["amount"]
        if not limits["lower"] <= amount <= limits["upper"]:
            return False
        committed += limits["lower"] > 0
    return committed == pool.committed[pattern["block"]]


@inner
def _list_column(master: Master, column: int) -> None:
    block = master.blocks[master.columns[column]["block"]]
    master.columns[column]["next"] = block["first_column"]
    block["first_column"] = column


@subroutine
def sift_columns(pricer: Pricer, pool: ColumnPool, master: Master, basis: Basis, used_since: int) -> None:
    """Forget the columns that have not been used of late, and list those that the limits allow."""
    state = master.state[0]
    amounts = 0
    count = state["columns"]
    state["columns"] = 0
    state["entries"] = 0
    for block in range(len(master.blocks)):
        master.blocks[block]["first_column"] = NONE
    for column in range(count):
        pattern = master.columns[column]
        new = state["columns"]
        if pattern["position"] == NONE and pattern["last_used"] < used_since:
            continue
        if new < column:
            for k in range(pattern["end_entry"] - pattern["first_entry"]):
                master.entries[state["entries"] + k] = master.entries[pattern["first_entry"] + k]
            for k in range(pattern["end_amount"] - pattern["first_amount"]):
                pool.amounts[amounts + k] = pool.amounts[pattern["first_amount"] + k]
            pattern["end_entry"] = state["entries"] + pattern["end_entry"] - pattern["first_entry"]
            pattern["first_entry"] = state["entries"]
            pattern["end_amount"] = amounts + pattern["end_amount"] - pattern["first_amount"]
            pattern["first_amount"] = amounts
            master.columns[new] = pattern
            if pattern["position"] == KEY:
                master.blocks[pattern["block"]]["key"] = new
            elif pattern["position"] != NONE:
                basis.positions[pattern["position"]]["column"] = new
        state["columns"] = new + 1
        state["entries"] = pattern["end_entry"]
        amounts = pattern["end_amount"]
        master.columns[new]["allowed"] = _is_allowed(pricer, pool, master, new)
        if master.columns[new]["allowed"]:
            _list_column(master, new)
    state["work"] += 20 * count


@inner
def _add_entry(master: Master, first: int, constraint: int, coefficient: float, adds_up: bool) -> None:
    state = master.state[0]
    for k in range(first, state["entries"]):
        if master.entries[k]["constraint"] == constraint:
            master.entries[k]["coefficient"] += coefficient * adds_up
            return
    master.entries[state["entries"]]["constraint"] = constraint
    master.entries[state["entries"]]["coefficient"] = coefficient
    state["entries"] += constraint != 0


@inner
def _most_entries(blocks: Blocks, arc: int) -> int:
    return 3 + blocks.arcs[arc]["end_term"] - blocks.arcs[arc]["first_term"]


@subroutine
def _write_entries(blocks: Blocks, pool: ColumnPool, master: Master, column: int) -> None:
    """Append what a column's amounts add to each constraint."""
    pattern = master.columns[column]
    first = pattern["first_entry"] = master.state[0]["entries"]
    for k in range(pattern["first_amount"], pattern["end_amount"]):
        arc, amount = pool.amounts[k]["arc"], pool.amounts[k]["amount"]
        record = blocks.arcs[arc]
        _add_entry(master, first, record["tail"], amount * blocks.unit, True)
        _add_entry(master, first, record["head"], -amount * blocks.unit, True)
        _add_entry(master, first, record["link"], 1.0, False)
        for term in range(record["first_term"], record["end_term"]):
            _add_entry(
                master, first, blocks.terms[term]["equation"], added_to_sum(blocks, arc, term, amount), True
            )
    pattern["end_entry"] = master.state[0]["entries"]


@inner
def add_column(blocks: Blocks, pricer: Pricer, pool: ColumnPool, master: Master, block: int) -> int:
    """Add the pattern last found. Returns its column, or NONE if there is no room."""
    state = master.state[0]
    first = pricer.first_live[block]
    end = pricer.first_live[block + 1]
    column = state["columns"]
    amounts = master.columns[column - 1]["end_amount"] if column else 0
    needed = 2
    for k in range(first, end):
        needed += _most_entries(blocks, pricer.live[k]) if pricer.limits[pricer.live[k]]["amount"] else 0
    if column == len(master.columns) or max(state["entries"], amounts) + needed > len(master.entries):
        return NONE
    pattern = master.columns[column]
    pattern["cost"] = 0.0
    pattern["first_amount"] = amounts
    for k in range(first, end):
        arc = pricer.live[k]
        amount = pricer.limits[arc]["amount"]
        if amount or blocks.arcs[arc]["sign"] <= 0:
            pattern["cost"] += own_cost(blocks, arc, amount)
        if amount:
            pool.amounts[amounts]["arc"], pool.amounts[amounts]["amount"] = arc, amount
            amounts += 1
    pattern["end_amount"] = amounts
    _write_entries(blocks, pool, master, column)
    pattern["block"] = block
    pattern["position"] = NONE
    pattern["allowed"] = True
    pattern["last_used"] = state["solves"]
    pattern["weight"] = 0.0
    state["columns"] += 1
    _list_column(master, column)
    return column


@kernel
def rewrite_entries(blocks: Blocks, pool: ColumnPool, master: Master) -> None:
    """Call it when the terms have changed. Columns that no longer find room are forgotten."""
    state = master.state[0]
    state["entries"] = 0
    for column in range(state["columns"]):
        needed = 2
        for k in range(master.columns[column]["first_amount"], master.columns[column]["end_amount"]):
            needed += _most_entries(blocks, pool.amounts[k]["arc"])
        if state["entries"] + needed > len(master.entries):
            state["columns"] = column
            break
        _write_entries(blocks, pool, master, column)


@inner
def amount_in(pool: ColumnPool, master: Master, column: int, arc: int) -> int:
    for k in range(master.columns[column]["first_amount"], master.columns[column]["end_amount"]):
        if pool.amounts[k]["arc"] == arc:
            return pool.amounts[k]["amount"]
    return 0

"""The master with its equations alone, by a primal simplex with generalised upper bounds.

One column of each block is its *key*; the other basic columns, less their keys, form a working basis with one
*position* for each equation (Dantzig and Van Slyke, 1967). An equation may be missed either way, at a cost
that keeps its dual between `low` and `high`. So there is always a feasible basis.
"""

import numpy as np

from .compiling import Flags, inner, subroutine, unsigned
from .master import KEY, NONE, Basis, Master, add_activity, value_of
from .parameters import PRICING

ZERO = 1e-8  # a smaller weight counts as none
_TINY = 1e-12
_SMALLEST_PIVOT = 1e-8


@inner
def _slack_value(master: Master, slack: int) -> float:
    constraint = master.constraints[slack >> 1]
    dual = master.duals[slack >> 1]
    return constraint["high"] - dual if slack & 1 else dual - constraint["low"]


@inner
def _add_row_of_inverse(basis: Basis, constraint: int, factor: float) -> None:
    if constraint <= len(basis.direction):
        for position in range(unsigned(len(basis.direction))):
            basis.direction[position] += factor * basis.inverse[unsigned(constraint - 1), position]


@subroutine
def _find_direction(master: Master, basis: Basis, column: int, block: int) -> None:
    """How the basic weights fall as the column's rises."""
    for position in range(len(basis.direction)):
        basis.direction[position] = 0.0
    if block == NONE:
        _add_row_of_inverse(basis, column >> 1, -1.0 if column & 1 else 1.0)
    for side in range(2 * (block != NONE)):
        pattern = master.columns[master.blocks[block]["key"] if side else column]
        for k in range(pattern["first_entry"], pattern["end_entry"]):
            _add_row_of_inverse(
                basis, master.entries[k]["constraint"], (1 - 2 * side) * master.entries[k]["coefficient"]
            )


@inner
def _exchange(master: Master, basis: Basis, position: int, column: int, block: int, reduced: float) -> None:
    """Put the column, whose direction has been found, in this position."""
    rows = unsigned(len(basis.direction))
    pivot = basis.direction[position]
    moving = 0
    for other in range(rows):
        basis.moving[moving] = other
        moving += abs(basis.direction[other]) > _TINY
    is_sparse = PRICING.sparse_pivot * moving < len(basis.direction)
    for row in range(rows):
        factor = basis.inverse[row, position] / pivot
        if abs(factor) > _TINY:
            master.duals[row + unsigned(1)] -= reduced * factor
            if is_sparse:
                for k in range(moving):
                    basis.inverse[row, basis.moving[k]] -= factor * basis.direction[basis.moving[k]]
            else:
                for other in range(rows):
                    basis.inverse[row, other] -= factor * basis.direction[other]
            master.state[0]["work"] += (2 * moving if is_sparse else len(basis.direction) // 2) + 5
        else:
            factor = 0.0
        basis.inverse[row, position] = factor
    place = basis.positions[position]
    if place["block"] != NONE:
        master.columns[place["column"]]["position"] = NONE
    place["column"], place["block"] = column, block
    if block != NONE:
        master.columns[column]["position"] = position


@inner
def _make_key(master: Master, basis: Basis, position: int) -> None:
    """The column in this position and its block's key change places."""
    place = basis.positions[position]
    rows = len(basis.direction)
    block = master.blocks[place["block"]]
    for other in range(rows):
        if other != position and basis.positions[other]["block"] == place["block"]:
            for row in range(rows):
                basis.inverse[row, position] += basis.inverse[row, other]
    for row in range(rows):
        basis.inverse[row, position] = -basis.inverse[row, position]
    place["column"], block["key"] = block["key"], place["column"]
    place["weight"], block["weight"] = block["weight"], place["weight"]
    master.columns[place["column"]]["position"] = position
    master.columns[block["key"]]["position"] = KEY


@inner
def _blocks_sooner(weight: float, fall: float, step: float, pivot: float) -> bool:
    """Of weights that reach 0 together, the one that falls fastest makes the soundest pivot."""
    weight = max(weight, 0.0)
    return fall > _SMALLEST_PIVOT and (
        weight < step * fall - _TINY or (weight <= step * fall + _TINY and fall > pivot)
    )


@inner
def _move(master: Master, basis: Basis, block: int) -> tuple[float, int, int]:
    """Move the weights along the direction, for a column of this block. Returns how far, and what stops the
    move: a position, or else the block of a key."""
    rows = len(basis.direction)
    step = np.inf
    pivot = 0.0
    leaving = NONE
    leaving_key = NONE
    for position in range(rows):
        place = basis.positions[position]
        fall = basis.direction[position]
        if place["block"] != NONE:
            master.blocks[place["block"]]["change"] -= fall
        if _blocks_sooner(place["weight"], fall, step, pivot):
            step = max(place["weight"], 0.0) / fall
            pivot = fall
            leaving = position
    if block != NONE:
        master.blocks[block]["change"] += 1.0
    for position in range(rows + 1):
        other = basis.positions[position]["block"] if position < rows else block
        if other != NONE:
            block_state = master.blocks[other]
            if _blocks_sooner(block_state["weight"], block_state["change"], step, pivot):
                step, pivot = max(block_state["weight"], 0.0) / block_state["change"], block_state["change"]
                leaving = NONE
                leaving_key = other
    step = step if step < np.inf else 0.0
    for position in range(rows + 1):
        other = basis.positions[position]["block"] if position < rows else block
        if position < rows:
            basis.positions[position]["weight"] -= step * basis.direction[position]
        if other != NONE:
            master.blocks[other]["weight"] -= step * master.blocks[other]["change"]
            master.blocks[other]["change"] = 0.0
    return step, leaving, leaving_key


@inner
def _enter(master: Master, basis: Basis, column: int, block: int, reduced: float) -> bool:
    """Returns False if nothing stops the column, which only rounding can cause."""
    _find_direction(master, basis, column, block)
    step, leaving, leaving_key = _move(master, basis, block)
    if leaving_key != NONE:
        for position in range(len(basis.direction)):
            leaving = position if basis.positions[position]["block"] == leaving_key else leaving
        if leaving == NONE:  # the block has no other basic column, so the working basis stays as it is
            block_state = master.blocks[block]
            master.columns[block_state["key"]]["position"] = NONE
            master.columns[column]["position"] = KEY
            block_state["key"], block_state["weight"] = column, 1.0
            return True
        _make_key(master, basis, leaving)
        _find_direction(master, basis, column, block)
    if leaving == NONE or abs(basis.direction[leaving]) < _TINY:
        return False
    _exchange(master, basis, leaving, column, block, reduced)
    basis.positions[leaving]["weight"] = step
    return True


@inner
def _choose(master: Master, rows: int) -> tuple[int, int, float]:
    """A column to enter, its block and its reduced cost. The column is NONE if the basis is optimal."""
    state = master.state[0]
    best = NONE
    best_block = NONE
    least = -state["tolerance"]
    for slack in range(2, 2 * rows + 2):
        if _slack_value(master, slack) < least:
            best, least = slack, _slack_value(master, slack)
    block = state["cursor"]
    open_blocks = 0
    seen = 0
    for _ in range(len(master.blocks)):
        block = block + 1 if block + 1 < len(master.blocks) else 0
        block_state = master.blocks[unsigned(block)]
        column = block_state["first_column"]
        if column == NONE or (
            column == block_state["key"] and master.columns[unsigned(column)]["next"] == NONE
        ):
            continue
        key_value = value_of(master, block_state["key"])
        while column != NONE:
            if master.columns[unsigned(column)]["position"] == NONE:
                reduced = value_of(master, column) - key_value
                if reduced < least:
                    best = column
                    best_block = block
                    least = reduced
            column = master.columns[unsigned(column)]["next"]
            seen += 1
        open_blocks += 1
        if best != NONE and open_blocks >= PRICING.blocks_per_choice:
            break
    state["cursor"] = block
    state["work"] += 20 * seen + 30 * rows + 100
    return best, best_block, least


@inner
def _update_duals(master: Master, basis: Basis) -> None:
    """Move the duals so that every basic column has a reduced cost of 0."""
    rows = len(basis.direction)
    for position in range(rows):
        column, block = basis.positions[position]["column"], basis.positions[position]["block"]
        if block == NONE:
            basis.direction[position] = _slack_value(master, column)
        else:
            basis.direction[position] = value_of(master, column) - value_of(
                master, master.blocks[block]["key"]
            )
    for row in range(rows):
        for position in range(rows):
            master.duals[row + 1] -= basis.inverse[row, position] * basis.direction[position]


@subroutine
def optimise(master: Master, basis: Basis, stop: Flags) -> bool:
    """Returns whether the basis is optimal for the columns listed."""
    _update_duals(master, basis)
    for _ in range(50 * len(basis.direction) + 5 * len(master.blocks)):
        column, block, reduced = _choose(master, len(basis.direction))
        if column == NONE:
            return True
        if stop[0] or not _enter(master, basis, column, block, reduced):
            return False
    return False


@subroutine
def measure(master: Master, basis: Basis) -> tuple[float, float, float]:
    """Give the basic columns their weights, and the equations their activity. Returns the master solution's
    cost, the weight of the slacks and the columns in it that are not allowed, and its drift from rounding."""
    rows = len(basis.direction)
    blocks = len(master.blocks)
    state = master.state[0]
    cost = not_allowed = drift = 0.0
    for constraint in range(rows + 1):
        master.constraints[constraint]["activity"] = 0.0
    for k in range(blocks + rows):
        if k < blocks:
            column, weight = master.blocks[k]["key"], master.blocks[k]["weight"]
        else:
            column, weight = basis.positions[k - blocks]["column"], basis.positions[k - blocks]["weight"]
            if basis.positions[k - blocks]["block"] == NONE:
                master.constraints[column >> 1]["activity"] += weight * (1 - 2 * (column & 1))
                not_allowed += weight
                continue
        pattern = master.columns[column]
        pattern["weight"], pattern["last_used"] = weight, state["solves"]
        cost += weight * pattern["cost"]
        not_allowed += weight * (not pattern["allowed"])
        add_activity(master, column, weight)
    for constraint in range(1, rows + 1):
        drift += abs(master.constraints[constraint]["activity"])
    state["work"] += 20 * blocks
    return cost, not_allowed, drift


@subroutine
def restart(master: Master, basis: Basis) -> None:
    """Make each block's best column its key, and let slacks make up the rest."""
    for column in range(master.state[0]["columns"]):
        master.columns[column]["position"] = NONE
    for constraint in range(len(basis.direction) + 1):
        master.constraints[constraint]["activity"] = 0.0
    for block in range(len(master.blocks)):
        block_state = master.blocks[block]
        block_state["key"] = block_state["best"]
        block_state["weight"] = 1.0
        master.columns[block_state["best"]]["position"] = KEY
        add_activity(master, block_state["best"], 1.0)
    for row in range(len(basis.direction)):
        place = basis.positions[row]
        activity = master.constraints[row + 1]["activity"]
        place["column"] = 2 * (row + 1) + (activity > 0)
        place["block"] = NONE
        place["weight"] = abs(activity)
        for position in range(len(basis.direction)):
            basis.inverse[row, position] = (row == position) * (-1.0 if activity > 0 else 1.0)
    master.state[0]["has_basis"] = True

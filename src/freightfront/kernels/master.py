"""The master problem of column generation: each *block* mixes its columns, with weights that add up to 1.

Its solvers are not trusted. They only suggest duals, at which `pricing` works out a bound.

Constraint 0 stands for none, and has no dual. The equations come next: each balances a node or a
limited sum. A *use* adds up how far a site is used. A *link* keeps one block's use of a site within that. A
use is no constraint of its own: its dual follows from those of its links.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .compiling import Floats, FloatTable, Indices, Ints, Records, inner, unsigned

NONE, KEY = -1, -2  # in place of a position

# `use` is a link's. A dual moves in proportion to its `scale`, which adapts to its last `move` if it has a
# `least_scale`.
CONSTRAINT = np.dtype(
    [
        *(("use", "i4"), ("scale", "f8"), ("least_scale", "f8"), ("move", "f8"), ("is_void", "?")),
        *(("activity", "f8"), ("step", "f8"), ("anchor", "f8"), ("low", "f8"), ("high", "f8")),
    ],
    True,
)
COLUMN = np.dtype(
    [
        *(("cost", "f8"), ("weight", "f8"), ("anchor", "f8"), ("trial", "f8")),
        *(("block", "i4"), ("position", "i4"), ("next", "i4"), ("last_used", "i4")),
        *(("first_entry", "i4"), ("end_entry", "i4"), ("first_amount", "i4"), ("end_amount", "i4")),
        ("allowed", "?"),  # the others are not listed, and pay a penalty while they are basic
    ],
    True,
)
ENTRY = np.dtype([("constraint", "i8"), ("coefficient", "f8")], True)
BLOCK = np.dtype(
    [
        ("first_column", "i4"),
        ("best", "i4"),
        ("key", "i4"),
        ("weight", "f8"),
        ("change", "f8"),
        ("step", "f8"),
    ],
    True,
)
# A slack has no block, and its `column` is twice its constraint, plus 1 if its coefficient is negative.
POSITION = np.dtype([("column", "i4"), ("block", "i4"), ("weight", "f8")], True)
STATE = np.dtype(
    [
        *(("columns", "i8"), ("entries", "i8"), ("active", "i8"), ("cursor", "i8"), ("solves", "i8")),
        *(("work", "i8"), ("penalty", "f8"), ("tolerance", "f8"), ("dual_scale", "f8"), ("has_basis", "?")),
    ],
    True,
)


class Master(NamedTuple):
    constraints: Annotated[Records, CONSTRAINT]
    duals: Floats  # per constraint; a column's value is its cost plus its entries at these duals
    active: Ints  # the links that can have a dual
    columns: Annotated[Records, COLUMN]
    entries: Annotated[Records, ENTRY]
    blocks: Annotated[Records, BLOCK]
    state: Annotated[Records, STATE]


class Basis(NamedTuple):
    """For `master_simplex`. Equation k has row k - 1."""

    positions: Annotated[Records, POSITION]
    inverse: FloatTable  # by row and position
    direction: Floats  # scratch, per position
    moving: Indices  # scratch: the positions in which that is not 0


def empty_master(constraints: Records, blocks: int, columns: int, entries: int) -> Master:
    count = len(constraints)
    per_constraint = constraints.copy(), np.zeros(count), np.zeros(count, np.int64)
    others = np.zeros(columns, COLUMN), np.zeros(entries, ENTRY), np.zeros(blocks, BLOCK), np.zeros(1, STATE)
    return Master(*per_constraint, *others)


def empty_basis(equations: int) -> Basis:
    scratch = np.zeros(equations), np.zeros(equations, np.uint32)
    return Basis(np.zeros(equations, POSITION), np.zeros((equations, equations)), *scratch)


@inner
def value_of(master: Master, column: int) -> float:
    pattern = master.columns[unsigned(column)]
    value = pattern["cost"] if pattern["allowed"] else pattern["cost"] + master.state[0]["penalty"]
    for k in range(unsigned(pattern["first_entry"]), unsigned(pattern["end_entry"])):
        value += master.entries[k]["coefficient"] * master.duals[unsigned(master.entries[k]["constraint"])]
    return value


@inner
def add_activity(master: Master, column: int, weight: float) -> None:
    pattern = master.columns[unsigned(column)]
    for k in range(unsigned(pattern["first_entry"]), unsigned(pattern["end_entry"])):
        entry = master.entries[k]
        master.constraints[unsigned(entry["constraint"])]["activity"] += weight * entry["coefficient"]

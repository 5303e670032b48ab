"""Branch and price without links, best bound first, for as long as Python is not needed."""

from typing import Annotated, NamedTuple

import numpy as np

from .block_limits import load_node
from .blocks import Blocks, Pricer
from .columns import ColumnPool
from .compiling import Flags, Floats, FloatTable, Ints, IntTable, Records, inner, kernel
from .master import NONE, Basis, Master
from .master_solution import SPLIT, overfills_sums, read_solution
from .parameters import PRICING
from .pricing import solve_by_simplex
from .pseudocosts import expected_gain, learn

# Why `grow` returns. The last two leave a node's limits in `limits` and its rounded master solution in
# `flow`; an unsplit node is the caller's to close.
PAUSED, PROMISING, UNSPLIT = range(3)

# In which order nodes are visited: the number of a node's two children that go on the stack.
BEST_FIRST, DIVE, DEPTH_FIRST = range(3)

# A node sets new limits in one `row` of its parent's. `distance` is how far that moves the parent's master
# solution.
NODE = np.dtype(
    [
        *(("parent", "i4"), ("children", "i4"), ("row", "i4"), ("side", "i4")),
        *(("split", "i8"), ("bound", "f8"), ("distance", "f4"), ("stake", "f4")),
    ],
    True,
)
COUNTS = np.dtype([("heap", "i8"), ("stack", "i8"), ("used", "i8"), ("spare", "i8"), ("visits", "i8")], True)


class Nodes(NamedTuple):
    root: IntTable  # a row of (arc, lower, upper) for each arc that may carry something
    limits: IntTable  # likewise, for the node last visited
    flow: Ints
    splits: Annotated[Records, SPLIT]
    duals: Floats  # the equations', at the node last solved
    records: Annotated[Records, NODE]  # the spare ones are chained by `parent`
    heap: Ints  # of open nodes, by bound
    stack: Ints  # of open nodes that come first
    counts: Annotated[Records, COUNTS]
    names: Ints  # per arc: its row of the pseudocosts


def new_nodes(root: Ints, duals: Floats, names: Ints, room: int) -> Nodes:
    nodes = np.zeros(room, NODE)
    counts = np.array([(0, 1, 1, NONE, 0)], COUNTS)
    nodes["parent"][0] = NONE
    nodes["bound"][0] = -np.inf
    heap = np.zeros(room, np.int64)
    stack = np.zeros(room, np.int64)
    no_scratch = root[:0], heap[:0], np.zeros(0, SPLIT)
    return Nodes(root, *no_scratch, duals.copy(), nodes, heap, stack, counts, names)


def with_scratch(tree: Nodes) -> Nodes:
    """The same tree, with the room for one node that `grow` needs and a paused tree does not."""
    rows = len(tree.root)
    return tree._replace(limits=tree.root.copy(), flow=np.zeros(rows, np.int64), splits=np.empty(rows, SPLIT))


@inner
def _push(tree: Nodes, node: int) -> None:
    place = tree.counts[0]["heap"]
    tree.counts[0]["heap"] += 1
    while place and tree.records[tree.heap[(place - 1) >> 1]]["bound"] >= tree.records[node]["bound"]:
        tree.heap[place] = tree.heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    tree.heap[place] = node


@inner
def _pop(tree: Nodes) -> int:
    counts = tree.counts[0]
    if counts["stack"]:
        counts["stack"] -= 1
        return tree.stack[counts["stack"]]
    counts["heap"] -= 1
    first = tree.heap[0]
    last = tree.heap[counts["heap"]]
    place = 0
    while 2 * place + 1 < counts["heap"]:
        child = 2 * place + 1
        if child + 1 < counts["heap"]:
            child += tree.records[tree.heap[child + 1]]["bound"] < tree.records[tree.heap[child]]["bound"]
        if tree.records[tree.heap[child]]["bound"] >= tree.records[last]["bound"]:
            break
        tree.heap[place] = tree.heap[child]
        place = child
    tree.heap[place] = last
    return first


@inner
def _release(tree: Nodes, node: int) -> None:
    """Give up a node without children, and each ancestor that is left without any."""
    while node != NONE and tree.records[node]["children"] == 0:
        parent = tree.records[node]["parent"]
        tree.records[node]["parent"] = tree.counts[0]["spare"]
        tree.counts[0]["spare"] = node
        if parent != NONE:
            tree.records[parent]["children"] -= 1
        node = parent


@inner
def _set_limits(tree: Nodes, node: int) -> None:
    for row in range(len(tree.root)):
        tree.limits[row, 1], tree.limits[row, 2] = tree.root[row, 1], tree.root[row, 2]
    while tree.records[node]["parent"] != NONE:
        record = tree.records[node]
        if record["side"]:
            tree.limits[record["row"], 1] = max(tree.limits[record["row"], 1], record["split"] + 1)
        else:
            tree.limits[record["row"], 2] = min(tree.limits[record["row"], 2], record["split"])
        node = record["parent"]


@inner
def _choose_split(tree: Nodes, count: int, pseudocosts: Floats, rounds_up: bool) -> int:
    best, chosen = -1.0, 0
    for k in range(count):
        split = tree.splits[k]
        name = tree.names[split["arc"]]
        stake = split["stake"]
        score = expected_gain(pseudocosts, name, 0, stake) * split["fraction"]
        score *= expected_gain(pseudocosts, name, 1, stake) * (1 - split["fraction"])
        score = split["fraction"] if rounds_up else score
        if score > best:
            best, chosen = score, k
    return chosen


@inner
def _add_children(tree: Nodes, node: int, chosen: int, on_stack: int, rounds_up: bool) -> None:
    """The upper child comes last if `rounds_up`, and otherwise the one that the master solution leans to.
    `on_stack` of the two go on the stack."""
    split = tree.splits[chosen]
    counts = tree.counts[0]
    row = 0
    while tree.root[row, 0] != split["arc"]:
        row += 1
    for k in range(2):
        side = k ^ (split["fraction"] < 0.5 and not rounds_up)
        child = counts["spare"]
        if child == NONE:
            child = counts["used"]
            counts["used"] += 1
        else:
            counts["spare"] = tree.records[child]["parent"]
        record = tree.records[child]
        record["parent"] = node
        record["children"] = 0
        record["row"] = row
        record["side"] = side
        record["split"] = split["split"]
        record["bound"], record["stake"] = tree.records[node]["bound"], split["stake"]
        record["distance"] = 1 - split["fraction"] if side else split["fraction"]
        if k + on_stack >= 2:
            tree.stack[counts["stack"]] = child
            counts["stack"] += 1
        else:
            _push(tree, child)
    tree.records[node]["children"] = 2


@kernel
def grow(
    blocks: Blocks,
    pricer: Pricer,
    pool: ColumnPool,
    master: Master,
    basis: Basis,
    tree: Nodes,
    pseudocosts: FloatTable,
    radius: float,
    cutoff: float,
    best_cost: float,
    widest_gap: float,
    on_stack: int,
    rounds_up: bool,
    budget: int,
    stop: Flags,
) -> tuple[int, float]:
    """Visit nodes until the budget of work or the room is used up, or Python is needed: a master solution is
    promising if it rounds to less than `best_cost`. Returns why, and the bound of the node last visited.
    In deciding how closely to solve a node, and in learning from it, its gap counts as at most `widest_gap`.
    A dive that `rounds_up` takes the upper side of the split that is nearest to it.
    """
    counts = tree.counts[0]
    bound = -np.inf
    usual_patience = PRICING.dive_patience if on_stack == DIVE else PRICING.patience
    while counts["heap"] + counts["stack"] and counts["used"] + 2 <= len(tree.records):
        if pricer.work[0] + master.state[0]["work"] > budget or stop[0]:
            break
        node = _pop(tree)
        record = tree.records[node]
        cost = np.nan
        count = 0
        bound = record["bound"]
        if bound < cutoff:
            _set_limits(tree, node)
            counts["visits"] += 1
            gap = cutoff - bound
            patience = usual_patience * (widest_gap / gap if gap > widest_gap else 1.0)
            bound = np.inf
            if load_node(blocks, pricer, pool, master, basis, tree.limits) >= 0:
                bound, _, cost = solve_by_simplex(
                    blocks, pricer, pool, master, basis, tree.duals, radius, cutoff, patience, stop
                )
            if record["parent"] != NONE:
                gain = max(0.0, min(min(bound, cutoff) - record["bound"], widest_gap))
                learn(
                    pseudocosts,
                    tree.names[tree.root[record["row"], 0]],
                    record["side"],
                    record["stake"],
                    record["distance"],
                    gain,
                )
            bound = record["bound"] = max(bound, record["bound"])
        if bound < cutoff and cost == cost:
            for equation in range(len(tree.duals)):
                tree.duals[equation] = master.duals[equation]
            count = read_solution(blocks, pricer, pool, master, basis, tree.flow, tree.splits)
        if count == 0:
            _release(tree, node)
            if bound < cutoff:
                return UNSPLIT, bound
            continue
        _add_children(tree, node, _choose_split(tree, count, pseudocosts, rounds_up), on_stack, rounds_up)
        for k in range(count):
            cost += tree.splits[k]["unpaid"]
        if cost < best_cost and not (len(blocks.terms) and overfills_sums(blocks, pricer, master, tree.flow)):
            return PROMISING, bound
    return PAUSED, bound

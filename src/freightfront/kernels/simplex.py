"""The primal network simplex, in whole numbers, from any feasible flow."""

from typing import NamedTuple

import numpy as np

from .compiling import Flags, Indices, Ints, as_node, inner, interpretable_kernel, signed, unsigned
from .tree import ANCHOR, Graph, Tree, exchange, find_block, room, send_up

_NONE = 2**32 - 1


class Duals(NamedTuple):
    """Potentials under which tree arcs have no reduced cost, and the child lists that update them."""

    potential: Ints  # reduced cost = cost + potential[tail] - potential[head]
    first_child: Indices
    next_sibling: Indices
    previous_sibling: Indices
    queue: Indices
    cursor: Ints  # where pricing goes on


def star_duals(node_count: int) -> Duals:
    first_child, following, previous = np.full((3, node_count + 1), _NONE, np.uint32)
    first_child[node_count] = 0
    following[: node_count - 1] = np.arange(1, node_count)
    previous[1:node_count] = np.arange(node_count - 1)
    potential = np.zeros(node_count + 1, np.int64)
    queue = np.zeros(node_count + 1, np.uint32)
    return Duals(potential, first_child, following, previous, queue, np.zeros(1, np.int64))


def largest_cost(node_count: int) -> int:
    """Arc costs up to this keep every potential, and sums of four, inside 64 bits."""
    return 2**60 // (node_count + 1)


@inner
def _move_child(tree: Tree, duals: Duals, node: int, new_parent: int) -> None:
    before, after = duals.previous_sibling[node], duals.next_sibling[node]
    if before == _NONE:
        duals.first_child[tree.parent[node]] = after
    else:
        duals.next_sibling[before] = after
    if after != _NONE:
        duals.previous_sibling[after] = before
    first = duals.first_child[new_parent]
    duals.next_sibling[node] = first
    duals.previous_sibling[node] = _NONE
    if first != _NONE:
        duals.previous_sibling[first] = node
    duals.first_child[new_parent] = node


@inner
def _shift_subtree(duals: Duals, top: int, change: int) -> None:
    # Queueing a node's first child and next sibling needs no branch that the processor could mispredict.
    duals.potential[top] += change
    duals.queue[0] = duals.first_child[top]
    done = unsigned(0)
    queued = unsigned(duals.queue[0] != _NONE)
    while done < queued:
        node = duals.queue[done]
        done += unsigned(1)
        duals.potential[node] += change
        child, sibling = duals.first_child[node], duals.next_sibling[node]
        duals.queue[queued] = child
        queued += unsigned(child != _NONE)
        duals.queue[queued] = sibling
        queued += unsigned(sibling != _NONE)


@inner
def _pivot(graph: Graph, cost: Ints, tree: Tree, duals: Duals, entering: int) -> int:
    tail, head = graph.tail[entering], graph.head[entering]
    reduced = cost[entering] + duals.potential[tail] - duals.potential[head]
    forward = reduced < 0
    source, target = (tail, head) if forward else (head, tail)
    apex, amount, cut, on_target_side = find_block(
        graph, tree, source, target, room(graph, entering, forward)
    )
    if amount:
        graph.flow[entering] += amount if forward else -amount
        send_up(graph, tree, target, apex, amount)
        send_up(graph, tree, source, apex, -amount)
    if cut < 0:
        return 1
    inside, outside = (target, source) if on_target_side else (source, target)
    node, parent = inside, outside
    while parent != cut:
        _move_child(tree, duals, node, parent)
        node, parent = tree.parent[node], node
    exchange(graph, tree, entering, inside, outside, cut, apex)
    change = reduced if inside == head else -reduced
    root = as_node(len(tree.parent) - 1)
    if 2 * tree.size[inside] <= root or abs(duals.potential[root] - change) > 2**59:
        _shift_subtree(duals, inside, change)
        return tree.size[inside]
    # Only differences matter, so the rest of the tree, being smaller, moves the other way instead.
    duals.first_child[outside] = duals.next_sibling[inside]
    _shift_subtree(duals, root, -change)
    duals.first_child[outside] = inside
    return root - tree.size[inside]


@inner
def _steepest(graph: Graph, cost: Ints, potential: Ints, start: int, end: int) -> int:
    best_arc, best_gain = -1, 0
    for arc in range(unsigned(start), unsigned(end)):
        reduced = cost[arc] + potential[graph.tail[arc]] - potential[graph.head[arc]]
        flow = graph.flow[arc]
        gain = max(reduced * (flow > 0), -reduced * (flow < graph.capacity[arc]))
        if gain > best_gain:
            best_arc, best_gain = signed(arc), gain
    return best_arc


@interpretable_kernel
def optimise(graph: Graph, cost: Ints, tree: Tree, duals: Duals, count: int, stop: Flags) -> int:
    """Make the flow on the first `count` arcs cheapest. Returns the work done, or -1 if `stop` was set."""
    block = max(32, 4 * int(count**0.5))
    position = duals.cursor[0]
    clean = 0
    work = 0
    while clean < count:
        position = position if position < count else 0
        end = min(count, position + block)
        entering = _steepest(graph, cost, duals.potential, position, end)
        clean += end - position
        work += end - position
        position = end
        if entering >= 0:
            clean = 0
            work += 2 * _pivot(graph, cost, tree, duals, entering) + 100
            if stop[0]:
                return -1
    duals.cursor[0] = position
    return work


@interpretable_kernel
def reprice(cost: Ints, tree: Tree, duals: Duals) -> None:
    """Work out the potentials again, after some costs have changed."""
    root = len(tree.parent) - 1
    duals.potential[root] = 0
    duals.queue[0] = root
    queued = 1
    for done in range(len(tree.parent)):
        parent = duals.queue[done]
        child = duals.first_child[parent]
        while child != _NONE:
            step = cost[tree.arc[child]] if tree.arc[child] != ANCHOR else 0
            duals.potential[child] = duals.potential[parent] + (-step if tree.upward[child] else step)
            duals.queue[queued] = child
            queued += 1
            child = duals.next_sibling[child]


@interpretable_kernel
def first_improving(tail: Indices, head: Indices, cost: Ints, potential: Ints, start: int, end: int) -> int:
    """The first of these empty arcs whose reduced cost is negative, or `end`."""
    for arc in range(start, end):
        if cost[arc] + potential[tail[arc]] - potential[head[arc]] < 0:
            return arc
    return end


@interpretable_kernel
def list_cheap(
    tail: Indices, head: Indices, cost: Ints, potential: Ints, start: int, end: int, margin: int, found: Ints
) -> int:
    """Put the arcs whose reduced cost is under `margin` into `found`, and count them."""
    count = unsigned(0)
    for arc in range(unsigned(start), unsigned(end)):
        found[count] = arc
        count += unsigned(cost[arc] + potential[tail[arc]] - potential[head[arc]] < margin)
    return int(count)

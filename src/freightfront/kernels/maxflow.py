"""Dinic's maximum flow, going on from whatever flow the arcs carry."""

from typing import Any, NamedTuple

import numpy as np

from .compiling import INDICES, INT, INTS, group, inner, kernel, signed
from .tree import ARCS, Arcs, room


class _Search(NamedTuple):
    start: Any  # of each node's moves
    moves: Any  # 2 * arc along it, 2 * arc + 1 against it
    cursor: Any
    depth: Any
    path: Any


_SEARCH = group(_Search, INTS, INDICES, INTS, INTS, INTS)


def max_flow(arcs: Arcs, node_count: int, source: int, sink: int, wanted: int) -> tuple[int, Any]:
    """Add up to `wanted` to the flow. Returns how much was added and, if that fell short, which nodes
    the source still reaches: its side of a minimum cut."""
    start, cursor, depth, path = np.zeros((4, node_count + 2), np.int64)
    search = _Search(start, np.empty(2 * len(arcs.tail), np.uint32), cursor, depth, path)
    return _augment(arcs, search, source, sink, wanted), depth[:node_count] >= 0


@inner
def _list_moves(arcs: Arcs, search: _Search) -> None:
    for arc in range(len(arcs.tail)):
        search.start[arcs.tail[arc] + 1] += 1
        search.start[arcs.head[arc] + 1] += 1
    for node in range(1, len(search.start)):
        search.start[node] += search.start[node - 1]
        search.cursor[node] = search.start[node]
    for arc in range(len(arcs.tail)):
        for against in range(2):
            node = arcs.head[arc] if against else arcs.tail[arc]
            search.moves[search.cursor[node]] = 2 * arc + against
            search.cursor[node] += 1


@inner
def _end(arcs: Arcs, move: int) -> int:
    return signed(arcs.tail[move >> 1] if move & 1 else arcs.head[move >> 1])


@inner
def _room(arcs: Arcs, move: int) -> int:
    return room(arcs, move >> 1, (move & 1) == 0)


@inner
def _measure_depths(arcs: Arcs, search: _Search, source: int) -> None:
    for node in range(len(search.depth)):
        search.depth[node], search.cursor[node] = -1, search.start[node]
    queue = search.path
    queue[0], search.depth[source] = source, 0
    done, queued = 0, 1
    while done < queued:
        node = queue[done]
        done += 1
        for position in range(search.start[node], search.start[node + 1]):
            move = signed(search.moves[position])
            end = _end(arcs, move)
            if search.depth[end] < 0 and _room(arcs, move) > 0:
                search.depth[end], queue[queued] = search.depth[node] + 1, end
                queued += 1


@inner
def _send_on_one_path(arcs: Arcs, search: _Search, source: int, sink: int, wanted: int) -> int:
    node, length = source, 0
    while node != sink:
        if search.cursor[node] == search.start[node + 1]:
            if length == 0:
                return 0
            length -= 1
            node = _end(arcs, search.path[length] ^ 1)
            search.cursor[node] += 1
            continue
        move = signed(search.moves[search.cursor[node]])
        if search.depth[_end(arcs, move)] == length + 1 and _room(arcs, move) > 0:
            search.path[length] = move
            node, length = _end(arcs, move), length + 1
        else:
            search.cursor[node] += 1
    for k in range(length):
        wanted = min(wanted, _room(arcs, search.path[k]))
    for k in range(length):
        arcs.flow[search.path[k] >> 1] += -wanted if search.path[k] & 1 else wanted
    return wanted


@kernel(ARCS, _SEARCH, INT, INT, INT)
def _augment(arcs: Arcs, search: _Search, source: int, sink: int, wanted: int) -> int:
    _list_moves(arcs, search)
    sent = 0
    while sent < wanted:
        _measure_depths(arcs, search, source)
        if search.depth[sink] < 0:
            break
        added = 1
        while added and sent < wanted:
            added = _send_on_one_path(arcs, search, source, sink, wanted - sent)
            sent += added
    return sent

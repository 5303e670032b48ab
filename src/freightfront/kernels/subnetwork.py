"""A block with several products as a small circulation, and the cheapest flow on its convex envelopes.

    hub -> [source ->] route -> [link ->] product -> sink -> hub

A route's total runs into its node, and its products out of it. The products that the destination receives run
into the sink, and their total out of it. A *source* joins the routes from one sender, where that has a link
to pay or must be the only one. Likewise, a link's node joins what comes of one product from one sender, where
that has a set-up. The products on a route to a depot run straight back to the hub.

The flow starts with each product on its cheapest route, which is optimal unless some limit binds. Successive
shortest paths then restore the balances.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .blocks import ON_ROUTE, ROUTE
from .compiling import FloatTable, Records, inner, signed, subroutine, unsigned
from .master import NONE
from .parameters import PRICING
from .tariffs import COST_ERROR, ROUNDOFF

HUB, SINK = 0, 1  # the products' nodes come next

# `position` is in the blocks' arcs, or NONE for an arc that only pays a link's dual, as its
# `use_cost`. The search keeps an arc between `lower` and `upper`, and a flow between `start` and `end`.
# Its envelope costs `base` at `start`, and has three slopes that change at `first_bend` and `second_bend`.
# The duals' `unit_cost` is part of those. `size` bounds the terms that they were worked out from.
ARC = np.dtype(
    [
        *(("position", "i4"), ("role", "i4"), ("tail", "u4"), ("head", "u4")),
        *(("next_out", "i4"), ("next_in", "i4"), ("start", "i8"), ("end", "i8"), ("flow", "i8")),
        *(("first_bend", "i8"), ("second_bend", "i8"), ("first_slope", "f8"), ("second_slope", "f8")),
        *(("third_slope", "f8"), ("base", "f8"), ("size", "f8"), ("lower", "i8"), ("upper", "i8")),
        *(("unit_cost", "f8"), ("use_cost", "f8"), ("is_bent", "?"), ("is_single", "?")),
    ],
    True,
)
# A node is fed by its cheapest arc from the hub's side, which can bring it `room`. A shortest path reaches it
# by a `move`, which is twice an arc, plus 1 against its direction. A product's `partner` is the node of its
# latest `link`, whose own partner is that product.
NODE = np.dtype(
    [
        *(("potential", "f8"), ("distance", "f8"), ("excess", "i8"), ("room", "i8"), ("feed", "i4")),
        *(("move", "i4"), ("first_out", "i4"), ("first_in", "i4"), ("link", "i4"), ("partner", "i4")),
        ("is_reached", "?"),
    ],
    True,
)
# A split of an arc's range, with its limits before that, the `bound` there, and how many `sides` were tried.
# The first side is the upper one if it `goes_up`.
FRAME = np.dtype(
    [
        ("arc", "i8"),
        ("lower", "i8"),
        ("upper", "i8"),
        ("split", "i8"),
        ("sides", "i8"),
        ("bound", "f8"),
        ("goes_up", "?"),
    ],
    True,
)
# A route's arcs are the live ones from `first` to `end`. See `dominance` for the rest.
ROUTE_RECORD = np.dtype(
    [
        *(("position", "i8"), ("first", "i8"), ("end", "i8"), ("load", "i8"), ("charge", "f8")),
        *(("use_charge", "f8"), ("link_dual", "f8"), ("all_link_duals", "f8"), ("sender", "i8")),
        *(("may_yield", "?"), ("may_take", "?"), ("is_kept", "?")),
    ],
    True,
)
# With `quick_steps`, a search visits only so many nodes, and its bound is a guess.
STATE = np.dtype(
    [
        ("arcs", "i8"),
        ("nodes", "i8"),
        ("first_link", "i8"),
        ("first_at_place", "i8"),
        ("work", "i8"),
        ("passes", "i8"),
        ("quick_steps", "i8"),
    ],
    True,
)


class Subnetwork(NamedTuple):
    """Room for one block. Each arc comes after those that feed it. The links' and the place's come last."""

    arcs: Annotated[Records, ARC]
    nodes: Annotated[Records, NODE]
    frames: Annotated[Records, FRAME]
    routes: Annotated[Records, ROUTE_RECORD]
    prices: FloatTable  # of a unit, by route and by product's node
    state: Annotated[Records, STATE]


def empty_subnetwork(routes: int, products: int) -> Subnetwork:
    """For blocks with up to this many routes and products."""
    return Subnetwork(
        np.zeros((routes + 1) * (2 * products + 2), ARC),
        np.zeros((routes + 1) * (products + 2), NODE),
        np.zeros(PRICING.product_depth * (products > 0), FRAME),
        np.zeros(routes, ROUTE_RECORD),
        np.zeros((routes, products + 2)),
        np.zeros(1, STATE),
    )


@inner
def slope_up(arc: np.void) -> tuple[float, int]:
    """The cost of one more unit, and for how many it holds."""
    flow = arc["flow"]
    if flow < arc["first_bend"]:
        return arc["first_slope"], min(arc["first_bend"], arc["end"]) - flow
    if flow < arc["second_bend"]:
        return arc["second_slope"], min(arc["second_bend"], arc["end"]) - flow
    return arc["third_slope"], arc["end"] - flow


@inner
def slope_down(arc: np.void) -> tuple[float, int]:
    """What one unit less saves, and for how many it holds."""
    flow = arc["flow"]
    if flow <= arc["first_bend"]:
        return arc["first_slope"], flow - arc["start"]
    if flow <= arc["second_bend"]:
        return arc["second_slope"], flow - arc["first_bend"]
    return arc["third_slope"], flow - arc["second_bend"]


@inner
def envelope_cost(arc: np.void) -> float:
    flow = arc["flow"]
    cost = arc["base"] + arc["first_slope"] * (min(flow, arc["first_bend"]) - arc["start"])
    if flow > arc["first_bend"]:
        cost += arc["second_slope"] * (min(flow, arc["second_bend"]) - arc["first_bend"])
        cost += arc["third_slope"] * max(0, flow - arc["second_bend"])
    return cost


@inner
def _send(net: Subnetwork, arc: np.void, amount: int) -> None:
    arc["flow"] += amount
    net.nodes[arc["tail"]]["excess"] -= amount
    net.nodes[arc["head"]]["excess"] += amount


@inner
def _fill_while_cheap(net: Subnetwork, arc: np.void) -> None:
    gain = net.nodes[arc["head"]]["potential"] - net.nodes[arc["tail"]]["potential"]
    while arc["flow"] < arc["end"]:
        slope, room = slope_up(arc)
        if slope >= gain:
            break
        _send(net, arc, room)


@inner
def _reset(net: Subnetwork, spare: int, is_decided: bool) -> None:
    """Put each arc at its start, and give each node the least cost of bringing a unit there. No route may
    take over `spare` more. If a single source `is_decided`, the others are closed."""
    for node in range(unsigned(net.state[0]["nodes"])):
        record = net.nodes[node]
        record["potential"] = 0.0
        record["excess"] = record["room"] = 0
        record["feed"] = NONE
    net.nodes[HUB]["room"] = 2**62
    for k in range(unsigned(net.state[0]["arcs"])):
        arc = net.arcs[k]
        tail, head = net.nodes[arc["tail"]], net.nodes[arc["head"]]
        arc["flow"] = 0
        _send(net, arc, arc["start"])
        arc["end"] = arc["upper"]
        if k >= net.state[0]["first_at_place"]:
            continue
        if tail["room"] == 0 and k >= net.state[0]["first_link"]:
            continue  # it still takes any amounts that are fixed
        if tail["room"] == 0 or (is_decided and arc["is_single"] and arc["lower"] == 0):
            arc["end"] = arc["start"]
        elif arc["role"] == ROUTE:
            arc["end"] = min(arc["upper"], arc["start"] + spare)
        cost = tail["potential"] + arc["first_slope"]
        is_open = arc["end"] > (arc["start"] if arc["role"] == ON_ROUTE else 0)
        if is_open and arc["head"] != HUB and (head["feed"] == NONE or cost < head["potential"]):
            head["potential"], head["feed"], head["room"] = cost, k, arc["end"]
    for k in range(net.state[0]["first_link"], net.state[0]["first_at_place"]):
        arc = net.arcs[k]
        if net.nodes[arc["tail"]]["feed"] == NONE:
            net.nodes[arc["tail"]]["potential"] = net.nodes[arc["head"]]["potential"] - arc["first_slope"]


@inner
def _feed(net: Subnetwork, node: int) -> None:
    """Make up what a node lacks, as far as its cheapest arcs can at their first slopes."""
    amount = -net.nodes[node]["excess"]
    at = node
    while at != HUB and amount > 0:
        if net.nodes[at]["feed"] == NONE:
            return
        arc = net.arcs[unsigned(net.nodes[at]["feed"])]
        amount = min(amount, min(arc["first_bend"], arc["end"]) - arc["flow"])
        if amount > 0:
            _send(net, arc, amount)
        at = signed(arc["tail"])
        amount = min(amount, -net.nodes[at]["excess"])


@inner
def _start_flow(net: Subnetwork) -> None:
    """Afterwards no arc has a reduced cost of the wrong sign."""
    state = net.state[0]
    first = state["first_at_place"]
    if first == state["arcs"]:
        for k in range(state["arcs"]):
            if net.arcs[k]["head"] == HUB:
                _fill_while_cheap(net, net.arcs[k])
        _feed(net, state["nodes"] - 1)
        return
    total = net.arcs[first]
    net.nodes[SINK]["potential"] = -total["first_slope"]
    for k in range(first + 1, state["arcs"]):
        _fill_while_cheap(net, net.arcs[k])
        _feed(net, signed(net.arcs[k]["tail"]))
    _send(
        net,
        total,
        max(0, min(net.nodes[SINK]["excess"], min(total["first_bend"], total["end"]) - total["flow"])),
    )


@inner
def _relax(net: Subnetwork, node: int, distance: float, move: int) -> None:
    record = net.nodes[node]
    if distance < record["distance"] and not record["is_reached"]:
        record["distance"], record["move"] = distance, move


@inner
def _nearest_deficit(net: Subnetwork) -> int:
    """By Dijkstra's method, from all nodes that have an excess. NONE if no node with a deficit is reached."""
    count = unsigned(net.state[0]["nodes"])
    for node in range(count):
        record = net.nodes[node]
        record["distance"] = 0.0 if record["excess"] > 0 else np.inf
        record["move"] = NONE
        record["is_reached"] = False
    while True:
        nearest = NONE
        distance = np.inf
        for node in range(count):
            if net.nodes[node]["distance"] < distance and not net.nodes[node]["is_reached"]:
                nearest, distance = signed(node), net.nodes[node]["distance"]
        net.state[0]["work"] += 20 + count
        if nearest == NONE or net.nodes[nearest]["excess"] < 0:
            return nearest
        here = net.nodes[unsigned(nearest)]
        here["is_reached"] = True
        k = here["first_out"]
        while k != NONE:
            arc = net.arcs[unsigned(k)]
            if arc["flow"] < arc["end"]:
                reduced = slope_up(arc)[0] + here["potential"] - net.nodes[arc["head"]]["potential"]
                _relax(net, arc["head"], distance + max(0.0, reduced), 2 * k)
            k = arc["next_out"]
        k = here["first_in"]
        while k != NONE:
            arc = net.arcs[unsigned(k)]
            if arc["flow"] > arc["start"]:
                reduced = here["potential"] - net.nodes[arc["tail"]]["potential"] - slope_down(arc)[0]
                _relax(net, arc["tail"], distance + max(0.0, reduced), 2 * k + 1)
            k = arc["next_in"]


@inner
def _augment(net: Subnetwork, target: int) -> None:
    """Send all that can go on the shortest path to the target, which the new potentials make free."""
    reach = net.nodes[target]["distance"]
    for node in range(unsigned(net.state[0]["nodes"])):
        net.nodes[node]["potential"] += min(net.nodes[node]["distance"], reach)
    amount = -net.nodes[target]["excess"]
    node = target
    while net.nodes[node]["move"] != NONE:
        move = net.nodes[node]["move"]
        arc = net.arcs[move >> 1]
        amount = min(amount, slope_down(arc)[1] if move & 1 else slope_up(arc)[1])
        node = signed(arc["head"] if move & 1 else arc["tail"])
    amount = min(amount, net.nodes[node]["excess"])
    node = target
    while net.nodes[node]["move"] != NONE:
        move = net.nodes[node]["move"]
        arc = net.arcs[move >> 1]
        _send(net, arc, -amount if move & 1 else amount)
        node = signed(arc["head"] if move & 1 else arc["tail"])


@inner
def _lagrangian(net: Subnetwork) -> tuple[float, float]:
    """The envelopes' cost of the flow; and a bound on that of any balanced flow, which holds at any
    potentials and whatever the rounding."""
    cost = 0.0
    bound = 0.0
    size = 0.0
    count = unsigned(net.state[0]["arcs"])
    for k in range(count):
        arc = net.arcs[k]
        cost += envelope_cost(arc)
        size += arc["size"]
        if arc["start"] < arc["end"]:
            tail, head = net.nodes[arc["tail"]]["potential"], net.nodes[arc["head"]]["potential"]
            bound += min(0.0, slope_up(arc)[0] + tail - head) * (arc["end"] - arc["flow"])
            bound -= max(0.0, slope_down(arc)[0] + tail - head) * (arc["flow"] - arc["start"])
            size += (abs(tail) + abs(head)) * arc["end"]
    net.state[0]["work"] += 100 + 30 * count
    return cost, cost + bound - (COST_ERROR + ROUNDOFF * count) * size


@subroutine
def cheapest_flow(net: Subnetwork) -> tuple[float, float]:
    """Returns what `_lagrangian` does. Both are infinite if no flow keeps the limits."""
    state = net.state[0]
    spare = net.arcs[state["first_at_place"]]["upper"] if state["first_at_place"] < state["arcs"] else 2**61
    decided = 0
    for k in range(unsigned(state["first_at_place"])):
        arc = net.arcs[k]
        spare -= arc["start"] * (arc["role"] == ROUTE)
        decided += arc["is_single"] and arc["lower"] > 0
    if spare < 0 or decided > 1:
        return np.inf, np.inf
    _reset(net, spare, decided > 0)
    _start_flow(net)
    while True:
        is_balanced = True
        for node in range(unsigned(state["nodes"])):
            is_balanced &= net.nodes[node]["excess"] == 0
        if is_balanced:
            return _lagrangian(net)
        target = _nearest_deficit(net)
        if target == NONE:
            return np.inf, np.inf
        _augment(net, target)

"""Tariffs in floats, and the few questions that a solver asks of them.

A *breakpoint* is an amount at which a tariff bends upward, such as a full load or the last unit before a
step. Under a negative charge, the first unit of a load is one. A full load then still counts, because a local
sum may allow no more.
Between two breakpoints a tariff is concave. So a least cost lies at a breakpoint or a limit, whatever cost
per unit is added; and where arcs share one total, at most one of them need lie between breakpoints.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .compiling import Floats, Ints, Records, inner, interpretable_kernel
from .tree import ENDLESS

ROUNDOFF = 2.0**-53  # the most that one operation errs, as a share of its result
# A typed cost stands for its first 15 digits, which may be 5e-15 off, and costing an amount takes under ten
# operations. So a cost errs by less than this share of its terms' sizes, with room for a few more.
COST_ERROR = 2.0**-46

# An arc costs `unit_cost` per unit or, if it has pieces, what they say; `charge` per started `load`; and
# `use_charge` if it is used. Multipliers alone add the last, or make a charge negative. Where a sum counts
# the arc's loads or its use, it `is_counted`, and a line ends with each load even if that costs nothing.
ARC = np.dtype(
    [
        *(("unit_cost", "f8"), ("charge", "f8"), ("load", "i8"), ("first_piece", "i4"), ("end_piece", "i4")),
        *(("use_charge", "f8"), ("is_counted", "?")),
    ],
    True,
)
# From `first` to `last`, x units cost intercept + slope * x. The intercept is infinite where x is forbidden.
PIECE = np.dtype(
    [
        *(("first", "i8"), ("last", "i8"), ("slope", "f8"), ("intercept", "f8")),
        *(("first_is_breakpoint", "?"), ("last_is_breakpoint", "?")),
    ],
    True,
)


class Tariffs(NamedTuple):
    arcs: Annotated[Records, ARC]
    pieces: Annotated[Records, PIECE]

    def of(self, arcs: Ints) -> "Tariffs":
        return Tariffs(self.arcs[arcs], self.pieces)


@inner
def has_pieces(tariffs: Tariffs, arc: int) -> bool:
    return tariffs.arcs[arc]["first_piece"] < tariffs.arcs[arc]["end_piece"]


@inner
def _piece(tariffs: Tariffs, arc: int, amount: int) -> int:
    piece = tariffs.arcs[arc]["first_piece"]
    while tariffs.pieces[piece]["last"] < amount:
        piece += 1
    return piece


@inner
def line_at(tariffs: Tariffs, arc: int, amount: int) -> tuple[float, float]:
    """The intercept and the slope of the tariff at an amount."""
    tariff = tariffs.arcs[arc]
    charges = tariff["charge"] * np.ceil(amount / tariff["load"])  # exact, as amounts are under 2**50
    charges += tariff["use_charge"] if amount else 0.0
    if not has_pieces(tariffs, arc):
        return charges, tariff["unit_cost"]
    piece = tariffs.pieces[_piece(tariffs, arc, amount)]
    return charges + piece["intercept"], piece["slope"]


@inner
def cost_at(tariffs: Tariffs, arc: int, amount: int) -> float:
    intercept, slope = line_at(tariffs, arc, amount)
    return intercept + slope * amount


@inner
def size_at(tariffs: Tariffs, arc: int, amount: int) -> float:
    """The sum of the sizes of the terms that make up the cost, to which its error is proportional."""
    intercept, slope = line_at(tariffs, arc, amount)
    rebate = (
        min(0.0, tariffs.pieces[_piece(tariffs, arc, amount)]["intercept"])
        if has_pieces(tariffs, arc)
        else 0.0
    )
    return intercept - 2 * rebate + abs(slope) * amount


@inner
def linear_range(tariffs: Tariffs, arc: int, amount: int) -> tuple[int, int]:
    """The first and the last amount on the same line as this one."""
    tariff = tariffs.arcs[arc]
    first = 0
    last = ENDLESS
    if tariff["charge"] > 0 or tariff["is_counted"]:
        last = int(np.ceil(amount / tariff["load"])) * tariff["load"]
        first = max(0, last - tariff["load"] + 1)
    if has_pieces(tariffs, arc):
        piece = tariffs.pieces[_piece(tariffs, arc, amount)]
        first, last = max(first, piece["first"]), min(last, piece["last"])
    return first, last


@inner
def _earns_by_next_unit(tariffs: Tariffs, arc: int, amount: int) -> bool:
    """Whether the unit after this amount starts a load, or the arc's use, at a negative charge."""
    tariff = tariffs.arcs[arc]
    if tariff["charge"] < 0:
        return amount % tariff["load"] == 0
    return amount == 0 and tariff["use_charge"] < 0


@inner
def next_breakpoint(tariffs: Tariffs, arc: int, amount: int, upper: int) -> int:
    """The first breakpoint above an amount, or `upper`. It may be forbidden."""
    tariff = tariffs.arcs[arc]
    if _earns_by_next_unit(tariffs, arc, amount):
        return min(upper, amount + 1)
    ahead = min(upper, (int(amount / tariff["load"]) + 1) * tariff["load"])
    for k in range(tariff["first_piece"], tariff["end_piece"]):
        piece = tariffs.pieces[k]
        if piece["first_is_breakpoint"] and amount < piece["first"] < ahead:
            ahead = piece["first"]
        if piece["last_is_breakpoint"] and amount < piece["last"] < ahead:
            ahead = piece["last"]
    return ahead


@inner
def previous_breakpoint(tariffs: Tariffs, arc: int, amount: int, lower: int) -> int:
    tariff = tariffs.arcs[arc]
    behind = max(lower, (int(np.ceil(amount / tariff["load"])) - 1) * tariff["load"])
    if behind + 1 < amount and _earns_by_next_unit(tariffs, arc, behind):
        behind += 1
    for k in range(tariff["first_piece"], tariff["end_piece"]):
        piece = tariffs.pieces[k]
        if piece["first_is_breakpoint"] and behind < piece["first"] < amount:
            behind = piece["first"]
        if piece["last_is_breakpoint"] and behind < piece["last"] < amount:
            behind = piece["last"]
    return behind


@inner
def next_outer_breakpoint(tariffs: Tariffs, arc: int, amount: int, upper: int) -> int:
    """As `next_breakpoint`, but past the full loads that lie on a line between two others."""
    ahead = next_breakpoint(tariffs, arc, amount, upper)
    load = tariffs.arcs[arc]["load"]
    shift = int(tariffs.arcs[arc]["charge"] < 0)  # the first units of the loads then lie lowest
    is_on_line = (amount > 0 and (amount - 1) % load == 0) if shift else ahead - amount >= load
    if not is_on_line or (amount == 0 and _earns_by_next_unit(tariffs, arc, 0)):
        return ahead
    last = (
        min(upper, tariffs.pieces[_piece(tariffs, arc, amount)]["last"])
        if has_pieces(tariffs, arc)
        else upper
    )
    return max(ahead, int((last - shift) / load) * load + shift)


@inner
def allowed_range(tariffs: Tariffs, arc: int, lower: int, upper: int) -> tuple[int, int]:
    """The limits moved inward past any forbidden amounts. They cross if nothing is left."""
    while lower <= upper and cost_at(tariffs, arc, lower) == np.inf:
        lower = tariffs.pieces[_piece(tariffs, arc, lower)]["last"] + 1
    while lower <= upper and cost_at(tariffs, arc, upper) == np.inf:
        upper = tariffs.pieces[_piece(tariffs, arc, upper)]["first"] - 1
    return lower, upper


@interpretable_kernel
def describe(
    tariffs: Tariffs, arcs: Ints, amounts: Ints, intercept: Floats, slope: Floats, first: Ints, last: Ints
) -> None:
    """Fill in the line that each amount lies on, and how far it goes."""
    for k in range(len(arcs)):
        intercept[k], slope[k] = line_at(tariffs, arcs[k], amounts[k])
        first[k], last[k] = linear_range(tariffs, arcs[k], amounts[k])


@interpretable_kernel
def list_breakpoints(
    tariffs: Tariffs, arcs: Ints, lower: Ints, upper: Ints, owner: Ints, amounts: Ints
) -> int:
    """List each arc's limits, and the allowed breakpoints between them that its envelope can touch."""
    count = 0
    for k in range(len(arcs)):
        amount = lower[k]
        while True:
            owner[count] = k
            amounts[count] = amount
            count += cost_at(tariffs, arcs[k], amount) < np.inf
            if amount >= upper[k]:
                break
            amount = next_outer_breakpoint(tariffs, arcs[k], amount, upper[k])
    return count


@interpretable_kernel
def list_envelopes(
    tariffs: Tariffs,
    arcs: Ints,
    lower: Ints,
    upper: Ints,
    base: Floats,
    owner: Ints,
    width: Ints,
    slope: Floats,
) -> int:
    """List the segments of each arc's convex envelope, which rises from `base` at its lower bound.

    They lie under the exact tariff, whatever the rounding. The limits are moved past forbidden amounts.
    Returns the number of segments, or -1 if some arc has no allowed amount.
    """
    count = 0
    for k in range(len(arcs)):
        arc = arcs[k]
        lower[k], upper[k] = allowed_range(tariffs, arc, lower[k], upper[k])
        if lower[k] > upper[k]:
            return -1
        start = lower[k]
        size = size_at(tariffs, arc, lower[k])
        base[k] = height = cost_at(tariffs, arc, start) - COST_ERROR * size
        while start < upper[k]:
            # The flattest ray to any later breakpoint passes under them all.
            amount = start
            end = start
            flattest = np.inf
            while amount < upper[k]:
                amount = next_outer_breakpoint(tariffs, arc, amount, upper[k])
                rise = (
                    cost_at(tariffs, arc, amount)
                    - height
                    - COST_ERROR * (size + size_at(tariffs, arc, amount))
                )
                if rise / (amount - start) <= flattest:  # never so where it is forbidden, and not a number
                    end, flattest = amount, rise / (amount - start)
            owner[count] = k
            width[count] = end - start
            slope[count] = flattest
            size += abs(flattest) * (end - start)
            height += flattest * (end - start) + 4 * ROUNDOFF * size  # never under the ray's exact end
            start = end
            count += 1
    return count

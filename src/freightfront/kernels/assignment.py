"""Simulated annealing for the generalised assignment problem: each item takes one option, at one sender.

A move shifts one item, and perhaps a second into the room that it leaves. Each sender has an *account* of its
load, and so has each limited sum. Accounts may break their limits at a penalty, which rises while they do and
falls while none does (Yagiura, Ibaraki and Glover, 2004). A depot that is supplied by the truck also pays for
the room that its load leaves empty in the last one.
"""

from typing import Annotated, NamedTuple

import numpy as np

from .compiling import Indices, RandomState, Records, inner, kernel
from .parameters import PENALTIES
from .randomness import draw, is_rejected

# What it adds to the sums lies from `first_term` to `end_term`.
OPTION = np.dtype(
    [
        *(("cost", "f8"), ("amount", "f8"), ("item", "u4"), ("sender", "u4")),
        *(("first_term", "u4"), ("end_term", "u4")),
    ],
    True,
)
TERM = np.dtype([("account", "u4"), ("amount", "f8")], True)
# A sender's candidates lie from `first` to `end`. `penalty` is for each unit of load outside the limits, and
# `room_cost` for each that it falls short of a multiple of `load_size`.
ACCOUNT = np.dtype(
    [
        *(("load", "f8"), ("lower", "f8"), ("upper", "f8"), ("penalty", "f8"), ("first_penalty", "f8")),
        *(("first", "i8"), ("end", "i8"), ("load_size", "f8"), ("room_cost", "f8"), ("empty", "f8")),
    ],
    True,
)


class Assignment(NamedTuple):
    options: Annotated[Records, OPTION]
    terms: Annotated[Records, TERM]
    accounts: Annotated[Records, ACCOUNT]  # the senders', and then the sums'
    candidates: Indices  # options, by sender; one that stands there twice is tried twice as often
    chosen: Indices  # per item
    best: Indices
    random: RandomState


@inner
def _excess(state: Assignment, number: int) -> float:
    account = state.accounts[number]
    return max(0.0, account["load"] - account["upper"], account["lower"] - account["load"])


@inner
def _add_load(state: Assignment, account: int, amount: float) -> tuple[float, int]:
    """Returns the change in the penalties, and in the number of accounts that pay one."""
    before = _excess(state, account)
    state.accounts[account]["load"] += amount
    after = _excess(state, account)
    return (after - before) * state.accounts[account]["penalty"], int(after > 0) - int(before > 0)


@inner
def _refill(account: np.void) -> float:
    """Call it when a sender's load has changed. Returns the change in what its empty room costs."""
    if not account["room_cost"]:
        return 0.0
    before = account["empty"]
    account["empty"] = (
        np.ceil(account["load"] / account["load_size"]) * account["load_size"] - account["load"]
    )
    return (account["empty"] - before) * account["room_cost"]


@inner
def _add_option(state: Assignment, option: int, sign: float) -> tuple[float, float, int]:
    """Returns the change in the cost, and what `_add_load` does for all of the option's accounts."""
    record = state.options[option]
    penalties, breaks = _add_load(state, record["sender"], sign * record["amount"])
    for k in range(record["first_term"], record["end_term"]):
        added, more = _add_load(state, state.terms[k]["account"], sign * state.terms[k]["amount"])
        penalties += added
        breaks += more
    return sign * record["cost"] + _refill(state.accounts[record["sender"]]), penalties, breaks


@inner
def _choose(state: Assignment, option: int) -> tuple[float, float, int]:
    """Returns what `_add_option` does."""
    item = state.options[option]["item"]
    left = state.chosen[item]
    state.chosen[item] = option
    saved, eased, fewer = _add_option(state, left, -1.0)
    paid, added, more = _add_option(state, option, 1.0)
    return saved + paid, eased + added, fewer + more


@inner
def _review_penalties(state: Assignment, broken: int) -> None:
    for number in range(len(state.accounts)):
        account = state.accounts[number]
        start = account["first_penalty"]
        factor = PENALTIES.rise if _excess(state, number) > 0 else 1.0 if broken else PENALTIES.fall
        account["penalty"] = min(
            start * PENALTIES.range, max(start / PENALTIES.range, account["penalty"] * factor)
        )


@kernel
def anneal(state: Assignment, moves: int, temperature: float, final_temperature: float) -> float:
    """Returns the cost of the `best` choice that breaks no limit, less that of the first, or infinity."""
    cost = 0.0
    best = np.inf
    broken = 0
    cooling = (final_temperature / temperature) ** (1 / moves)
    for number in range(len(state.accounts)):
        state.accounts[number]["penalty"] = state.accounts[number]["first_penalty"]
        broken += _excess(state, number) > 0
        _refill(state.accounts[number])
    for move in range(moves):
        temperature *= cooling
        if not broken and cost < best:
            best = cost
            for item in range(len(state.chosen)):
                state.best[item] = state.chosen[item]
        if move % (PENALTIES.moves_per_review + len(state.accounts)) == 0:
            _review_penalties(state, broken)
        bits = draw(state.random)
        first = state.candidates[(bits * len(state.candidates)) >> 32]
        left = state.chosen[state.options[first]["item"]]
        if left == first:
            continue
        change, penalties, breaks = _choose(state, first)
        second = first
        left_too = first
        vacated = state.accounts[state.options[left]["sender"]]
        if bits & 3 and vacated["first"] < vacated["end"]:
            span = vacated["end"] - vacated["first"]
            second = state.candidates[vacated["first"] + ((draw(state.random) * span) >> 32)]
            left_too = state.chosen[state.options[second]["item"]]
            more = _choose(state, second)
            change += more[0]
            penalties += more[1]
            breaks += more[2]
        if is_rejected(change + penalties, temperature, state.random):
            if second != left_too:
                _choose(state, left_too)
            _choose(state, left)
        else:
            cost += change
            broken += breaks
    return best

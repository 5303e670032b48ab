"""The master with its links, by the anchored primal-dual hybrid gradient method (Lu and Yang, 2024).

Links are too many for a dense basis. This method only multiplies by the columns, and a few hundred
iterations bring it within a hundredth of a percent. Each call starts again from where the last one ended.
"""

from .compiling import inner, subroutine, unsigned
from .master import NONE, Master, add_activity, value_of


@inner
def price_uses(master: Master, equations: int, uses: int) -> None:
    for use in range(equations + 1, equations + uses + 1):
        master.price[use] = 0.0
    for k in range(master.state[0]["active"]):
        link = unsigned(master.active[k])
        master.price[unsigned(master.constraints[link]["use"])] -= master.price[link]


@subroutine
def list_active(master: Master, equations: int, uses: int) -> None:
    """List the links that have a price or a column, and choose each step by the sizes of the
    entries that it meets, which makes the method converge (Pock and Chambolle, 2011)."""
    state, constraints = master.state[0], master.constraints
    for constraint in range(len(constraints)):
        constraints[constraint]["step"] = constraints[constraint]["activity"] = 0.0
    for block in range(len(master.blocks)):
        column = master.blocks[block]["first_column"]
        while column != NONE:
            for k in range(master.columns[column]["first_entry"], master.columns[column]["end_entry"]):
                constraints[master.entries[k]["constraint"]]["step"] += abs(master.entries[k]["coefficient"])
            column = master.columns[column]["next"]
    for use in range(equations + 1, equations + uses + 1):
        constraints[use]["scale"] = 0.0
    state["active"] = 0
    for constraint in range(equations + uses + 1, len(constraints)):
        own = constraints[constraint]
        if constraints[own["use"]]["is_void"]:
            master.price[constraint] = 0.0
        elif own["step"] or master.price[constraint]:
            master.active[state["active"]] = constraint
            state["active"] += 1
            own["step"] += constraints[own["use"]]["step"]
            constraints[own["use"]]["scale"] += own["scale"]
    for block in range(len(master.blocks)):
        column, largest = master.blocks[block]["first_column"], 1e-9
        while column != NONE:
            size = 0.0
            for k in range(master.columns[column]["first_entry"], master.columns[column]["end_entry"]):
                met = constraints[master.entries[k]["constraint"]]
                size += (
                    abs(master.entries[k]["coefficient"])
                    * met["scale"]
                    * (not constraints[met["use"]]["is_void"])
                )
            column, largest = master.columns[column]["next"], max(largest, size)
        master.blocks[block]["step"] = 1 / (largest * state["price_scale"])
    for constraint in range(len(constraints)):
        own = constraints[constraint]
        own["step"] = own["scale"] * state["price_scale"] / max(own["step"], 1e-9)
    price_uses(master, equations, uses)
    state["work"] += 12 * len(constraints) + 10 * state["entries"]


@inner
def _step_block(master: Master, block: int, pull: float, is_last: bool) -> None:
    """Step downhill and back onto weights that add up to 1; then reflect, and draw towards the anchor."""
    first, step = master.blocks[block]["first_column"], master.blocks[block]["step"]
    column, total, count = first, 0.0, 0
    base = value_of(master, first)
    while column != NONE:
        own = master.columns[unsigned(column)]
        own["trial"] = (
            own["weight"] - step * (value_of(master, column) - base) if column != first else own["weight"]
        )
        column, total, count = own["next"], total + own["trial"], count + 1
    while True:
        column, shift, before, total, count = first, (total - 1) / count, count, 0.0, 0
        while column != NONE:
            own = master.columns[unsigned(column)]
            column, total, count = (
                own["next"],
                total + own["trial"] * (own["trial"] > shift),
                count + (own["trial"] > shift),
            )
        if count >= before or count == 0:
            break
    column = first
    while column != NONE:
        own = master.columns[unsigned(column)]
        stepped = max(0.0, own["trial"] - shift)
        reflected = 2 * stepped - own["weight"]
        if reflected:
            add_activity(master, column, reflected)
        own["weight"] = stepped if is_last else reflected + pull * (own["anchor"] - reflected)
        column = own["next"]


@inner
def _excess(master: Master, constraint: int) -> float:
    """By how much the activity breaks an equation or a link."""
    own = master.constraints[constraint]
    return own["activity"] - master.constraints[unsigned(own["use"])]["activity"]


@inner
def _priced(master: Master, equations: int, k: int) -> int:
    return unsigned(k + 1 if k < equations else master.active[k - equations])


@inner
def _clear_activity(master: Master, equations: int, uses: int) -> None:
    for constraint in range(equations + uses + 1):
        master.constraints[constraint]["activity"] = 0.0
    for k in range(master.state[0]["active"]):
        master.constraints[unsigned(master.active[k])]["activity"] = 0.0


@subroutine
def iterate(master: Master, equations: int, uses: int, iterations: int) -> float:
    """Returns an estimate of the master's least cost: that of the mix, and of mending what it breaks."""
    state, priced = master.state[0], equations + master.state[0]["active"]
    for column in range(state["columns"]):
        master.columns[column]["anchor"] = master.columns[column]["weight"]
    for k in range(priced):
        master.constraints[_priced(master, equations, k)]["anchor"] = master.price[
            _priced(master, equations, k)
        ]
    for iteration in range(iterations):
        pull, is_last = 1 / (iteration + 2), iteration == iterations - 1
        _clear_activity(master, equations, uses)
        for block in range(len(master.blocks)):
            _step_block(master, block, pull, is_last)
        for k in range(priced):
            constraint = _priced(master, equations, k)
            own, price = master.constraints[constraint], master.price[constraint]
            stepped = price + own["step"] * _excess(master, constraint)
            stepped = stepped if k < equations else max(0.0, stepped)
            reflected = 2 * stepped - price
            master.price[constraint] = stepped if is_last else reflected + pull * (own["anchor"] - reflected)
        price_uses(master, equations, uses)
    _clear_activity(master, equations, uses)
    estimate, listed = 0.0, 0
    for block in range(len(master.blocks)):
        column = master.blocks[block]["first_column"]
        while column != NONE:
            chosen = master.columns[column]
            estimate += chosen["weight"] * chosen["cost"]
            add_activity(master, column, chosen["weight"])
            chosen["last_used"] = state["solves"] if chosen["weight"] > 0 else chosen["last_used"]
            column, listed = chosen["next"], listed + 1
    for k in range(priced):
        constraint = _priced(master, equations, k)
        excess = _excess(master, constraint)
        excess = excess if k < equations else max(0.0, excess)
        estimate += master.price[constraint] * excess + state["price_scale"] * abs(excess) * (k < equations)
    state["work"] += iterations * (25 * listed + 6 * priced)
    return estimate

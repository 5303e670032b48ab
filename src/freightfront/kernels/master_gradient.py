"""The master with its links, by the anchored primal-dual hybrid gradient method (Lu and Yang, 2024).

Links are too many for a dense basis. This method only multiplies by the columns, and a few hundred
iterations bring it within a hundredth of a percent. Each call starts again from where the last one ended.
"""

from .compiling import inner, subroutine, unsigned
from .master import NONE, Master, add_activity, value_of
from .parameters import PRICING, SCALES


@inner
def set_use_duals(master: Master, equations: int, uses: int) -> None:
    for use in range(equations + 1, equations + uses + 1):
        master.duals[use] = 0.0
    for k in range(master.state[0]["active"]):
        link = unsigned(master.active[k])
        master.duals[unsigned(master.constraints[link]["use"])] -= master.duals[link]


@inner
def _scale(master: Master, balances: int, constraint: int) -> float:
    """That of a link or a sum grows with its dual. A small destination that few sites can reach may have to
    pay for a whole site, and at a fixed pace its dual would take thousands of iterations to get there."""
    scale = master.constraints[constraint]["scale"]
    if constraint <= balances:
        return scale
    return max(scale, PRICING.scale_of_dual * abs(master.duals[constraint]) / master.state[0]["dual_scale"])


@subroutine
def list_active(master: Master, balances: int, equations: int, uses: int) -> None:
    """List the links that have a dual or a column, and choose each step by the sizes of the
    entries that it meets, which makes the method converge (Pock and Chambolle, 2011)."""
    state = master.state[0]
    constraints = master.constraints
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
        row = constraints[constraint]
        if constraints[row["use"]]["is_void"]:
            master.duals[constraint] = 0.0
        elif row["step"] or master.duals[constraint]:
            master.active[state["active"]] = constraint
            state["active"] += 1
            row["step"] += constraints[row["use"]]["step"]
            constraints[row["use"]]["scale"] += _scale(master, balances, constraint)
    for block in range(len(master.blocks)):
        column = master.blocks[block]["first_column"]
        largest = 1e-9
        while column != NONE:
            size = 0.0
            for k in range(master.columns[column]["first_entry"], master.columns[column]["end_entry"]):
                entry = master.entries[k]
                if not constraints[constraints[entry["constraint"]]["use"]]["is_void"]:
                    size += abs(entry["coefficient"]) * _scale(master, balances, entry["constraint"])
            column = master.columns[column]["next"]
            largest = max(largest, size)
        master.blocks[block]["step"] = 1 / (largest * state["dual_scale"])
    for constraint in range(len(constraints)):
        row = constraints[constraint]
        row["step"] = _scale(master, balances, constraint) * state["dual_scale"] / max(row["step"], 1e-9)
    set_use_duals(master, equations, uses)
    state["work"] += 12 * len(constraints) + 10 * state["entries"]


@inner
def _step_block(master: Master, block: int, pull: float, is_last: bool) -> None:
    """Step downhill and back onto weights that add up to 1; then reflect, and draw towards the anchor."""
    first, step = master.blocks[block]["first_column"], master.blocks[block]["step"]
    column = first
    total = 0.0
    count = 0
    base = value_of(master, first)
    while column != NONE:
        pattern = master.columns[unsigned(column)]
        pattern["trial"] = (
            pattern["weight"] - step * (value_of(master, column) - base)
            if column != first
            else pattern["weight"]
        )
        column = pattern["next"]
        total += pattern["trial"]
        count += 1
    while True:
        column = first
        shift = (total - 1) / count
        before = count
        total = 0.0
        count = 0
        while column != NONE:
            pattern = master.columns[unsigned(column)]
            column = pattern["next"]
            total += pattern["trial"] * (pattern["trial"] > shift)
            count += pattern["trial"] > shift
        if count >= before or count == 0:
            break
    column = first
    while column != NONE:
        pattern = master.columns[unsigned(column)]
        stepped = max(0.0, pattern["trial"] - shift)
        reflected = 2 * stepped - pattern["weight"]
        if reflected:
            add_activity(master, column, reflected)
        pattern["weight"] = stepped if is_last else reflected + pull * (pattern["anchor"] - reflected)
        column = pattern["next"]


@inner
def _excess(master: Master, constraint: int) -> float:
    """By how much the activity breaks an equation or a link."""
    row = master.constraints[constraint]
    return row["activity"] - master.constraints[unsigned(row["use"])]["activity"]


@inner
def _dualised(master: Master, equations: int, k: int) -> int:
    return unsigned(k + 1 if k < equations else master.active[k - equations])


@inner
def _clear_activity(master: Master, equations: int, uses: int) -> None:
    for constraint in range(equations + uses + 1):
        master.constraints[constraint]["activity"] = 0.0
    for k in range(master.state[0]["active"]):
        master.constraints[unsigned(master.active[k])]["activity"] = 0.0


@inner
def _adapt_scales(master: Master, equations: int) -> None:
    """The products' duals start near their best and easily overshoot, so their scales start small. But where
    a product has set-up charges they have far to go. So the scales grow while the duals keep their
    direction, and fall when they turn."""
    along = 0.0
    length = last_length = 1e-300  # both squared
    for constraint in range(1, equations + 1):
        row = master.constraints[constraint]
        if row["least_scale"]:
            move = master.duals[constraint] - row["anchor"]
            along += move * row["move"]
            length += move * move
            last_length += row["move"] * row["move"]
            row["move"] = move
    cosine = along / (length**0.5 * last_length**0.5)
    factor = SCALES.growth if cosine > SCALES.aligned else SCALES.fall if cosine < SCALES.turning else 1.0
    for constraint in range(1, equations + 1):
        row = master.constraints[constraint]
        least = row["least_scale"]
        if least:
            row["scale"] = max(least, min(SCALES.range * least, factor * row["scale"]))


@subroutine
def iterate(master: Master, equations: int, uses: int, iterations: int) -> float:
    """Returns an estimate of the master's optimum: its solution's cost, and that of its violations."""
    dualised = equations + master.state[0]["active"]
    state = master.state[0]
    for column in range(state["columns"]):
        master.columns[column]["anchor"] = master.columns[column]["weight"]
    for k in range(dualised):
        master.constraints[_dualised(master, equations, k)]["anchor"] = master.duals[
            _dualised(master, equations, k)
        ]
    for iteration in range(iterations):
        pull = 1 / (iteration + 2)
        is_last = iteration == iterations - 1
        _clear_activity(master, equations, uses)
        for block in range(len(master.blocks)):
            _step_block(master, block, pull, is_last)
        for k in range(dualised):
            constraint = _dualised(master, equations, k)
            row = master.constraints[constraint]
            dual = master.duals[constraint]
            stepped = dual + row["step"] * _excess(master, constraint)
            stepped = stepped if k < equations else max(0.0, stepped)
            reflected = 2 * stepped - dual
            master.duals[constraint] = stepped if is_last else reflected + pull * (row["anchor"] - reflected)
        set_use_duals(master, equations, uses)
    _adapt_scales(master, equations)
    _clear_activity(master, equations, uses)
    estimate = 0.0
    listed = 0
    for block in range(len(master.blocks)):
        column = master.blocks[block]["first_column"]
        while column != NONE:
            chosen = master.columns[column]
            estimate += chosen["weight"] * chosen["cost"]
            add_activity(master, column, chosen["weight"])
            chosen["last_used"] = state["solves"] if chosen["weight"] > 0 else chosen["last_used"]
            column = chosen["next"]
            listed += 1
    for k in range(dualised):
        constraint = _dualised(master, equations, k)
        excess = _excess(master, constraint)
        excess = excess if k < equations else max(0.0, excess)
        # A link that is mostly broken may still have far to go, however small its dual is yet.
        doubt = len(master.blocks) * max(0.0, excess - PRICING.broken_link)
        doubt = abs(excess) * min(1.0, master.constraints[constraint]["scale"]) if k < equations else doubt
        estimate += master.duals[constraint] * excess + state["dual_scale"] * doubt
    state["work"] += iterations * (25 * listed + 6 * dualised)
    return estimate

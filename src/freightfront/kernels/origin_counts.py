"""An upper limit on the number of sites, in the bound by origin."""

import numpy as np

from .compiling import subroutine
from .master import NONE
from .origin_state import WORK, State


@subroutine
def keep_count(state: State, count: int) -> float:
    """Leave only those origins of a count in use that gain most by it. Returns what the others lose.

    Each option that uses one is then dearer by the largest of those losses, which is the count's best dual.
    """
    spare = 0
    forced = 0
    willing = 0
    for origin in range(len(state.origins)):
        sender = state.origins[origin]
        sender["rank"] = -1.0
        if sender["count"] == count:
            spare = sender["spare"]
            unused = state.options[sender["first_option"]]
            forced += unused["lower"] > 0
            if unused["lower"] == 0 and sender["best"] != sender["first_option"]:
                sender["rank"] = unused["value"] - state.options[sender["best"]]["value"]
                willing += 1
    state.totals[WORK] += 4 * len(state.origins)
    if forced > spare:
        return np.inf
    loss = 0.0
    dual = 0.0
    for _ in range(willing - (spare - forced)):
        least = NONE
        dual = np.inf
        for origin in range(len(state.origins)):
            if 0 <= state.origins[origin]["rank"] < dual:
                least = origin
                dual = state.origins[origin]["rank"]
        sender = state.origins[least]
        sender["best"] = sender["chosen"] = sender["first_option"]
        sender["rank"] = -1.0
        loss += dual
        state.totals[WORK] += len(state.origins)
    for origin in range(len(state.origins)):
        sender = state.origins[origin]
        for k in range(sender["first_option"], sender["end_option"] * (sender["count"] == count)):
            option = state.options[k]
            option["value"] += dual * (option["lower"] > 0)
            option["relaxed"] += dual * (option["lower"] > 0)
    return loss

"""The report: one HTML file that needs no network.

The summary, the chart and the list of plans are plain HTML, so a mail preview shows them. The scripts
add the chosen plan.
"""

import base64
import hashlib
from typing import IO

from ...model.result import Result
from ..content.claims import Claims
from ..content.columns import shipped_totals
from ..content.thinning import spread
from .chart import lay_out
from .front_data import page_data
from .markup import asset, write_page

_SCRIPTS = (
    "fitting.js",
    "elements.js",
    "plans.js",
    "serving.js",
    "flow_groups.js",
    "flow_layout.js",
    "flow.js",
    "map.js",
    "details.js",
    "choose.js",
)
_MOST_PRINTED_PLANS = 18


def write(result: Result, file: IO[bytes]) -> None:
    claims, count = Claims.of(result), len(result.points)
    script = '"use strict";\n' + "\n".join(map(asset, _SCRIPTS))
    write_page(
        file,
        "front.html",
        result=result,
        claims=claims,
        chart=lay_out(result),
        shipped=shipped_totals(result),
        printed=set(spread(count, _MOST_PRINTED_PLANS)),
        data=page_data(claims),
        style=asset("front.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )

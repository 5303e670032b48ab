"""The report: one HTML file that needs no network.

The summary, the chart and the list of plans are plain HTML, so a mail preview shows them. The scripts
add the chosen plan.
"""

import base64
import hashlib
from typing import IO

from ..model.result import Result
from .chart import lay_out
from .claims import Claims
from .markup import asset, render
from .page_data import page_data

_SCRIPTS = ("elements.js", "plans.js", "flow.js", "details.js", "choose.js")
_MOST_PRINTED_PLANS = 18


def write(result: Result, file: IO[bytes]) -> None:
    claims, count = Claims.of(result), len(result.points)
    script = '"use strict";\n' + "\n".join(map(asset, _SCRIPTS))
    page = render(
        "page.html",
        result=result,
        claims=claims,
        chart=lay_out(result),
        printed=_spread(count),
        data=page_data(claims),
        style=asset("base.css") + asset("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    file.write(page.encode("utf-8", "backslashreplace"))  # a notice may quote an undecodable file name


def _spread(count: int) -> set[int]:
    """The plans that paper has room to list: both ends, and others evenly between."""
    steps = _MOST_PRINTED_PLANS - 1
    return {round(k * (count - 1) / steps) for k in range(steps + 1)}

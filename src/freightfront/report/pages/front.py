"""The report: one HTML file that needs no network.

The summary, the chart and the list of plans are plain HTML, so a mail preview shows them. The scripts
add the chosen plan.
"""

import base64
import hashlib
from typing import IO, Any

from ...model.problem import is_timed
from ...model.result import Result
from ..content import schema
from ..content.chart import Chart
from ..content.claims import Claims, gap_label
from ..content.customers import PRODUCT_SERVING_RULE
from ..content.figures import less
from ..content.staircase import front_chart
from ..content.tables import applicable, plan_table, time_column
from ..content.thinning import spread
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
    "products.js",
    "times.js",
    "usage.js",
    "choose.js",
)
_MOST_PRINTED_PLANS = 18


def write(result: Result, file: IO[bytes]) -> None:
    claims = Claims(result)
    count = len(result.points)
    printed = set(spread(count, _MOST_PRINTED_PLANS))
    values = overview(claims)
    values["classes"] |= {k: "screen" for k in range(count) if k not in printed}
    script = '"use strict";\n' + "\n".join(map(asset, _SCRIPTS))
    write_page(
        file,
        "front.html",
        printed=printed,
        serving_rule=PRODUCT_SERVING_RULE,
        sized={table for table, terms in claims.instance.terms.items() if "sizes" in terms},
        data=page_data(claims),
        style=asset("front.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **values,
    )


def overview(claims: Claims) -> dict[str, Any]:
    """What a template needs for the chart and the list of plans."""
    result = claims.result
    points = result.points
    plans = plan_table(points, [schema.PLAN, time_column(claims.level), schema.COST])
    if not claims.instance.has_co2:  # beside the chart, there is no room for both
        plans[schema.OVER_CHEAPEST] = [
            less(p.cost, points[0].cost) if k else "–" for k, p in enumerate(points)
        ]
    plans |= plan_table(points, applicable([schema.SHIPPED, schema.CO2], claims.instance))
    if result.status == "stopped":
        plans[schema.GAP] = [*map(gap_label, points)]
    classes = {schema.OVER_CHEAPEST: "wide"} if schema.SHIPPED in plans or schema.GAP in plans else {}
    return {
        "result": result,
        "claims": claims,
        "picture": chart_of(result),
        "plans": plans,
        "classes": classes,
    }


def chart_of(result: Result) -> Chart | None:
    """None where a chart would show a lone dot."""
    chart = front_chart(result)
    has_rival = result.points and result.start and is_timed(result.problem)
    return chart if len(result.points) > 1 or chart.unproved or has_rival else None

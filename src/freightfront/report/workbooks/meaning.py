"""The sheets that say what the plans mean: sites, customers, delivery times, and changes from the start."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ...model.numbers import tidy
from ...model.problem import instance_of
from ...model.result import Point
from ..content.claims import Claims
from ..content.columns import mode_names
from ..content.customers import customers, delivered_within
from ..content.savings import Savings
from ..content.sites import sites
from ..content.thinning import spread
from .formats import SHARE, Formats
from .lists import Column, Row, add_sheets, name_column

MOST_ROWS = 20_000  # these figures differ from plan to plan, so plans cannot share rows as shipments do

_PLAN = Column("Plan", 8)


def thinning_notice(claims: Claims) -> list[str]:
    if (listed := len(_listed_plans(claims))) == (count := len(claims.result.points)):
        return []
    return [
        f"The sheets for sites, customers and delivery times hold {listed:,} of the {count:,} plans, "
        "evenly spread. The .html report has these figures for every plan."
    ]


def _listed_plans(claims: Claims) -> list[int]:
    """The plan that is held against the starting plan is always among them."""
    instance = instance_of(claims.result.problem)
    most = max(2, MOST_ROWS // max(len(instance.senders), len(instance.destinations)))
    listed = spread(len(claims.result.points), most)
    return sorted({*listed, claims.savings.index}) if claims.savings else listed


def add_meaning(book: Any, claims: Claims) -> None:
    result, formats = claims.result, Formats.of(claims.figures)
    instance = instance_of(result.problem)

    def add(name: str, columns: list[Column | None], rows_of: Callable[[Point], Iterable[Row]]) -> None:
        """A column of None is left out."""
        rows = (
            (k + 1, *(cell for cell, column in zip(row, columns, strict=True) if column))
            for k in _listed_plans(claims)
            for row in rows_of(result.points[k])
        )
        add_sheets(book, name, [_PLAN, *filter(None, columns)], rows)

    def amounts(*headings: str) -> list[Column]:
        return [Column(heading, 14, formats.amount) for heading in headings]

    def costs(*headings: str) -> list[Column]:
        return [Column(heading, 18, formats.money) for heading in headings]

    if not result.points:
        return
    texts = [name_column("Site", instance.senders), Column("Kind", 10, None), Column("State", 12, None)]
    add(
        "Sites",
        [*texts, *amounts("Limit", "Sends"), Column("Full", 10, SHARE), *costs("Own cost")],
        _site_rows,
    )
    is_priced = "shortage_cost" in instance.destinations.terms
    layout = [
        name_column("Destination", instance.destinations.names),
        *amounts("Demand", "Receives"),
        Column("Slowest route", 16, formats.time) if claims.timed else None,
        *costs("Own routes", "Share upstream"),
        Column("Shortage cost", 18, formats.money) if is_priced else None,
        *costs("Cost to serve"),
        Column("Per unit", 14, formats.price),
    ]
    add("Customers", layout, _customer_rows)
    if claims.timed:
        add(
            "Delivery times",
            [Column("Within", 14, formats.time), *amounts("Delivered"), Column("Share", 10, SHARE)],
            delivered_within,
        )
    if claims.savings:
        _add_savings(book, claims.savings, formats)


def _site_rows(point: Point) -> Iterator[Row]:
    for site in sites(point):
        yield site.name, site.kind, site.state, site.limit, site.amount, site.use, tidy(site.cost)


def _customer_rows(point: Point) -> Iterator[Row]:
    for own in customers(point):
        costs = map(tidy, (own.delivery, own.upstream, own.shortage, own.cost))
        yield own.name, own.demand, own.received, own.time, *costs, own.unit_cost


def _add_savings(book: Any, savings: Savings, formats: Formats) -> None:
    name, problem = savings.plan_name, savings.result.problem
    costs = [Column(heading, 18, formats.money) for heading in ("Starting plan", name, "Change")]
    for sheet, first, changes in (
        ("Change by cost", Column("Cost", 20, None), savings.parts().items()),
        ("Change by customer", name_column("Destination", problem.destinations), savings.destinations()),
    ):
        add_sheets(book, sheet, [first, *costs], ((label, *cost, cost.change) for label, cost in changes))
    instance = instance_of(problem)
    columns = [
        name_column("Origin", instance.senders),
        name_column("Destination", instance.receivers),
        name_column("Mode", mode_names(problem)),
        *(Column(f"{which}: amount", 22, formats.amount) for which in ("Start", name)),
        *(
            Column(heading, 20, formats.money)
            for heading in ("Start: cost", f"{name}: cost", "Change in cost")
        ),
    ]
    rows = ((*route, *amount, *map(tidy, cost), cost.change) for route, amount, cost in savings.routes())
    add_sheets(book, "Change by route", columns, rows)

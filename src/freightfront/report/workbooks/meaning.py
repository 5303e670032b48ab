"""The sheets that say what the plans mean: sites, customers, times, limits, and changes from the start."""

from collections.abc import Callable, Sequence
from typing import Any

from ...model.numbers import tidy
from ...model.result import Point
from ..content import limits, schema, tables
from ..content.claims import Claims
from ..content.customers import customers, customers_by_product, delivered_within, products_served
from ..content.savings import Savings
from ..content.schema import Column
from ..content.shipments import line_columns
from ..content.sites import sites, sites_by_product
from ..content.thinning import spread
from .lists import add_list

MOST_ROWS = 20_000  # these figures differ from plan to plan, so plans cannot share rows as shipments do


def thinning_notice(claims: Claims) -> list[str]:
    if (listed := len(_listed_plans(claims))) == (count := len(claims.points)):
        return []
    others = ", products" * bool(claims.instance.products) + ", limits" * bool(claims.instance.sums)
    return [
        f"The sheets for sites, customers{others} and delivery times hold {listed:,} of the {count:,} "
        "plans, evenly spread. The .html report has these figures for every plan."
    ]


def _listed_plans(claims: Claims) -> list[int]:
    """The plan that is held against the starting plan is always among them."""
    instance = claims.instance
    places = max(len(instance.senders), len(instance.destinations))
    longest = max(places * (len(instance.products) or 1), sum(map(len, instance.sums)))
    most = max(2, MOST_ROWS // longest)
    listed = spread(len(claims.points), most)
    return sorted({*listed, claims.savings.index}) if claims.savings else listed


def add_meaning(book: Any, claims: Claims) -> None:
    points = claims.points
    if not points:
        return

    def add(name: str, records_of: Callable[[Point], Sequence[Any]], columns: Sequence[Column]) -> None:
        def part(k: int) -> schema.Table:
            table = tables.record_table(records_of(points[k]), columns)
            table |= {
                column: [*map(tidy, table[column])] for column in columns if column.kind in ("money", "co2")
            }
            return tables.headed({schema.PLAN: k + 1}, table)

        add_list(book, claims.figures, name, map(part, _listed_plans(claims)))

    instance = claims.instance
    add(
        "Sites",
        sites,
        tables.site_columns(instance, (schema.LIMIT, schema.SENDS, schema.FULL, schema.SITE_COST)),
    )
    add(
        "Customers",
        customers,
        tables.applicable([*tables.CUSTOMER, *tables.customer_extras(points)], instance),
    )
    if instance.products:
        add("Products", products_served, tables.applicable(tables.PRODUCT, instance))
        add("Sites by product", sites_by_product, tables.site_product_columns(instance))
        add(
            "Customers by product",
            customers_by_product,
            tables.applicable(tables.CUSTOMER_BY_PRODUCT, instance),
        )
    if claims.timed:
        add("Delivery times", delivered_within, tables.DELIVERY_TIME)
    if instance.sums:
        add("Limits", limits.limit_rows, limits.COLUMNS)
    if savings := claims.savings:
        changes = (*savings.tables(), _changes_by_route(savings))
        for by, table in zip(("cost", "customer", "route"), changes, strict=True):
            add_list(book, claims.figures, f"Change by {by}", [table])
        if products := savings.product_table():
            add_list(book, claims.figures, "Change by product", [products])
        if co2 := savings.co2_table():
            add_list(book, claims.figures, "Change in CO2", [co2])


def _changes_by_route(savings: Savings) -> schema.Table:
    plans = (schema.START.short, savings.plan_name)
    amounts = (Column("amount", f"{plan}: amount", "amount") for plan in plans)
    costs = (Column("cost", f"{plan}: cost", "money") for plan in plans)
    names = line_columns(savings.plan.shipments.instance)
    rows = (
        (*(*route, product)[: len(names)], *amount, *map(tidy, cost), cost.change)
        for route, product, amount, cost in savings.routes()
    )
    return tables.row_table((*names, *amounts, *costs, schema.CHANGE_IN_COST), rows)

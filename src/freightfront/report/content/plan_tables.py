"""A plan's tables as named columns, for data frames."""

from collections.abc import Callable, Sequence
from typing import Any

from ...model.result import Point
from .columns import Columns, plan_columns
from .customers import Customer, Delivered, customers, delivered_within
from .loads import route_loads
from .sites import Site, sites


def _columns(rows: Sequence[Any], *keys: str) -> Columns:
    return {key: [getattr(row, key) for row in rows] for key in keys}


def _loads(point: Point) -> Columns:
    """Only the shipments that go by the load."""
    plan, shipments = point.shipments.plan, point.shipments
    every = zip(shipments, route_loads(shipments.instance, plan.routes, plan.units), strict=True)
    loaded = [(shipment, loads) for shipment, loads in every if loads]
    columns = _columns([shipment for shipment, _ in loaded], "origin", "destination", "mode", "amount")
    return columns | {"loads": [own.number for _, own in loaded], "fill": [own.fill for _, own in loaded]}


PLAN_TABLES: dict[str, Callable[[Point], Columns]] = {
    "shipments": plan_columns,
    "loads": _loads,
    "sites": lambda point: _columns(sites(point), *Site._fields, "use"),
    "customers": lambda point: _columns(customers(point), *Customer._fields, "cost", "unit_cost"),
    "delivery_times": lambda point: _columns(delivered_within(point), *Delivered._fields),
}

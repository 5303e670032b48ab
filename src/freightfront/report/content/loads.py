"""Trucks, wagons and containers: how many a plan needs, and how full they are."""

from typing import NamedTuple

import numpy as np

from ...model.instance import Instance
from ...model.plan import Narrow
from ...model.result import Point


class Loads(NamedTuple):
    """`units` are carried, and there is `room` for so many."""

    number: int
    units: int
    room: int

    @property
    def fill(self) -> float:
        return self.units / self.room


def has_loads(instance: Instance) -> bool:
    return "load_size" in instance.routes.terms


def has_deliveries(instance: Instance) -> bool:
    return "deliveries" in instance.routes.terms or "deliveries" in instance.destinations.terms


def delivery_counts(instance: Instance, routes: Narrow) -> list[int]:
    return list(map(int, instance.deliveries[routes].tolist()))


def route_loads(instance: Instance, routes: Narrow, units: Narrow) -> list[Loads | None]:
    """For each shipment; None where its route has no load size. An arc's load is one for each delivery."""
    is_loaded = ~np.isnan(instance.routes.terms.column("load_size")[routes])
    shipments = zip(
        units.tolist(),
        instance.route_arcs.load[routes].tolist(),
        delivery_counts(instance, routes),
        is_loaded.tolist(),
        strict=True,
    )
    return [
        Loads((each := -(-amount // size)) * deliveries, amount, each * size) if loaded else None
        for amount, size, deliveries, loaded in shipments
    ]


def loads_by_mode(point: Point) -> dict[str | None, Loads]:
    instance = point.shipments.instance
    plan = point.shipments.plan
    found: dict[str | None, list[Loads]] = {}
    modes = instance.route_names(plan.routes)[2]
    for mode, loads in zip(modes, route_loads(instance, plan.routes, plan.units), strict=True):
        if loads:
            found.setdefault(mode, []).append(loads)
    return {mode: _together(loads) for mode, loads in found.items()}


def all_loads(point: Point) -> Loads | None:
    by_mode = loads_by_mode(point)
    return _together(list(by_mode.values())) if by_mode else None


def _together(loads: list[Loads]) -> Loads:
    return Loads(*map(sum, zip(*loads, strict=True)))

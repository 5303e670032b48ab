"""The parts that a problem's costs can have. Each is named by its field of `CostParts`."""

from ...model.instance import Instance
from ...model.terms import Table

_RATES = ("unit_cost", "price_breaks", "minimum_charge")
# In the order in which they are shown, each with the terms that give rise to it.
_SOURCES: dict[str, tuple[Table, tuple[str, ...]]] = {
    "production": ("origins", _RATES),
    "handling": ("depots", _RATES),
    "freight": ("routes", _RATES),
    "route_charges": ("routes", ("route_charge", "steps")),
    "origin_charges": ("origins", ("steps",)),
    "depot_charges": ("depots", ("steps",)),
    "shortage": ("destinations", ("shortage_cost",)),
}
_PLAIN_PARTS = ("freight", "route_charges", "origin_charges")

ITEMISED_PARTS = ("depot_charges", "production", "handling", "freight", "shortage")


def possible_parts(instance: Instance) -> list[str]:
    terms = instance.terms
    return [part for part, (table, keys) in _SOURCES.items() if any(key in terms[table] for key in keys)]


def is_itemised(instance: Instance) -> bool:
    """Whether the variable cost, the route charges and the origin charges leave something unsaid."""
    return any(part not in _PLAIN_PARTS for part in possible_parts(instance))


def added_parts(instance: Instance) -> list[str]:
    """What a table for people shows after those three."""
    possible = possible_parts(instance) if is_itemised(instance) else []
    return [part for part in ITEMISED_PARTS if part in possible]


def part_label(part: str) -> str:
    return part.replace("_", " ").capitalize()


def labelled_parts(instance: Instance, plain_freight: str) -> dict[str, str]:
    """The possible parts with their labels. Freight is `plain_freight` where it is all the variable cost."""
    labels = {part: part_label(part) for part in possible_parts(instance)}
    return labels if is_itemised(instance) else labels | {"freight": plain_freight}

"""The hash of a problem. Stored results carry it, so it must stay the same for every problem."""

import hashlib
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .numbers import Ints
from .terms import LIMIT_KEYS, Stated, Step, Terms

if TYPE_CHECKING:
    from .instance import Instance

# With their values where none is stated. The order is part of every stored fingerprint.
_HASHED_COLUMNS = {
    "unit_cost": 0.0,
    "time": 0.0,
    "route_charge": 0.0,
    "load_size": -1.0,
    "route_capacity": -1.0,
}
_HASHED_SETTINGS = ("total_flow", "most_origins", "most_depots")


def digest_of(instance: "Instance") -> str:
    routes = instance.routes
    modes = sorted(routes.modes, key=repr)
    mode = np.array([modes.index(name) for name in routes.modes])[routes.mode]
    order = np.lexsort((mode, routes.destination, routes.origin))
    names = (instance.origins.names, instance.destinations.names, modes)
    digest = hashlib.sha256(
        ascii(
            (*names, instance.supply, instance.demand, instance.origin_steps, instance.stated_flow)
        ).encode()
    )
    numbers = (routes.terms.column(key, absent) for key, absent in _HASHED_COLUMNS.items())
    for column in (routes.origin, routes.destination, mode, *numbers):
        digest.update((column[order].astype("<f8") + 0.0).tobytes())
    for table, terms, rows, hashed in (
        ("origins", instance.origins.terms, np.arange(len(instance.origins)), ("supply", "steps")),
        ("depots", instance.depots.terms, np.arange(len(instance.depots)), ()),
        ("destinations", instance.destinations.terms, np.arange(len(instance.destinations)), ("demand",)),
        ("routes", routes.terms, order, _HASHED_COLUMNS),
    ):
        for key in (term.key for term in terms if term.key not in hashed):
            digest.update(f"{table} {key} {_as_hashed(terms, key, rows)!a}".encode())
    if instance.depots or instance.most_sites:
        digest.update(ascii((instance.depots.names, sorted(instance.most_sites.items()))).encode())
    newer = [entry for entry in instance.settings.stated().items() if entry[0] not in _HASHED_SETTINGS]
    if newer or instance.settings.limits:
        written = [
            replace(limit, weights=limit.weights and tuple(sorted(limit.weights))).as_written()
            for limit in instance.settings.limits
        ]
        digest.update(ascii((newer, written)).encode())
    for table, terms in instance.terms.items():
        if products := terms.products:
            by_name = sorted(range(len(products.names)), key=products.names.__getitem__)
            rows = order if table == "routes" else np.arange(terms.count)
            entries = (rows[:, None] * len(by_name) + by_name).ravel()
            own = {term.key: products.terms.listed(term.key, entries) for term in products.terms}
            limits = terms.listed(LIMIT_KEYS[table], np.arange(terms.count)) if table == "origins" else []
            digest.update(ascii((table, sorted(products.names), own, limits)).encode())
            digest.update(products.is_listed[entries].tobytes())
    return digest.hexdigest()


def _as_hashed(terms: Terms, key: str, rows: Ints) -> list[Stated]:
    """Stored fingerprints spell a typed step as a `Step`, and one with a calculated charge as a pair."""
    listed = terms.listed(key, rows)
    if key != "steps":
        return listed
    steps = terms.entries(key)
    is_typed = np.isin(rows, steps.row[~steps.is_calculated]).tolist()
    return [
        tuple(map(Step._make, stated)) if typed and isinstance(stated, tuple) else stated
        for stated, typed in zip(listed, is_typed, strict=True)
    ]

"""What a tableau has a place for. The hand methods refuse all else, so that no rule is passed over."""

from collections.abc import Iterator

import numpy as np

from ..model.errors import InputError, seen
from ..model.instance import Instance
from ..model.notices import Remedy
from ..model.routes import describe_route
from ..model.terms import COUNT_KEYS, Table, terms_of

MOST_ROUTES = 4_000_000  # about a gigabyte of cells

_WITHOUT_EFFECT = ("latitude", "longitude", "group")  # they change no plan
_COVERED: dict[Table, tuple[str, ...]] = {
    "routes": ("unit_cost", "time", "route_charge", "group"),
    "origins": ("supply", "steps", *_WITHOUT_EFFECT),
    # A depot is refused as such, so only what a network study adds to one is named again.
    "depots": tuple(term.key for term in terms_of("depots") if term.key not in ("sizes", "co2")),
    "destinations": ("demand", *_WITHOUT_EFFECT),
}
_SETTING_FEATURES = {
    "service_level": "a service level",
    "least_share": "a least share",
    "co2_price": "a CO2 price",
    "most_co2": "a CO2 cap",
}
_USE_EXACT = Remedy("To use it with `solve`, where it is the default", "method", ("exact",))


def refuse_other_features(instance: Instance) -> None:
    """Raise InputError, naming each thing in the problem that a tableau has no place for."""
    if len(instance.routes) > MOST_ROUTES:
        raise InputError(
            f"The hand methods take up to {MOST_ROUTES:,} routes, and this problem has "
            f"{len(instance.routes):,}. The exact method takes more.",
            _USE_EXACT,
        )
    if features := [f"{feature} ({example})" for feature, example in _other_features(instance)]:
        listed = " or ".join(filter(None, (", ".join(features[:-1]), features[-1])))
        raise InputError(f"A tableau has no place for {listed}. The exact method handles them.", _USE_EXACT)


def _other_features(instance: Instance) -> Iterator[tuple[str, str]]:
    """Each with where it is found."""
    if instance.products:
        yield "several products", f"{seen(instance.products[0])} is one"
    if instance.depots:
        yield "depots", f"{seen(instance.depots.names[0])} is one"
    routes = instance.routes
    pairs = routes.origin.astype(np.int64) * len(instance.receivers) + routes.destination
    repeated = np.ones(len(routes), bool)
    repeated[np.unique(pairs, return_index=True)[1]] = False
    if repeated.any():
        second = _describe(instance, "routes", int(repeated.argmax()))
        yield "modes", f"{second} is a second one between the same places"
    for table, covered in _COVERED.items():
        terms = instance.terms[table]
        for term in (term for term in terms if term.key not in covered):
            rows = terms.rows_with(term.key)
            if term.key == "unit_cost":  # a column of zeros asks for nothing
                rows = np.flatnonzero(terms.column(term.key, 0.0)).tolist()
            if rows:
                # Routes have unit costs and origins have steps, so the plural alone would puzzle.
                whose = f" of {table}" if term.key in ("unit_cost", "steps") else ""
                yield term.plural + whose, f"{_describe(instance, table, rows[0])} has {term.key}"
    for table, most in instance.most_sites.items():
        yield f"a count of {table}", f"{COUNT_KEYS[table]} is {most:,}"
    for key, feature in _SETTING_FEATURES.items():
        if (value := getattr(instance.settings, key)) is not None:
            yield feature, f"{key} is {seen(value)}"
    if limits := instance.settings.limits:
        yield "limits on sums", f"{limits[0].source} is one"
    if instance.has_free_flow:
        yield "a free total flow", "it needs an amount, or max"


def _describe(instance: Instance, table: Table, row: int) -> str:
    if table == "routes":
        return f"the route {describe_route(*instance.route_key(row))}"
    return f"the {table[:-1]} {seen(instance.places[table].names[row])}"

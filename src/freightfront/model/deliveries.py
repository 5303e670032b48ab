"""Routes whose amount goes in several equal deliveries, each of which is priced alone.

That is the same as one delivery whose loads, breaks and charges are as many times larger.
"""

from dataclasses import replace

import numpy as np

from .errors import InputError, seen
from .limits import LARGEST_NUMBER
from .numbers import Floats, products
from .routes import Routes
from .terms import Terms

_OF_ONE_DELIVERY = ("route_charge", "load_size", "minimum_charge", "minimum_lot", "co2_per_load")


def delivery_counts(routes: Routes, destinations: Terms) -> Floats:
    """For each route: its own number of deliveries, or else its destination's, or else 1."""
    counts = routes.terms.column("deliveries", 1.0)
    if "deliveries" not in destinations:
        return counts
    usual = np.append(destinations.column("deliveries", 1.0), 1.0)  # the last is for every depot
    of_destination = usual[np.minimum(routes.destination, destinations.count)]
    return np.where(routes.terms.states("deliveries"), counts, of_destination)


def for_whole_amount(routes: Routes, destinations: Terms) -> Terms:
    """The routes' terms, as they apply to all deliveries together."""
    terms = routes.terms
    if "deliveries" not in terms and "deliveries" not in destinations:
        return terms
    counts = delivery_counts(routes, destinations)
    for key in (key for key in _OF_ONE_DELIVERY if key in terms):
        terms = terms.with_column(key, _times_deliveries(key, terms.numbers[key], counts))
    if "price_breaks" in terms:
        breaks = terms.entries("price_breaks")
        starts = _times_deliveries("price_breaks", breaks.amount, counts[breaks.row])
        terms = terms.with_entries("price_breaks", replace(breaks, amount=starts))
    return terms


def _times_deliveries(key: str, values: Floats, counts: Floats) -> Floats:
    totals = products(values, counts)
    for k in np.flatnonzero(totals > LARGEST_NUMBER).tolist():
        raise InputError(
            f"A route has {seen(float(counts[k]))} deliveries, and {key} has {seen(float(values[k]))} for "
            f"each. Together that is past the limit of {LARGEST_NUMBER:g}. Use larger units."
        )
    return totals

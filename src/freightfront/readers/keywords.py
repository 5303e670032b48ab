"""From the keywords of `Problem`, which are the keys of the problem file, to a checked problem."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..model import distances
from ..model.errors import InputError, refuse_unknown_keys
from ..model.instance import build_instance
from ..model.labels import as_labels
from ..model.places import Places, as_places, refuse_shared_names
from ..model.problem import Problem, with_scenarios
from ..model.products import Names, as_products, refuse_unmade_products
from ..model.routes import MATRIX_KEYS, Routes, from_list, from_matrices
from ..model.schedule_checks import as_origin_steps
from ..model.settings import SETTING_KEYS, Settings
from ..model.terms import Table
from ..model.values import as_flag
from .frames import without_frames

KEYS = (
    *("supply", "demand", *MATRIX_KEYS, "routes", "origin_steps", "origins", "destinations", "depots"),
    "products",
    *SETTING_KEYS,
    *("single_source", "scenarios", distances.KEY, "labels"),
    *("name", "note", "expected"),  # ignored
)


def build_problem(keywords: Mapping[str, Any]) -> Problem:
    refuse_unknown_keys(keywords, KEYS, "Problem")
    notices: list[str] = []
    given = without_frames({key: keywords.get(key) for key in KEYS}, notices)
    is_single = given["single_source"] is not None and as_flag(given["single_source"], "single_source")
    defaults = {"single_source": True} if is_single else {}
    products = as_products(given["products"])
    origins = as_places("origins", given["origins"], given["supply"], {}, products)
    refuse_unmade_products(origins.terms)
    places: dict[Table, Places] = {
        "origins": _with_steps(origins, given["origin_steps"]),
        "depots": as_places("depots", given["depots"], None, {}, products),
        "destinations": as_places("destinations", given["destinations"], given["demand"], defaults, products),
    }
    refuse_shared_names(places)
    matrices = {key: given[key] for key in MATRIX_KEYS if given[key] is not None}
    if given[distances.KEY] is not None:
        if matrices:
            raise InputError(
                f"Both {distances.KEY} and {next(iter(matrices))} are given, but a gap in a matrix means "
                "that there is no route. List the typed routes under 'routes'."
            )
        given["routes"], made = distances.routes_by_distance(given[distances.KEY], given["routes"], places)
        notices += made
    routes = _routes(given["routes"], matrices, places, products)
    instance = build_instance(places, routes, Settings().changed({key: given[key] for key in SETTING_KEYS}))
    problem = Problem(replace(instance, labels=as_labels(given["labels"])), tuple(notices))
    return with_scenarios(problem, given["scenarios"])


def _with_steps(origins: Places, origin_steps: Any) -> Places:
    steps = as_origin_steps(origin_steps, origins.names)
    terms = origins.terms
    if steps and "steps" in terms:
        raise InputError("origin_steps is given, and some origins have steps too. Keep one of the two.")
    return replace(origins, terms=terms.with_entries("steps", steps)) if steps else origins


def _routes(routes: Any, matrices: dict[str, Any], places: dict[Table, Places], products: Names) -> Routes:
    origins, depots, destinations = (each.names for each in places.values())
    if routes is not None and matrices:
        raise InputError(
            f"Both routes and {next(iter(matrices))} are given. Keep the list or the matrices, not both."
        )
    if routes is not None:
        return from_list(routes, origins, destinations, depots, products)
    if "unit_cost" not in matrices:
        raise InputError("unit_cost is missing. Give a matrix with one row per origin, or list routes.")
    if depots:
        raise InputError("There are depots, but a matrix has no routes to them. List all under 'routes'.")
    return from_matrices(matrices, origins, destinations, products)

"""The settings and limits that a problem states, as labelled facts, so that none seems to be ignored."""

from collections.abc import Iterator

from ...model.errors import counted, listing
from ...model.instance import Instance
from ...model.labels import Labels, with_unit
from ...model.sums import Sums
from ..text import number, share_text
from .emissions import co2_unit
from .limits import limit_title, limit_unit

MOST_LIMITS = 30

_MOST_VALUES = 8


def rule_facts(instance: Instance) -> Iterator[tuple[str, str]]:
    """Without the total flow and the counts of sites, which each report words in its own way."""
    settings = instance.settings
    labels = instance.labels
    if settings.service_level is not None:
        yield "Service level", f"{share_text(settings.service_level)} is delivered within a plan's time"
    if settings.least_share is not None:
        yield (
            "Least share",
            f"every destination receives at least {share_text(settings.least_share)} of its demand",
        )
    if settings.co2_price is not None:
        price = with_unit(number(settings.co2_price), labels.currency)
        yield "CO2 price", f"{price} per {labels.co2 or 'unit'}"
    if settings.most_co2 is not None:
        yield "Most CO2", f"{number(settings.most_co2)} {co2_unit(labels)}"
    listed = [sums for sums in instance.sums if not sums.limit.setting]
    for sums in listed[:MOST_LIMITS]:
        title = limit_title(sums.limit)
        statement = _statement(sums, labels)
        yield ("Limit", f"{title}, {statement}") if sums.limit.name else (title, statement)
    if len(listed) > MOST_LIMITS:
        yield "Limits", f"{counted(len(listed) - MOST_LIMITS, 'other')}, not listed here"


def _statement(sums: Sums, labels: Labels) -> str:
    """Such as: at most 4 loads on the routes with mode road, for each origin (2 in all)."""
    limit = sums.limit
    bounds = {"at least": limit.at_least, "at most": limit.at_most}
    said = " and ".join(f"{words} {number(bound)}" for words, bound in bounds.items() if bound is not None)
    said += f" {limit_unit(limit, labels)}"
    if limit.of != "used":
        said += f" {'on' if limit.table == 'routes' else 'at'} the {limit.table}"
    conditions = [
        f"{key} {listing([value or '(none)' for value in values], _MOST_VALUES, str)}"
        for key, values in limit.where
    ]
    if conditions:
        said += f" with {' and '.join(conditions)}"
    if limit.per:
        each = str(limit.table)[:-1] if limit.per == "name" else limit.per
        said += f", for each {each} ({len(sums):,} in all)"
    if limit.weights:
        weights = [f"{number(weight)} for {product}" for product, weight in limit.weights]
        said += f"; the weights are {listing(weights, _MOST_VALUES, str)}"
    return said

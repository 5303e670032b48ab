"""The problems of a comparison, from each way of naming them."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ..model.errors import InputError, seen
from ..model.problem import Problem, changed_by, scenarios_to_apply
from ..model.scenarios import UNCHANGED, Scenario, as_scenario, find_scenario, refuse_unfit_names
from ..model.values import as_list, as_name


class Variant(NamedTuple):
    name: str
    problem: Problem
    changes: str  # in words, where they are known


def as_variants(problem: Problem, given: Any) -> list[Variant]:
    """The problem itself comes first."""
    variants = list(_variants(problem, given))
    if not variants:
        raise InputError(
            "There are no scenarios to compare. Add a Scenarios sheet to the workbook "
            '(`freightfront template` writes one to copy), or "scenarios" to the JSON file. '
            'In Python, give {"name": problem.change(...)}.'
        )
    refuse_unfit_names([variant.name for variant in variants])
    return [Variant(UNCHANGED, problem, ""), *variants]


def _variants(problem: Problem, given: Any) -> Iterator[Variant]:
    if given is None:
        yield from (_applied(problem, scenario) for scenario in scenarios_to_apply(problem))
    elif isinstance(given, Mapping):
        for k, (name, own) in enumerate(given.items(), 1):
            if isinstance(own, Problem):
                yield Variant(as_name(name, f"name of scenario {k}"), own, "")
            else:
                yield _applied(problem, as_scenario({"name": name, "changes": own}, f"scenario {k}"))
    else:
        wanted = 'a list of names, or a dictionary such as {"Growth": problem.change(...)}'
        for k, own in enumerate(
            [given] if isinstance(given, str) else as_list(given, "scenarios", wanted), 1
        ):
            if isinstance(own, Problem):
                raise InputError(f"scenario {k} is {seen(own)}, which has no name. Give {wanted}.")
            is_stated = isinstance(own, Mapping)
            scenario = (
                as_scenario(own, f"scenario {k}")
                if is_stated
                else find_scenario(scenarios_to_apply(problem), own)
            )
            yield _applied(problem, scenario)


def _applied(problem: Problem, scenario: Scenario) -> Variant:
    return Variant(scenario.name, changed_by(problem, scenario), scenario.description)

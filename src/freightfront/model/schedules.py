"""Checks on the terms that are lists, such as steps."""

from collections.abc import Mapping
from typing import Any

from .errors import InputError, refuse_unknown_keys, seen, suggestion
from .limits import MOST_STEPS
from .terms import Schedule, Step
from .values import as_list, as_number


def as_origin_steps(given: Any, origins: tuple[str, ...]) -> dict[int, Schedule]:
    """The steps of each origin that has any, from a list in the origins' order or a mapping by name."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        known = set(origins)
        for name in given:
            if name not in known:
                hint = suggestion(str(name), origins) or " Give one list of steps per origin."
                raise InputError(f"origin_steps names the unknown origin {seen(name)}.{hint}")
        given = [given.get(name) for name in origins]
    lists = as_list(given, "origin_steps", "a list with one list of steps per origin")
    if len(lists) != len(origins):
        raise InputError(
            f"origin_steps has {len(lists)} lists, but there are {len(origins)} origins. "
            "Give one for each, with [] for no steps."
        )
    checked = (_steps(own, f"origin_steps of {seen(name)}") for own, name in zip(lists, origins, strict=True))
    return {origin: steps for origin, steps in enumerate(checked) if steps}


def _steps(given: Any, where: str) -> Schedule:
    if given is None:
        return ()
    listed = as_list(given, where, 'a list such as [{"above": 0, "charge": 100}]')
    if len(listed) > MOST_STEPS:
        raise InputError(f"{where} has {len(listed):,} steps, past the limit of {MOST_STEPS:,}. Merge some.")
    return tuple(sorted(_step(step, f"{where}, step {k + 1}") for k, step in enumerate(listed)))


def _step(given: Any, where: str) -> Step:
    fields = given._asdict() if isinstance(given, Step) else given
    if not isinstance(fields, Mapping):
        raise InputError(f'{where} is {seen(given)}. Write it as {{"above": 0, "charge": 100}}.')
    refuse_unknown_keys(fields, Step._fields, where)
    step = Step(*(as_number(fields.get(key), f"{where}: {key}") for key in Step._fields))
    for key, value in step._asdict().items():
        if value < 0:
            raise InputError(f"{where}: {key} is {seen(value)}. Write 0 or more.")
    return step

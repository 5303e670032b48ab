from typing import NamedTuple


class Controls(NamedTuple):
    sites: list[str]


def controls_of(problem):
    return Controls([])

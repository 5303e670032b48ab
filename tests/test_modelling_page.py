"""The examples of docs/modelling.md cost what the page says."""

import json
import re
from pathlib import Path

import pytest

import freightfront as ff
from freightfront.model.terms import SETTINGS, TERMS

PAGE = (Path(__file__).parents[1] / "docs/modelling.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```json\n(.*?)```\s+The cheapest plan costs (\d+)", PAGE, re.DOTALL)
TITLES = ["The problem itself", *re.findall(r"^### (.*)", PAGE, re.MULTILINE)]
FIRST_WITH_PRODUCTS = TITLES.index("Who makes what")


def changed(problem, changes):
    for key, value in changes.items():
        if isinstance(value, list) and key != "products":
            rows = [*problem.get(key, []), *value]
            value = list(
                {tuple(map(row.get, ("name", "origin", "destination"))): row for row in rows}.values()
            )
        problem[key] = value
    return problem


@pytest.mark.parametrize("position", range(len(EXAMPLES)), ids=TITLES)
def test_an_example_costs_what_the_page_says(position):
    example, cost = EXAMPLES[position]
    problem = json.loads(EXAMPLES[0][0])
    if position > FIRST_WITH_PRODUCTS:
        problem = changed(problem, json.loads(EXAMPLES[FIRST_WITH_PRODUCTS][0]))
    front = ff.solve(ff.Problem(**changed(problem, json.loads(example))), threads=1)
    assert (front.status, front.points[0].cost) == ("optimal", int(cost))


def test_every_term_has_an_example():
    shown = "".join(example for example, _ in EXAMPLES)
    assert [term.key for term in (*TERMS, *SETTINGS) if f'"{term.key}"' not in shown] == []

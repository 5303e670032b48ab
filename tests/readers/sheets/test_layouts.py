import json
import random
from pathlib import Path

import pytest
from support.sheets import draw

import freightfront as ff

LAYOUTS = Path(__file__).parents[2] / "data" / "layouts"
EXPECTED = json.loads((LAYOUTS / "expected.json").read_text())


@pytest.mark.parametrize("name", EXPECTED)
def test_sample(name):
    expected = EXPECTED[name]
    if "front" in expected:
        front = ff.solve(ff.read(LAYOUTS / name))
        assert [[point.cost, point.time] for point in front.points] == expected["front"]
    else:
        with pytest.raises(ff.InputError) as refusal:
            ff.read(LAYOUTS / name)
        assert all(word in str(refusal.value) for word in expected["message_names"])


@pytest.mark.parametrize("seed", range(300))
def test_a_known_problem_is_read_however_it_is_laid_out(seed, tmp_path):
    case, path = draw(random.Random(seed), tmp_path)
    problem = ff.read(path)
    assert problem == case.problem(problem.origins, problem.destinations)

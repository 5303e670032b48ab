"""Running the command, in this process or as a real one."""

import contextlib
import io
import json
import random
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from freightfront.cli import main

DATA = Path(__file__).parents[1] / "data"
CASES = DATA / "cases"
EXAMPLE = CASES / "example-origin-steps.json"
PROGRAM = [sys.executable, "-m", "freightfront"]
EXAMPLE_FRONTS = {25: [(506, 15), (530, 11), (571, 9)], 28: [(562, 15), (592, 11), (677, 9)]}


class Ran(NamedTuple):
    status: int
    out: str
    err: str


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([str(argument) for argument in arguments])
    return Ran(status, out.getvalue(), err.getvalue())


@contextlib.contextmanager
def started(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    with subprocess.Popen([*PROGRAM, *map(str, arguments)], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_until(condition, seconds=90):
    end = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < end, "waited in vain"
        time.sleep(0.02)
    return found


def save(path, content):
    path.write_text(json.dumps(content))
    return path


def load(path):
    return json.loads(path.read_text(encoding="utf-8"))


def pairs(result):
    return [(point["cost"], point["time"]) for point in result["points"]]


def flat(text):
    """Without the line breaks that wrapping adds."""
    return " ".join(text.split())


def hard_problem(size=30):
    """Far too hard to prove while a test waits."""
    rng = random.Random(size)

    def matrix(least, most):
        return [[rng.randint(least, most) for _ in range(size)] for _ in range(size)]

    # Large amounts in exact balance: spare supply, or small amounts, would make the proof easy.
    supply, demand = ([rng.randint(2000, 9000) for _ in range(size)] for _ in range(2))
    min(supply, demand, key=sum)[0] += abs(sum(supply) - sum(demand))
    amounts = {"supply": supply, "demand": demand}
    return amounts | {"unit_cost": matrix(1, 4), "route_charge": matrix(200, 800), "time": matrix(1, 8)}

"""What the solver's benchmarks share."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - began


def table(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def run_measured(*arguments):
    """Run Python in a new process: its output, its seconds and its peak memory in MB."""
    began = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{arguments} failed")
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def run_command(problem, *flags):
    """`freightfront solve` on a file or on keywords: the result, the seconds and the peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(problem, dict):
            (path := Path(folder, "problem.json")).write_text(json.dumps(problem))
            problem = path
        output, seconds, memory = run_measured("-m", "freightfront", "solve", problem, "--json", *flags)
    return json.loads(output), seconds, memory


def pairs(front):
    return [(point.cost, point.time) for point in front.points]


def same_front(left, right):
    return len(left) == len(right) and all(
        abs(cost - other) <= 1e-6 * max(1, abs(cost)) and own_time == other_time
        for (cost, own_time), (other, other_time) in zip(left, right, strict=True)
    )

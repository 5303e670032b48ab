"""Small problems with numbers of every size, against exact enumeration. See README.md."""

import argparse
import collections
import multiprocessing
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support.wide_numbers import trial


def guarded(seed):
    try:
        return seed, trial(seed)
    except Exception as error:
        return seed, f"crash: {error!r}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    arguments = parser.parse_args()
    guarded(0)  # compiles the kernels, once
    began, outcomes = time.perf_counter(), collections.Counter()
    with multiprocessing.get_context("spawn").Pool() as pool:
        seeds = range(arguments.first, arguments.first + arguments.count)
        for seed, fault in pool.imap_unordered(guarded, seeds, 20):
            outcomes["faults" if fault else "right"] += 1
            if fault:
                print(f"seed {seed}: {fault}", flush=True)
    seconds = time.perf_counter() - began
    print(f"{outcomes['right']:,} right and {outcomes['faults']:,} faults, in {seconds:.0f} s")
    sys.exit(bool(outcomes["faults"]))

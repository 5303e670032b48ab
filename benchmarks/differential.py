"""Small problems, with numbers of every size or with every term, against exact enumeration. See README.md."""

import argparse
import collections
import functools
import multiprocessing
import sys
import time
import warnings
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from support import network_trials, sites, wide_numbers

from freightfront.kernels.loading import ensure_compiled


def guarded(trial, seed):
    try:
        warnings.simplefilter("error", RuntimeWarning)  # a NaN in the making
        warnings.simplefilter("ignore", UserWarning)  # some random limits count nothing
        return seed, trial(seed)
    except (Exception, pytest.fail.Exception) as error:
        return seed, f"raised {error!r}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument(
        "--networks", action="store_true", help="mix every term, and force each bound in turn"
    )
    parser.add_argument("--studies", action="store_true", help="likewise, with limits on sums")
    parser.add_argument("--products", action="store_true", help="likewise, with several products")
    parser.add_argument(
        "--sites", action="store_true", help="one or two stages of sites, with tight capacities"
    )
    arguments = parser.parse_args()
    trial = network_trials.trial if arguments.networks else wide_numbers.trial
    trial = network_trials.study_trial if arguments.studies else trial
    trial = sites.site_trial if arguments.sites else trial
    run = functools.partial(guarded, network_trials.product_trial if arguments.products else trial)
    ensure_compiled()
    began, outcomes = time.perf_counter(), collections.Counter()
    with multiprocessing.get_context("spawn").Pool() as pool:
        seeds = range(arguments.first, arguments.first + arguments.count)
        for seed, fault in pool.imap_unordered(run, seeds, 20):
            outcomes["faults" if fault else "right"] += 1
            if fault:
                print(f"seed {seed}: {fault}", flush=True)
    seconds = time.perf_counter() - began
    print(f"{outcomes['right']:,} right and {outcomes['faults']:,} faults, in {seconds:.0f} s")
    sys.exit(bool(outcomes["faults"]))

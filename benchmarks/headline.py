"""Measures the figures on the project's front page, in its order. See README.md."""

import argparse
import subprocess
import sys
from pathlib import Path

NETWORKS = ("ratecards", "depots", "onesource")


def full_run(public):
    runs = [
        ["planner.py", "--parts", "fronts", "cheapest", "--problems", "trucks-15x300"],
        ["planner.py", "--parts", "fronts", "--problems", *NETWORKS],
        ["studies.py", "--parts", "fronts"],
        ["charges.py", "--parts", "fronts", "harder"],
        ["no_charges.py", "--sizes", "1000"],
    ]
    if public:
        runs.append(["charges.py", "--public", public, "--parts", "proofs", "sun"])
    return runs


def short_run():
    limits = ["--seeds", "101", "--front-limit", "2", "--peer-limit", "3"]
    return [
        ["planner.py", "--parts", "fronts", "cheapest", "--problems", "trucks-15x300", *limits],
        [
            "planner.py",
            "--parts",
            "fronts",
            "--problems",
            "ratecards-5x40",
            "depots-8x60",
            "onesource-10x60",
            *limits,
        ],
        ["studies.py", "--parts", "fronts", "--problems", "fleet-8x120", *limits],
        ["charges.py", "--parts", "fronts", "--peer-limit", "0.5"],
        ["no_charges.py", "--sizes", "100", "--no-memory"],
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--public", metavar="FOLDER", help="the public sets, which are otherwise left out")
    either.add_argument("--short", action="store_true", help="only try the scripts, with short time limits")
    arguments = parser.parse_args()
    for script, *flags in short_run() if arguments.short else full_run(arguments.public):
        if status := subprocess.call([sys.executable, Path(__file__).with_name(script), *flags]):
            sys.exit(status)

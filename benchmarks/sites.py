"""Two stages of sites, counts of sites, and one front on several workers. See README.md."""

import argparse
import json
from pathlib import Path

from measuring import chosen_parts, gap, row, run_measured, run_peer, table, timed
from planner_problems import planner_problem

import freightfront as ff
from freightfront.kernels.loading import ensure_compiled

COLUMNS = ("file", "over the known cost", "gap", "seconds", "peer's over", "peer's gap", "peer's seconds")


def compare(args, path, problem, seconds):
    known = json.loads((args.public / "location-values.json").read_text())[f"{path.parent.name}/{path.name}"]
    front, own_seconds = timed(ff.solve, ff.Problem(**problem), time_limit=seconds)
    own = front.points[0]
    cells = [f"{own.cost / known - 1:z.3%}", f"{own.gap:.3%}" if own.gap else "proved", f"{own_seconds:.1f}"]
    if args.without_peer:
        return row(path.stem, *cells, "", "", "")
    result, peer_seconds = run_peer(args.public, problem, "--only-cheapest", "--seconds", seconds)
    if not result["points"]:
        return row(path.stem, *cells, "no plan", "", f"{peer_seconds:.1f}")
    theirs = result["points"][0]
    if theirs["cost"] < own.lower_bound * (1 - 1e-9):
        raise AssertionError("the peer's plan costs less than the bound")
    peer_gap = "proved" if result["finished"] else f"{gap(theirs):.3%}"
    return row(path.stem, *cells, f"{theirs['cost'] / known - 1:z.3%}", peer_gap, f"{peer_seconds:.1f}")


def two_stages(args, title, pattern, seconds):
    table(f"{title}, {seconds} s", *COLUMNS)
    for path in sorted(args.public.glob(pattern)):
        compare(args, path, json.loads(run_measured(args.public / "two_stage.py", path)[0]), seconds)


def stages(args):
    two_stages(args, "Two stages, one product", "two-stage/*-50.txt", 30)


def products(args):
    two_stages(args, "Two stages, five products", "two-stage/*-50-5.txt", 60)


def medians(args):
    table("A count of sites, 60 s", *COLUMNS)
    for path in sorted(args.public.glob("p-median/*.json")):
        compare(args, path, json.loads(path.read_text()), 60)


def workers(args):
    places = {"one worker": {"workers": 1}, "two workers": {"workers": 2}, "two threads": {"threads": 2}}
    table("The seconds to a gap, with starting the workers", "problem", "gap", *places, "two workers' gain")
    problems = {
        "trucks-15x300": (ff.Problem(**planner_problem("trucks-15x300", "101")), 0.001),
        "split-13-2": (ff.read(args.public / "location/split-13-2.json"), 0.0),
    }
    for name, (problem, wanted) in problems.items():
        seconds = [
            timed(ff.solve, problem, gap=wanted, time_limit=None, **place)[1] for place in places.values()
        ]
        row(name, f"{wanted:.2%}", *(f"{each:.1f}" for each in seconds), f"{seconds[0] / seconds[1]:.2f}")


PARTS = {part.__name__: part for part in (stages, products, medians, workers)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--public", type=Path, metavar="FOLDER", required=True, help="the public sets")
    parser.add_argument("--parts", nargs="+", choices=PARTS)
    parser.add_argument("--without-peer", action="store_true", help="leave the peer's columns empty")
    arguments = parser.parse_args()
    parts = chosen_parts(parser, arguments, PARTS, need_public=PARTS)
    ensure_compiled()
    for part in parts:
        PARTS[part](arguments)

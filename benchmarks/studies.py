"""Network studies with limits on sums or several products, beside a tight MIP. See README.md."""

import argparse
import json
import math
import random
import statistics
import tempfile
from pathlib import Path

from measuring import (
    AGAINST_PEER,
    against_peer,
    chosen_parts,
    gap,
    pairs,
    row,
    run_command,
    run_measured,
    run_peer,
    run_script,
    same_front,
    table,
    timed,
)
from planner_problems import STUDIES, planner_problem
from study_families import mixed_product_study, mixed_study

import freightfront as ff
from freightfront.kernels.loading import ensure_compiled

HERE = Path(__file__).parent
EARLY_SECONDS = 3
CHEAPEST_SECONDS = 3
SCALED_GAP = 0.005
PRODUCTS = [name for name in STUDIES if name.startswith("product")]


def small(args):
    table("The small studies", "set", "files", "proved, with the expected front", "median s", "longest s")
    own = sorted(HERE.parent.glob("tests/data/studies/*.json"))
    sets = {
        "one product": [path for path in own if not path.name.startswith("products")],
        "several products": [path for path in own if path.name.startswith("products")],
    }
    if args.public:
        sets["published"] = sorted(args.public.parent.glob("studies/published-*.json"))
    for name, paths in sets.items():
        right, times = 0, []
        for path in paths:
            front, seconds = timed(ff.solve, ff.read(path))
            expected = json.loads(path.read_text())["expected"]
            right += front.status == "optimal" and same_front(pairs(front), expected)
            times.append(seconds)
        row(name, len(times), right, f"{statistics.median(times):.3f}", f"{max(times):.3f}")


def fronts(args):
    early_columns = (f"after {EARLY_SECONDS} s", "whole range then")
    columns = ("problem", *(f"seed {seed}" for seed in args.seeds), *early_columns, "MB")
    table(f"The widest gap of the whole front, {args.front_limit:g} s", *columns)
    for name in args.problems:
        cells, early_gaps, whole, peaks = [], [], 0, []
        for seed in args.seeds:
            problem = planner_problem(name, seed)
            result, seconds, memory = run_command(problem, "--time-limit", args.front_limit)
            widest = max(map(gap, result["points"]), default=math.inf)
            cells.append(f"proved, {seconds:.1f} s" if result["status"] == "optimal" else f"{widest:.3%}")
            early = ff.solve(ff.Problem(**problem), time_limit=EARLY_SECONDS)
            early_gaps.append(early.widest_gap if early.points else math.inf)
            whole += bool(early.points) and early.points[-1].time == result["least_time"]
            peaks.append(memory)
        row(name, *cells, f"{max(early_gaps):.2%}", f"{whole} of {len(args.seeds)}", f"{max(peaks):.0f}")


def cheapest(args):
    columns = ("problem", "seed", *AGAINST_PEER)
    table(f"The cheapest plan: {CHEAPEST_SECONDS} s, against the peer's {args.peer_limit:g} s", *columns)
    for name in args.problems:
        for seed in args.seeds:
            problem = planner_problem(name, seed)
            front, seconds = timed(
                ff.solve, ff.Problem(**problem), only="cheapest", time_limit=CHEAPEST_SECONDS
            )
            result, peer_seconds = run_peer(
                args.public, problem, "--only-cheapest", "--seconds", args.peer_limit
            )
            row(name, seed, *against_peer(front, seconds, result, peer_seconds))


def seconds_to_gap(name, seed, limit):
    """Until the whole range has plans within the gap; infinite if the limit comes first."""
    front, seconds = timed(
        ff.solve, ff.Problem(**planner_problem(name, seed)), gap=SCALED_GAP, time_limit=limit
    )
    return math.inf if front.stop_reason == "time_limit" else seconds


def scaling(args):
    columns = ("problem", "seconds", "with ten times the destinations", "ratio")
    table(f"The time to a gap of {SCALED_GAP:.1%} on the whole front, seed {args.seeds[0]}", *columns)
    for name in [name for name in args.problems if name not in PRODUCTS]:
        seconds = seconds_to_gap(name, args.seeds[0], 60)
        longer = seconds_to_gap(f"{name}0", args.seeds[0], 300)
        row(name, f"{seconds:.1f}", f"{longer:.1f}", f"{longer / seconds:.1f}")


_FIRST_FRONT = """
import sys, time
import freightfront as ff
from freightfront.kernels.loading import ensure_compiled

def is_whole(progress):
    return progress.front.least_time is not None and progress.front.widest_gap < 0.5

problem = ff.read(sys.argv[1])
ensure_compiled()  # loading the kernels would flatter the ratios
began = time.perf_counter()
front = ff.solve(problem, time_limit=120, callback=is_whole)
print(time.perf_counter() - began if front.least_time is not None else "inf", front.widest_gap)
"""


def first_front(name, seed):
    """The seconds, the peak memory in MB and the widest gap, once plans cover the whole range of times."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "problem.json")).write_text(json.dumps(planner_problem(name, seed)))
        output, _, memory = run_measured("-c", _FIRST_FRONT, path)
    seconds, widest = map(float, output.split())
    return seconds, memory, widest


def growth(args):
    columns = ("problem", "seconds", "MB", "gap", "ten times the", "seconds", "MB", "gap", "ratios")
    table(f"The first front with several products, seed {args.seeds[0]}", *columns)
    for name in [name for name in args.problems if name in PRODUCTS]:
        count = len(planner_problem(name, args.seeds[0])["products"])
        usual = first_front(name, args.seeds[0])
        for what, larger_name in (("products", f"{name}x{count}0"), ("destinations", f"{name}0x{count}")):
            larger = first_front(larger_name, args.seeds[0])
            cells = [(f"{seconds:.2f}", f"{mb:.0f}", f"{gap:.0%}") for seconds, mb, gap in (usual, larger)]
            ratios = f"{larger[0] / usual[0]:.1f} and {larger[1] / usual[1]:.1f}"
            row(name, *cells[0], what, *cells[1], ratios)


def faults_against_peer(args, problem):
    """Returns the number of the peer's plans, whether both fronts are proved, and all that is wrong."""
    result, _ = run_peer(args.public, problem, "--seconds", args.differential_limit)
    theirs = [(point["cost"], point["time"]) for point in result["points"]]
    try:
        front = ff.solve(ff.Problem(**problem), time_limit=args.differential_limit)
    except ff.Infeasible:
        return len(theirs), result["finished"], ["called infeasible"] * bool(theirs)
    faults = [
        f"the bound {bound.cost} for the time {bound.time} is above the peer's {cost}"
        for bound in front.bounds
        for cost, time in theirs
        if time <= bound.time and cost < bound.cost * (1 - 1e-9)
    ]
    faults += [f"the peer's plan takes {time}" for _, time in theirs if time < (front.least_time or 0)]
    if front.points:
        with tempfile.TemporaryDirectory() as folder:
            front.save(path := Path(folder, "front.json"))
            run_script(args.public, "check_front.py", problem, path)  # raises at a fault
    return len(theirs), result["finished"] and front.status == "optimal", faults


def differential(args):
    plans, proved, faults = 0, 0, 0
    for seed in range(args.first, args.first + args.count):
        make = mixed_product_study if args.products else mixed_study
        count, is_proved, found = faults_against_peer(args, make(random.Random(f"mixed {seed}")))
        plans += count
        proved += is_proved
        faults += len(found)
        for fault in found:
            print(f"seed {seed}: {fault}", flush=True)
    table(
        "Mid-size mixtures against the peer's plans", "problems", "proved by both", "peer's plans", "faults"
    )
    row(args.count, proved, plans, faults)


PARTS = {part.__name__: part for part in (small, fronts, cheapest, scaling, growth, differential)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--public", type=Path, metavar="FOLDER", help="the public sets")
    parser.add_argument("--parts", nargs="+", choices=PARTS)
    parser.add_argument("--problems", nargs="+", choices=STUDIES, default=STUDIES, metavar="NAME")
    parser.add_argument("--seeds", nargs="+", default=["201", "202", "203"])
    parser.add_argument("--front-limit", type=float, default=20, help="seconds for each front")
    parser.add_argument("--peer-limit", type=float, default=30, help="the peer's seconds for a cheapest plan")
    parser.add_argument("--count", type=int, default=200, help="problems in the differential run")
    parser.add_argument("--first", type=int, default=0, help="its first seed")
    parser.add_argument("--products", action="store_true", help="give its problems several products")
    parser.add_argument("--differential-limit", type=float, default=4, help="seconds for each of its solves")
    arguments = parser.parse_args()
    parts = chosen_parts(parser, arguments, PARTS, need_public=("cheapest", "differential"))
    ensure_compiled()
    for part in parts:
        PARTS[part](arguments)

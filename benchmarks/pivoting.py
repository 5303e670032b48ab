"""How near the two pivoting methods come to the true front, on seeded small problems.

    python benchmarks/pivoting.py [--problems 300]

The figures do not depend on the machine: every front is proved, with no time limit.
"""

import argparse
import random
import statistics
from dataclasses import dataclass, field

import freightfront as ff

FAMILIES = ("origin steps", "route charges", "both")
METHODS = ("pivot-basic", "pivot")


def make_problem(seed: int, family: str) -> ff.Problem:
    """Numbers of the size of the published example, on 3 to 5 places a side, with restricted flow."""
    rng = random.Random(seed)
    supply = [rng.randint(5, 20) for _ in range(rng.randint(3, 5))]
    demand = [rng.randint(5, 20) for _ in range(rng.randint(3, 5))]

    def matrix(lowest: int, highest: int) -> list[list[int]]:
        return [[rng.randint(lowest, highest) for _ in demand] for _ in supply]

    def steps() -> list[dict[str, int]]:
        thresholds = [0, *sorted(rng.sample(range(3, 15), 2))]
        return [{"above": above, "charge": rng.randint(50, 100 if above else 200)} for above in thresholds]

    return ff.Problem(
        supply=supply,
        demand=demand,
        total_flow=round(rng.uniform(0.6, 0.95) * min(sum(supply), sum(demand))),
        unit_cost=matrix(1, 9),
        time=matrix(1, 15),
        route_charge=None if family == "origin steps" else matrix(50, 200),
        origin_steps=None if family == "route charges" else [steps() for _ in supply],
    )


@dataclass
class Score:
    whole_fronts: list[bool] = field(default_factory=list)
    excesses: list[float] = field(default_factory=list)  # one for each true point

    def add(self, truth: ff.Front, answer: ff.Front) -> None:
        # The rounds go on until no faster plan exists, so some plan is as fast as each true point.
        paid = [min(own.cost for own in answer.points if own.time <= point.time) for point in truth.points]
        excesses = [cost / point.cost - 1 for cost, point in zip(paid, truth.points, strict=True)]
        if min(excesses) < 0:
            raise SystemExit(f"A hand method beat the proved front of {truth.problem}.")
        self.excesses += excesses
        self.whole_fronts.append(not any(excesses))

    def row(self) -> str:
        found = self.excesses.count(0) / len(self.excesses)
        return (
            f"{len(self.excesses):,} | {found:.1%} | {statistics.mean(self.excesses):.2%} | "
            f"{max(self.excesses):.1%} | {statistics.mean(self.whole_fronts):.0%}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--problems", type=int, default=300, help="in all, a third for each kind of charge")
    scores = {(family, method): Score() for family in (*FAMILIES, "all") for method in METHODS}
    for seed in range(max(parser.parse_args().problems, len(FAMILIES))):
        family = FAMILIES[seed % len(FAMILIES)]
        problem = make_problem(seed, family)
        truth = ff.solve(problem, time_limit=None, threads=1)
        if truth.status != "optimal":
            raise SystemExit(f"The front of seed {seed} was not proved.")
        for method in METHODS:
            answer = ff.solve(problem, method=method, time_limit=None)
            scores[family, method].add(truth, answer)
            scores["all", method].add(truth, answer)
    print("| charges | method | true points | found | mean excess | worst excess | whole fronts |")
    print("| --- | --- | ---: | ---: | ---: | ---: | ---: |")
    for (family, method), score in scores.items():
        print(f"| {family} | `{method}` | {score.row()} |")


if __name__ == "__main__":
    main()

"""Compares `cmtrp prove` with a compact model that HiGHS solves, on seeded problems of 10 to 18 customers.

Each problem is proven twice: as a user would, and `--unaided`, with no solution to begin with. Where HiGHS runs out
of time, the answers must lie between its bounds, and a further problem is drawn. The exit status is 1 if any differs.
"""

import argparse
import csv
import json
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

from bench_runs import CMTRP
from compact_model import Customer, Kind, Problem, optimum

# Each rule, and the share of the problems that have it.
RULES = {
    "capacity": 0.6,
    "priorities": 0.35,
    "service times": 0.3,
    "longest duration": 0.15,
    "driving weight": 0.3,
    "several depots": 0.35,
    "unlike vehicles": 0.3,
    "optional stops": 0.3,
    "one-way times": 0.3,
    "missing roads": 0.15,
    "whole numbers": 0.5,
}
# HiGHS holds a row to about 1e-7, and its errors add up.
TOLERANCE = 1e-6


@dataclass
class Comparison:
    seed: int
    rules: list[str]
    lower: float
    upper: float
    proven: list[float]

    def is_decided(self) -> bool:
        return self.lower == self.upper

    def agrees(self) -> bool:
        return all(self.lower * (1 - TOLERANCE) <= cost <= self.upper * (1 + TOLERANCE) for cost in self.proven)


def travel_times(draw: random.Random, size: int, rules: list[str]) -> list[list[float]]:
    points = [(draw.uniform(0, 40), draw.uniform(0, 40)) for _ in range(size)]

    def time(origin: int, to: int) -> float:
        if origin != to and "missing roads" in rules and draw.random() < 0.25:
            return math.inf
        distance = math.dist(points[origin], points[to]) * (draw.uniform(0.5, 2) if "one-way times" in rules else 1)
        return round(distance, 0 if "whole numbers" in rules else 3)

    return [[time(origin, to) for to in range(size)] for origin in range(size)]


def seeded(seed: int) -> tuple[Problem, list[str]]:
    draw = random.Random(seed)
    rules = [rule for rule, share in RULES.items() if draw.random() < share]
    count, depots = 10 + seed % 9, draw.randint(2, 3) if "several depots" in rules else 1
    # Under these rules, HiGHS needs minutes unless routes are short, and shorter on a larger problem.
    is_hard = {"capacity", "priorities", "longest duration", "unlike vehicles"} & {*rules}
    longest = 60 / count if is_hard else count
    vehicles = max(math.ceil(count / longest), draw.randint(2 if "unlike vehicles" in rules else 1, 4))

    def amount(rule: str, least: float, most: float) -> float | None:
        return round(draw.uniform(least, most), 0 if "whole numbers" in rules else 2) if rule in rules else None

    customers = {
        row: Customer(
            demand=draw.randint(1, 9),
            priority=amount("priorities", 1, 4) or 1,
            service=amount("service times", 0, 5) or 0,
            penalty=amount("optional stops", 10, 120) if draw.random() < 0.6 else None,
        )
        for row in range(depots, depots + count)
    }
    load = sum(customer.demand for customer in customers.values()) / vehicles
    if "unlike vehicles" in rules:
        small = draw.randint(1, vehicles - 1)
        sizes = [(small, 0.8 * load), (vehicles - small, load * (1.1 * vehicles - 0.8 * small) / (vehicles - small))]
        kinds = [Kind(many, draw.randrange(depots), draw.randrange(depots), math.ceil(size)) for many, size in sizes]
    else:
        capacity = math.ceil(load * draw.uniform(1, 1.2)) if "capacity" in rules else None
        kinds = [Kind(vehicles, depot, depot, capacity) for depot in range(depots)]
    driving_weight = draw.choice([0.5, 1, 3]) if "driving weight" in rules else 0
    limit = amount("longest duration", 75, 110)
    return Problem(travel_times(draw, depots + count, rules), customers, kinds, vehicles, driving_weight, limit), rules


def write(path: Path, rows: Iterable[Iterable[object]]) -> str:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return str(path)


def arguments(problem: Problem, folder: Path) -> list[str]:
    """Writes the problem as a user would, and returns the words that name it."""
    names = [f"{'stop' if row in problem.customers else 'base'}{row}" for row in range(len(problem.times))]
    stops: list[list[object]] = [["id", "depot", "demand", "priority", "service", "penalty"]]
    for row, name in enumerate(names):
        stop = problem.customers.get(row)
        stops.append([name, "no", stop.demand, stop.priority, stop.service, stop.penalty] if stop else [name, "yes"])
    times: list[list[object]] = [["", *names], *([name, *problem.times[row]] for row, name in enumerate(names))]
    words = [write(folder / "stops.csv", stops), "--matrix", write(folder / "times.csv", times)]
    flags: dict[str, object] = {"driving-weight": problem.driving_weight, "max-duration": problem.max_duration}
    if problem.kinds[0].count == problem.vehicles:
        flags |= {"vehicles": problem.vehicles, "capacity": problem.kinds[0].capacity}
    else:
        fleet = [[kind.count, names[kind.start], names[kind.end], kind.capacity] for kind in problem.kinds]
        flags["fleet"] = write(folder / "fleet.csv", [["count", "start", "end", "capacity"], *fleet])
    return words + [f"--{flag}={value}" for flag, value in flags.items() if value is not None]


def proven(words: list[str]) -> float:
    """Infinite if there is no plan, and no number if nothing is proven."""
    ran = subprocess.run([CMTRP, "prove", "--json", *words], capture_output=True, text=True, check=False)
    if not ran.stdout:
        raise RuntimeError(ran.stderr)
    answer = json.loads(ran.stdout)
    return float({"optimal": answer["cost"], "infeasible": math.inf}.get(answer["status"], math.nan))


def compare(seed: int, seconds: float = math.inf) -> Comparison:
    problem, rules = seeded(seed)
    with tempfile.TemporaryDirectory() as folder:
        words = arguments(problem, Path(folder))
        return Comparison(seed, rules, *optimum(problem, seconds), [proven(words), proven([*words, "--unaided"])])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--problems", type=int, default=300, help="how many (default: 300)")
    parser.add_argument("--first-seed", type=int, default=0, help="the others follow it (default: 0)")
    parser.add_argument("--seconds", type=float, default=15, help="for HiGHS on each problem (default: 15)")
    args = parser.parse_args()
    drawn: list[Comparison] = []
    with ProcessPoolExecutor() as pool:
        while missing := args.problems - sum(one.is_decided() for one in drawn):
            first = args.first_seed + len(drawn)
            for one in pool.map(compare, range(first, first + missing), repeat(args.seconds)):
                expected = f"{one.upper:.4f}" if one.is_decided() else f"{one.lower:.4f} to {one.upper:.4f}"
                verdict = "agrees" if one.agrees() else f"DIFFERS: cmtrp has {one.proven}"
                print(f"seed {one.seed}: {expected}, {verdict}", flush=True)
                drawn.append(one)
    decided = [one for one in drawn if one.is_decided()]
    rules = Counter(rule for one in decided for rule in one.rules)
    print(f"HiGHS decided {len(decided)}, of which {sum(math.isinf(one.lower) for one in decided)} have no plan.")
    print(f"Among them: {', '.join(f'{rules[rule]} with {rule}' for rule in RULES)}.")
    print(f"It only bounded {len(drawn) - len(decided)}. {sum(one.agrees() for one in drawn)} of {len(drawn)} agree.")
    return int(not all(one.agrees() for one in drawn))


if __name__ == "__main__":
    sys.exit(main())

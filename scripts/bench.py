"""Measures `anneal` against its targets and its peers. `make bench` runs this.

Searches go through `cmtrp run`, so an interrupted part goes on where it stopped. Their records are kept in `runs/`,
and times and sizes in a CSV file for each part. cmtrp makes the page from those and from `experiments/benchmark.toml`.
"""

import argparse
from collections.abc import Callable

import bench_costs
import bench_days
import bench_rules
import bench_speed
from bench_runs import ROOT, Bench, cmtrp

PARTS: dict[str, Callable[[Bench], None]] = {
    "small": bench_costs.small,
    "large": bench_costs.large,
    "circuits": bench_costs.circuits,
    "variants": bench_costs.variants,
    "windows": bench_costs.windows,
    "distance": bench_costs.distance,
    "rules": bench_rules.rules,
    "trips": bench_costs.trips,
    "days": bench_days.days,
    "peers": bench_costs.peers,
    "tiea": bench_costs.tiea,
    "threads": bench_costs.threads,
    "speed": bench_speed.speed,
    "reading": bench_speed.reading,
    # The page is always written, so this part has nothing to do.
    "page": lambda _: None,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="about five minutes in place of 70")
    parser.add_argument("--parts", nargs="*", choices=PARTS, default=list(PARTS))
    options = parser.parse_args()
    bench = Bench(ROOT / ("results/bench-quick" if options.quick else "results/bench"), options.quick)
    for folder in ("records", "solutions"):
        (bench.out / folder).mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        PARTS[part](bench)
    note = ["--note", "This is the quick form. The targets are for ten times as long."] if bench.quick else []
    print(cmtrp("benchmark-page", ROOT / "experiments/benchmark.toml", bench.out, *note))


if __name__ == "__main__":
    main()

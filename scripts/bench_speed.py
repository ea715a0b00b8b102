"""The parts of the benchmark that measure time and memory."""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import mean, median

from bench_runs import ROOT, Bench, Measures, cmtrp, solve, solve_weighed

# The instances that also run as a matrix, each with its fleet and whether its distances are rounded.
AS_MATRICES = [("CMT5", 17, False), ("X-n1001-k43", 44, True), ("L12", 10, False), ("Leuven2", 47, True)]


def cargo_bench(name: str) -> str:
    command = f"cargo bench --quiet --locked --package cmtrp-core --features bench --bench {name}"
    print(name, file=sys.stderr)
    return subprocess.run(command.split(), cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def speed(bench: Bench) -> None:
    longer = {} if bench.quick else kernels() | teamwork()
    bench.store_measures("speed", matrices(bench) | scale(bench) | longer)


def reading(bench: Bench) -> None:
    if not bench.quick:
        bench.store_measures("reading", text_matrix(bench))


def text_matrix(bench: Bench) -> Measures:
    """Each row is the first one turned further, since Python would take minutes to print 400 million numbers."""
    size, path = 20_000, bench.folder("large-matrix.vrp")
    row = "".join(f"{1000 + at * 7919 % 9000} " if at else "   0 " for at in range(size))
    with path.open("w") as file:
        print(f"DIMENSION : {size}\nEDGE_WEIGHT_TYPE : EXPLICIT\nEDGE_WEIGHT_FORMAT : FULL_MATRIX", file=file)
        print("EDGE_WEIGHT_SECTION", file=file)
        for at in range(size, 0, -1):
            print(row[5 * at :] + row[: 5 * at], file=file)
        file.flush()
        os.fsync(file.fileno())
    plan = bench.folder("large-matrix.sol")
    plan.write_text(f"Route #1: {' '.join(map(str, range(1, size)))}\n")
    began = time.perf_counter()
    cmtrp("check", path, plan, "--vehicles", 1, "--quiet")
    seconds = time.perf_counter() - began
    path.unlink()
    return {"text matrix seconds": seconds}


def write_matrix(name: str, is_rounded: bool, path: Path) -> None:
    """The benchmark's file, with its distances in place of its coordinates."""
    cmtrp("data", "fetch", name)
    source = Path(cmtrp("data", "list", name).splitlines()[-1].split(maxsplit=3)[3].strip())
    head, _, rest = source.read_text().partition("NODE_COORD_SECTION")
    table, section, tail = rest.partition("DEMAND_SECTION")
    points = [tuple(map(float, line.split()[1:])) for line in table.strip().splitlines()]
    keys = [line for line in head.splitlines() if not line.startswith("EDGE_WEIGHT")]
    with path.open("w") as file:
        print(*keys, "EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX", sep="\n", file=file)
        print("EDGE_WEIGHT_SECTION", file=file)
        for start in points:
            lengths = (math.dist(start, end) for end in points)
            print(*(int(length + 0.5) if is_rounded else f"{length:.6f}" for length in lengths), file=file)
        file.write(section + tail)


def matrices(bench: Bench) -> Measures:
    measures: Measures = {}
    for name, vehicles, is_rounded in AS_MATRICES[:2] if bench.quick else AS_MATRICES:
        path = bench.folder(f"{name}-matrix.vrp")
        write_matrix(name, is_rounded, path)
        ratios, dearer = [], []
        for seed in range(1, 2 if bench.quick else 6):
            times, costs = [], []
            for source in ([name, "--distances", "rounded" if is_rounded else "exact"], [path]):
                began = time.perf_counter()
                costs.append(solve(*source, "--vehicles", vehicles, "--iterations", 400_000, "--seed", seed)["cost"])
                times.append(time.perf_counter() - began)
            ratios.append(times[1] / times[0])
            dearer.append(100 * (costs[1] / costs[0] - 1))
        measures[f"matrix time {name}"] = median(ratios)
        measures[f"matrix cost {name}"] = mean(dearer)
    return measures


def scale(bench: Bench) -> Measures:
    small, large = bench.generate(3000, 100), bench.generate(30_000, 1000)
    answer, megabytes = solve_weighed(large, "--time-limit", 3, "--threads", 1)
    first = solve(large, "--target", 1e15)["seconds"]

    def rate(path: Path) -> float:
        answer = solve(path, "--time-limit", bench.seconds(10))
        return float(answer["iterations"] / answer["seconds"])

    return {
        "scale first seconds": first if answer["feasible"] else None,
        "scale end seconds": answer["seconds"],
        "scale megabytes": megabytes,
        "scale pace": 100 * median(rate(large) / rate(small) for _ in range(3)),
    }


def kernels() -> Measures:
    cargo_bench("kernels")

    def estimate(name: str) -> float:
        estimates = json.loads((ROOT / f"target/criterion/{name}/new/estimates.json").read_text())
        return float(estimates["median"]["point_estimate"])

    return {
        "vector scan": estimate("scan/scalar/40") / estimate("scan/vector/40"),
        "weighted pace": 100 * estimate("iterations/plain") / estimate("iterations/weighted"),
    }


def teamwork() -> Measures:
    measures: Measures = {}
    for line in cargo_bench("teamwork").splitlines():
        customers, workers, serial, waiting, speed_up = map(float, line.split(","))
        case = f"{customers:.0f} {workers:.0f}"
        measures[f"serial {case}"] = 100 * serial
        measures[f"waiting {case}"] = 100 * waiting
        measures[f"speed-up {case}"] = speed_up
    return measures

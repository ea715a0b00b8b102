"""The parts of the benchmark that compare costs. Each runs its experiments, and cmtrp sums them up."""

import importlib.util
import os
import shlex
import sys
from pathlib import Path

from bench_runs import ROOT, Bench, Row, Table, read_csv

KNOWN = read_csv(ROOT / "crates/runner/data/best-known.csv")
VARIANTS = read_csv(ROOT / "data/variants.csv")
DATA = Path(os.environ.get("CMTRP_DATA", "")).resolve()
ONE_VEHICLE = ["st70", "rat99", "kroD100", "lin105", "pr107", "rat195", "pr226", "lin318", "pr439"]
# As in TIEA's paper: unrounded, and the X files with one vehicle more than their names say.
CONTESTED: list[Table] = [{"benchmarks": ["CMT5", "G8", "G16", "G19", "L5"], "distances": "exact"}] + [
    {"benchmarks": f"X-n{vertices}-k{least}", "vehicles": least + 1, "distances": "exact"}
    for vertices, least in [(214, 11), (322, 28), (502, 39), (1001, 43)]
]
LARGE: list[Table] = [
    {"benchmarks": "G16"},
    {"benchmarks": "X-n1001-k43", "vehicles": 44},
    {"benchmarks": "Leuven2", "vehicles": 47},
    {"benchmarks": "Ghent2", "vehicles": 111},
]
# LKH-3 gets the next factor on its loads wherever the last gave no feasible answer.
LOAD_FACTORS = [3, 30]


def lacks(what: str) -> None:
    print(f"a part is left out, since it lacks {what}: see docs/benchmark.md", file=sys.stderr)


def measure_set(bench: Bench, name: str, group: Table, config: Table, runs: int) -> None:
    bench.keep_solutions(bench.run(name, [group], config, runs))


def small(bench: Bench) -> None:
    rounded = sorted(
        row["benchmark"] for row in KNOWN if row["distances"] == "rounded" and row["benchmark"][0] in "AEP"
    )
    measure_set(bench, "AEP", {"benchmarks": rounded, "distances": "rounded"}, bench.anneal(1), 2)
    measure_set(bench, "CMT", {"benchmarks": "CMT"}, bench.anneal(1), 10)
    measure_set(bench, "TSPLIB", {"benchmarks": ONE_VEHICLE, "vehicles": 1, "distances": "floor"}, bench.anneal(10), 1)


def large(bench: Bench) -> None:
    for name in ("Golden", "Li"):
        measure_set(bench, name, {"benchmarks": name, "distances": "exact"}, bench.anneal(30, workers=2), 1)


def variant(row: Row) -> Table:
    """A row of `variants.csv` as a group of instances."""
    words = shlex.split(row["flags"])
    group: Table = {
        flag.removeprefix("--").replace("-", "_"): int(value) if value.isdigit() else value
        for flag, value in zip(words[::2], words[1::2], strict=True)
    }
    is_catalogued = not row["path"].startswith(("Profits/", "Location/", "Sites/"))
    source = {"benchmarks": row["path"]} if is_catalogued else {"files": f"data/{row['path']}"}
    return group | source | {"suffix": f" k={group['vehicles']}" if "vehicles" in group else ""}


def measure_variants(bench: Bench, kind: str, config: Table, runs: int = 1) -> None:
    groups = [variant(row) for row in VARIANTS if row["kind"] == kind]
    bench.link("data", DATA)
    if all(bench.folder(group["files"]).exists() for group in groups if "files" in group):
        bench.run(f"{kind}-{config['name']}" if "name" in config else kind, groups, config, runs)
    else:
        lacks(f"the files of {kind} in CMTRP_DATA")


def circuits(bench: Bench) -> None:
    measure_variants(bench, "circuit", bench.anneal(30, workers=2))


def variants(bench: Bench) -> None:
    for kind, seconds in {"depots": 2, "location": 5, "profits": 5, "longest": 5, "windows": 2}.items():
        measure_variants(bench, kind, bench.anneal(seconds, workers=2))


def trips(bench: Bench) -> None:
    measure_variants(bench, "trips", bench.anneal(2), runs=3)
    measure_variants(bench, "cumulative-distance", bench.anneal(3))


def distance(bench: Bench) -> None:
    if not importlib.util.find_spec("pyvrp"):
        lacks("PyVRP")
        return
    for kind, workers in (("distance", 1), ("sites", 2)):
        measure_variants(bench, kind, bench.anneal(10, workers))
        measure_variants(bench, kind, bench.peer("pyvrp", 10))


def windows(bench: Bench) -> None:
    """The first instance of each of Solomon's six classes, and the real rounds."""
    if not importlib.util.find_spec("ortools"):
        lacks("OR-Tools")
        return
    firsts = [variant(row) for row in VARIANTS if row["kind"] == "windows" and row["path"].endswith("01.txt")]
    groups = [*firsts, {"benchmarks": "ORTEC"}]
    bench.run("windows-anneal", groups, bench.anneal(2, workers=2), 1)
    bench.run("windows-ortools", groups, bench.peer("ortools", 30), 1)


def measure_tiea(bench: Bench, name: str, seconds: float) -> None:
    """TIEA gives no routes to check, so the cost that it reports is taken from its log."""
    rows = []
    for record in bench.run(name, CONTESTED, bench.peer("tiea", seconds), 1):
        logs = bench.folder(name).glob(f"logs/tiea/{record['instance']}-1-1.out")
        reported = "".join(log.read_text().split()[-1] for log in logs)
        rows.append({key: record[key] for key in ("instance", "problem", "wall_seconds")} | {"cost": reported})
    bench.store(name, rows)


def measure_lkh(bench: Bench, seconds: float) -> None:
    unsolved = [group | {"benchmarks": name} for group in CONTESTED for name in names(group)]
    for factor in LOAD_FACTORS[:1] if bench.quick else LOAD_FACTORS:
        config = bench.peer("lkh", seconds, f"LKH_LOAD_FACTOR={factor}")
        records = bench.run(f"peers-lkh-{factor}", unsolved, config, 1)
        solved = {record["instance"] for record in records if record["cost"]}
        unsolved = [group for group in unsolved if group["benchmarks"] not in solved]
        if not unsolved:
            return


def names(group: Table) -> list[str]:
    return [group["benchmarks"]] if isinstance(group["benchmarks"], str) else group["benchmarks"]


def peers(bench: Bench) -> None:
    seconds = 10
    bench.run("peers-anneal", CONTESTED, bench.anneal(seconds), 1)
    if os.environ.get("TIEA"):
        measure_tiea(bench, "peers-tiea", seconds)
    if os.environ.get("LKH"):
        measure_lkh(bench, seconds)
    if importlib.util.find_spec("ortools"):
        bench.run("peers-ortools", CONTESTED, bench.peer("ortools", seconds), 1)


def tiea(bench: Bench) -> None:
    if not os.environ.get("TIEA"):
        lacks("TIEA")
        return
    bench.run("tiea-anneal", CONTESTED, bench.anneal(0.25, workers=2), 3)
    measure_tiea(bench, "tiea", 60)


def threads(bench: Bench) -> None:
    iterations = round(bench.seconds(100_000))
    bench.run("two-threads", LARGE, bench.anneal(10, workers=2), 2)
    bench.run("one-thread", LARGE, bench.anneal(18), 2)
    bench.run("one-worker", LARGE, {"algorithm": "anneal", "iterations": 10 * iterations}, 3)
    team = {"algorithm": "anneal", "iterations": iterations, "workers": 16}
    on_two = bench.run("team", LARGE, team, 3)
    on_one = bench.run("team-alone", LARGE, team, 1, threads=1)
    routes = {(record["instance"], record["run"]): record["routes"] for record in on_two}
    if any(routes[record["instance"], record["run"]] != record["routes"] for record in on_one):
        raise SystemExit("16 workers gave other routes on one thread than on two")

"""The parts of the benchmark that compare costs. Each gives a row for each label and instance."""

import importlib.util
import os
import shlex
from pathlib import Path

from bench_rules import appointment, write_stops
from bench_runs import ROOT, Bench, Row, Table, read_csv, summaries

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
GENERATED = [(400, 20, "clustered"), (700, 50, "uniform"), (1000, 30, "clustered"), (2000, 80, "uniform")]
GENERATED += [(3000, 60, "clustered"), (5000, 200, "uniform")]
# LKH-3 gets the next factor on its loads wherever the last gave no feasible answer.
LOAD_FACTORS = [3, 30]


def measure_sets(bench: Bench, sets: list[tuple[str, Table, Table, int]]) -> list[Row]:
    rows = []
    for label, group, config, runs in sets:
        records = bench.run(label, [group], config, runs)
        bench.keep_solutions(records)
        rows += summaries(label, records)
    return rows


def small(bench: Bench) -> list[Row]:
    rounded = sorted(
        row["benchmark"] for row in KNOWN if row["distances"] == "rounded" and row["benchmark"][0] in "AEP"
    )
    sets: list[tuple[str, Table, Table, int]] = [
        ("AEP", {"benchmarks": rounded, "distances": "rounded"}, bench.anneal(1), 2),
        ("CMT", {"benchmarks": "CMT"}, bench.anneal(1), 10),
        ("TSPLIB", {"benchmarks": ONE_VEHICLE, "vehicles": 1, "distances": "floor"}, bench.anneal(10), 1),
    ]
    return measure_sets(bench, sets)


def large(bench: Bench) -> list[Row]:
    config = bench.anneal(30, workers=2)
    return measure_sets(
        bench, [(name, {"benchmarks": name, "distances": "exact"}, config, 1) for name in ("Golden", "Li")]
    )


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


def measure_variants(bench: Bench, kind: str, config: Table) -> list[Row]:
    """Files that no catalogue holds are left out where `CMTRP_DATA` lacks them."""
    wanted = [(variant(row), row) for row in VARIANTS if row["kind"] == kind]
    bench.link("data", DATA)
    if not all(bench.folder(group["files"]).exists() for group, _ in wanted if "files" in group):
        return []
    values = {Path(row["path"]).stem + group["suffix"]: row["value"] for group, row in wanted}
    label = f"{kind}-{config['name']}" if "name" in config else kind
    records = bench.run(label, [group for group, _ in wanted], config, 1)
    return [row | {"value": values[row["instance"]]} for row in summaries(label, records)]


def circuits(bench: Bench) -> list[Row]:
    return measure_variants(bench, "circuit", bench.anneal(30, workers=2))


def variants(bench: Bench) -> list[Row]:
    times = {"depots": 2, "location": 5, "profits": 5, "longest": 5, "windows": 2}
    return [row for kind in times for row in measure_variants(bench, kind, bench.anneal(times[kind], workers=2))]


def distance(bench: Bench) -> list[Row]:
    if not importlib.util.find_spec("pyvrp"):
        return []
    return [
        row
        for kind, workers in (("distance", 1), ("sites", 2))
        for config in (bench.anneal(10, workers), bench.peer("pyvrp", 10))
        for row in measure_variants(bench, kind, config)
    ]


def windows(bench: Bench) -> list[Row]:
    """The first instance of each of Solomon's six classes, and the real rounds."""
    if not importlib.util.find_spec("ortools"):
        return []
    firsts = [variant(row) for row in VARIANTS if row["kind"] == "windows" and row["path"].endswith("01.txt")]
    groups = [*firsts, {"benchmarks": "ORTEC"}]
    ours = bench.run("windows-anneal", groups, bench.anneal(2, workers=2), 1)
    theirs = bench.run("windows-ortools", groups, bench.peer("ortools", 30), 1)
    return summaries("anneal", ours) + summaries("OR-Tools", theirs)


def earlier(bench: Bench, seconds: float, threads: int) -> Table:
    command = [
        bench.link("earlier", os.environ["RELEASE"]),
        "solve",
        "{instance}",
        "--time-limit",
        "{time}",
        "--seed",
        "{seed}",
    ]
    command += ["--threads", str(threads), "--output", "{output}", "--quiet"]
    return {"name": "release", "command": command, "time_limit": bench.seconds(seconds)}


def tiea_costs(bench: Bench, name: str, seconds: float) -> list[Row]:
    """It gives no routes to check, so its own word is taken from the log."""
    records = bench.run(name, CONTESTED, bench.peer("tiea", seconds), 1)
    for record in records:
        logs = bench.folder(name).glob(f"logs/tiea/{record['instance']}-1-1.out")
        record["cost"] = "".join(log.read_text().split()[-1] for log in logs)
    return records


def lkh_rows(bench: Bench, seconds: float) -> list[Row]:
    found: dict[str, Row] = {}
    for factor in LOAD_FACTORS[:1] if bench.quick else LOAD_FACTORS:
        singles = [group | {"benchmarks": name} for group in CONTESTED for name in names(group)]
        unsolved = [group for group in singles if not found.get(group["benchmarks"], {}).get("best")]
        if unsolved:
            records = bench.run(
                f"peers-lkh-{factor}", unsolved, bench.peer("lkh", seconds, f"LKH_LOAD_FACTOR={factor}"), 1
            )
            found |= {row["instance"]: row for row in summaries("LKH-3", records)}
    return list(found.values())


def names(group: Table) -> list[str]:
    return [group["benchmarks"]] if isinstance(group["benchmarks"], str) else group["benchmarks"]


def peers(bench: Bench) -> list[Row]:
    seconds = 10
    rows = summaries("anneal", bench.run("peers-anneal", CONTESTED, bench.anneal(seconds), 1))
    if os.environ.get("TIEA"):
        rows += summaries("TIEA", tiea_costs(bench, "peers-tiea", seconds))
    if os.environ.get("LKH"):
        rows += lkh_rows(bench, seconds)
    if importlib.util.find_spec("ortools"):
        rows += summaries("OR-Tools", bench.run("peers-ortools", CONTESTED, bench.peer("ortools", seconds), 1))
    return rows


def tiea(bench: Bench) -> list[Row]:
    if not os.environ.get("TIEA"):
        return []
    ours = bench.run("tiea-anneal", CONTESTED, bench.anneal(0.25, workers=2), 3)
    return summaries("anneal", ours) + summaries("TIEA", tiea_costs(bench, "tiea", 60))


def generated(bench: Bench) -> dict[str, list[Table]]:
    """Writes the instances of `release`, and returns their groups."""
    timed: list[Table] = []
    for size, _, _ in GENERATED:
        path = write_stops(bench.folder(f"windows-n{size}.csv"), size, appointment)
        timed.append({"files": path.name, "vehicles": size // 20, "capacity": 115})
    return {"plain": [{"files": [bench.generate(*recipe).name for recipe in GENERATED]}], "windows": timed}


def release(bench: Bench) -> list[Row]:
    if not os.environ.get("RELEASE"):
        return []
    rows = []
    for name, groups in generated(bench).items():
        rows += summaries(name, bench.run(f"generated-{name}", groups, bench.anneal(2, workers=2), 3))
        # One job at a time, since the harness does not know that this command takes two threads.
        theirs = bench.run(f"generated-{name}-release", groups, earlier(bench, 4, 2), 3, threads=1)
        rows += summaries(f"{name} release", theirs)
    return rows


def threads(bench: Bench) -> list[Row]:
    iterations = round(bench.seconds(100_000))
    team = {"algorithm": "anneal", "iterations": iterations, "workers": 16}
    rows = [
        *summaries("two threads", bench.run("two-threads", LARGE, bench.anneal(10, workers=2), 2)),
        *summaries("one thread", bench.run("one-thread", LARGE, bench.anneal(18), 2)),
        *summaries(
            "one worker", bench.run("one-worker", LARGE, {"algorithm": "anneal", "iterations": 10 * iterations}, 3)
        ),
    ]
    on_two, on_one = bench.run("team", LARGE, team, 3), bench.run("team-alone", LARGE, team, 1, threads=1)
    routes = {(record["instance"], record["run"]): record["routes"] for record in on_two}
    if any(routes[record["instance"], record["run"]] != record["routes"] for record in on_one):
        raise SystemExit("16 workers gave other routes on one thread than on two")
    return rows + summaries("16 workers", on_two)

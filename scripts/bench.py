"""Measures `anneal` against its targets and its peers. `make bench` runs this.

Each part stores what it measured as CSV, and the page is made from those files. Searches go through `cmtrp run`, so
an interrupted part goes on where it stopped.
"""

import argparse
import csv
import importlib.util
import json
import os
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from statistics import mean, median
from typing import Any

from bench_page import KNOWN, ROOT, Row, page, read_csv

CMTRP = os.environ.get("CMTRP", str(ROOT / "target/release/cmtrp"))
# No constant of `anneal` was tuned on these.
UNTUNED = ["CMT3", "CMT12", "G6", "G8", "G16", "G19"]
# LKH-3 gets the next factor on its loads wherever the last gave no feasible answer.
LOAD_FACTORS = [3, 10, 30]
ONE_VEHICLE = ["st70", "rat99", "kroD100", "lin105", "pr107", "rat195", "pr226", "lin318", "pr439"]
PARTS = ["gaps", "peers", "speed"]
SETS = ["AEP", "CMT", "TSPLIB", "Golden", "Li"]


def cost(record: Row) -> float:
    return float(record["cost"] or "inf")


def by_instance(records: list[Row]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for record in sorted(records, key=lambda record: (record["instance"], record["run"])):
        groups[record["instance"]].append(record)
    return groups


def cmtrp(*words: object) -> str:
    return subprocess.run([CMTRP, *map(str, words)], check=True, stdout=subprocess.PIPE, text=True).stdout


def solve(*words: object) -> Any:
    return json.loads(cmtrp("solve", *words, "--threads", 1, "--json", "--quiet"))


def anneal(seconds: float) -> dict[str, Any]:
    return {"algorithm": "anneal", "time_limit": seconds}


def peer(name: str, seconds: float, *variables: str) -> dict[str, Any]:
    adapter = [sys.executable, str(ROOT / f"scripts/peers/run_{name}.py")]
    command = ["env", *variables, *adapter, "{instance}", "{seed}", "{time}", "{output}"]
    return {"name": name, "command": command, "time_limit": seconds, "grace": 30}


def summaries(label: str, seconds: float, records: list[Row]) -> list[Row]:
    """A row for each instance, with the best and the mean of its feasible runs."""
    rows = []
    for instance, runs in by_instance(records).items():
        costs = [cost(run) for run in runs if run["cost"]]
        best, average = (f"{figure(costs):.4f}" if costs else "" for figure in (min, mean))
        row = {"label": label, "seconds": str(seconds), "instance": instance, "problem": runs[0]["problem"]}
        rows.append(row | {"runs": str(len(runs)), "feasible": str(len(costs)), "best": best, "mean": average})
    return rows


@dataclass
class Bench:
    out: Path
    quick: bool

    def run(self, name: str, group: dict[str, Any], configs: list[dict[str, Any]], runs: int = 3) -> list[Row]:
        tables = [("instances", group), *(("configs", config) for config in configs)]
        lines = [f"runs = {1 if self.quick else runs}"]
        for title, table in tables:
            lines += [f"[[{title}]]", *(f"{key} = {json.dumps(value)}" for key, value in table.items())]
        experiment = self.out / f"records/{name}.toml"
        experiment.write_text("\n".join(lines) + "\n")
        print(name, file=sys.stderr)
        cmtrp("run", experiment, "--out", experiment.with_suffix(""))
        return read_csv(experiment.with_suffix("") / "records.csv")

    def long(self, seconds: float) -> float:
        """The quick form has a sixth of each time of 10 seconds or more, and one seed."""
        return round(seconds / 6, 1) if self.quick else seconds

    def generate(self, customers: int, vehicles: int, layout: str = "uniform") -> Path:
        path = self.out / f"records/{layout}-n{customers}-k{vehicles}.vrp"
        cmtrp("generate", "-n", customers, "-k", vehicles, "--layout", layout, "--seed", 77, "--output", path)
        return path

    def gaps(self, only: list[str]) -> list[Row]:
        """The sets in `only`, or all."""
        rounded = [row["benchmark"] for row in KNOWN.values() if row["distances"] == "rounded"]
        small = sorted(name for name in rounded if name[0] in "AEP")
        sets: list[tuple[str, dict[str, Any], float]] = [
            ("AEP", {"benchmarks": small, "distances": "rounded"}, 1),
            ("CMT", {"benchmarks": "CMT"}, 1),
            ("CMT", {"benchmarks": "CMT"}, self.long(10)),
            ("TSPLIB", {"benchmarks": ONE_VEHICLE, "vehicles": 1, "distances": "floor"}, self.long(10)),
            ("Golden", {"benchmarks": "Golden"}, self.long(60)),
            ("Li", {"benchmarks": "Li", "distances": "exact"}, self.long(60)),
        ]
        rows = []
        for name, group, seconds in (entry for entry in sets if entry[0] in (only or SETS)):
            # At one second, three seeds of seven instances would measure mostly luck.
            runs = 20 if (name, seconds) == ("CMT", 1) else 3
            records = self.run(f"{name}-{seconds}", group, [anneal(seconds)], runs)
            rows += summaries(name, seconds, records)
            for group_of_runs in by_instance(records).values():
                self.keep_solution(min(group_of_runs, key=cost))
        return rows

    def keep_solution(self, record: Row) -> None:
        """A stored solution gives way only to a cheaper one."""
        path = self.out / f"solutions/{record['instance']}.sol"
        if record["cost"] and (not path.exists() or cost(record) < float(path.read_text().split()[-1]) - 1e-6):
            routes = enumerate(json.loads(record["routes"]), 1)
            lines = [f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in routes]
            path.write_text("".join(lines) + f"Cost {cost(record):.6f}\n")

    def peers(self) -> list[Row]:
        seconds, group = self.long(10), {"benchmarks": UNTUNED}
        rows = summaries("anneal", seconds, self.run("peers-anneal", group, [anneal(seconds)]))
        unsolved = UNTUNED if os.environ.get("LKH") else []
        found: dict[str, Row] = {}
        for factor in LOAD_FACTORS:
            if unsolved:
                config = peer("lkh", seconds, f"LKH_LOAD_FACTOR={factor}")
                records = self.run(f"peers-lkh-{factor}", {"benchmarks": unsolved}, [config])
                found |= {row["instance"]: row for row in summaries("LKH-3", seconds, records)}
                unsolved = [name for name, row in found.items() if not row["best"]]
        rows += found.values()
        if importlib.util.find_spec("ortools"):
            rows += summaries("OR-Tools", seconds, self.run("peers-ortools", group, [peer("ortools", seconds)], 1))
        return rows

    def speed(self) -> list[Row]:
        return [
            {"measure": measure, "figure": figure, "target": target, "met": "yes" if met else "no"}
            for measure, figure, target, met in self.scale() + self.kernels()
        ]

    def scale(self) -> list[tuple[str, str, str, bool]]:
        small, large = self.generate(3000, 100), self.generate(30_000, 1000)
        command = [CMTRP, "solve", str(large), "--time-limit", "3", "--threads", "1", "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            answer = json.loads(process.stdout.read() if process.stdout else b"")
            # Linux counts in kilobytes.
            megabytes = os.wait4(process.pid, 0)[2].ru_maxrss / 1024
        first = solve(large, "--target", 1e15)["seconds"]
        figure = f"feasible after {first:.2f} s; ended after {answer['seconds']:.2f} s; {megabytes:.0f} MB"
        met = answer["feasible"] and first <= 3 and answer["seconds"] < 3.05 and megabytes <= 1024

        def rate(path: Path) -> float:
            answer = solve(path, "--time-limit", self.long(10))
            return float(answer["iterations"] / answer["seconds"])

        kept = median(rate(large) / rate(small) for _ in range(5))
        return [
            ("30,000 customers, 3 s", figure, "3 s, 1 GB", met),
            ("Iterations a second, 30,000 against 3,000 customers", f"{kept:.0%}", "over 50%", kept > 0.5),
        ]

    def kernels(self) -> list[tuple[str, str, str, bool]]:
        command = "cargo bench --quiet --locked --package cmtrp-core --features bench --bench kernels"
        subprocess.run(command.split(), cwd=ROOT, check=True, stdout=sys.stderr)

        def time(name: str) -> float:
            estimates = json.loads((ROOT / f"target/criterion/{name}/new/estimates.json").read_text())
            return float(estimates["median"]["point_estimate"])

        scan = time("scan/scalar/40") / time("scan/vector/40")
        weighted = time("iterations/plain") / time("iterations/weighted")
        return [
            ("Vector scan against its scalar twin, 40 stops", f"{scan:.1f}×", "2×", scan >= 2),
            ("Iterations a second with weights and service times", f"{weighted:.0%}", "70%", weighted >= 0.7),
        ]

    def store(self, part: str, rows: list[Row]) -> None:
        manifests = sorted(self.out.glob("records/*/manifest.json"))
        hardware = (
            json.loads(manifests[0].read_text())["hardware"] if manifests else {"cpu": "", "cores": os.cpu_count()}
        )
        origin = {"date": date.today().isoformat(), "machine": f"{hardware['cpu']} ({hardware['cores']} cores)"}
        path, rows = self.out / f"{part}.csv", [row | origin for row in rows]
        if part == "gaps" and path.exists():
            measured = {row["label"] for row in rows}
            rows += [row for row in read_csv(path) if row["label"] not in measured]
            rows.sort(key=lambda row: SETS.index(row["label"]))
        with path.open("w", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="about five minutes in place of an hour")
    parser.add_argument("--parts", nargs="*", choices=PARTS + SETS, default=PARTS, help="none only makes the page anew")
    options = parser.parse_args()
    bench = Bench(ROOT / ("results/bench-quick" if options.quick else "results/bench"), options.quick)
    for folder in ("records", "solutions"):
        (bench.out / folder).mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        if part in SETS or part == "gaps":
            bench.store("gaps", bench.gaps([part] if part in SETS else []))
        else:
            bench.store(part, getattr(bench, part)())
    text = page(bench.out)
    (bench.out / "README.md").write_text(text)
    print(text)


if __name__ == "__main__":
    main()

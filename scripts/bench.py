"""Measures `anneal` against its targets, and writes the figures. `make bench` runs this.

Searches go through `cmtrp run`, so an interrupted benchmark goes on where it stopped.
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
from pathlib import Path
from statistics import geometric_mean, mean, median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CMTRP = os.environ.get("CMTRP", str(ROOT / "target/release/cmtrp"))
RACE = ["CMT4", "CMT5", "G1", "G7", "G12", "G18"]
# LKH-3 gets the next factor on its loads wherever the last gave no feasible answer.
LOAD_FACTORS = [3, 10, 30]
ONE_VEHICLE = ["st70", "rat99", "kroD100", "lin105", "pr107", "rat195", "pr226", "lin318", "pr439"]
Row = dict[str, str]
# What was measured, the figure, the target, and whether it is met.
Line = tuple[str, str, str, bool | None]


def read_csv(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


KNOWN = {row["problem"]: row for row in reversed(read_csv(ROOT / "crates/runner/data/best-known.csv"))}


def cost(record: Row) -> float:
    return float(record["cost"] or "inf")


def gap(record: Row) -> float:
    known = KNOWN[record["problem"]]
    above = cost(record) - float(known["value"])
    return 0.0 if abs(above) <= float(known["tolerance"]) else 100 * above / float(known["value"])


def by_instance(records: list[Row], config: str = "anneal") -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for record in sorted(records, key=lambda record: (record["instance"], record["run"])):
        if record["config"] == config:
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

    def gaps(self) -> list[Line]:
        small = [row["benchmark"] for row in KNOWN.values() if row["distances"] == "rounded"]
        one_vehicle = {"benchmarks": ONE_VEHICLE, "vehicles": 1, "distances": "floor"}
        sets: list[tuple[str, dict[str, Any], float, float | None]] = [
            ("AEP", {"benchmarks": sorted(small), "distances": "rounded"}, 1, 0.01),
            ("CMT", {"benchmarks": "CMT"}, 1, 0.05),
            ("CMT", {"benchmarks": "CMT"}, self.long(10), None),
            ("TSPLIB", one_vehicle, self.long(10), 0.2),
            ("Golden", {"benchmarks": "Golden"}, self.long(60), 0.05),
            ("Li", {"benchmarks": "Li", "distances": "exact"}, self.long(60), 0.15),
        ]
        lines: list[Line] = []
        table = [["set", "seconds", "instance", "best_known", "best", "mean", "best_gap", "mean_gap"]]
        for name, group, seconds, target in sets:
            # At one second, three seeds of seven instances would measure mostly luck.
            records = self.run(
                f"{name}-{seconds}", group, [anneal(seconds)], 20 if (name, seconds) == ("CMT", 1) else 3
            )
            groups = by_instance(records)
            for instance, runs in groups.items():
                best = min(runs, key=cost)
                figures = [cost(best), mean(map(cost, runs)), gap(best), mean(map(gap, runs))]
                table.append([name, str(seconds), instance, KNOWN[best["problem"]]["value"]])
                table[-1] += [f"{figure:.4f}" for figure in figures]
                self.keep_solution(best)
            found, matched = mean(map(gap, records)), sum(min(map(gap, runs)) <= 0 for runs in groups.values())
            figure = f"{found:.3f}%; {matched} of {len(groups)} reached"
            met = matched == len(groups) if target is None else found <= target
            lines.append((f"{name}, {seconds} s: mean gap", figure, f"{target}%" if target else "all reached", met))
        with (self.out / "gaps.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(table)
        return lines

    def keep_solution(self, record: Row) -> None:
        """A stored solution gives way only to a cheaper one."""
        path = self.out / f"solutions/{record['instance']}.sol"
        if record["cost"] and (not path.exists() or cost(record) < float(path.read_text().split()[-1]) - 1e-6):
            routes = enumerate(json.loads(record["routes"]), 1)
            lines = [f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in routes]
            path.write_text("".join(lines) + f"Cost {cost(record):.6f}\n")

    def lkh_runs(self, seconds: float) -> dict[str, tuple[int, list[Row]]]:
        found: dict[str, tuple[int, list[Row]]] = {}
        unsolved = RACE
        for factor in LOAD_FACTORS:
            config = peer("lkh", seconds, f"LKH_LOAD_FACTOR={factor}")
            groups = by_instance(self.run(f"lkh-{factor}", {"benchmarks": unsolved}, [config]), "lkh")
            found |= {name: (factor, runs) for name, runs in groups.items()}
            unsolved = [name for name, runs in groups.items() if not any(run["cost"] for run in runs)]
            if not unsolved:
                break
        return found

    def race(self) -> list[Line]:
        if not os.environ.get("LKH"):
            return [("LKH-3", "not run: LKH is unset", "", None)]
        seconds = self.long(60)
        lines: list[Line] = []
        ratios = []
        for name, (factor, runs) in self.lkh_runs(seconds).items():
            solved = [run for run in runs if run["cost"]]
            if not solved:
                lines.append((f"LKH-3 on {name}", "no feasible answer", "", None))
                continue
            target = mean(map(cost, solved))
            ours = [solve(name, "--target", target, "--time-limit", seconds, "--seed", seed) for seed in range(1, 6)]
            taken = mean(answer["seconds"] for answer in ours)
            ratios.append(seconds / taken)
            figure = f"loads × {factor}: gap {mean(map(gap, solved)):.2f}%, {len(solved)} of {len(runs)} feasible"
            lines.append((f"LKH-3 on {name}, {seconds} s", f"{figure}; ours after {1000 * taken:.0f} ms", "", None))
        sooner = geometric_mean(ratios) if ratios else 0
        return [*lines, ("LKH-3's cost reached sooner by", f"{sooner:.0f}×", "1000×", sooner >= 1000)]

    def ortools(self) -> list[Line]:
        if not importlib.util.find_spec("ortools"):
            return [("OR-Tools", "not run: not installed", "", None)]
        records = self.run("ortools", {"benchmarks": "CMT"}, [peer("ortools", self.long(10))], runs=1)
        gaps = [gap(record) for record in records if record["cost"]]
        figure = f"{mean(gaps or [float('nan')]):.2f}%, {len(gaps)} of {len(records)} feasible"
        return [(f"OR-Tools on CMT, {self.long(10)} s: mean gap", figure, "", None)]

    def prototype(self) -> list[Line]:
        if not os.environ.get("PROTOTYPE"):
            return [("Prototype", "not run: PROTOTYPE is unset", "", None)]
        families = [self.generate(400, k, layout).name for layout in ("uniform", "clustered") for k in (4, 40)]
        records = self.run("prototype", {"files": families}, [peer("prototype", 6), anneal(2)], runs=5)
        lines: list[Line] = []
        for name, runs in by_instance(records).items():
            change = 100 * (mean(map(cost, runs)) / mean(map(cost, by_instance(records, "prototype")[name])) - 1)
            lines.append((f"2 s against the prototype's 6 s, {name}", f"{change:+.2f}%", "0% or less", change <= 0))
        return lines

    def scale(self) -> list[Line]:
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

    def kernels(self) -> list[Line]:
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

    def page(self, lines: list[Line]) -> str:
        manifest = json.loads((self.out / "records/CMT-1/manifest.json").read_text())
        machine = f"{manifest['hardware']['cpu']} ({manifest['hardware']['cores']} cores)"
        quick, full = "one seed, and a sixth of the long times", "three seeds, and twenty on CMT at 1 s"
        form = f"quick form: {quick}" if self.quick else f"full form: {full}"
        verdicts = {True: "met", False: "**missed**", None: ""}
        rows = [f"| {what} | {figure} | {target} | {verdicts[met]} |\n" for what, figure, target, met in lines]
        return (
            f"# Benchmark of `anneal`\n\nWritten by `make bench` on {manifest['date'][:10]}, on {machine}. "
            f"This is the {form}.\nEach search has one thread. [gaps.csv](gaps.csv) has every instance, and "
            "[the method](../../docs/anneal.md#benchmark) is in the docs.\n\n"
            "| Measure | Figure | Target | |\n|---|---|---|---|\n" + "".join(rows)
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="about five minutes in place of an hour")
    quick = parser.parse_args().quick
    bench = Bench(ROOT / ("results/bench-quick" if quick else "results/bench"), quick)
    for folder in ("records", "solutions"):
        (bench.out / folder).mkdir(parents=True, exist_ok=True)
    parts = [bench.gaps, bench.race, bench.ortools, bench.prototype, bench.scale, bench.kernels]
    page = bench.page([line for part in parts for line in part()])
    (bench.out / "README.md").write_text(page)
    print(page)


if __name__ == "__main__":
    main()

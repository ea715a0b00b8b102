"""Runs the benchmark's experiments through `cmtrp run`, and stores what they measure."""

import csv
import json
import os
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CMTRP = os.environ.get("CMTRP", str(ROOT / "target/release/cmtrp"))
# The quick form has one seed, and this share of each time.
QUICK_SHARE = 1 / 10
Row = dict[str, str]
Table = dict[str, Any]
# Values by their ids in experiments/benchmark.toml. A value is `None` where the search found no plan.
Measures = dict[str, float | None]


def read_csv(path: Path) -> list[Row]:
    csv.field_size_limit(2**30)
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def write_csv(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def cmtrp(*words: object) -> str:
    return subprocess.run([CMTRP, *map(str, words)], check=True, stdout=subprocess.PIPE, text=True).stdout


def solve(*words: object) -> Any:
    """On one thread."""
    return solve_weighed(*words, "--threads", 1)[0]


def solve_weighed(*words: object, may_lack_plan: bool = False) -> tuple[Any, float]:
    """The answer, and the most megabytes that it took. Finding no plan is an error, unless it `may_lack_plan`."""
    command = [CMTRP, "solve", *map(str, words), "--json", "--quiet"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        printed = process.stdout.read() if process.stdout else b""
        _, status, usage = os.wait4(process.pid, 0)
    # With 1, the search has found no plan, and the answer says so.
    allowed = (0, 1) if may_lack_plan else (0,)
    if (code := os.waitstatus_to_exitcode(status)) not in allowed:
        raise subprocess.CalledProcessError(code, command)
    # Linux counts in kilobytes.
    return json.loads(printed), usage.ru_maxrss / 1024


def processor() -> str:
    facts = Path("/proc/cpuinfo")
    lines = facts.read_text().splitlines() if facts.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    return names[0] if names else platform.machine()


def cost(record: Row) -> float:
    return float(record["cost"] or "inf")


@dataclass
class Bench:
    out: Path
    quick: bool

    def link(self, name: str, target: Path | str) -> str:
        """Experiments are committed, so they reach what lies elsewhere by a link beside them."""
        self.folder(name).unlink(missing_ok=True)
        self.folder(name).symlink_to(Path(target).absolute())
        return f"./{name}"

    def seconds(self, seconds: float) -> float:
        return round(seconds * QUICK_SHARE, 2) if self.quick else seconds

    def anneal(self, seconds: float, workers: int = 1) -> Table:
        return {"algorithm": "anneal", "time_limit": self.seconds(seconds), "workers": workers}

    def peer(self, name: str, seconds: float, *variables: str) -> Table:
        # A link to the interpreter itself would lose its environment.
        python = f"{self.link('python', sys.prefix)}/bin/{Path(sys.executable).name}"
        adapter = [python, f"{self.link('adapters', ROOT / 'scripts/peers')}/run_{name}.py"]
        instance = "{vrplib}" if name == "pyvrp" else "{instance}"
        command = ["env", *variables, *adapter, instance, "{seed}", "{time}", "{output}"]
        return {"name": name, "command": command, "time_limit": self.seconds(seconds), "grace": 3 if self.quick else 30}

    def folder(self, name: str) -> Path:
        return self.out / "records" / name

    def run(self, name: str, groups: list[Table], config: Table, runs: int, threads: int = 2) -> list[Row]:
        lines = [f"runs = {1 if self.quick else runs}"]
        for title, table in [*(("instances", group) for group in groups), ("configs", config)]:
            lines += [f"[[{title}]]", *(f"{key} = {json.dumps(value)}" for key, value in table.items())]
        experiment = self.folder(name).with_suffix(".toml")
        experiment.write_text("\n".join(lines) + "\n")
        print(name, file=sys.stderr)
        cmtrp("run", experiment, "--out", self.folder(name), "--threads", threads)
        records = read_csv(self.folder(name) / "records.csv")
        if any(record["cost"] for record in records):
            self.keep_runs(name, records)
        return records

    def keep_runs(self, name: str, records: list[Row]) -> None:
        """Copies the records to `runs/`, without the traces, which would make the folder too large to commit."""
        kept = self.out / "runs" / name
        kept.mkdir(parents=True, exist_ok=True)
        for file in ("manifest.json", "experiment.toml"):
            shutil.copy(self.folder(name) / file, kept)
        write_csv(kept / "records.csv", [record | {"cost_by_seconds": "[]", "message": ""} for record in records])

    def store(self, name: str, rows: list[Row]) -> None:
        """Writes the CSV file `name`, with today's date and this processor in each row."""
        origin = {"date": date.today().isoformat(), "machine": processor()}
        write_csv(self.out / f"{name}.csv", [row | origin for row in rows])

    def store_measures(self, name: str, measures: Measures) -> None:
        cells = {measure: "" if value is None else f"{value:.4f}" for measure, value in measures.items()}
        self.store(name, [{"measure": measure, "value": cell} for measure, cell in cells.items()])

    def generate(self, customers: int, vehicles: int, layout: str = "uniform") -> Path:
        path = self.folder(f"{layout}-n{customers}-k{vehicles}.vrp")
        cmtrp("generate", "-n", customers, "-k", vehicles, "--layout", layout, "--seed", 77, "--output", path)
        return path

    def keep_solutions(self, records: list[Row]) -> None:
        """A stored solution gives way only to a cheaper one."""
        for record in records:
            path = self.out / f"solutions/{record['instance']}.sol"
            if record["cost"] and (not path.exists() or cost(record) < float(path.read_text().split()[-1]) - 1e-6):
                routes = enumerate(json.loads(record["routes"]), 1)
                lines = [f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in routes]
                path.write_text("".join(lines) + f"Cost {cost(record):.6f}\n")

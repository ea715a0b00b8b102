"""`make verify`: checks the committed certificates, and the routes behind each committed best cost."""

import argparse
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from bench_costs import DATA
from bench_runs import CMTRP, ROOT, Bench, read_csv

RESULTS = ROOT / "results"
# The program trusts the certificates with these hashes, so that the tables need not check them again.
CHECKED = ROOT / "crates/runner/data/checked-certificates.txt"
# The quick form leaves out larger certificates, which take most of the time.
QUICK_BYTES = 12_000
# The problem flags of the benchmark's .sol files.
SETTINGS = [["--distances", "exact"], ["--distances", "rounded"], ["--distances", "floor", "--vehicles", "1"]]


def ask(*words: object) -> dict[str, Any]:
    ran = subprocess.run([CMTRP, *map(str, words), "--json", "--quiet"], capture_output=True, text=True, check=False)
    answer: dict[str, Any] = json.loads(ran.stdout) if ran.stdout else {"faults": [ran.stderr]}
    return answer


def audit(folder: Path) -> dict[str, Any]:
    """Stops unless all of it could be checked, and holds."""
    found = ask("verify", folder)
    if found["faults"]:
        sys.exit(f"{folder}: " + "\n".join(found["faults"]))
    if found["driven"] < sum(bool(record["cost"]) for record in read_csv(folder / "records.csv")):
        sys.exit(f"{folder}: " + "\n".join(found["lacks"]))
    return found


def costs_in(folders: list[Path]) -> dict[str, list[float]]:
    """The verified costs of each problem."""
    costs: dict[str, list[float]] = defaultdict(list)
    for folder in folders:
        audit(folder)
        for record in read_csv(folder / "records.csv"):
            stages = [stage["cost"] for stage in json.loads(record["stages"])]
            costs[record["problem"]] += [float(record["cost"] or "inf"), *stages]
    return costs


def is_among(figure: str, costs: list[float]) -> bool:
    decimals = len(figure.partition(".")[2])
    return figure in (f"{cost:.{decimals}f}" for cost in costs)


def certified(quick: bool) -> dict[str, list[float]]:
    """The optimum of each problem that has a certificate."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(RESULTS / "proofs", Path(scratch, "proofs")))
        paths = list(folder.glob("certificates/*.cert"))
        problems = {path.read_text().splitlines()[1].split()[-1] for path in paths}
        for path in paths:
            if quick and path.stat().st_size > QUICK_BYTES:
                path.unlink()
        print(f"proofs: {audit(folder)['certificates']} of {len(paths)} certificates were checked, and hold")
    records = read_csv(RESULTS / "proofs/records.csv")
    return {record["problem"]: [float(record["cost"])] for record in records if record["problem"] in problems}


def certificate_hashes() -> str:
    paths = RESULTS.glob("proofs/certificates/*.cert")
    return "".join(sorted(f"{hashlib.sha256(path.read_bytes()).hexdigest()}\n" for path in paths))


def check_tables(folder: Path, optima: dict[str, list[float]]) -> None:
    costs, rows = costs_in([folder / "best"]), read_csv(folder / "comparison.csv")
    for row in rows:
        if not is_among(row["best"], costs[row["problem"]]):
            sys.exit(f"{folder}: no routes cost {row['best']} on {row['instance']}")
        if row["optimum_is_certified"] == "true" and not is_among(row["optimum"], optima.get(row["problem"], [])):
            sys.exit(f"{folder}: no certificate proves {row['optimum']} on {row['instance']}")
    print(f"{folder.name}: the best costs of all {len(rows)} rows are those of feasible routes")


def check_benchmark(bench: Bench) -> None:
    """`bench` is an empty folder, in which the stored experiments find their files again."""
    shutil.copytree(RESULTS / "bench/runs", bench.folder(""))
    bench.link("data", DATA)
    checked, skipped = 0, 0
    for path in sorted(bench.out.glob("records/*/experiment.toml")):
        files = re.findall(r'files = "(.*)"', path.read_text())
        if all(bench.folder(file).exists() for file in files):
            checked += audit(path.parent)["driven"]
        else:
            skipped += len(read_csv(path.with_name("records.csv")))
    print(f"bench/runs: {checked} costs are those of feasible routes; {skipped} more need files that CMTRP_DATA lacks")
    print("bench: TIEA prints no routes, so its costs cannot be checked")


def check_solutions() -> None:
    """A .sol file does not say how its distances were rounded, so any one way may give its cost."""
    paths = sorted(RESULTS.glob("bench/solutions/*.sol"))
    for path in paths:
        stated = float(path.read_text().split()[-1])
        plans = (ask("check", path.stem, path, *flags) for flags in SETTINGS)
        if not any(not plan["faults"] and abs(plan["cost"] - stated) <= 1e-5 for plan in plans):
            sys.exit(f"{path} is infeasible, or has another cost")
    print(f"bench/solutions: all {len(paths)} are feasible, and cost what they say")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="only the small certificates")
    parser.add_argument("--list-certificates", action="store_true", help="check them all, and store their hashes")
    options = parser.parse_args()
    optima = certified(options.quick and not options.list_certificates)
    if options.list_certificates:
        CHECKED.write_text(certificate_hashes())
        return
    if CHECKED.read_text() != certificate_hashes():
        sys.exit(f"{CHECKED} does not list the stored certificates; run this script with --list-certificates")
    for name in ("tables", "anneal"):
        check_tables(RESULTS / name, optima)
    with tempfile.TemporaryDirectory() as scratch:
        check_benchmark(Bench(Path(scratch), quick=False))
    check_solutions()


if __name__ == "__main__":
    main()

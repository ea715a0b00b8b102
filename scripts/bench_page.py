"""The benchmark's page, from the costs that its parts stored and today's best-known values."""

import csv
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import mean

ROOT = Path(__file__).resolve().parent.parent
Row = dict[str, str]
# The mean gap that each set should stay within, in percent, at its time in seconds.
TARGETS = {("AEP", 1): 0.01, ("CMT", 1): 0.05, ("TSPLIB", 10): 0.2, ("Golden", 60): 0.05, ("Li", 60): 0.15}


def read_csv(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


KNOWN = {row["problem"]: row for row in reversed(read_csv(ROOT / "crates/runner/data/best-known.csv"))}


def gap(row: Row, column: str) -> float:
    """In percent. A cost below the best known, or above it by no more than its rounding, has the gap 0."""
    value = float(KNOWN[row["problem"]]["value"])
    above = float(row[column] or "inf") - value
    return 0.0 if above <= max(0.01, 1e-7 * value) else 100 * above / value


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def gaps(rows: list[Row]) -> str:
    sets = defaultdict(list)
    for row in rows:
        sets[row["label"], float(row["seconds"])].append(row)
    lines = []
    for (name, seconds), group in sets.items():
        found, target = mean(gap(row, "mean") for row in group), TARGETS.get((name, int(seconds)))
        reached = f"{sum(gap(row, 'best') == 0 for row in group)} of {len(group)}"
        aim = f"{target}%: {verdict(found <= target)}" if target else ""
        lines.append([name, f"{seconds:g} s", group[0]["runs"], f"{found:.3f}%", reached, aim])
    return table(["Set", "Time", "Seeds", "Mean gap", "Best known reached", "Target"], lines)


def peers(rows: list[Row]) -> str:
    cells = {(row["instance"], row["label"]): row for row in rows}
    instances, solvers = (list(dict.fromkeys(row[key] for row in rows)) for key in ("instance", "label"))

    def cell(row: Row) -> str:
        share = "" if row["feasible"] == row["runs"] else f" ({row['feasible']} of {row['runs']} feasible)"
        return f"{gap(row, 'mean'):.2f}%{share}" if row["mean"] else "none feasible"

    lines = [[name, *(cell(cells[name, solver]) for solver in solvers)] for name in instances]
    common = [name for name in instances if all(cells[name, solver]["mean"] for solver in solvers)]
    if common:
        means = (mean(gap(cells[name, solver], "mean") for name in common) for solver in solvers)
        lines.append([f"Mean of the {len(common)} that all solved", *(f"{value:.2f}%" for value in means)])
    return f"Mean gap after {rows[0]['seconds']} seconds.\n\n" + table(["Instance", *solvers], lines)


def speed(rows: list[Row]) -> str:
    lines = ([row["measure"], row["figure"], f"{row['target']}: {verdict(row['met'] == 'yes')}"] for row in rows)
    return table(["Measure", "Figure", "Target"], lines)


SECTIONS: list[tuple[str, str, Callable[[list[Row]], str]]] = [
    ("gaps", "Gaps to published values", gaps),
    ("peers", "Beside other solvers, at equal times", peers),
    ("speed", "Size and speed", speed),
]


def page(folder: Path) -> str:
    text = "# Benchmark of `anneal`\n\n`make bench` writes this page. Each search has one thread, and a negative gap "
    text += "counts as zero.\n[The method](../../docs/anneal.md#benchmark) is in the docs.\n"
    for part, title, section in SECTIONS:
        if (path := folder / f"{part}.csv").exists():
            rows = read_csv(path)
            dates = " and ".join(sorted({row["date"] for row in rows}))
            origin = f"Measured on {dates}, on {rows[0]['machine']}: [{path.name}]({path.name})."
            text += f"\n## {title}\n\n{section(rows)}\n{origin}\n"
    return text

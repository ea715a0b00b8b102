"""The part of the benchmark that measures the search under skills, reloads and breaks, on generated days."""

import random
from concurrent.futures import ThreadPoolExecutor
from statistics import mean, median

from bench_runs import Bench, Measures, solve, solve_weighed
from days import Cells, write_day, write_rows, write_tight_day

SIZES = [200, 1000]


def pace(bench: Bench, customers: int) -> Measures:
    """Iterations a second under each rule, in percent of the plain day's. Each round runs all the days in turn."""
    days = {rule: write_day(bench.folder(""), customers, [rule]) for rule in ("plain", "skills", "reloads", "break")}
    shares: dict[str, list[float]] = {rule: [] for rule in days}
    for seed in range(1, 6):
        plans = {rule: solve(*day, "--time-limit", bench.seconds(0.5), "--seed", seed) for rule, day in days.items()}
        rates = {rule: plan["iterations"] / plan["seconds"] for rule, plan in plans.items()}
        for rule in days:
            shares[rule].append(100 * rates[rule] / rates["plain"])
    return {f"pace {rule} {customers}": median(shares[rule]) for rule in days if rule != "plain"}


def idle_break(bench: Bench, customers: int) -> Measures:
    def cost(rule: str) -> float:
        day = write_day(bench.folder(""), customers, [rule])
        plans = ThreadPoolExecutor(2).map(
            lambda seed: solve(*day, "--time-limit", bench.seconds(1), "--seed", seed), range(1, 5)
        )
        return mean(float(plan["cost"]) for plan in plans)

    return {f"idle break {customers}": 100 * (cost("idle break") / cost("plain") - 1)}


def tight_days(bench: Bench) -> Measures:
    def has_plan(seed: int) -> bool:
        day = write_tight_day(bench.folder(""), seed)
        budget = ["--time-limit", bench.seconds(4), "--threads", 2, "--target", 1e14]
        plan, _ = solve_weighed(*day, *budget, may_lack_plan=True)
        return bool(plan["feasible"])

    return {"tight days": sum(map(has_plan, range(1, 21)))}


def many_depots(bench: Bench) -> Measures:
    draw = random.Random(77)
    places: list[Cells] = [
        {"id": number, "depot": "yes" if number < 1000 else "", "x": draw.uniform(0, 100), "y": draw.uniform(0, 100)}
        for number in range(2000)
    ]
    sheet = write_rows(bench.folder("many-depots.csv"), places)
    return {"many depots seconds": solve(sheet, "-k", 600, "--max-depots", 500, "--time-limit", 1)["seconds"]}


def days(bench: Bench) -> None:
    measures: Measures = {}
    for customers in SIZES:
        measures |= pace(bench, customers) | idle_break(bench, customers)
    bench.store_measures("days", measures | tight_days(bench) | many_depots(bench))

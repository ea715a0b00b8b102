"""The part of the benchmark that measures what the rules cost, on generated days."""

from concurrent.futures import ThreadPoolExecutor
from statistics import mean
from typing import Any

from bench_runs import Bench, Measures, solve, solve_weighed
from days import SKILLS, Cells, Columns, appointment, crews, write_rows, write_stops


def idle_rules(bench: Bench) -> Measures:
    cases: dict[str, Cells] = {"plain": {}, "optional stop": {"penalty": 10**9}, "deadline": {"due": 10**6}}

    def only_one(cells: Cells) -> Columns:
        return lambda stop, _: cells if stop == 7 else {}

    def cost(name: str) -> float:
        path = write_stops(bench.folder(f"{name}.csv"), 3000, only_one(cases[name]))

        def one(seed: int) -> float:
            return float(solve(path, "--vehicles", 1, "--time-limit", bench.seconds(8), "--seed", seed)["cost"])

        return mean(ThreadPoolExecutor(2).map(one, range(1, 5)))

    plain = cost("plain")
    return {f"idle {name}": 100 * (cost(name) / plain - 1) for name in list(cases)[1:]}


def full_day(bench: Bench, customers: int, seconds: float) -> Measures:
    """A vehicle has two of three skills, and needs a reload or two."""
    stops = write_stops(
        bench.folder(f"day-{customers}.csv"),
        customers,
        lambda stop, draw: appointment(stop, draw) | {"skills": draw.choice([*SKILLS, "", ""])},
    )
    shared: Cells = {"count": customers // 45, "capacity": 35, "reloads": 3, "from": 0, "until": 720}
    shared |= {"break": 30, "break_from": 180, "break_until": 300}
    fleet = write_rows(bench.folder(f"fleet-{customers}.csv"), crews(shared))
    plan, megabytes = solve_weighed(
        stops, "--fleet", fleet, "--reload-time", 10, "--time-limit", seconds, "--target", 1e14, may_lack_plan=True
    )
    return {
        f"day {customers} seconds": plan["seconds"] if plan["feasible"] else None,
        f"day {customers} megabytes": megabytes,
    }


def new_job(bench: Bench) -> Measures:
    def plan(customers: int, *words: object) -> Any:
        stops = write_stops(bench.folder(f"jobs-{customers}.csv"), customers, lambda *_: {"service": 20})
        return solve(stops, "--vehicles", 6, "--iterations", 200_000, *words)

    morning = bench.folder("morning.json")
    plan(60, "--output", morning)
    free, priced, fixed = (plan(61, "--start-from", morning, "--change-cost", cost) for cost in (0, 10, 10**6))
    moved = len(priced["changes"]["moved"])
    return {
        "new job moved freely": len(free["changes"]["moved"]),
        "new job moved": moved,
        "new job net saving": fixed["total_wait"] - priced["total_wait"] - 10 * moved,
    }


def objectives(bench: Bench) -> Measures:
    names = [f"CMT{number}" for number in (1, 2, 3, 4, 5, 11, 12)]
    waiting, driving = (
        [solve(name, "--objective", objective, "--time-limit", bench.seconds(1)) for name in names]
        for objective in ("total", "distance")
    )
    more = [
        mean(100 * (ours[key] / best[key] - 1) for ours, best in zip(plans, bests, strict=True))
        for key, plans, bests in (("driving", waiting, driving), ("total_wait", driving, waiting))
    ]
    return {"more driving": more[0], "more waiting": more[1]}


def rules(bench: Bench) -> None:
    days = full_day(bench, 1000, 5) | full_day(bench, 10_000, 60)
    bench.store_measures("rules", idle_rules(bench) | days | new_job(bench) | objectives(bench))

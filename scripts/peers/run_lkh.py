"""Solves one instance with LKH-3, whose path is in $LKH."""

import os
import subprocess
import tempfile
from pathlib import Path

from adapter import Job, read_job, whole_loads

# LKH-3 prices overload so low that it often ends infeasible. Larger loads raise that price.
LOAD_FACTOR = int(os.environ.get("LKH_LOAD_FACTOR", "3"))


def problem_file(job: Job) -> str:
    demands, capacity = whole_loads(job, LOAD_FACTOR)
    lines = ["NAME : job", "TYPE : CCVRP", f"DIMENSION : {len(job.points)}", f"VEHICLES : {job.vehicles}"]
    lines += [f"CAPACITY : {capacity}", f"EDGE_WEIGHT_TYPE : {job.kind}", "NODE_COORD_SECTION"]
    lines += [f"{node} {x} {y}" for node, (x, y) in enumerate(job.points, 1)]
    lines += ["DEMAND_SECTION", *(f"{node} {demand}" for node, demand in enumerate(demands, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def routes_of(job: Job, tour_file: str) -> list[list[int]]:
    """Splits the tour at the depot and its copies."""
    tour = [int(word) - 1 for word in tour_file.split("TOUR_SECTION")[1].split("-1")[0].split()]
    routes: list[list[int]] = []
    for vertex in tour:
        if vertex == 0 or vertex >= len(job.points):
            routes.append([])
        else:
            routes[-1].append(vertex)
    return [route for route in routes if route]


def main() -> None:
    job = read_job(__doc__)
    if not os.environ.get("LKH"):
        raise SystemExit("set LKH to the path of the LKH-3 program")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "job.vrp").write_text(problem_file(job))
        settings = ["SPECIAL", "PROBLEM_FILE = job.vrp", "TOUR_FILE = job.tour", "RUNS = 1", "MAX_TRIALS = 100000000"]
        settings += [f"TIME_LIMIT = {job.seconds}", f"SEED = {job.seed}", "TRACE_LEVEL = 0"]
        (folder / "job.par").write_text("\n".join(settings) + "\n")
        subprocess.run([os.environ["LKH"], "job.par"], cwd=folder, check=True)
        job.answer(routes_of(job, (folder / "job.tour").read_text()))


if __name__ == "__main__":
    main()

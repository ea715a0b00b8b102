"""What the adapters share: their arguments, the file that cmtrp hands them, and their answer."""

import argparse
import math
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Job:
    """Vertex 0 is the depot."""

    instance: Path
    output: Path
    seed: int
    seconds: float
    kind: str
    vehicles: int
    capacity: float | None
    points: list[tuple[float, float]]
    demands: list[float]

    def distance(self, start: int, end: int) -> float:
        length = math.dist(self.points[start], self.points[end])
        return {"EXACT_2D": length, "EUC_2D": math.floor(length + 0.5), "FLOOR_2D": math.floor(length)}[self.kind]

    def answer(self, routes: list[list[int]]) -> None:
        lines = (f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in enumerate(routes, 1))
        self.output.write_text("".join(lines))


def read_job(description: str | None) -> Job:
    """Exits with a message on a problem that the adapters would misread."""
    parser = argparse.ArgumentParser(description=description)
    for name, kind in (("instance", Path), ("seed", int), ("seconds", float), ("output", Path)):
        parser.add_argument(name, type=kind)
    args = parser.parse_args()
    keys: dict[str, str] = {}
    sections: dict[str, list[list[float]]] = {}
    rows: list[list[float]] = []
    for line in args.instance.read_text().splitlines():
        if line.endswith("_SECTION"):
            rows = sections.setdefault(line, [])
        elif " : " in line:
            key, _, keys[key] = line.partition(" : ")
        elif line != "EOF":
            rows.append([float(word) for word in line.split()[1:]])
    beyond = {"DISTANCE", "DRIVING_WEIGHT", "EDGE_WEIGHT_SECTION", "SERVICE_TIME_SECTION", "PRIORITY_SECTION"}
    unsupported = beyond & {*keys, *sections}
    if unsupported or keys["EDGE_WEIGHT_TYPE"] == "CEIL_2D":
        raise SystemExit(f"this adapter does not support {', '.join(sorted(unsupported)) or 'CEIL_2D'}")
    points = [(x, y) for x, y in sections["NODE_COORD_SECTION"]]
    return Job(
        instance=args.instance,
        output=args.output,
        seed=args.seed,
        seconds=args.seconds,
        kind=keys["EDGE_WEIGHT_TYPE"],
        vehicles=int(keys["VEHICLES"]),
        capacity=float(keys["CAPACITY"]) if "CAPACITY" in keys else None,
        points=points,
        demands=[row[0] for row in sections.get("DEMAND_SECTION", [[0.0]] * len(points))],
    )


def whole_loads(job: Job, factor: int) -> tuple[list[int], int]:
    """The demands and the capacity, times `factor`."""
    capacity = job.capacity if job.capacity is not None else sum(job.demands) + 1
    if not all(value.is_integer() for value in [*job.demands, float(capacity)]):
        raise SystemExit("this adapter needs whole demands")
    return [int(demand) * factor for demand in job.demands], int(capacity) * factor

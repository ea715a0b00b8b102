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
    service: list[float]
    windows: list[list[float]] | None
    matrix: list[list[float]] | None

    def distance(self, start: int, end: int) -> float:
        if self.matrix is not None:
            return self.matrix[start][end]
        length = math.dist(self.points[start], self.points[end])
        return {"EXACT_2D": length, "EUC_2D": math.floor(length + 0.5), "FLOOR_2D": math.floor(length)}[self.kind]

    def answer(self, routes: list[list[int]]) -> None:
        lines = (f"Route #{number}: {' '.join(map(str, route))}\n" for number, route in enumerate(routes, 1))
        self.output.write_text("".join(lines))


def read_job(description: str | None, *further: str) -> Job:
    """Exits with a message on a problem that the adapter would misread. It knows the `further` sections too."""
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
            rows.append([float(word) for word in line.split()])
    plain = {"NAME", "COMMENT", "TYPE", "DIMENSION", "VEHICLES", "CAPACITY", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
    unsupported = {*keys, *sections} - plain - {"NODE_COORD_SECTION", "DEMAND_SECTION", "DEPOT_SECTION", *further}
    unsupported |= {"several depots"} if len(sections["DEPOT_SECTION"]) > 2 else set()
    unsupported |= {keys["EDGE_WEIGHT_TYPE"]} & {"CEIL_2D"}
    if unsupported:
        raise SystemExit(f"this adapter does not support {', '.join(sorted(unsupported))}")

    def column(name: str) -> list[float]:
        return [row[1] for row in sections.get(name, [[0.0, 0.0]] * int(keys["DIMENSION"]))]

    return Job(
        instance=args.instance,
        output=args.output,
        seed=args.seed,
        seconds=args.seconds,
        kind=keys["EDGE_WEIGHT_TYPE"],
        vehicles=int(keys["VEHICLES"]),
        capacity=float(keys["CAPACITY"]) if "CAPACITY" in keys else None,
        points=[(x, y) for _, x, y in sections.get("NODE_COORD_SECTION", [])],
        demands=column("DEMAND_SECTION"),
        service=column("SERVICE_TIME_SECTION"),
        windows=[row[1:] for row in sections.get("TIME_WINDOW_SECTION", [])] or None,
        matrix=sections.get("EDGE_WEIGHT_SECTION"),
    )


def whole_loads(job: Job, factor: int) -> tuple[list[int], int]:
    """The demands and the capacity, times `factor`."""
    capacity = job.capacity if job.capacity is not None else sum(job.demands) + 1
    if not all(value.is_integer() for value in [*job.demands, float(capacity)]):
        raise SystemExit("this adapter needs whole demands")
    return [int(demand) * factor for demand in job.demands], int(capacity) * factor

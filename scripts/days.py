"""Generates days with skills, breaks and reloads, as a sheet of stops and one of the fleet."""

import csv
import math
import random
from collections.abc import Callable, Collection
from pathlib import Path

Cells = dict[str, object]
Columns = Callable[[int, random.Random], Cells]
SKILLS = ["gas", "water", "electric"]
RELOAD_TIME = 10


def write_rows(path: Path, rows: list[Cells]) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
        writer.writeheader()
        writer.writerows(rows)
    return path


def write_stops(path: Path, customers: int, columns: Columns, seed: int = 77) -> Path:
    """On a square of 100 minutes. The places do not depend on `columns`, nor the first ones on `customers`."""
    places, draw = random.Random(seed), random.Random(seed + 1)
    rows: list[Cells] = [{"id": "depot", "x": 50, "y": 50}]
    for stop in range(1, customers + 1):
        x, y = (round(places.uniform(0, 100), 2) for _ in "xy")
        rows.append({"id": f"s{stop}", "x": x, "y": y, **columns(stop, draw)})
    return write_rows(path, rows)


def appointment(_: int, draw: random.Random) -> Cells:
    ready = draw.randint(0, 360)
    return {
        "demand": draw.randint(1, 9),
        "service": 3,
        "ready": ready,
        "due": max(ready + draw.choice([40, 80, 160]), 80),
    }


def crews(shared: Cells) -> list[Cells]:
    """Three rows of a fleet. Each lacks another skill."""
    return [{"id": f"no {lack}", "skills": ";".join(sorted({*SKILLS} - {lack})), **shared} for lack in SKILLS]


def write_day(folder: Path, customers: int, rules: Collection[str], seed: int = 77) -> list[object]:
    """Writes a day of about 22 stops for each vehicle, and returns the arguments that solve it.

    `rules` are some of "windows", "skills", "reloads", "break" and "idle break", which is one that no route needs.
    The stops, and the load that a vehicle can deliver in the day, are the same under all of them.
    """

    def columns(stop: int, draw: random.Random) -> Cells:
        cells = appointment(stop, draw) | {"skills": draw.choice([*SKILLS, "", ""])}
        unused = ([] if "windows" in rules else ["ready", "due"]) + ([] if "skills" in rules else ["skills"])
        return {name: cell for name, cell in cells.items() if name not in unused}

    count = round(customers / (40 if "windows" in rules else 66))
    shared: Cells = {"count": count, "capacity": 140}
    if "reloads" in rules:
        shared |= {"capacity": 35, "reloads": 3}
    if "break" in rules:
        opens = 180 if "windows" in rules else 60
        shared |= {"break": 30, "break_from": opens, "break_until": opens * 5 // 3}
    if "idle break" in rules:
        shared |= {"break": 30, "break_from": 2000, "break_until": 2100}
    fleet = crews(shared) if "skills" in rules else [{"id": "van", **shared, "count": 3 * count}]
    name = "-".join([str(customers), *sorted(rules), str(seed)]).replace(" ", "-")
    stops = write_stops(folder / f"day-{name}.csv", customers, columns, seed)
    reload_time = ["--reload-time", RELOAD_TIME] if "reloads" in rules else []
    return [stops, "--fleet", write_rows(folder / f"fleet-{name}.csv", fleet), *reload_time]


def write_tight_day(folder: Path, seed: int) -> list[object]:
    """Lays out a plan, and draws the rules tightly around it. Returns the arguments that solve that day.

    Each of 8 vehicles serves 24 stops at random places, with one reload and a break. Windows, breaks and shifts leave
    it up to 8 minutes of slack, and its capacity is that of its heavier trip.
    """
    draw, slack, depot = random.Random(seed), 8, (50.0, 50.0)
    stops: list[Cells] = []
    fleet: list[Cells] = []
    for vehicle in range(8):
        skills = draw.sample(SKILLS, 2)
        start, break_length = draw.choice([0, 30, 60]), draw.choice([15, 30])
        clock, here = float(start), depot
        reload_before, break_before = draw.randint(8, 16), draw.randint(6, 18)
        loads = [0, 0]
        row: Cells = {"id": f"v{vehicle}", "skills": ";".join(skills), "reloads": 1, "from": start}
        places = [(round(draw.uniform(0, 100), 2), round(draw.uniform(0, 100), 2)) for _ in range(24)]
        for index in range(24):
            if index == reload_before:
                clock += math.dist(here, depot) + RELOAD_TIME
                here = depot
            if index == break_before:
                row |= {"break": break_length, "break_from": math.floor(clock), "break_until": math.ceil(clock) + slack}
                clock += break_length
            place = min(places, key=lambda other: math.dist(here, other))
            places.remove(place)
            clock += math.dist(here, place)
            demand, service = draw.randint(1, 6), draw.randint(5, 20)
            stop: Cells = {"x": place[0], "y": place[1], "demand": demand, "service": service}
            if draw.random() < 0.6:
                stop |= {"ready": max(0, math.floor(clock) - slack), "due": math.ceil(clock) + slack}
            stops.append(stop | {"skills": draw.choice([*skills, "", "", ""])})
            loads[index >= reload_before] += demand
            clock += service
            here = place
        fleet.append(row | {"capacity": max(loads), "until": math.ceil(clock + math.dist(here, depot)) + slack})
    draw.shuffle(stops)
    rows: list[Cells] = [{"id": "depot", "x": depot[0], "y": depot[1]}]
    rows += [{"id": f"s{number}", **stop} for number, stop in enumerate(stops, 1)]
    sheets = [write_rows(folder / f"tight-{name}-{seed}.csv", all) for name, all in [("day", rows), ("fleet", fleet)]]
    return [sheets[0], "--fleet", sheets[1], "--reload-time", RELOAD_TIME]

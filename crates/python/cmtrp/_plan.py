"""Plans: routes that the checker has driven."""

from __future__ import annotations

import json
import os
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from . import _drawing, _recipe
from ._errors import InputError, as_path, content, optional, warn
from ._problem import Problem, ensure_problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Day:
    """A problem, with the earlier plan that it is planned after, if there is one. Pickles name this class."""

    def __init__(self, problem: Problem, earlier: bytes | None = None, change_cost: str | None = None) -> None:
        self._parts = problem, earlier, change_cost
        self.instance, self.notes = (
            (problem._instance, []) if earlier is None else problem._instance.replanning(earlier, change_cost)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Day, self._parts


class Plan:
    """Routes with their cost. `solve`, `prove` and `check` make one. In a notebook, it shows as a map."""

    problem: Problem
    routes: list[list[Any]]
    """Each vehicle's stops, without the depot: a spreadsheet's ids as strings, and else numbers from 1."""
    route_vehicles: list[Any]
    """Each route's vehicle: its id in the fleet's table, and else a number from 1."""
    route_depots: list[Any]
    """The depot that each route leaves: its id in the file, or its row in the arrays."""
    reloads: list[list[int]]
    """For each route, the number of stops that it serves before each reload."""
    breaks: list[float | None]
    """When each route's break begins, if it takes one."""
    changes: dict[str, list[dict[str, Any]]] | None
    """After `start_from`: the stops that were `added`, `dropped` or `moved`, each as its `stop`, `from` and `to`."""
    skipped: list[Any]
    """The optional stops that are left out."""
    cost: float
    """`total_wait`, plus the penalties of `skipped`, plus the driving weight times `driving`. With the objective
    "longest", it is the largest priority times wait. With "distance" and "cumulative-distance", no wait counts."""
    total_wait: float
    """The sum over the stops of priority times wait."""
    driving: float
    """All travel time, the ways back included."""
    arrivals: list[list[float]]
    """With clock times, these count from midnight."""
    begins: list[list[float]]
    """When each service begins: on arrival, or as its window does."""
    mean_wait: float
    longest_wait: float
    faults: list[str]
    """Each broken rule, in words."""
    iterations: int
    """Of the `solve` that made it, over all starts."""
    operators: Sequence[dict[str, Any]] = ()
    """After `solve(stats=True)`: each part's `name`, `calls`, `improvements`, `gain` and `seconds`."""

    def __init__(
        self,
        problem: Problem,
        _vertices: list[list[int]],
        _iterations: int = 0,
        _types: list[int] | None = None,
        _day: Day | None = None,
    ) -> None:
        self.problem, self._driven, self.iterations = problem, (_vertices, _types), _iterations
        self._day = _day or Day(problem)
        self._instance = self._day.instance
        facts = self._facts = self._instance.check(self._driven)
        names = ["cost", "total_wait", "driving", "mean_wait", "longest_wait", "arrivals", "begins", "faults"]
        vars(self).update({name: facts[name] for name in (*names, "reloads", "breaks")})
        self.routes, self.skipped = [self._named(route) for route in facts["stops"]], self._named(facts["skipped"])
        self.changes = None if facts["changes"] is None else {"added": [], "dropped": [], "moved": []}
        for kind, vertex, stop, *vehicles in facts["changes"] or []:
            before, after = (name if name is None or facts["vehicle_ids"] else int(name) for name in vehicles)
            change = {"stop": stop if vertex is None else self._named([vertex])[0], "from": before, "to": after}
            (self.changes or {})[kind].append(change)
        self.route_vehicles = facts["vehicle_ids"] or list(range(1, len(_vertices) + 1))
        self.route_depots = [int(name) if problem._ids is None else name for _, name in facts["depots"]]

    def _named(self, vertices: Iterable[int]) -> list[Any]:
        ids = self.problem._ids
        return [vertex if ids is None else ids[vertex] for vertex in vertices]

    @property
    def feasible(self) -> bool:
        """Whether no rule is broken."""
        return not self.faults

    def to_frame(self) -> DataFrame:
        """A row for each stop: vehicle, order, stop, arrival and load; begin and wait if there are windows or shifts;
        depot if there are several; trip and break where vehicles reload or rest; then the spreadsheet's own columns.
        `skipped` has the stops left out."""
        pandas, instance = optional("pandas", "to_frame"), self._instance
        columns = ["vehicle", "order", "stop", "arrival", "load", "begin", "wait"]
        ours = pandas.DataFrame(instance.visits(self._driven), columns=columns)
        ours = ours if self._facts["has_timetable"] else ours.drop(columns=["begin", "wait"])
        if self.problem.depots > 1:
            ours["depot"] = [self.route_depots[route - 1] for route in ours["vehicle"]]
        if any(self.reloads):
            places = zip(ours["vehicle"], ours["order"], strict=True)
            ours["trip"] = [1 + bisect_left(self.reloads[route - 1], order) for route, order in places]
        if any(time is not None for time in self.breaks):
            ours["break"] = [self.breaks[route - 1] for route in ours["vehicle"]]
        if self._facts["vehicle_ids"]:
            ours["vehicle"] = [self._facts["vehicle_names"][route - 1] for route in ours["vehicle"]]
        headers, cells = instance.carried(ours["stop"].tolist())
        ours["stop"] = self._named(ours["stop"])

        def typed(texts: Any) -> Any:
            # A postcode such as 01067 stays text.
            is_number = texts.str.fullmatch(r"(-?(0|[1-9]\d{0,14})(\.\d+)?(e[-+]?\d+)?)?").all()
            return pandas.to_numeric(texts) if is_number else texts

        theirs = [
            typed(pandas.Series([row[at] for row in cells], name=name, dtype=str)) for at, name in enumerate(headers)
        ]
        frame: DataFrame = pandas.concat([ours, *theirs], axis="columns")
        return frame

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the routes with matplotlib, on `ax` or on a new figure."""
        positions = self.problem._instance.positions()
        if positions is None:
            raise InputError("a map needs coordinates")
        if ax is None:
            ax = optional("matplotlib.pyplot", "plot").subplots(layout="constrained")[1]
        assert ax is not None
        facts = self._facts
        paths = {
            name if facts["vehicle_ids"] else f"Vehicle {name}": [stop or depot for stop in (0, *route)]
            for name, (depot, _), route in zip(facts["vehicle_names"], facts["depots"], self._driven[0], strict=True)
        }
        depots = [0, *range(self.problem.customers + 1, len(positions))]
        names = self._named(range(len(positions) if self.problem._ids else self.problem.customers + 1))
        _drawing.draw(ax, positions, paths, depots, facts["skipped"], names, self.problem.geographic)
        ax.set_title(f"{self.problem.name}: {self.problem._cost_name} {self.cost:.2f}", parse_math=False)
        return ax

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a .sol, .json, .csv, .xlsx, .geojson, .svg or .html file, as the command's `--output` does.
        A name such as `{vehicle}.html` gives each driver a page."""
        path = as_path("path", path)
        if path.resolve() in self.problem._files:
            raise InputError(f"cannot write {path}: it is the input file")
        self._instance.write(self._driven, path)

    def _repr_svg_(self) -> str | None:
        return self._instance.svg(self._driven)

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"infeasible: {self.faults[0]}"
        return f"<Plan for {self.problem.name}: cost={self.cost:.2f}, routes={len(self.routes)}, {verdict}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan, (self.problem, self._driven[0], self.iterations, self._driven[1], self._day)


Routes = Plan | str | os.PathLike[str] | Iterable[Iterable[Any]]


def check(problem: Problem, routes: Routes, *, start_from: Routes | None = None, change_cost: Any = None) -> Plan:
    """Drives `routes`, and finds their cost and every rule that they break.

    Args:
        problem: What the routes are for.
        routes: Lists of stops as in `Plan.routes`, a `Plan`, or the path of a plan's file. A plan keeps its
            vehicles. Of plain lists, each gets the vehicle that suits best, and a 0 is a reload.
        start_from: An earlier plan, for `Plan.changes`.
        change_cost: As for `solve`.

    Raises:
        InputError: The routes cannot be read, or have an id that no stop has.
    """
    day = day_of(problem, start_from, change_cost)
    if (text := _as_file(routes)) is None:
        return Plan(problem, [], _day=day)
    (vertices, types), notes = day.instance.read_plan(text)
    for note in notes:
        warn(note)
    return Plan(problem, vertices, 0, types, day)


def day_of(problem: Problem, start_from: Routes | None, change_cost: Any) -> Day:
    ensure_problem(problem)
    if start_from is None and change_cost is not None:
        raise InputError("change_cost needs start_from=")
    cost = None if change_cost is None else str(_recipe.duration(change_cost))
    day = Day(problem, None if start_from is None else _as_file(start_from), cost)
    for note in day.notes:
        warn(note)
    return day


def _as_file(routes: Routes) -> bytes | None:
    if isinstance(routes, str | os.PathLike):
        return content(as_path("routes", routes))
    fields: dict[str, Any] = {"routes": _as_lists(routes.routes if isinstance(routes, Plan) else routes)}
    if isinstance(routes, Plan):
        fields.update(route_vehicles=routes.route_vehicles, route_depots=routes.route_depots, reloads=routes.reloads)
    return json.dumps(fields).encode() if fields["routes"] else None


def _as_lists(routes: Iterable[Iterable[Any]]) -> list[list[str]]:
    try:
        routes = list(routes)
        if not any(isinstance(route, str | bytes) for route in routes):
            return [[str(stop) for stop in route] for route in routes]
    except TypeError:
        pass
    raise InputError("routes must be a list of lists of stops, such as [[1, 2], [3]]")

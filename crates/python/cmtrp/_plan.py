"""Plans: routes that the checker has driven."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from . import _drawing
from ._errors import InputError, as_path, content, optional, warn
from ._problem import Problem, ensure_problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Plan:
    """Routes with their cost. `solve`, `prove` and `check` make one. In a notebook, it shows as a map."""

    problem: Problem
    routes: list[list[Any]]
    """Each vehicle's stops, without the depot: a spreadsheet's ids as strings, and else numbers from 1."""
    cost: float
    """The sum over the stops of priority times arrival, plus the driving weight times `driving`."""
    driving: float
    """All travel time, the ways back included."""
    arrivals: list[list[float]]
    mean_wait: float
    longest_wait: float
    faults: list[str]
    """Each broken rule, in words."""
    iterations: int
    """Of the `solve` that made it, over all starts."""

    def __init__(self, problem: Problem, _vertices: list[list[int]], _iterations: int = 0) -> None:
        self.problem, self._vertices, self.iterations = problem, _vertices, _iterations
        verdict = problem._instance.check(_vertices)
        self.cost, self.driving, self.mean_wait, self.longest_wait, self.arrivals, self.faults = verdict
        self.routes = [self._named(route) for route in _vertices]

    def _named(self, vertices: Iterable[int]) -> list[Any]:
        ids = self.problem._ids
        return [vertex if ids is None else ids[vertex] for vertex in vertices]

    @property
    def feasible(self) -> bool:
        """Whether no rule is broken."""
        return not self.faults

    def to_frame(self) -> DataFrame:
        """A row for each stop: vehicle, order, stop, arrival, load, and then the spreadsheet's own columns."""
        pandas, instance = optional("pandas", "to_frame"), self.problem._instance
        ours = pandas.DataFrame(
            instance.visits(self._vertices), columns=["vehicle", "order", "stop", "arrival", "load"]
        )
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
        _drawing.draw(ax, positions, self._vertices, self._named(range(len(positions))), self.problem.geographic)
        name = "cost" if self.problem.driving_weight else "total wait"
        ax.set_title(f"{self.problem.name}: {name} {self.cost:.2f}", parse_math=False)
        return ax

    def write(self, path: str | os.PathLike[str]) -> None:
        """Writes a .sol, .json, .csv, .xlsx, .geojson or .svg file, as the command's `--output` does."""
        path = as_path("path", path)
        if path.resolve() in self.problem._files:
            raise InputError(f"cannot write {path}: it is the input file")
        self.problem._instance.write(self._vertices, path)

    def _repr_svg_(self) -> str | None:
        return self.problem._instance.svg(self._vertices)

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"infeasible: {self.faults[0]}"
        return f"<Plan for {self.problem.name}: cost={self.cost:.2f}, routes={len(self.routes)}, {verdict}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan, (self.problem, self._vertices, self.iterations)


Routes = Plan | str | os.PathLike[str] | Iterable[Iterable[Any]]


def check(problem: Problem, routes: Routes) -> Plan:
    """Drives `routes`, and finds their cost and every rule that they break.

    Args:
        problem: What the routes are for.
        routes: Lists of stops as in `Plan.routes`, a `Plan`, or the path of a plan's file.

    Raises:
        InputError: The routes cannot be read, or have an id that no stop has.
    """
    ensure_problem(problem)
    if isinstance(routes, str | os.PathLike):
        text = content(as_path("routes", routes))
    else:
        lists = _as_lists(routes.routes if isinstance(routes, Plan) else routes)
        if not lists:
            return Plan(problem, [])
        text = json.dumps({"routes": lists}).encode()
    vertices, notes = problem._instance.read_plan(text)
    for note in notes:
        warn(note)
    return Plan(problem, vertices)


def _as_lists(routes: Iterable[Iterable[Any]]) -> list[list[str]]:
    try:
        routes = list(routes)
        if not any(isinstance(route, str | bytes) for route in routes):
            return [[str(stop) for stop in route] for route in routes]
    except TypeError:
        pass
    raise InputError("routes must be a list of lists of stops, such as [[1, 2], [3]]")

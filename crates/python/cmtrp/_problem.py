"""Problems: from arrays, files, DataFrames and benchmarks."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _frames, _native, _recipe
from ._errors import InputError, as_path, content, warn
from ._progress import hook
from ._recipe import Recipe

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray
    from pandas import DataFrame

    Fleet = str | os.PathLike[str] | DataFrame | Sequence[Mapping[str, Any]]

Columns = Mapping[str, str | Sequence[str] | None]
Distances = Literal["exact", "rounded", "floor"]
Unit = Literal["s", "min", "h"]
Objective = Literal["total", "longest", "distance", "cumulative-distance"]


class Problem:
    """Depots, customers and a fleet. It cannot be changed. Each array has a row for each stop, the depots first.

    The matrix, the service times and the windows may hold timedeltas.

    Args:
        points: x and y, with the shape (n, 2). With a matrix, they are only drawn.
        matrix: `matrix[i, j]` is the travel time from i to j, and `inf` means that there is no road.
        demands: What each stop adds to a vehicle's load.
        priorities: How much each stop's wait counts. The default is 1.
        service_times: The time spent at each stop, in the unit of the travel times.
        windows: When each service begins at the soonest and at the latest, with the shape (n, 2). The end may be
            `inf`. A wait counts from the beginning. A depot's window is the shift of its vehicles.
        penalties: What it costs to leave each stop out. With `None`, it must be visited.
        depots: So many rows are depots. They are called 0, 1 and so on, and the customers still count from 1.
        vehicles: The most routes that a plan may have. With several depots, each vehicle's is chosen.
        fleet: Vehicles that differ, in place of `vehicles`: a path, a DataFrame or a list of dicts, with any of `id`,
            `count`, `start`, `end`, `capacity`, `from`, `until`, `skills`, `reloads`, `break`, `break_from` and
            `break_until`.
        skills: The skills that each stop needs, as a list or as words parted by `;`.
        assigned: In the same way, the ids of the fleet's rows that may serve each stop. With none, any may.
        reloads: How often a vehicle may drive back for another load: a number, or "any".
        reload_time: How long a reload takes.
        max_depots: Vehicles choose their depots, and at most so many are used.
        objective: "longest" makes the cost the largest priority times wait, "distance" all travel time, and
            "cumulative-distance" the sum of priority times the travel before each stop.
        capacity: The most that a vehicle carries.
        max_duration: The longest that a route lasts, with its service times and the way back.
        driving_weight: What a unit of travel time costs, on the way back too, beside the waits.
        distances: How distances are rounded. The default is not at all.
        geographic: The points are latitudes and longitudes, and distances are great-circle kilometres.
        speed: In km/h. It turns those kilometres into minutes.
        matrix_unit: The unit of the matrix, for a `max_duration` such as "4h".
        name: The title of its maps.

    Raises:
        InputError: An argument is refused.
    """

    name: str
    hash: str
    """Names the problem itself, however it was given. Records and JSON call it `problem`."""
    customers: int
    depots: int
    vehicles: int
    capacity: float | None
    max_duration: float | None
    driving_weight: float
    distances: str
    """In words, such as "Euclidean, exact"."""
    time_unit: Unit | None
    """The unit of all times and costs, where it is known."""
    columns: dict[str, str]
    """The header of each role's column in a spreadsheet."""
    unused_columns: list[str]
    notes: list[str]
    """What was assumed, and what looks like a mistake. Each is also given as an `InputWarning`."""
    geographic: bool

    _cost_name: str
    _recipe: Recipe | None
    _instance: _native.Instance
    _files: Sequence[Path] = ()

    def __init__(
        self,
        *,
        points: ArrayLike | None = None,
        matrix: ArrayLike | None = None,
        demands: ArrayLike | None = None,
        priorities: ArrayLike | None = None,
        service_times: ArrayLike | None = None,
        windows: ArrayLike | None = None,
        penalties: ArrayLike | Sequence[float | None] | None = None,
        depots: int = 1,
        vehicles: int | None = None,
        fleet: Fleet | None = None,
        objective: Objective | None = None,
        capacity: float | None = None,
        max_duration: float | str | timedelta | None = None,
        driving_weight: float | None = None,
        distances: Distances | None = None,
        geographic: bool = False,
        speed: float | None = None,
        matrix_unit: Unit | None = None,
        name: str = "problem",
        skills: Sequence[Any] | None = None,
        assigned: Sequence[Any] | None = None,
        reloads: int | Literal["any"] | None = None,
        reload_time: float | str | timedelta | None = None,
        max_depots: int | None = None,
    ) -> None:
        if points is None and matrix is None:
            raise InputError("a problem needs points= or matrix=")
        if vehicles is None and fleet is None:
            raise InputError("a problem needs a fleet; pass vehicles= or fleet=")
        if not hasattr(depots, "__index__") or depots < 1:
            raise InputError(f"depots must be a whole number from 1 up, not {depots!r}")
        settings = _recipe.settings(
            vehicles=vehicles,
            objective=objective,
            capacity=capacity,
            max_duration=max_duration,
            driving_weight=driving_weight,
            distances=distances,
            speed=speed,
            matrix_unit=matrix_unit,
            reloads=reloads,
            reload_time=reload_time,
            max_depots=max_depots,
        )
        recipe = Recipe(
            name=_text(name),
            settings=settings,
            points=None if points is None else _recipe.points(points, geographic),
            geographic=bool(geographic),
            matrix=None if matrix is None else _recipe.matrix(matrix, settings, has_ids=False),
            demands=_recipe.demands(demands),
            priorities=_recipe.per_stop("priorities", priorities),
            service_times=_recipe.per_stop("service_times", service_times, _recipe.unit_of(settings)),
            windows=_recipe.windows(windows, _recipe.unit_of(settings)),
            penalties=_recipe.penalties(penalties),
            skills=_recipe.needs("skills", skills),
            assigned=_recipe.needs("assigned", assigned),
            depots=int(depots),
            fleet_file=_recipe.fleet(fleet),
        )
        self._build(recipe)
        for note in self.notes:
            warn(note)

    def _build(self, recipe: Recipe) -> None:
        if recipe.is_benchmark:
            instance = _native.Instance.benchmark(recipe, recipe.settings, hook())
        else:
            instance = _native.Instance.build(recipe, recipe.settings)
        self._adopt(instance, recipe)

    def _adopt(self, instance: _native.Instance, recipe: Recipe | None) -> Problem:
        facts = instance.facts()
        vars(self).update(facts, columns=dict(facts["columns"]), _recipe=recipe, _instance=instance)
        return self

    def _array(self, name: str, *width: int) -> NDArray[np.float64]:
        import numpy as np

        return np.frombuffer(self._instance.array(name), dtype="<f8").reshape(-1, *width)

    @cached_property
    def points(self) -> NDArray[np.float64] | None:
        """x and y, or latitude and longitude, if there are any. Like the other arrays, it is read-only. Row 0 is the
        first depot, row i is customer i, and any other depots come last."""
        import numpy as np

        if (positions := self._instance.positions()) is None:
            return None
        points = np.array(positions)[:, :: -1 if self.geographic else 1]
        return np.frombuffer(points.tobytes()).reshape(-1, 2)

    @cached_property
    def demands(self) -> NDArray[np.float64]:
        """What each stop adds to a vehicle's load."""
        return self._array("demands")

    @cached_property
    def priorities(self) -> NDArray[np.float64]:
        """How much each stop's wait counts."""
        return self._array("priorities")

    @cached_property
    def service_times(self) -> NDArray[np.float64]:
        """The time spent at each stop."""
        return self._array("service_times")

    @cached_property
    def windows(self) -> NDArray[np.float64]:
        """When each service begins at the soonest and at the latest."""
        return self._array("windows", 2)

    @cached_property
    def penalties(self) -> NDArray[np.float64]:
        """What it costs to leave each stop out. It is `inf` for one that must be visited."""
        return self._array("penalties")

    @cached_property
    def _times(self) -> NDArray[np.float64]:
        if self.customers > _native.MOST_WITH_MATRIX:
            raise InputError(f"a matrix holds at most {_native.MOST_WITH_MATRIX} customers; use the points")
        return self._array("times", self.customers + self.depots)

    def times(self) -> NDArray[np.float64]:
        """The travel time from each row to each column, as the checker counts it."""
        return self._times

    @cached_property
    def _ids(self) -> list[str] | None:
        return self._instance.ids()

    def __getstate__(self) -> dict[str, Any]:
        if self._recipe is None:
            raise TypeError("the problem of a job cannot be pickled; pass on its arrays")
        return {"recipe": vars(self._recipe), "hash": self.hash}

    def __setstate__(self, state: dict[str, Any]) -> None:
        recipe = Recipe(**state["recipe"])
        try:
            self._build(recipe)
        except InputError:
            if recipe.matrix is None:
                raise
            # Release 2 passed over labels that matched no stop.
            recipe.matrix = (*recipe.matrix[:2], None, None)
            self._build(recipe)
        if self.hash != state["hash"]:
            warn(f"{self.name} is now read as another problem than when it was pickled")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a Problem cannot be changed; make a new one with the {name} that you want")

    def __repr__(self) -> str:
        shown = ["customers", "vehicles", "capacity", "max_duration", "time_unit", "columns", "unused_columns"]
        facts = ", ".join(f"{name}={value!r}" for name in shown if (value := getattr(self, name)))
        return f"<Problem {self.name}: {facts}>"


def read(
    source: str | os.PathLike[str] | DataFrame,
    *,
    vehicles: int | None = None,
    capacity: float | None = None,
    no_capacity: bool = False,
    distances: Distances | None = None,
    max_duration: float | str | timedelta | None = None,
    driving_weight: float | None = None,
    matrix: str | os.PathLike[str] | ArrayLike | None = None,
    matrix_unit: Unit | None = None,
    speed: float | None = None,
    ignore: str | Sequence[str] = (),
    column: Columns | None = None,
    depot: str | int | None = None,
    depot_at: tuple[float, float] | None = None,
    sheet: str | int | None = None,
    fleet: Fleet | None = None,
    objective: Objective | None = None,
    fleet_column: Columns | None = None,
    fleet_sheet: str | int | None = None,
    matrix_sheet: str | int | None = None,
    matrix_column: str | None = None,
    reloads: int | Literal["any"] | None = None,
    reload_time: float | str | timedelta | None = None,
    max_depots: int | None = None,
) -> Problem:
    """Reads a problem as the command does. Each keyword is one of its flags, with `_` for `-`.

    Args:
        source: A spreadsheet, a workbook, a benchmark file, a DataFrame, or a benchmark such as "CMT1".
        vehicles: The most routes that a plan may have.
        capacity: The most that a vehicle carries.
        no_capacity: Drops the file's capacity.
        distances: How distances are rounded.
        max_duration: The longest that a route lasts: a number, or a time such as "4h".
        driving_weight: What a unit of travel time costs, on the way back too, beside the waits.
        matrix: Travel times: a file, an array in the order of the stops, or a DataFrame labelled with their ids.
        matrix_unit: The unit of a matrix that does not state one.
        speed: In km/h. It turns the kilometres between latitudes and longitudes into minutes.
        ignore: Rules of the file to drop: "capacity", "duration", "service", "windows", "penalties", "skills",
            "reloads", "breaks" or "release".
        column: The header of a role's column, as in `{"demand": "Weight"}`. `None` switches the role off.
            The role "unused" takes a list of headers too.
        depot: The id of the depot's row.
        depot_at: Where the depot is, if it is in no row: latitude and longitude, or x and y.
        sheet: The name of a workbook's sheet, or its number from 1.
        fleet: Vehicles that differ, in place of `vehicles`: a path, a DataFrame or a list of dicts.
        objective: "longest" makes the cost the largest priority times wait, "distance" all travel time, and
            "cumulative-distance" the sum of priority times the travel before each stop.
        fleet_column: The same as `column`, for the fleet.
        fleet_sheet: The sheet that lists the vehicles.
        matrix_sheet: The sheet that holds the matrix.
        matrix_column: The header of the travel times, in a matrix with a row for each pair.
        reloads: How often a vehicle may drive back for another load: a number, or "any".
        reload_time: How long a reload takes.
        max_depots: Vehicles choose their depots, and at most so many are used.

    Raises:
        InputError: The source or an argument is refused.
    """
    if no_capacity and capacity is not None:
        raise InputError("capacity and no_capacity exclude each other")
    given = locals()
    settings = _recipe.settings(**{name: given[name] for name in ("vehicles", "no_capacity", *_native.SETTINGS)})
    files = [as_path("fleet", fleet).resolve()] if isinstance(fleet, str | os.PathLike) else []
    if _frames.is_frame(source):
        _recipe.screen_size("source", source, _native.MOST_WITH_COORDINATES)
        recipe = Recipe("stops", settings, stops_file=("DataFrame", _frames.as_csv(source)))
    elif (path := as_path("source", source)).exists() or matrix is not None or not isinstance(source, str):
        recipe = Recipe(_text(path.stem), settings, stops_file=(_text(path), content(path)))
        files.append(path.resolve())
    else:
        # A name that is no benchmark is then reported as a missing file.
        recipe = Recipe(_text(source), settings, is_benchmark=True)
    if isinstance(matrix, str | os.PathLike):
        path = as_path("matrix", matrix)
        recipe.matrix_file = (_text(path), content(path))
        files.append(path.resolve())
    elif matrix is not None:
        recipe.matrix = _recipe.matrix(matrix, settings, has_ids=True)
    recipe.fleet_file = _recipe.fleet(fleet)

    problem = Problem.__new__(Problem)
    try:
        problem._build(recipe)
    except InputError as refusal:
        raise type(refusal)(_in_rows(str(refusal), recipe, source)) from None
    vars(problem).update(_files=files, notes=[_in_rows(note, recipe, source) for note in problem.notes])
    for note in problem.notes:
        warn(note)
    return problem


def generate(
    customers: int = 100,
    *,
    vehicles: int | None = None,
    fill: float = 0.9,
    no_capacity: bool = False,
    layout: Literal["uniform", "clustered"] = "uniform",
    seed: int = 1,
    output: str | os.PathLike[str] | None = None,
) -> Problem:
    """A random problem that is sure to have a feasible plan, as `cmtrp generate` makes it.

    Args:
        customers: How many there are.
        vehicles: The default is one for ten customers.
        fill: The total demand as a share of the fleet's capacity, from 0.01 to 1.
        no_capacity: Leaves demands and capacity out.
        layout: Evenly over a square, or in clusters of about 25.
        seed: Chooses the problem.
        output: Also writes it as a VRPLIB file, which an experiment can name. Its folder is made.
    """
    if layout not in ("uniform", "clustered"):
        raise InputError(f'layout must be "uniform" or "clustered", not {layout!r}')
    options = {"customers": customers, "vehicles": vehicles, "seed": seed, "clustered": layout == "clustered"}
    name, text = _native.generate({**options, "fill": None if no_capacity else fill})
    if output is not None:
        path = as_path("output", output)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
        name = _text(path.stem)
    problem = Problem.__new__(Problem)
    problem._build(Recipe(name, stops_file=(f"{name}.vrp", text.encode())))
    return problem


def ensure_problem(value: object) -> None:
    if not isinstance(value, Problem):
        raise InputError(f"expected a Problem from cmtrp.read or cmtrp.Problem, not {type(value).__name__}")


def _text(name: object) -> str:
    """A file's name may hold bytes that are no text."""
    return str(name).encode(errors="replace").decode()


def _in_rows(message: str, recipe: Recipe, source: Any) -> str:
    """A DataFrame has no lines, so they become the labels of its rows."""
    others = [file[0] for file in (recipe.matrix_file, recipe.fleet_file) if file is not None]
    if not _frames.is_frame(source) or recipe.stops_file is None or message.startswith((*others, "the fleet")):
        return message
    lines = recipe.stops_file[1].split(b"\n")

    def row(line: re.Match[str]) -> str:
        quotes, ended = 0, 0
        for text in lines[: int(line[1]) - 1]:
            quotes += text.count(b'"')
            ended += quotes % 2 == 0
        labels = getattr(source, "index", range(len(source)))
        return f"row {labels[ended - 1]}" if 0 < ended <= len(source) else "the header"

    return re.sub(r"\bline (\d+)", row, message)

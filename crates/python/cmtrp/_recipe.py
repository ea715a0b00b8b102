"""A problem's input as plain values. The native module builds the problem from it, and a pickle holds it."""

from __future__ import annotations

import csv
import io
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import timedelta
from typing import TYPE_CHECKING, Any, TypeGuard

from ._errors import InputError, as_path, content

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from pandas import DataFrame

File = tuple[str, bytes]
Matrix = tuple[int, bytes, list[str] | None, list[str] | None]
"""The width, the numbers, and the labels of the rows and of the columns."""


@dataclass
class Recipe:
    """Stored pickles hold these names, so keep them, and give a new field a default."""

    name: str
    settings: dict[str, Any] = field(default_factory=dict)
    is_benchmark: bool = False
    stops_file: File | None = None
    points: bytes | None = None
    geographic: bool = False
    matrix_file: File | None = None
    matrix: Matrix | None = None
    demands: bytes | None = None
    priorities: bytes | None = None
    service_times: bytes | None = None
    windows: bytes | None = None
    penalties: bytes | None = None
    depots: int = 1
    fleet_file: File | None = None


def is_frame(value: object) -> TypeGuard[DataFrame]:
    # Whoever has a DataFrame has imported pandas.
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def numbers(name: str, values: Any, shape: str) -> NDArray[np.float64]:
    """`shape` is for the message, and has a comma for a table."""
    # Imported late, so that the command starts at once.
    import numpy as np

    try:
        array = np.asanyarray(values)
        if array.dtype.kind not in "biufO" or np.ma.is_masked(array):
            raise TypeError(f"it holds {'masked values' if np.ma.is_masked(array) else array.dtype}")
        array = np.asarray(array, dtype="<f8")
    except (TypeError, ValueError, OverflowError) as cause:
        raise InputError(f"{name} must be an array of numbers: {cause}") from None
    if array.ndim != 1 + (", " in shape) or (shape.endswith("2)") and array.shape[1] != 2):
        raise InputError(f"{name} must have the shape {shape}, not {array.shape}")
    return array


def per_stop(name: str, values: Any) -> bytes | None:
    if values is None:
        return None
    array = numbers(name, values, "(n,)")
    if len(wrong := (~(array[1:] >= 0)).nonzero()[0]):
        raise InputError(f"{name}[{wrong[0] + 1}] is {array[wrong[0] + 1]}, but must be 0 or more")
    return array.tobytes()


def windows(values: Any) -> bytes | None:
    if values is None:
        return None
    array = numbers("windows", values, "(n, 2)")
    if len(wrong := (~((array[:, 0] >= 0) & (array[:, 0] <= 1e15) & (array[:, 0] <= array[:, 1]))).nonzero()[0]):
        cause = "must begin at 0 or later, and end no sooner; the end may be inf"
        raise InputError(f"windows[{wrong[0]}] is {array[wrong[0]].tolist()}, but {cause}")
    return array.tobytes()


def penalties(values: Any) -> bytes | None:
    """None, NaN and inf all mean that the stop must be visited."""
    if values is None:
        return None
    array = numbers("penalties", values, "(n,)").copy()
    array[array != array] = float("inf")
    return per_stop("penalties", array)


def fleet(table: Any) -> File | None:
    """From a path, a DataFrame, or a dict for each row."""
    if table is None:
        return None
    if isinstance(table, str | os.PathLike):
        path = as_path("fleet", table)
        return str(path).encode(errors="replace").decode(), content(path)
    if is_frame(table):
        return "fleet", as_csv(table)
    if not isinstance(table, list | tuple) or not all(isinstance(row, Mapping) for row in table):
        raise InputError("fleet must be a path, a DataFrame, or a list of dicts such as {'count': 2, 'capacity': 9}")
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(["id", *(key for row in table for key in row)])))
    writer.writeheader()
    writer.writerows({"id": number, **row} for number, row in enumerate(table, 1))
    return "fleet", text.getvalue().encode(errors="replace")


def points(values: Any, geographic: bool) -> bytes:
    array = numbers("points", values, "(n, 2)")
    if len(wrong := (~(abs(array) <= ([90, 360] if geographic else 1e15))).nonzero()[0]):
        kind = "a latitude and a longitude" if geographic else "two finite numbers"
        raise InputError(f"points[{wrong[0]}] is {array[wrong[0]].tolist()}, but must be {kind}")
    return array.tobytes()


def matrix(values: Any, *, has_ids: bool) -> Matrix:
    """A DataFrame's labels are matched to the stops' ids, or else its columns to its own rows."""
    side = top = None
    if is_frame(values):
        if has_ids:
            is_default = sys.modules["pandas"].RangeIndex(len(values)).identical
            side, top = (None if is_default(edge) else [str(label) for label in edge] for edge in values.axes)
        elif values.index.is_unique and sorted(map(str, values.index)) == sorted(map(str, values.columns)):
            values = values.rename(columns=str)[[str(label) for label in values.index]]
    array = numbers("matrix", values, "(n, n)")
    if array.shape[0] != array.shape[1]:
        raise InputError(f"matrix must be square, but has the shape {array.shape}")
    return array.shape[1], array.tobytes(), side, top


def as_csv(frame: DataFrame) -> bytes:
    """The spreadsheet reader then treats a DataFrame as it treats a file."""
    if frame.columns.nlevels > 1:
        raise InputError("the DataFrame has several rows of headers; flatten its columns")
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.inferred_type == "string" and not any(str(name).lower() == "id" for name in frame.columns):
        frame = frame.rename_axis("id").reset_index()
    return frame.to_csv(index=False, lineterminator="\n").encode(errors="replace")


def settings(**given: Any) -> dict[str, Any]:
    """The keywords of `read`, in the types that the native module takes."""
    column, ignore = given.get("column"), given.get("ignore")
    if isinstance(column, Mapping):
        given["column"] = [(role, "" if header is None else str(header)) for role, header in column.items()]
    if isinstance(ignore, str):
        ignore = ignore.split(",")
    if isinstance(ignore, list | tuple | set | None):
        given["ignore"] = [*(ignore or []), *["capacity"] * bool(given.pop("no_capacity", False))]
    if isinstance(limit := given.get("max_duration"), timedelta):
        given["max_duration"] = f"{limit.total_seconds():f} s"
    given.update({name: str(given[name]) for name in ("depot", "sheet") if given.get(name) is not None})
    return {name: value for name, value in given.items() if value is not None}

"""Running an experiment, and reading its records."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError, as_path, optional
from ._progress import Callback, hook
from ._studies import Experiment, opened

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, kw_only=True)
class RunSummary:
    """What a folder holds after `run`."""

    path: Path
    """The file of records."""
    records: int
    """The jobs that have a record, those from before included."""
    unsolved: int
    """Those among them that did not end `ok`."""


def run(
    experiment: Experiment,
    out: str | os.PathLike[str],
    *,
    threads: int | None = None,
    shard: tuple[int, int] | None = None,
    retry_failed: bool = False,
    allow_new_build: bool = False,
    progress: Callback | None = None,
) -> RunSummary:
    """Does the jobs of an experiment that the folder `out` does not hold yet, as `cmtrp run` does.

    After Ctrl-C the finished jobs are kept, and the same call goes on from there.

    Args:
        experiment: A TOML file, or a dict with the same keys. In a dict, a configuration's `solver` is a function
            `(problem, seed, time_limit, report, **parameters)` that returns routes, and runs in a worker process.
        out: The folder of records.
        threads: The default is one for each core.
        shard: `(i, n)` does only part i of n, counted from 1.
        retry_failed: Does the jobs that ended `failed` or `overrun` again.
        allow_new_build: Goes on in a folder that another build of cmtrp, or of another solver, began.
        progress: Called with a `Progress` as jobs end.

    Raises:
        InputError: The file is refused, or conflicts with the folder.
    """
    options: dict[str, Any] = {
        "threads": threads,
        "shard": shard,
        "retry_failed": retry_failed,
        "allow_new_build": allow_new_build,
    }
    with opened(experiment) as (file, inline):
        options["inline"] = inline
        path, count, unsolved = _native.run(file, as_path("out", out), _native.__file__, options, hook(progress))
    return RunSummary(path=path, records=count, unsolved=unsolved)


def records(
    *folders: str | os.PathLike[str], best_known: str | os.PathLike[str] | None = None, traces: bool = False
) -> DataFrame:
    """The runs in `folders`, as `cmtrp export` gives them: instance, config, run, cost, gap and each parameter.

    Args:
        folders: Each was the `out` of a `run`.
        best_known: A CSV file with the columns `instance` and `value`, for the gaps.
        traces: Each run's cost over time instead. The column `improved` marks the rows in which a run improves.
    """
    values = None if best_known is None else as_path("best_known", best_known)
    return from_csv(_native.export(as_folders("records", folders), values, bool(traces), hook()), "records")


def status(folder: str | os.PathLike[str]) -> dict[str, Any]:
    """How far the experiment in `folder` has come, with the keys of `cmtrp status --json`."""
    return dict(json.loads(_native.status(as_path("folder", folder))))


def as_folders(purpose: str, folders: Sequence[object]) -> list[Path]:
    if not folders:
        raise InputError(f"{purpose} needs a folder")
    return [as_path("folder", folder) for folder in folders]


def from_csv(text: str, purpose: str) -> DataFrame:
    pandas, names = optional("pandas", purpose), dict.fromkeys(["instance", "config", "problem"], str)
    table = io.StringIO(text)
    frame: DataFrame = (
        pandas.read_csv(table, dtype=names, keep_default_na=False, na_values=[""]) if text else pandas.DataFrame()
    )
    return frame

"""What a progress callback receives."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._errors import InputError, warn


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a search, a proof or an experiment. A field that does not apply is `None`."""

    seconds: float
    """The time since the call began."""
    cost: float | None = None
    """The best plan's cost so far."""
    lower_bound: float | None = None
    """In a proof: no plan costs less."""
    done: int | None = None
    """In an experiment: the jobs that have a record."""
    total: int | None = None
    """In an experiment: all jobs."""


Callback = Callable[[Progress], object]


def hook(progress: Callback | None = None) -> Callable[..., None]:
    """Takes the native module's events."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")
    began = time.perf_counter()

    def receive(note: str | None = None, **fields: Any) -> None:
        if note is not None:
            warn(note)
        elif progress is not None:
            progress(Progress(seconds=time.perf_counter() - began, **fields))

    return receive

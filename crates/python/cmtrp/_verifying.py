"""Checking a certificate or a folder of records, and packing a folder for others to check."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from . import _native
from ._errors import InputError, as_path
from ._problem import Problem
from ._progress import hook


@dataclass(frozen=True, kw_only=True)
class Verification:
    """What `verify` found. It is true if nothing is wrong."""

    faults: list[str]
    """What is wrong."""
    lacks: list[str]
    """What could not be checked, and why."""
    cost: float | None
    """Of a certificate that holds: its plan costs no more."""
    lower_bound: float | None
    """Of a certificate that holds: no plan costs less."""
    records: int
    """The rows that were read."""
    certificates: int
    """The certificates that hold."""
    repeated: int
    """The jobs that were repeated."""
    trusted: list[str] = field(default_factory=list)
    """What the folder says that no check can confirm, such as its times."""

    @property
    def verified(self) -> bool:
        """Whether all that could be checked holds."""
        return not self.faults

    def __bool__(self) -> bool:
        return self.verified


def verify(
    subject: Problem | str | os.PathLike[str],
    certificate: str | os.PathLike[str] | None = None,
    *,
    rerun: int = 0,
    experiment: str | os.PathLike[str] | None = None,
    time_limit: float = 600,
    memory_limit: float = 2,
    threads: int | None = None,
) -> Verification:
    """Checks a problem's certificate of optimality, or a folder of records, as `cmtrp verify` does.

    Args:
        subject: A problem, or the `out` of a `run`.
        certificate: For a problem: `Proof.certificate`, or the path of a file that holds one.
        rerun: For a folder: also repeats so many jobs, drawn at random from those that repeat exactly.
        experiment: For a folder: its experiment file, if it keeps none or has moved away from its instances.
        time_limit: In seconds. A certificate that takes longer is not verified.
        memory_limit: In GB, in the same way.
        threads: The default is one for each core.

    Raises:
        InputError: The text is no certificate, or the folder has no records.
    """
    options = {"time_limit": time_limit, "memory_limit": memory_limit, "threads": threads, "rerun": rerun}
    if isinstance(subject, Problem) != (certificate is not None):
        raise InputError("verify takes a problem and its certificate, or a folder alone")
    if not isinstance(subject, Problem):
        named = {"experiment": None if experiment is None else as_path("experiment", experiment)}
        return Verification(**_native.verify(as_path("folder", subject), {**options, **named}, hook()))
    if not (isinstance(certificate, str) and "\n" in certificate):
        certificate = as_path("certificate", certificate).read_text(encoding="utf-8-sig", errors="replace")
    return Verification(**_native.verify_certificate(subject._instance, certificate, options))


def bundle(
    folder: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    experiment: str | os.PathLike[str] | None = None,
) -> Path:
    """Packs the records, the experiment and your own instances into the ZIP file `output`, and returns its path.

    Args:
        folder: The `out` of a `run`.
        output: Its name ends in .zip.
        experiment: As for `verify`.
    """
    named, path = None if experiment is None else as_path("experiment", experiment), as_path("output", output)
    _native.bundle(as_path("folder", folder), path, named, hook())
    return path

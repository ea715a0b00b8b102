"""Exceptions and warnings."""

import importlib
import os
import sys
import warnings
from pathlib import Path
from typing import Any


class InputError(ValueError):
    """A file, an array or an argument is refused. The message says why."""


class MissingFile(InputError, FileNotFoundError):
    """Bad input that Python programs also expect as a `FileNotFoundError`."""


class NoSolution(Exception):
    """No feasible plan exists, or none was found. The message says which."""


class InputWarning(UserWarning):
    """Something was assumed, or looks like a mistake. The command prints these as notes."""


def warn(note: str) -> None:
    """Warns at the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(note, InputWarning, stacklevel=level)


def as_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in str(value):
        raise InputError(f"{name} must be a path, not {type(value).__name__}")
    return Path(value).expanduser()


def content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise MissingFile(f"{path}: there is no such file") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder, not a file") from None


def optional(module: str, purpose: str) -> Any:
    """Imports a package that cmtrp does not install."""
    try:
        return importlib.import_module(module)
    except ImportError as cause:
        package = module.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}") from cause

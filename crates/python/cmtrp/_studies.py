"""An experiment that is given as a dict, in the form that the native module takes."""

import base64
import inspect
import json
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _native
from ._builds import Build, build_of
from ._errors import InputError, as_path, optional, warn

Experiment = str | os.PathLike[str] | Mapping[str, Any]
GIVEN = ("seed", "time_limit", "target", "report")
"""What a function gets after the problem, if it names them."""


@contextmanager
def opened(experiment: Experiment) -> Iterator[tuple[Path, Any]]:
    """Its path, and for a dict what stands in for that file."""
    if not isinstance(experiment, Mapping):
        yield as_path("experiment", experiment), None
        return
    try:
        yield Path("study"), _inline(experiment)
    except InputError as refusal:
        # The user has never seen the lines of its text.
        raise type(refusal)(re.sub(r"^line \d+: ", "", str(refusal))) from None


def _inline(study: Mapping[str, Any]) -> tuple[str, dict[str, str], list[str], str]:
    functions: dict[str, Any] = {}
    if isinstance(configs := study.get("configs"), list | tuple):
        study = {**study, "configs": [_with_solver_named(config, functions) for config in configs]}
    text, greeting = _native.text_of(json.dumps(_plain(study))), ""
    if functions:
        try:
            pickled = optional("cloudpickle", "a function as a solver").dumps(functions)
        except ImportError:
            raise
        except Exception as cause:
            raise InputError(f"a solver cannot be sent to a worker process: {cause}") from cause
        fields = {"path": list(map(str, sys.path)), "text": text, "folder": os.getcwd()}
        greeting = json.dumps({**fields, "functions": base64.b64encode(pickled).decode()})
    builds = {name: build_of(function) for name, function in functions.items()}
    if builds:
        _warn_of_unknown_dependencies(builds, study["configs"])
    # The worker must find this very package, wherever it was imported from.
    start = f"import sys; sys.path[0] = {str(Path(__file__).parents[1])!r}; from cmtrp._worker import main; main()"
    hashes = {name: build.hash for name, build in builds.items()}
    return text, hashes, [sys.executable, "-c", start], greeting


def _warn_of_unknown_dependencies(builds: dict[str, Build], configs: list[Any]) -> None:
    """Warns once for all solvers. One that has `include` has said what belongs to it."""
    names = {config.get("solver") for config in configs if isinstance(config, Mapping) and not config.get("include")}
    clauses = [
        f"{name} depends on {' and on '.join(build.unknown)}"
        for name, build in builds.items()
        if name in names and build.unknown
    ]
    if clauses:
        warn(
            f"{'; '.join(clauses)}. A change there will not count as a new build, "
            "unless the configuration's `include` names the files that it comes from."
        )


def _with_solver_named(config: Any, functions: dict[str, Any]) -> Any:
    if not isinstance(config, Mapping) or (function := config.get("solver")) is None:
        return config
    if not callable(function):
        raise InputError(f"solver must be a function, not {function!r}")
    name = getattr(getattr(function, "func", function), "__name__", type(function).__name__)
    _ensure_callable(name, function, config.get("parameters") or {})
    # Functions that one factory or `lambda` has made all have one name.
    if (
        not inspect.isfunction(function)
        or function.__closure__
        or name == "<lambda>"
        or functions.get(name, function) is not function
    ):
        name = f"{name} of {config['name']}" if "name" in config else name
    if functions.setdefault(name, function) is not function:
        raise InputError(f"two solvers are called {name}; give each configuration its own `name`")
    return {**config, "solver": name}


def given_to(function: Any) -> list[str]:
    parameters = list(inspect.signature(function).parameters.values())[1:]
    takes_all = any(parameter.kind == parameter.VAR_KEYWORD for parameter in parameters)
    return [name for name in GIVEN if takes_all or any(parameter.name == name for parameter in parameters)]


def _ensure_callable(name: str, function: Any, parameters: Any) -> None:
    if not isinstance(parameters, Mapping):
        raise InputError("parameters must be a dict")
    if taken := set(parameters) & set(GIVEN):
        raise InputError(f"{taken.pop()} is given by cmtrp; rename that parameter")
    try:
        inspect.signature(function).bind(None, **dict.fromkeys([*given_to(function), *parameters]))
    except (TypeError, ValueError) as cause:
        raise InputError(f"{name} cannot be called with a problem and its `parameters`: {cause}") from None


def _plain(value: Any) -> Any:
    """What TOML can hold. A key that is `None` is left out."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, str | int) or (isinstance(value, float) and abs(value) < float("inf")):
        return value
    raise InputError(f"an experiment holds text, finite numbers, paths and lists, not {value!r}; instances are files")

"""A hash of a function's code, which tells one build of a solver from another."""

import copyreg
import functools
import hashlib
import random
import sys
import types
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np

from ._imports import Imports, code_objects, is_installed

_GENERATORS = (random.Random, np.random.RandomState, np.random.Generator)
# The worker seeds these two for each job, so their state is no part of a solver.
_SEEDED_GENERATORS = [getattr(function, "__self__", None) for function in (random.seed, np.random.rand)]


@dataclass(frozen=True)
class Build:
    hash: str
    unknown: list[str]
    """What the function depends on that the hash does not cover."""


def build_of(function: Any) -> Build:
    """The hash covers the function and its defaults; the variables, functions and classes that it names; and the
    user's modules that any of those import. Comments and line numbers do not count, nor do installed packages."""
    walk = _Walk()
    parts = list(walk.parts(function, seen={}, is_solver=True))
    parts += sorted(hashlib.sha256(content).hexdigest() for content in walk.imports.contents.values())
    digest = hashlib.sha256("\n".join(parts).encode(errors="replace")).hexdigest()
    return Build(digest, sorted({*walk.unknown, *walk.imports.unknown}))


class _Walk:
    """Visits all that a value holds or names."""

    def __init__(self) -> None:
        self.imports = Imports()
        self.unknown: list[str] = []

    def parts(self, value: Any, seen: dict[int, Any], is_solver: bool = False) -> Iterator[str]:
        if value is None or isinstance(value, str | bytes | int | float | complex | range | PurePath):
            yield repr(value)
        elif isinstance(value, set | frozenset):
            # Their order differs from one process to the next.
            yield from sorted("".join(self.parts(item, dict(seen))) for item in value)
        elif id(value) not in seen:
            # Python shares equal tuples as it likes, so those count each time.
            if not isinstance(value, tuple):
                # The value is held, so that no other object gets its id.
                seen[id(value)] = value
            yield type(value).__name__
            for member in self._members(value, is_solver):
                yield from self.parts(member, seen)

    def _members(self, value: Any, is_solver: bool) -> list[Any]:
        if isinstance(value, list | tuple):
            return list(value)
        if isinstance(value, dict | types.MappingProxyType):
            return list(value.items())
        if isinstance(value, types.CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, functools.partial):
            return [value.func, value.args, value.keywords]
        if isinstance(value, types.MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, property):
            return [value.fget]
        if isinstance(value, types.ModuleType):
            self.imports.add_module(value)
            return [value.__name__]
        if isinstance(value, types.FunctionType | type) and is_installed(value.__module__) and not is_solver:
            return [value.__module__, value.__qualname__, getattr(value, "__wrapped__", None)]
        if isinstance(value, types.FunctionType):
            return self._members_of_function(value)
        if isinstance(value, type):
            own = [(name, member) for name, member in vars(value).items() if name[:2] != "__" or callable(member)]
            return [value.__bases__, own]
        if is_installed(type(value).__module__):
            return self._members_of_library_object(value)
        return [getattr(value, "__wrapped__", None), type(value), getattr(value, "__dict__", None), *_slots(value)]

    def _members_of_function(self, function: types.FunctionType) -> list[Any]:
        variables = function.__globals__
        self.imports.add_imports_of(function.__code__, variables.get("__package__"))
        cells = [cell.cell_contents for cell in function.__closure__ or () if cell != types.CellType()]
        names = [name for code in code_objects(function.__code__) for name in code.co_names]
        named = [(name, variables[name]) for name in names if name in variables]
        return [function.__code__, function.__defaults__, function.__kwdefaults__, cells, named]

    def _members_of_library_object(self, value: Any) -> list[Any]:
        """What an object holds, if its class is Python's or an installed package's."""
        package = type(value).__module__.partition(".")[0]
        if package == "numpy" and hasattr(value, "tolist"):
            return [value.tolist()]
        # A decorator, such as a cache or a compiler, names the function inside it.
        if (wrapped := getattr(value, "__wrapped__", None)) is not None:
            return [wrapped]
        if callable(value) and isinstance(getattr(value, "__name__", None), str):
            return [value.__name__]
        if any(value is generator for generator in _SEEDED_GENERATORS):
            return []
        # The state of a generator, or of another package's object, may differ in each process.
        if isinstance(value, _GENERATORS) or package not in {*sys.stdlib_module_names, __package__}:
            self.unknown.append(f"the state of a {package}.{type(value).__name__}")
            return []
        return _pickled_state(value)


def _slots(value: Any) -> list[Any]:
    members = [member for kind in type(value).__mro__ for member in vars(kind).values()]
    names = [member.__name__ for member in members if isinstance(member, types.MemberDescriptorType)]
    return [(name, getattr(value, name, None)) for name in names]


def _pickled_state(value: Any) -> list[Any]:
    """What `pickle` would store of `value`. That is nothing for a lock, an open file and their like."""
    reduce = copyreg.dispatch_table.get(type(value))
    try:
        state = value.__reduce_ex__(4) if reduce is None else reduce(value)
    except (TypeError, RuntimeError, NotImplementedError):
        return []
    if isinstance(state, str):
        return [state]
    # The first part only says how to make the object.
    return [list(part) if isinstance(part, Iterator) else part for part in state[1:]]

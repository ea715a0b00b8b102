"""The user's own modules that some code imports, found without running any of them."""

import ast
import dis
import importlib.machinery
import importlib.util
import sys
import sysconfig
import types
from collections.abc import Iterator
from pathlib import Path

_LIBRARIES = [Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")] + [Path(__file__).parent]
_SUFFIXES = (*importlib.machinery.SOURCE_SUFFIXES, *importlib.machinery.EXTENSION_SUFFIXES)

# Code that calls one of these loads other code whose name is known only as it runs.
_LOADING_BUILTINS = {"__import__", "exec"}
_LOADING_FUNCTIONS = {"import_module", "spec_from_file_location", "run_path", "run_module", "CDLL", "LoadLibrary"}


def is_installed(module: str | None) -> bool:
    """Whether a loaded module belongs to Python or to an installed package, and not to the user."""
    file = getattr(sys.modules.get(module or ""), "__file__", None)
    if file is None:
        return module in sys.builtin_module_names
    return _is_in_a_library(Path(file))


def _is_in_a_library(path: Path) -> bool:
    return any(path.is_relative_to(folder) for folder in _LIBRARIES)


def code_objects(code: types.CodeType) -> Iterator[types.CodeType]:
    """`code` itself, and that of the functions, classes and comprehensions inside it."""
    yield code
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from code_objects(inner)


class Imports:
    """Collects the user's modules, and the modules that those import. A package counts as a whole."""

    def __init__(self) -> None:
        self.contents: dict[Path, bytes] = {}
        """Each file's code, without its comments and its layout."""
        self.unknown: list[str] = []
        """What the code depends on that cannot be followed."""
        self._packages: set[str] = set()

    def add_module(self, module: types.ModuleType) -> None:
        file = getattr(module, "__file__", None)
        if file is not None and not _is_in_a_library(Path(file)):
            self._add_file(Path(file))
        if module.__name__ in sys.modules:
            self._add_package(module.__name__)

    def add_imports_of(self, code: types.CodeType, package: str | None) -> None:
        """Adds what `code` imports. Its relative imports start from `package`."""
        for part in code_objects(code):
            steps = [step for step in dis.get_instructions(part) if step.opname != "EXTENDED_ARG"]
            for index, step in enumerate(steps):
                if step.opname == "IMPORT_NAME":
                    # An import statement loads its number of leading dots, then its names, and then imports.
                    is_relative = steps[index - 2].argval != 0
                    self._add_package((package or "") if is_relative else step.argval)
                elif step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in _LOADING_BUILTINS:
                    self.unknown.append(f"the code that `{step.argval}` loads")
            self.unknown += [f"the code that `{name}` loads" for name in part.co_names if name in _LOADING_FUNCTIONS]

    def _add_package(self, module: str) -> None:
        name = module.partition(".")[0]
        if name in ("", "__main__") or name in self._packages:
            return
        self._packages.add(name)
        try:
            spec = importlib.util.find_spec(name)
        except ValueError:
            # The module was made in memory, and has no file.
            spec = None
        if spec is None:
            if name not in sys.stdlib_module_names:
                self.unknown.append(f"the module {name}, which was not found")
            return
        if spec.has_location and spec.origin is not None and not _is_in_a_library(Path(spec.origin)):
            self._add_file(Path(spec.origin))
        for folder in map(Path, spec.submodule_search_locations or ()):
            if not _is_in_a_library(folder):
                for path in sorted(folder.rglob("*")):
                    self._add_file(path)

    def _add_file(self, path: Path) -> None:
        if path in self.contents or not path.name.endswith(_SUFFIXES) or not path.is_file():
            return
        self.contents[path] = path.read_bytes()
        try:
            tree = ast.parse(self.contents[path])
            code = compile(tree, path, "exec", dont_inherit=True)
        except (SyntaxError, ValueError):
            # A compiled extension, or a file that Python cannot import, counts byte for byte.
            return
        self.contents[path] = ast.dump(tree).encode(errors="replace")
        # Its relative imports stay inside its package, which is added as a whole.
        self.add_imports_of(code, package=None)

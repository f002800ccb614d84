"""Keeps our packages apart from a user's modules of the same names, such as a `config.py` beside a notebook.

Our packages import one another by common names. Here each is loaded under a private name instead, `config` as
`sealbench._config`, and the import statements in our own modules, and only those, are redirected to it. The common
name stays free for the user. Where the user has no such module, it gives the very same module as the private name.

`importlib.import_module` is not redirected, so our code must not give it a package's common name.
"""

import builtins
import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

PACKAGES = ("analysis", "config", "daq", "drivers", "simulators")

_ROOT = Path(__file__).absolute().parent.parent
_PRIVATE = "sealbench._"
_loaded_as: dict[str, str] = {}  # by common name


def install() -> None:
    """Starts redirecting. A package of ours that has been imported already keeps its common name."""
    if _loaded_as:
        return
    for package in PACKAGES:
        is_imported = _is_ours(package, getattr(sys.modules.get(package), "__file__", None))
        _loaded_as[package] = package if is_imported else _PRIVATE + package
    sys.meta_path.insert(0, _Finder())


def import_own(name: str) -> ModuleType:
    """Imports our module of this common name, whatever the user has."""
    return import_module(_loaded_name(name))


def _loaded_name(name: str) -> str:
    package, dot, rest = name.partition(".")
    return _loaded_as.get(package, package) + dot + rest


def _source_of(package: str) -> Path:
    return _ROOT / package / "__init__.py"


def _is_ours(package: str, file: str | None) -> bool:
    return file is not None and Path(file).resolve() == _source_of(package).resolve()


def _redirected_import(
    name: str,
    globals: Mapping[str, Any] | None = None,
    locals: Mapping[str, Any] | None = None,
    fromlist: Sequence[str] = (),
    level: int = 0,
) -> ModuleType:
    """Stands in for `__import__` in our own modules."""
    package = name.partition(".")[0]
    if level or package not in PACKAGES:
        return __import__(name, globals, locals, fromlist, level)
    module = __import__(_loaded_name(name), globals, locals, fromlist)
    return module if fromlist else import_own(package)


_BUILTINS = vars(builtins) | {"__import__": _redirected_import}


class _RedirectingLoader(SourceFileLoader):
    """Runs one of our modules with its import statements redirected."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = _BUILTINS
        super().exec_module(module)


class _AliasLoader(Loader):
    """Gives one of our modules a second name, so that there are never two copies of it."""

    def __init__(self, common_name: str) -> None:
        self._common_name = common_name

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_own(self._common_name)


class _Finder:
    """Finds our modules by their private names, and by their common names where the user has not taken those."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        common_name = name.removeprefix(_PRIVATE)
        package = common_name.partition(".")[0]
        if package not in PACKAGES:
            return _redirecting_spec(name, path) if name.startswith(_PRIVATE) else None
        if name == _loaded_name(common_name):
            if name == _PRIVATE + package:
                source = str(_source_of(package))
                return spec_from_file_location(name, source, loader=_RedirectingLoader(name, source))
            return _redirecting_spec(name, path)
        if name == package:
            return _users_spec(package) or ModuleSpec(name, _AliasLoader(package))
        is_users = name == common_name and sys.modules.get(package) is not import_own(package)
        if is_users or (name != _PRIVATE + package and PathFinder.find_spec(name, path) is None):
            return None
        return ModuleSpec(name, _AliasLoader(common_name))


def _redirecting_spec(name: str, path: Sequence[str] | None) -> ModuleSpec | None:
    spec = PathFinder.find_spec(name, path)
    if spec and isinstance(spec.loader, SourceFileLoader):
        spec.loader = _RedirectingLoader(name, spec.loader.path)
    return spec


def _users_spec(package: str) -> ModuleSpec | None:
    """Finds the user's module of this name, anywhere on the path. A folder of data alone is not one."""
    # Without the places where sealbench is installed, since there our package would hide a folder of the user's.
    path = [entry for entry in sys.path if not (Path(entry) / "sealbench" / "_imports.py").is_file()]
    spec = PathFinder.find_spec(package, path)
    if spec is None or spec.origin:
        return spec
    folders = map(Path, spec.submodule_search_locations or ())
    return spec if any(any(folder.rglob("*.py")) for folder in folders) else None

"""Serves the table of old names to Python's import system. An old name gives the same object as the new one."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from functools import wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from kentongan_compat.old_names import ATTRIBUTES, MODULES, NAMES, PARAMETERS


def current_module(name: str) -> str:
    """Return today's name of a module, which is its own unless it or its package has moved."""
    package, _, last = name.rpartition(".")
    return MODULES.get(name) or (f"{current_module(package)}.{last}" if package else name)


def _by_module(table: dict[str, str]) -> dict[str, dict[str, str]]:
    grouped: dict[str, dict[str, str]] = defaultdict(dict)
    for old, new in table.items():
        module, _, name = old.partition(":")
        grouped[current_module(module)][name] = new
    return dict(grouped)


_NAMES, _ATTRIBUTES, _PARAMETERS = _by_module(NAMES), _by_module(ATTRIBUTES), _by_module(PARAMETERS)
_WITH_OLD_NAMES = {*_NAMES, *_ATTRIBUTES, *_PARAMETERS}


class OldNameFinder(MetaPathFinder):
    """Finds a moved module by its old name, and has a module that lost names loaded with them."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith("kentongan"):
            return None
        if current_module(name) != name:
            return ModuleSpec(name, _MovedModuleLoader())
        if name in _WITH_OLD_NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _OldNamesLoader(name, spec.origin)
            return spec
        return None


class _MovedModuleLoader(Loader):
    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever stands in `sys.modules` afterwards, so the code is never run twice.
        sys.modules[module.__name__] = import_module(current_module(module.__name__))


class _OldNamesLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        moved = _NAMES.get(self.name, {})

        # On demand, because the new home may be a module that imports this one.
        def old_name(name: str) -> Any:
            if name == "__all__":  # for `import *`
                return [each for each in (*vars(module), *moved) if not each.startswith("_")]
            if name not in moved:
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            return resolve_name(moved[name])

        vars(module)["__getattr__"] = old_name
        for old, new in _ATTRIBUTES.get(self.name, {}).items():
            owner, _, attribute = old.partition(".")
            setattr(getattr(module, owner), attribute, _alias(new))
        for old, new in _PARAMETERS.get(self.name, {}).items():
            owner, _, parameter = old.partition(".")
            _accept_old_parameter(getattr(module, owner), parameter, new)


def _accept_old_parameter(owner: Any, old: str, new: str) -> None:
    initialise = owner.__init__

    @wraps(initialise)
    def with_old_name(*arguments: Any, **named: Any) -> None:
        initialise(*arguments, **{new if name == old else name: value for name, value in named.items()})

    owner.__init__ = with_old_name


def _alias(name: str) -> property:
    return property(lambda self: getattr(self, name), lambda self, value: setattr(self, name, value))

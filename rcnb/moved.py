"""Keeping every released name importing, from the table in moved.txt.

An old module is the very same object as its successor, so classes and pickles agree.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType

_LINES = Path(__file__).with_suffix(".txt").read_text("utf-8").splitlines()
_ROWS = [line.split() for line in _LINES if line.strip() and not line.startswith("#")]
NEW_NAMES = {f"rcnb.{old}": f"rcnb.{new}" for old, new in _ROWS}

_RENAMED: dict[str, dict[str, str]] = {}  # for each of today's modules, the names that it has lost
for _old in (old for old in NEW_NAMES if ":" in old):
    _module, _name = _old.split(":")
    _today = NEW_NAMES.get(_module) or NEW_NAMES.get(f"{_module}/", _module)
    _RENAMED.setdefault(_today, {})[_name] = NEW_NAMES[_old]


class OldNames:
    """The finder and loader of the old names. It must come first in `sys.meta_path`."""

    def find_spec(self, name: str, path: Sequence[str] | None, *_: object) -> ModuleSpec | None:
        if name in NEW_NAMES or f"{name}/" in NEW_NAMES:
            return ModuleSpec(name, self, is_package=name not in NEW_NAMES)  # type: ignore[arg-type]
        if name in _RENAMED and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _WithOldNames(name, str(spec.origin))
            return spec
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes a blank module, which `exec_module` replaces or fills."""

    def exec_module(self, blank: ModuleType) -> None:
        old = blank.__name__
        if old in NEW_NAMES:
            sys.modules[old] = import_module(NEW_NAMES[old])
            return
        # An old package stays apart from its successor, since two may have merged into one.
        package = import_module(NEW_NAMES[f"{old}/"])

        def find(name: str) -> object:
            if f"{old}.{name}" in NEW_NAMES or f"{old}.{name}/" in NEW_NAMES:
                return import_module(f"{old}.{name}")
            return getattr(package, name)

        vars(blank).update(__doc__=package.__doc__, __getattr__=find)


class _WithOldNames(SourceFileLoader):
    """Loads a module so that it also answers to the names that have left it."""

    def exec_module(self, module: ModuleType) -> None:
        def find(name: str) -> object:
            if name not in _RENAMED[self.name]:
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            home, new_name = _RENAMED[self.name][name].split(":")
            return getattr(import_module(home), new_name)

        vars(module)["__getattr__"] = find
        super().exec_module(module)

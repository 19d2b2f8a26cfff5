"""Importing a package's names and modules when they are first used."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path


def exports(package: str) -> dict[str, str]:
    """Each name that the package's stub imports, with its module below the package."""
    stub = Path(sys.modules[package].__path__[0], "__init__.pyi").read_text("utf-8")
    lines = (line.split() for line in stub.splitlines() if line.startswith("from "))
    return {name: module.removeprefix(f"{package}.") for _, module, *_, name in lines}


def attach(
    package: str, homes: dict[str, str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """`__getattr__` and `__dir__` for `package`. `homes` gives the module of each name."""
    namespace = vars(sys.modules[package])

    def find(name: str) -> object:
        if name in homes:
            namespace[name] = getattr(import_module(f"{package}.{homes[name]}"), name)
            return namespace[name]
        if name.isidentifier() and not name.startswith("_"):
            try:
                return import_module(f"{package}.{name}")
            except ModuleNotFoundError as error:
                if error.name != f"{package}.{name}":
                    raise
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    def names() -> list[str]:
        return sorted({*namespace, *homes, *(home.partition(".")[0] for home in homes.values())})

    return find, names

"""Public names that are imported when they are first used."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def importer(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A package's `__getattr__`. `homes` maps each module to its names, between spaces."""

    def find(name: str) -> Any:
        for module, names in homes.items():
            if name in names.split():
                home = import_module(f"ventres.{module}")
                return home if name == module else getattr(home, name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return find

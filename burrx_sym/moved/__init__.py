"""Module paths of earlier releases, which pickles name, led to where their contents are now."""

from __future__ import annotations

import functools
import importlib
import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType


@functools.cache
def _homes() -> dict[str, list[str]]:
    lines = Path(__file__).with_name("modules.txt").read_text(encoding="utf-8").splitlines()
    rows = ([f"burrx_sym.{name}" for name in line.split()] for line in lines[1:])
    return {old: new for old, *new in rows}


def forwarding(old: str) -> Callable[[str], object]:
    """The `__getattr__` of an old module, or of the folder that has taken its name."""

    def find(name: str) -> object:
        # `from folder import module` asks for the name before it imports the module.
        folder = Path(__file__).parents[2].joinpath(*old.split("."))
        if not (name.startswith("__") or (folder / f"{name}.py").exists()):
            for home in map(importlib.import_module, _homes()[old]):
                if hasattr(home, name):
                    return getattr(home, name)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    return find


class _OldModules:
    """An importer that is asked last, and so only for modules that have no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if not name.startswith("burrx_sym.") or name not in _homes():
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = forwarding(module.__name__)


def install() -> None:
    sys.meta_path.append(_OldModules())

"""Finding and loading derivations."""

from __future__ import annotations

import importlib.util
import sys
from pathlib import Path

from burrx_sym.audit.paper import Paper
from burrx_sym.errors import InvalidInput

_PACKAGE = Path(__file__).resolve().parents[1]
_IN_WHEEL, _IN_CHECKOUT = _PACKAGE / "_derivations", _PACKAGE.parent / "derivations"
_FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT


def paper_names() -> tuple[str, ...]:
    """The names of the papers that come with the workbench."""
    return tuple(sorted(path.parent.name for path in _FOLDER.glob("*/__init__.py")))


def load_paper(name: str) -> Paper:
    """The derivation of one of the papers that come with the workbench, such as "mustafa2011"."""
    if name not in paper_names():
        raise InvalidInput(f"no paper is named {name!r}; the papers are {', '.join(paper_names())}")
    module_name = f"_burrx_derivation_{name}"
    if module_name not in sys.modules:
        spec = importlib.util.spec_from_file_location(module_name, _FOLDER / name / "__init__.py")
        assert spec is not None
        assert spec.loader is not None
        module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
        try:
            spec.loader.exec_module(module)
        except BaseException:
            del sys.modules[module_name]
            raise
    paper: Paper = sys.modules[module_name].paper
    return paper

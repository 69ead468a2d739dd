"""Finding and loading derivations."""

from __future__ import annotations

import importlib.util
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

from burrx_sym.audit.paper import Paper
from burrx_sym.errors import BurrxError, InvalidInput
from burrx_sym.shipped import shipped

_FOLDER = shipped("derivations")
_USERS = "_burrx_users_derivation"


def paper_names() -> tuple[str, ...]:
    """The names of the papers that come with the workbench."""
    return tuple(sorted(path.parent.name for path in _FOLDER.glob("*/__init__.py")))


def load_paper(name: str) -> Paper:
    """The derivation of one of the papers that come with the workbench, such as "mustafa2011"."""
    if name not in paper_names():
        raise InvalidInput(f"no paper is named {name!r}; the papers are {', '.join(paper_names())}")
    module_name = f"_burrx_derivation_{name}"
    if module_name not in sys.modules:
        _run(module_name, _FOLDER / name / "__init__.py")
    paper: Paper = sys.modules[module_name].paper
    return paper


def _run(name: str, file: Path) -> ModuleType:
    """Run a file as the module `name`. It is compiled afresh, and leaves no bytecode behind."""
    folders = [str(file.parent)] if file.name == "__init__.py" else None
    loader = SourceFileLoader(name, str(file))
    spec = importlib.util.spec_from_file_location(
        name, file, loader=loader, submodule_search_locations=folders
    )
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        exec(loader.source_to_code(file.read_bytes(), str(file)), module.__dict__)
    except BaseException:
        del sys.modules[name]
        raise
    return module


@contextmanager
def users_paper(path: Path) -> Iterator[Paper]:
    """The `paper` that a user's file or package defines. The file is run, as Python would run it.

    Claims are lazy, so the user's code also runs inside the block. Whatever it raises, there or in
    loading, becomes InvalidInput with the file and the line.
    """
    file = path / "__init__.py" if path.is_dir() else path
    if not file.is_file():
        raise InvalidInput(f"{file}: there is no such file; 'burrx new NAME' writes one")
    whole = file.resolve()
    sys.path.insert(0, str(whole.parent))  # For the modules beside it.
    try:
        paper = getattr(_run(_USERS, whole), "paper", None)
        if not isinstance(paper, Paper):
            raise InvalidInput("it must define paper = Paper(...); 'burrx new NAME' shows how")
        if not paper.ids:
            raise InvalidInput("its paper has no claims, so nothing would be checked")
        yield paper
    except (Exception, SystemExit) as error:
        raise InvalidInput(f"{_place(error, file)}: {_cause(error)}") from error
    finally:
        with suppress(ValueError):
            sys.path.remove(str(whole.parent))
        for name in [name for name in sys.modules if name.partition(".")[0] == _USERS]:
            del sys.modules[name]


def _place(error: BaseException, file: Path) -> str:
    """The last line of the user's own that the error passed through."""
    steps = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        steps.append((error.filename, error.lineno))
    whole = file.resolve()
    for name, line in reversed(steps):
        step = Path(name)
        installed = "site-packages" in step.parts or step.is_relative_to(Path(__file__).parents[1])
        if step == whole or (step.is_relative_to(whole.parent) and not installed):
            shown = file if step == whole else file.parent / step.relative_to(whole.parent)
            return f"{shown}:{line or 1}"
    return str(file)


def _cause(error: BaseException) -> str:
    if isinstance(error, BurrxError):
        return str(error)
    detail = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {detail}" if detail else type(error).__name__

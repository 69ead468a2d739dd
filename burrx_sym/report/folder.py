"""Replacing the generated files of a folder all together, and no others.

A list in the folder records a digest of each generated file. That tells a stale file, which is
removed, from one that the user added or edited, which is never lost.
"""

from __future__ import annotations

import json
import os
import re
import shutil
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from hashlib import sha256
from itertools import count
from pathlib import Path

from burrx_sym.errors import InvalidInput

_LIST = ".generated.json"
_NAME = r"[A-Za-z0-9][\w.-]*"


def is_plain_name(name: str) -> bool:
    """Whether a name is safe as that of a file and as a LaTeX label."""
    return bool(re.fullmatch(_NAME, name, re.ASCII))


def check_folder(folder: Path) -> None:
    """Raise `InvalidInput` unless files can be written in the folder. Nothing is left behind."""
    with _explained(folder):
        nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InvalidInput(f"{nearest} is a file, not a folder; choose another folder")
        _new_folder(nearest).rmdir()


def replace_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Make `files`, given by relative path, the folder's generated files, or change nothing."""
    check_folder(folder)
    digests = {name: sha256(content).hexdigest() for name, content in sorted(files.items())}
    files = {**files, _LIST: json.dumps(digests, indent=2).encode() + b"\n"}
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
        staging = _new_folder(folder)
        moves: list[tuple[Path, Path]] = []
        try:
            recorded = _recorded(folder)
            for number, name in enumerate(sorted({*recorded, *files})):
                target, old, new = folder / name, staging / f"{number}.old", staging / str(number)
                digest = sha256(target.read_bytes()).hexdigest() if target.is_file() else None
                if digest and (name == _LIST or digest in (recorded.get(name), digests.get(name))):
                    moves.append((target, old))
                elif name in files and os.path.lexists(target):
                    moves.append((target, _spare_name(target)))
                if name in files:
                    new.write_bytes(files[name])
                    target.parent.mkdir(exist_ok=True)
                    moves.append((new, target))
            _move_all(moves)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        for emptied in {(folder / name).parent for name in recorded} - {folder}:
            with suppress(OSError):
                emptied.rmdir()


def _new_folder(parent: Path) -> Path:
    """An ordinary folder with an unused name.

    On Windows, files made in one of `tempfile`'s are their owner's alone, and in a read-only
    folder `tempfile` tries two billion names before it gives up.
    """
    (folder := parent / f".writing-{uuid.uuid4().hex[:12]}").mkdir()
    return folder


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move, or undo those that were made."""
    begun = []
    try:
        for source, destination in moves:
            begun.append((source, destination))
            source.replace(destination)
    except BaseException:
        for source, destination in reversed(begun):
            if not os.path.lexists(source):
                destination.replace(source)
        raise


def _recorded(folder: Path) -> dict[str, str]:
    try:
        listed = dict(json.loads((folder / _LIST).read_bytes()))
    except (FileNotFoundError, ValueError, TypeError):
        return {}
    return {k: v for k, v in listed.items() if all(map(is_plain_name, str(k).split("/")))}


def _spare_name(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.kept-{n}{path.suffix}") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InvalidInput(
            f"cannot write in {folder} ({error.strerror or error}); choose another folder"
        ) from error

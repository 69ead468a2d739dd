"""What `write_report` does to the folder."""

import errno
import os
from dataclasses import replace
from pathlib import Path

import pytest

from burrx_sym.errors import InvalidInput
from burrx_sym.report import write_report


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def small(audit):
    return replace(audit, findings=audit.findings[:1])


def test_the_same_audit_gives_the_same_bytes(audit, report, tmp_path):
    assert contents(write_report(audit, tmp_path)) == contents(report)


def test_stale_files_go_and_the_users_stay(small, tmp_path):
    folder = write_report(small, tmp_path)
    (folder / "notes.txt").write_text("mine")
    (folder / "report.tex").write_text("edited")
    write_report(replace(small, findings=()), tmp_path)
    assert not (folder / "equations").exists()
    assert (folder / "notes.txt").read_text() == "mine"
    assert (folder / "report.kept-1.tex").read_text() == "edited"
    assert (folder / "report.tex").read_text().startswith(r"\documentclass")


def test_a_failing_figure_leaves_the_earlier_report(small, tmp_path):
    before = contents(write_report(small, tmp_path))
    broken = replace(small.findings[0], draw=lambda axes: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        write_report(replace(small, findings=(broken,)), tmp_path)
    assert contents(tmp_path / "sample") == before


@pytest.mark.parametrize("moves", range(9))
def test_an_interruption_leaves_the_earlier_report(small, tmp_path, monkeypatch, moves):
    before = contents(write_report(small, tmp_path))
    move, made = Path.replace, []

    def interrupted(source, destination):
        made.append(move(source, destination))
        if len(made) == moves + 1:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_report(replace(small, title="New", findings=()), tmp_path)
    assert contents(tmp_path / "sample") == before


def test_a_file_is_not_a_folder(small, tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InvalidInput, match="taken is a file"):
        write_report(small, tmp_path / "taken")


def test_an_unwritable_folder_is_explained(small, tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(os, "mkdir", refuse)
    with pytest.raises(InvalidInput, match=r"cannot write in .*Permission denied"):
        write_report(small, tmp_path)


def test_a_name_cannot_leave_the_folder(small, tmp_path):
    with pytest.raises(InvalidInput, match="cannot name a file"):
        write_report(replace(small, paper="../up"), tmp_path / "out")

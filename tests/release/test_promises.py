"""Programs written against a release, and files stored with it, keep working."""

import importlib
import json
import pickle
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import burrx_sym
from burrx_sym import moved
from burrx_sym.cli import main

HERE = Path(__file__).parent
record = SimpleNamespace(**runpy.run_path(str(HERE / "record.py")))
RELEASES = sorted(path.parent for path in HERE.glob("*/names.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def broken_arguments(old, new):
    """Old arguments keep their place, name, kind and default. New ones are optional."""
    now = {x[0]: x for x in new}
    for place, (name, kind, default) in enumerate(old):
        if name not in now:
            yield f"{name} is gone"
        elif now[name][1] != kind and (kind, now[name][1]) != (
            "KEYWORD_ONLY",
            "POSITIONAL_OR_KEYWORD",
        ):
            yield f"{name} is passed in another way"
        elif "POSITIONAL" in kind and new.index(now[name]) != place:
            yield f"{name} has moved"
        elif default not in (None, now[name][2]):
            yield f"{name} has another default"
    for name, kind, default in new:
        if default is None and not kind.startswith("VAR") and name not in [x[0] for x in old]:
            yield f"{name} is new and required"


def broken(old, new):
    for name, before in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        after = new[name]
        faults = [f"{x} is no base" for x in before.get("bases", ()) if x not in after["bases"]]
        faults += broken_arguments(before.get("arguments", []), after.get("arguments", []))
        faults += broken(before.get("members", {}), after.get("members", {}))
        yield from (f"{name}: {fault}" for fault in faults)


def missing(old, new, place=""):
    """Where JSON lacks a key or an item that it had, or has a value of another type."""
    if isinstance(old, dict | list) and type(new) is type(old):
        before, after = (x if isinstance(x, dict) else dict(enumerate(x)) for x in (old, new))
        for key, value in before.items():
            here = f"{place}/{key}"
            yield from missing(value, after[key], here) if key in after else [here]
    elif old is not None and (type(new) is not type(old) or (place == "/format" and new != old)):
        yield place


@each_release
def test_public_calls_keep_their_arguments(release):
    assert not list(broken(read(release / "names.json"), record.interface()["names"]))


@pytest.mark.parametrize(
    "changed",
    [
        lambda a, c=1, *, d=2: 0,
        lambda b, a, *, d=2: 0,
        lambda a, b, *, d=2: 0,
        lambda a, b=2, *, d=2: 0,
        lambda a, *, b=1, d=2: 0,
        lambda a, b=1, *, d=2, e: 0,
    ],
)
def test_a_changed_call_is_noticed(changed):
    old = {"f": record.described(lambda a, b=1, *, d=2: 0)}
    assert list(broken(old, {"f": record.described(changed)}))
    assert not list(broken(old, {"f": record.described(lambda a, b=1, c=0, *, d=2, e=3: 0)}))


@each_release
def test_commands_keep_their_options(release):
    now = record.interface()["commands"]
    for command, options in read(release / "commands.json").items():
        for flag, old in options.items():
            new = now[command][flag]
            assert (new["switch"], new["default"]) == (old["switch"], old["default"]), flag
            assert new["repeatable"] >= old["repeatable"], flag
        required = {flag for flag, x in now[command].items() if x["required"]}
        assert required <= {flag for flag, x in options.items() if x["required"]}


@pytest.mark.parametrize(
    ("module", "name"), [("burrx_sym.report", "latex"), ("burrx_sym.models.distribution", "Family")]
)
def test_imports_of_the_released_manual(module, name):
    assert getattr(importlib.import_module(module), name).__name__ == name


@each_release
def test_pickles_open_and_work(release):
    for content, use, expected in pickle.loads((release / "objects.pickle").read_bytes()):
        thing = pickle.loads(content)
        assert record.used(thing, use) == pytest.approx(expected, rel=1e-7), thing
        assert record.used(pickle.loads(pickle.dumps(thing)), use) == record.used(thing, use)


@each_release
def test_a_pickled_lifetime_equals_one_built_now(release):
    stored = pickle.loads((release / "objects.pickle").read_bytes())
    built = record.lifetimes()
    assert [pickle.loads(content) for content, *_ in stored[: len(built)]] == built


@each_release
def test_a_derivation_file_gives_its_report(release, tmp_path):
    (tmp_path / "draft.py").write_bytes((release / "draft.py.txt").read_bytes())
    main(["check", str(tmp_path / "draft.py"), "--out", str(tmp_path)])
    old, new = read(release / "report.json"), read(tmp_path / "draft" / "report.json")
    assert not list(missing(old, new))
    for key in ("id", "verdict", "printed"):
        assert [claim[key] for claim in new["claims"]] == [claim[key] for claim in old["claims"]]


@each_release
@pytest.mark.parametrize("command", record.COMMANDS)
def test_json_keeps_its_keys(release, command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("lives.csv").write_text("\n".join(map(str, ["time", *record.LIVES])))
    main(record.COMMANDS[command])
    assert not list(missing(read(release / f"{command}.json"), json.loads(capsys.readouterr().out)))


def test_moved_modules_lead_to_their_contents():
    from burrx_sym.inference.fitting import fit
    from burrx_sym.models.families import Gamma

    assert (fit, Gamma) == (burrx_sym.fit, burrx_sym.Gamma)
    for old in moved._homes():
        with pytest.raises(AttributeError, match="has no attribute 'absent'"):
            _ = importlib.import_module(old).absent  # It has looked in every new home.

"""Study files as people write them, and the folder that `burrx study` writes."""

import csv
import math
import re
from pathlib import Path

import pytest

from burrx_sym import EquivalenceStudy, InvalidInput
from burrx_sym.cli import main

UNIT = '\n[unit]\nfamily = "exponential"\nset = { rate = 2 }\n'
PAIR = 'system = "series(a, b)"\n'
#: Every key of format 1. Files like it are stored by users, so this text must go on working.
FORMAT_1 = r"""
format = 1
title = "Pumps & <b>valves</b>, 100% $x_1"
edges = [["s", "=a_1"], ["=a_1", "b$"], ["b$", "t"]]
terminals = ["s", "t"]
directed = true
levels = [0.5, "1/3"]
reduction = ["hazard", ["lambda"]]
within = [0, inf]
spares = ["hot", "warm", "unsure", "early", "late"]
sets = [["=a_1"]]
reduced_sets = [["=a_1"], ["b$"]]
digits = 16

[unit]
sf = 'e^{-\lambda u}'
variable = "u"
support = [0, inf]
assume = ["lambda < 100"]
set = { lambda = 2 }

[units."b$"]
set = { lambda = "1/1000" }

[spare.warm]
dormant = 0.25

[spare.unsure]
switch = 0.9

[spare.early]
switch = { family = "exponential", set = { rate = 1 } }

[spare.late]
switch = { hazard = "1" }
switch_ages = "from switch-over"
"""


@pytest.fixture
def read(tmp_path):
    def study(text, encoding="utf-8"):
        (tmp_path / "design.toml").write_bytes(text.encode(encoding))
        return EquivalenceStudy.from_file(tmp_path / "design.toml")

    return study


def rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_format_1_gives_its_whole_folder(tmp_path, capsys, pdflatex):
    (tmp_path / "all.toml").write_text(FORMAT_1, encoding="utf-8")
    out = tmp_path / "out"
    assert main(["study", str(tmp_path / "all.toml"), "--out", str(out)]) == 0
    a, s = 2, 0.001  # With the other unit in series, an MTTF is a Laplace transform at s.
    gains = {"none": 0, "hot": a / (2 * a + s) / (a + s), "warm": a / (1.25 * a + s) / (a + s)}
    gains |= {"unsure": 0.9 * a / (a + s) ** 2, "early": a / (a + 1 + s) / (a + s)}
    gains["late"] = gains["early"]
    means = {x["spare"]: float(x["mttf"]) for x in rows(out / "mttf.csv")}
    assert means == pytest.approx({x: 1 / (a + s) + y for x, y in gains.items()}, rel=1e-14)
    factors = rows(out / "mean-factors.csv")
    assert len(factors) == 5 * 4
    for row in factors:
        if row["reduced"] == "'=a_1":  # A spreadsheet must not run it.
            assert float(row["factor"]) == pytest.approx(
                (1 / means[row["spare"]] - s) / a, rel=1e-13
            )
        else:
            assert (row["factor"], "at best 0.5" in row["reason"]) == ("", True)
    first = rows(out / "fractiles.csv")[1]
    assert (first["level"], float(first["time"])) == ("1/3", pytest.approx(math.log(3) / (a + s)))
    assert len(rows(out / "survival-factors.csv")) == 5 * 2 * 4
    html = (out / "study.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;valves" in html
    assert "<b>valves" not in html
    assert re.search('title="no rho in [^"]*at best[^"]*">–<', html)
    assert pdflatex(out / "study.tex") == []
    assert "10 of 20 cells have a mean factor" in capsys.readouterr().out


def test_the_new_file_works_and_its_tables_fill_one_page_each(tmp_path, monkeypatch, pdflatex):
    monkeypatch.chdir(tmp_path)
    assert (main(["new", "--study"]), main(["new", "--study"])) == (0, 2)
    study = EquivalenceStudy.from_file("design.toml")
    assert (len(study.sets), sum(study.sets.values())) == (13, 31)
    study.write("out")
    assert Path("out/results.tex").read_text(encoding="utf-8").count("{Reduced units}") == 2 * 2 + 2
    assert pdflatex(tmp_path / "out" / "study.tex") == []


def test_each_suggestion_of_the_new_file_works(tmp_path, monkeypatch, read):
    monkeypatch.chdir(tmp_path)
    main(["new", "--study", "start"])
    text = re.sub(
        r"(?m)^# (\[|largest|family|set =|dormant|switch)", r"\1", Path("start.toml").read_text()
    )
    study = read(text.replace('spares = ["hot", "cold"]', ""))
    assert {spare for spare, _ in study.designs} == {
        "none",
        "hot",
        "cold",
        "warm",
        "unsure",
        "imperfect",
    }


@pytest.mark.parametrize(
    "structure",
    [
        'system = "Parallel(series(a, b), k_out_of_n(2, c, d))"',
        'paths = [["a", "b"], ["c", "d"]]',
        "paths = [[1, 2], [3, 4]]",
        'edges = [["in", "a"], ["a", "b"], ["b", "out"], ["in", "c"], ["c", "d"], ["d", "out"]]',
        'edges = [["in", "x", "a"], ["x", "out", "b"], ["in", "y", "c"], ["y", "out", "d"]]',
    ],
)
def test_each_way_to_state_a_system(read, structure):
    study = read(structure + UNIT)
    assert study.mttf.iloc[0] == pytest.approx(2 / 4 - 1 / 8, rel=1e-13)
    assert list(study.sets.values()) == [4, 2, 4, 4, 1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_windows_saves_it(read, encoding):
    study = read(('system = "series(vålve,\xa0b)"' + UNIT).replace("\n", "\r\n"), encoding)
    assert study.sets == {"vålve": 2, "vålve, b": 1}


def test_a_formula_that_is_a_distribution_only_at_its_values(read):
    unit = '[unit]\nsf = "p*exp(-a*t) + q*exp(-2*t)"\nset = { p = 0.25, q = 0.75, a = 1 }'
    study = read(f'system = "x"\nreduction = "a"\nspares = ["cold"]\n{unit}')
    assert study.mean_factors.iloc[0, 0] == pytest.approx(0.25 / (2 * 0.625 - 0.375), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        (
            """system = "series(1, 2)"
            unit = { sf = "exp(-a*t - a_2*t)", set = { a = 1, a_2 = 5 } }
            units.2.set = { a = 2 }""",
            1 / 13,
        ),
        (
            """system = "series(a, b_1, 'c-d', '3')"
            unit = { family = "exponential", set = { rate = 1 } }
            units = { b_1.set.rate = 2, c-d.set.rate = 4, 3.set.rate = 8 }""",
            1 / 15,
        ),
    ],
    ids=["a parameter", "another unit's"],
)
def test_a_subscript_takes_no_name_that_is_in_use(read, text, mean):
    assert read(text).mttf.iloc[0] == pytest.approx(mean, rel=1e-12)


def test_a_family_in_the_users_letters(read, tmp_path):
    unit = '[unit]\nfamily = "exponential"\nset = { rate = "alpha", alpha = 2e-5 }'
    study = read(f'system = "a"\nreduction = "alpha"\nspares = ["hot"]\ndigits = 20\n{unit}')
    assert str(study.formulas.mttf.iloc[0]) == "1/alpha"
    tex = (study.write(tmp_path).parent / "results.tex").read_text(encoding="utf-8")
    assert r"level $\omega$" in tex
    assert r"\alpha = 2 \times 10^{-5}" in tex
    assert rows(tmp_path / "mean-factors.csv")[0]["factor"] == "0.66666666666666666667"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAIR + "level = [0.5]" + UNIT, "no key 'level'; did you mean 'levels'"),
        (PAIR + UNIT + "famly = 1", r"\[unit\]: there is no key 'famly'"),
        (PAIR + UNIT + "levels = [0.5]", "'levels' must stand above"),
        (PAIR + UNIT + "[units.z]\nset = { rate = 1 }", r"\[units.z\]: the system has no such"),
        (PAIR + 'sets = [["z"]]' + UNIT, "no unit is named 'z'"),
        (PAIR + 'spares = ["warm"]' + UNIT, r"\[spare.warm\]: give it dormant"),
        (PAIR + 'spares = ["cld"]' + UNIT, "'cld' is not hot, warm or cold"),
        (PAIR + 'spares = ["hot"]' + UNIT + "[spare.x]\nswitch = 0.9", "not among spares"),
        (PAIR + UNIT + "[spare.x]\nswitch = 1.5", r"\[spare.x\]: switch"),
        (PAIR + UNIT.replace("rate", "rte"), "set: there is no key 'rte'; did you mean 'rate'"),
        (PAIR + '[unit]\nsf = "exp(-a*t)"', "a has no value"),
        (PAIR + '[unit]\nsf = "exp(-\\lambda t)"', "line 3.*single quotes"),
        (PAIR + '[unit]\nsf = "exp(-\\theta t)"', "theta for its own.*single quotes"),
        (PAIR + UNIT.replace("2", "[1, 2]"), "rate takes one number"),
        (PAIR + UNIT.replace("2", "1/3"), "fraction or a Greek letter in quotes"),
        (PAIR + UNIT + "rate = 1", "goes under set"),
        (PAIR + UNIT + "[unit.a]", r"\[units.NAME\]"),
        (PAIR + UNIT + "[spares.warm]", r"\[spare.NAME\]"),
        (PAIR + UNIT + "[spare.none]\nswitch = 0.9", "the system as it is"),
        (PAIR + UNIT + "[spare.x]\ndormant = 0", "is a cold spare"),
        ('system = "k_out_of_n(2, 3, a, b, c)"' + UNIT, "3 could be a number of units"),
        ('system = "series(3)"' + UNIT, "3 could be a number of units"),
        (PAIR, "unit 'a' has no lifetime"),
        (UNIT, "give one of system, paths and edges"),
        ('system = "series(a, a)"' + UNIT, "'a' stands twice"),
        ('system = "open(a).write(b)"' + UNIT, "is not a unit's name"),
        ("format = 2\n" + PAIR + UNIT, "its format is 2"),
        ("\0" * 40, "a short text in TOML"),
    ],
)
def test_a_fault_in_a_file_is_named(read, text, message):
    with pytest.raises(InvalidInput, match=f"design.toml: .*{message}"):
        read(text)

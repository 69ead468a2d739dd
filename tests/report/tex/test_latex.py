import shutil

import mpmath
import pandas as pd
import pytest
import sympy as sp

from burrx_sym.errors import InvalidInput
from burrx_sym.report import latex

PREAMBLE = r"\documentclass{article}\usepackage{amsmath,amssymb,array,booktabs,graphicx,longtable}"
FONTS = r"\usepackage[T1]{fontenc}\usepackage{lmodern}"


def document(path, body):
    path.write_text(rf"{PREAMBLE}{FONTS}\begin{{document}}{body}\end{{document}}", "utf-8")
    return path


def test_text_is_escaped():
    assert latex(r"a_b & \x ≤ é") == r"a\_b \& \textbackslash{}x $\leq$ \'{e}"


def test_numbers_keep_their_digits_unless_told_otherwise():
    with mpmath.workdps(40):
        number = mpmath.mpf("3.141592653589793238462643383279502884197")
    assert latex(number) == "3.141592653589793238462643383279502884197"
    assert latex(number, digits=20) == "3.1415926535897932385"
    assert latex(123456789.0, digits=3) == r"1.23 \times 10^{8}"


def test_a_frame_is_a_booktabs_table():
    frame = pd.DataFrame({"5%": [2 / 3, None], "n": [123456, 2]}, pd.Index(["a", "b"], name="θ"))
    lines = latex(frame, digits=3).splitlines()
    assert lines[lines.index(r"\toprule") + 1 : lines.index(r"\bottomrule")] == [
        r"$\theta$ & 5\% & n \\",
        r"\midrule",
        r"a & $0.667$ & $123456$ \\",
        r"b & none & $2$ \\",
    ]


def test_a_formula_is_broken_only_when_given_a_width():
    long = sp.Add(*sp.symbols("a1:40"))
    assert "\n" not in latex(long)
    assert latex(long, width=30).startswith(r"\begin{aligned}")


@pytest.mark.parametrize("thing", [None, object(), [1], True, sp.Symbol, b"x"])
def test_anything_else_is_refused(thing):
    with pytest.raises(InvalidInput, match="latex takes"):
        latex(thing)


@pytest.mark.parametrize("option", [{"digits": 0}, {"digits": 2.5}, {"width": float("nan")}])
def test_bad_options_are_named(option):
    with pytest.raises(InvalidInput, match=next(iter(option))):
        latex(1.5, **option)


def test_only_right_forms_can_be_quoted(report):
    assert r"2 \lambda \theta t e^" in (report / "equations/eq-3.1.tex").read_text()
    assert not (report / "equations/eq-4.tex").exists()
    assert "0.0079" not in (report / "tables/table-1.tex").read_text()


def test_the_report_compiles_inside_its_margins(report, tmp_path, pdflatex):
    assert pdflatex(shutil.copytree(report, tmp_path / "copy") / "report.tex") == []


def test_fragments_and_findings_fit_an_article(audit, report, tmp_path, pdflatex):
    copy = shutil.copytree(report, tmp_path / "copy")
    inputs = [rf"\input{{{path.relative_to(copy).as_posix()}}}" for path in copy.glob("*/*.tex")]
    body = "\n\n".join([*inputs, *map(latex, audit.findings), latex(pd.DataFrame({"a": []}))])
    assert pdflatex(document(copy / "mine.tex", body)) == []


def test_no_character_breaks_compilation(tmp_path, pdflatex):
    codes = [*range(0x400), *range(0x1D00, 0x1F00), *range(0x2000, 0x2300), 0xFB01, 0xFF05]
    texts = [f"a{chr(code)}" for code in codes]
    body = "\n\n".join(f"{latex(text)} ${latex(sp.Symbol(text))}$" for text in texts)
    assert pdflatex(document(tmp_path / "all.tex", body)) == []

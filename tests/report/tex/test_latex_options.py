"""Symbols, named parts, captions and notebook displays."""

import re

import pandas as pd
import pytest
import sympy as sp

from burrx_sym import BurrX, BurrXG, InvalidInput, MarshallOlkin, latex, parse_latex, t, verify

a, lam, theta = sp.symbols("a lambda theta", positive=True)
UNIT = BurrX(theta, rate=lam)
MARKUP = r"=<b>R&D</b> 5% a_b $y$ \(z\)"
FRAME = pd.DataFrame({MARKUP: [2 / 3, lam]}, index=[MARKUP, "x"])


def test_symbols_are_renamed_by_symbol_or_name_and_all_at_once():
    renamed = latex(UNIT.cdf(t), symbols={theta: lam, "λ": "theta", "t": "x"})
    assert renamed == r"\left(1 - e^{-\theta x^{2}}\right)^{\lambda}"
    assert r"\mathrm{R\&D\%}" in latex(UNIT, symbols={"theta": "R&D%"})
    assert latex(sp.Function("R")(t), symbols={"R": "S"}) == r"S{\left(t\right)}"
    assert r"$\mu$" in latex(FRAME, symbols={lam: "mu"})


def test_a_new_name_is_not_captured_by_an_integral():
    y = sp.Dummy("y")
    tex = latex(sp.Integral(sp.exp(-y), (y, t, sp.oo)), symbols={t: "y"})
    assert tex == r"\int_{y}^{\infty} e^{-y^{\prime}}\,dy^{\prime}"


def read_back(tex):
    """The formula with each name replaced by what the print says it is."""
    first, *rest = (line[1:].rstrip(", \\") for line in tex.splitlines()[1:-1])
    formula = parse_latex(first)
    for line in reversed(rest):
        name, part = re.sub(r".*where [} ]+", "", line).split(" = ")
        formula = formula.subs(parse_latex(name), parse_latex(part))
    return formula, len(rest)


@pytest.mark.parametrize(
    ("formula", "where"),
    [
        (BurrXG(UNIT, a).hazard(t), True),
        (MarshallOlkin(UNIT, a).hazard(t), True),
        (UNIT.hazard(t), {"z": "lambda t^2", "u": "1 - e^(-z)"}),
        (2 * sp.exp(-lam * t) - sp.exp(-2 * lam * t) + sp.exp(lam * t), {"r": sp.exp(-lam * t)}),
    ],
)
def test_named_parts_shorten_a_formula_and_keep_its_value(formula, where):
    tex = latex(formula, where=where)
    whole, names = read_back(tex)
    assert names >= 1
    assert len(tex.splitlines()[1]) < len(latex(formula))
    assert whole.free_symbols == formula.free_symbols
    assert verify(whole, formula, domain=dict.fromkeys(formula.free_symbols, (0.5, 2)))


def test_found_names_avoid_symbols_and_bound_variables():
    part = 1 - sp.exp(-lam * t**2)
    assert r"\text{where } v =" in latex(part**a / (1 + part), where=True, symbols={a: "u"})
    bound = sp.Integral(part**a / (1 + part), (t, 0, 1))
    assert latex(bound, where=True) == latex(bound)


def test_captioned_tables_are_numbered_in_turn(tmp_path, pdflatex):
    long = pd.DataFrame([[1 / 7] * 9] * 30)
    tables = [
        latex(frame, digits=8, caption=MARKUP, label=f"tab:{k}")
        for k, frame in enumerate((FRAME, long, FRAME), 1)
    ]
    assert "0.66666667" in tables[0]
    path = tmp_path / "tables.tex"
    path.write_text(
        r"\documentclass{article}\usepackage{amsmath,array,booktabs,graphicx,longtable}"
        + "\n\n".join([r"\begin{document}", latex(long, digits=2), *tables, r"\end{document}"])
    )
    assert pdflatex(path) == []
    numbers = re.findall(r"newlabel\{tab:(\d)\}\{\{(\d)\}", path.with_suffix(".aux").read_text())
    assert sorted(numbers) == [("1", "1"), ("2", "2"), ("3", "3")]


def test_a_notebook_typesets_formulas_and_leaves_text_alone():
    assert latex(lam)._repr_mimebundle_() == {"text/latex": r"$\displaystyle \lambda$"}
    html = latex(FRAME, digits=2, caption=MARKUP)._repr_mimebundle_()["text/html"]
    assert html.count("=&lt;b&gt;R&amp;D&lt;/b&gt; 5% a_b <span>$</span>y") == 3
    assert r"\(" not in html
    assert r"<td>$\lambda$</td>" in html


@pytest.mark.parametrize(
    ("thing", "options", "message"),
    [
        (UNIT, {"symbols": {"beta": "b"}}, "no symbol beta; there are: lambda, theta"),
        (UNIT, {"symbols": {theta: "λ"}}, "would both print as"),
        (UNIT, {"symbols": {theta: 2}}, "symbols takes symbols and names"),
        (UNIT, {"where": True}, "where goes with a formula"),
        (UNIT.cdf(t), {"where": {"z": "lambda t^3"}}, "not a part"),
        (UNIT.cdf(t), {"where": {"theta": "t^2"}}, "in use already"),
        (UNIT.cdf(t), {"where": ["z"]}, "where must be"),
        (UNIT.cdf(t), {"caption": "F"}, "caption does not go with"),
        (FRAME, {"label": "tab:1"}, "label needs a caption"),
        (FRAME, {"caption": "A", "label": "a}%"}, "label must be a key"),
    ],
)
def test_bad_options_are_named(thing, options, message):
    with pytest.raises(InvalidInput, match=message):
        latex(thing, **options)


def test_a_wide_table_fills_the_page_before_it_is_cut(tmp_path, pdflatex):
    names = [f"reduce a, b, c, d, {k}" for k in range(26)]
    table = pd.DataFrame(0.123456, index=pd.Index(["cold on a"], name="target"), columns=names)
    tex = latex(table, digits=4)
    assert tex.count(r"\toprule") == 3
    preamble = r"\documentclass{article}\usepackage{array,booktabs,graphicx,longtable}"
    (tmp_path / "wide.tex").write_text(rf"{preamble}\begin{{document}}{tex}\end{{document}}")
    assert pdflatex(tmp_path / "wide.tex") == []

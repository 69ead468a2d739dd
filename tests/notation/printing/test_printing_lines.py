import re

import pytest
import sympy as sp

from burrx_sym.notation.printing.latex import formula_latex
from burrx_sym.notation.printing.line_breaking import break_lines, formula_width

t, lam, m = sp.symbols("t lambda m", positive=True)
j = sp.Symbol("j", integer=True)
LONG = sp.Add(*((-1) ** k * (k + 2) * sp.exp(-k * lam * t) for k in range(1, 25)))


def content(tex):
    return re.sub(r"\\(left|right|[bB]igg?[lr]|quad|times)|\{\}|\s", "", tex)


def test_a_short_formula_stays_as_it_is():
    tex = formula_latex(sp.Eq(sp.Function("R")(t), (1 + lam * t) * sp.exp(-lam * t)))
    assert break_lines(tex, 34) == [tex]


@pytest.mark.parametrize(
    "expr",
    [
        LONG,
        lam * t * LONG**2,
        sp.Sum(j * LONG, (j, 1, m)),
        sp.Integral(LONG, (t, 0, sp.oo)),
        sp.log(LONG),
        sp.Mul(*(1 - sp.exp(-k * t) for k in range(1, 20))),
    ],
    ids=["sum", "power", "series", "integral", "function", "product"],
)
def test_lines_fit_and_lose_nothing(expr):
    tex = formula_latex(expr)
    lines = break_lines(tex, 30)
    assert len(lines) > 1
    assert max(map(formula_width, lines)) <= 31
    assert all(line.count(r"\left") == line.count(r"\right") for line in lines)
    ungrouped = str.maketrans("", "", "{}")
    assert content("".join(lines)).translate(ungrouped) == content(tex).translate(ungrouped)


def test_a_long_numerator_leaves_its_fraction():
    lines = break_lines(formula_latex(LONG / (1 + t)), 30)
    assert lines[0].startswith(r"\frac{1}{1 + t} \biggl[")
    assert lines[-1].endswith(r"\biggr]")


def test_a_long_denominator_becomes_a_negative_power():
    assert break_lines(formula_latex(t / LONG), 30)[-1].endswith(r"\biggr]^{-1}")


def test_a_function_is_never_parted_from_its_argument():
    product = sp.Mul(*(sp.gamma(lam + k) for k in range(1, 20)))
    lines = break_lines(formula_latex(product), 20)
    assert all(line.startswith(r"\quad {} \times \Gamma") for line in lines[1:])


def test_a_long_case_is_broken_inside_its_brace():
    (line,) = break_lines(formula_latex(sp.Piecewise((LONG, t < 1), (0, True))), 34)
    assert formula_width(line) <= 34
    assert r"\text{if } t < 1" in line

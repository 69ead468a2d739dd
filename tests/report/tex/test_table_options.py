"""Fixed decimals, mathematics in headings, tuples as labels, and letters beyond ASCII."""

import pandas as pd
import pytest
import sympy as sp

from burrx_sym import InvalidInput, latex, parse_latex


def test_fixed_decimals():
    frame = pd.DataFrame(
        {"x": [0.5, 2 / 3, 0.0005, -1e-9], "n": [1, 2, 3, 4]}, index=[0.1, 2, 3, 4]
    )
    tex = latex(frame, decimals=3)
    assert "$0.1$ & $0.500$ & $1$" in tex
    assert [f"& ${x}$ &" in tex for x in ("0.667", "0.001", "0.000")] == [True] * 3
    assert (latex(2.5, decimals=0), latex(sp.Rational(1, 3), decimals=2)) == ("3", "0.33")


def test_mathematics_only_where_it_is_asked_for():
    frame = pd.DataFrame({r"$\rho^H$ & co": [1]}, index=pd.Index([2], name="$α$"))
    assert r"\$\textbackslash{}rho" in latex(frame)
    tex = latex(frame, caption=r"5% of $\theta$, for \$2", math=True)
    assert r"\caption{5\% of $\theta$, for \$2}" in tex
    assert r"$\alpha$ & $\rho^H \mathrm{\ \&\ co}$" in tex


def test_tuples_are_readable():
    index = pd.Index([("a", "b"), ("c",), frozenset("yx")], tupleize_cols=False)
    tex = latex(pd.DataFrame({"factor": [1, 2, 3]}, index=index))
    assert [f"\n{x} & $" in tex for x in ("a, b", "c", "x, y")] == [True] * 3


@pytest.mark.parametrize("name", ["Dąbrowa", "Sigurður", "Гнеденко", "Київ", "łą"])
def test_letters_print_as_themselves(name):
    symbol = sp.Symbol(name, positive=True)
    assert all(
        x.isascii() and "U+" not in x and "U{+}" not in x for x in map(latex, (name, symbol))
    )
    assert parse_latex(latex(symbol)) == symbol


def test_the_commands_for_those_letters():
    assert r"\k{a}" in latex("ą")
    assert r"\dh" in latex("ð")
    assert r"\char17\/\char117\/\char107\/" in latex("Жук")  # places in the OT2 encoding


@pytest.mark.parametrize(
    ("anything", "options", "message"),
    [
        (r"$\input{secret}$", {"math": True}, r"does not know the command \\input"),
        ("$a$ and $b", {"math": True}, "in pairs"),
        ("$a}{b$", {"math": True}, "check its braces"),
        ("$a % b$", {"math": True}, "check its braces"),
        (1.5, {"decimals": -1}, "decimals must be"),
        (1.5, {"decimals": 2, "digits": 2}, "without digits"),
        (sp.Symbol("a"), {"decimals": 2}, "does not go with"),
    ],
)
def test_bad_options_are_named(anything, options, message):
    with pytest.raises(InvalidInput, match=message):
        latex(anything, **options)

import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from burrx_sym import InvalidInput, parse_formula, parse_latex
from burrx_sym.notation.parsing import parse_either

# In each text, ‸ stands before the character that the caret must point at.
TEXT = [
    ("1‸/2t", "division"),
    ("1‸/2*10^3", "division"),
    ("e‸^-2t", "exponent ends"),
    ("e‸^-lambda*t", "exponent ends"),
    ("t‸^1/2", "exponent ends"),
    ("a^b‸^c", "power of a power"),
    ("2 ‸3", "two numbers"),
    ("(1-t)‸2", "a factor, a power"),
    ("‸2e-3t", "power of ten"),
    ("1-‸e-t", "exponential"),
    ("e‸(-t)", "exponential"),
    ("1-‸expp(t)", "not a known function"),
    ("exp(-‸lambdat)", "one name or a product"),
    ("2‸te^(-t)", "one name or a product"),
    ("lambda_‸1t", "subscript ends"),
    ("‸lambda(t)", "function or a factor"),
    ("‸F(1-t)", "function or a factor"),
    ("‸gamma(a, t)", "lowergamma"),
    ("‸x[1]", "subscript"),
    ("ln 2‸t", "argument of ln"),
    ("n!‸!", "factorial"),
    ("0,‸5", "0.5"),
    ("exp(-t) ‸(2.1)", "equation number"),
    ("a*t, ‸a = 2", "second formula"),
    ("1 - F ‸= t", "left side"),
    ("t ‸> 0", "condition"),
    ("1 +‸", "ends too soon"),
    ("‸", "no formula"),
    ("1/‸0", "undefined"),
    ("‸sqrt(-t)", "real"),
    ("‸exp(1, 2)", "argument"),
    ("‸_", "subscript"),
    ("t‸.real", "full stop"),
]
LATEX = [
    ("(3-9)‸(5-15", "never closed"),
    ("3-9‸)", "never opened"),
    (r"\left‸(t\right]", "closed by"),
    ("x^‸23", "first character"),
    ("x_‸12", "first character"),
    ("e‸^-t", "braces"),
    ("‸1e5", "power of ten"),
    (r"2‸\frac{1}{2}", "mixed number"),
    ("a‸{b+c}", "not printed"),
    (r"‸\lambdat", "space after"),
    ("e^{-‸lambda t}", "word or a product"),
    (r"\ln(1-t)‸^{2}", "function or to its argument"),
    (r"F‸^{-1}(p)", "inverse"),
    ("T e^{-E/(‸RT)}", "one name or a product"),
    (r"‸\int_0^1 t", "differential"),
    (r"‸\int t dt", "both limits"),
    (r"‸\sum_{i \in A} p_i", "both limits"),
    (r"\sum_{i=1}^n a_i + ‸b_i", "index"),
    (r"\sum_{i=1}^n a_i ‸/ \sum_{i=1}^n b_i", "each term or the whole"),
    (r"R(t) = e^{-t} = ‸\alpha", "level"),
    (r"\begin{aligned} a &= t \\ ‸b &= 2 \end{aligned}", "second formula"),
    (r"R = X^{\rho_{(\alpha)}} = ‸1 - \alpha", "level"),
    ("2 ‸MTTF^D", "label as a subscript"),
    (r"a ‸\text{ to } b", "remove words"),
    (r"1 + ‸\dots + n", "dots"),
    (r"‸\input{x}", "not a command"),
]


@pytest.mark.parametrize(
    ("parse", "marked", "advice"),
    [(parse_formula, *row) for row in TEXT] + [(parse_latex, *row) for row in LATEX],
)
def test_a_refusal_marks_the_place_and_gives_advice(parse, marked, advice):
    text = marked.replace("‸", "")
    with pytest.raises(InvalidInput, match=advice) as refusal:
        parse(text)
    _, shown, caret = str(refusal.value).split("\n")
    assert (shown, caret) == ("    " + text, " " * (4 + marked.index("‸")) + "^")


def test_a_long_formula_is_shown_around_its_fault():
    with pytest.raises(InvalidInput, match="character 401") as refusal:
        parse_formula("t + " * 100 + "?" + " + t" * 100)
    _, shown, caret = str(refusal.value).split("\n")
    assert shown[len(caret) - 1] == "?"
    assert len(shown) <= 100


PAST_THE_LIMITS = [
    ("9^9^9^9", "power of a power"),
    ("9^(9^(9^9))", "exponent"),
    ("(10^9)!", "1,000,000"),
    ("gamma(10^9)", "1,000,000"),
    ("binom(10^9,10^8)", "1,000,000"),
    ("1e999999999", "digits"),
    ("9" * 5000, "digits"),
    ("1e900*" * 5000 + "1", "digits"),
    ("+".join(f"1/(1e900+{k})" for k in range(500)), "digits"),
    ("(2t)^(10^9)", "exponent"),
    ("(t^1000000)^1000000", "exponent"),
    ("(2^t)^(10^9/t)", "exponent"),
    ("(2.5^t)^(3.14159265358979/t)", "one exponent"),
    ("2^(t + 10^9)", "exponent"),
    ("9^999999", "within"),
    ("exp(10^9*ln(2))", "within"),
    ("exp(" * 6 + "1" + ")" * 6, "within"),
    ("exp(" * 1000 + "t" + ")" * 1000, "nest"),
    ("(" * 10_000 + "t" + ")" * 10_000, "nest"),
    ("ln " * 5000 + "t", "nest"),
    ("\\sqrt" * 5000 + " t", "nest"),
    ("\\sum_{i=1}^2" * 3000 + " t", "nest"),
    ("x_{" * 5000 + "1" + "}" * 5000, "nest"),
    (r"\prod_{k=1}^{10^9} k", "limit"),
    ("t+" * 30_000 + "t", "characters"),
]


@pytest.mark.parametrize(("text", "advice"), PAST_THE_LIMITS, ids=lambda text: text[:20])
def test_past_the_limits(text, advice):
    with pytest.raises(InvalidInput, match=advice):
        parse_either(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2.5^3.14159265358979", lambda m: m("2.5") ** m("3.14159265358979")),
        ("exp(3.14159265358979*ln(2.5))", lambda m: m("2.5") ** m("3.14159265358979")),
        ("0.999^5000", lambda m: m("0.999") ** 5000),
        ("100000!", lambda m: mpmath.factorial(100_000)),
        ("binom(100000, 40000)", lambda m: mpmath.binomial(100_000, 40_000)),
        (
            "12^(1/97)*12^(1/89)*12^(1/83)*12^(1/79)*12^(1/73)",
            lambda m: 12 ** sum(1 / m(q) for q in (97, 89, 83, 79, 73)),
        ),
    ],
)
def test_long_but_reasonable_numbers_keep_their_value(text, value):
    with mpmath.workdps(40):
        assert abs(mpmath.mpf(parse_formula(text).evalf(30)) / value(mpmath.mpf) - 1) < 1e-20


def test_real_sizes_are_within_the_limits():
    assert len(parse_formula("+".join(f"{k}*exp(-{k}*t)" for k in range(1, 501))).args) == 500
    assert parse_formula("(" * 60 + "2" + ")" * 60) == 2
    assert parse_formula("exp(-" * 20 + "t" + ")" * 20).count(sp.exp) == 20


@pytest.mark.parametrize("parse", [parse_formula, parse_latex, parse_either])
def test_only_text_is_parsed(parse):
    with pytest.raises(InvalidInput, match="must be text"):
        parse(b"t")


PIECES = r"""
    t e x_i i d dt 0 1 2 99 0.5 1e9 oo + - * / ^ _ ! ' ( ) [ ] { } | , . : = < & \\ ² ₁ λ $ (t) {t}
    exp ln gamma sum Piecewise F B I_x W \frac \sqrt \binom \sum_{i=1}^n \prod \int_0^1 \left \right
    \Gamma \Phi \hat \mathrm{ \text{if} \quad \in \infty \partial \begin{cases} \end{cases} \{ \}
"""
pieces = st.lists(st.sampled_from([*PIECES.split(), " "]), max_size=12).map("".join)


@settings(derandomize=True, database=None, deadline=None, max_examples=500)
@given(st.text(max_size=30) | pieces)
def test_any_text_gives_an_expression_or_invalid_input(text):
    for parse in (parse_formula, parse_latex):
        try:
            result = parse(text)
        except InvalidInput as refusal:
            result = str(refusal)
        assert isinstance(result, sp.Expr) or (result.endswith("^") and "SymPy" not in result)

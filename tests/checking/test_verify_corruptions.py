"""True formulas from the literature, corrupted at random. Plain mpmath says which then differ."""

import random

import mpmath
import pytest
import sympy as sp

from burrx_sym import Lifetime, parse_formula, t, verify
from burrx_sym.checking import equality

p = sp.Symbol("p", positive=True)

# A reliability function, and what textbooks give for its other quantities.
TEXTBOOK = {
    "1 - (1 - exp(-a*t^2))^b": {
        "pdf": "2*a*b*t*exp(-a*t^2)*(1 - exp(-a*t^2))^(b - 1)",
        "quantile": "(-ln(1 - p^(1/b))/a)^(1/2)",
    },
    "exp(-(t/a)^b)": {
        "hazard": "b*t^(b - 1)/a^b",
        "mttf": "(a/b)*gamma(1/b)",
        "variance": "a^2*gamma(1 + 2/b) - a^2*gamma(1 + 1/b)^2",
    },
    "(1 + t^a)^(-b)": {
        "pdf": "a*b*t^(a - 1)/(1 + t^a)^(b + 1)",
        "quantile": "((1 - p)^(-1/b) - 1)^(1/a)",
    },
    "exp(-(a/b)*(exp(b*t) - 1))": {
        "pdf": "a*exp(a/b + b*t - (a/b)*exp(b*t))",
        "quantile": "ln(1 - (b/a)*ln(1 - p))/b",
    },
    "(1 + a + a*t)*exp(-a*t)/(1 + a)": {
        "hazard": "a^2*(1 + t)/(1 + a + a*t)",
        "mttf": "(a + 2)/(a*(a + 1))",
        "mean_residual_life": "(2 + a + a*t)/(a*(1 + a + a*t))",
    },
    "1 - (1 + t^(-a))^(-b)": {"pdf": "a*b*t^(a*b - 1)/(1 + t^a)^(b + 1)"},
    "exp(a*(1 - exp(t^b)))": {"pdf": "a*b*t^(b - 1)*exp(t^b + a - a*exp(t^b))"},
    "exp(1 - (1 + a*t)^b)": {
        "hazard": "a*b*(1 + a*t)^b/(1 + a*t)",
        "quantile": "((1 - ln(1 - p))^(1/b) - 1)/a",
    },
    "a/(exp(b*t) - 1 + a)": {"hazard": "b/(1 - (1 - a)*exp(-b*t))"},
    "1 - exp(-(a/t)^b)": {"pdf": "(b/a)*(a/t)^(b + 1)*exp(-(a/t)^b)"},
    "exp(-a*t - b*t^2/2)": {"quantile": "(sqrt(a^2 - 2*b*ln(1 - p)) - a)/b"},
    "(1 + t/a)^(-b)": {"pdf": "b*a^b/(a + t)^(b + 1)"},
}
CASES = [(sf, quantity) for sf, known in TEXTBOOK.items() for quantity in known]
CORRUPTIONS_EACH = 10


def corrupted(formula, generator):
    """With one sign changed, one factor put in, or one exponent moved."""
    nodes = list(sp.preorder_traversal(formula))
    powers = [node for node in nodes if node.is_Pow or isinstance(node, sp.exp)]
    kind = generator.choice(["sign", "factor", "exponent"])
    node = generator.choice(powers if kind == "exponent" else nodes)
    if kind == "exponent":
        base, exponent = node.as_base_exp()
        return formula.xreplace({node: base ** (exponent + generator.choice([-1, 1]))})
    factors = [2, sp.S.Half, 1 + sp.Rational(1, 10**12), *sorted(formula.free_symbols, key=str)]
    return formula.xreplace({node: node * (-1 if kind == "sign" else generator.choice(factors))})


def differ(first, second):
    if first.has(sp.zoo, sp.nan):
        return True
    symbols = sorted(first.free_symbols | second.free_symbols, key=str)
    both = sp.lambdify(symbols, [first, second], "mpmath")
    with mpmath.workdps(60):
        a, b = both(*map(mpmath.mpf, ("0.73", "0.59", "0.41")[: len(symbols)]))
        return abs(a - b) > abs(b) * 1e-45


def test_there_are_200_corruptions():
    assert len(CASES) * CORRUPTIONS_EACH == 200


@pytest.mark.parametrize(("sf", "quantity"), CASES)
def test_what_differs_is_refuted_and_nothing_else_is(sf, quantity, monkeypatch):
    monkeypatch.setattr(equality, "explained", lambda *_: "")  # Slow, and no part of the verdict.
    true, model = parse_formula(TEXTBOOK[sf][quantity]), Lifetime.from_sf(sf)
    arguments = {"mttf": (), "variance": (), "quantile": (p,)}.get(quantity, (t,))
    derived, generator = getattr(model, quantity)(*arguments), random.Random(sf + quantity)
    assert verify(true, derived, domain={p: (0, 1)})
    for _ in range(CORRUPTIONS_EACH):
        claim = corrupted(true, generator)
        refuted = verify(claim, derived, domain={p: (0, 1)}).status == "refuted"
        assert refuted == differ(claim, true), claim

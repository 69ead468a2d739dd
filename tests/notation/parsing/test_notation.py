import builtins
import subprocess
import sys

import pytest
import sympy as sp
from sympy import Rational, exp, log, oo, sqrt

from burrx_sym import parse_formula, parse_latex, t
from burrx_sym.notation.parsing import parse_either

a, b, k, n, p, x, beta, gamma, lam, theta = sp.symbols(
    "a b k n p x beta gamma lambda theta", positive=True
)
lam1 = sp.Symbol("lambda_1", positive=True)
normal = (1 + sp.erf(t / sqrt(2))) / 2


def named(name):
    return sp.Symbol(name, positive=True)


TEXT = {
    "1-exp(-lambda*t)": 1 - exp(-lam * t),
    "beta*t": beta * t,
    "gamma*t": gamma * t,
    "gamma(1+1/k)": sp.gamma(1 + 1 / k),
    "Γ(1+1/k)": sp.gamma(1 + 1 / k),
    "beta(a, b) + beta(1-t)": sp.beta(a, b) + beta * (1 - t),
    "(1 − e^(−λt²))^θ": (1 - exp(-lam * t**2)) ** theta,
    "2t + 2 lambda t": 2 * t + 2 * lam * t,
    "theta(1-t)^2": theta * (1 - t) ** 2,
    "theta[1 - e^-t]": theta * (1 - exp(-t)),
    "-t**2": -(t**2),
    "t^-2 * a": a / t**2,
    "t^2/2": t**2 / 2,
    "t^a(1-t)^b": t**a * (1 - t) ** b,
    "t^2 e^(-t)": t**2 * exp(-t),
    "a/b*t": a * t / b,
    "a/b/t": a / (b * t),
    "a*-b + -t": -a * b - t,
    "0.09 + .5": Rational(59, 100),
    "1e5 + 2.5E-3*t": 100_000 + t / 400,
    "lambda_1 + lambda1 + λ₁ + λ1 + λ_1 + lamda_1": 6 * lam1,
    "λ₁t": lam1 * t,
    "e⁻ᵗ": exp(-t),
    "rate*MTTF*failure_rate": named("rate") * named("MTTF") * named("failure_rate"),
    "E*I*S*N": named("E") * named("I") * named("S") * named("N"),
    "pi*π*e": sp.pi**2 * sp.E,
    "ln t + log(t)^2 + log10(t)": log(t) + log(t) ** 2 + log(t) / log(10),
    "ln 2/lambda": log(2) / lam,
    "√t + |t - 1|": sqrt(t) + abs(t - 1),
    "n!/(n-k)! * binom(n, k)": sp.factorial(n) / sp.factorial(n - k) * sp.binomial(n, k),
    "binomial(1000, 3)": 166_167_000,
    "Phi(t)": normal,
    "uppergamma(a, t)": sp.uppergamma(a, t),
    "F(t; lambda) = 1 - exp(-lambda t), t > 0, lambda > 0": 1 - exp(-lam * t),
    "R(t) = exp(-t) for t >= 0": exp(-t),
    "exp(-t)    (2.1)": exp(-t),
    "Piecewise((t, t < 1), (1, True))": sp.Piecewise((t, t < 1), (1, True)),
}
LATEX = {
    r"\theta(1-t)^{2}": theta * (1 - t) ** 2,
    r"2\lambda t(1-t)": 2 * lam * t * (1 - t),
    r"e^{-t}": exp(-t),
    r"\Gamma(\theta+1)": sp.gamma(theta + 1),
    r"\Gamma (\theta+1)^2": sp.gamma(theta + 1) ** 2,
    r"\gamma(1-t)": gamma * (1 - t),
    r"\lambda{\left({1-t}\right)^2}": lam * (1 - t) ** 2,
    r"\exp\{-x\} \mathrm{e}^{-t}": exp(-x) * exp(-t),
    r"n \ln\lambda + \ln2 - \log_{2} t": n * log(lam) + log(2) - log(t) / log(2),
    r"\ln^2 t + \ln t^a + \ln\ln t": log(t) ** 2 + log(t**a) + log(log(t)),
    r"\gamma(a, t) / \Gamma(a, x)": sp.lowergamma(a, t) / sp.uppergamma(a, x),
    r"B(a,b) I_x(a,b)": sp.beta(a, b) * sp.betainc_regularized(a, b, 0, x),
    r"B(x; a, b) + B_x(a, b)": 2 * sp.betainc(a, b, 0, x),
    r"\operatorname{erf}(t) + \mathrm{erf}^{-1}(p)": sp.erf(t) + sp.erfinv(p),
    r"\Phi\left(t\right)": normal,
    r"\Phi^{-1}(p)": sqrt(2) * sp.erfinv(2 * p - 1),
    r"\binom{n}{k} + {n \choose k} + k!": 2 * sp.binomial(n, k) + sp.factorial(k),
    r"\sqrt[n]{t} + \sqrt[3]{-8} + \sqrt2": t ** (1 / n) - 2 + sqrt(2),
    r"\dfrac{a}{b} \cdot \frac12 \times \frac1t": a / (2 * b * t),
    r"\bigl[1 - \Big(a\,b\;t\!\Big)\bigr]~x": (1 - a * b * t) * x,
    r"\left| t - 1 \right| |a - b|": abs(t - 1) * abs(a - b),
    r"p^kx^{n-k}": p**k * x ** (n - k),
    r"\lambda_1^2 + \lambda^2_{1} + λ₁²": 3 * lam1**2,
    r"\hat{\lambda}_{MLE} R_{A,\rho}": named("lambda_hat_MLE") * named("R_A_rho"),
    r"1.5 \times 10^{-3}": Rational(3, 2000),
    r"\[ F(t;\lambda,\theta) = t \tag{1} \]": t,
    r"$$R = e^{-t} \quad (2.1)$$": exp(-t),
    r"\begin{equation} h(t) = 2t, \quad t > 0. \label{eq:h} \end{equation}": 2 * t,
    r"t \quad \lambda, \theta > 0, \ -1 \le a \le 1, \ t \in [0, \infty)": t,
    r"t \text{ for } t > 0": t,
    r"\begin{aligned} F &= a + b \\ &\quad - t \\ &= 2 t \end{aligned}": 2 * t,
    r"\begin{cases} 0, & t \le 0 \\ t, & 0 < t < 1, \\ 1, & \text{otherwise.} \end{cases}": (
        sp.Piecewise((t, t < 1), (1, True))
    ),
    r"\left\{\begin{array}{ll} t & t < a \\ 1 & t \geq a \end{array}\right.": (
        sp.Piecewise((t, t < a), (1, t >= a))
    ),
    r"-\frac{d}{dt} e^{-t}": -sp.Derivative(exp(-t), t),
    r"\left(1-t\right).x": (1 - t) * x,
    r"\infty": oo,
}


@pytest.mark.parametrize("text", TEXT)
def test_text(text):
    assert parse_formula(text) == parse_either(text) == TEXT[text]


@pytest.mark.parametrize("text", LATEX)
def test_latex(text):
    assert parse_latex(text) == parse_either(text) == LATEX[text]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"\sum_{k=0}^{3} \binom{3}{k} t^k + 1", (1 + t) ** 3 + 1),
        ("sum(t^k, (k, 0, 2))", 1 + t + t**2),
        (r"\sum_{k=0}^{2} |k - 1| \max(k, 0) 0^k", 0),
        (r"\sum_{k=0}^{2} 0^k", 1),
        (r"\prod_{i=1}^{2} a i \prod_{j=1}^{3} b", 2 * a**2 * b**3),
        (r"\prod_{i=1}^{2} a \prod_{j=1}^{3} i", 8 * a**2),
        (r"\int_0^t 2y \,\mathrm{d}y \, a", a * t**2),
        (r"\int_0^1 \int_0^x y + 1 \, dy \, dx", Rational(2, 3)),
        (r"\int_{-1}^{1} |x| d x", 1),
        (r"\int_0^t t dt", t**2 / 2),
        ("integral(exp(-y), y, 0, oo)", 1),
    ],
)
def test_sums_products_and_integrals(text, value):
    assert sp.expand(parse_either(text).doit() - value) == 0


def test_a_subscript_is_an_index_only_inside_its_sum():
    rate = sp.IndexedBase(lam, positive=True)
    total = parse_latex(r"\sum_{i=1}^{2} \lambda_i \lambda_{i+1} t_{min} \lambda_j")
    others = named("t_min") * named("lambda_j")
    assert total.doit().factor() == others * rate[2] * (rate[1] + rate[3])
    assert parse_formula("sum(lambda_i, i, 1, n)") == parse_latex(r"\sum_{i=1}^n \lambda_i")


def test_no_text_reaches_an_evaluator(monkeypatch):
    def refuse(*arguments, **options):
        pytest.fail(f"text was evaluated: {arguments[0]!r}")

    texts = [*TEXT, *LATEX, r"\sum_{i=1}^n x_i f_i(t)", r"\{x : x e^x = p\}"]
    expected = [parse_either(text) for text in texts]
    sp.core.cache.clear_cache()
    monkeypatch.setattr("sympy.parsing.sympy_parser.parse_expr", refuse)
    monkeypatch.setattr(builtins, "eval", refuse)
    assert [parse_either(text) for text in texts] == expected


def test_lark_is_loaded_on_first_use():
    code = (
        "import sys; from burrx_sym import parse_formula; assert 'lark' not in sys.modules; "
        "parse_formula('t'); assert 'lark' in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

from burrx_sym.notation.printing.latex import formula_latex

t, x, lam, mu, theta, p, m = sp.symbols("t x lambda mu theta p m", positive=True)
i, j = sp.symbols("i j", integer=True)
rate = sp.IndexedBase("lambda")
u = sp.exp(-lam * t)
burr = 1 - sp.exp(-lam * t**2)


@pytest.mark.parametrize(
    ("expr", "tex"),
    [
        (burr, r"1 - e^{-\lambda t^{2}}"),
        (2 * u - u**2, r"2 e^{-\lambda t} - e^{-2 \lambda t}"),
        (
            sp.expand(1 - (1 - u) ** 3),
            r"3 e^{-\lambda t} - 3 e^{-2 \lambda t} + e^{-3 \lambda t}",
        ),
        ((1 + lam * t) * u, r"\left(1 + \lambda t\right) e^{-\lambda t}"),
        (
            2 * theta * lam * t * (1 - burr) * burr ** (theta - 1),
            r"2 \lambda \theta t e^{-\lambda t^{2}} "
            r"\left(1 - e^{-\lambda t^{2}}\right)^{\theta - 1}",
        ),
        (u / lam, r"\frac{e^{-\lambda t}}{\lambda}"),
        (mu * u / (mu - lam), r"\frac{\mu}{\mu - \lambda} e^{-\lambda t}"),
        (sp.exp(-(lam + mu) * t), r"e^{-\left(\lambda + \mu\right) t}"),
        (2 * sp.exp(-9 * t / 100) / 5, r"\frac{2}{5} e^{-9 t/100}"),
        (-sp.log(1 - p ** (1 / theta)), r"-\ln{\left(1 - p^{1/\theta}\right)}"),
        (sp.log(t) ** 2, r"\left[\ln{\left(t\right)}\right]^{2}"),
        (sp.Mul(-1, p + m, evaluate=False), r"-\left(m + p\right)"),
        (sp.Mul(-2, -3, p, evaluate=False), r"2 \cdot 3 p"),
        (t / (-m - p), r"-\frac{t}{m + p}"),
        (p * sp.Mod(m, 3), r"p \left(m \bmod 3\right)"),
        (3 * 2**theta, r"3 \cdot 2^{\theta}"),
        ((-1) ** j / sp.sqrt(j + 1), r"\frac{\left(-1\right)^{j}}{\sqrt{j + 1}}"),
        (sp.Symbol("R^H") ** 2, r"\left(R^{\mathnormal{H}}\right)^{2}"),
        (sp.beta(theta, mu), r"\operatorname{B}{\left(\theta, \mu\right)}"),
        (sp.Symbol("Gamma") * (1 + t), r"\Gamma \cdot \left(1 + t\right)"),
        (
            sp.Sum(rate[i] - rate[j], (j, 1, i), (i, 1, m)),
            r"\sum_{i=1}^{m} \sum_{j=1}^{i} \left(\lambda_{i} - \lambda_{j}\right)",
        ),
        (
            sp.Integral(1 - sp.exp(-x), (x, 0, t)) / mu,
            r"\frac{1}{\mu} \int_{0}^{t} \left(1 - e^{-x}\right)\,dx",
        ),
        (sp.Function("R^H")(t), r"R^{H}{\left(t\right)}"),
        (sp.Function("50%")(t), r"\mathrm{50\%}{\left(t\right)}"),
        (sp.Dummy("k") + 1, "k + 1"),
        (1.5e-7, r"1.5 \times 10^{-7}"),
        (np.float64(0.09), "0.09"),
        (np.int64(3), "3"),
        (Fraction(-1, 3), r"-\frac{1}{3}"),
    ],
)
def test_prints_as_a_textbook_does(expr, tex):
    assert formula_latex(expr) == tex


@pytest.mark.parametrize(
    ("name", "tex"),
    [
        ("lambda_1", r"\lambda_{1}"),
        ("lambda1", r"\lambda_{1}"),
        ("λᵢ", r"\lambda_{i}"),
        ("MTTF^C", r"\mathrm{MTTF}^{\mathnormal{C}}"),
        ("R_{A,rho}", r"R_{A,\rho}"),
        ("rho_A^D", r"\rho^{\mathnormal{D}}_{A}"),
        ("e", r"\mathnormal{e}"),
        ("theta_hat", r"\hat{\theta}"),
        ("durée", r"\mathrm{dur\acute{e}e}"),
        ("a&b%", r"\mathrm{a\&b\%}"),
        (r"\input{x}", r"\mathrm{\backslash input\{x\}}"),
        ("<b>", r"\mathrm{{<}b{>}}"),
        ("x_$", r"x_{\mathrm{\$}}"),
        ("^^5c", r"\mathrm{{\wedge}{\wedge}5c}"),
        ("寿", r"\mathrm{[U{+}5BFF]}"),
    ],
)
def test_names_are_text(name, tex):
    assert formula_latex(sp.Symbol(name)) == tex


def test_a_bound_dummy_is_told_from_its_namesake():
    k = sp.Dummy("m")
    assert formula_latex(sp.Sum(k, (k, 1, m))) == r"\sum_{m^{\prime}=1}^{m} m^{\prime}"


def test_an_object_may_print_itself():
    class Model:
        def _latex(self, printer):
            return "F = " + printer._print(burr)

    assert formula_latex(Model()) == r"F = 1 - e^{-\lambda t^{2}}"


def test_an_mpf_keeps_its_digits_at_any_global_precision():
    digits = "1.2345678901234567890123456789012345678901234567891"
    with mpmath.workdps(50):
        number = mpmath.mpf(digits)
    with mpmath.workdps(5):
        assert formula_latex(number) == digits


def test_a_word_does_not_run_into_its_neighbour():
    rate, time = sp.symbols("rate t", positive=True)
    assert formula_latex(3 * rate * time) == r"3 \mathrm{rate} \, t"

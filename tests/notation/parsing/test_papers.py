"""Formulas as they come out of four papers, slips and stray spaces included."""

import pytest
import sympy as sp
from sympy import exp, log

from burrx_sym import parse_latex, t

alpha, lam, mu, theta, rho, k, x, y, X = sp.symbols(
    "alpha lambda mu theta rho k x y X", positive=True
)
tau, eta, U, AF = sp.symbols("tau_A eta U AF", positive=True)
rate, p, xs, ys, ks, ns = (
    sp.IndexedBase(sp.Symbol(name, positive=True), positive=True)
    for name in ("lambda", "p", "x", "y", "k", "n")
)
u, v, w = 1 - exp(-lam * t**2), 1 - exp(-((alpha * x) ** 2)), 1 - exp(-((x / lam) ** 2))
m, n = sp.symbols("m n", positive=True)

FORMULAS = {
    # Migdadi and Al-Batah (2014)
    r"$$F(t;\lambda,\theta) = (1 - e^{-\lambda t^2})^{\theta} \qquad , t > 0 \ , \lambda \ , "
    r"\theta > 0 \tag{1}$$": u**theta,
    r"$$h(t;\lambda,\theta) = \frac{2\theta\lambda e^{-\lambda t^2}(1-e^{-\lambda t^2})^{\theta-1}}"
    r"{1-(1-e^{-\lambda t^2})^{\theta}} , t > 0 , \lambda , \theta > 0$$": (
        2 * theta * lam * (1 - u) * u ** (theta - 1) / (1 - u**theta)
    ),
    r"$$R_{red}(t) = 1 - \prod_{i=1}^{m} (1 - (1 - X^{\rho\theta})^{k_i} "
    r"(1 - X^{\theta})^{n_i - k_i})$$": 1
    - sp.prod(
        1 - (1 - X ** (rho * theta)) ** ks[i] * (1 - X**theta) ** (ns[i] - ks[i]) for i in (1, 2)
    ),
    # Mustafa and El-Faheem (2011)
    r"$$f(t) = \sum_{i=1}^m p_i \lambda_i \exp\{-\lambda_i t\} \quad (2.1)$$": sum(
        p[i] * rate[i] * exp(-rate[i] * t) for i in (1, 2)
    ),
    r"$$MTTF = \int_0^{\infty} R(t)dt = \sum_{i=1}^m \frac{p_i}{\lambda_i} \tag{2.3}$$": (
        p[1] / rate[1] + p[2] / rate[2]
    ),
    # Alwan and Karam (2024)
    r"$$f_X(x,\alpha,\lambda) = \begin{cases} 2\lambda\alpha^2 x \, e^{-(\alpha x)^2} \left(1 - "
    r"e^{-(\alpha x)^2}\right)^{\lambda - 1} & x > 0, \alpha > 0, \lambda > 0 \\ 0 & x < 0 "
    r"\end{cases}.$$": 2 * lam * alpha**2 * x * (1 - v) * v ** (lam - 1),
    r"$$R_p(y) = 1 - \left(F_X(y)\right)^k = 1 - (1 - e^{-y^2})^{k\lambda}, \lambda > 0, "
    r"k \in \mathbb{Z}^+.$$": 1 - (1 - exp(-(y**2))) ** (k * lam),
    r"$$\frac{\partial Ln(L)}{\partial \lambda} = \frac{n}{\lambda} + \sum_{i=1}^{n} "
    r"\ln\left(1 - e^{-x_i^2}\right). \tag{16}$$": 3 / lam
    + sum(log(1 - exp(-(xs[i] ** 2))) for i in (1, 2, 3)),
    r"$$L = \prod_{i=1}^{n} 2\lambda x_i e^{-x_i^2} (1 - e^{-x_i^2})^{\lambda - 1} \prod_{j=1}^{m} "
    r"2\mu y_j e^{-y_j^2} (1 - e^{-y_j^2})^{\mu - 1} .$$": sp.prod(
        2 * shape * z * exp(-(z**2)) * (1 - exp(-(z**2))) ** (shape - 1)
        for shape, z in [(lam, xs[1]), (lam, xs[2]), (lam, xs[3]), (mu, ys[1]), (mu, ys[2])]
    ),
    # Vendhan and Chitraleka (2025)
    r"$$h(x,\alpha,\lambda) = \frac{\frac{2\alpha x}{\lambda^2} e^{-\left(\frac{x}{\lambda}\right)"
    r"^2} \left(1 - e^{-\left(\frac{x}{\lambda}\right)^2}\right)^{(\alpha - 1)}}{1 - \left(1 - "
    r"e^{-\left(\frac{x}{\lambda}\right)^2}\right)^{\alpha}}; \quad x \ge 0, \ \alpha \ge 0, "
    r"\ \lambda \ge 0.$$": 2 * alpha * x / lam**2 * (1 - w) * w ** (alpha - 1) / (1 - w**alpha),
    r"$$q_i = 1 - \left(1 - e^{-\left(\frac{\tau_{A} * AF}{\eta U}\right)^2}\right)^{\theta},$$": (
        1 - (1 - exp(-((tau * AF / (eta * U)) ** 2))) ** theta
    ),
    r"$$q_i = 1 - \left(1 - e^{-\left(\frac{\tau_A}{\eta U}\right)^2}\right)^{\theta}, "
    r"i = 0, 1$$": 1 - (1 - exp(-((tau / (eta * U)) ** 2))) ** theta,
}


@pytest.mark.parametrize("pasted", FORMULAS)
def test_a_pasted_formula(pasted):
    counts = {m: 2} if "n_i" in pasted else {m: 2, n: 3}
    difference = parse_latex(pasted).xreplace(counts).doit() - FORMULAS[pasted]
    unknowns = sorted(difference.atoms(sp.Indexed) | difference.atoms(sp.Symbol), key=str)
    point = {name: sp.Rational(place + 3, 11) for place, name in enumerate(unknowns)}
    assert abs(difference.xreplace(point).evalf(30)) < 1e-25


def test_functions_that_a_paper_leaves_open_stay_functions():
    total = parse_latex(r"$$r_{c}(t) = r(t) + \int_{0}^{t} f(y)r(t-y)dy$$")
    f, r = sp.Function("f"), sp.Function("r")
    assert total.replace(f, lambda z: 1).replace(r, lambda z: z).doit() == t + t**2 / 2

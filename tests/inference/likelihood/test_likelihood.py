"""Symbolic likelihoods, against SciPy's densities, numerical derivatives and simulation."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

from burrx_sym import (
    BurrX,
    Exponential,
    InvalidInput,
    Lifetime,
    Likelihood,
    Lognormal,
    NoSolution,
    Weibull,
    t,
)

a, b = sp.symbols("a b", positive=True)
N, R, END, INSPECTIONS = 6, 4, 1.5, (0.5, 1.0, 1.6)
LIVES = np.array([0.3, 0.7, 0.9, 1.3, 1.8, 2.4])
SCHEMES = [None, "type1", "type2", "interval"]
#: The model, the same in SciPy, and the values of its parameters.
FAMILIES = {
    "Burr X": (BurrX(a), lambda p: stats.exponweib(p[0], 2), [1.4]),
    "exponential": (Exponential(rate=a), lambda p: stats.expon(scale=1 / p[0]), [0.8]),
    "Weibull": (Weibull(a, scale=b), lambda p: stats.weibull_min(p[0], scale=p[1]), [1.7, 1.2]),
}


def log_likelihood(life, scheme, lives, lower, upper):
    """Of sorted lives, along the last axis."""
    if scheme == "interval":
        return np.log(life.sf(lower) - life.sf(upper)).sum(axis=-1)
    end = {None: lives[..., -1:], "type1": END, "type2": lives[..., R - 1 : R]}[scheme]
    return np.where(lives <= end, life.logpdf(lives), life.logsf(end)).sum(axis=-1)


def on_sample(function, scheme, parameters):
    return log_likelihood(function(parameters), scheme, LIVES, LIVES, 2 * LIVES)


def slopes(function, point, step=1e-4):
    steps = step * np.eye(len(point))
    return np.array([(function(point + h) - function(point - h)) / (2 * step) for h in steps])


def sized(model, scheme):
    return Likelihood(model, scheme, size=N, failures=R, end=END)


def value(expr, likelihood, parameters):
    columns = {likelihood.sample: LIVES, likelihood.lower: LIVES, likelihood.upper: 2 * LIVES}
    data = {name[i + 1]: sp.Float(x) for name, xs in columns.items() for i, x in enumerate(xs)}
    written = expr.replace(
        lambda x: isinstance(x, sp.Sum | sp.Product), lambda x: x.doit(deep=False)
    )
    return float(
        written.xreplace(data | dict(zip((a, b), map(sp.Float, parameters), strict=False)))
    )


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("family", ["Burr X", "Weibull"])
def test_likelihood_score_and_observed_information(family, scheme):
    model, scipy_model, point = FAMILIES[family]
    found = sized(model, scheme)

    def logs(p):
        return on_sample(scipy_model, scheme, p)

    assert value(found.log_likelihood, found, point) == pytest.approx(logs(point), rel=1e-12)
    assert value(found.likelihood, found, point) == pytest.approx(np.exp(logs(point)), rel=1e-12)
    score = [value(x, found, point) for x in found.score.values()]
    assert score == pytest.approx(slopes(logs, point), rel=1e-6, abs=1e-7)
    information = [value(x, found, point) for x in found.observed_information]
    expected = -slopes(lambda p: slopes(logs, p), point).ravel()
    assert information == pytest.approx(expected, rel=1e-5)


def integrated(expr):
    """With each integral done by plain mpmath."""

    def by_quadrature(node):
        [(y, lower, upper)] = node.limits
        integrand = sp.lambdify(y, node.function.doit(), "mpmath")
        with mpmath.workdps(25):
            return sp.Float(mpmath.quad(integrand, [lower + 1e-6, 0.5, min(upper, 5)], maxdegree=3))

    return float(expr.replace(lambda x: isinstance(x, sp.Integral), by_quadrature))


@pytest.mark.parametrize(
    ("family", "scheme"), [(family, scheme) for family in FAMILIES for scheme in SCHEMES]
)
def test_expected_information_is_the_variance_of_the_simulated_score(family, scheme):
    model, scipy_model, point = FAMILIES[family]
    lives = np.sort(scipy_model(point).rvs((20_000, N), random_state=1))
    edges = np.array([0, *INSPECTIONS, np.inf])
    cell = np.searchsorted(edges, lives)
    ends = edges[cell - 1], edges[cell]
    scores = slopes(lambda p: log_likelihood(scipy_model(p), scheme, lives, *ends), point)
    products = (scores[:, None] * scores).reshape(len(point) ** 2, -1)
    matrix = sized(model, scheme).expected_information(
        INSPECTIONS if scheme == "interval" else None
    )
    found = [integrated(x.xreplace(dict(zip((a, b), point, strict=False)))) for x in matrix]
    assert np.all(abs(found - products.mean(axis=1)) < 4 * stats.sem(products, axis=1))


@pytest.mark.parametrize(
    ("family", "scheme"),
    [
        ("Burr X", None),
        *((x, scheme) for x in ("exponential", "Weibull") for scheme in SCHEMES[:3]),
    ],
)
def test_the_last_parameters_mle_is_the_numerical_maximum(family, scheme):
    model, scipy_model, point = FAMILIES[family]
    found = sized(model, scheme)
    best = optimize.minimize_scalar(
        lambda x: -on_sample(scipy_model, scheme, [*point[:-1], x]),
        bounds=(0.1, 10),
        options={"xatol": 1e-9},
    )
    assert value(found.mle(found.parameters[-1]), found, point) == pytest.approx(best.x, rel=1e-6)


def test_two_estimators_at_once():
    found = sized(Lognormal(a, b), None)
    estimates = {name: value(x, found, []) for name, x in found.mle().items()}
    assert estimates == pytest.approx({a: np.log(LIVES).mean(), b: np.log(LIVES).std()})


def test_an_own_family_on_a_fixed_range():
    found = Likelihood(Lifetime.from_cdf(sp.Piecewise((t**a, t < 1), (1, True)), t))
    logs = sp.Sum(sp.log(found.sample[found.index]), (found.index, 1, found.size))
    assert found.mle(a) == -found.size / logs
    assert found.expected_information()[0] == found.size / a**2


def test_what_has_no_formula_is_refused():
    with pytest.raises(NoSolution, match="no closed form"):
        Likelihood(Weibull(a)).mle()
    uniform = Lifetime.from_cdf(sp.Piecewise((t / a, t < a), (1, True)), t)
    with pytest.raises(NoSolution, match="information is not defined"):
        Likelihood(uniform).expected_information()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Likelihood(BurrX(2)), "no free symbol"),
        (lambda: Likelihood(BurrX(a), "left"), "censoring"),
        (lambda: Likelihood(BurrX(a), "type2", size=3, failures=4), "size is only 3"),
        (lambda: Likelihood(BurrX(sp.Symbol("n", positive=True))), "names both"),
        (lambda: Likelihood(BurrX(sp.Symbol("u", positive=True)), "interval"), "rename"),
        (lambda: Likelihood(BurrX(a), "interval").expected_information(), "inspections"),
        (lambda: Likelihood(BurrX(a), "interval").expected_information([2, 1]), "increasing"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()

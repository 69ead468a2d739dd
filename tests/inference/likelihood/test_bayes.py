"""Priors, posteriors and Bayes estimators, against numerical integration and minimisation."""

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, optimize, stats

from burrx_sym import (
    BurrX,
    Exponential,
    Gamma,
    InvalidInput,
    Likelihood,
    Lognormal,
    NoSolution,
    Weibull,
    bayes_estimator,
    jeffreys_prior,
    posterior,
)

a, b = sp.symbols("a b", positive=True)
LIVES = [0.4, 0.9, 1.3]


def entropy_loss(d, theta):
    log = sp.log if isinstance(d, sp.Expr) else np.log
    return d / theta - log(d / theta) - 1


def linex(c):
    return lambda d, theta: np.exp(c * (d - theta)) - c * (d - theta) - 1


@pytest.mark.parametrize(
    ("loss", "asymmetry", "numeric"),
    [
        ("squared", None, lambda d, theta: (d - theta) ** 2),
        ("weighted", None, lambda d, theta: (d - theta) ** 2 / theta),
        ("quadratic", None, lambda d, theta: (d / theta - 1) ** 2),
        ("linex", 1.5, linex(1.5)),
        ("linex", -1.5, linex(-1.5)),
        (entropy_loss, None, entropy_loss),
    ],
)
def test_the_estimate_minimises_the_expected_loss(loss, asymmetry, numeric):
    thetas = np.linspace(1e-9, 30, 30_001)
    density = stats.gamma.pdf(thetas, 6.5, scale=1 / 4)
    best = optimize.minimize_scalar(
        lambda d: integrate.simpson(numeric(d, thetas) * density, x=thetas),
        bounds=(0.1, 5),
        options={"xatol": 1e-9},
    )
    for belief in (Gamma(6.5, rate=4), Gamma(6.5, scale=0.25)):
        found = bayes_estimator(belief, loss, asymmetry=asymmetry)
        assert float(found) == pytest.approx(best.x, rel=1e-6)


def test_jeffreys_priors():
    assert jeffreys_prior(Likelihood(BurrX(a))) == 1 / a
    assert jeffreys_prior(Likelihood(Exponential(rate=a), "type2")) == 1 / a
    assert jeffreys_prior(Likelihood(Weibull(a, scale=b))) == 1 / b


@pytest.mark.parametrize(
    ("prior", "density"),
    [
        (None, lambda x: 1 / x),
        (Gamma(3, rate=0.8), stats.gamma(3, scale=1.25).pdf),
        (1, lambda x: 1),
        (a**-2, lambda x: x**-2),
    ],
)
def test_the_posterior_is_prior_times_likelihood(prior, density):
    def product(shape):
        return density(shape) * stats.exponweib.pdf(LIVES, shape, 2).prod()

    likelihood = Likelihood(BurrX(a), size=len(LIVES))
    data = {likelihood.sample[i + 1]: x for i, x in enumerate(LIVES)}
    parameters = posterior(likelihood, prior).parameters
    shape, rate = (float(parameters[name].doit().subs(data)) for name in ("shape", "rate"))
    total = integrate.quad(product, 0, 60)[0]
    for x in (0.5, 2):
        assert stats.gamma.pdf(x, shape, scale=1 / rate) == pytest.approx(product(x) / total)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bayes_estimator(Gamma(2), "quadratic"), "infinite"),
        (lambda: bayes_estimator(Gamma(1), "weighted"), "infinite"),
        (lambda: bayes_estimator(Gamma(5, rate=2), "linex", asymmetry=-2), "infinite"),
        (lambda: posterior(Likelihood(BurrX(a)), Lognormal(0, 1)), "not a gamma"),
        (lambda: posterior(Likelihood(BurrX(a), "type2"), 1 / a), "not a gamma"),
    ],
)
def test_what_does_not_exist(call, message):
    with pytest.raises(NoSolution, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bayes_estimator(Gamma(5), "absolute"), "loss must be"),
        (lambda: bayes_estimator(Gamma(5), ["squared"]), "loss must be"),
        (lambda: bayes_estimator(Gamma(5), "linex"), "asymmetry"),
        (lambda: bayes_estimator(BurrX(5)), "posterior must be"),
        (lambda: posterior(Likelihood(Weibull(a, scale=b))), "one parameter"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()

"""Progressive censoring, against SciPy's densities and simulated tests."""

import numpy as np
import pytest
import sympy as sp
from scipy import stats

from burrx_sym import Exponential, InvalidInput, Likelihood, NoSolution, Weibull, posterior

a, b = sp.symbols("a b", positive=True)
LIVES, SCHEME = np.array([0.3, 0.9, 1.1, 2.5]), [2, 0, 1, 3]


def loglik(shape, scale, lives=LIVES):
    life = stats.weibull_min(shape, scale=scale)
    return np.sum(life.logpdf(lives) + SCHEME * life.logsf(lives), axis=-1)


@pytest.mark.parametrize("withdrawn", [None, SCHEME])
def test_the_likelihood_and_its_derivatives(withdrawn):
    sample = Likelihood(Weibull(a, scale=b), "progressive", withdrawn=withdrawn)
    given = {sample.sample[i + 1]: x for i, x in enumerate(LIVES)}
    given |= {sample.withdrawn[i + 1]: x for i, x in enumerate(SCHEME)}

    def value(expr):
        return float(expr.subs(sample.failures, 4).doit().subs(given).subs({a: 1.5, b: 2}))

    down, top, up = (loglik(1.5 + h, 2) for h in (-1e-4, 0, 1e-4))
    assert np.log(value(sample.likelihood)) == pytest.approx(top)
    assert value(sample.log_likelihood) == pytest.approx(top)
    assert value(sample.score[a]) == pytest.approx((up - down) / 2e-4)
    assert value(sample.observed_information[0, 0]) == pytest.approx(
        (2 * top - up - down) / 1e-8, 1e-5
    )


def test_the_exponential_has_closed_forms():
    sample = Likelihood(Exponential(rate=a), "progressive")
    x, withdrawn, r = sample.sample, sample.withdrawn, sample.failures
    exposure = sum((withdrawn[i] + 1) * x[i] for i in (1, 2))
    assert sp.simplify(sample.mle(a).subs(r, 2).doit() - 2 / exposure) == 0
    assert sample.expected_information()[0] == r / a**2
    assert posterior(sample).parameters["shape"] == r


def test_the_expected_information_is_the_variance_of_the_score():
    gaps = np.random.default_rng(0).exponential(1, (200_000, 4)) / [10, 7, 6, 4]
    lives = gaps.cumsum(axis=1) ** (1 / 1.5)
    score = (loglik(1.5001, 1, lives) - loglik(1.4999, 1, lives)) / 2e-4
    information = Likelihood(Weibull(a), "progressive", withdrawn=SCHEME).expected_information()
    assert float(information[0].subs(a, 1.5)) == pytest.approx(score.var(), rel=0.02)
    with pytest.raises(NoSolution, match="list them"):
        Likelihood(Weibull(a), "progressive").expected_information()


@pytest.mark.parametrize(
    ("censoring", "options", "message"),
    [
        ("type2", {"withdrawn": [1]}, "goes with"),
        ("progressive", {"withdrawn": [1, -1]}, "whole number"),
        ("progressive", {"withdrawn": [1, 2], "size": 4}, "the size 5"),
        ("progressive", {"withdrawn": "a"}, "rename"),
        ("progressive", {"withdrawn": "x"}, "different names"),
    ],
)
def test_a_bad_scheme_is_named(censoring, options, message):
    with pytest.raises(InvalidInput, match=message):
        Likelihood(Weibull(a), censoring, **options)

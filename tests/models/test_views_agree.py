"""Random nested models: the formula, NumPy, mpmath and simulation against a plain reference.

The reference is the textbook definition of each construction, in mpmath with digits to spare.
"""

import itertools
import random

import mpmath
import numpy as np
import pytest
import sympy as sp

import burrx_sym as bx

mp = mpmath.mp.clone()
mp.dps = 330


def decimal(rng, low, high):
    return f"{rng.uniform(low, high):.2f}"


def family(rng):
    a, s = decimal(rng, 0.4, 3), decimal(rng, 0.5, 2)
    x, y = mp.mpf(a), mp.mpf(s)
    return rng.choice(
        [
            (bx.BurrX(a, scale=s), lambda t: 1 - (1 - mp.exp(-((t / y) ** 2))) ** x),
            (bx.Exponential(rate=s), lambda t: mp.exp(-y * t)),
            (bx.Weibull(a, scale=s), lambda t: mp.exp(-((t / y) ** x))),
            (bx.LogLogistic(a).accelerated(s), lambda t: 1 / (1 + (t * y) ** x)),
            (bx.Lognormal(s, a), lambda t: mp.ncdf((y - mp.log(t)) / x)),
            (
                bx.Standby(bx.Exponential(rate=s), bx.Exponential(rate=s), switch="0.9"),
                lambda t: (1 + y * t * 9 / 10) * mp.exp(-y * t),
            ),
        ]
    )


def at_least(k, chances):
    return sum(
        mp.fprod(p if up else 1 - p for p, up in zip(chances, ups, strict=True))
        for ups in itertools.product([0, 1], repeat=len(chances))
        if sum(ups) >= k
    )


def nested(rng, depth, leaf=family):
    if not depth:
        return leaf(rng)
    parts = [nested(rng, rng.randrange(depth), leaf) for _ in range(rng.choice([2, 3]))]
    models, sfs = zip(*parts, strict=True)
    rho, w = decimal(rng, 0.3, 3), decimal(rng, 0.1, 0.9)
    return rng.choice(
        [
            (bx.Series(*models), lambda t: mp.fprod(f(t) for f in sfs)),
            (bx.Parallel(*models), lambda t: 1 - mp.fprod(1 - f(t) for f in sfs)),
            (bx.KOutOfN(2, *models), lambda t: at_least(2, [f(t) for f in sfs])),
            (bx.KOutOfN(3, models[0], copies=5), lambda t: at_least(3, [sfs[0](t)] * 5)),
            (bx.Parallel(models[0], copies=7), lambda t: 1 - (1 - sfs[0](t)) ** 7),
            (
                bx.Mixture(models[:2], weights=[w, 1 - sp.Rational(w)]),
                lambda t: mp.mpf(w) * sfs[0](t) + (1 - mp.mpf(w)) * sfs[1](t),
            ),
            (models[0].exponentiated(rho), lambda t: 1 - (1 - sfs[0](t)) ** mp.mpf(rho)),
            (models[0].reduced(rho), lambda t: sfs[0](t) ** mp.mpf(rho)),
        ]
    )


def by_sympy(formula, time):
    """SymPy's own lambdify and mpmath's own quadrature, with none of our evaluation."""
    plain = formula.replace(lambda x: isinstance(x, sp.UnevaluatedExpr), lambda x: x.args[0])
    with mpmath.workdps(25):
        return float(sp.lambdify(bx.t, plain, "mpmath")(mpmath.mpf(time)))


def assert_simulation_agrees(model, seed):
    levels = np.array([0.1, 0.5, 0.9])
    lives = model.rvs(20_000, seed=seed)
    survived = (lives[:, None] > model.fractile(levels)).mean(axis=0)
    assert np.all(np.abs(survived - levels) < 4.5 * np.sqrt(levels * (1 - levels) / len(lives)))


@pytest.mark.parametrize("seed", range(30))
def test_nested_model(seed):
    model, sf = nested(random.Random(seed), 3)
    for level in ("1e-25", "0.5", "0.99999999999999999999"):
        time = model.fractile(level)
        x = mp.mpf(repr(time))
        r, step = sf(x), x / 10**60
        f = (sf(x - step) - sf(x + step)) / (2 * step)
        truth = {"sf": r, "cdf": 1 - r, "pdf": f, "hazard": f / r, "logsf": mp.log(r)}
        for name, value in truth.items():
            assert getattr(model, name)(time) == pytest.approx(float(value), rel=1e-12, abs=0)
            assert abs(mp.mpf(getattr(model, name)(time, digits=30)) / value - 1) < 1e-30
        error = (r - mp.mpf(level)) / (x * f)  # of the time, to first order
        assert abs(error) < 1e-12
        precise = mp.mpf(model.fractile(level, digits=30))
        assert abs(sf(precise) - mp.mpf(level)) < 1e-30 * x * f
    median = model.fractile(0.5)
    for name in ("cdf", "sf", "pdf", "hazard", "logpdf", "cumulative_hazard"):
        view = getattr(model, name)
        assert by_sympy(view(bx.t), median) == pytest.approx(view(median), rel=1e-11)
    assert_simulation_agrees(model, seed)


def exponential_part(rng):
    """Rates are drawn from few values, so that equal rates are common."""
    units = [bx.Exponential(rate=rng.choice([1, 2, "0.5"])) for _ in range(3)]
    switch = rng.choice([None, "0.8", units[2]])
    choices = [
        units[0],
        bx.Mixture(units[:2]),
        bx.Standby(*units[: rng.choice([2, 3])], switch=switch),
    ]
    return rng.choice(choices)


@pytest.mark.parametrize("seed", range(15))
def test_exponential_systems_have_closed_forms(seed):
    rng = random.Random(seed)
    a, b, c = (exponential_part(rng) for _ in range(3))
    inner = rng.choice([bx.Series(a, b), bx.Parallel(a, b), bx.KOutOfN(2, a, b, c)])
    model = rng.choice([inner, bx.Standby(inner, c), bx.Standby(c, inner, switch=a)])
    formula, mean = model.sf(bx.t), model.mttf(exact=True)
    assert not formula.has(sp.Integral, sp.Sum)
    assert mean.is_Rational
    assert float(mean) == pytest.approx(
        mpmath.quad(sp.lambdify(bx.t, formula, "mpmath"), [0, 5, 200])
    )
    assert model.mttf() == pytest.approx(float(mean), rel=1e-12)
    for time in (1e-4, 1, 50):
        exact = (1 - formula).subs(bx.t, sp.Rational(str(time))).evalf(20, maxn=300)
        assert model.cdf(time) == pytest.approx(float(exact), rel=1e-12, abs=0)
    assert_simulation_agrees(model, seed)


@pytest.mark.parametrize("seed", range(6))
def test_standby_of_any_units(seed):
    rng = random.Random(seed)
    (first, _), (spare, _), (ageing, _) = nested(rng, seed % 2), family(rng), family(rng)
    model = bx.Standby(first, spare, switch=[None, "0.7", ageing][seed % 3])
    time = model.fractile(0.4)
    for name in ("sf", "cdf", "pdf"):
        view = getattr(model, name)
        assert float(view(time, digits=18)) == pytest.approx(view(time), rel=1e-12)
        assert by_sympy(view(bx.t), time) == pytest.approx(view(time), rel=1e-7)
    assert_simulation_agrees(model, seed)

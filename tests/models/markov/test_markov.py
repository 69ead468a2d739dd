"""Repairable systems against textbook formulas, and against mpmath's matrix exponential."""

import pickle
from fractions import Fraction
from math import comb, factorial

import mpmath
import numpy as np
import pytest
import sympy as sp

from burrx_sym import (
    Exponential,
    InvalidInput,
    KOutOfN,
    MarkovChain,
    Network,
    NoSolution,
    Parallel,
    Repairable,
    Series,
    Standby,
    Weibull,
    fit,
    latex,
    t,
)

lam, mu, nu, p = sp.symbols("lambda mu nu p", positive=True)
UNIT = Exponential(rate=lam)
PAIR = Repairable(Parallel(UNIT, copies=2), mu, crews=1)
A, B, C = (Exponential(rate=x) for x in (1, 2, 3))
MP = mpmath.MPContext()
MP.dps = 170


def close(found, expected, rel=1e-12):
    return found == pytest.approx(expected, rel=rel, abs=0)


def generator(rates, size, stop=()):
    matrix = MP.zeros(size)
    for (i, j), rate in rates.items():
        if i not in stop:
            matrix[i, j] += MP.mpf(str(rate))
            matrix[i, i] -= MP.mpf(str(rate))
    return matrix


def by_expm(rates, size, time, stop):
    """The chances of the last state and of the others, and the flow into the last."""
    matrix = generator(rates, size, stop)
    row = MP.expm(matrix * MP.mpf(str(time)))[0, :]
    return row[size - 1], MP.fsum(row[: size - 1]), (row * matrix)[size - 1]


def birth_and_death(n, failure, repair, crews):
    rates = {(i, i + 1): (n - i) * Fraction(failure) for i in range(n)}
    return rates | {(i, i - 1): min(i, crews) * Fraction(repair) for i in range(1, n + 1)}


def test_the_pair_has_the_textbook_mttf_in_the_textbook_form():
    assert PAIR.mttf() == (3 * lam + mu) / (2 * lam**2)
    assert Repairable(Parallel(UNIT, UNIT), mu).mttf() == PAIR.mttf()


@pytest.mark.parametrize(
    ("system", "mttf"),
    [
        (Standby(UNIT, UNIT), (2 * lam + mu) / lam**2),
        (Standby(UNIT, UNIT, switch=p), (lam + p * lam + mu) / (lam * (lam + (1 - p) * mu))),
        (
            Standby(UNIT, UNIT, dormant=Exponential(rate=nu)),
            (2 * lam + nu + mu) / (lam * (lam + nu)),
        ),
        (KOutOfN(2, UNIT, copies=3), (5 * lam + mu) / (6 * lam**2)),
        (Series(UNIT, Exponential(rate=nu)), 1 / (lam + nu)),
    ],
)
def test_textbook_mttfs(system, mttf):
    assert sp.cancel(Repairable(system, mu, crews=1).mttf() - mttf) == 0


def test_textbook_availabilities():
    one = mu / (lam + mu) + lam / (lam + mu) * sp.exp(-(lam + mu) * t)
    in_turn = Series(UNIT, Exponential(rate=nu))
    for found, expected in [
        (Repairable(UNIT, mu).availability(t), one),
        (Repairable(Parallel(UNIT, UNIT), mu).availability(t), 1 - (1 - one) ** 2),
        (Repairable(Parallel(UNIT, UNIT), mu, crews=2).availability(t), 1 - (1 - one) ** 2),
        (PAIR.unavailability(), 2 * lam**2 / (2 * lam**2 + 2 * lam * mu + mu**2)),
        (Repairable(in_turn, [mu, p]).availability(), mu / (lam + mu) * p / (nu + p)),
        (
            Repairable(in_turn, [mu, p], fails_while_down=False).availability(),
            1 / (1 + lam / mu + nu / p),
        ),
    ]:
        assert sp.cancel(sp.expand(found - expected)) == 0


def test_the_pairs_reliability_in_closed_form():
    root = sp.sqrt(lam**2 + 6 * lam * mu + mu**2)
    s1, s2 = (-(3 * lam + mu) + root) / 2, (-(3 * lam + mu) - root) / 2
    textbook = (s1 * sp.exp(s2 * t) - s2 * sp.exp(s1 * t)) / (s1 - s2)
    for point in ({lam: 1, mu: 7, t: 2}, {lam: 5, mu: sp.Rational(1, 3), t: sp.Rational(1, 9)}):
        assert abs((PAIR.sf(t) - textbook).evalf(40, subs=point)) < 1e-35


@pytest.mark.parametrize(
    "rates",
    [
        {(0, 1): 1, (1, 2): 1, (2, 0): 1},  # Complex roots.
        {(0, 1): 1, (1, 2): 1, (2, 0): 4},  # A double root.
        {(0, 1): 2, (1, 0): 1, (1, 2): 1, (2, 3): 2, (3, 2): 1, (3, 4): 1},  # A double quadratic.
    ],
)
def test_formulas_with_awkward_roots(rates):
    size = 1 + max(max(pair) for pair in rates)
    chain = MarkovChain(rates, start=0, failed=size - 1)
    for formula, stop in ((chain.sf(t), [size - 1]), (chain.availability(t), [])):
        assert not formula.has(sp.I)
        assert close(float(formula.subs(t, 2)), float(by_expm(rates, size, 2, stop)[1]))


@pytest.mark.parametrize(
    ("n", "failure", "repair", "crews"),
    [(2, "1e-9", 1, 1), (3, "1e-7", 100, 2), (4, 1, "0.3", 4), (3, 1, "1e-9", 1), (3, 2, 0, 1)],
)
def test_both_tails_of_stiff_and_mild_chains(n, failure, repair, crews):
    model = Repairable(Parallel(Exponential(rate=failure), copies=n), repair, crews=crews)
    rates = birth_and_death(n, failure, repair, crews)
    times = [1e-30, 0.37, *(float(f"{x * model.mttf():.3g}") for x in (1e-4, 1, 30, 300))]
    expected = np.array([by_expm(rates, n + 1, x, [n]) for x in times[:4]], dtype=float).T
    for quantity, values in zip((model.cdf, model.sf, model.pdf), expected, strict=True):
        assert close(quantity(times[:4]), values)
    for x in times[4:]:
        assert close(model.sf(x), float(by_expm(rates, n + 1, x, [n])[1]))
    for x in times[:4]:
        down, up, _ = by_expm(rates, n + 1, x, [])
        assert close([model.unavailability(x), model.availability(x)], [float(down), float(up)])
    assert abs(model.sf(times[4], digits=40) / by_expm(rates, n + 1, times[4], [n])[1] - 1) < 1e-40
    down = by_expm(rates, n + 1, 0.37, [])[0]
    assert abs(model.unavailability(0.37, digits=40) / down - 1) < 1e-40


@pytest.mark.parametrize("seed", range(5))
def test_random_chains_with_rates_of_every_size(seed):
    random = np.random.default_rng(seed)
    pairs = {(i, (i + 1) % 5) for i in range(5)} | set(map(tuple, random.integers(0, 5, (7, 2))))
    rates = {
        (int(i), int(j)): f"{10 ** random.uniform(-7, 3):.3g}" for i, j in sorted(pairs) if i != j
    }
    chain = MarkovChain(rates, start=0, failed=4)
    waits = -(generator(rates, 5)[:4, :4] ** -1)
    assert close(chain.mttf(), float(MP.fsum(waits[0, :])))
    assert abs(chain.moment(3, digits=30) / (6 * MP.fsum((waits**3)[0, :])) - 1) < 1e-30
    assert close(chain.unavailability(), float(by_expm(rates, 5, 1e30, [])[0]))
    for time in (float(f"{x * chain.mttf():.3g}") for x in (1e-6, 3)):
        found = [chain.cdf(time), chain.sf(time), chain.pdf(time), chain.unavailability(time)]
        expected = [*by_expm(rates, 5, time, [4]), by_expm(rates, 5, time, [])[0]]
        assert close(found, list(map(float, expected)))


def test_beyond_the_range_of_doubles():
    pair, erlang = PAIR.subs({lam: 1, mu: 10}), Repairable(Standby(A, A, A), 0)
    slow = (13 - 161**0.5) / 2
    assert close(pair.hazard([1e4, 1e30, np.inf]), [slow] * 3)
    assert close(pair.logsf(1e300), -1e300 * slow)
    assert close(pair.logpdf(1e-200), np.log(2e-200))
    assert close(erlang.logsf([1e4, 1e300]), [np.log(1 + 1e4 + 5e7) - 1e4, -1e300])
    assert close(pair.availability([-1, 0, 1e300, np.inf]), [1, 1, 60 / 61, 60 / 61])


def test_a_hundred_like_units():
    model = Repairable(Parallel(A, copies=100), 2, crews=30)
    rates, weights = birth_and_death(100, 1, 2, 30), [Fraction(1)]
    for i in range(100):
        weights.append(weights[-1] * rates[i, i + 1] / rates[i + 1, i])
    mttf = sum(sum(weights[: i + 1]) / (weights[i] * rates[i, i + 1]) for i in range(100))
    assert close(model.unavailability(), float(weights[-1] / sum(weights)))
    assert close(model.mttf(), float(mttf))
    assert close(model.sf(float(5 * mttf)), np.exp(-5))  # Failure is so rare that it is ageless.


def test_enough_crews_make_the_units_independent():
    q = 1e-3 / 1.001 * -np.expm1(-1.001 * 0.8)
    expected = sum(comb(50, k) * q**k * (1 - q) ** (50 - k) for k in range(11, 51))
    system = KOutOfN(40, Exponential(rate=1e-3), copies=50)
    for crews in (None, 50):
        assert close(Repairable(system, 1, crews=crews).unavailability(0.8), expected)
    unlike = Parallel(*(Exponential(rate=k) for k in range(1, 30)))
    assert close(Repairable(unlike, 1).unavailability(), factorial(29) / factorial(30))


@pytest.mark.parametrize(
    "system",
    [
        Parallel(Series(A, B), KOutOfN(2, A, B, C)),
        Standby(Series(A, B), Parallel(B, B), C, switch=0.8),
        Standby(A, B, B, dormant=[Exponential(rate=0.3), Exponential(rate=0.1)]),
        Standby(A, A, switch=0.7, dormant=Exponential(rate=0.3)),
        Parallel(Standby(A, A.reduced(0.5)), copies=3),
        Network({"a": A, "b": B, "c": Parallel(C, C)}, paths=[["a", "b"], ["a", "c"], ["b", "c"]]),
    ],
)
def test_without_repair_it_is_the_system_itself(system):
    model = Repairable(system, 0, crews=1)
    assert close(model.sf([0.1, 4]), system.sf([0.1, 4]))
    assert model.mttf(exact=True) == system.mttf(exact=True)
    assert model.availability() == 0


def test_the_long_run_may_depend_on_chance():
    rates = {("up", "safe"): 3, ("up", "wrecked"): 1, ("safe", "slow"): 5, ("slow", "safe"): 2}
    chain = MarkovChain(rates, start="up", failed={"safe", "wrecked"})
    assert chain.availability(exact=True) == sp.Rational(3, 4) * sp.Rational(5, 7)
    assert close(chain.availability([1e3, np.inf]), [15 / 28] * 2)


def test_numbers_need_no_formula():
    model = Repairable(Parallel(A, copies=3), 5, crews=1)
    matrix = generator(birth_and_death(3, 1, 5, 1), 4)[:3, :3]
    rates, vectors = MP.eig(-matrix)
    shares = [vectors[0, k] * MP.fsum((vectors**-1)[k, :]) for k in range(3)]
    terms = list(zip(map(MP.re, shares), map(MP.re, rates), strict=True))
    assert close(model.moment(0.5), float(sum(c * MP.gamma(1.5) / MP.sqrt(x) for c, x in terms)))
    assert close(Series(model, B).mttf(), float(sum(c / (x + 2) for c, x in terms)))
    median = model.fractile(0.5)
    assert close(float(sum(c * MP.exp(-x * median) for c, x in terms)), 0.5)
    assert abs(model.hazard(sp.oo, digits=30) / min(x for _, x in terms) - 1) < 1e-30
    many = np.linspace(0.1, 50, 1000)
    assert close(model.sf(many), sum(float(c) * np.exp(-float(x) * many) for c, x in terms))
    assert "_formulas" not in vars(model)
    with pytest.raises(NoSolution, match="polynomial of degree 3"):
        model.sf(t)
    with pytest.raises(NoSolution, match="too large to be of use"):
        Repairable(Parallel(UNIT, copies=50), mu, crews=1).mttf()


def test_kinds_of_answer():
    pair = PAIR.subs({"lambda": "1e-10", "mu": 1})
    exact = sp.Rational(2, 10**20 + 2 * 10**10 + 2)
    assert pair.unavailability(exact=True) == exact
    assert type(pair.unavailability()) is float
    assert close(pair.unavailability(), float(exact))
    assert abs(pair.unavailability(digits=50) / MP.mpf(exact.p) * exact.q - 1) < 1e-50
    assert pair.availability([[1, 2, np.inf]]).shape == (1, 3)
    assert pair.availability([]).shape == (0,)
    assert PAIR.availability(0) == 1
    with pytest.raises(InvalidInput, match="digits needs numbers"):
        PAIR.availability(digits=20)


def test_fitting_recovers_a_rate_from_first_failures():
    lives = PAIR.subs({lam: 1e-6, mu: 1}).rvs(200, seed=1)
    # The lives are all but exponential, so the estimate matches their mean to the MTTF.
    found = fit(PAIR.subs({mu: 1}), lives).params["lambda"]
    assert close((3 * found + 1) / (2 * found**2), lives.mean(), rel=1e-6)


def test_display_and_pickling():
    chain = MarkovChain({("up", "50% & down"): 0.5}, start="up", failed="50% & down")
    assert repr(chain) == (
        "MarkovChain({('up', '50% & down'): 0.5}, start='up', failed=['50% & down'])"
    )
    assert r"\mathrm{up} \xrightarrow{0.5} \mathrm{50\%\ \&\ down}" in latex(chain)
    assert repr(Repairable(Series(A, B), {B: 4, A: 0.5}, crews=1)).endswith("[0.5, 4], crews=1)")
    assert "R(t)" not in Repairable(Parallel(A, copies=4), 1)._repr_latex_()
    assert pickle.loads(pickle.dumps(PAIR)).mttf() == PAIR.mttf()


@pytest.mark.parametrize(
    ("rates", "start", "failed", "message"),
    [
        ({("a", "b"): -1}, "a", "b", "from 'a' to 'b' must not be negative"),
        ({("up", "down"): 1}, "up", "dwon", "no state 'dwon'; did you mean 'down'"),
        ({("a", "b"): 1}, "z", "b", "start: rates has no state 'z'"),
        ({("a", "b"): 1}, "b", "b", "'b' is a failed state"),
        ({("a", "b"): 0}, "a", "b", "cannot fail"),
        ({("a", "b"): 1}, "a", [], "cannot fail"),
        ({("a", "b"): 1, ("a", "safe"): 1}, "a", "b", "may never fail.*'safe'"),
        ({("a", "a"): 1}, "a", "a", "pair .* of two states"),
        ({("a", "b"): t}, "a", "b", "must not depend on the time"),
        ([("a", "b", 1)], "a", "b", "must be a dict"),
        ({(i, i + 1): 1 for i in range(700)}, 0, 700, "more than 600 states"),
    ],
)
def test_bad_chains(rates, start, failed, message):
    with pytest.raises(InvalidInput, match=message):
        MarkovChain(rates, start=start, failed=failed)


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        (Parallel(A, Weibull(2)), {}, r"Weibull\(shape=2, scale=1\) is not exponential"),
        (Standby(A, A, dormant=Weibull(2)), {}, "Weibull.* is not exponential"),
        (Standby(A, A, switch=B), {}, "switch must be a probability"),
        (Standby(A, Series(A, B), dormant=C), {}, "warm spare must be a single unit"),
        (Series(A, PAIR), {}, "has its own repair"),
        (Parallel(A, copies=sp.Symbol("n")), {}, "numbers for k and copies"),
        (A, {"repair": -2}, "repair must not be negative"),
        (A, {"repair": B}, "repair must be a rate"),
        (Series(A, B), {"repair": [1]}, "1 rates for 2 units"),
        (Series(A, B), {"repair": {A: 1}}, r"no rate for Exponential\(rate=2\)"),
        (Network({"a": A}, paths=[["a"]]), {"repair": {"b": 1}}, "no unit 'b'"),
        (A, {"crews": 0}, "crews must be a whole number"),
        (A, {"crews": nu}, "crews must be a number"),
        (Parallel(*(A.reduced(k) for k in range(1, 40))), {"crews": 1}, "more than 600 states"),
    ],
)
def test_bad_systems(system, options, message):
    with pytest.raises(InvalidInput, match=message):
        Repairable(system, **{"repair": 1, **options})

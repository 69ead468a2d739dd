"""Fits against a likelihood written with SciPy's distributions, and against closed forms."""

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import optimize, stats

import burrx_sym as bx
from burrx_sym import InvalidInput, LifeData, NoSolution, fit, t

INF = np.inf
a, b, c, d, p = sp.symbols("a b c d p")

# For each family: SciPy's distribution, its arguments in terms of ours, and true values.
FAMILIES = {
    bx.BurrX: (stats.exponweib, lambda k, s: (k, 2, 0, s), (2.5, 3)),
    bx.Weibull: (stats.weibull_min, lambda k, s: (k, 0, s), (1.7, 3)),
    bx.Gamma: (stats.gamma, lambda k, s: (k, 0, s), (2.5, 3)),
    bx.Lognormal: (stats.lognorm, lambda mu, s: (s, 0, np.exp(mu)), (1.2, 0.7)),
    bx.LogLogistic: (stats.fisk, lambda k, s: (k, 0, s), (2.5, 3)),
    bx.Exponential: (stats.expon, lambda s: (0, s), (3,)),
    bx.Rayleigh: (stats.weibull_min, lambda s: (2, 0, s), (3,)),
    bx.ExponentiatedExponential: (stats.exponweib, lambda k, s: (k, 1, 0, s), (2.5, 3)),
    bx.BurrXII: (stats.burr12, lambda c, k, s: (c, k, 0, s), (2.5, 1.2, 3)),
    bx.ExponentiatedWeibull: (stats.exponweib, lambda c, k, s: (k, c, 0, s), (1.5, 2, 3)),
}
SIMPLE = list(FAMILIES)[:-2]


def sample(family, size, seed=1):
    law, arguments, truth = FAMILIES[family]
    return law.rvs(*arguments(*truth), size=size, random_state=seed)


def loglik(family, data, values):
    law, arguments, _ = FAMILIES[family]
    own, lower = arguments(*values), np.maximum(data.lower, data.entry)
    chance = law.sf(lower, *own) - law.sf(data.upper, *own)
    chance = np.where(lower == data.upper, law.pdf(lower + (lower == 0), *own), chance)
    return data.counts @ np.log(chance / law.sf(data.entry, *own))


def assert_is_the_maximum(found, function):
    """Newton's step on the independent likelihood is nil, and its curvature gives the errors."""
    x, errors = (np.array([*part.values()]) for part in (found.params, found.stderr))
    steps = np.diag(3e-4 * np.minimum(errors, abs(x)))

    def slope(at):
        return np.array([function(at + h) - function(at - h) for h in steps]) / (2 * steps.sum(0))

    curvature = np.array([slope(x + h) - slope(x - h) for h in steps]) / (2 * steps.sum(0))[:, None]
    spread = np.linalg.inv(-curvature)
    assert found.loglik == pytest.approx(function(x), rel=1e-9)
    assert np.abs(spread @ slope(x) / errors).max() < 1e-3
    assert errors == pytest.approx(np.sqrt(np.diag(spread)), rel=5e-3)


def every_kind(lives):
    """Exact, right-, left- and interval-censored rows, half of them truncated, with counts."""
    generator, middle = np.random.default_rng(2), np.median(lives)
    entry = middle / 3 * generator.integers(0, 2, len(lives))
    lives, entry = lives[lives > entry], entry[lives > entry]
    kind, cell = np.arange(len(lives)) % 3, np.floor(2 * lives / middle) * middle / 2
    lower = np.select([kind == 0, kind == 1], [lives, cell], middle * (lives > middle))
    upper = np.select([kind == 0, kind == 1], [lives, cell + middle / 2], middle)
    upper[(kind == 2) & (lives > middle)] = INF
    return LifeData.intervals(lower, upper, generator.integers(1, 4, len(lives)), entry=entry)


def rescaled(data, unit):
    return LifeData.intervals(
        data.lower * unit, data.upper * unit, data.counts, entry=data.entry * unit
    )


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_on_every_kind_of_row(family):
    data = every_kind(sample(family, 300))
    assert_is_the_maximum(fit(family, data), lambda x: loglik(family, data, x))


@pytest.mark.parametrize("unit", [1e-6, 1e9])
@pytest.mark.parametrize("family", SIMPLE)
def test_the_unit_of_time_does_not_matter(family, unit):
    data = every_kind(sample(family, 60))
    plain, other = (fit(family, x).model.quantile([0.1, 0.9]) for x in (data, rescaled(data, unit)))
    assert other == pytest.approx(plain * unit, rel=1e-8, abs=0)


@pytest.mark.parametrize("family", SIMPLE)
def test_five_failures_among_twenty_thousand_survivors(family):
    data = LifeData(np.sort(sample(family, 20_005))[:6], [1] * 5 + [0], [1] * 5 + [20_000])
    found = fit(family, data)
    x = np.array([*found.params.values()])
    best = optimize.minimize(
        lambda z: -loglik(family, data, x * np.exp(z)),
        0 * x + 0.01,
        method="Nelder-Mead",
        options={"maxfev": 60},
    )
    assert found.loglik == pytest.approx(loglik(family, data, x), abs=1e-8)
    assert found.loglik > -best.fun - 1e-8


def test_counts_are_repeated_rows_in_any_order():
    counted = fit(bx.BurrX, LifeData([3, 5, 9, 4], [1, 1, 0, 1], [2, 3, 4, 0]))
    listed = fit(bx.BurrX, LifeData([9, 5, 3, 9, 5, 9, 3, 5, 9], [0, 1, 1, 0, 1, 0, 1, 1, 0]))
    assert (counted.params, counted.bic) == (listed.params, listed.bic)
    assert counted.aic == pytest.approx(4 - 2 * counted.loglik)
    assert counted.bic == pytest.approx(2 * np.log(9) - 2 * counted.loglik)


def test_a_left_censored_unit_cannot_have_failed_before_its_entry():
    found = fit(bx.Exponential, LifeData.intervals([0, 2], [2, INF], entry=0.5))
    assert found.params["scale"] == pytest.approx(1.5 / np.log(2), rel=1e-12)
    assert found.loglik == pytest.approx(np.log(0.25))


def test_intervals_of_a_decade_each():
    found = fit(bx.Weibull, LifeData.intervals([1, 10, 100], [10, 100, 1000]))
    assert found.params == pytest.approx({"shape": 0.653056, "scale": 73.3931}, rel=1e-6)


@pytest.mark.parametrize("width", [1e-13, 1e-7, 9e-5, 2e-4])
@pytest.mark.parametrize("family", [bx.BurrX, bx.Gamma])
def test_narrow_intervals_are_nearly_exact_times(family, width):
    lives = sample(family, 40)
    found = fit(family, LifeData.intervals(lives * (1 - width / 2), lives * (1 + width / 2)))
    assert found.params == pytest.approx(fit(family, lives).params, rel=1e-7)


@pytest.mark.parametrize("size", [301, 200_000])
def test_large_censored_samples_to_twelve_digits(size):
    lives, ends = sample(bx.Weibull, (2, size))
    times, failed = np.minimum(lives, 1.5 * ends), lives < 1.5 * ends
    logs = np.log(times)
    shape = optimize.brentq(
        lambda k: 1 / k + logs[failed].mean() - np.average(logs, weights=times**k), 1, 3, xtol=1e-15
    )
    scale = (np.sum(times**shape) / failed.sum()) ** (1 / shape)
    found = fit(bx.Weibull, LifeData(times, failed))
    assert found.params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-12)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([2, 2, 2, 2], "unbounded"),
        ([5], "unbounded"),
        (LifeData([1, 2, 5], [0, 0, 1]), "unbounded"),
        (LifeData([1, 2], [0, 0]), "survived"),
        (LifeData.intervals([0, 0, 0], [1, 2, 3]), "tends to 1"),
        (LifeData.intervals([1], [2], [5]), "tends to 1"),
        (LifeData.intervals([0, 3], [3, INF], [4, 6]), "level"),
        (LifeData.intervals([0, 3], [3, INF], [4e6, 6e7]), "level"),
    ],
)
@pytest.mark.parametrize("family", [bx.BurrX, bx.Weibull, bx.Gamma])
def test_no_maximum_is_refused_with_its_cause(family, data, cause):
    with pytest.raises(NoSolution, match=f"no maximum exists.*{cause}"):
        fit(family, data)


def test_a_likelihood_of_chances_is_never_called_unbounded():
    fewer_later = LifeData.intervals([0, 1, 0, 2], [1, INF, 2, INF], [6, 4, 4, 6])
    with pytest.raises(NoSolution, match="keeps rising"):
        fit(bx.BurrX, fewer_later)


def test_rounding_far_along_a_ridge_is_not_a_maximum():
    # As c grows, a Burr XII tends to a Pareto from the first failure, which fits these better.
    data = LifeData([0.0293, 0.033, 0.04, 0.06, 0.1, 0.11], [1] * 5 + [0], [1] * 5 + [20_000])
    with pytest.raises(NoSolution, match="c tends to ∞"):
        fit(bx.BurrXII, data)


def test_maxima_that_exist_on_the_least_data_are_found():
    assert fit(bx.Exponential, [5]).params["scale"] == pytest.approx(5)
    one_interval = fit(bx.Exponential, LifeData.intervals([1], [2]))
    assert one_interval.params["scale"] == pytest.approx(1 / np.log(2))
    data = LifeData([1, 2, 5], [1, 0, 0])
    assert_is_the_maximum(fit(bx.Weibull, data), lambda x: loglik(bx.Weibull, data, x))


def test_a_huge_shape_can_be_a_true_maximum():
    lives = np.random.default_rng(0).normal(1000, 10, 30)

    def shape(scale):
        return -len(lives) / np.log1p(-np.exp(-((lives / scale) ** 2))).sum()

    def score(scale):
        z = (lives / scale) ** 2
        return np.mean(z - (shape(scale) - 1) * z / np.expm1(z)) - 1

    scale = optimize.brentq(score, 80, 300, xtol=1e-12)
    assert shape(scale) > 1e20
    assert fit(bx.BurrX, lives).params == pytest.approx({"shape": shape(scale), "scale": scale})


@pytest.mark.parametrize(
    ("model", "truth", "density"),
    [
        (
            bx.Mixture([bx.Weibull(a, scale=c), bx.Weibull(b, scale=d)], weights=[p, 1 - p]),
            {"a": 1.5, "b": 5, "c": 1e9, "d": 8e9, "p": 0.3},
            lambda x, a, b, c, d, p: (
                p * stats.weibull_min.pdf(x, a, 0, c) + (1 - p) * stats.weibull_min.pdf(x, b, 0, d)
            ),
        ),
        (
            bx.Series(bx.Exponential(rate=a), bx.Weibull(b, scale=c)),
            {"a": 1e5, "b": 4, "c": 8e-6},
            lambda x, a, b, c: (a + b / x * (x / c) ** b) * np.exp(-a * x - (x / c) ** b),
        ),
        (
            bx.Standby(bx.Exponential(rate=a), bx.Exponential(rate=a), switch=p),
            {"a": 0.01, "p": 0.7},
            lambda x, a, p: a * (1 - p + p * a * x) * np.exp(-a * x),
        ),
        (
            bx.Lifetime.from_cdf("1 - exp(-a*t - b*t^2)", t),
            {"a": 1e-9, "b": 1e-18},
            lambda x, a, b: (a + 2 * b * x) * np.exp(-a * x - b * x**2),
        ),
        (
            bx.Lifetime.from_hazard(
                sp.Symbol("a", positive=True) * sp.exp(t / sp.Symbol("b", real=True)), t
            ),
            {"a": 1e-6, "b": 2e4},
            lambda x, a, b: a * np.exp(x / b - a * b * np.expm1(x / b)),
        ),
    ],
)
def test_any_model_with_symbols(model, truth, density):
    lives = model.subs(truth).rvs(200, seed=1)
    found = fit(model, lives)
    assert_is_the_maximum(found, lambda x: np.log(density(lives, *x)).sum())
    assert found.loglik > np.log(density(lives, **truth)).sum()


def test_a_mixture_warns_that_its_likelihood_is_unbounded_elsewhere():
    model = bx.Mixture([bx.Weibull(a, scale=c), bx.Weibull(b, scale=d)], weights=[p, 1 - p])
    with pytest.warns(UserWarning, match="local maximum.*unbounded"):
        found = fit(model, LifeData([2, 8, 9, 20, 20], [1, 1, 1, 1, 0], [1, 9, 5, 10, 75]))
    assert max(found.params.values()) < 100


def test_symbols_that_cannot_be_told_apart_are_named():
    with pytest.raises(NoSolution, match="a and b"):
        fit(bx.Series(bx.Exponential(rate=a), bx.Exponential(rate=b)), [1, 2, 4])


def test_a_maximum_at_a_corner_is_not_said_not_to_exist():
    end = sp.Symbol("end", positive=True)
    uniform = bx.Lifetime.from_cdf(sp.Piecewise((t / end, t < end), (1, True)), t)
    with pytest.raises(NoSolution, match=r"no smooth maximum.*end"):
        fit(uniform, [0.1, 0.2, 0.4])


def test_samples_that_share_a_scale():
    samples = [LifeData(sample(bx.BurrX, 50)), every_kind(sample(bx.BurrX, 40, seed=3) * 0.8)]
    found = fit([bx.BurrX(a, scale=c), bx.BurrX(b, scale=c)], samples)
    assert_is_the_maximum(
        found, lambda x: sum(loglik(bx.BurrX, samples[i], (x[i], x[2])) for i in (0, 1))
    )
    first, second, _ = found.params.values()
    assert bx.stress_strength(*found.models) == pytest.approx(first / (first + second))


def test_a_sample_of_survivors_still_informs_a_shared_symbol():
    models = [bx.Exponential(scale=a), bx.Exponential(scale=2 * a)]
    found = fit(models, [[1, 2], LifeData([8], [0])], digits=30)
    assert abs(found.params["a"] - 3.5) < 1e-29


def test_digits_against_plain_mpmath():
    lower, upper = ["0.3", "1.1", "1.7", "2.5", "0", "1.2"], ["0.3", "1.1", "1.7", "inf", "1", "2"]
    data = LifeData.intervals([*map(float, lower)], [*map(float, upper)])
    found = fit(bx.BurrX, data, digits=40)
    with mpmath.workdps(60):

        def plain(shape, scale):
            def cdf(x):
                return (1 - mpmath.exp(-((mpmath.mpf(x) / scale) ** 2))) ** shape

            terms = (
                mpmath.diff(cdf, mpmath.mpf(x)) if x == y else cdf(y) - cdf(x)
                for x, y in zip(lower, upper, strict=True)
            )
            return mpmath.log(mpmath.fprod(terms))

        root = mpmath.findroot(
            lambda *x: [mpmath.diff(plain, x, order) for order in ((1, 0), (0, 1))], (0.8, 1.9)
        )
        truths = (*root, plain(*root), 2 * mpmath.log(6) - 2 * plain(*root))
        for ours, truth in zip(
            (*found.params.values(), found.loglik, found.bic), truths, strict=True
        ):
            assert abs(ours / truth - 1) < 1e-40


def test_ranking_puts_the_best_first_and_the_impossible_last():
    lives = sample(bx.Lognormal, 400)
    table = bx.rank_families(lives)
    assert table.index[0] == "Lognormal"
    best = stats.lognorm.logpdf(lives, *stats.lognorm.fit(lives, floc=0)).sum()
    assert table["aic"].iloc[0] == pytest.approx(4 - 2 * best)
    table = bx.rank_families([2, 2], [bx.Weibull, bx.Exponential])
    assert list(table.index) == ["Exponential", "Weibull"]
    assert "unbounded" in table.loc["Weibull", "note"]


def test_pooling_stresses_is_not_silent():
    with pytest.warns(UserWarning, match="2 levels of stress"):
        fit(bx.Weibull, LifeData([1, 2, 3], stress=[5, 5, 9]))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit("weibull", [1, 2]), "model must be"),
        (lambda: fit(bx.Weibull(2), [1, 2]), "no free symbol"),
        (lambda: fit([bx.Weibull, bx.Gamma], [[1], [2]]), "rank_families"),
        (lambda: fit([bx.Weibull(a), bx.Weibull(b)], [[1, 2]]), "2 samples"),
        (lambda: fit(bx.Weibull, "lives.csv"), "read_life_data"),
        (lambda: fit(bx.Weibull, [1, np.nan]), "row 2"),
        (lambda: fit(bx.Weibull, [1, 0]), "above 0"),
        (lambda: fit(bx.Weibull, [1, 2], digits=0), "digits"),
        (lambda: LifeData([1, 2], [1, 2]), "failed"),
        (lambda: LifeData([1, 2], counts=[1, 0.5]), "whole"),
        (lambda: LifeData([1, 2], entry=[0, 3]), "entry"),
        (lambda: LifeData.intervals([2], [1]), "upper"),
        (lambda: bx.rank_families([1, 2], []), "empty"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()


def test_the_latex_of_a_fit_is_its_table_of_estimates():
    table = bx.latex(fit(bx.Exponential, [1, 3, 5, 7]), digits=1)
    assert "scale & 4 & 2 &" in " ".join(table.replace("$", "").split())

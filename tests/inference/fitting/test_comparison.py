"""The table of criteria and distances, against SciPy's tests and the textbook sums."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import integrate, stats

import burrx_sym as bx
from burrx_sym import InvalidInput, LifeData, compare_fits, plot_comparison


def textbook_sums(u):
    n, odd = len(u), 2 * np.arange(len(u)) + 1
    w = np.sum((u - odd / (2 * n)) ** 2) + 1 / (12 * n)
    return w, -n - np.mean(odd * np.log(u * (1 - u[::-1])))


def test_a_complete_sample_with_ties(aarset):
    times, counts = np.unique(aarset, return_counts=True)
    found = compare_fits(LifeData(times, counts=counts), [bx.Lognormal, bx.Exponential])
    assert list(found.fits) == list(found.table().index) == ["Exponential", "Lognormal"]
    logs = np.log(aarset)
    for name, k, life in (
        ("Exponential", 1, stats.expon(scale=aarset.mean())),
        ("Lognormal", 2, stats.lognorm(logs.std(), scale=np.exp(logs.mean()))),
    ):
        deviance, ks = -2 * life.logpdf(aarset).sum(), stats.kstest(aarset, life.cdf)
        w, a = textbook_sums(stats.norm.cdf(stats.zscore(stats.norm.ppf(life.cdf(aarset)), ddof=1)))
        assert found.table().loc[name].to_dict() == pytest.approx(
            {
                "-2 ln L": deviance,
                "AIC": deviance + 2 * k,
                "AICc": deviance + 2 * k + 2 * k * (k + 1) / (49 - k),
                "BIC": deviance + k * np.log(50),
                "HQIC": deviance + 2 * k * np.log(np.log(50)),
                "KS": ks.statistic,
                "KS p-value": ks.pvalue,
                "CvM": stats.cramervonmises(aarset, life.cdf).statistic,
                "AD": textbook_sums(life.cdf(aarset))[1],
                "W*": w * 1.01,
                "A*": a * 1.0159,
            }
        )
    expected = [logs.mean(), logs.std() / np.sqrt(50)]
    assert list(found.estimates().loc["Lognormal", "mu"]) == pytest.approx(expected)


def test_with_survivors_the_distances_are_from_the_product_limit():
    row = compare_fits(LifeData([1, 2, 3, 14], [1, 0, 1, 0]), [bx.Exponential]).table().iloc[0]
    life = stats.expon(scale=10)

    def gap(x):
        return (0 if x < 1 else 0.25 if x < 3 else 0.625) - life.cdf(x)

    area = integrate.quad(lambda x: gap(x) ** 2 * life.pdf(x), 0, 14, points=[1, 3])[0]
    assert [row["KS"], row["CvM"]] == pytest.approx([gap(3), 4 * area])
    assert row[["KS p-value", "W*", "A*"]].isna().all()


@pytest.mark.parametrize(
    "data", [LifeData.intervals([0, 1, 2], [1, 2, 4]), LifeData([1, 2, 4], cutoff=20)]
)
def test_intervals_and_cutoffs_have_no_distances(data):
    table = compare_fits(data, [bx.Exponential]).table()
    assert list(table.dropna(axis=1)) == ["-2 ln L", "AIC", "AICc", "BIC", "HQIC"]


def test_the_curves_are_those_of_the_lives_that_could_be_seen():
    found = compare_fits(LifeData([1, 2, 4, 7], cutoff=10), {"$x_{": bx.Exponential})
    life, figure = stats.expon(scale=found.fits["$x_{"].params["scale"]), Figure()
    for quantity, ax in zip(("cdf", "pdf"), figure.subplots(2), strict=True):
        x, y = plot_comparison(found, quantity, ax).lines[-1].get_data()
        assert y == pytest.approx(getattr(life, quantity)(x) / life.cdf(10))
    heights, edges, _ = ax.patches[0].get_data()
    assert heights @ np.diff(edges) == pytest.approx(1)
    figure.draw_without_rendering()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: compare_fits([1, 2], bx.Weibull), "must be a list"),
        (lambda: compare_fits([1, 2], ["weibull"]), "family such as"),
        (lambda: plot_comparison(bx.fit(bx.Weibull, [1, 2])), "compare_fits"),
        (lambda: plot_comparison(compare_fits([1, 2], [bx.Weibull]), "sf"), "'cdf' or 'pdf'"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()

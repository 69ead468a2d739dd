import mpmath
import numpy as np
import pytest
import sympy as sp

from burrx_sym import (
    BurrX,
    Exponential,
    InvalidInput,
    LogLogistic,
    Mixture,
    NoSolution,
    Parallel,
    PrecisionError,
    Root,
    Series,
    SeveralSolutions,
    Standby,
    Weibull,
    equivalence_table,
    mean_equivalence,
    survival_equivalence,
)

rho, xi, alpha, lam = sp.symbols("rho xi alpha lambda", positive=True)
unit = Exponential()
pair = Parallel(unit, unit)


@pytest.mark.parametrize("level", ["1e-40", "0.3", "0.999999999999999999999999"])
def test_survival_factor_to_fifty_digits_at_any_level(level):
    with mpmath.workdps(150):
        x = mpmath.mpf(level)
        expected = mpmath.log(x) / mpmath.log(1 - mpmath.sqrt(1 - x))
        found = survival_equivalence(unit.reduced(rho), pair, level, digits=50)
        assert abs(found / expected - 1) < 1e-50
    assert survival_equivalence(unit.reduced(rho), pair, level) == pytest.approx(
        float(expected), rel=1e-12, abs=0
    )


def test_closed_forms():
    rated = Exponential(rate=lam)
    found = survival_equivalence(rated.reduced(rho), Parallel(rated, rated), alpha, factor=rho)
    assert found == sp.log(alpha) / sp.log(1 - sp.sqrt(1 - alpha))
    assert mean_equivalence(rated.reduced(rho), Standby(rated, rated), factor="rho") == sp.S.Half
    burr = BurrX(xi, rate=lam)
    reduced, hot = (Series(x, burr) for x in (burr.exponentiated(rho), Parallel(burr, burr)))
    assert survival_equivalence(reduced, hot, alpha, factor=rho) == 2


def test_without_a_closed_form_the_root_can_still_be_evaluated():
    reduced = Mixture([Exponential(rate=rho), Weibull(2, scale=1 / rho), Exponential(rate=3)])
    found = survival_equivalence(reduced, unit, alpha)
    assert found.has(Root)
    x, value = np.log(2), float(found.subs(alpha, sp.S.Half))
    assert np.exp(-value * x) + np.exp(-((value * x) ** 2)) + np.exp(-3 * x) == pytest.approx(1.5)


def test_a_root_can_be_differentiated():
    time = Mixture([unit, Weibull(2)]).fractile(alpha)
    x = float(time.subs(alpha, sp.S.Half))
    slope = -2 / (np.exp(-x) + 2 * x * np.exp(-x * x))
    assert float(time.diff(alpha).subs(alpha, sp.S.Half)) == pytest.approx(slope)


def test_one_factor_given_the_others():
    reduced = Mixture([Exponential(rate=rho), Exponential(rate=xi)])
    assert sp.cancel(mean_equivalence(reduced, pair, factor=rho) - xi / (3 * xi - 1)) == 0
    assert mean_equivalence(reduced.subs({xi: 0.5}), pair) == pytest.approx(1)


def test_a_mean_factor_by_quadrature():
    weibull = Weibull(2.5)
    found = mean_equivalence(Series(weibull.reduced(rho), weibull), Weibull(2.5, scale=0.9))
    assert found == pytest.approx(0.9**-2.5 - 1, rel=1e-12)


def test_the_factor_may_be_a_shape():
    assert mean_equivalence(BurrX(2).exponentiated(rho), BurrX(3)) == pytest.approx(1.5, rel=1e-12)
    assert mean_equivalence(BurrX(rho), BurrX(3)) == pytest.approx(3, rel=1e-12)


def test_a_factor_beyond_the_search_is_not_said_not_to_exist():
    far = Exponential(rate=1e-20)
    with pytest.raises(PrecisionError, match="within="):
        mean_equivalence(unit.reduced(rho), far)
    found = mean_equivalence(unit.reduced(rho), far, within=(0, 1e-15))
    assert found == pytest.approx(1e-20, rel=1e-12, abs=0)


def test_the_factor_may_be_a_probability_or_sit_in_a_standby():
    assert mean_equivalence(Standby(unit, unit, switch=rho), pair) == pytest.approx(0.5)
    assert survival_equivalence(Standby(unit, unit, switch=rho), Standby(unit, unit), 0.5) == 1
    inside = Standby(unit, Exponential(rate=rho))
    assert survival_equivalence(inside, pair, 0.5) == pytest.approx(2, rel=1e-12)


def test_no_factor_says_what_can_be_reached():
    with pytest.raises(NoSolution, match=r"at best 0\.292893, as rho tends to 0") as error:
        survival_equivalence(Series(unit.reduced(rho), unit), pair, 0.5)
    assert error.value.best == pytest.approx(1 - np.sqrt(0.5))
    with pytest.raises(NoSolution, match=r"MTTF is 1\.5.*no less than 2,"):
        mean_equivalence(unit.reduced(rho), pair, within=(0.1, 0.5))
    with pytest.raises(NoSolution, match="infinite"):
        mean_equivalence(unit.reduced(rho), LogLogistic(0.5))


def test_a_limit_that_is_never_reached_is_not_a_root():
    with pytest.raises(NoSolution):
        survival_equivalence(Series(unit.exponentiated(rho), unit), unit, 0.5)


@pytest.mark.parametrize("gap", [2, 1.001])
def test_several_roots_are_reported(gap):
    reduced = Exponential(rate=rho + 1 / rho)
    target = Exponential(rate=sp.Rational(str(gap)) + 1 / sp.Rational(str(gap)))
    with pytest.raises(SeveralSolutions) as error:
        survival_equivalence(reduced, target, 0.5)
    assert error.value.roots == pytest.approx((1 / gap, gap), rel=1e-12)
    assert survival_equivalence(reduced, target, 0.5, within=(1, 10)) == pytest.approx(gap)


def test_table():
    reduced = {"one": Series(unit.reduced(rho), unit), "both": Series(unit, unit).reduced(rho)}
    table = equivalence_table(reduced, {"hot": Series(pair, unit), "far": pair}, [0.1, 0.5])
    assert table.loc[("far", 0.5), "both"] == pytest.approx(np.log(0.5) / np.log(1 - 0.5**0.5) / 2)
    assert np.isnan(table.loc[("far", 0.5), "one"])
    assert "at best" in table.attrs["reasons"][("far", 0.5), "one"]
    means = equivalence_table(reduced, {"hot": Series(pair, unit)}, exact=True)
    assert list(means.loc["hot"]) == [sp.Rational(1, 2), sp.Rational(3, 4)]


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: survival_equivalence(unit.reduced(rho), pair, 1), "level"),
        (lambda: survival_equivalence(unit.reduced(rho), pair, np.nan), "level"),
        (lambda: survival_equivalence(unit, pair, 0.5), "reduced"),
        (lambda: mean_equivalence(Exponential(rate=rho * xi), pair), "factor="),
        (lambda: mean_equivalence(unit.reduced(rho), pair, factor=xi), "factor"),
        (lambda: mean_equivalence(unit.reduced(rho), unit.reduced(rho)), "target"),
        (
            lambda: mean_equivalence(Series(unit, copies=sp.Symbol("n", integer=True)), pair),
            "whole",
        ),
        (lambda: mean_equivalence(unit.reduced(rho), pair, within=(1, 0)), "within"),
    ],
)
def test_bad_input(call, named):
    with pytest.raises(InvalidInput, match=named):
        call()

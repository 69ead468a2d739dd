"""What a call returns, the limits in time, and bad input."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

import burrx_sym as bx
from burrx_sym import BurrX, Exponential, InvalidInput, Mixture, Parallel, Series, Standby, Weibull

unit = BurrX(1.5, rate=3)
a = sp.Symbol("a", positive=True)
inf = np.inf


def test_kinds_of_answer():
    assert type(unit.sf(1)) is type(unit.sf(sp.Integer(1))) is type(unit.mttf()) is float
    assert unit.sf(np.ones((2, 3))).shape == unit.quantile(np.full((2, 3), 0.5)).shape == (2, 3)
    assert unit.sf([]).shape == unit.fractile([]).shape == unit.rvs(0).shape == (0,)
    assert type(unit.sf(1, digits=20)) is type(unit.sf([1], digits=20)[0]) is mpmath.mpf
    assert unit.sf(1, exact=True) == 1 - (1 - sp.exp(-3)) ** sp.Rational(3, 2)
    assert Exponential(rate=a).sf(2) == sp.exp(-2 * a)
    assert unit.rvs((2, 3), seed=1).shape == (2, 3)
    assert np.array_equal(unit.rvs(5, seed=1), unit.rvs(5, seed=1))


@pytest.mark.parametrize("rate", [0.09, "0.09", Fraction(9, 100), sp.Float(0.09), np.float32(0.09)])
def test_a_float_means_the_decimal_typed(rate):
    assert Exponential(rate=rate).mttf(exact=True) == sp.Rational(100, 9)


def test_a_probability_near_one_means_the_decimal_typed():
    assert Exponential().quantile(0.999999999999) == pytest.approx(12 * np.log(10), rel=1e-14)


def test_global_precision_is_neither_read_nor_changed():
    with mpmath.workdps(80):
        third = mpmath.mpf(1) / 3
    with mpmath.workdps(4):
        mean = Weibull(third).mttf(digits=60), Parallel(unit, unit).fractile("1/3", digits=60)
        assert mpmath.mp.dps == 4
    with mpmath.workdps(80):
        assert abs(mean[0] - 6) < 1e-59
        assert abs((1 - mpmath.exp(-3 * mean[1] ** 2)) ** 3 - 2 * third) < 1e-59


def test_threads_do_not_disturb_each_other():
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda d: (d, BurrX(d).cdf(1, digits=d)), range(20, 80, 5)))
    with mpmath.workdps(100):
        assert all(abs(x / (1 - mpmath.exp(-1)) ** d - 1) < 10.0**-d for d, x in values)


@pytest.mark.parametrize("model", [unit, Standby(unit, unit), Mixture([unit, Weibull(3)])])
def test_times_at_and_beyond_the_ends(model):
    times = [-inf, -1, 0, inf]
    assert list(model.cdf(times)) == [0, 0, 0, 1]
    assert list(model.sf(times)) == [1, 1, 1, 0]
    assert list(model.pdf(times)) == [0, 0, 0, 0]
    assert list(model.hazard(times)) == [0, 0, 0, inf]
    assert list(model.logsf(times)) == [0, 0, 0, -inf]
    assert list(model.logpdf(times)) == [-inf] * 4
    mean = model.mttf()
    assert model.mean_residual_life(times) == pytest.approx([inf, mean + 1, mean, 0])
    assert (model.sf(-1, digits=20), model.cdf(sp.oo, exact=True)) == (1, 1)


@pytest.mark.parametrize(
    ("model", "start", "end"),
    [
        (Weibull(0.9999), inf, 0),
        (Weibull(1.0001), 0, inf),
        (Weibull(1, scale=2), 0.5, 0.5),
        (BurrX(0.5, rate=4), 2, inf),
        (bx.Gamma(2.5, rate=3), 0, 3),
        (bx.Lognormal(0, 5), 0, 0),
        (bx.Lifetime.from_cdf(sp.exp(-1 / bx.t**2)), 0, 0),
        (Series(Exponential(), Weibull(1.000001)), 1, inf),
        (Parallel(Weibull(0.5), copies=2), 1, 0),
        (Standby(BurrX(0.25), BurrX(0.25)), np.pi / 4, inf),
        (bx.KOutOfN(2, *(Exponential(rate=x) for x in (1, 2, 4))), 0, 3),
        (Mixture([Exponential(rate=1), Exponential(rate=3)]).reduced(2), 4, 2),
    ],
)
def test_limits_of_the_hazard(model, start, end):
    assert model.hazard([0, inf]) == pytest.approx([start, end], rel=1e-12, abs=0)


def test_residual_life_before_time_zero_at_a_tiny_scale():
    assert Exponential(scale=1e-20).mean_residual_life(-2e-20) == pytest.approx(3e-20, abs=1e-32)


def test_symbolic_limits():
    pair = Standby(Exponential(rate=a), Exponential(rate=a))
    assert (pair.hazard(0), pair.hazard(sp.oo), pair.sf(-1)) == (0, a, 1)
    assert isinstance(BurrX(a).pdf(0), sp.Limit)  # 0, finite or infinite, as the shape decides


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: BurrX(-1), "shape"),
        (lambda: BurrX(np.nan), "shape"),
        (lambda: BurrX(True), "shape"),
        (lambda: BurrX("__import__('os')"), "shape"),
        (lambda: BurrX(1, scale=inf), "scale"),
        (lambda: BurrX(1, scale=2, rate=3), "scale and rate"),
        (lambda: Weibull(bx.t), "shape"),
        (lambda: Weibull(1j), "shape"),
        (lambda: BurrX(a).subs({a: 0}), "shape"),
        (lambda: BurrX(a).subs({"b": 1}), "no symbol b"),
        (lambda: Mixture([unit, unit], weights=[0.5, 0.6]), "weights"),
        (lambda: Mixture([unit, unit], weights=[1.5, -0.5]), "weights"),
        (lambda: Mixture([unit, unit], weights=[1]), "weights"),
        (lambda: Mixture([unit, unit], weights=[a, 1]), "weights"),
        (lambda: Mixture([]), "components"),
        (lambda: Series(), "units"),
        (lambda: Series([unit, unit]), "unpack"),
        (lambda: Series(unit, copies=2.5), "copies"),
        (lambda: Series(unit, unit, copies=2), "copies"),
        (lambda: bx.KOutOfN(3, unit, unit), "k is 3"),
        (lambda: Standby(unit), "spare"),
        (lambda: Standby(unit, unit, switch=1.1), "switch"),
        (lambda: unit.reduced(0), "rho"),
        (lambda: unit.accelerated(-2), "factor"),
        (lambda: unit.sf([1, np.nan]), "t holds NaN"),
        (lambda: unit.sf("soon"), "t must"),
        (lambda: unit.sf(1, digits=0), "digits"),
        (lambda: unit.sf(1, digits=10**9), "digits"),
        (lambda: unit.sf(a, digits=20), "digits"),
        (lambda: unit.fractile(1), "level"),
        (lambda: unit.quantile([0.5, -0.1]), "p must"),
        (lambda: unit.moment(-1), "r must"),
        (lambda: unit.rvs(-1), "size"),
        (lambda: BurrX(a).rvs(3), "a has no value"),
    ],
)
def test_bad_input_names_its_cause(call, named):
    with pytest.raises(InvalidInput, match=named):
        call()


def test_thirds_typed_as_floats_sum_to_one():
    parts = [Exponential(scale=x) for x in (1, 2, 6)]
    assert Mixture(parts, weights=[1 / 3] * 3).mttf(exact=True) == 3


def test_models_are_immutable_values():
    model = Standby(unit, Series(unit.reduced(2), copies=2), switch=0.9)
    model.sf(1)
    assert pickle.loads(pickle.dumps(model)) == model
    assert eval(repr(model), vars(bx) | {name: getattr(bx, name) for name in bx.__all__}) == model
    with pytest.raises(AttributeError, match="immutable"):
        unit.shape = 2


def test_a_model_is_typeset_in_a_notebook():
    shown = Parallel(Exponential(rate=a), copies=2)._repr_latex_()
    assert r"\operatorname{Parallel}" in shown
    assert "R(t) = 2 e^{-a t} - e^{-2 a t}" in shown


def test_importing_loads_no_heavy_library():
    heavy = {"pandas", "matplotlib", "scipy.stats"}
    code = f"import sys; from burrx_sym import *; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

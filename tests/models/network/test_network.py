import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import integrate, optimize, stats

from burrx_sym import (
    BurrX,
    Exponential,
    InvalidInput,
    Network,
    NoSolution,
    Parallel,
    Series,
    Standby,
    Weibull,
    fit,
    latex,
    mean_equivalence,
    minimal_paths,
    stress_strength,
    survival_equivalence,
    t,
)

rate, rho = sp.symbols("lambda rho", positive=True)
UNIT = Exponential(rate=1)
PATHS = [["a", "c"], ["b", "d"], ["a", "e", "d"], ["b", "e", "c"]]
LINKS = [("in", "x", "a"), ("in", "y", "b"), ("x", "out", "c"), ("y", "out", "d"), ("x", "y", "e")]
ARROWS = [tuple(x) for x in ("sa", "sb", "ac", "bd", "ae", "be", "ec", "ed", "ct", "dt")]


def bridge(unit):
    return Network(dict.fromkeys("abcde", unit), edges=LINKS)


def textbook(r):
    return 2 * r**2 + 2 * r**3 - 5 * r**4 + 2 * r**5


def ladder(units):
    """Each section is an upper rail, a lower rail and a rung. The last rung leads out."""
    edges = []
    for i in range(len(units) // 3):
        upper, lower = ("in", "in") if i == 0 else (f"u{i}", f"l{i}")
        ends = (f"u{i + 1}", "out" if 3 * i + 3 == len(units) else f"l{i + 1}")
        edges += [(upper, ends[0], 3 * i), (lower, ends[1], 3 * i + 1), (*ends, 3 * i + 2)]
    return Network(dict(enumerate(units)), edges=edges)


def ladder_sf(r):
    """By the chances that both rails, only the upper or only the lower are joined to the input."""
    both, upper, lower = 1, 0, 0
    for a, b, rung in zip(r[::3], r[1::3], r[2::3], strict=True):
        only_a, only_b = a * (both * (1 - b) + upper), b * (both * (1 - a) + lower)
        both, upper, lower = (
            both * a * b + (only_a + only_b) * rung,
            only_a * (1 - rung),
            only_b * (1 - rung),
        )
    return both + lower


@pytest.mark.parametrize("wiring", [{"paths": PATHS}, {"edges": LINKS}, {"edges": ARROWS}])
def test_the_published_bridge(wiring):
    chances = zip("abcde", ["0.95", "0.8", "0.9", "0.99", "0.5"], strict=True)
    network = Network({x: Exponential(rate=-sp.log(sp.Rational(r))) for x, r in chances}, **wiring)
    assert network.sf(1) == pytest.approx(0.979425, rel=1e-13)
    assert network.sf(1, exact=True) == sp.Rational("0.979425")
    assert pickle.loads(pickle.dumps(network)) == network


@pytest.mark.parametrize("edges", [LINKS, ARROWS])
@pytest.mark.parametrize("directed", [False, True])
def test_the_repr_builds_the_same_network(edges, directed):
    ends = ("s", "t") if edges is ARROWS else None
    network = Network(dict.fromkeys("abcde", UNIT), edges=edges, terminals=ends, directed=directed)
    assert eval(repr(network), {"Network": Network, "Exponential": Exponential}) == network


def test_like_exponential_units_give_the_textbook_formulas():
    network = bridge(Exponential(rate=rate))
    assert network.sf(t) == textbook(sp.exp(-rate * t))
    assert sp.expand(network.pdf(t) + textbook(sp.exp(-rate * t)).diff(t)) == 0
    assert network.mttf() == sp.Rational(49, 60) / rate


def test_a_shared_unit_is_not_two_like_units():
    shared = Network(dict.fromkeys("abc", UNIT), paths=[["a", "b"], ["a", "c"]])
    assert shared.mttf(exact=True) == sp.Rational(2, 3)
    assert Parallel(Series(UNIT, UNIT), copies=2).mttf(exact=True) == sp.Rational(3, 4)


def test_directed_links_are_passed_one_way():
    network = Network(dict.fromkeys("abcde", UNIT), edges=LINKS, directed=True)
    assert minimal_paths(network) == [("a", "c"), ("b", "d"), ("a", "d", "e")]


def test_a_ladder_of_sixty_unlike_units():
    rates = [sp.Rational(10 + i, 100) for i in range(60)]
    network = ladder([Exponential(rate=r) for r in rates])
    mp = mpmath.MPContext()
    mp.dps = 120

    def sf(time):
        return ladder_sf([mp.exp(-mp.convert(r) * time) for r in rates])

    for time in (1e-15, 0.5, 80):
        found = [network.cdf(time), network.sf(time), network.pdf(time)]
        expected = [1 - sf(time), sf(time), -mp.diff(sf, time)]
        assert found == pytest.approx([float(x) for x in expected], rel=1e-12, abs=0)
    floats = np.array(rates, dtype=float)
    mean = integrate.quad(lambda x: ladder_sf(np.exp(-floats * x)), 0, 20, epsrel=1e-13)[0]
    assert network.mttf() == pytest.approx(mean, rel=1e-11)
    assert network.hazard(np.inf) == pytest.approx(float(-mp.log(sf(10**6)) / 10**6))
    with pytest.raises(NoSolution, match=r"60 units has too many terms.*still available"):
        network.sf(t)


def test_numbers_need_no_formula_inside_another_model():
    floats = np.arange(1, 19) / 10
    network = ladder([Exponential(rate=r) for r in floats])
    with pytest.raises(NoSolution):
        network.mttf(exact=True)

    def sf(x):
        return ladder_sf(np.exp(-floats * x))

    in_series = integrate.quad(lambda x: sf(x) * np.exp(-x), 0, 30, epsrel=1e-12)[0]
    assert Series(network, UNIT).mttf() == pytest.approx(in_series, rel=1e-10)
    assert stress_strength(network, UNIT) == pytest.approx(in_series, rel=1e-10)
    spared = np.exp(-1) + integrate.quad(lambda x: np.exp(x - 1) * sf(x), 0, 1, epsrel=1e-12)[0]
    assert Standby(network, UNIT).sf(1) == pytest.approx(spared, rel=1e-10)
    assert network._repr_latex_().startswith("$")


def test_a_grid_has_its_known_number_of_paths_and_keeps_its_digits_over_many_times():
    cells = [(i, j) for i in range(6) for j in range(6)]
    pairs = [(a, b) for a in cells for b in cells if a < b and math.dist(a, b) == 1]
    edges = [(str(a), str(b), i) for i, (a, b) in enumerate(pairs)]
    grid = Network(dict.fromkeys(range(60), UNIT), edges=edges, terminals=("(0, 0)", "(5, 5)"))
    with pytest.raises(NoSolution, match="1,262,816 minimal path"):  # OEIS A007764
        minimal_paths(grid)
    times = np.geomspace(1e-14, 60, 3000)
    assert grid.cdf(times)[0] == pytest.approx(2 * times[0] ** 2, rel=1e-12, abs=0)
    assert grid.sf(times)[-1] == pytest.approx(math.comb(10, 5) * np.exp(-600), rel=1e-11, abs=0)


def test_simulated_lives_follow_the_reliability():
    lives = bridge(Weibull(2)).rvs(20_000, seed=1)
    assert stats.kstest(lives, lambda x: 1 - textbook(np.exp(-(x**2)))).pvalue > 0.01


def test_equivalence_factors():
    reduced, target = bridge(UNIT.reduced(rho)), bridge(Parallel(UNIT, UNIT))
    r = optimize.brentq(lambda r: textbook(r) - 0.9, 0, 1, xtol=1e-15)
    expected = math.log(r) / math.log(1 - math.sqrt(1 - r))
    assert survival_equivalence(reduced, target, 0.9) == pytest.approx(expected, rel=1e-11)
    mean = integrate.quad(lambda x: textbook(2 * np.exp(-x) - np.exp(-2 * x)), 0, 40)[0]
    assert mean_equivalence(reduced, target) == pytest.approx(49 / 60 / mean, rel=1e-9)


def test_stress_strength_is_closed_for_burr_x_units():
    r = sp.Symbol("r")
    assert stress_strength(bridge(BurrX(2)), BurrX(1), exact=True) == sp.integrate(
        textbook(1 - r**2), (r, 0, 1)
    )


def test_fit():
    lives = bridge(Exponential(rate=0.02)).rvs(60, seed=4)

    def loss(x):
        r = np.exp(-x * lives)
        return -np.log(x * (4 * r**2 + 6 * r**3 - 20 * r**4 + 10 * r**5)).sum()

    best = optimize.minimize_scalar(loss, bounds=(0.005, 0.1), options={"xatol": 1e-10})
    result = fit(bridge(Exponential(rate=rate)), lives)
    assert (result.params["lambda"], result.loglik) == pytest.approx((best.x, -best.fun), rel=1e-6)


def test_names_are_escaped_in_latex():
    text = latex(Network({"50% & $": UNIT}, paths=[["50% & $"]]))
    assert text.startswith(r"\operatorname{Network}")
    assert [text.count(x) for x in "%&$"] == [text.count("\\" + x) for x in "%&$"] == [2, 2, 2]


@pytest.mark.parametrize(
    ("names", "wiring", "message"),
    [
        ("", {"paths": [["a"]]}, "units must be a dict"),
        ("a", {}, "either paths= or edges="),
        ("a", {"paths": [["a"]], "edges": [("in", "a")]}, "either paths= or edges="),
        ("a", {"paths": []}, "no path"),
        ("a", {"paths": [["a"], []]}, "names no unit"),
        ("ab", {"paths": ["a", "b"]}, "paths must be a list such as"),
        ("a", {"paths": [["a", "z"]]}, "no unit is named 'z'"),
        ("ab", {"paths": [["a"]]}, "leave out 'b'"),
        ("a", {"paths": [["a"]], "directed": True}, "go with edges="),
        ("a", {"paths": [[1.5]]}, "a name must be"),
        ([1, "1"], {"paths": [[1, "1"]]}, "read alike"),
        ("a", {"edges": [("in", "a"), ("a", "out", "a")]}, "all pairs"),
        ("a", {"edges": [{"in", "a"}, {"a", "out"}]}, "edges must be a list"),
        ("a", {"edges": [("in", "a"), ("a", "z"), ("z", "out")]}, "no unit is named 'z'"),
        ("a", {"edges": [("in", "a"), ("a", "out"), ("in", "out")]}, "cannot fail"),
        ("a", {"edges": [("in", "a"), ("out", "a")]}, "no path from 'in' to 'out'.*direction"),
        ("a", {"edges": [("in", "a"), ("a", "a"), ("a", "out")]}, "to itself"),
        ("ab", {"edges": [("in", "a"), ("a", "out"), ("b", "a"), ("b", "out")]}, "passes 'b'"),
        ("ab", {"edges": [("in", "x", "a"), ("y", "out", "b")]}, "no path from 'in' to 'out'"),
        ("abcde", {"edges": [*LINKS[:4], ("x", "Y", "e")]}, "passes 'Y'"),
        ("ab", {"edges": [("in", "a", "a"), ("a", "out", "b")]}, "both a junction and a unit"),
        ("a", {"edges": [("s", "t", "a")]}, "which two of 's', 't'.*terminals="),
        ("a", {"edges": [("s", "t", "a")], "terminals": ("s", "s")}, "two different names"),
        ("a", {"edges": [("s", "a")], "terminals": ("s", "a")}, "also a unit"),
        ("a", {"edges": [("in", "out", "a")], "directed": "no"}, "True or False"),
    ],
)
def test_bad_input_is_named(names, wiring, message):
    with pytest.raises(InvalidInput, match=message):
        Network(dict.fromkeys(names, UNIT), **wiring)


def test_a_reliability_is_not_a_unit():
    with pytest.raises(InvalidInput, match=r"units\['a'\] must be a Lifetime"):
        Network({"a": 0.9}, paths=[["a"]])

"""Networks and nested systems against the enumeration of all their units' states."""

import functools
import itertools
import math
import random
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy as sp

from burrx_sym import (
    Exponential,
    InvalidInput,
    KOutOfN,
    Lifetime,
    Network,
    NoSolution,
    Parallel,
    Series,
    Standby,
    Weibull,
    importance,
    minimal_cuts,
    minimal_paths,
    named_units,
    signature,
    t,
)

mp = mpmath.MPContext()
mp.dps = 60
MEASURES = ("birnbaum", "criticality", "fussell_vesely")
TIMES = ("1e-12", "0.7", "9")
UNIT = Exponential(rate=1)


def connects(arrows):
    seen = {"in"}
    while more := {b for a, b in arrows if a in seen} - seen:
        seen |= more
    return "out" in seen


def by_paths(rng, units):
    paths = [rng.sample(list(units), rng.randint(2, 4)) for _ in range(rng.randint(2, 6))]
    return Network(units, paths=paths), lambda up: any(up >= set(path) for path in paths)


def by_arrows(rng, units):
    pairs = set(itertools.permutations(["in", "out", *units], 2)) - {("in", "out"), ("out", "in")}
    edges, directed = rng.sample(sorted(pairs), rng.randint(12, 20)), rng.random() < 0.7
    arrows = edges if directed else edges + [edge[::-1] for edge in edges]
    network = Network(units, edges=edges, directed=directed, terminals=("in", "out"))
    return network, lambda up: connects([x for x in arrows if x[1] in up | {"out"}])


def by_links(rng, units):
    names = [*units, *rng.choices(list(units), k=rng.randint(0, 3))]
    edges = [(*rng.sample(["in", "out", *"vwxy"], 2), name) for name in names]
    directed = rng.random() < 0.9  # Most directed draws have a loose end, and are drawn again.
    links = edges if directed else edges + [(b, a, name) for a, b, name in edges]
    network = Network(units, edges=edges, directed=directed)
    return network, lambda up: connects([(a, b) for a, b, name in links if name in up])


def by_nesting(rng, units):
    """Its units are named by position, so `units` is renamed to match."""
    lives = list(units.values())
    units.clear()

    def build(lives, prefix):
        if len(lives) == 1:
            units[prefix[:-1]] = lives[0]
            return lives[0], lambda up: prefix[:-1] in up
        if len(lives) == 3 and prefix:
            units.update({prefix + x: life for x, life in zip("pqr", lives, strict=True)})
            network = Network(dict(zip("pqr", lives, strict=True)), paths=[["r", "p"], ["q"]])
            return network, lambda up: prefix + "q" in up or {prefix + "p", prefix + "r"} <= up
        cuts = sorted(rng.sample(range(1, len(lives)), rng.randint(1, min(3, len(lives) - 1))))
        spans = itertools.pairwise([0, *cuts, len(lives)])
        parts = [build(lives[a:b], f"{prefix}{i}.") for i, (a, b) in enumerate(spans, 1)]
        k, models = rng.randint(1, len(parts)), [model for model, _ in parts]
        kind = {1: Parallel, len(parts): Series}.get(k, functools.partial(KOutOfN, k))
        return kind(*models), lambda up: sum(works(up) for _, works in parts) >= k

    return build(lives, "")


class Enumerated:
    """A random system of Weibull units, and all that follows from the list of its states."""

    def __init__(self, describe, seed):
        rng = random.Random(seed)
        while True:
            laws = [(rng.choice([1, 2]), rng.randint(1, 4)) for _ in range(7)]
            lives = {Weibull(shape, scale=scale): (shape, scale) for shape, scale in laws}
            units = {x: Weibull(k, scale=s) for x, (k, s) in zip("abcdefg", laws, strict=True)}
            try:
                self.system, works = describe(rng, units)
                break
            except InvalidInput:
                continue
        self.laws = {name: lives[unit] for name, unit in units.items()}
        self.all = frozenset(units)
        sets = (itertools.combinations(units, n) for n in range(len(units) + 1))
        self.works = {x: works(x) for x in map(frozenset, itertools.chain(*sets))}
        self.paths = self.least([x for x, fine in self.works.items() if fine])
        self.cuts = self.least([self.all - x for x, fine in self.works.items() if not fine])

    @staticmethod
    def least(sets):
        return {x for x in sets if not any(y < x for y in sets)}

    def at(self, time):
        time = mp.mpf(time)
        z = {x: (time / scale) ** shape for x, (shape, scale) in self.laws.items()}
        sides = {x: (-mp.expm1(-z[x]), mp.exp(-z[x])) for x in z}
        weights = {up: mp.fprod(sides[x][x in up] for x in z) for up in self.works}

        def chance(event):
            return mp.fsum(weight for up, weight in weights.items() if event(up))

        def by_unit(event, given=1):
            return {x: chance(functools.partial(event, x)) / given for x in z}

        def critical(x, up):
            return self.works[up | {x}] and not self.works[up - {x}]

        def in_a_failed_cut(x, up):
            return any(x in cut and not cut & up for cut in self.cuts)

        cdf, birnbaum = chance(lambda up: not self.works[up]), by_unit(critical)
        return {
            "cdf": cdf,
            "sf": chance(self.works.get),
            "pdf": mp.fsum(birnbaum[x] * sides[x][1] * z[x] * self.laws[x][0] / time for x in z),
            "birnbaum": birnbaum,
            "criticality": by_unit(lambda x, up: x not in up and critical(x, up), cdf),
            "fussell_vesely": by_unit(in_a_failed_cut, cdf),
        }


def close(value, expected, digits=12):
    return abs(mp.convert(value) - expected) <= expected * mp.mpf(10) ** -digits


DESCRIPTIONS = pytest.mark.parametrize("describe", [by_paths, by_arrows, by_links, by_nesting])


@DESCRIPTIONS
@pytest.mark.parametrize("seed", range(12))
def test_random_systems_agree_with_enumeration(describe, seed):
    case = Enumerated(describe, seed)
    system, n, times = case.system, len(case.all), [float(x) for x in TIMES]
    for listed, expected in (
        (minimal_paths(system), case.paths),
        (minimal_cuts(system), case.cuts),
    ):
        assert sorted(map(sorted, listed)) == sorted(map(sorted, expected))
    sizes = [len(up) for up, fine in case.works.items() if fine]
    alive = [Fraction(sizes.count(n - i), math.comb(n, i)) for i in range(n + 1)]
    assert list(signature(system)) == [a - b for a, b in itertools.pairwise(alive)]
    expected = [case.at(time) for time in TIMES]
    for quantity in ("cdf", "sf", "pdf"):
        values = getattr(system, quantity)(times)
        assert all(close(x, row[quantity]) for x, row in zip(values, expected, strict=True))
    for measure in MEASURES:
        found = importance(system, times, measure)
        assert list(found) == list(case.laws)
        for name, values in found.items():
            assert all(close(x, y[measure][name]) for x, y in zip(values, expected, strict=True))


@DESCRIPTIONS
def test_digits_and_formulas_agree_with_enumeration(describe):
    case = Enumerated(describe, 100)
    early, expected = case.at("1e-12"), case.at("0.7")
    for quantity in ("cdf", "sf", "pdf"):
        method = getattr(case.system, quantity)
        assert close(method("1e-12", digits=40), early[quantity], 39)
        assert close(method(t).subs(t, sp.Rational(7, 10)).n(30), expected[quantity], 25)
    for measure in MEASURES:
        precise = importance(case.system, "1e-12", measure, digits=40)
        assert all(close(precise[x], value, 39) for x, value in early[measure].items())
        formulas = importance(case.system, 0.7, measure, exact=True)
        assert all(close(formulas[x].n(30), y, 25) for x, y in expected[measure].items())


@pytest.mark.parametrize("time", ["1e-200", "400"])
def test_tails_beyond_the_range_of_a_double(time):
    case = Enumerated(by_links, 3)
    expected = case.at(time)
    assert case.system.logpdf(float(time)) == pytest.approx(float(mp.log(expected["pdf"])), 1e-12)
    for measure in MEASURES[1:]:
        wanted = {name: float(value) for name, value in expected[measure].items()}
        assert importance(case.system, float(time), measure) == pytest.approx(wanted, 1e-11, 1e-300)


def test_birnbaum_importance_is_the_derivative_by_a_units_reliability():
    rates = dict(zip("abc", sp.symbols("a b c", positive=True), strict=True))
    network = Network({x: Exponential(rate=r) for x, r in rates.items()}, paths=[["a", "b"], ["c"]])
    for name, formula in importance(network, t).items():
        slope = network.sf(t).diff(rates[name]) / sp.exp(-rates[name] * t).diff(rates[name])
        assert sp.expand(formula - slope) == 0


def test_importance_has_the_shape_of_its_times_and_is_defined_at_the_ends():
    system = Series(UNIT, Parallel(UNIT, UNIT))
    found = importance(system, [[0, np.inf]])
    assert {x: y.tolist() for x, y in found.items()} == {
        "1": [[1, 0]],
        "2.1": [[0, 0]],
        "2.2": [[0, 0]],
    }
    assert importance(system, [])["1"].shape == (0,)
    assert importance(UNIT, 2, "criticality") == {"1": 1.0}


def test_a_ratio_is_refused_while_the_system_cannot_have_failed():
    late = Lifetime.from_sf(sp.Piecewise((1, t < 2), (sp.exp(2 - t), True)))
    for time, options in itertools.product([0, 1], [{}, {"digits": 20}, {"exact": True}]):
        with pytest.raises(InvalidInput, match=f"cannot have by t = {time}"):
            importance(Parallel(late, UNIT), time, "criticality", **options)


def test_a_standby_and_a_networks_unit_are_single_units():
    inner = Network({"pump": Parallel(UNIT, UNIT), 7: UNIT}, paths=[["pump", 7]])
    assert list(named_units(inner)) == ["pump", 7]
    assert list(named_units(Series(Standby(UNIT, UNIT), inner))) == ["1", "2.pump", "2.7"]


def test_large_systems():
    vote = KOutOfN(100, UNIT, copies=200)
    assert signature(vote).index(1) == 100
    assert importance(vote, math.log(2))["77"] == pytest.approx(math.comb(199, 99) / 2**199, 1e-12)
    chain = Series(*(Exponential(rate=i) for i in range(1, 1201)))
    assert minimal_cuts(chain) == [(str(i),) for i in range(1, 1201)]
    with pytest.raises(NoSolution, match="still available"):
        importance(chain, t)


def test_huge_lists_are_refused_with_their_length():
    with pytest.raises(NoSolution, match=f"{3**20:,} minimal path sets"):
        minimal_paths(Series(Parallel(UNIT, copies=3), copies=20))
    with pytest.raises(NoSolution, match=r"2\.70e\+299 minimal cut sets"):
        minimal_cuts(KOutOfN(500, UNIT, copies=1000))
    with pytest.raises(NoSolution, match="1,000,000,000 units"):
        signature(Series(UNIT, copies=10**9))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: importance(UNIT, 1, "raw"), "measure must be one of"),
        (lambda: importance(UNIT, t, digits=20), "digits needs numbers"),
        (lambda: minimal_cuts([UNIT]), "system must be a Lifetime"),
        (lambda: signature(Series(UNIT, copies=sp.Symbol("n"))), "copies is a symbol"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InvalidInput, match=message):
        call()

import random

import pytest
import sympy as sp

import burrx_sym as bx
from burrx_sym import Root, latex, parse_latex, t
from burrx_sym.calculus.algebra.exact import Held, power

a, b, lam, theta, p, r, n = sp.symbols("a b lambda theta p r n", positive=True)
NAMES = "t x lambda theta gamma beta Gamma Phi lambda_1 rate MTTF^C e pi d f F B W theta_hat t'"
SYMBOLS = [sp.Symbol(name, positive=True) for name in NAMES.split()]
BINDERS = (sp.Sum, sp.Product, sp.Integral, Root)


def value(expr, point):
    """A number that equal expressions share. Sums, integrals and roots are probed at one place."""
    if isinstance(expr, sp.Indexed):
        return value(expr.base.label, point) + sum(value(i, point) for i in expr.indices) / 7
    if expr.is_Symbol:
        return point.get(expr) or sp.Float(random.Random(expr.name).uniform(0.3, 0.9), 60)
    if isinstance(expr, BINDERS):
        if isinstance(expr, Root):
            body, limits = expr.args[0] - 2 * expr.args[1], [expr.args[2:]]
        else:
            body, limits = expr.function, expr.limits
        total = sp.Integer(next(k for k, kind in enumerate(BINDERS) if isinstance(expr, kind)))
        for variable, *ends in reversed(limits):
            low, high = (3 if end.is_infinite else value(end, point) for end in ends)
            total += low + 2 * high
            point = point | {variable: sp.Integer(len(point) + 2)}
        return total + value(body, point)
    if isinstance(expr, Held):
        return expr.args[0].evalf(60)
    if isinstance(expr, sp.Piecewise):
        cases = [value(v, point) * (2 + bool(value(c, point))) for v, c in expr.args if v != sp.oo]
        return sp.Add(*cases)
    result = expr.func(*(value(arg, point) for arg in expr.args)) if expr.args else expr
    return result.evalf(60) if isinstance(result, sp.Expr) and not result.is_Integer else result


def check(expr, widths=(None, 12, 25)):
    for width in widths:
        tex = latex(expr, width=width)
        back = parse_latex(tex)
        if back != expr:
            assert {str(s) for s in back.free_symbols if s.is_Symbol} == {
                str(s) for s in expr.free_symbols if s.is_Symbol
            }, tex
            assert abs(value(back, {}) - value(expr, {})) <= abs(value(expr, {})) / 10**30, tex


def random_formula(rng, depth, leaves=SYMBOLS):
    if not depth or rng.random() < 0.1:
        number = sp.Rational(rng.randint(1, 12), rng.choice([1, 1, 2, 3, 10]))
        return rng.choice([*leaves, *leaves[-2:], number, number, number, sp.pi])

    def part(*more):
        return random_formula(rng, depth - 1, [*leaves, *more])

    def small():
        return random_formula(rng, min(depth - 1, 1), leaves)

    k = sp.Dummy("ijklm"[depth], integer=True, positive=True)
    y = sp.Dummy("uvwyz"[depth], positive=True)
    indexed = sp.IndexedBase(a, positive=True)[k]
    return rng.choice(
        [
            lambda: part() + part(),
            lambda: part() - part(),
            lambda: part() * part(),
            lambda: part() * part() * (1 - part()),
            lambda: part() / (1 + part() ** 2),
            lambda: part() / rng.choice(leaves),
            lambda: part() ** rng.choice([2, 3]),
            lambda: (part() ** 2 + rng.choice(leaves)) ** (rng.choice([1, -1]) * small()),
            lambda: sp.sqrt(1 + part() ** 2),
            lambda: sp.exp(-part()),
            lambda: sp.log(2 + part() ** 2),
            lambda: rng.choice([sp.erf, sp.erfc, sp.atan, sp.sin, sp.Abs])(small()),
            lambda: rng.choice([sp.gamma, sp.factorial])(1 + small() ** 2),
            lambda: rng.choice([sp.beta, sp.uppergamma, sp.binomial])(*rng.sample(SYMBOLS, 2)),
            lambda: rng.choice([sp.Sum, sp.Product])(k * part(k, indexed), (k, 1, n)),
            lambda: sp.Integral(y * part(y), (y, 0, rng.choice([t, sp.oo]))),
            lambda: sp.Piecewise((part(), t < b), (part(), True)),
        ]
    )()


@pytest.mark.parametrize("seed", range(200))
def test_random_formulas(seed):
    check(random_formula(random.Random(seed), 3), widths=(None, 12))


unit = bx.Exponential(rate=lam)
MODELS = {
    "Burr X": bx.BurrX(theta, rate=lam),
    "Burr XII": bx.BurrXII(a, b),
    "fitted Weibull": bx.Weibull(3.16047, scale=27718.72),
    "gamma": bx.Gamma(a, rate=lam),
    "lognormal": bx.Lognormal(a, b),
    "log-logistic": bx.LogLogistic(a, scale=b),
    "exponentiated exponential": bx.ExponentiatedExponential(theta, rate=lam),
    "mixture": bx.Mixture([unit, bx.Exponential(rate=a)], weights=[0.4, 0.6]),
    "parallel": bx.Parallel(unit, copies=n),
    "2 out of n": bx.KOutOfN(2, unit, copies=n),
    "cold pair": bx.Standby(unit, unit),
    "unlike pair": bx.Standby(bx.Weibull(a), unit),
}


@pytest.mark.parametrize("name", MODELS)
def test_formulas_of_models(name):
    model = MODELS[name]
    for formula in (model.sf, model.pdf, model.hazard, model.mean_residual_life):
        check(formula(t))
    for expr in (model.quantile(p), model.moment(r), model.mttf(exact=True)):
        check(expr)


F, e = sp.Function("F"), sp.Symbol("e", positive=True)


@pytest.mark.parametrize(
    "expr",
    [
        sp.harmonic(n) + sp.harmonic(n, 2) ** 2,
        sp.erfinv(p) * sp.erfcinv(p),
        sp.LambertW(p) + sp.LambertW(-p, -1) ** 2,
        sp.betainc(a, b, 0, p) + sp.betainc_regularized(a, b, r, p),
        sp.lowergamma(a, t) ** 2 / sp.gamma(a) ** 2,
        sp.EulerGamma * sp.Symbol("gamma", positive=True) + sp.polygamma(1, a) + sp.zeta(a),
        sp.Ei(t) + sp.expint(a, t) + sp.polylog(3, p) + sp.besselk(a, t) + sp.rf(a, n),
        sp.floor(a) + sp.ceiling(b) + sp.Max(a, 1) + sp.Heaviside(t - 1) + sp.sign(a - 1),
        a * sp.Mod(n + 1, 3),
        sp.exp(e * t) + a**e,
        sp.Piecewise((1, (t > 1) & (t < 2) | (a > 3)), (2, sp.Ne(a, 1)), (0, True)),
        power(2 * t, sp.Rational(316047, 100000)),
        F(t) ** 2 + F(t - a) * sp.Function("R^H")(t, a) + sp.Function("lambda")(t),
        F(sp.Add(*(a**k * t for k in range(12)))),
        sp.Derivative(F(t), t) + sp.Derivative(F(t, a), (t, 2), a),
        *(
            sp.Symbol(name, positive=True) * (1 + t) ** 2
            for name in ("R&D", "durée", "a b", "寿", "x_$", "rho_A^D", "t^*", "k_max", "sign")
        ),
    ],
    ids=str,
)
def test_special_formulas_come_back_as_they_were(expr):
    for width in (None, 12):
        assert parse_latex(latex(expr, width=width)) == expr


def test_a_root_keeps_its_interval():
    y = sp.Dummy("y", real=True)
    root = parse_latex(latex(Root(y**3 + y, -10, y, -5, 0)))
    assert float(root.evalf()) == pytest.approx(-2)


def test_a_float_comes_back_as_its_decimal():
    assert parse_latex(latex(sp.Float(1.5e-7) * t + 0.25)) == t * 15 / 10**8 + sp.Rational(1, 4)

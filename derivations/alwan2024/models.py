"""The paper's symbols and models, the design of its study, and the constants that it omits."""

from __future__ import annotations

import functools
import itertools

import sympy as sp

from burrx_sym import BurrX, Parallel, ShapeEstimator, shape_estimators, stress_strength

lam, mu, alpha, a, b, x, y = sp.symbols("lambda mu alpha a b x y", positive=True)
i, j, k, m, n = sp.symbols("i j k m n", positive=True, integer=True)
xs, ys = (sp.IndexedBase(name, positive=True) for name in "xy")

STRENGTH, STRESS = BurrX(lam), BurrX(mu)

COPIES = (2, 3)
SHAPES = ((0.5, 0.9), (0.5, 2), (1.9, 0.9), (3, 0.9))
SIZES = ((10, 30), (30, 10), (50, 90), (90, 50))
RUNS = 1000
#: The estimators of the odd tables, and of the even ones.
CLASSICAL, BAYESIAN = ("MLE", "SH1", "SH2", "SH3"), ("JS", "JQ", "JW", "GS", "GQ", "GW")

#: Not in the paper: constants.py recovers them. Each guess is the true shape less OFFSET.
OFFSET, PRIOR = 0.1, (3, 0.8)

#: What names a row of the tables.
KEYS = ["copies", "strength_shape", "stress_shape", "n", "m"]
SETTINGS = [(copies, *p, *s) for copies, p, s in itertools.product(COPIES, SHAPES, SIZES)]


def reliability(strength_shape: sp.Expr = lam, stress_shape: sp.Expr = mu) -> sp.Expr:
    return _reliability().subs({lam: strength_shape, mu: stress_shape}, simultaneous=True)


@functools.cache
def _reliability() -> sp.Expr:
    return stress_strength(Parallel(STRENGTH, copies=k), STRESS)


@functools.cache
def estimators() -> dict[str, ShapeEstimator]:
    return shape_estimators(prior=PRIOR)


def hat(symbol: sp.Symbol | str, name: str = "") -> sp.Symbol:
    return sp.Symbol(f"{symbol}_hat_{name}" if name else f"{symbol}_hat", positive=True)


def base(value: sp.Expr) -> sp.Expr:
    """What the paper raises to the shape."""
    return 1 - sp.exp(-(value**2))

"""The paper's symbols, its units and the designs of its example."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

import sympy as sp

from burrx_sym import BurrX, Lifetime, Parallel, Series, Standby

theta, lam, rho = sp.symbols("theta lambda rho", positive=True)

#: How many units of each branch are improved.
Setting = tuple[int, ...]
#: A way to improve one unit.
Method = Callable[[Lifetime], Lifetime]

UNIT = BurrX(theta, rate=lam)
SIZES, RATE, LEVELS = (2, 3), 3, (0.1, 0.5, 0.9)
#: The paper gives no shape. This one is our choice.
SHAPE = 1.5
ORIGINAL, *SETTINGS = itertools.product(*(range(size + 1) for size in SIZES))


def reduction(unit: Lifetime) -> Lifetime:
    return unit.exponentiated(rho)


def hot(unit: Lifetime) -> Lifetime:
    return Parallel(unit, unit)


def cold(unit: Lifetime) -> Lifetime:
    return Standby(unit, unit)


def system(
    method: Method, setting: Setting, unit: Lifetime = UNIT, sizes: Sequence[int] = SIZES
) -> Lifetime:
    """Branches in parallel, of `sizes` units in series, with `setting` of them improved."""
    branches = zip(sizes, setting, strict=True)
    return Parallel(*(Series(*[method(unit)] * k, *[unit] * (n - k)) for n, k in branches))


def example(method: Method, setting: Setting, shape: float = SHAPE) -> Lifetime:
    """A design of the paper's numerical example."""
    return system(method, setting, BurrX(shape, rate=RATE))


def label(setting: Setting) -> str:
    """A setting as the tables print it."""
    return f"({','.join(map(str, setting))})"


def described(method: Method, setting: Setting) -> str:
    return f"{method.__name__} {label(setting)}" if any(setting) else "original"

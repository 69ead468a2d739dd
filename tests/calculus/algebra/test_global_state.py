"""The library leaves SymPy, mpmath and `warnings` as it found them."""

import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import mpmath

from burrx_sym import verify

#: Each budget stops SymPy at another place, the first ones while it fills its tables.
INTERRUPTED = """
import sympy as sp
from sympy.integrals import meijerint
from burrx_sym import Lifetime, t
from burrx_sym.calculus.algebra.bounded import bounded

x = sp.Symbol("x", positive=True)
for calls in (300, 3_000, 30_000, 100_000):
    bounded(lambda: meijerint.meijerint_definite(sp.log(1 + x) * sp.exp(-x), x, 0, sp.oo), calls)
    bounded(lambda: sp.hyperexpand(sp.hyper([1, 1], [2], x)), calls)
Lifetime.from_hazard("a*t^b*log(1+t)").cumulative_hazard(t)
whole = {}
meijerint._create_lookup_table(whole)
assert [len(rows) for rows in meijerint._lookup_table.values()] == list(map(len, whole.values()))
assert sp.integrate(sp.besselj(0, x) * sp.exp(-x), (x, 0, sp.oo)) == sp.sqrt(2) / 2
assert sp.hyperexpand(sp.hyper([1, 1], [2], -x)) == sp.log(1 + x) / x
"""


def test_a_stopped_search_leaves_sympy_whole():
    done = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_threads_leave_the_filters_and_the_precision_alone():
    verify("1", "1")  # Imports may add filters of their own.
    before = list(warnings.filters), mpmath.mp.prec
    claims = [(f"(1 + t)^{k}*exp(-t)", f"exp({k}*log(1 + t) - t) + {k % 2}") for k in range(6)]
    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(lambda pair: bool(verify(*pair)), claims))
    assert outcomes == [True, False] * 3
    assert (list(warnings.filters), mpmath.mp.prec) == before

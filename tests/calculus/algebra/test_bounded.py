import sys
from concurrent.futures import ThreadPoolExecutor

import sympy as sp

from burrx_sym.calculus.algebra.bounded import QUICK, bounded

a, x = sp.symbols("a x", positive=True)


def endless():
    while True:
        sp.Dummy() + x


def test_work_that_never_ends_is_stopped_in_any_thread():
    before = sys.gettrace()
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(bounded, endless, QUICK).result() is None
    assert bounded(endless, QUICK) is None
    assert sys.gettrace() is before


def test_work_that_ends_gives_its_result():
    assert bounded(lambda: sp.integrate(sp.exp(-a * x), (x, 0, sp.oo))) == 1 / a

"""The paper's notation."""

from typing import Any

import sympy as sp

i, j, m, r = sp.symbols("i j m r", integer=True, positive=True)
p, lam, rho, xi = (sp.IndexedBase(name, positive=True) for name in ("p", "lambda", "rho", "xi"))
alpha, beta, L, Lambda = sp.symbols("alpha beta L Lambda", positive=True)
MTTF, MTTF_D = sp.symbols("MTTF MTTF^D", positive=True)
R_D = sp.Function("R^D")


class _OfType(sp.Function):
    """A function of a type and a time, which is set with the type as its subscript."""

    def _latex(self, printer: Any) -> str:
        kind, time = map(printer._print, self.args)
        return rf"{self.func.__name__}_{{{kind}}}{{\left({time}\right)}}"


class f(_OfType):
    """f(i, t) is the density of type i."""


class R(_OfType):
    """R(i, t) is the reliability of type i."""


def over_types(term: sp.Expr, index: sp.Symbol = i) -> sp.Expr:
    return sp.Sum(term, (index, 1, m))


def over_pairs(term: sp.Expr) -> sp.Expr:
    return sp.Sum(term, (j, 1, m), (i, 1, m))


def over_reduced(term: sp.Expr) -> sp.Expr:
    """The sum over the set A, with the types numbered so that A = {1, ..., r}."""
    return sp.Sum(term, (i, 1, r))


def over_others(term: sp.Expr) -> sp.Expr:
    return sp.Sum(term, (i, r + 1, m))

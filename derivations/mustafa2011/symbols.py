"""The paper's notation."""

from typing import Any

import sympy as sp

i, j, m, r = sp.symbols("i j m r", integer=True, positive=True)
p, lam, rho, xi = (sp.IndexedBase(name, positive=True) for name in ("p", "lambda", "rho", "xi"))
alpha, beta, L, Lambda = sp.symbols("alpha beta L Lambda", positive=True)
MTTF, MTTF_D = sp.symbols("MTTF MTTF^D", positive=True)
R_D = sp.Function("R^D")
#: f(i, t) and R(i, t) are the density and the reliability of type i.
f, R = sp.Function("f_"), sp.Function("R_")


class _OverSet(sp.Sum):
    """A sum over the types in A, or those outside it. They are numbered so that A = {1, ..., r}."""

    def _latex(self, printer: Any) -> str:
        sign = r"\in" if self.limits[0][1] == 1 else r"\notin"
        return rf"\sum_{{i {sign} A}} {printer._print(self.function)}"


def over_types(term: sp.Expr, index: sp.Symbol = i) -> sp.Expr:
    return sp.Sum(term, (index, 1, m))


def over_pairs(term: sp.Expr) -> sp.Expr:
    return sp.Sum(term, (j, 1, m), (i, 1, m))


def over_reduced(term: sp.Expr) -> sp.Expr:
    return _OverSet(term, (i, 1, r))


def over_others(term: sp.Expr) -> sp.Expr:
    return _OverSet(term, (i, r + 1, m))

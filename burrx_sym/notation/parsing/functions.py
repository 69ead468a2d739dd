"""The functions that a formula may call."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from burrx_sym.calculus.algebra.inverse_functions import betaincinv, gammainccinv, gammaincinv
from burrx_sym.notation.parsing import limits
from burrx_sym.notation.parsing.tokens import Unreadable

_Entry = tuple[Callable[..., sp.Expr], Sequence[int]]  # a function, and how many arguments it takes
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech")


def _from_sympy(names: str, *counts: int) -> dict[str, _Entry]:
    return {name: (getattr(sp, name), counts) for name in names.split()}


def _log(x: sp.Expr, base: sp.Expr = sp.E) -> sp.Expr:
    return sp.log(x) / sp.log(base)


_ELEMENTARY: dict[str, _Entry] = {
    "exp": (limits.exponential, [1]),
    "expm1": (lambda x: limits.exponential(x) - 1, [1]),
    "log": (_log, [1, 2]),
    "log10": (lambda x: _log(x, sp.Integer(10)), [1]),
    "log2": (lambda x: _log(x, sp.Integer(2)), [1]),
    "log1p": (lambda x: sp.log(1 + x), [1]),
    "sqrt": (lambda x: limits.power(x, sp.S.Half), [1]),
    "cbrt": (lambda x: limits.power(x, sp.Rational(1, 3)), [1]),
    "pow": (limits.power, [2]),
    **_from_sympy("Abs sign", 1),
    **_from_sympy("Min Max", *range(2, 21)),
    **_from_sympy("Heaviside DiracDelta", 1, 2),
}
_SPECIAL: dict[str, _Entry] = {
    "Gamma": (lambda a, x=None: sp.gamma(a) if x is None else sp.uppergamma(a, x), [1, 2]),
    "Phi": (lambda z: (1 + sp.erf(sp.sqrt(2) * z / 2)) / 2, [1]),
    "Phi_bar": (lambda z: sp.erfc(sp.sqrt(2) * z / 2) / 2, [1]),
    "phi": (lambda z: limits.exponential(-(z**2) / 2) / sp.sqrt(2 * sp.pi), [1]),
    "gammainc": (lambda a, x: call("lowergamma", [a, x]) / call("Gamma", [a]), [2]),
    "gammaincc": (lambda a, x: call("uppergamma", [a, x]) / call("Gamma", [a]), [2]),
    "gammaincinv": (gammaincinv, [2]),
    "gammainccinv": (gammainccinv, [2]),
    "betaincinv": (betaincinv, [3]),
    "lowergamma_inverse": (lambda a, y: gammaincinv(a, y / call("Gamma", [a])), [2]),
    "uppergamma_inverse": (lambda a, y: gammainccinv(a, y / call("Gamma", [a])), [2]),
    "hyp1f1": (lambda a, b, z: sp.hyper([a], [b], z), [3]),
    "hyp2f1": (lambda a, b, c, z: sp.hyper([a, b], [c], z), [4]),
    "probit": (lambda p: sp.sqrt(2) * sp.erfinv(2 * p - 1), [1]),
    "Beta": (sp.beta, [2]),
    "riemann_zeta": (sp.zeta, [1, 2]),
    **_from_sympy(" ".join(f"{name} a{name}" for name in _CIRCULAR), 1),
    **_from_sympy("erf erfc erfi erfinv erfcinv Ei li Si Ci floor ceiling", 1),
    **_from_sympy("factorial loggamma digamma trigamma", 1),
    **_from_sympy("harmonic LambertW", 1, 2),
    **_from_sympy("binomial lowergamma uppergamma polygamma polylog expint Mod atan2", 2),
    **_from_sympy("besseli besselj besselk bessely KroneckerDelta", 2),
    **_from_sympy("RisingFactorial FallingFactorial", 2),
    **_from_sympy("betainc betainc_regularized", 4),
}
_SYNONYMS = {
    **dict.fromkeys(("ln", "Ln", "LN", "Log", "LOG"), "log"),
    **dict.fromkeys(("Exp", "EXP"), "exp"),
    **dict.fromkeys(("Sqrt", "SQRT"), "sqrt"),
    **dict.fromkeys(("binom", "choose"), "binomial"),
    **dict.fromkeys(("gammaln", "lgamma"), "loggamma"),
    **{f"arc{name}": f"a{name}" for name in _CIRCULAR},
    **{name.lower(): name for name in ("Abs", "Min", "Max", "LambertW", "Heaviside", "Mod")},
    **{"ceil": "ceiling", "sgn": "sign", "Erf": "erf"},
    **{"sum": "Sum", "prod": "Product", "product": "Product", "piecewise": "Piecewise"},
    **dict.fromkeys(("integral", "integrate"), "Integral"),
}
#: Calls that bind a variable or hold conditions, and so are read before their arguments.
CONSTRUCTS = ("Sum", "Product", "Integral", "Piecewise")
#: Each word that is always a function, with its standard name. Γ, Φ and φ may also be symbols.
FUNCTIONS = {
    name: name
    for name in (*_ELEMENTARY, *_SPECIAL, *CONSTRUCTS)
    if name not in ("Gamma", "Phi", "Phi_bar", "phi")
} | _SYNONYMS
#: Functions known by a letter, when it is set with \operatorname.
NOTATIONS = {
    "B": "Beta",
    "I": "betainc_regularized",
    "E": "expint",
    "H": "Heaviside",
    "Li": "polylog",
    "P": "gammainc",
    "Q": "gammaincc",
    "W": "LambertW",
    "zeta": "riemann_zeta",
}
INVERSES = {
    **{name: f"{name}inv" for name in ("erf", "erfc", "gammainc", "gammaincc")},
    **{name: f"{name}_inverse" for name in ("lowergamma", "uppergamma")},
    **{name: f"a{name}" for name in _CIRCULAR},
    **{"Phi": "probit", "betainc_regularized": "betaincinv"},
}

#: SymPy expands these at whole numbers. Beyond the size given, an argument is held.
_EXPANDED_UP_TO = {
    **dict.fromkeys(("Gamma", "factorial", "loggamma", "harmonic", "digamma", "trigamma"), 200),
    **dict.fromkeys(("Beta", "binomial", "RisingFactorial", "FallingFactorial"), 200),
    **dict.fromkeys(("lowergamma", "uppergamma", "expint", "polylog"), 40),
    **dict.fromkeys(("polygamma", "riemann_zeta"), 40),
}


def call(name: str, arguments: Sequence[sp.Expr]) -> sp.Expr:
    """The function of this standard name at `arguments`, within the limits."""
    function, counts = _ELEMENTARY.get(name) or _SPECIAL[name]
    if len(arguments) not in counts:
        wanted = f"{counts[0]}" + (f" to {counts[-1]}" if counts[1:] else "")
        raise Unreadable(f"{name} takes {wanted} argument(s), not {len(arguments)}")
    if name == "Gamma" and len(arguments) == 2:
        return call("uppergamma", arguments)
    if name in _SPECIAL:
        for argument in arguments:
            limits.check_argument(argument, f"an argument of {name}")
    if name in _EXPANDED_UP_TO and not (name == "binomial" and _is_short_binomial(*arguments)):
        orders = 1 if name in ("lowergamma", "uppergamma", "expint") else 2
        arguments = [
            limits.held(a) if k < orders and a.is_Rational and abs(a) > _EXPANDED_UP_TO[name] else a
            for k, a in enumerate(arguments)
        ]
    return limits.checked(function(*arguments))


def _is_short_binomial(n: sp.Expr, k: sp.Expr) -> bool:
    if n.is_Integer and k.is_Integer and n >= 0:
        return bool(n <= 3000 or min(k, n - k) <= 150)
    return not (n.is_number and k.is_number)

"""Priors, posteriors and Bayes estimators for one parameter, derived from the likelihood."""

from __future__ import annotations

import functools
from collections.abc import Callable

import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest
from burrx_sym.calculus.algebra.derivatives import derivative
from burrx_sym.calculus.algebra.exact import Scalar, substitute
from burrx_sym.calculus.algebra.piecewise import finite_part
from burrx_sym.calculus.algebra.solving import candidates
from burrx_sym.calculus.algebra.terms import terms_of
from burrx_sym.calculus.evaluation.powers import logarithm
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.calculus.integration.classical_integrals import by_kernels
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.likelihood.likelihood import Likelihood
from burrx_sym.models.families.gamma import Gamma
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import real

#: Takes the estimate and the true value.
Loss = Callable[[sp.Expr, sp.Expr], sp.Expr]

_D, _THETA, _A, _B = sp.symbols("d theta A B", positive=True, cls=sp.Dummy)
_C = sp.Dummy("c", positive=True)
_LOSSES = {
    "squared": (_D - _THETA) ** 2,
    "quadratic": ((_D - _THETA) / _THETA) ** 2,
    "weighted": (_D - _THETA) ** 2 / _THETA,
    "linex": sp.exp(_C * (_D - _THETA)) - _C * (_D - _THETA) - 1,
}


def _only_parameter(likelihood: Likelihood) -> sp.Symbol:
    if not isinstance(likelihood, Likelihood) or len(likelihood.parameters) != 1:
        raise InvalidInput("likelihood must be a Likelihood in one parameter; see its parameters=")
    return likelihood.parameters[0]


def jeffreys_prior(likelihood: Likelihood) -> sp.Expr:
    """The square root of the expected information's determinant, without its constant factors."""
    if not isinstance(likelihood, Likelihood):
        raise InvalidInput(f"likelihood must be a Likelihood; got {likelihood!r:.60}")
    information = shortest(likelihood.expected_information().det(method="berkowitz"), sp.factor)
    varying = information.as_independent(*likelihood.parameters, as_Add=False)[1]
    return sp.powdenest(sp.sqrt(varying), force=True)


def posterior(likelihood: Likelihood, prior: Lifetime | sp.Expr | None = None) -> Gamma:
    """The gamma distribution of the parameter given the sample.

    `prior` is a distribution, or a density in the parameter up to a constant; Jeffreys' by default.
    Raises NoSolution if the posterior is not a gamma distribution.

    >>> from burrx_sym import Exponential
    >>> posterior(Likelihood(Exponential(rate=sp.Symbol("a", positive=True))), Gamma(3, rate=2))
    Gamma(shape=n + 3, rate=Sum(x[i], (i, 1, n)) + 2)
    """
    theta = _only_parameter(likelihood)
    if isinstance(prior, Lifetime):
        log_prior = prior.logpdf(theta)
    else:
        log_prior = logarithm(jeffreys_prior(likelihood) if prior is None else real(prior, "prior"))
    # A gamma density is the one whose logarithm has the slope (shape - 1)/θ - rate.
    slope = likelihood.score[theta] + derivative(log_prior, theta)
    weights = {shape.degree: weight for shape, weight in (terms_of(slope, theta) or {}).items()}
    rebuilt = weights.get(-1, 0) / theta + weights.get(0, 0)
    if 0 not in weights or sp.expand_mul(slope - rebuilt) != 0:
        raise NoSolution(
            f"the posterior of {theta} is not a gamma distribution; it is one where the parameter "
            "is a rate, or the power of a CDF, and the prior is a gamma or a power"
        )
    return Gamma(weights.get(-1, 0) + 1, rate=-weights[0])


def bayes_estimator(
    posterior: Gamma, loss: str | Loss = "squared", *, asymmetry: Scalar | None = None
) -> sp.Expr:
    """The estimate that minimises the expected `loss` under a gamma `posterior`.

    The losses of an estimate d of θ are "squared", (d - θ)²; "weighted", (d - θ)²/θ; "quadratic",
    (d - θ)²/θ²; "linex", e^(c(d - θ)) - c(d - θ) - 1 with c the `asymmetry`; or a function of d and
    θ. The estimator exists where that expectation is finite.

    >>> a, b = sp.symbols("a b", positive=True)
    >>> bayes_estimator(Gamma(a, rate=b), "quadratic")
    (a - 2)/b
    """
    if not isinstance(posterior, Gamma):
        raise InvalidInput(f"posterior must be a Gamma distribution; got {posterior!r:.60}")
    shape = posterior.parameters["shape"]
    values = {_A: shape, _B: posterior.parameters.get("rate") or 1 / posterior.parameters["scale"]}
    if (loss == "linex") != (asymmetry is not None) or asymmetry == 0:
        raise InvalidInput("asymmetry must be given for the linex loss alone, and must not be 0")
    if asymmetry is not None:
        values[_C] = real(asymmetry, "asymmetry")
    estimate, conditions = minimiser(loss_formula(loss))
    if any(substitute(condition, values).is_positive is False for condition in conditions):
        raise NoSolution(f"the expected loss under {posterior} is infinite, so no estimate is best")
    return substitute(estimate, values)


def loss_formula(loss: str | Loss) -> sp.Expr:
    if callable(loss):
        return real(loss(_D, _THETA), "loss")
    if not isinstance(loss, str) or loss not in _LOSSES:
        raise InvalidInput(f"loss must be a function or one of {', '.join(_LOSSES)}; got {loss!r}")
    return _LOSSES[loss]


@functools.lru_cache(maxsize=32)
def minimiser(loss: sp.Expr) -> tuple[sp.Expr, list[sp.Expr]]:
    """The estimate under a Gamma(A, rate=B) posterior, and what must be positive for it."""
    weighted = derivative(loss, _D) * _THETA ** (_A - 1) * sp.exp(-_B * _THETA)
    slope = by_kernels(weighted, _THETA)
    if slope is not None:
        slope = sp.expand(
            sp.expand_func(finite_part(slope)[0] / sp.gamma(_A)) * _B**_A, power_base=False
        )
        slope = sp.powsimp(slope)
        trial = {**dict.fromkeys(slope.free_symbols, sp.S.Half), _A: 7, _B: 3}
        for root in candidates(slope, _D, sp.S.Zero):
            root = _with_one_log(root) if root.has(sp.log) else shortest(root, sp.factor)
            at = value_at(root, trial)
            below, above = (value_at(slope, {**trial, _D: at * x}) for x in (0.999999, 1.000001))
            if below < 0 < above:
                shapes = terms_of(loss * _THETA ** (_A - 1) * sp.exp(-_B * _THETA), _THETA) or {}
                margins = {x for s in shapes for x in (s.degree + 1, sp.expand(s.decay / _THETA))}
                return root, sorted(margins, key=sp.default_sort_key)
    raise NoSolution("no closed form was found for the estimate that minimises this loss")


def _with_one_log(expr: sp.Expr) -> sp.Expr:
    """ln(1 + c/B), which holds for either sign of c, for ln(B + c) - ln B."""
    expr = sp.factor(sp.expand_log(expr, force=True))
    return expr.xreplace({sp.log(_B + _C): sp.log(_B) + sp.log(1 + _C / _B)})


def existence(posterior: Gamma, loss: str, asymmetry: Scalar | None = None) -> list[sp.Expr]:
    """The expressions that must be positive for `bayes_estimator` to exist."""
    values = {_A: posterior.parameters["shape"], _B: posterior.parameters["rate"]}
    values[_C] = real(asymmetry or 0, "asymmetry")
    return [substitute(x, values) for x in minimiser(loss_formula(loss))[1]]

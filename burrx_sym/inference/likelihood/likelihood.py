"""The likelihood of a sample of symbolic size, and what follows from it."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import sympy as sp

from burrx_sym.calculus.algebra.bounded import shortest
from burrx_sym.calculus.algebra.derivatives import derivative, merged, signs_cancelled
from burrx_sym.calculus.algebra.domain import Domain
from burrx_sym.calculus.algebra.exact import exact, fresh, in_order, substitute
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.calculus.algebra.solving import candidates
from burrx_sym.calculus.algebra.sums import Limits, multiplied, summed, written_out
from burrx_sym.calculus.evaluation.powers import logarithm
from burrx_sym.calculus.evaluation.sampling import value_at
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.inference.likelihood.progressive import at_risk, scheme_of
from burrx_sym.inference.likelihood.tidying import in_fewer_fractions, plainer
from burrx_sym.models.arguments import instances
from burrx_sym.models.bindings import symbols_named
from burrx_sym.models.lifetime import Lifetime, lifetime
from burrx_sym.models.parameters import positive, t, whole
from burrx_sym.models.quantities.expectations import expectation, on_support
from burrx_sym.models.ranges import refuse_open_size

_SCHEMES = (None, "type1", "type2", "interval", "progressive")
_N, _R = sp.symbols("n r", positive=True, integer=True)
_TAU = sp.Symbol("tau", positive=True)


class Likelihood:
    """The likelihood of `size` lives from `model`, as formulas in an indexed sample.

    `censoring` is None for a complete sample x[1], ..., x[n]. With "type1" the test stops at the
    time `end`, and with "type2" at failure number `failures`; x[1] ≤ ... ≤ x[r] are then the
    failures. With "progressive", R[i] working units are withdrawn at failure i of r; `withdrawn`
    renames R or lists its numbers, and so decides the size. With "interval", life i lies between
    l[i] and u[i]. `sample` renames x. `parameters` are the unknowns, by default all the symbols.

    >>> from burrx_sym import Exponential
    >>> rate = sp.Symbol("a", positive=True)
    >>> Likelihood(Exponential(rate=rate), "type2").mle(rate)
    r/((n - r)*x[r] + Sum(x[i], (i, 1, r)))
    >>> Likelihood(Exponential(rate=rate), "progressive", withdrawn=[2, 0, 1]).mle(rate)
    3/(3*x[1] + x[2] + 2*x[3])
    """

    #: For progressive censoring, R and any numbers that were listed for it.
    withdrawn: sp.IndexedBase | None = None
    _scheme: tuple[sp.Expr, ...] = ()

    def __init__(
        self,
        model: Lifetime,
        censoring: str | None = None,
        *,
        size: Any = _N,
        failures: Any = _R,
        end: Any = _TAU,
        sample: str = "x",
        parameters: Sequence[sp.Symbol | str] | None = None,
        withdrawn: str | Sequence[int] | None = None,
    ) -> None:
        symbols = lifetime(model, "model").free_symbols
        refuse_open_size(model, "a likelihood")
        if censoring not in _SCHEMES:
            raise InvalidInput(f"censoring must be one of {_SCHEMES}; got {censoring!r}")
        named = in_order(symbols) if parameters is None else parameters
        self.parameters = tuple(symbols_named(key, symbols, "parameters")[0] for key in named)
        if not self.parameters:
            raise InvalidInput("model has no free symbol to be a parameter")
        if censoring == "progressive":
            size, failures = self._withdrawing(withdrawn, size, failures)
        elif withdrawn is not None:
            raise InvalidInput("withdrawn goes with censoring='progressive'")
        self.model, self.censoring, self.size = model, censoring, whole(size, "size")
        stopped = censoring in ("type1", "type2", "progressive")
        self.failures = whole(failures, "failures") if stopped else self.size
        if (self.failures - self.size).is_positive:
            raise InvalidInput(f"failures is {self.failures}, but size is only {self.size}")
        self.sample, self.lower, self.upper = (
            sp.IndexedBase(name, positive=True) for name in (sample, "l", "u")
        )
        self.end = self.sample[self.failures] if censoring == "type2" else positive(end, "end")
        own = self.size + self.failures + (self.end if censoring == "type1" else 0)
        if censoring == "interval" and {"l", "u"} & {str(x) for x in symbols}:
            raise InvalidInput("l and u name the ends of the intervals; rename the parameter")
        names = [sample, *([str(self.withdrawn)] if self.withdrawn is not None else [])]
        if len(set(names)) < len(names):
            raise InvalidInput("sample and withdrawn must have different names")
        clash = {str(x) for x in symbols} & {*names, *map(str, own.free_symbols)}
        if clash:
            raise InvalidInput(
                f"{min(clash)} names both a parameter and a part of the sample; rename "
                "it with size=, failures=, end=, sample= or withdrawn="
            )
        letters = "jiklm" if sample == "y" else "ijklm"
        self.index = sp.Symbol(fresh(letters, own, *symbols).name, integer=True, positive=True)

    def _withdrawing(self, withdrawn: Any, size: Any, failures: Any) -> tuple[Any, Any]:
        """Keep the scheme, and give the size and the number of failures that go with it."""
        name = withdrawn if isinstance(withdrawn, str) else "R"
        self.withdrawn = sp.IndexedBase(name, integer=True, nonnegative=True)
        if withdrawn is None or isinstance(withdrawn, str):
            return size, failures
        self._scheme = scheme_of(withdrawn)
        own = len(self._scheme) + sum(self._scheme), len(self._scheme)
        if size not in (_N, own[0]) or failures not in (_R, own[1]):
            raise InvalidInput(f"withdrawn makes the size {own[0]}, with {own[1]} failures")
        return own

    @property
    def _survivors(self) -> sp.Expr:
        """Those that are left at the end."""
        return self.size - self.failures if self.withdrawn is None else sp.S.Zero

    def _listed(self, expr: sp.Expr) -> sp.Expr:
        """With the numbers withdrawn put in, where they were listed."""
        if self.withdrawn is None or not self._scheme:
            return expr
        numbers = {self.withdrawn[i + 1]: x for i, x in enumerate(self._scheme)}
        return substitute(written_out(expr, {}), numbers)

    @functools.cached_property
    def _each(self) -> sp.Expr:
        """One observation's factor."""
        if self.censoring != "interval":
            return self._within_range(self.model.pdf(self.sample[self.index]))
        return self.model.sf(self.lower[self.index]) - self.model.sf(self.upper[self.index])

    @property
    def _observed(self) -> Domain:
        """The model's domain, with a life that was seen lying in the support."""
        return self.model.domain.between(self.sample[self.index], *self.model.support)

    def _within_range(self, density: sp.Expr) -> sp.Expr:
        """A life that was seen lies within the range, so a fixed range needs no cases."""
        if not isinstance(density, sp.Piecewise) or self._moves_a_jump:
            return density
        cases = {case for case, _ in density.args if case != 0}
        return cases.pop() if len(cases) == 1 else density

    @property
    def _moves_a_jump(self) -> bool:
        return any(kink.has(*self.parameters) for kink in self.model._kinks)

    @property
    def _limits(self) -> Limits:
        return Limits(self.index, sp.S.One, self.failures)

    @functools.cached_property
    def likelihood(self) -> sp.Expr:
        """Without the combinatorial constant of a censored sample."""
        each = self._each
        if self.withdrawn is not None:
            survival = refined(self.model.sf(self.sample[self.index]), self._observed)
            each *= survival ** self.withdrawn[self.index]
        last = self.model.sf(self.end) ** self._survivors
        return self._listed(multiplied(each, self._limits)) * last

    def _total(self, *variables: sp.Symbol) -> sp.Expr:
        """The log-likelihood, differentiated by each of `variables`."""
        survival = sp.S.Zero if self._survivors == 0 else self.model.logsf(self.end)
        logs = logarithm(self._each, self._observed)
        each, last = (functools.reduce(derivative, variables, x) for x in (logs, survival))
        each = in_fewer_fractions(each) if variables else each
        total = summed(plainer(each), self._limits) + self._survivors * plainer(last)
        if self.withdrawn is not None:
            survival = refined(self.model.logsf(self.sample[self.index]), self._observed)
            each = plainer(functools.reduce(derivative, variables, survival))
            total += summed(self.withdrawn[self.index] * each, self._limits)
        return self._listed(total)

    @functools.cached_property
    def log_likelihood(self) -> sp.Expr:
        return self._total()

    @functools.cached_property
    def score(self) -> dict[sp.Symbol, sp.Expr]:
        """The derivative of the log-likelihood by each parameter."""
        return {parameter: self._total(parameter) for parameter in self.parameters}

    def _matrix(self, entry: Any) -> sp.ImmutableMatrix:
        names, entry = self.parameters, functools.cache(entry)
        return sp.ImmutableMatrix(
            len(names), len(names), lambda i, j: entry(names[min(i, j)], names[max(i, j)])
        )

    @functools.cached_property
    def observed_information(self) -> sp.ImmutableMatrix:
        """Minus the second derivatives of the log-likelihood, in the order of `parameters`."""
        return self._matrix(lambda a, b: -self._total(a, b))

    def expected_information(self, inspections: Sequence[Any] | None = None) -> sp.ImmutableMatrix:
        """Fisher's information. Interval censoring needs the times of the `inspections`."""
        if (inspections is None) == (self.censoring == "interval"):
            raise InvalidInput("inspections must be given for interval censoring, and only for it")
        if inspections is None:
            if self._moves_a_jump:
                raise NoSolution(
                    "Fisher's information is not defined where a parameter moves a jump of the "
                    "density, such as an end of its range; leave that one out of parameters="
                )
            return self._matrix(self._expected)
        times = [sp.S.Zero, *(positive(time, "inspections") for time in inspections), sp.oo]
        if any((b - a).is_nonpositive for a, b in itertools.pairwise(times[:-1])):
            raise InvalidInput("inspections must be in increasing order")
        cells = -np.diff([self.model.sf(time) for time in times])
        return self._matrix(
            lambda a, b: self.size * sum(derivative(p, a) * derivative(p, b) / p for p in cells)
        )

    def _expected(self, a: sp.Symbol, b: sp.Symbol) -> sp.Expr:
        model, n = self.model, self.size
        if self.censoring is None:
            density = self._within_range(on_support(model, "pdf"))
            logs = logarithm(density, model.domain.between(t, *model.support))
            curvature = in_fewer_fractions(derivative(derivative(logs, a), b))
            return n * expectation(-plainer(curvature), model)
        # Each failure brings the product of the log hazard's slopes (Efron and Johnstone, 1990).
        log_hazard = logarithm(model.hazard(t))
        each = merged(plainer(derivative(log_hazard, a)) * plainer(derivative(log_hazard, b)))
        if self.censoring == "type1":
            return n * expectation(each, model, self.end)
        if not each.has(t):
            return self.failures * each
        if self.withdrawn is not None:
            return sp.Add(
                *(
                    x * expectation(each * model.sf(t) ** k, model)
                    for k, x in at_risk(self._scheme).items()
                )
            )
        j = fresh("jklm", n, self.failures, each, integer=True, nonnegative=True)
        others = sp.binomial(n - 1, j) * model.cdf(t) ** j * model.sf(t) ** (n - 1 - j)
        return n * expectation(each * sp.Sum(others, (j, 0, self.failures - 1)), model)

    def mle(self, parameter: sp.Symbol | str | None = None) -> Any:
        """The estimator of one `parameter` given the others, or a dict of all of them.

        Raises NoSolution where there is no closed form; `fit` then gives numbers.
        """
        if parameter is not None:
            (symbol,) = symbols_named(parameter, frozenset(self.parameters), "parameter")
            return self._solved(symbol)
        waiting = {x: self._solved(x) for x in self.parameters}
        found: dict[sp.Symbol, sp.Expr] = {}
        while waiting:
            ready = [x for x, root in waiting.items() if not root.has(*waiting)]
            if not ready:
                raise _no_closed_form(next(iter(waiting)))
            inner = sp.Symbol(fresh("jklm", *waiting.values()).name, integer=True, positive=True)
            known = {x: substitute(root, {self.index: inner}) for x, root in found.items()}
            found[ready[0]] = substitute(waiting.pop(ready[0]), known)
        return found

    def _solved(self, parameter: sp.Symbol) -> sp.Expr:
        score = self.score[parameter].replace(
            lambda x: isinstance(x, sp.Sum) and x.has(parameter),
            lambda x: summed(sp.expand(x.function, log=False), self._limits),
        )
        fixed = [x for x in in_order(score.atoms(sp.Sum)) if not x.has(parameter)]
        statistics = {x: sp.Dummy(real=True) for x in [*fixed, *self._survivors.atoms(sp.Add)]}
        equation = sp.expand_power_base(substitute(score, statistics))
        if not equation.has(sp.Sum):
            for root in candidates(sp.numer(sp.together(equation)), parameter, sp.S.Zero):
                root = signs_cancelled(shortest(root, sp.factor_terms, sp.together))
                root = substitute(root, {name: x for x, name in statistics.items()})
                if self._is_maximum(parameter, root):
                    return root
        raise _no_closed_form(parameter)

    def _is_maximum(self, parameter: sp.Symbol, root: sp.Expr) -> bool:
        """Tried on a small sample: the likelihood must be level there, and lower either side."""
        trial, model = next(instances(self.model, 8), ({}, None))
        if model is None:
            return False
        count = int(self.failures) if self.failures.is_Integer else 4
        lives = [exact(x, "x") for x in model.quantile(np.linspace(0.15, 0.7, count + 1))]
        given = {self.sample[i + 1]: x for i, x in enumerate(lives)}
        given |= {self.lower[i + 1]: x for i, x in enumerate(lives)}
        given |= {self.upper[i + 1]: 2 * x for i, x in enumerate(lives)}
        if self.withdrawn is not None:
            given |= {self.withdrawn[i + 1]: sp.S(i % 3) for i in range(count)}
        sizes = {self.size: count + 2, self.failures: count, self.end: lives[-1]}
        sizes = {x: value for x, value in sizes.items() if isinstance(x, sp.Symbol)}
        logs, root = (substitute(written_out(x, sizes), given) for x in (self.log_likelihood, root))
        trial = {**dict.fromkeys(logs.free_symbols, count + 2), **trial}
        best = value_at(root, trial)
        below, top, above = (
            value_at(logs, {**trial, parameter: best * x}) for x in (0.999, 1, 1.001)
        )
        return bool(abs(above - below) < 0.05 * (2 * top - above - below))


def _no_closed_form(parameter: sp.Symbol) -> NoSolution:
    return NoSolution(
        f"no closed form was found for the estimator of {parameter}; fit() finds it from data"
    )

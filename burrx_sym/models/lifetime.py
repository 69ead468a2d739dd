"""The one type that every distribution, mixture, standby arrangement and system has."""

from __future__ import annotations

import functools
import sys
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import sympy as sp
from sympy.printing.printer import Printer

from burrx_sym.calculus.algebra.domain import Domain, Range
from burrx_sym.calculus.algebra.exact import (
    Scalar,
    Scalars,
    in_order,
    substitute,
    without_labels,
)
from burrx_sym.calculus.algebra.sums import Limits
from burrx_sym.calculus.numerics.arithmetic import Arithmetic, Values
from burrx_sym.calculus.numerics.wide_floats import Floats, Wide
from burrx_sym.errors import InvalidInput
from burrx_sym.models import arguments, bindings, display
from burrx_sym.models.arguments import Result, Seed
from burrx_sym.models.formulas import ALL_TIMES, Formulas
from burrx_sym.models.overloads import elementwise, single
from burrx_sym.models.parameters import domain_from
from burrx_sym.models.parameters import t as time
from burrx_sym.models.quantities import (
    defined,
    expansions,
    mode,
    moments,
    quantiles,
    time_functions,
)
from burrx_sym.models.quantities.hazard_shape import Shape, shape_of
from burrx_sym.models.state import At, State
from burrx_sym.notation.parsing.domains import DomainLike

#: A call takes several of Python's frames for each level of nesting.
_FRAMES_A_LEVEL = 5

Digits = int | None
Ends: TypeAlias = Sequence[Scalar] | None


class Lifetime(ABC):
    """The distribution of a time to failure. Lifetimes are immutable, and nest freely.

    What a method returns depends on the call:

    - with a free symbol, in the model or the argument, a SymPy expression;
    - with numbers only, a float, or an array of the argument's shape;
    - with `digits=n`, an `mpmath.mpf` right to n significant digits;
    - with `exact=True`, a SymPy expression even for numbers.

    >>> from burrx_sym import Exponential, Parallel, t
    >>> pair = Parallel(Exponential(rate=2), copies=2)
    >>> pair.sf(t)
    2*exp(-2*t) - exp(-4*t)
    >>> pair.mttf(), pair.mttf(exact=True)
    (0.75, 3/4)
    """

    _units: tuple[Lifetime, ...]
    _numbers: tuple[sp.Expr, ...]
    _form: Any

    @staticmethod
    def from_cdf(
        expr: sp.Expr | str,
        t: sp.Symbol | str = time,
        *,
        support: Ends = None,
        domain: DomainLike = None,
    ) -> Lifetime:
        """The lifetime whose distribution function is `expr`, in `t`: SymPy, text or LaTeX.

        If it holds no t, time is the argument of its left-hand side, or else x. It holds for the
        times in `support`, whose ends may hold parameters. `domain` limits the parameters, as for
        `verify`. Text may state both after the formula. Where no support is stated and `expr` is a
        distribution only on an evident one, a warning says which was taken. An undefined function,
        such as `sp.Function("F")(t)`, stands for any lifetime.

        >>> Lifetime.from_cdf("1 - (K/x)^c, x > K").mttf()
        Piecewise((K*c/(c - 1), c > 1), (oo, True))
        """
        return _custom("cdf", expr, t, support, domain)

    @staticmethod
    def from_sf(
        expr: sp.Expr | str,
        t: sp.Symbol | str = time,
        *,
        support: Ends = None,
        domain: DomainLike = None,
    ) -> Lifetime:
        """The lifetime whose reliability is `expr`; otherwise as `from_cdf`."""
        return _custom("sf", expr, t, support, domain)

    @staticmethod
    def from_pdf(
        expr: sp.Expr | str,
        t: sp.Symbol | str = time,
        *,
        support: Ends = None,
        domain: DomainLike = None,
    ) -> Lifetime:
        """The lifetime whose density is `expr`; otherwise as `from_cdf`."""
        return _custom("pdf", expr, t, support, domain)

    @staticmethod
    def from_hazard(
        expr: sp.Expr | str,
        t: sp.Symbol | str = time,
        *,
        support: Ends = None,
        domain: DomainLike = None,
    ) -> Lifetime:
        """The lifetime whose hazard is `expr`; otherwise as `from_cdf`."""
        return _custom("hazard", expr, t, support, domain)

    @elementwise
    def cdf(self, t: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """F(t), the probability of failure by time `t`."""
        return time_functions.evaluate(self, "cdf", t, digits, exact)

    @elementwise
    def sf(self, t: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """R(t), the reliability: the probability of surviving time `t`."""
        return time_functions.evaluate(self, "sf", t, digits, exact)

    @elementwise
    def pdf(self, t: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """f(t), the density."""
        return time_functions.evaluate(self, "pdf", t, digits, exact)

    @elementwise
    def hazard(self, t: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """h(t) = f(t)/R(t), the failure rate."""
        return time_functions.evaluate(self, "hazard", t, digits, exact)

    @elementwise
    def cumulative_hazard(
        self, t: Scalars, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """H(t) = -ln R(t)."""
        return time_functions.evaluate(self, "cumulative_hazard", t, digits, exact)

    @elementwise
    def logsf(self, t: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """ln R(t), also where R(t) is too small for a float."""
        return time_functions.evaluate(self, "logsf", t, digits, exact)

    @elementwise
    def logpdf(self, t: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """ln f(t), also where f(t) is too small for a float."""
        return time_functions.evaluate(self, "logpdf", t, digits, exact)

    @elementwise
    def mean_residual_life(
        self, t: Scalars, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """The mean life left to a unit that has survived time `t`."""
        return time_functions.evaluate(self, "mean_residual_life", t, digits, exact)

    @elementwise
    def quantile(self, p: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """The time by which a fraction `p` has failed."""
        return quantiles.evaluate(self, "p", p, digits, exact)

    @elementwise
    def fractile(self, level: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """The time at which the reliability falls to `level`."""
        return quantiles.evaluate(self, "level", level, digits, exact)

    @single
    def mttf(self, *, digits: Digits = None, exact: bool = False) -> Result:
        """The mean time to failure, which may be infinite."""
        return moments.moment(self, 1, digits, exact)

    @elementwise
    def moment(self, r: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """E[T^r], for any r ≥ 0."""
        return moments.moment(self, r, digits, exact)

    @single
    def variance(self, *, digits: Digits = None, exact: bool = False) -> Result:
        """The variance of the time to failure, which may be infinite."""
        return moments.variance(self, digits, exact)

    @single
    def median(self, *, digits: Digits = None, exact: bool = False) -> Result:
        """The time by which half have failed."""
        return self.quantile(
            sp.S.Half if self.free_symbols or exact else 0.5, digits=digits, exact=exact
        )

    @single
    def mode(self, *, digits: Digits = None, exact: bool = False) -> Result:
        """The time at which the density is highest. A tie raises SeveralSolutions."""
        return mode.evaluate(self, digits, exact)

    @single
    def skewness(self, *, digits: Digits = None, exact: bool = False) -> Result:
        """E[(T - mean)³]/variance^(3/2). It exists only if the variance is finite."""
        return defined.evaluate(self, "skewness", (), digits, exact)

    def kurtosis(
        self, excess: bool = False, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """E[(T - mean)⁴]/variance², or with `excess` 3 less. The variance must be finite."""
        if not isinstance(excess, bool | np.bool_):
            raise InvalidInput(f"excess must be True or False; got {excess!r:.60}")
        return defined.evaluate(self, "excess_" * bool(excess) + "kurtosis", (), digits, exact)

    @elementwise
    def mgf(self, s: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """E[e^(s·T)], the moment generating function, which may be infinite."""
        return defined.evaluate(self, "mgf", [s], digits, exact)

    def incomplete_moment(
        self, r: Scalars, t: Scalars, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """The part of E[T^r] that comes from failures by time `t`."""
        return defined.evaluate(self, "incomplete_moment", [r, t], digits, exact)

    def mean_deviation(
        self, about: str = "mean", *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """E|T - c|, where c is the "mean" or the "median"."""
        if not isinstance(about, str) or about not in ("mean", "median"):
            raise InvalidInput(f"about must be 'mean' or 'median'; got {about!r:.60}")
        return defined.evaluate(self, f"{about}_deviation", (), digits, exact)

    @elementwise
    def lorenz(self, p: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """The share of all life that the first fraction `p` to fail has, if the mean is finite."""
        return defined.evaluate(self, "lorenz", [p], digits, exact)

    @elementwise
    def bonferroni(self, p: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """The Lorenz curve divided by `p`."""
        return defined.evaluate(self, "bonferroni", [p], digits, exact)

    @single
    def gini(self, *, digits: Digits = None, exact: bool = False) -> Result:
        """Half the mean gap between two lives, as a share of the mean, which must be finite."""
        return defined.evaluate(self, "gini", (), digits, exact)

    @single
    def entropy(self, *, digits: Digits = None, exact: bool = False) -> Result:
        """Shannon's entropy, -E[ln f(T)]."""
        return defined.evaluate(self, "entropy", (), digits, exact)

    @elementwise
    def renyi_entropy(
        self, order: Scalars, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """ln(∫ f^order)/(1 - order), which may be infinite. For order 1 it is Shannon's."""
        return defined.evaluate(self, "renyi_entropy", [order], digits, exact)

    @elementwise
    def reversed_hazard(self, t: Scalars, *, digits: Digits = None, exact: bool = False) -> Result:
        """f(t)/F(t)."""
        return defined.evaluate(self, "reversed_hazard", [t], digits, exact)

    @elementwise
    def mean_inactivity_time(
        self, t: Scalars, *, digits: Digits = None, exact: bool = False
    ) -> Result:
        """How long ago, on average, a unit failed that is found failed at time `t`."""
        return defined.evaluate(self, "mean_inactivity_time", [t], digits, exact)

    def hazard_shape(self) -> Shape:
        """A word: constant, increasing, decreasing, bathtub, upside-down or other.

        With symbols it must be proved, and may be several words with their conditions. It has the
        attributes `proved`, `cases` and `turns`.
        """
        return shape_of(self)

    def expansion(self, t: Scalar, quantity: str = "cdf") -> sp.Expr:
        """The "cdf" or "pdf" as a series in powers of a base CDF, with where that converges."""
        return expansions.formula(self, t, quantity)

    def order_statistic(self, k: Scalar, n: Scalar) -> Lifetime:
        """The time of failure number `k` among `n` independent units like this one."""
        from burrx_sym.models.systems.k_out_of_n import KOutOfN

        rank, size = defined.check_rank(k, n, ("k", "n"))
        return KOutOfN(size - rank + 1, self, copies=size)

    def given_survival(self, age: Scalar) -> Lifetime:
        """The life that is left at `age`. Its reliability is R(age + t)/R(age)."""
        from burrx_sym.models.shifted import Remaining

        return Remaining(self, age)

    def rvs(self, size: int | Sequence[int] | None = None, seed: Seed = None) -> Any:
        """Simulated lives. `seed` is a whole number or a NumPy generator."""
        return arguments.simulated(self, size, seed)

    def to_scipy(self) -> Any:
        """This lifetime as a frozen `scipy.stats` distribution, for code that expects one."""
        from burrx_sym.models.scipy_distribution import frozen

        return frozen(self)

    def exponentiated(self, rho: Scalar) -> Lifetime:
        """The lifetime with CDF F^rho. For a Burr X this multiplies the shape by `rho`."""
        from burrx_sym.models.transforms import Exponentiated

        return Exponentiated(self, rho)

    def reduced(self, rho: Scalar) -> Lifetime:
        """The lifetime whose hazard is `rho` times this one's."""
        from burrx_sym.models.transforms import Reduced

        return Reduced(self, rho)

    def accelerated(self, factor: Scalar) -> Lifetime:
        """The lifetime that is this one divided by `factor`."""
        from burrx_sym.models.transforms import Accelerated

        return Accelerated(self, factor)

    def shifted(self, threshold: Scalar) -> Lifetime:
        """The lifetime that is this one plus `threshold`, before which nothing fails."""
        from burrx_sym.models.shifted import Shifted

        return Shifted(self, threshold)

    def subs(self, values: Mapping[Any, Any]) -> Lifetime:
        """This lifetime with symbols filled in. A key is a symbol or its name.

        With a number of units, a structure built with `over=` becomes an ordinary one. A list such
        as p[i] then takes a list of values, one value for all, or one for each entry.
        """
        return bindings.filled(self, values)

    @functools.cached_property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        """The symbols among the parameters."""
        parts: tuple[Any, ...] = (*self._units, *self._numbers)
        symbols = without_labels(x for part in parts for x in part.free_symbols)
        return frozenset(symbols - {limits.variable for limits in self._ranges})

    @functools.cached_property
    def support(self) -> Range:
        """The times `(lower, upper)` outside which no unit fails."""
        return self._support()

    @functools.cached_property
    def domain(self) -> Domain:
        """Maps each symbol to its `(lower, upper)`, and has any `conditions` that join them."""
        stated = [x for part in self._parts for x in part._conditions()]
        signed = {x for part in self._parts for x in part._signed()}
        return domain_from(self.free_symbols, self._constraints(), in_order(stated), signed)

    # What a kind of lifetime must say about itself.

    def _define(
        self, units: Sequence[Lifetime] = (), numbers: Sequence[sp.Expr] = (), form: Any = None
    ) -> None:
        """Its units, its parameters and any other hashable detail are all that a lifetime is."""
        self.__dict__.update(_units=tuple(units), _numbers=tuple(numbers), _form=form)
        if self._depth > (most := sys.getrecursionlimit() // _FRAMES_A_LEVEL):
            raise InvalidInput(
                f"a lifetime may nest {most} deep; put units side by side, as in Series(a, b, c)"
            )

    @abstractmethod
    def _rebuilt(self, units: Sequence[Lifetime], numbers: Sequence[sp.Expr]) -> Lifetime:
        """The same kind of lifetime from other parts, checked as a user's would be."""

    @abstractmethod
    def _call(self) -> tuple[str, list[tuple[str, Any]]]:
        """The name and the arguments, with their keywords or "", that it is displayed by."""

    @abstractmethod
    def _derive(self) -> Formulas:
        """Its formulas in `t`."""

    @abstractmethod
    def _state(self, at: At) -> State:
        """Its numbers. Parents ask through `at.state`."""

    @abstractmethod
    def _final_hazard(self) -> sp.Expr:
        """The limit of its hazard, for a lifetime without symbols."""

    # What it may say, where it knows better than these general methods.

    _any_clock = False  # whether it is built from its units alike on any scale of time
    _may_level_off = False  # whether its CDF may all but stop rising for a while
    _costly = False  # whether many points are better served by a table

    def _exact_moment(self, r: sp.Expr) -> sp.Expr:
        return moments.derived(self, r)

    def _moment(self, r: sp.Expr, arithmetic: Arithmetic) -> Values:
        return moments.computed(self, r, arithmetic)

    def _beyond(self, start: Values, arithmetic: Arithmetic) -> Values:
        """The integral of its reliability from each `start` to infinity."""
        return moments.beyond(self, start, sp.S.One, arithmetic)

    def _support(self) -> Range:
        ends = [unit.support for unit in self._distinct] or [ALL_TIMES]
        return sp.Min(*(lower for lower, _ in ends)), sp.Max(*(upper for _, upper in ends))

    @property
    def _ranges(self) -> list[Limits]:
        """The range of each unit's index, if it was built with `over=` and its size is open."""
        return []

    def _counts(self) -> set[sp.Symbol]:
        """The symbols that count units."""
        return {x for unit in self._distinct for x in unit._counts()}

    def _conditions(self) -> list[sp.Basic]:
        """What its own formula's author says of the parameters."""
        return []

    def _signed(self) -> set[sp.Symbol]:
        """The symbols that its own formula's author lets be negative."""
        return set()

    @property
    def _inner(self) -> Formulas:
        """Its formulas without the cases for times outside the support, where it has such."""
        return self._formulas

    @property
    def _general(self) -> tuple[Formulas, dict[sp.Symbol, sp.Expr]]:
        """Formulas that may serve its whole family, and its own values for their symbols."""
        return self._inner, {}

    def _in_bases(self) -> Iterable[tuple[sp.Expr, sp.Expr]]:
        """Its CDF in terms of `expansions.BASE`, with each formula that this may stand for."""
        return expansions.found_bases(self)

    def _alone(self, quantity: str, at: At) -> Values:
        """One part of its state, where no other is wanted."""
        return getattr(at.state(self), quantity)

    def _hazard(self, at: At) -> Values:
        return time_functions.hazard_from_state(self, at)

    def _quantiles(self, p: Wide, q: Wide) -> Wide:
        """The times at which the CDF is `p`; `q` is 1 - p."""
        return quantiles.searched(self, p, q)

    def _simulate(self, generator: np.random.Generator, count: int) -> Floats:
        return quantiles.drawn(self, *generator.standard_exponential((2, count)))

    def _constraints(self) -> list[sp.Expr]:
        """Expressions in the parameters that must not be negative."""
        own = self._numbers[: len(self._numbers) - 2 * len(self._ranges)]
        return [*own, *(x for unit in self._distinct for x in unit._constraints())]

    @functools.cached_property
    def _kinks(self) -> tuple[sp.Expr, ...]:
        """The times at which the density may not be smooth."""
        return in_order({kink for unit in self._distinct for kink in unit._kinks})

    @functools.cached_property
    def _landmarks(self) -> tuple[tuple[float, bool], ...]:
        """The logs of times around which units fail, each with whether it marks a narrow peak."""
        return tuple(sorted({mark for unit in self._distinct for mark in unit._landmarks}))

    @functools.cached_property
    def _log_scale(self) -> float:
        """The log of a time from which to search for a quantile."""
        return float(np.median([unit._log_scale for unit in self._distinct[:5]] or [0]))

    @functools.cached_property
    def _exponential(self) -> bool:
        """Whether it is built from exponential terms alone, and so may have a closed form."""
        return all(unit._exponential for unit in self._distinct)

    # What follows from the above.

    @functools.cached_property
    def _formulas(self) -> Formulas:
        return self._derive()

    @functools.cached_property
    def _depth(self) -> int:
        return 1 + max((unit._depth for unit in self._units), default=0)

    @functools.cached_property
    def _distinct(self) -> tuple[Lifetime, ...]:
        return tuple(dict.fromkeys(self._units))

    @functools.cached_property
    def _parts(self) -> frozenset[Lifetime]:
        """This lifetime and every one inside it."""
        return frozenset([self]).union(*(unit._parts for unit in self._distinct))

    def _substituted(self, values: Mapping[sp.Symbol, sp.Expr]) -> Lifetime:
        if not self.free_symbols & values.keys():
            return self
        indices = {limits.variable for limits in self._ranges}
        values = {x: value for x, value in values.items() if x not in indices}
        units = {unit: unit._substituted(values) for unit in self._distinct}
        numbers = [substitute(number, values) for number in self._numbers]
        return self._rebuilt([units[unit] for unit in self._units], numbers)

    def __getstate__(self) -> dict[str, Any]:
        return {name: self.__dict__[name] for name in ("_units", "_numbers", "_form")}

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Lifetime is immutable; build a new one, or use .subs")

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self.__getstate__() == other.__getstate__()

    def __hash__(self) -> int:
        if "_hash" not in self.__dict__:
            self.__dict__["_hash"] = hash((type(self).__name__, *self.__getstate__().values()))
        return self.__dict__["_hash"]

    def __repr__(self) -> str:
        return display.as_call(self)

    def _latex(self, printer: Printer) -> str:
        return display.as_latex(self, printer)

    def _repr_latex_(self) -> str:
        return display.in_notebook(self)


def _custom(
    quantity: str, expr: sp.Expr | str, variable: sp.Symbol | str, support: Ends, domain: DomainLike
) -> Lifetime:
    from burrx_sym.models.families.custom import from_formula
    from burrx_sym.models.families.unspecified import Unspecified, is_unspecified

    if is_unspecified(expr, variable) and support is None and domain is None:
        return Unspecified(quantity, expr.func, *expr.args[:-1])  # type: ignore[union-attr]
    chosen = variable is not time or quantity == "hazard"  # A hazard without t is constant.
    found = from_formula(quantity, expr, variable if chosen else None, support, domain)
    if found.remark:
        warnings.warn(found.remark, stacklevel=3)
    return found.model


def lifetime(value: Any, name: str) -> Lifetime:
    """`value`, which must be a Lifetime."""
    if not isinstance(value, Lifetime):
        hint = "; unpack the list with *" if isinstance(value, list | tuple) else ""
        raise InvalidInput(
            f"{name} must be a Lifetime, such as Exponential(rate=2); got {value!r:.60}{hint}"
        )
    return value

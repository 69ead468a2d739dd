"""Every quantity of a lifetime: its name, its notation and its definition.

The methods of `Lifetime`, the rows of `burrx derive`, the options of `burrx verify` and `Steps.of`
all come from here. The command line reads it to build its options, so it imports no SymPy: a
definition is written with the functions of its first argument, a `definitions.Notation`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple


class Quantity(NamedTuple):
    """`text` and `tex` are its left-hand side, with its `letters` as fields to fill.

    It is computed from its `definition`, unless it has an algorithm of its `own`. It exists only if
    the moment of the order that it `needs` is finite. `special` gives it at the values of its last
    letter at which the definition is only a limit. A function of time is 0 before the support.
    """

    title: str
    text: str
    tex: str
    letters: tuple[str, ...]
    definition: Callable[..., Any]
    own: Callable[..., Any] | None = None
    needs: int = 0
    special: Callable[[Any], dict[Any, Any]] = lambda m: {}


def _method(name: str) -> Callable[..., Any]:
    return lambda model, *arguments, **options: getattr(model, name)(*arguments, **options)


def _of_time(title: str, letter: str, definition: Callable[..., Any], own: str = "") -> Quantity:
    name = f"{letter}({{time}})"
    return Quantity(title, name, name, ("time",), definition, _method(own) if own else None)


def _constant(title: str, word: str, definition: Callable[..., Any], **more: Any) -> Quantity:
    return Quantity(title, word, rf"\mathrm{{{{{word}}}}}", (), definition, **more)


def _variance(m: Any) -> Any:
    return m.moment(2) - m.mean**2


def _entropy(m: Any) -> Any:
    return -m.integral(lambda y: m.f(y) * m.log(m.f(y)))


def _lorenz(m: Any, p: Any) -> Any:
    return m.partial_mean(m.Q(p)) / m.mean


def _skewness(m: Any) -> Any:
    third = m.moment(3) - 3 * m.mean * m.moment(2) + 2 * m.mean**3
    return third / _variance(m) ** (3 * m.half)


def _kurtosis(m: Any) -> Any:
    fourth = m.moment(4) - 4 * m.mean * m.moment(3) + 6 * m.mean**2 * m.moment(2) - 3 * m.mean**4
    return fourth / _variance(m) ** 2


def _order_statistic(m: Any, k: Any, n: Any, t: Any) -> Any:
    ways = m.factorial(n) / (m.factorial(k - 1) * m.factorial(n - k))
    return ways * m.f(t) * m.F(t) ** (k - 1) * m.R(t) ** (n - k)


QUANTITIES = {
    "cdf": _of_time("CDF", "F", lambda m, t: 1 - m.R(t), "cdf"),
    "sf": _of_time("Reliability", "R", lambda m, t: 1 - m.F(t), "sf"),
    "pdf": _of_time("Density", "f", lambda m, t: m.slope(m.F(t), t), "pdf"),
    "hazard": _of_time("Hazard", "h", lambda m, t: m.f(t) / m.R(t), "hazard"),
    "cumulative_hazard": _of_time(
        "Cumulative hazard", "H", lambda m, t: -m.log(m.R(t)), "cumulative_hazard"
    ),
    "reversed_hazard": Quantity(
        "Reversed hazard",
        "tau({time})",
        r"\tau({time})",
        ("time",),
        lambda m, t: m.f(t) / m.F(t),
        special=lambda m: {m.start: m.infinity},
    ),
    "quantile": Quantity(
        "Quantile",
        "Q({probability})",
        "Q({probability})",
        ("probability",),
        lambda m, p: m.root(m.F, p),
        _method("quantile"),
    ),
    "median": _constant("Median", "median", lambda m: m.Q(m.half), own=_method("median")),
    "mode": _constant("Mode", "mode", lambda m: m.peak(m.f), own=_method("mode")),
    "moment": Quantity(
        "Moment",
        "E[T^{order}]",
        "E[T^{{{order}}}]",
        ("order",),
        lambda m, r: m.integral(lambda y: y**r * m.f(y)),
        _method("moment"),
    ),
    "mttf": _constant(
        "Mean time to failure", "MTTF", lambda m: m.integral(m.R), own=_method("mttf")
    ),
    "variance": Quantity(
        "Variance", "Var[T]", r"\mathrm{{Var}}[T]", (), _variance, _method("variance")
    ),
    "skewness": _constant("Skewness", "skewness", _skewness, needs=2),
    "kurtosis": _constant("Kurtosis", "kurtosis", _kurtosis, needs=2),
    "excess_kurtosis": Quantity(
        "Excess kurtosis",
        "kurtosis - 3",
        r"\mathrm{{kurtosis}} - 3",
        (),
        lambda m: _kurtosis(m) - 3,
        needs=2,
    ),
    "mgf": Quantity(
        "Moment generating function",
        "M({argument})",
        "M({argument})",
        ("argument",),
        lambda m, s: m.integral(lambda y: m.exp(s * y) * m.f(y)),
        special=lambda m: {0: 1},
    ),
    "incomplete_moment": Quantity(
        "Incomplete moment",
        "m_{order}({time})",
        "m_{{{order}}}({time})",
        ("order", "time"),
        lambda m, r, t: m.integral(lambda y: y**r * m.f(y), upper=t),
    ),
    "mean_deviation": Quantity(
        "Mean deviation about the mean",
        "E|T - mean|",
        r"E|T - \mathrm{{mean}}|",
        (),
        lambda m: 2 * m.mean * m.F(m.mean) - 2 * m.partial_mean(m.mean),
        needs=1,
    ),
    "median_deviation": Quantity(
        "Mean deviation about the median",
        "E|T - median|",
        r"E|T - \mathrm{{median}}|",
        (),
        lambda m: m.mean - 2 * m.partial_mean(m.Q(m.half)),
    ),
    "lorenz": Quantity(
        "Lorenz curve",
        "L({probability})",
        "L({probability})",
        ("probability",),
        _lorenz,
        needs=1,
        special=lambda m: {0: 0, 1: 1},
    ),
    "bonferroni": Quantity(
        "Bonferroni curve",
        "B({probability})",
        "B({probability})",
        ("probability",),
        lambda m, p: _lorenz(m, p) / p,
        needs=1,
        special=lambda m: {0: m.start / m.mean, 1: 1},
    ),
    "gini": _constant(
        "Gini index", "Gini", lambda m: 1 - m.integral(lambda y: m.R(y) ** 2) / m.mean, needs=1
    ),
    "entropy": _constant("Shannon entropy", "entropy", _entropy),
    "renyi_entropy": Quantity(
        "Rényi entropy",
        "I_R({index})",
        r"I_{{\mathrm{{R}}}}({index})",
        ("index",),
        lambda m, order: m.log(m.integral(lambda y: m.f(y) ** order)) / (1 - order),
        special=lambda m: {1: _entropy(m)},
    ),
    "mean_residual_life": _of_time(
        "Mean residual life",
        "m",
        lambda m, t: m.integral(m.R, lower=t) / m.R(t),
        "mean_residual_life",
    ),
    "mean_inactivity_time": _of_time(
        "Mean inactivity time", "w", lambda m, t: t - m.partial_mean(t) / m.F(t)
    ),
    "given_survival": Quantity(
        "Reliability given survival",
        "R({time} | {age})",
        r"R({time} \mid {age})",
        ("age", "time"),
        lambda m, age, t: m.R(age + t) / m.R(age),
        lambda model, age, t, **options: model.given_survival(age).sf(t, **options),
    ),
    "order_statistic": Quantity(
        "Density of an order statistic",
        "f_{rank}:{size}({time})",
        "f_{{{rank}:{size}}}({time})",
        ("rank", "size", "time"),
        _order_statistic,
    ),
}

"""`burrx fit`: everything that was asked for, as the dictionary that `--json` prints."""

from __future__ import annotations

import functools
import inspect
import math
import warnings
from types import SimpleNamespace
from typing import Any

import mpmath

from burrx_sym.cli.fit.models import Answer, fitter_of, law_of, model_of, rivals_of
from burrx_sym.cli.options import flag
from burrx_sym.cli.pictures import check_picture, save_picture
from burrx_sym.data.life_data import LifeData
from burrx_sym.data.reading import read_life_data
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.inference.fitting import effort
from burrx_sym.inference.fitting.comparison import Comparison
from burrx_sym.inference.fitting.estimate import confidence_of, time_of
from burrx_sym.inference.fitting.fits import with_symbols
from burrx_sym.inference.fitting.results import Fit
from burrx_sym.inference.fitting.zero_failures import zero_failure_bound
from burrx_sym.models.lifetime import Lifetime

_FRACTILES = {"B10": 0.9, "median": 0.5}
#: With this many failures, Wald's intervals are as good as the profile's, and far quicker.
_MANY_FAILURES = 10_000
#: The work allowed for each profile interval of three parameters or more, which may follow ridges.
_STEPS_AN_INTERVAL = 300_000
_TOO_LONG = "the profile likelihood takes too long to follow"
_NEED_FAILURES = ("law", "limited", "rank", "compare", "goodness", "digits", "plot")


def answer(options: SimpleNamespace) -> Answer:
    """A number that does not exist is infinite or NaN."""
    (family, name, about), law, rivals = model_of(options), law_of(options), rivals_of(options)
    times = [time_of(x, "--at") for x in options.at or ()]
    _check(options)
    reading = list(inspect.signature(read_life_data).parameters)[1:]
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as doubts:
        data = read_life_data(options.file, **{name: vars(options)[name] for name in reading})
    result = {
        "format": 1,
        "family": name,
        **{key: value for key, value in about.items() if key != "remarks"},
        "failures": data.failures,
        "censored": data.censored,
        "source": data.source,
        "warnings": (notes := [*about.get("remarks", ()), *(f"{x.message}." for x in doubts)]),
        "confidence": float(confidence_of(options.confidence)),
    }
    fitter = fitter_of(options, law, data)
    try:
        if not data.failures:
            return result | _bounds(options, family, data, times, notes)
        found = fitter(family, digits=options.digits)
    except NoSolution as error:
        raise InvalidInput(
            f"{getattr(family, '__name__', 'the formula')}: {error}. Read {data.source}"
        ) from None
    notes += found.notes
    if law:
        result |= {"law": law, "unit": options.unit, "use": found.reference}
    elif any("stress" in note for note in found.notes):
        notes.append("Set --law to fit across the stresses, or --stress none to pool.")
    if options.limited:
        result["limited"] = True
    result |= _estimates(found) | {x: float(getattr(found, x)) for x in ("loglik", "aic", "bic")}
    result |= _uncertainty(found, options, times, notes)
    if options.digits:
        result["polished"] = _polished(found, options.digits)
    if options.goodness:
        result["goodness_of_fit"] = _goodness(found, notes)
    models = rivals | {"yours" if about else name: family}
    comparison = Comparison(data, models, lambda x: found if x is family else fitter(x))
    if rivals:
        result["ranking"] = _ranking(comparison)
    if options.plot:
        result |= _plot(options, found, comparison)
    return result


def _check(options: SimpleNamespace) -> None:
    if options.json and options.latex:
        raise InvalidInput("choose one of --json and --latex")
    if options.goodness and options.law:
        raise InvalidInput("--goodness tests a fit at one stress; with --law use --rank or --plot")
    if options.limited and (options.law or options.goodness):
        raise InvalidInput(
            f"--limited cannot be used with {'--law' if options.law else '--goodness'}"
        )
    if options.plot:
        check_picture(options.plot)
    confidence_of(options.confidence)


def _estimates(found: Any) -> Answer:
    return {"params": {name: float(x) for name, x in found.params.items()}, "stderr": found.stderr}


def _lives(model: Lifetime) -> dict[str, float]:
    return {name: model.fractile(x) for name, x in _FRACTILES.items()} | {"mean": model.mttf()}


def _bounds(
    options: SimpleNamespace, family: Any, data: LifeData, times: list[float], notes: list[str]
) -> Answer:
    """The answer for data without failures, which have one-sided limits and no estimates."""
    if len(symbols := with_symbols(family)[0].free_symbols) > 1:
        shape = min(set(map(str, symbols)) - {"scale", "mu"})
        raise NoSolution(
            f"no maximum exists, since all {data.censored} units survived. For a bound on the "
            f"life, give all parameters but the scale their known values, as in --set {shape}=2"
        )
    if asked := [name for name in _NEED_FAILURES if vars(options)[name]]:
        raise NoSolution(f"{flag(asked[0])} needs at least one failure; leave it out for a bound")
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught:
        name, lower, upper, worst = zero_failure_bound(family, data, options.confidence)
    notes += [str(x.message) for x in caught]
    lives = _lives(worst)
    result = {
        **{key: {name: math.nan} for key in ("params", "stderr")},
        **dict.fromkeys(("loglik", "aic", "bic"), math.nan),
        "life": dict.fromkeys(lives, math.nan),
        "interval_method": "zero-failure",
        "intervals": {name: (lower, upper)} | {key: (x, math.inf) for key, x in lives.items()},
    }
    return result | _reliabilities([(x, math.nan, worst.sf(x), 1.0) for x in times])


def _reliabilities(rows: list[tuple[float, ...]]) -> Answer:
    keys = "time", "estimate", "lower", "upper"
    return {"reliability": [dict(zip(keys, row, strict=True)) for row in rows]} if rows else {}


def _uncertainty(
    found: Any, options: SimpleNamespace, times: list[float], notes: list[str]
) -> Answer:
    """Profile intervals, or Wald's where there are many failures or the profile is lost."""
    stress = [found.reference] if options.law else []
    model = found.at(*stress) if stress else found.model

    def reliability(time: float, *how: str) -> tuple[float, ...]:
        value = (found if options.limited else model).sf(time)
        try:
            return time, value, *found.reliability_interval(time, *stress, *how)
        except NoSolution as error:
            notes.extend({f"{str(error).capitalize()}."} - set(notes))
            return time, value, math.nan, math.nan

    def by(method: str) -> Answer:
        how = options.confidence, method
        intervals = {name: found.interval(name, *how) for name in found.params}
        for name, level in _FRACTILES.items():
            intervals[name] = found.fractile_interval(level, *stress, *how)
        rows = _reliabilities([reliability(time, *how) for time in times])
        return {"interval_method": method, "intervals": intervals, **rows}

    count, lives = len(found.params), {"life": _lives(model)}
    steps = _STEPS_AN_INTERVAL * (count + len(_FRACTILES) + len(times))
    try:
        with effort.at_most(steps if count - len(stress) > 2 else math.inf, _TOO_LONG):
            return lives | by("wald" if found.data.failures >= _MANY_FAILURES else "profile")
    except PrecisionError as error:
        notes.append(f"The intervals are Wald's, and may be far off, since {error}.")
        return lives | by("wald")


def _polished(found: Any, digits: int) -> Answer:
    """As text, since a reader of JSON would round numbers to doubles."""
    text = functools.partial(mpmath.nstr, n=digits, strip_zeros=False)
    scores = {name: text(getattr(found, name)) for name in ("loglik", "aic", "bic")}
    return {"params": {name: text(value) for name, value in found.params.items()}, **scores}


def _goodness(found: Fit, notes: list[str]) -> Answer | None:
    try:
        return found.goodness_of_fit()._asdict()
    except NoSolution as error:
        notes.append(f"Goodness of fit was not tested: {error}.")
        return None


def _ranking(comparison: Comparison) -> list[Answer]:
    rows = comparison._ranking().reset_index().to_dict("records")
    for row in rows:
        found = comparison.fits.get(row["family"])
        row |= _estimates(found) if found else {"params": {}, "stderr": {}}
        row |= comparison._scores(row["family"])
    return list(rows)


def _plot(options: SimpleNamespace, found: Any, comparison: Comparison) -> Answer:
    from burrx_sym.report.plots.comparison import plot_comparison
    from burrx_sym.report.plots.fit import plot_probability

    def side_by_side(ax: Any) -> None:
        figure = ax.figure
        figure.clear()
        figure.set_figwidth(9.6)
        for quantity, own in zip(("pdf", "cdf"), figure.subplots(1, 2), strict=True):
            plot_comparison(comparison, quantity, own)
        figure.axes[0].get_legend().remove()

    curves = (options.compare or options.limited) and not options.law
    save_picture(options.plot, side_by_side if curves else lambda ax: plot_probability(found, ax))
    return {"plot": str(options.plot), "plot_kind": "curves" if curves else "probability"}

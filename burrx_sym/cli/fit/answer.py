"""`burrx fit`: everything that was asked for, as the dictionary that `--json` prints."""

from __future__ import annotations

import functools
import inspect
import warnings
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import mpmath

from burrx_sym.calculus.algebra.exact import exact
from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.models.families.by_name import family_named
from burrx_sym.cli.model_options import SOURCES, stated_model
from burrx_sym.cli.options import law_named
from burrx_sym.cli.pictures import check_picture, save_picture
from burrx_sym.data.life_data import LifeData
from burrx_sym.data.reading import read_life_data
from burrx_sym.errors import InvalidInput, NoSolution, PrecisionError
from burrx_sym.inference.fitting.accelerated_life import AcceleratedFit, fit_accelerated
from burrx_sym.inference.fitting.fits import USUAL_FAMILIES, fit, ranked
from burrx_sym.inference.fitting.results import Fit, normal_quantile
from burrx_sym.models.distribution import Family
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.notation.printing.text import both_notations

Answer = dict[str, Any]


_FRACTILES = {"B10": 0.9, "median": 0.5}
#: With this many failures, Wald's intervals are as good as the profile's, and far quicker.
_MANY_FAILURES = 10_000


def answer(options: SimpleNamespace) -> Answer:
    """A number that does not exist is infinite or NaN."""
    (family, name, about), law = _model(options), _law(options)
    _check(options)
    reading = list(inspect.signature(read_life_data).parameters)[1:]
    data = read_life_data(options.file, **{name: vars(options)[name] for name in reading})
    fitter = _fitter(options, law, data)
    try:
        found = fitter(family, digits=options.digits)
    except NoSolution as error:
        raise InvalidInput(
            f"{getattr(family, '__name__', 'the formula')}: {error}. Read {data.source}"
        ) from None
    model = found.at(found.reference) if law else found.model
    remarks = about.pop("remarks", ())
    result = {
        "format": 1,
        "family": name,
        **about,
        **({"law": law, "unit": options.unit, "use": found.reference} if law else {}),
        "params": {name: float(value) for name, value in found.params.items()},
        "stderr": found.stderr,
        **{name: float(getattr(found, name)) for name in ("loglik", "aic", "bic")},
        "failures": data.failures,
        "censored": data.censored,
        "source": data.source,
        "warnings": [*remarks, *found.notes],
    }
    if not law and any("stress" in note for note in found.notes):
        result["warnings"].append("Set --law to fit across the stresses, or --stress none to pool.")
    result |= _uncertainty(found, model, options.confidence, result["warnings"])
    if options.digits:
        result["polished"] = _polished(found, options.digits)
    if options.goodness:
        result["goodness_of_fit"] = _goodness(found, result["warnings"])
    if options.rank:
        families = {x.__name__.lower(): x for x in USUAL_FAMILIES} | {
            "yours" if about else name: family
        }
        result["ranking"] = ranked(families, fitter).reset_index().to_dict("records")
    if options.plot:
        from burrx_sym.report.plots.fit import plot_probability

        save_picture(options.plot, functools.partial(plot_probability, found))
        result["plot"] = str(options.plot)
    return result


def _model(options: SimpleNamespace) -> tuple[Lifetime | type[Family], str, Answer]:
    """What to fit, its name, and for a model of the user's own what the answer says of it."""
    formulas = [(x, text) for x in SOURCES[:-1] for text in vars(options)[x] or ()]
    named = options.context.get_parameter_source("family").name != "DEFAULT"
    if len(formulas) + named > 1:
        raise InvalidInput("give only one of --cdf, --sf, --pdf, --hazard and --family")
    settings = [vars(options)[x] for x in ("variable", "values", "real", "support", "assume")]
    family = family_named(options.family)
    if not (formulas or any(settings)):
        return family, family.__name__.lower(), {}
    from burrx_sym.report.sheet.text import assumptions

    stated = stated_model(*(formulas or [("family", options.family)])[0], *settings)
    cdf = refined(stated.model.cdf(t), stated.model.domain.between(t, *stated.model.support))
    about = {
        "cdf": both_notations(cdf),
        "assumptions": assumptions(stated),
        "remarks": stated.remarks,
    }
    return stated.model, "formula" if formulas else family.__name__.lower(), about


def _law(options: SimpleNamespace) -> str | None:
    if options.law is None:
        if options.unit is not None or options.use is not None:
            raise InvalidInput("--unit and --use need --law: inverse-power, arrhenius or eyring")
        return None
    law = law_named(options.law)
    if law == "inverse_power" and options.unit is not None:
        raise InvalidInput("--unit is for temperatures; leave it out with --law inverse-power")
    if law != "inverse_power" and options.unit is None:
        raise InvalidInput(f"--law {law} needs the unit of the temperatures: --unit C, K or F")
    return law


def _check(options: SimpleNamespace) -> None:
    if options.json and options.latex:
        raise InvalidInput("choose one of --json and --latex")
    if options.goodness and options.law:
        raise InvalidInput("--goodness tests a fit at one stress; with --law use --rank or --plot")
    if options.plot:
        check_picture(options.plot)
    normal_quantile(options.confidence)


def _fitter(options: SimpleNamespace, law: str | None, data: LifeData) -> Callable[..., Any]:
    if law and data.stress is None:
        raise InvalidInput(f"--law needs a column of stresses; set --stress. Read {data.source}")

    def fitter(family: Any, digits: int | None = None) -> Fit | AcceleratedFit:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # They are its notes.
            if law is None:
                return fit(family, data, digits=digits)
            return fit_accelerated(
                family, data, law, unit=options.unit, reference=options.use, digits=digits
            )

    return fitter


def _uncertainty(found: Any, model: Lifetime, confidence: str, notes: list[str]) -> Answer:
    """Profile intervals, or Wald's where there are many failures or the profile is lost."""
    stress = [found.reference] if isinstance(found, AcceleratedFit) else []

    def by(method: str) -> Answer:
        intervals = {name: found.interval(name, confidence, method) for name in found.params}
        for name, level in _FRACTILES.items():
            intervals[name] = found.fractile_interval(level, *stress, confidence, method)
        return {
            "life": {name: model.fractile(level) for name, level in _FRACTILES.items()}
            | {"mean": model.mttf()},
            "confidence": float(exact(confidence, "confidence")),
            "interval_method": method,
            "intervals": intervals,
        }

    try:
        return by("wald" if found.data.failures >= _MANY_FAILURES else "profile")
    except PrecisionError as error:
        notes.append(f"The intervals are Wald's, since {error}.")
        return by("wald")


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

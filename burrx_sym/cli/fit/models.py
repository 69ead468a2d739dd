"""`burrx fit`: what is to be fitted, and how."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from types import SimpleNamespace
from typing import Any

from burrx_sym.calculus.algebra.piecewise import refined
from burrx_sym.cli.model_options import SOURCES, stated_model
from burrx_sym.cli.options import law_named
from burrx_sym.data.life_data import LifeData
from burrx_sym.errors import InvalidInput
from burrx_sym.inference.fitting import effort
from burrx_sym.inference.fitting.accelerated_life import fit_accelerated
from burrx_sym.inference.fitting.fits import USUAL_FAMILIES, fit
from burrx_sym.inference.fitting.limited_population import fit_limited
from burrx_sym.inference.fitting.objective import Objective
from burrx_sym.inference.fitting.starting_values import is_quick
from burrx_sym.models.distribution import Family
from burrx_sym.models.families.by_name import family_named
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.parameters import t
from burrx_sym.notation.printing.text import both_notations

Answer = dict[str, Any]
#: The work allowed to a search by quadrature, for 40 rows of data: a few seconds.
_STEPS_A_SEARCH = 2_500_000


def model_of(options: SimpleNamespace) -> tuple[Lifetime | type[Family], str, Answer]:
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


def rivals_of(options: SimpleNamespace) -> dict[str, type[Family]]:
    """The named families to compare it with."""
    named = [family_named(name) for text in options.compare or () for name in text.split(",")]
    return {x.__name__.lower(): x for x in (*USUAL_FAMILIES * options.rank, *named)}


def law_of(options: SimpleNamespace) -> str | None:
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


def fitter_of(options: SimpleNamespace, law: str | None, data: LifeData) -> Callable[..., Any]:
    if law and data.stress is None:
        raise InvalidInput(f"--law needs a column of stresses; set --stress. Read {data.source}")

    def fitter(family: Any, digits: int | None = None) -> Any:
        # Its warnings are its notes.
        with warnings.catch_warnings(action="ignore", category=UserWarning), _limited(family, data):
            if law is None:
                return (fit_limited if options.limited else fit)(family, data, digits=digits)
            return fit_accelerated(
                family, data, law, unit=options.unit, reference=options.use, digits=digits
            )

    return fitter


def _limited(family: Any, data: LifeData) -> AbstractContextManager[None]:
    """A search in four parameters or more, with an integral in each value, could take minutes."""
    many = isinstance(family, Lifetime) and len(family.free_symbols) > 3
    if not (many and family._costly) or is_quick(Objective(family, data)):
        return nullcontext()
    return effort.at_most(
        _STEPS_A_SEARCH * max(1, len(data.lower) / 40),
        "the search takes too long, since each value of this formula needs an integral; give its "
        "CDF in closed form, fix a parameter with --set, or call fit in Python, which has no limit",
    )

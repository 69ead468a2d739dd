"""`burrx plan`: from its options to a life test. No option is ever ignored."""

from __future__ import annotations

import inspect
import re
from types import SimpleNamespace
from typing import Any

from burrx_sym.analysis.acceleration import arrhenius, eyring, inverse_power, kelvin
from burrx_sym.analysis.plans.life_test import LifeTest
from burrx_sym.cli.options import flag, law_named
from burrx_sym.errors import InvalidInput
from burrx_sym.models.distribution import Family
from burrx_sym.models.families.by_name import family_named

LAW_OPTIONS = ("use", "test", "exponent", "activation_energy")
_LIFETIME_OPTIONS = (
    *("family", "shape", "good", "bad", "mission", "duration", "factor", "law", *LAW_OPTIONS),
    *("factor_range", "shape_range", "true_factor", "true_shape", "failure_times", "elapsed"),
)


def given(options: SimpleNamespace, *names: str) -> list[str]:
    values = vars(options)
    return [name for name in names if values[name] is not None and values[name] is not False]


def require(options: SimpleNamespace, what: str, *names: str) -> None:
    if missing := [name for name in names if not given(options, name)]:
        raise InvalidInput(f"{what} needs {' and '.join(map(flag, missing))}")


def refuse(options: SimpleNamespace, why: str, *names: str) -> None:
    if extra := given(options, *names):
        raise InvalidInput(f"{flag(extra[0])} cannot be used {why}")


def listing(text: str) -> list[str]:
    return text.split(",") if text.strip() else []


def life_test(options: SimpleNamespace) -> LifeTest | None:
    """None where the lots are given by their chances of survival."""
    if given(options, "q0", "q1"):
        refuse(options, "with --q0 and --q1; describe the lots in one way", *_LIFETIME_OPTIONS)
        require(options, "a plan", "q0", "q1")
        return None
    if not given(options, "good", "bad"):
        raise InvalidInput(
            "describe the lots by --q0 and --q1, or by --shape, --good, --bad and --duration "
            "(see 'burrx plan --help')"
        )
    require(options, "a life test", "good", "bad")
    if wants_shortest(options):
        why = "with --units alone, which finds the shortest test; add --rejection-number"
        refuse(options, why, "duration", "factor_range", "shape_range")
    else:
        require(options, "a life test", "duration")
    lots = model_of(options), options.good, options.bad
    duration = 1 if options.duration is None else options.duration
    timing = {"duration": duration, "factor": factor_of(options)}
    if options.mission is None:
        return LifeTest.from_scales(*lots, **timing)
    return LifeTest.from_reliabilities(*lots, mission=options.mission, **timing)


def wants_shortest(options: SimpleNamespace) -> bool:
    return options.units is not None and options.rejection_number is None


def _family(options: SimpleNamespace) -> tuple[type[Family], list[str]]:
    """The family, and the names of its shapes: what it must be given, apart from a log scale."""
    family = family_named("burrx" if options.family is None else options.family)
    arguments = inspect.signature(family).parameters.values()
    return family, [x.name for x in arguments if x.default is x.empty and x.name != "mu"]


def model_of(options: SimpleNamespace) -> Family:
    family, names = _family(options)
    values = listing(options.shape or "")
    if len(values) != len(names):
        wanted = f"--shape {','.join(names).upper()}" if names else "no --shape"
        raise InvalidInput(f"{family.__name__} takes {wanted}")
    unit_scale = {"mu": 0} if "mu" in inspect.signature(family).parameters else {}
    return family(**unit_scale, **dict(zip(names, values, strict=True)))


def doubts(options: SimpleNamespace, factor: str, shape: str) -> dict[str, list[str]]:
    """The values in a pair of options, by the names that the test knows them by."""
    found = {}
    if given(options, factor):
        found["factor"] = listing(vars(options)[factor])
    if given(options, shape):
        family, names = _family(options)
        if not names:
            refuse(options, f"with {family.__name__}, which has no shape", shape)
        found[names[0]] = listing(vars(options)[shape])
    return found


def factor_of(options: SimpleNamespace) -> Any:
    if options.law is None:
        refuse(options, "without --law", *LAW_OPTIONS)
        return 1 if options.factor is None else options.factor
    refuse(options, "with --law, which gives the factor", "factor")
    law, what = law_named(options.law), f"--law {options.law}"
    if law == "inverse_power":
        require(options, what, "use", "test", "exponent")
        refuse(options, f"with {what}", "activation_energy")
        return inverse_power(options.use, options.test, exponent=options.exponent)
    require(options, what, "use", "test", "activation_energy")
    kelvins = _temperature(options.use, "--use"), _temperature(options.test, "--test")
    constants = {name: vars(options)[name] for name in given(options, *LAW_OPTIONS[2:])}
    if law == "eyring":
        return eyring(*kelvins, unit="K", **constants)
    refuse(options, f"with {what}", "exponent")
    return arrhenius(*kelvins, unit="K", **constants)


def _temperature(text: str, flag: str) -> Any:
    parts = re.fullmatch(r"(.+?)\s*°?\s*([CKF])", text.strip(), re.IGNORECASE)
    if not parts:
        raise InvalidInput(f"{flag} is a temperature, and needs its unit, as in 55C, 328K or 131F")
    return kelvin(parts[1], parts[2], flag)

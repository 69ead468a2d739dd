"""`burrx plan`: everything that was asked for, as the dictionary that `--json` prints."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import sympy as sp

from burrx_sym.analysis.plans.demonstration import demonstration_plan
from burrx_sym.analysis.plans.life_test import LifeTest, WorstCase
from burrx_sym.analysis.plans.sampling_plan import SamplingPlan, design_plan, risk_limits
from burrx_sym.analysis.plans.smallest_plan import MOST_UNITS
from burrx_sym.calculus.algebra.exact import exact
from burrx_sym.cli.pictures import check_picture, save_picture
from burrx_sym.cli.plan import inputs as inputs
from burrx_sym.errors import InvalidInput
from burrx_sym.report.plots.plan import plot_plan

Answer = dict[str, Any]

_USUAL_RISK, _USUAL_CONFIDENCE = "0.05", "0.95"


def demonstration(options: SimpleNamespace) -> Answer:
    timed = ("family", "shape", "mission", "duration", "units", "factor", "law")
    known = (*timed, *inputs.LAW_OPTIONS, "demonstrate", "confidence", "rejection_number", "json")
    inputs.refuse(options, "with --demonstrate", *(x for x in vars(options) if x not in known))
    arguments: Answer = {"factor": inputs.factor_of(options)}
    about = {}
    if inputs.given(options, *timed):
        inputs.require(options, "a demonstration over time", "mission")
        if len(inputs.given(options, "duration", "units")) != 1:
            raise InvalidInput("give --duration to find the units, or --units to find the duration")
        arguments |= {x: vars(options)[x] for x in ("mission", "duration", "units")}
        arguments["model"] = inputs.model_of(options)
        about = _family(options) | {x: _float(arguments[x]) for x in ("mission", "factor")}
    if options.rejection_number is not None:
        arguments["failures"] = SamplingPlan(MOST_UNITS, options.rejection_number).acceptance_number
    wanted = _USUAL_CONFIDENCE if options.confidence is None else options.confidence
    plan, duration, reached = demonstration_plan(options.demonstrate, wanted, **arguments)
    return {
        "format": 1,
        "kind": "demonstration",
        **_counts(plan),
        "reliability": _float(options.demonstrate),
        "confidence": reached,
        "limits": {"confidence": _float(wanted)},
        **(about and {**about, "duration": duration}),
    }


def _counts(plan: SamplingPlan) -> Answer:
    return {x: getattr(plan, x) for x in ("sample_size", "rejection_number", "acceptance_number")}


def _family(options: SimpleNamespace) -> Answer:
    model = inputs.model_of(options)
    shapes = {k: float(x) for k, x in model.parameters.items() if k not in ("scale", "mu")}
    return {"family": type(model).__name__.lower(), "shapes": shapes}


def answer(options: SimpleNamespace) -> Answer:
    inputs.refuse(options, "without --demonstrate; set --consumer-risk", "confidence")
    if options.plot:
        check_picture(options.plot)
    limits = {
        name: vars(options)[name] if inputs.given(options, name) else _USUAL_RISK
        for name in ("producer_risk", "consumer_risk")
    }
    alpha, beta = risk_limits(**limits)
    test = inputs.life_test(options)
    ranges = inputs.doubts(options, "factor_range", "shape_range")
    worst: WorstCase | None
    if test and ranges and options.units is None:
        worst = test.robust(**limits, **ranges)
        kind, plan = "robust", worst.plan
    else:
        kind, plan, test = _chosen(options, test, limits)
        worst = test.worst_case(plan, **ranges) if test and ranges else None
    lots = test or (options.q0, options.q1)
    risks = test.risks(plan) if test else plan.risks(options.q0, options.q1)
    result = {
        "format": 1,
        "kind": kind,
        **_counts(plan),
        "q0": test.q0 if test else _float(options.q0),
        "q1": test.q1 if test else _float(options.q1),
        "producer_risk": risks.producer,
        "consumer_risk": risks.consumer,
        "limits": {"producer_risk": float(alpha), "consumer_risk": float(beta)},
    }
    if test:
        result |= _about_test(options, test, plan, worst)
    if inputs.given(options, "failures", "failure_times", "elapsed", "finished"):
        result["decision"] = _decision(options, test, plan)
    if options.formula:
        lot = sp.Symbol("q" if not test else "R" if options.mission else "scale", positive=True)
        curve = test.accept_probability(plan, lot) if test else plan.accept_probability(lot)
        bound = {x: sp.Symbol(x.name, **x.assumptions0) for x in curve.atoms(sp.Dummy)}
        result["formula"] = str(curve.xreplace(bound))
    if options.plot:
        save_picture(options.plot, lambda ax: plot_plan(plan, lots, ax=ax))
        result["plot"] = str(options.plot)
    return result


def _float(text: str) -> float:
    return float(exact(text, "a number"))


def _chosen(
    options: SimpleNamespace, test: LifeTest | None, limits: Answer
) -> tuple[str, SamplingPlan, LifeTest | None]:
    if options.rejection_number is not None:
        inputs.require(options, "--rejection-number", "units")
        return "given", SamplingPlan(options.units, options.rejection_number), test
    if test is None:
        inputs.refuse(options, "with --q0 and --q1 unless --rejection-number is given", "units")
        return "smallest", design_plan(options.q0, options.q1, **limits), None
    if inputs.wants_shortest(options):
        test, plan = test.shortest(options.units, **limits)
        return "shortest", plan, test
    return "smallest", test.design(**limits), test


def _about_test(
    options: SimpleNamespace, test: LifeTest, plan: SamplingPlan, worst: WorstCase | None
) -> Answer:
    result: Answer = {
        **_family(options),
        "good": _float(options.good),
        "bad": _float(options.bad),
        "mission": options.mission and _float(options.mission),
        "duration": test.duration,
        "factor": test.factor,
        "expected_time": {
            "good": test.expected_time(plan, test.good),
            "bad": test.expected_time(plan, test.bad),
        },
    }
    if worst:
        result["worst_case"] = {
            "producer_risk": worst.risks.producer,
            "consumer_risk": worst.risks.consumer,
            "producer_at": worst.producer_at,
            "consumer_at": worst.consumer_at,
        }
    if true_values := inputs.doubts(options, "true_factor", "true_shape"):
        result["sensitivity"] = test.sensitivity(plan, **true_values).to_dict("records")
    return result


def _decision(options: SimpleNamespace, test: LifeTest | None, plan: SamplingPlan) -> Answer:
    if options.failures is not None or test is None:
        inputs.require(options, "a decision", "failures")
        why = "with --failures, which is a count; say --finished, or give --failure-times alone"
        inputs.refuse(options, why, "failure_times", "elapsed")
        verdict = plan.decide(options.failures, finished=options.finished)
        return {"verdict": verdict, "failures": options.failures, "time": None}
    if options.failure_times is None:
        raise InvalidInput(
            'a decision needs --failures or --failure-times; for none, give --failure-times ""'
        )
    times, elapsed = inputs.listing(options.failure_times), options.elapsed
    if options.finished:
        inputs.refuse(options, "with --finished", "elapsed")
        elapsed = max(exact(x, "--failure-times") for x in [*times, test._setup.duration])
    return test.decide(plan, times, elapsed=elapsed)._asdict()

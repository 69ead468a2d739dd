"""Record what a release promises: its interface, and files as its users store them.

Run it with that release installed, and commit the folder: `python record.py FOLDER`.
"""

import inspect
import json
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import sympy as sp
import typer

import burrx_sym as bx
from burrx_sym import paper_names
from burrx_sym.cli import main
from burrx_sym.cli.app import app

LIVES = [12, 17, 25, 31, 38, 44, 52, 67, 80, 103]
#: Commands whose JSON programs read. `lives.csv` holds LIVES.
COMMANDS = {
    "derive": ["derive", "--sf", "exp(-a*t^2)", "--json"],
    "verify": ["verify", "--sf", "exp(-a*t)", "--mttf", "1/a", "--pdf", "exp(-a*t)", "--json"],
    "fit": ["fit", "lives.csv", "--family", "weibull", "--rank", "--json"],
    "plan": ["plan", "--q0", "0.95", "--q1", "0.85", "--json"],
}


def arguments(function):
    """Each argument as its name, its kind, and its default or None."""
    return [
        [x.name, x.kind.name, None if x.default is x.empty else repr(x.default)]
        for x in inspect.signature(function).parameters.values()
    ]


def described(thing):
    if not inspect.isclass(thing):
        return {"arguments": arguments(thing)} if inspect.isfunction(thing) else {}
    own = [x for x in thing.__mro__ if x.__module__.startswith("burrx_sym")]
    names = {name for x in own for name in (*vars(x), *vars(x).get("__annotations__", ()))}
    record = {
        "bases": [
            x.__name__ for x in thing.__mro__[1:] if x not in own or x.__name__ in bx.__all__
        ],
        "members": {
            name: described(getattr(thing, name, None))
            for name in sorted(names)
            if not name.startswith("_") or name in ("__call__", "__getitem__", "__bool__")
        },
    }
    if names & {"__init__", "__new__"}:
        record["arguments"] = arguments(thing)
    return record


def interface():
    """The public names, and each command's options."""
    group = typer.main.get_command(app)
    return {
        "names": {name: described(getattr(bx, name)) for name in bx.__all__},
        "commands": {
            name: {
                flag: {"required": x.required, "switch": getattr(x, "is_flag", False)}
                | {"repeatable": x.multiple, "default": repr(x.default)}
                for x in command.params
                for flag in x.opts
            }
            for name, command in {"": group, **group.commands}.items()
        },
    }


def lifetimes():
    a = sp.Symbol("a", positive=True)
    unit, quick = bx.Weibull(2, scale=3), bx.Exponential(rate=0.5)
    return [
        *(x(2, 3) for x in (bx.BurrXII, bx.ExponentiatedWeibull, bx.Lognormal)),
        *(x(2.5) for x in (bx.BurrX, bx.Gamma, bx.LogLogistic, bx.ExponentiatedExponential)),
        *(x(unit, 0.5) for x in (bx.BurrXG, bx.MarshallOlkin, bx.Transmuted)),
        *(x(unit, 2, 3) for x in (bx.BetaG, bx.KumaraswamyG)),
        *(x(unit, quick) for x in (bx.Series, bx.Parallel, bx.Standby)),
        *(x(1.5) for x in (unit.exponentiated, unit.reduced, unit.accelerated)),
        bx.Rayleigh(sigma=2),
        bx.KOutOfN(2, unit, copies=3),
        bx.Mixture([unit, quick], [0.25, 0.75]),
        bx.Standby(quick, quick, switch=quick, dormant=quick.reduced(0.5)),
        bx.Network({"a": unit, "b": quick, "c": unit}, paths=[["a", "b"], ["c"]]),
        bx.Repairable(bx.Parallel(quick, quick), repair=2, crews=1),
        bx.MarkovChain({(0, 1): 1, (1, 0): 2, (1, 2): 1}, start=0, failed=2),
        bx.Lifetime.from_cdf("1 - exp(-a*t^2)").subs({"a": 0.3}),
        bx.Lifetime.from_pdf("t*exp(-t)"),
        bx.Lifetime.from_hazard(a * bx.t + 1).subs({a: 0.2}),
        bx.Lifetime.from_sf("Piecewise((1 - t/4, t < 4), (0, otherwise))"),
    ]


def stored():
    """Objects, each with a Python expression in `x` that uses it."""
    unit, data = bx.Weibull(2, scale=3), bx.LifeData(LIVES, [1] * 8 + [0] * 2)
    oven = bx.LifeData(LIVES, stress=[90, 90, 70, 90, 70, 50, 70, 50, 50, 50])
    test = bx.LifeTest.from_scales(bx.BurrX(2), 100, 40, duration=30)
    rate = sp.Symbol("a", positive=True)
    return [
        *((x, "[x.sf(1.5), x.pdf(1.5), x.quantile(0.3)]") for x in lifetimes()),
        (bx.Lifetime.from_cdf("1 - exp(-a*t^b)"), "[x.subs({'a': 2, 'b': 3}).mttf()]"),
        (unit.to_scipy(), "[x.sf(1.5), x.mean(), x.ppf(0.3)]"),
        (bx.Mixture([unit, bx.Gamma(2)]).quantile(0.3, exact=True), "[x.evalf()]"),
        (bx.BurrX(1.5).mttf(exact=True), "[x.evalf()]"),
        (bx.Weibull(3.16047, scale=7).sf(2, exact=True), "[x.evalf()]"),
        (bx.Standby(unit, unit).sf(2, exact=True), "[x.evalf()]"),
        (data, "[x.failures, x.censored, *x.lower]"),
        (bx.fit(bx.Weibull, data), "[x.loglik, *x.interval('shape'), x.model.sf(9)]"),
        (bx.fit(bx.Lifetime.from_sf("exp(-a*t^b)"), data), "[x.loglik, *x.interval('b')]"),
        (bx.fit([bx.Exponential(rate=rate)] * 2, [data, data]), "[*x.interval('a')]"),
        (bx.fit_accelerated(bx.Weibull, oven, "inverse_power"), "[x.at(30).mttf()]"),
        (bx.fit_process(bx.Exponential, [1, 2, 3, 4], [9, 14, 17, 18]), "[x.mean(5)]"),
        (
            bx.Likelihood(bx.Exponential(rate=rate), size=3),
            "[x.expected_information()[0] * x.parameters[0]**2]",
        ),
        (bx.SamplingPlan(20, 3), "[x.accept_probability(0.9)]"),
        (bx.SamplingPlan(20, 3).risks(0.95, 0.7), "[x.producer, x.consumer]"),
        (test, "[x.q0, x.design(producer_risk=0.1, consumer_risk=0.1).sample_size]"),
        (bx.shape_estimators()["JQ"], "[*x(10, [4.0])]"),
        (bx.verify("2*t", "t"), "[x.status == 'refuted', x.claimed_value / x.correct_value]"),
    ]


def used(thing, use):
    return [float(value) for value in eval(use, {"x": thing})]


def record(folder):
    folder.mkdir(parents=True)
    pickles = [(pickle.dumps(x), use, used(x, use)) for x, use in stored()]
    (folder / "objects.pickle").write_bytes(pickle.dumps(pickles))
    lines = [f" {json.dumps(k)}: {json.dumps(x)}" for k, x in interface()["names"].items()]
    (folder / "names.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    lines = [f" {json.dumps(k)}: {json.dumps(x)}" for k, x in interface()["commands"].items()]
    (folder / "commands.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    lines = [f" {json.dumps(x)}: {json.dumps(bx.load_paper(x).ids)}" for x in paper_names()]
    (folder / "claims.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    os.chdir(tempfile.mkdtemp())
    Path("lives.csv").write_text("\n".join(map(str, ["time", *LIVES])))
    main(["new", "draft"])
    main(["check", "draft.py", "--out", "."])
    shutil.copy("draft.py", folder / "draft.py.txt")
    shutil.copy("draft/report.json", folder)
    for name, command in COMMANDS.items():
        with (folder / f"{name}.json").open("w") as sys.stdout:
            main(command)
    sys.stdout = sys.__stdout__


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())

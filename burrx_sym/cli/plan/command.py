"""`burrx plan`: its options."""

from pathlib import Path
from types import SimpleNamespace
from typing import Annotated

import typer

from burrx_sym.cli.options import Text, valued


def plan(
    q0: Annotated[Text, valued("Q", "The chance that a good unit survives the test.")] = None,
    q1: Annotated[Text, valued("Q", "The chance that a bad unit survives the test.")] = None,
    family: Annotated[Text, valued("NAME", "The lifetime family; burrx by default.")] = None,
    shape: Annotated[Text, valued("X[,X]", "The family's shape, or its two shapes.")] = None,
    good: Annotated[Text, valued("X", "A good lot's scale in use.")] = None,
    bad: Annotated[Text, valued("X", "A bad lot's scale in use.")] = None,
    mission: Annotated[Text, valued("TIME", "Make --good and --bad reliabilities at TIME.")] = None,
    duration: Annotated[Text, valued("TIME", "The censoring time, on the test's clock.")] = None,
    factor: Annotated[Text, valued("X", "The acceleration factor; 1 by default.")] = None,
    law: Annotated[Text, valued("NAME", "Or by a law: inverse-power, arrhenius, eyring.")] = None,
    use: Annotated[Text, valued("STRESS", "The stress in use: 12, or 55C, 328K, 131F.")] = None,
    test: Annotated[Text, valued("STRESS", "The stress on test, likewise.")] = None,
    exponent: Annotated[Text, valued("X", "The inverse power or Eyring exponent.")] = None,
    activation_energy: Annotated[Text, valued("EV", "In electronvolts.")] = None,
    producer_risk: Annotated[Text, valued("P", "Of rejecting a good lot; 0.05 by default.")] = None,
    consumer_risk: Annotated[Text, valued("P", "Of accepting a bad lot; 0.05 by default.")] = None,
    demonstrate: Annotated[Text, valued("R", "Plan a test that shows this reliability.")] = None,
    confidence: Annotated[Text, valued("P", "Of a demonstration; 0.95 by default.")] = None,
    units: Annotated[int | None, valued("N", "Find the shortest test with N units.")] = None,
    rejection_number: Annotated[
        int | None, valued("C", "With --units: judge the plan that rejects at the Cth failure.")
    ] = None,
    factor_range: Annotated[Text, valued("LOW,HIGH", "Hold for every such true factor.")] = None,
    shape_range: Annotated[Text, valued("LOW,HIGH", "Hold for every such true shape.")] = None,
    true_factor: Annotated[Text, valued("X,...", "Tabulate the risks at these factors.")] = None,
    true_shape: Annotated[Text, valued("X,...", "Tabulate the risks at these shapes.")] = None,
    failures: Annotated[int | None, valued("N", "Decide on a count of failures.")] = None,
    failure_times: Annotated[Text, valued("TIME,...", "Decide on times of failure.")] = None,
    elapsed: Annotated[Text, valued("TIME", "How long the test has run.")] = None,
    finished: Annotated[bool, typer.Option("--finished", help="The test has run out.")] = False,
    formula: Annotated[
        bool, typer.Option("--formula", help="Print the operating characteristic.")
    ] = False,
    plot: Annotated[Path | None, valued("FILE", "Draw it, as .png, .svg or .pdf.")] = None,
    json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Design or judge a sampling plan for a life test.

    Describe the lots by --q0 and --q1, or by a lifetime, --good, --bad and --duration. With
    --demonstrate there is one reliability to show, by default without failures.

    \b
    burrx plan --q0 0.95 --q1 0.85
    burrx plan --shape 0.2 --good 1e6 --bad 250084 --duration 900 --factor 5.287
    burrx plan --demonstrate 0.9 --family weibull --shape 2 --mission 1000 --units 10
    """
    options = SimpleNamespace(**locals())
    from burrx_sym.cli.plan.answer import answer, demonstration
    from burrx_sym.cli.plan.text import print_answer

    print_answer((answer if demonstrate is None else demonstration)(options), json)

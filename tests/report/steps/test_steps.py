"""Derivations: what is checked, what is marked, and what is generated."""

import pytest
import sympy as sp

from burrx_sym import (
    BurrX,
    Exponential,
    InvalidInput,
    KOutOfN,
    MarshallOlkin,
    Parallel,
    Series,
    Standby,
    Steps,
    Weibull,
    latex,
    parse_formula,
    t,
    verify,
)
from burrx_sym.models.formulas import Formulas

a, b = sp.symbols("a b", positive=True)
UNIT = Exponential(rate=a)
MARKUP = r"<b>R&D</b> 5% a_b $y$ \input{z}"


def test_a_wrong_step_is_marked_wherever_it_is_shown():
    with pytest.warns(UserWarning, match="Step 3 is wrong") as caught:
        steps = Steps(["(1 - u)^2", "(1 - u)(1 - u)", "1 - u^2", "(1 - u)(1 + u)"], name="F")
    assert len(caught) == 1
    assert [bool(check) for check in steps.checks] == [True, False, True]
    for shown in (latex(steps), steps._repr_mimebundle_()["text/markdown"]):
        assert r"&\neq 1 - u^{2}" in shown
        assert "Step 3 is wrong" in shown
    assert "≠ 1 - u**2" in repr(steps)


def test_a_step_that_cannot_be_checked_is_marked_too():
    slope = sp.Derivative(sp.Function("F")(t), t)
    with pytest.warns(UserWarning, match="Step 2 is not confirmed"):
        assert r"\overset{?}{=}" in latex(Steps([slope, "2t"]))
    assert all(Steps([slope, "2t"], given={"F(t)": sp.Symbol("t") ** 2}).checks)


def test_a_name_that_is_given_is_checked():
    with pytest.warns(UserWarning, match="Step 1 is wrong"):
        Steps(["e^(-2t)"], name="R(t)", given={"R(t)": "e^(-t)"})


def test_the_domain_decides_and_a_decimal_is_approximate():
    steps = ["sqrt((1 - u)^2)", "1 - u"]
    assert all(Steps(steps, domain={"u": (0, 1)}).checks)
    with pytest.warns(UserWarning, match="wrong"):
        Steps(steps)
    assert r"&\approx 3.142" in latex(Steps([sp.pi, "3.142"]))
    assert "&= 0.25" in latex(Steps([sp.Rational(1, 4), "0.25"]))


@pytest.mark.parametrize(
    ("model", "quantity", "start", "result"),
    [
        (Weibull(b), "pdf", "Derivative(F(t), t)", "b t^(b-1) exp(-t^b)"),
        (Weibull(b), "hazard", "f(t)/R(t)", "b t^(b-1)"),
        (Weibull(b), "cumulative_hazard", "-log(R(t))", "t^b"),
        (UNIT, "cdf", "1 - R(t)", "1 - exp(-a t)"),
        (UNIT, "mean_residual_life", "Integral(R(y_), (y_, t, oo))/R(t)", "1/a"),
        (Parallel(UNIT, copies=2), "mttf", "Integral(R(t), (t, 0, oo))", "3/(2a)"),
        (Series(UNIT, Weibull(b)), "sf", "R_1(t)*R_2(t)", "exp(-a t - t^b)"),
        (KOutOfN(2, UNIT, copies=3), "sf", "3*R_1(t)**2", "3 exp(-2a t) - 2 exp(-3a t)"),
        (Standby(UNIT, UNIT), "sf", "R_2(-y_ + t)*f_1(y_)", "(1 + a t) exp(-a t)"),
        (MarshallOlkin(UNIT, 2), "cdf", "G(t)/(2 - G(t))", "tanh(a t/2)"),
    ],
)
def test_generated_steps_run_from_the_definition_to_the_result(model, quantity, start, result):
    steps = Steps.of(model, quantity)
    assert start in repr(steps).splitlines()[1]
    assert steps.checks
    assert all(steps.checks)
    assert verify(steps._lines[-1].formula.doit(), parse_formula(result))


def test_generated_steps_would_catch_a_wrong_result():
    model = Weibull(sp.Symbol("k", positive=True))
    model.__dict__["_formulas"] = Formulas(sf=model.sf(t), pdf=lambda: sp.exp(-t))
    with pytest.warns(UserWarning, match="Step 3 is wrong"):
        Steps.of(model, "pdf")


def test_a_mean_without_symbols_ends_in_a_number():
    assert r"&\approx 0.886227" in latex(Steps.of(Weibull(2), "mttf"))  # √π/2


def test_steps_compile_inside_the_margins_with_their_text_as_text(tmp_path, pdflatex):
    long = sp.Add(*(k * sp.exp(-k * a * t) for k in range(1, 16)))
    with pytest.warns(UserWarning, match="wrong"):
        own = Steps([(long, MARKUP), (2 * long, MARKUP * 5)], given={MARKUP: long})
    hazard = latex(Steps.of(BurrX(b, rate=a), "hazard"), where=True, label="eq:a_1")
    assert r"where $u = e^{-a t^{2}}$." in hazard
    assert "<b>" not in own._repr_mimebundle_()["text/markdown"]
    path = tmp_path / "steps.tex"
    path.write_text(
        r"\documentclass{article}\usepackage{amsmath,amssymb,graphicx}\begin{document}"
        f"\n{latex(own)}\n\n{hazard}\n\\end{{document}}"
    )
    assert pdflatex(path) == []
    assert r"\newlabel{eq:a_1}{{{1}}" in path.with_suffix(".aux").read_text()


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Steps("a + b"), "steps must be a list"),
        (lambda: Steps(["a"]), "two formulas"),
        (lambda: Steps(["a", (a, b)]), "formula, reason"),
        (lambda: Steps(["a", sp.Eq(a, b)]), "each of steps"),
        (lambda: Steps(["a"], name=a + b), "name takes"),
        (lambda: Steps(["a", "b"], given={"a": "b", "b": "a"}), "in terms of itself"),
        (lambda: Steps.of(UNIT, "middle"), "quantity must be one of"),
        (lambda: Steps.of(Weibull, "pdf"), "model must be a Lifetime"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises(InvalidInput, match=message):
        build()

"""Equations (2.1) to (4.10) and the unnumbered formulas, as printed and as derived."""

from __future__ import annotations

import sympy as sp

from burrx_sym import (
    BurrX,
    Definition,
    Equation,
    Evidence,
    Illegible,
    KOutOfN,
    Lifetime,
    Statement,
    inverse_power,
    t,
)

x, alpha, beta, lam, theta, nu = sp.symbols("x alpha beta lambda theta nu", positive=True)
eta_u, eta_a, factor, t_a, tau = sp.symbols("eta_U eta_A AF t_A tau_A", positive=True)
q0, q1, v_a, v_u, mission, reliability = sp.symbols("q_0 q_1 V_A V_U t_UM R_U", positive=True)
n, c = sp.symbols("n c", integer=True, positive=True)
k = sp.Symbol("k", integer=True, nonnegative=True)


_LIFE = BurrX(alpha, scale=lam)
_ON_TEST = BurrX(theta, scale=eta_u).accelerated(factor)
#: Counterexamples are sought at shapes like those of the examples.
_SMALL_SHAPES = dict.fromkeys((alpha, theta), (0, 1))

_GROWS, _DECAYS = sp.exp((x / lam) ** 2), sp.exp(-((x / lam) ** 2))
_SQUARED_SIGN = (
    "The minus sign stands inside the square, which cancels it. The bracket is then negative, and "
    "a fractional power of it has no real value."
)


def _of(name: str, *arguments: sp.Expr) -> sp.Expr:
    return sp.Function(name)(*arguments)


def _signed_square(ratio: sp.Expr) -> sp.Expr:
    """e to the square of minus `ratio`, with the sign left where the paper prints it."""
    return sp.exp(sp.Pow(-ratio, 2, evaluate=False), evaluate=False)


def _zero_shape_is_a_lifetime() -> Evidence:
    mass = sp.integrate(_LIFE.pdf(x).subs(alpha, 0), (x, 0, sp.oo))
    return Evidence(
        mass == 1, f"With α = 0 the correct density integrates to {mass}.", {"α": 0, "area": mass}
    )


def _hypotheses(number: str, where: str, scale: sp.Symbol, note: str) -> Definition:
    good, bad = sp.symbols(f"{scale}0 {scale}1", positive=True)
    return Definition(
        number,
        f"The hypotheses {where}: H₀ is a good lot, and H₁ a bad one",
        printed=(sp.Eq(scale, good), sp.Eq(scale, bad), bad < good),
        note=note,
    )


def _accelerated_cdf(number: str, note: str) -> Equation:
    return Equation(
        number,
        "Distribution function on test",
        lhs=_of("F_A", t_a),
        printed=(1 - _signed_square(t_a / eta_a)) ** theta,
        derived=lambda: _ON_TEST.cdf(t_a).subs(eta_u, eta_a * factor),
        domain=_SMALL_SHAPES,
        quantity="cdf",
        follows_from="eq-2.1",
        note=note,
    )


def _sum(q: sp.Symbol) -> sp.Expr:
    return sp.Sum(sp.binomial(n, k) * (1 - q) ** k * q ** (n - k), (k, 0, c - 1))


def _target(number: str, lot: int, q: sp.Symbol, target: sp.Expr) -> Definition:
    accepted = _of("L", sp.Symbol(f"eta_A{lot}"))
    return Definition(
        number,
        f"The chance with which a {('good', 'bad')[lot]} lot is to be accepted",
        printed=(sp.Eq(accepted, _sum(q)), sp.Eq(accepted, target)),
        note="This is a target. Whole n and c cannot in general meet it exactly, so the paper goes "
        "on to the inequalities (4.7) and (4.8).",
    )


def _accepted(q: sp.Symbol) -> sp.Expr:
    """Count the failed units as the working ones of a system that needs c of n."""
    failure = Lifetime.from_sf(_of("p", t))
    return KOutOfN(c, failure, copies=n).cdf(t).subs(_of("p", t), 1 - q)


def _inequality(number: str, lot: int, q: sp.Symbol, bound: str) -> Equation:
    return Equation(
        number,
        f"The chance of accepting a {('good', 'bad')[lot]} lot, which must be {bound}",
        printed=_sum(q),
        derived=lambda: _accepted(q),
        domain=[q < 1, c <= n],
        note="The bound is a requirement, and the sum is what is checked: it must be the chance "
        "that fewer than c of n units fail.",
    )


def _survival(time: sp.Expr) -> sp.Expr:
    return 1 - (1 - sp.exp(-((time / eta_u) ** 2))) ** theta


DISTRIBUTION = [
    Equation(
        "2.1",
        "Distribution function",
        lhs=_of("F", x),
        printed=(1 - _GROWS) ** alpha,
        derived=lambda: _LIFE.cdf(x),
        domain=_SMALL_SHAPES,
        quantity="cdf",
        impact="misprint",
        affects="No result. The hazard (2.4) and the working formula (4.10) have the right sign.",
        note="The exponent lacks its minus sign, so the bracket is negative. In section 2, α is "
        "the shape; from section 4 on the shape is θ, and α is the producer's risk.",
    ),
    Equation(
        "2.2",
        "Density",
        lhs=_of("f", x),
        printed=2 * alpha * x / lam**2 * _GROWS * (1 - _signed_square(x / lam)) ** (alpha - 1),
        derived=lambda: _LIFE.pdf(x),
        domain=_SMALL_SHAPES,
        quantity="pdf",
        follows_from="eq-2.1",
        note="The first exponent lacks its minus sign. The second has it inside the square.",
    ),
    Equation(
        "2.3",
        "Survival function",
        lhs=_of("S", x),
        printed=1 - (1 - _signed_square(x / lam)) ** alpha,
        derived=lambda: _LIFE.sf(x),
        domain=_SMALL_SHAPES,
        quantity="sf",
        follows_from="eq-2.1",
        note=_SQUARED_SIGN,
    ),
    Equation(
        "2.4",
        "Hazard",
        lhs=_of("h", x),
        printed=(2 * alpha * x / lam**2 * _DECAYS * (1 - _DECAYS) ** (alpha - 1))
        / (1 - (1 - _DECAYS) ** alpha),
        derived=lambda: _LIFE.hazard(x),
        quantity="hazard",
        note="Its signs are right, so it is not the printed (2.2) over the printed (2.3).",
    ),
    Statement(
        "parameter-range",
        "The shape and the scale may be 0, as the conditions of (2.1) to (2.4) allow",
        check=_zero_shape_is_a_lifetime,
        impact="misprint",
        correction="Read α > 0 and λ > 0.",
        affects="No result.",
        note="A scale of 0 divides by zero.",
    ),
]

CONSTRUCTION = [
    _hypotheses("4.1", "in use", eta_u, "The scale η stands for the lot's quality."),
    Illegible(
        "mission-reliability",
        "The scale that gives a stated reliability at the mission time",
        lhs=eta_u,
        derived=lambda: mission / BurrX(theta).fractile(reliability),
        note="The text announces this relation after (4.1), and no formula follows.",
    ),
    Equation(
        "accelerated-scale",
        "Acceleration divides the scale by AF and leaves the shape alone",
        lhs=eta_a,
        printed=eta_u / factor,
        derived=lambda: _ON_TEST.fractile(reliability) / BurrX(theta).fractile(reliability),
        domain={reliability: (0, 1)},
        note="The scale is derived as the ratio of a fractile on test to that of a Burr X of the "
        "same shape and scale 1. It is the same at every level.",
    ),
    _accelerated_cdf("4.2", _SQUARED_SIGN),
    _hypotheses("4.3", "on test", eta_a, "This is (4.1), with each scale divided by AF."),
    _target("4.4", 0, q0, 1 - alpha),
    _target("4.5", 1, q1, beta),
    _accelerated_cdf("4.6", "It repeats (4.2), with the same slip."),
    _inequality("4.7", 0, q0, "at least 1 − α"),
    _inequality("4.8", 1, q1, "at most β"),
    Equation(
        "4.9",
        "The chance that a unit survives the test",
        lhs=sp.Symbol("q_i"),
        printed=_survival(tau),
        derived=lambda: _ON_TEST.sf(tau),
        quantity="sf",
        impact="misprint",
        affects="No result. The examples use (4.10).",
        note="It has the scale in use where the scale on test is meant, which drops the "
        "acceleration.",
    ),
    Equation(
        "4.10",
        "The same chance, from the equivalent time in use",
        lhs=sp.Symbol("q_i"),
        printed=_survival(tau * factor),
        derived=lambda: _ON_TEST.sf(tau),
        quantity="sf",
        note="The scale is that of the good lot for i = 0, and of the bad lot for i = 1.",
    ),
]

INVERSE_POWER = Equation(
    "inverse-power",
    "The acceleration factor of the inverse power law, in Example 4.1",
    lhs=factor,
    printed=(v_a / v_u) ** nu,
    derived=lambda: sp.powsimp(inverse_power(v_u, v_a, exponent=nu)),
    note="The text we hold has it twice, the second time without the fraction bar. Neither "
    "example gives voltages or ν, so their factors cannot be checked.",
)

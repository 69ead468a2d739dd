"""Equations (2.1) to (4.10) and the unnumbered formulas, as printed and as derived."""

from __future__ import annotations

from typing import Any

import sympy as sp

from burrx_sym import (
    BurrX,
    Definition,
    Equation,
    Evidence,
    Exponential,
    Illegible,
    KOutOfN,
    Statement,
    inverse_power,
    t,
)

from .examples import FIRST
from .plans import correct
from .printed import RISK

x, alpha, beta, lam, theta, nu = sp.symbols("x alpha beta lambda theta nu", positive=True)
eta_u, eta_a, factor, t_a, tau = sp.symbols("eta_U eta_A AF t_A tau_A", positive=True)
q0, q1, v_a, v_u, mission, reliability = sp.symbols("q_0 q_1 V_A V_U t_UM R_U", positive=True)
n, c, k = sp.symbols("n c k", integer=True, nonnegative=True)

Cases = list[tuple[dict[Any, Any], Any]]

_LIFE = BurrX(alpha, scale=lam)
_ON_TEST = BurrX(theta, scale=eta_u).accelerated(factor)
_SMALL_PLANS = ((5, 2), (3, 1), (4, 4))
#: Counterexamples are sought at shapes like those of the examples.
_SMALL_SHAPES = dict.fromkeys((alpha, theta), (0, 1))

_GROWS, _DECAYS = sp.exp((x / lam) ** 2), sp.exp(-((x / lam) ** 2))
_SQUARED_SIGN = (
    "The minus sign stands inside the square, which cancels it. The bracket is then negative, and "
    "a fractional power of it has no real value."
)


def _of(name: str, *arguments: sp.Expr) -> sp.Expr:
    return sp.Function(name)(*arguments)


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
        printed=(1 - sp.exp((-t_a / eta_a) ** 2)) ** theta,
        derived=lambda: _ON_TEST.cdf(t_a).subs(eta_u, eta_a * factor),
        domain=_SMALL_SHAPES,
        note=note,
    )


def _sum(q: sp.Symbol) -> sp.Expr:
    return sp.Sum(sp.binomial(n, k) * (1 - q) ** k * q ** (n - k), (k, 0, c - 1))


def _equality(number: str, lot: str, q: sp.Symbol, target: sp.Expr, other: int) -> Equation:
    """The required value against the true one, in a cell of Table 4.2 where q is 1/2."""

    def case() -> Cases:
        plan = correct("4.2")[(50, other) if q == q0 else (other, 50)]
        given = {n: plan.sample_size, c: plan.rejection_number, q: 0.5}
        risk = dict.fromkeys(target.free_symbols, RISK["4.2"])
        return [(given | risk, plan.accept_probability(0.5, exact=True))]

    return Equation(
        number,
        f"A {lot} lot is accepted with exactly the stated chance",
        lhs=_sum(q),
        printed=target,
        cases=case,
        note="The sum is the right chance of acceptance, but whole n and c cannot in general give "
        "it a stated value. The counterexample is the smallest plan of a cell of Table 4.2, and no "
        "other plan would do: with q = 1/2 the sum is a whole number over 2ⁿ, which neither 0.95 "
        "nor 0.05 is. The paper goes on to use the inequalities (4.7) and (4.8), as it should.",
    )


def _inequality(number: str, lot: int, q: sp.Symbol, bound: str) -> Equation:
    def cases() -> Cases:
        systems = {
            (size, stop): KOutOfN(size - stop + 1, Exponential(rate=1), copies=size)
            for size, stop in _SMALL_PLANS
        }
        return [
            ({n: size, c: stop}, system.sf(t).subs(t, -sp.log(q)))
            for (size, stop), system in systems.items()
        ]

    return Equation(
        number,
        f"The chance of accepting a {('good', 'bad')[lot]} lot, which must be {bound}",
        lhs=_of("L", sp.Symbol(f"eta_A{lot}")),
        printed=_sum(q),
        cases=cases,
        domain={q: (0, 1)},
        note="The bound is a requirement, and the sum is what is checked. A lot is accepted if "
        "n − c + 1 of its n units survive, so the sum must be the reliability of such a system.",
    )


def _survival(time: sp.Expr) -> sp.Expr:
    return 1 - (1 - sp.exp(-((time / eta_u) ** 2))) ** theta


def _first_example() -> Cases:
    values = {theta: FIRST.shape, eta_u: FIRST.bad_scale, tau: FIRST.duration, factor: FIRST.factor}
    return [(values, _ON_TEST.sf(tau))]


DISTRIBUTION = [
    Equation(
        "2.1",
        "Distribution function",
        lhs=_of("F", x),
        printed=(1 - _GROWS) ** alpha,
        derived=lambda: _LIFE.cdf(x),
        domain=_SMALL_SHAPES,
        note="The exponent lacks its minus sign, so the bracket is negative. In section 2, α is "
        "the shape; from section 4 on the shape is θ, and α is the producer's risk.",
    ),
    Equation(
        "2.2",
        "Density",
        lhs=_of("f", x),
        printed=2 * alpha * x / lam**2 * _GROWS * (1 - sp.exp((-x / lam) ** 2)) ** (alpha - 1),
        derived=lambda: _LIFE.pdf(x),
        domain=_SMALL_SHAPES,
        note="The first exponent lacks its minus sign. The second has it inside the square.",
    ),
    Equation(
        "2.3",
        "Survival function",
        lhs=_of("S", x),
        printed=1 - (1 - sp.exp((-x / lam) ** 2)) ** alpha,
        derived=lambda: _LIFE.sf(x),
        domain=_SMALL_SHAPES,
        note=_SQUARED_SIGN,
    ),
    Equation(
        "2.4",
        "Hazard",
        lhs=_of("h", x),
        printed=(2 * alpha * x / lam**2 * _DECAYS * (1 - _DECAYS) ** (alpha - 1))
        / (1 - (1 - _DECAYS) ** alpha),
        derived=lambda: _LIFE.hazard(x),
        note="Its signs are right, so it is not the printed (2.2) over the printed (2.3).",
    ),
    Statement(
        "parameter-range",
        "The shape and the scale may be 0, as the conditions of (2.1) to (2.4) allow",
        check=_zero_shape_is_a_lifetime,
        note="A scale of 0 divides by zero. Both must be positive. Nothing later is affected.",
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
        lhs=_of("F_A", t_a),
        printed=lambda: BurrX(theta, scale=eta_u / factor).cdf(t_a),
        derived=lambda: _ON_TEST.cdf(t_a),
        note="The paper gives the scale on test. It is put into the correct distribution function "
        "here, and compared with a life in use whose clock runs AF times as fast.",
    ),
    _accelerated_cdf("4.2", _SQUARED_SIGN),
    _hypotheses("4.3", "on test", eta_a, "This is (4.1), with each scale divided by AF."),
    _equality("4.4", "good", q0, 1 - alpha, 30),
    _equality("4.5", "bad", q1, beta, 99),
    _accelerated_cdf("4.6", "It repeats (4.2), with the same slip."),
    _inequality("4.7", 0, q0, "at least 1 − α"),
    _inequality("4.8", 1, q1, "at most β"),
    Equation(
        "4.9",
        "The chance that a unit survives the test",
        lhs=sp.Symbol("q_i"),
        printed=_survival(tau),
        cases=_first_example,
        correct=lambda: _ON_TEST.sf(tau),
        note="It divides the time on test by the scale in use, where the scale on test is meant. "
        "That drops the acceleration, so it contradicts (4.10) unless AF = 1. The counterexample "
        "is the bad lot of Example 4.1.",
    ),
    Equation(
        "4.10",
        "The same chance, from the equivalent time in use",
        lhs=sp.Symbol("q_i"),
        printed=_survival(tau * factor),
        derived=lambda: _ON_TEST.sf(tau),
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

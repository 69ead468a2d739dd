"""What the paper says in prose about the Burr X hazard and about multiplying the shape."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from burrx_sym import BurrX, Evidence, Statement, Verification, Weibull, t, verify

from .models import RATE, SHAPE, UNIT, lam, reduction, rho, theta
from .notation import alpha

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STANDARD = UNIT.subs({lam: 1})
_BATHTUB, _BELOW_HALF = "falls and then rises", (0.05, 0.1, 0.25, 0.4, 0.49, 0.499)


def _only_stretches() -> Verification:
    stretched = sp.sqrt(lam) * t
    claim = (sp.sqrt(lam) * _STANDARD.hazard(stretched), _STANDARD.sf(stretched))
    return verify(claim, (UNIT.hazard(t), UNIT.sf(t)))


def _hazard_runs(expected: str, *shapes: float) -> Evidence:
    """Whether the hazard's rises and falls are as `expected`, for each shape."""
    times = np.geomspace(1e-4, 30, 600)
    for shape in shapes:
        rising = np.diff(BurrX(shape).hazard(times)) > 0
        turns = [0, *np.flatnonzero(rising[1:] != rising[:-1]) + 1]
        found = " and then ".join("rises" if rising[at] else "falls" for at in turns)
        if found != expected:
            return Evidence(
                False, f"For θ = {shape} the hazard {found} over the whole range.", {"θ": shape}
            )
    return Evidence(
        True,
        f"For θ = {', '.join(map(str, shapes))} the hazard {expected}, over {len(times)} times "
        f"from {times[0]:g} to {times[-1]:g} with λ = 1.",
    )


def _draw_hazards(axes: Axes) -> None:
    times = np.linspace(0.005, 2, 300)
    for shape in (0.1, 0.25, 0.5, 0.75, SHAPE):
        axes.plot(times, BurrX(shape).hazard(times), label=f"θ = {shape}")
    axes.set(xlabel="time t", ylabel="hazard, for λ = 1", ylim=(0, 5))
    axes.legend(loc="lower right")


def _factors_above_1_improve() -> Evidence:
    unit, factors = BurrX(SHAPE, rate=RATE), (1.01, 1.5, 2, 10)
    levels = np.linspace(0.05, 0.95, 19)
    gains = {x: (unit.exponentiated(x).sf(unit.fractile(levels)) - levels).min() for x in factors}
    worst = min(gains, key=gains.__getitem__)
    return Evidence(
        gains[worst] > 0,
        f"For ρ = {', '.join(map(str, factors))} the reliability changes by {gains[worst]:+.4f} or "
        f"more, at {len(levels)} times across the unit's life.",
        {"ρ": worst, "change": gains[worst]},
    )


def _scales_the_hazard() -> Evidence:
    unit, times = BurrX(SHAPE, rate=RATE), (0.25, 0.5, 1, 2)
    ratios = reduction(unit).subs({rho: 2}).hazard(times) / unit.hazard(times)
    return Evidence(
        np.allclose(ratios, ratios[0]),
        f"With ρ = 2 the hazard is multiplied by {ratios[0]:.3f} at t = {times[0]}, and by "
        f"{ratios[-1]:.3f} at t = {times[-1]}.",
        {"θ": SHAPE, "λ": RATE} | {f"ratio at t = {times[at]}": ratios[at] for at in (0, -1)},
    )


INTRODUCTION = [
    Statement(
        "rayleigh",
        "Burr X generalises the Rayleigh distribution",
        check=lambda: verify(
            UNIT.subs({theta: 1}).cdf(t), Weibull(2, scale=1 / sp.sqrt(lam)).cdf(t)
        ),
        note="At θ = 1 it is the Weibull distribution of shape 2, which is Rayleigh's.",
    ),
    Statement(
        "scale-has-no-effect",
        "λ does not affect the form of the hazard or the reliability",
        check=_only_stretches,
        note="The paper says that λ does not affect them, and evidently means their form. It only "
        "changes the unit of time: R(t; λ) = R(√λ t; 1) and h(t; λ) = √λ h(√λ t; 1).",
    ),
    Statement(
        "scale-keeps-form",
        "λ divides every fractile by √λ, so no equivalence factor depends on it",
        check=lambda: verify(
            _STANDARD.fractile(alpha) / sp.sqrt(lam), UNIT.fractile(alpha), domain={alpha: (0, 1)}
        ),
        origin="ours",
    ),
    Statement(
        "hazard-bathtub",
        "The hazard is a bathtub for θ ≤ 0.5",
        check=lambda: _hazard_runs(_BATHTUB, *_BELOW_HALF, 0.5),
        draw=_draw_hazards,
        impact="misprint",
        correction="Read θ < 0.5.",
        affects="No result.",
        note="The bound is wrong at θ = 0.5 itself, and only there. Near t = 0 the hazard goes as "
        "t^(2θ − 1), so for θ = 0.5 it starts at √λ and rises from the outset. The next claim "
        "checks the shapes below 0.5.",
    ),
    Statement(
        "hazard-bathtub-below",
        "The hazard is a bathtub for θ < 0.5",
        check=lambda: _hazard_runs(_BATHTUB, *_BELOW_HALF),
    ),
    Statement(
        "hazard-increasing",
        "The hazard increases for θ > 0.5",
        check=lambda: _hazard_runs("rises", 0.501, 0.6, 1, SHAPE, 3, 10),
    ),
]

ANY_FACTOR = Statement(
    "any-factor-improves",
    "Multiplying the shape by a factor improves a unit",
    check=_factors_above_1_improve,
    note="The paper writes ρ > 0 here. Its third conclusion from the tables shows that it means "
    "ρ > 1, and we read it so.",
)

FAILURE_RATE = Statement(
    "factor-on-failure-rate",
    "ρ is a factor by which the failure rate is reduced",
    check=_scales_the_hazard,
    impact="misprint",
    correction="ρ multiplies the shape, as the equations have it.",
    affects="Only the wording of section 4.",
    note="Section 4 defines ρ so, but the equations multiply the shape, which scales the hazard by "
    "no constant. These factors cannot be compared with the failure-rate factors of Råde (1989).",
)

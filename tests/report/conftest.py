"""An audit with every kind of finding, and with text that is markup in some format."""

import numpy as np
import pandas as pd
import pytest
import sympy as sp

from burrx_sym.audit.findings import Audit, Cell, Finding, Grid
from burrx_sym.report import write_report

AWKWARD = r"<b>R&D</b> 50% a_b #1 {x} $y$ \input{z} ~^ θ λᵢ ≤ −x² é 寿 🙂"
t, lam, theta = sp.symbols("t lambda theta", positive=True)
DENSITY = sp.diff((1 - sp.exp(-lam * t**2)) ** theta, t)
LONG = sp.Add(*((k + 2) * sp.exp(-k * lam * t) / (theta + k) for k in range(1, 31)))


def cell(row, column):
    labels = (f"[{row // 3}]", f"0.{row % 3 + 1}"), (f"{{{column // 4}}}", f"ρ{column % 4}")
    if row == column == 0:
        return Cell(*labels, "0.0079", None, "NA", "refuted", "=the root is negative")
    return Cell(*labels, "-1.2346", "-1.234567890123456789012345", "-1.2346", "agrees")


def equation(number, verdict, **fields):
    return Finding(
        f"eq-{number}", "equation", f"Equation ({number})", "", verdict, "Why.", "Model", **fields
    )


@pytest.fixture(scope="session")
def audit():
    grid = Grid(("h", "α"), ("A", ""), tuple(cell(r, c) for r in range(33) for c in range(16)))
    evidence = pd.DataFrame(
        {"θ": [1 / 3, -1.5e-9, np.nan], "f": [t**2, lam, 1], "@": ["=A1", AWKWARD * 3, "x" * 150]}
    )
    findings = (
        equation(1, "proved", printed=sp.Tuple(sp.Eq(t, 1), sp.Eq(lam, theta))),
        equation(2, "undecided", lhs=sp.Symbol(AWKWARD), printed=LONG, derived=t / LONG),
        equation(
            3.1,
            "refuted",
            lhs=sp.Function("f")(t),
            printed=DENSITY / t,
            derived=DENSITY,
            counterexample={"theta": "1.5", AWKWARD: AWKWARD},
            note=AWKWARD,
        ),
        equation(4, "refuted", printed=sp.Piecewise((LONG, t < 1), (0, True))),
        equation(5, "definition", printed=t ** sp.Add(*sp.symbols("a1:60"))),
        Finding("table-1", "table", "Table 1", AWKWARD, "refuted", "One.", "Results", grid=grid),
        Finding(
            "fig-1.2", "figure", "Figure 1.2", "", "illegible", "", draw=lambda ax: ax.plot([1, 2])
        ),
        Finding("a_claim", "statement", "Claim", "", "agrees", AWKWARD, AWKWARD, evidence=evidence),
    )
    return Audit("sample", AWKWARD, AWKWARD, AWKWARD, findings)


@pytest.fixture(scope="session")
def report(audit, tmp_path_factory):
    return write_report(audit, tmp_path_factory.mktemp("reports"))

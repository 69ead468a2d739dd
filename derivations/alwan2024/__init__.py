"""Alwan and Karam (2024): stress-strength reliability of a parallel system of Burr X units."""

from burrx_sym import Paper

from . import best, conclusions, constants, estimators, guesses, likelihood, system, tables
from .models import OFFSET, PRIOR, RUNS

paper = Paper(
    "alwan2024",
    title="Estimation of Stress-Strength Reliability for Parallel Redundant System Via Burr of "
    "type X Distribution",
    citation="M. I. Alwan and N. S. Karam (2024), Iraqi Journal of Science 65(4), 2174–2185",
    assessment="The paper's conclusions stand. Its reliability kλ/(kλ + μ) is right, and every "
    "legible cell of its 16 tables is within its sampling error. The advice to use SH1 holds for "
    "guesses as close to the truth as the paper's.",
    preface="The paper derives the chance R that the strongest of k Burr X units withstands a "
    f"Burr X stress, and compares ten estimators of R by {RUNS:,} simulated runs. Every estimator "
    "depends on two gamma-distributed statistics, so we have its mean and MSE exactly, by "
    "quadrature, and judge each printed cell by its sampling error.\n\n"
    "The paper omits its constants, and we recover them from its tables: each shrinkage guess is "
    f"{OFFSET} below the true shape, the gamma prior has shape {PRIOR[0]} and rate {PRIOR[1]}, "
    "and SH3 always shrinks.\n\n"
    "“Printed” means as printed in the text we hold, which was extracted by machine and lacks the "
    "picture, so a fault may be the extraction's.",
    sections={
        "1 The Burr X distribution": system.DISTRIBUTION,
        "2 The reliability of the system": system.SYSTEM,
        "3.1.1 Maximum likelihood": likelihood.CLAIMS,
        "3.1.2 Shrinkage": estimators.SHRINKAGE,
        "3.2 Bayes estimators": estimators.BAYES,
        "4 Simulation: the design": [*tables.DESIGN, *constants.CLAIMS],
        "4 Simulation: the tables": [tables.CAPTIONS, *tables.TABLES, *best.CLAIMS],
        "5 Discussion": conclusions.DISCUSSION,
        "6 Recommendations": [conclusions.SH1_MOSTLY, *guesses.CLAIMS, conclusions.GQ_ADVISED],
    },
)

"""Migdadi and Al-Batah (2014): shape equivalence factors of Burr X series-parallel systems."""

from burrx_sym import Paper

from . import equations, figures, readings, statements, tables, trends
from .models import RATE, SHAPE

paper = Paper(
    "migdadi2014",
    title="Testing Reliability Equivalence Factors of a Series-Parallel Systems in Burr Type X "
    "Distribution",
    citation="H. S. Migdadi and M. S. Al-Batah (2014), British Journal of Mathematics & Computer "
    "Science 4(18), 2618–2629",
    assessment="The method is sound, and the formulas for reduction and hot spares hold for any "
    "system. But the numerical results do not stand: neither table of factors can be reproduced, "
    "and the main conclusion, that every factor lies between 1 and 2, does not hold.",
    preface="The paper asks by what factor ρ the shape θ of some Burr X units must be multiplied "
    "for a system to do as well as it would with hot or cold spares. Its example has two branches "
    f"in parallel, of 2 and 3 units in series, with λ = {RATE}. It gives no θ. We use θ = {SHAPE}, "
    "near the value that its first quoted time implies, and show that no other θ rescues Table 2 "
    "or the quoted times.\n\n"
    "“Printed” means as printed in the text we hold, which was extracted by machine and lacks the "
    "pictures, so a fault may be the extraction's.",
    sections={
        "1 The Burr X distribution": [*equations.DISTRIBUTION, *statements.INTRODUCTION],
        "2 Series-parallel systems": [figures.DIAGRAM, *equations.SYSTEM],
        "3.1 Reduction": [statements.ANY_FACTOR, *equations.REDUCTION],
        "3.2 Hot duplication": equations.HOT,
        "3.3 Cold duplication": equations.COLD,
        "4 Equivalence factors": [statements.FAILURE_RATE, *equations.FACTORS],
        "5 Numerical results: the tables": [*tables.TABLES, *trends.TRENDS],
        "5 Numerical results: the figures": [*figures.CURVES, *readings.READINGS],
        "7 Conclusion": [trends.CONCLUSION],
    },
)

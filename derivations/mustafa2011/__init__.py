"""Mustafa and El-Faheem (2011): equivalence factors for a mixture of exponential lifetimes."""

from burrx_sym import Paper

from .factors import FACTORS
from .fractiles import FRACTILES
from .improved import COLD, HOT, IMPERFECT, REDUCTION
from .original import MIXTURES, ORIGINAL
from .statements import DESIGN_STATEMENTS, DISCUSSION, TABLE_4_SOURCE
from .tables import TABLES

paper = Paper(
    "mustafa2011",
    title="Reliability Equivalence Factors of a System with m Non-Identical Mixed of Lifetimes",
    citation="A. Mustafa and A. A. El-Faheem (2011)",
    assessment="The paper's conclusions stand. Its reliabilities and mean lives hold for any "
    "number of types, once the terms with equal rates are read as limits, and its four tables are "
    "right but for one cell.",
    preface="A component is of type i with probability pᵢ, and then fails at the constant rate λᵢ. "
    "The paper asks by what factor the rates of a set A of types must be cut to match a hot spare, "
    "a cold spare, or a cold spare behind an imperfect switch. A spare's type is drawn "
    "independently of the first unit's.\n\n"
    "“Printed” means as printed in the text we hold, which was extracted by machine. In the "
    "derived forms the types are numbered so that A = {1, …, r}. The example has "
    "p = (0.4, 0.35, 0.25), λ = (0.09, 0.07, 0.08) and a switch with rate β = 0.04.\n\n"
    "The paper's remarks that (4.2) to (4.5) and (5.2) have no closed-form solutions are not "
    "judged, since no computation settles them.",
    sections={
        "Mixtures": MIXTURES,
        "The original system": ORIGINAL,
        "The improved systems": [*REDUCTION, *HOT, *COLD, *IMPERFECT, *DESIGN_STATEMENTS],
        "Fractiles": FRACTILES,
        "Equivalence factors": FACTORS,
        "The numerical example": [*TABLES, TABLE_4_SOURCE],
        "Discussion": DISCUSSION,
    },
)

"""What a derivation shows, apart from how it is checked and how it is typeset."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sympy as sp

from burrx_sym.calculus.algebra.definitions import Definitions
from burrx_sym.checking.verification import Verification


@dataclass(frozen=True)
class Line:
    """A formula, its relation to the one before, and the check of that. A definition has none."""

    formula: sp.Expr
    reason: str = ""
    check: Verification | None = None
    relation: str = "="


class Shown(NamedTuple):
    """The lines, the definitions to list under them, and a warning for each faulty step."""

    lines: Sequence[Line]
    listed: Definitions
    faults: Sequence[str]

"""One likelihood for several samples, whose models share symbols."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import Self

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Precise, Values
from burrx_sym.calculus.numerics.incomplete_functions import Mpf
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.life_data import LifeData
from burrx_sym.inference.fitting.derivatives import Jet
from burrx_sym.inference.fitting.objective import Objective, Surface
from burrx_sym.inference.fitting.parameter_space import unknowns_of
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.systems.k_out_of_n import Series


class Joint(Surface):
    """The sum of the log-likelihoods of its `parts`."""

    def __init__(self, models: Sequence[Lifetime], samples: Sequence[LifeData]) -> None:
        self.unknowns = unknowns_of(Series(*models))  # It has every symbol, and every bound.
        pairs = zip(models, samples, strict=True)
        self._parts = [Objective(model, data, unknowns=self.unknowns) for model, data in pairs]
        self.groups = [rows for part in self.parts for rows in part.groups]
        self.careful = False

    @property
    def parts(self) -> list[Objective]:
        return self._parts

    def _of(self, parts: list[Objective]) -> Self:
        if parts == self.parts:
            return self
        groups = [rows for part in parts for rows in part.groups]
        return self._with(_parts=parts, groups=groups, careful=parts[0].careful)

    def refitted(self, data: Sequence[LifeData]) -> Self:
        return self._of([part.refitted(own) for part, own in zip(self.parts, data, strict=True)])

    def carefully(self) -> Self:
        return self._of([part.carefully() for part in self.parts])

    def thinned(self, most: int) -> Self:
        return self._of([part.thinned(most) for part in self.parts])

    def __call__(self, x: Floats) -> Jet:
        return functools.reduce(Jet.plus, (part(x) for part in self.parts))

    def checked(self, x: Floats, roughly: bool = False) -> float:
        return sum(part.checked(x, roughly) for part in self.parts)

    def heights(self, points: Floats, order: Sequence[int]) -> Floats:
        return np.asarray(sum(part.heights(points, order) for part in self.parts))

    def precisely(self, x: Values, arithmetic: Precise) -> Mpf:
        return sum(part.precisely(x, arithmetic) for part in self.parts)

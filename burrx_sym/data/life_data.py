"""Observed lives: exact, censored, truncated and counted."""

from __future__ import annotations

from typing import Any

import numpy as np

from burrx_sym.calculus.algebra.exact import Scalar
from burrx_sym.calculus.numerics.arithmetic import Mask
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.errors import InvalidInput

_DEFAULTS = {"counts": 1.0, "entry": 0.0, "cutoff": np.inf}


class LifeData:
    """Units that failed at `times`, or where `failed` is false, were still working then.

    `counts` is the number of units in each row. `entry` is the age from which a unit was watched
    (left truncation), `cutoff` the age by which it had to fail to be in the data at all (right
    truncation; infinite where there is none), and `stress` the stress that it ran under. `source`
    says where the data came from and how they were read.

    Every row is kept as the range (`lower`, `upper`) that holds the life: the two are equal for a
    failure seen as it happened, and `upper` is infinite for a survivor.

    >>> LifeData([3, 5, 9], failed=[True, True, False], counts=[1, 2, 20])
    LifeData(3 failures, 20 survivors)
    """

    lower: Floats
    upper: Floats
    counts: Floats
    entry: Floats
    cutoff: Floats
    stress: Floats | None
    source: str

    def __init__(
        self,
        times: Any,
        failed: Any = None,
        counts: Any = None,
        *,
        entry: Any = None,
        cutoff: Any = None,
        stress: Scalar | None = None,
        source: str = "",
    ) -> None:
        times = column(times, "times")
        flags = column(1 if failed is None else failed, "failed", len(times), flags=True)
        refuse((flags != 0) & (flags != 1), flags, "failed must be true or false, 1 or 0")
        refuse(np.isinf(times) | (times < 0), times, "times must be finite and not negative")
        refuse((times == 0) & (flags == 1), times, "times of failure must be above 0")
        upper = np.where(flags == 1, times, np.inf)
        self._fill(times, upper, source, **_given(times, counts, entry, cutoff, stress))

    @classmethod
    def intervals(
        cls,
        lower: Any,
        upper: Any,
        counts: Any = None,
        *,
        entry: Any = None,
        cutoff: Any = None,
        stress: Scalar | None = None,
        source: str = "",
    ) -> LifeData:
        """Lives known to lie between `lower` and `upper`.

        `upper=inf` is a survivor, `lower=0` is left-censored, and equal bounds are an exact time.
        """
        lower = column(lower, "lower")
        upper = column(upper, "upper", len(lower))
        refuse(np.isinf(lower) | (lower < 0), lower, "lower must be finite and not negative")
        refuse((upper < lower) | (upper <= 0), upper, "upper must be above 0 and at least lower")
        data = object.__new__(cls)
        data._fill(lower, upper, source, **_given(lower, counts, entry, cutoff, stress))
        return data

    def _fill(self, lower: Floats, upper: Floats, source: str, **given: Floats) -> None:
        """Keep the arrays themselves. One that is not given takes no room."""
        if (counts := given.get("counts")) is not None:
            whole = np.isfinite(counts) & (counts >= 0) & (counts == np.floor(counts))
            refuse(~whole, counts, "counts must be whole numbers, 0 or more")
            if not counts.sum():
                raise InvalidInput("the data hold no units: every count is 0")
        if (entry := given.get("entry")) is not None:
            refuse(entry < 0, entry, "entry must not be negative")
            late = (entry >= upper) | (np.isinf(upper) & (entry > lower))
            refuse(late, entry, "entry must come before the time at which the unit was last seen")
        if (cutoff := given.get("cutoff")) is not None:
            refuse(upper > cutoff, cutoff, "a unit with a cutoff must have failed by then")
        if (stress := given.get("stress")) is not None:
            refuse(np.isinf(stress), stress, "stress must be finite")
        for values in (lower, upper, *given.values()):
            values.flags.writeable = False
        self.__setstate__({"lower": lower, "upper": upper, "source": source, **given})

    def __setstate__(self, state: dict[str, Any]) -> None:
        """What is absent takes its default, as `cutoff` does in an older pickle."""
        usual = {name: np.broadcast_to(x, len(state["lower"])) for name, x in _DEFAULTS.items()}
        self.__dict__.update({**usual, "stress": None, **state})

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("LifeData is immutable; build a new one")

    @property
    def failures(self) -> int:
        """The number of units that failed, at a known time or within an interval."""
        return int(self.counts.sum(where=self.upper < np.inf))

    @property
    def censored(self) -> int:
        """The number of survivors."""
        return self.units - self.failures

    @property
    def units(self) -> int:
        """The number of failures and survivors together."""
        return int(self.counts.sum())

    def by_stress(self) -> dict[float, LifeData]:
        """The units at each stress, from the lowest stress up."""
        if self.stress is None:
            raise InvalidInput("data has no stress; give LifeData a stress=")

        def at(rows: Mask) -> LifeData:
            lives = self.lower[rows], self.upper[rows], self.counts[rows]
            return LifeData.intervals(*lives, entry=self.entry[rows], cutoff=self.cutoff[rows])

        return {float(x): at(self.stress == x) for x in np.unique(self.stress[self.counts > 0])}

    def __repr__(self) -> str:
        return f"LifeData({self.failures} failures, {self.censored} survivors)"


def _given(rows: Floats, counts: Any, entry: Any, cutoff: Any, stress: Any) -> dict[str, Floats]:
    named = {"counts": counts, "entry": entry, "cutoff": cutoff, "stress": stress}
    return {name: column(x, name, len(rows)) for name, x in named.items() if x is not None}


def column(values: Any, name: str, length: int | None = None, flags: bool = False) -> Floats:
    """A new array of floats. A single value stands for every row, if their number is known."""
    if np.ma.is_masked(values):
        raise InvalidInput(f"{name} has masked values; fill or remove them")
    try:
        raw = np.asarray(list(values) if hasattr(values, "__next__") else values)
        if raw.dtype.kind in "cmM" or (raw.dtype.kind == "b" and not flags):
            raise TypeError
        array = raw.astype(float)
    except (TypeError, ValueError):
        hint = "; read a file with read_life_data" if isinstance(values, str) else ""
        raise InvalidInput(f"{name} must be numbers; got {values!r:.60}{hint}") from None
    if length is not None and array.ndim == 0:
        array = np.full(length, array)
    if array.ndim != 1:
        raise InvalidInput(f"{name} must be one list of numbers; its shape is {array.shape}")
    if not len(array):
        raise InvalidInput(f"{name} is empty; give at least one value")
    if length not in (None, len(array)):
        raise InvalidInput(f"{name} has {len(array)} values for {length} rows")
    refuse(np.isnan(array), array, f"{name} must have no missing value")
    return array


def refuse(wrong: Mask, values: Floats, rule: str) -> None:
    if wrong.any():
        index = int(wrong.argmax())
        raise InvalidInput(f"{rule}; row {index + 1} has {values[index]:g}")

"""What the cells of a column, beside the lives as they were read, suggest that it is."""

import re
import string
from collections import Counter
from typing import NamedTuple

import numpy as np

from burrx_sym.calculus.numerics.arithmetic import Mask
from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading import column_contents, column_names
from burrx_sym.data.reading.column_contents import codes, is_dated, is_flag, is_numeric, sizes
from burrx_sym.data.reading.column_names import is_aside, role, words
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.status import DOUBTFUL_CAUSE, code
from burrx_sym.data.reading.table import Column

_NUMBERED = re.compile(r"[a-z-]*\d+")
_STATES = column_names.STATUS | column_names.TWO_WAY | {"condition", "fate"}


class Sample(NamedTuple):
    """The first rows as they have been read: when each unit failed or was last seen, and which."""

    times: Floats
    survived: Mask


def may_be_status(column: Column, sample: Sample) -> bool:
    found, values, gaps = words(column.name), codes(column), column.has_gaps
    if found & (column_names.FAILED | column_names.STATUS) and (gaps or is_numeric(column)):
        return True
    if found & _STATES and len(values) + gaps > 1:
        return True
    if (is_flag(column) and (len(values) > 1 or gaps)) or column_contents.mentions_survival(column):
        return True
    if column_names.is_cause(column.name):
        return gaps or any(map(DOUBTFUL_CAUSE.search, values))
    if is_dated(column):
        return gaps and not is_aside(column.name)
    if len(values) + gaps < 2 or column_contents.is_counter(column):
        return False
    # A test that is stopped leaves its survivors with one time, the longest, and a mark of theirs.
    labels = np.array([code(cell) for cell in column.cells.sample])
    longest = sample.times == sample.times.max()
    mark = labels[longest][0]
    stopped = longest.sum() > 1 and ((labels == mark) == longest).all()
    if stopped and (not is_aside(column.name) or (found & column_names.REMARKS and mark)):
        return True
    if is_aside(column.name) or role(column.name) not in (None, "status"):
        return False
    if is_numeric(column):
        return values <= {"-1", "0", "1", "2", "3"}
    return len(values) < max(len(column.cells), 3) and (gaps or not _are_labels(values))


def _are_labels(values: set[str]) -> bool:
    """Such as A, B, C or R1, R2; but D and A may be dead and alive."""
    if all(map(_NUMBERED.fullmatch, values)):
        return not {x[0] for x in values} & {"f", "s"}
    return values in (set(x[: len(values)]) for x in (string.ascii_lowercase, "xyz"))


def as_counts(column: Column, sample: Sample, roles: Roles) -> list[str]:
    """Counts are whole numbers that are often 1, or stand beside times that rise row by row."""
    values = np.nan_to_num(sizes(column))
    if (values % 1).any() or not 0 <= values.min() <= 50 or is_flag(column):
        return []
    if role(column.name) in ("time", "time?") or "count" in roles.waived:
        return []
    steps = (np.diff(sample.times[sample.survived == x]) for x in (False, True))
    grouped = len(values) > 2 and all((x > 0).all() for x in steps)
    seen = Counter(values.tolist())
    ones = values.min() == 1 and seen[1] == max(seen.values()) > 1
    if roles.of.get("status") or roles.of.get("upper"):
        wide = values.max() >= 3 * max(values.min(), 1)
        likely = wide and (grouped or (ones and values.max() > len(seen)))
    else:
        likely = (grouped and (len(seen) > 1 or values[0] < 10)) or ones or seen[0] > 1
    kinds = ["withdrawn", "count"] if seen[0] else ["count", "withdrawn"]
    if roles.of.get("status") and not seen[0]:
        kinds.remove("withdrawn")
    return [kind for kind in kinds if likely and kind not in roles.of]


def may_be_exposed(column: Column, roles: Roles) -> bool:
    """Whether the column could count the units among which each row's failures occurred."""
    counts = roles.of.get("count") or roles.of.get("failures")
    if not counts or roles.of.get("status") or "units" in roles.of:
        return False
    values = sizes(column)
    enough = ((values % 1 == 0) & (values >= np.nan_to_num(sizes(counts)))).all()
    return bool(enough and np.ptp(values)) and role(column.name) not in ("time", "time?")


def as_ages(column: Column, sample: Sample, roles: Roles) -> list[str]:
    """An age that bounds a life keeps to one side of it in every row, and comes near it."""
    known = np.isfinite(sizes(column))
    values, times = sizes(column)[known], sample.times[known]
    timed = role(column.name) in ("time", "time?")
    if len(known) < (2 if timed else 4) or is_flag(column) or not (values > 0).any():
        return []
    with np.errstate(all="ignore"):
        ratios = (values / times)[values > 0]
    below = ((values >= 0) & (values <= times)).all() and "entry" not in roles.of
    above = (values >= times).all() and not sample.survived[known].any()
    bounded = roles.of.get("lower") or roles.of.get("end")
    if (values == times).all():
        return []
    if below and (timed or np.median(ratios) > 0.25):
        return ["entry"] if bounded else ["entry", "lower", "start"]
    if above and ratios.min() < (5 if timed else 2):
        return ["upper"] * (not bounded) + ["cutoff"] * ("cutoff" not in roles.of)
    return []


def begins_the_time(column: Column, sample: Sample, others: list[Floats]) -> bool:
    """Whether the column and the time add up to one of the `others`."""
    ends = sizes(column) + sample.times
    adds_up = any(np.isclose(other, ends).mean() > 0.9 for other in others)
    return adds_up and bool((ends > sample.times).any())


def is_curve(column: Column, sample: Sample) -> bool:
    """Whether totals, or shares that are not ranks in equal steps, move one way with time."""
    values, found = sizes(column), words(column.name)
    if len(values) > 2 and (np.diff(sample.times) > 0).all() and not is_flag(column):
        if found & column_names.FAILED and found & {"total", "far", "date"}:
            return bool((np.diff(values) >= 0).all())
        if column_names.tally(column.name) in ("survived", "at risk"):
            return bool((np.diff(values) <= 0).all())
    top = 100 if re.search("%|percent|pct", column.name, re.I) else 1
    if len(values) < 3 or is_flag(column) or not ((values >= 0) & (values <= top)).all():
        return False
    steps = np.diff(values)
    steady = (np.diff(sample.times) > 0).all() and ((steps >= 0).all() or (steps <= 0).all())
    return bool(steady and np.ptp(steps) > 0.02 * top) and not is_aside(column.name)

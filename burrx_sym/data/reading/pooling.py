"""Signs that the rows are not alike or not independent: repeated repairs, and an unnamed stress."""

from collections import defaultdict

import numpy as np

from burrx_sym.data.reading import column_names
from burrx_sym.data.reading.column_contents import is_dated, is_flag, levels
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.spelling import is_missing
from burrx_sym.data.reading.table import Column, listed, option, shown
from burrx_sym.data.reading.telltales import Sample
from burrx_sym.errors import InvalidInput

REPAIRS = "the repairs of one system are not the lives of separate units"


def check_pooling(roles: Roles, sample: Sample) -> list[str]:
    """The warnings that are due. Times that are clearly those of repairs are refused."""
    warnings = []
    for column in roles.free:
        warnings += _repairs(column, sample, roles)
        trait = column_names.is_aside(column.name) and column_names.role(column.name) != "stress"
        if "stress" not in roles.of and not trait and (found := levels(column)):
            warnings.append(
                f"{column} has the levels {listed(f'{x:g}' for x in found)}, and they are pooled; "
                f"if it is a stress, set {option('stress')} to it, and otherwise {option('ignore')}"
            )
    return warnings


def _repairs(column: Column, sample: Sample, roles: Roles) -> list[str]:
    """A unit that is listed again after it has failed."""
    named = column_names.is_unit(column.name)
    if not named and (column_names.is_aside(column.name) or is_dated(column)):
        return []
    rows = defaultdict(list)
    for index, cell in enumerate(column.cells.sample):
        if not is_missing(cell):
            rows[cell].append(index)
    again = {cell: x for cell, x in rows.items() if len(x) > 1 and not sample.survived[x].all()}
    counts = roles.of.get("count") or roles.of.get("failures")
    if not again or (counts and not is_flag(counts)):
        return []
    closed = len(again) > 1 and all(_is_history(sample, x) for x in rows.values())
    units_of_measure = len(rows) == 1 and column_names.words(column.name) == {"unit"}
    if not (named or closed) or units_of_measure:
        return []
    if roles.of.get("entry") and all(not (~sample.survived[x[:-1]]).any() for x in again.values()):
        return []  # One life, cut into stretches.
    finding = f"{column} lists {shown(next(iter(again)))} again after a failure, and {REPAIRS}"
    rising = all((np.diff(sample.times[x]) >= 0).all() for x in again.values())
    if named and (closed or rising) and not roles.of.get("end"):
        raise InvalidInput(
            f"{finding}; fit them with fit_process, or keep each unit's first row. If each row is "
            f"a life of its own, set {option('ignore')} to the column"
        )
    return [f"{finding}; the fit holds only if each repair made the unit as good as new"]


def _is_history(sample: Sample, rows: list[int]) -> bool:
    """Whether the rows are a run of failures, closed by the age at which watching ended."""
    times, survived = sample.times[rows], sample.survived[rows]
    return bool(survived.sum() == 1 and times[survived][0] == times.max())

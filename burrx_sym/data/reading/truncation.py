"""The ages between which a unit had to fail to be in the data."""

import numpy as np

from burrx_sym.calculus.numerics.wide_floats import Floats
from burrx_sym.data.reading.column_contents import codes, is_flag
from burrx_sym.data.reading.column_roles import Roles
from burrx_sym.data.reading.numbers import read_numbers
from burrx_sym.data.reading.status import code, coded
from burrx_sym.data.reading.table import option
from burrx_sym.errors import InvalidInput

_SIDES = {"left": -1, "l": -1, "right": 1, "r": 1}


def find_truncation(roles: Roles) -> None:
    """Give out `entry` and `cutoff`, and `truncation` if it says which is meant in each row."""
    sides = [c for c in roles.free if "trun" in c.name.lower() and codes(c) & _SIDES.keys()]
    if len(sides) == 1 and codes(sides[0]) <= _SIDES.keys():
        roles.of["truncation"] = sides[0]
    for role in ("entry", "cutoff"):
        roles.take(role, roles.named(role))
        column = roles.of.get(role)
        if column and role not in roles.given and is_flag(column) and "trun" in column.name.lower():
            raise InvalidInput(
                f"{column} may only mark the truncated units; set {option(role)} to the column "
                "that holds the ages of truncation, or to 'none'"
            )
    if bool(roles.of.get("entry")) == bool(roles.of.get("cutoff")):
        roles.of.pop("truncation", None)


def read_truncation(roles: Roles, lower: Floats, upper: Floats) -> dict[str, Floats]:
    """`entry` and `cutoff`, as far as the table has them."""
    entry, cutoff = roles.of.get("entry"), roles.of.get("cutoff")
    if kinds := roles.of.get("truncation"):
        entry = cutoff = column = entry or roles["cutoff"]
        ages = read_numbers(column, roles.table, np.nan)
        side = coded(kinds, {cell: _SIDES.get(code(cell), 0) for cell in kinds.cells.distinct})
        column.refuse(np.isnan(ages) & (side != 0), "gives no age of truncation")
        kinds.refuse((side == 0) & (ages > 0) & (ages < np.inf), "must say Left or Right")
        limits = {"entry": np.where(side < 0, ages, 0), "cutoff": np.where(side > 0, ages, np.inf)}
        del roles.of["entry" if roles.of.get("entry") else "cutoff"]
        roles.of.update({x: column for x, sign in (("entry", -1), ("cutoff", 1)) if sign in side})
    else:
        limits = {"entry": read_numbers(entry, roles.table)} if entry else {}
        limits |= {"cutoff": read_numbers(cutoff, roles.table, np.inf)} if cutoff else {}
    if entry:
        ages = limits["entry"]
        late = (ages >= upper) | (np.isinf(upper) & (ages > lower))
        hint = f"; if each unit had to fail by this age, set {option('cutoff')} to the column"
        right = hint if (ages >= upper).all() and not kinds else ""
        entry.refuse((ages < 0) | late, f"is not between 0 and the unit's time{right}")
    if cutoff:
        cutoff.refuse(
            upper > limits["cutoff"],
            "is an age by which the unit had to fail to be in the data, but it had not; "
            f"if the data are not truncated, set {option('ignore')} to the column",
        )
    return limits

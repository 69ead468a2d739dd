"""The designer's question: a better unit or a spare, and where."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from burrx_sym.analysis.equivalence.improvements import (
    TIE,
    Goal,
    Group,
    Improvements,
    label,
    numeric,
)
from burrx_sym.calculus.algebra.exact import Scalar, Scalars
from burrx_sym.errors import InvalidInput, NoSolution
from burrx_sym.models.arguments import Argument
from burrx_sym.models.lifetime import Lifetime
from burrx_sym.models.network.topology import quoted
from burrx_sym.models.parameters import level_of, real

if TYPE_CHECKING:
    import pandas as pd

_OPTIONS = ("reduce", "hot", "warm", "cold")


class _Option(NamedTuple):
    kind: str
    group: Group
    rho: float
    #: None for a reduction that no factor makes large enough; `best` is then its limit.
    design: Lifetime | None
    best: float = math.nan
    #: Whether `rho` was solved for, so that the design is level with the goal.
    solved: bool = False


def rank_options(
    system: Lifetime,
    target: Lifetime | None = None,
    *,
    level: Scalars | None = None,
    time: Any = None,
    mttf: Scalar | None = None,
    units: Any = None,
    rho: Scalar | None = None,
    dormant: Any = None,
    switch: Any = None,
    costs: Mapping[Any, Any] | None = None,
) -> pd.DataFrame:
    """The ways to improve `system`, best first: reduce units' hazard, or give each a spare.

    The goal is reliability `level` at `time`; or `mttf`; or to match the design `target`, in MTTF
    or at a `level` or a `time`. `units` lists the names to try, by default all; a tuple of names is
    improved together. A reduction is by the least that meets the goal, or by each factor in `rho`.
    Warm spares need `dormant`: a Lifetime, a factor on the unit's hazard, or a dict of these by
    name. `switch` is as for `Standby`. `costs` maps "reduce", "hot", "warm" and "cold", or a pair
    such as ("hot", "a"), to the cost for one unit: a number, or for "reduce" a function of rho.

    Options that meet the goal come first, by cost and then by what they achieve. For a spare, the
    column rho is its equivalence factor on the same units. `attrs["designs"]` maps each rank to
    its improved system, and `attrs["reasons"]` says why any rho is NaN.

    >>> from burrx_sym import Exponential
    >>> rank_options(Exponential(rate=0.01), mttf=160).round(3)
          option units    rho   mttf  meets
    rank
    1       cold     1  0.500  200.0   True
    2     reduce     1  0.625  160.0   True
    3        hot     1  0.667  150.0  False
    """
    import pandas as pd

    ways, goal = Improvements(system, units, dormant, switch), Goal.of(target, level, time, mttf)
    prices = _prices(costs, ways)
    factors = (
        None
        if rho is None
        else [numeric(level_of(x, "rho"), "rho") for x in Argument(rho, "rho").exact()]
    )
    _check_goal(ways.system, goal)
    reasons: dict[tuple[str, Group], str] = {}
    options = [x for group in ways.groups for x in _options(ways, goal, group, factors, reasons)]
    rows = [(_row(option, goal, prices), option) for option in options]
    rows.sort(key=lambda pair: pair[0]["key"])
    table = pd.DataFrame(
        [row for row, _ in rows], index=pd.RangeIndex(1, len(rows) + 1, name="rank")
    )
    table = table.drop(columns=["key", *["cost"] * (costs is None)])
    ranked = {rank: option for rank, (_, option) in enumerate(rows, 1)}
    table.attrs["designs"] = {rank: x.design for rank, x in ranked.items() if x.design is not None}
    table.attrs["reasons"] = {
        rank: reasons[x[:2]] for rank, x in ranked.items() if x[:2] in reasons
    }
    return table


def _check_goal(system: Lifetime, goal: Goal) -> None:
    if goal.achieved(goal.design) == math.inf:
        raise NoSolution("the target's MTTF is infinite; compare at a level= or a time= instead")
    if goal.margin(system) > -TIE:
        ours, wanted = goal.achieved(system), goal.achieved(goal.design)
        raise NoSolution(
            f"the system already meets the goal: its {goal.quantity} is {ours:.10g}, against "
            f"{wanted:.10g}; set a higher one",
            ours,
        )


def _options(
    ways: Improvements, goal: Goal, group: Group, factors: Any, reasons: dict[Any, str]
) -> Iterator[_Option]:
    def matched(kind: str, design: Lifetime) -> tuple[float, float]:
        """The equivalence factor; or NaN, and the best that a reduction can achieve."""
        try:
            return goal.factor(ways.reduced(group), design), math.nan
        except NoSolution as error:
            reasons[kind, group] = str(error).partition("; let")[0]
            return math.nan, goal.achieved(ways.system) if error.best is None else error.best

    if factors is None:
        rho, best = matched("reduce", goal.design)
        design = None if math.isnan(rho) else ways.reduced(group, rho)
        yield _Option("reduce", group, rho, design, best, solved=True)
    for rho in factors or ():
        yield _Option("reduce", group, float(rho), ways.reduced(group, rho))
    for kind, design in ways.spared(group).items():
        yield _Option(kind, group, matched(kind, design)[0], design)


def _row(option: _Option, goal: Goal, prices: Mapping[Any, Any]) -> dict[str, Any]:
    if option.design is None:
        achieved, margin, cost = option.best, -math.inf, math.nan
    else:
        achieved = goal.achieved(option.design)
        margin = 0 if option.solved else goal.margin(option.design)
        cost = sum(_cost(prices, option, name) for name in option.group)
    meets = margin > -TIE
    price = math.inf if math.isnan(cost) or not meets else cost
    # Rounded, so that options which are equally good keep their order on any machine.
    merit = (round(margin, 9), -len(option.group), round(option.rho, 9) if option.rho > 0 else 0)
    return {
        "option": option.kind,
        "units": label(option.group),
        "rho": option.rho,
        goal.quantity: achieved,
        "meets": meets,
        "cost": cost,
        "key": (not meets, price, *(-x for x in merit)),
    }


def _prices(costs: Any, ways: Improvements) -> Mapping[Any, Any]:
    if costs is not None and not isinstance(costs, Mapping):
        raise InvalidInput(f"costs must be a dict such as {{'hot': 40}}; got {costs!r:.60}")
    for key, price in (costs or {}).items():
        kind = key[0] if isinstance(key, tuple) and len(key) == 2 else key
        if kind not in _OPTIONS:
            raise InvalidInput(
                f"costs: a key must be one of {quoted(_OPTIONS)}, or a pair of one of them and a "
                f"unit's name; got {key!r:.60}"
            )
        if isinstance(key, tuple):
            ways.name(key[1], "costs")
        if not (kind == "reduce" and _is_function(price)):
            _amount(price, key)
    return costs or {}


def _is_function(price: Any) -> bool:
    return callable(price) and not hasattr(price, "is_number")


def _amount(price: Any, key: Any) -> float:
    amount = float(numeric(real(price, f"costs[{key!r}]"), "costs"))
    if amount < 0:
        raise InvalidInput(f"costs[{key!r}] must not be negative; got {amount:g}")
    return amount


def _cost(prices: Mapping[Any, Any], option: _Option, name: Any) -> float:
    key = (option.kind, name) if (option.kind, name) in prices else option.kind
    if key not in prices:
        return math.nan
    return _amount(prices[key](option.rho) if _is_function(prices[key]) else prices[key], key)

"""Applications 5.1 and 5.2: the samples as printed and as completed, and our fits to them.

In each CSV file, `printed` is the paper's list and `completed` is the whole published sample:
glass fibres from Smith and Naylor (1987), conductors from Nelson and Doganaksoy (1995).
"""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from burrx_sym import (
    BurrX,
    Evidence,
    Fit,
    Statement,
    Table,
    fit,
    plot_probability,
    rank_families,
)

from .printed import read
from .ranking import LEVEL, MARGIN, burrx_ranks, intervals

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_VERSIONS = ("printed", "completed")
_RUNS = 49
_THEIRS = "all 59, with 6.663 for 9.663"
_STATED = {"mean": "6.929", "standard deviation": "1.574843"}


@functools.cache
def _sample(name: str, version: str) -> pd.Series:
    return read(name)[version].dropna()


@functools.cache
def _fitted(name: str, version: str) -> Fit:
    return fit(BurrX, _sample(name, version).tolist())


def _all_listed(name: str, stated: int) -> Evidence:
    listed, whole = (_sample(name, version) for version in _VERSIONS)
    changes = "".join(
        f" It has {ours:g} for {theirs:g}."
        for ours, theirs in zip(listed, whole, strict=False)
        if ours != theirs
    )
    return Evidence(
        len(listed) == stated,
        f"The paper lists {len(listed)} values, and the published sample has {len(whole)}."
        f"{changes} The mean is {listed.mean():.4f} as printed and {whole.mean():.4f} in full.",
        {"stated": stated, "listed": len(listed)},
    )


def _summary(sample: pd.Series) -> dict[str, float]:
    return dict(zip(_STATED, (float(sample.mean()), float(sample.std())), strict=True))


def _summaries() -> pd.DataFrame:
    import pandas as pd

    listed, whole = (_sample("conductors", version) for version in _VERSIONS)
    samples = {"as listed": listed, "as published": whole, _THEIRS: listed.combine_first(whole)}
    return pd.DataFrame({name: _summary(x) for name, x in samples.items()}).T.rename_axis("sample")


def _stated() -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame({_THEIRS: _STATED}).T.rename_axis("sample")


def _burrx_fits(name: str, expected: bool) -> Evidence:
    fits = {version: _fitted(name, version) for version in _VERSIONS}
    tests = {version: found.goodness_of_fit(_RUNS) for version, found in fits.items()}
    tables = {version: found.table() for version, found in fits.items()}
    results = " ".join(
        f"As {version}, the log-likelihood is {fits[version].loglik:.4f}, and the {test.test} "
        f"statistic is {test.statistic:.3f}, with p = {test.pvalue:.2f} from {test.runs} runs."
        for version, test in tests.items()
    )
    return Evidence(
        (tests["completed"].pvalue > LEVEL) == expected,
        results,
        {f"p as {version}": test.pvalue for version, test in tests.items()},
        intervals(tables),
    )


def _ranked(name: str, near_best: bool) -> Evidence:
    return burrx_ranks({x: rank_families(_sample(name, x).tolist()) for x in _VERSIONS}, near_best)


def _listing(number: str, name: str, what: str, stated: int, note: str) -> Statement:
    return Statement(
        f"application-{number}-data",
        f"Application {number} lists {stated} {what}",
        check=lambda: _all_listed(name, stated),
        impact="misprint",
        correction="Complete the list from the published sample.",
        affects="No result. The paper fits nothing to these data.",
        note=note,
    )


def _analysis(number: str, name: str, what: str, axis: str, fits: bool) -> list[Statement]:
    def draw(axes: Axes) -> None:
        plot_probability(_fitted(name, "completed"), ax=axes).set(xlabel=axis, title="")

    return [
        Statement(
            f"application-{number}",
            f"Burr X {'describes' if fits else 'does not describe'} the {what}",
            check=lambda: _burrx_fits(name, fits),
            draw=draw,
            origin="ours",
            note="The paper lists the data and fits nothing. Our fit is by maximum likelihood, "
            "with 95% profile-likelihood intervals. The test refits each simulated sample, and "
            f"rejects at p ≤ {LEVEL}; its p cannot be below {1 / (_RUNS + 1)}, and to pass it is "
            "not to prove the model. The probability plot is of the completed sample.",
        ),
        Statement(
            f"application-{number}-families",
            f"{'No usual' if fits else 'Another'} family describes the {what} clearly better than "
            "Burr X",
            check=lambda: _ranked(name, fits),
            origin="ours",
            note=f"Clearly better means an AIC lower by more than {MARGIN}.",
        ),
    ]


GLASS_FIBRES = [
    _listing(
        "5.1",
        "glass-fibres",
        "strengths of glass fibres",
        63,
        "The data are from Smith and Naylor (1987), and were measured at the UK's National "
        "Physical Laboratory. Most of the missing values are the highest, so the printed list is "
        "not a random sample, and a fit to it understates the strength.",
    ),
    *_analysis("5.1", "glass-fibres", "fibre strengths", "strength", fits=False),
]

CONDUCTORS = [
    _listing(
        "5.2",
        "conductors",
        "lives of conductors, in hours",
        59,
        "The data are from Nelson and Doganaksoy (1995), and are also in their report NISTIR 4760.",
    ),
    Table(
        "application-5.2-summary",
        "The mean and standard deviation of the 59 lives",
        printed=_stated,
        computed=_summaries,
        evidence=_summaries,
        note="They are right for the whole sample with the one misprinted value in it. So the "
        "authors had every value, and the misprint was in their data.",
    ),
    *_analysis("5.2", "conductors", "conductor lives", "hours", fits=True),
]

"""`burrx fit`: its answer as words, JSON or LaTeX."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Callable, Iterator
from typing import Any

from burrx_sym.cli.fit.models import Answer
from burrx_sym.inference.fitting.comparison import CRITERIA, DISTANCES
from burrx_sym.inference.fitting.fits import with_symbols
from burrx_sym.models.families.by_name import family_named
from burrx_sym.models.parameters import t

Table = list[list[Any]]

_METHODS = {"profile": "profile-likelihood", "wald": "Wald"}
_MATHEMATICS = {
    "-2 ln L": r"$-2\ln L$",
    "above best": r"$\Delta$AIC",
    **{"CvM": "$W^2$", "AD": "$A^2$", "W*": "$W^*$", "A*": "$A^*$"},
}


def print_text(answer: Answer) -> None:
    print(answer["source"], *_warnings(answer), "", _title(answer), "", sep="\n")
    _print_table(_estimates(answer, str))
    print("", *_facts(answer), sep="\n")
    if "ranking" in answer:
        for table in _comparison(answer, str):
            print()
            _print_table(table)
        print("", *_comparison_notes(answer), sep="\n")
    if "plot" in answer:
        kind = "Fitted curves" if answer["plot_kind"] == "curves" else "Probability plot"
        print(f"\n{kind}: {answer['plot']}")


def print_json(answer: Answer) -> None:
    print(answer["source"], *_warnings(answer), sep="\n", file=sys.stderr)
    print(json.dumps(_strict(answer), indent=2, allow_nan=False))


def print_latex(answer: Answer) -> None:
    """Text for the body of a document."""
    import pandas as pd
    import sympy as sp

    from burrx_sym.report import latex

    def table(rows: Table) -> str:
        frame = pd.DataFrame(rows[1:], columns=[_MATHEMATICS.get(x, x) for x in rows[0]])
        return latex(frame.set_index(rows[0][0]), math=True)

    print(answer["source"], *_warnings(answer), sep="\n", file=sys.stderr)
    if "cdf" in answer:
        cdf = answer["cdf"]["latex"]
    else:
        cdf = latex(with_symbols(family_named(answer["family"]))[0].cdf(t))
    formula = rf"\[ F(t) = {cdf} \]"
    parts = [latex(_title(answer)) + "\n" + formula, table(_estimates(answer, sp.Symbol))]
    parts.append("\n".join(map(latex, [*_facts(answer), *answer["warnings"]])))
    if "ranking" in answer:
        parts += map(table, _comparison(answer, sp.Symbol))
        parts += map(latex, _comparison_notes(answer))
    print(*parts, sep="\n\n\\medskip\n")


def _strict(value: Any) -> Any:
    """With null for what is infinite or does not exist."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _warnings(answer: Answer) -> list[str]:
    return [f"Warning: {note}" for note in answer["warnings"]]


def _title(answer: Answer) -> str:
    name = (
        "The formula" if answer["family"] == "formula" else family_named(answer["family"]).__name__
    )
    title = f"{name} {'by maximum likelihood' if answer['failures'] else 'without failures'}"
    title += f", with {answer['assumptions']}" if "assumptions" in answer else ""
    if "limited" in answer:
        return f"{title}. Only a share can fail: the lives are those of that share."
    if "law" not in answer:
        return f"{title}."
    law = answer["law"].replace("_", " ") if answer["unit"] is None else answer["law"].title()
    stress = " ".join(filter(None, [f"{answer['use']:g}", answer["unit"]]))
    return f"{title}, with the {law} law. The scale and the lives are those at stress {stress}."


def _number(value: float, form: str = ".6g") -> str:
    return "" if math.isnan(value) else format(value, form)


def _estimates(answer: Answer, symbol: Callable[[str], Any]) -> Table:
    percent, polished = f"{100 * answer['confidence']:.10g}%", answer.get("polished")
    rows = [["quantity", "estimate", "standard error", f"lower {percent}", f"upper {percent}"]]
    for name, value in (answer["params"] | answer["life"]).items():
        estimate = polished["params"].get(name) if polished else None
        error = answer["stderr"].get(name, math.nan)
        ends = answer["intervals"].get(name, [math.nan] * 2)
        label = symbol(name) if answer["family"] == "formula" and name in answer["params"] else name
        rows.append([label, estimate or _number(value), _number(error, ".4g"), *map(_number, ends)])
    for time, value, *ends in (row.values() for row in answer.get("reliability", ())):
        digits = 6 + int(
            -math.log10(max(1 - next(x for x in (value, *ends) if x >= 0), 1e-10))
        )  # Enough to show 1 - R.
        cells = [_number(x, f".{digits}g") for x in (value, math.nan, *ends)]
        rows.append([f"R({time:.15g})", *cells])
    return rows


def _facts(answer: Answer) -> Iterator[str]:
    if not answer["failures"]:
        yield (
            "No unit failed, so there is no estimate, and the limits are one-sided. They take the "
            "other parameters as known. B10 is the time by which 10% fail."
        )
        return
    scores = answer.get("polished") or {
        key: f"{answer[key]:.4f}" for key in ("loglik", "aic", "bic")
    }
    yield f"Log-likelihood {scores['loglik']}, AIC {scores['aic']}, BIC {scores['bic']}."
    method = _METHODS[answer["interval_method"]]
    yield f"The limits are {method} limits. B10 is the time by which 10% fail."
    if test := answer.get("goodness_of_fit"):
        verdict = "rejected" if test["pvalue"] <= 0.05 else "not rejected"
        yield (
            f"Goodness of fit ({test['test']}): {test['statistic']:.4g}, p = {test['pvalue']:.3g} "
            f"from {test['runs']} simulated samples; {verdict} at the 5% level."
        )


def _comparison(answer: Answer, symbol: Callable[[str], Any]) -> list[Table]:
    """The estimates, the criteria, and the distances that these data have."""
    fitted = [row for row in answer["ranking"] if row["params"]]
    estimates = [["family", "parameter", "estimate", "standard error"]]
    for row in fitted:
        for place, (name, value) in enumerate(row["params"].items()):
            label, error = "" if place else row["family"], _number(row["stderr"][name], ".4g")
            own = row["family"] == "yours" and answer["family"] == "formula"
            estimates.append([label, symbol(name) if own else name, _number(value), error])

    def scores(names: dict[str, str], form: str) -> list[Table]:
        keys = [key for key in names if not all(math.isnan(row[key]) for row in fitted)]
        rows = ([row["family"], *(_number(row[key], form) for key in keys)] for row in fitted)
        return [[["family", *map(names.get, keys)], *rows]] * bool(keys)

    criteria = CRITERIA | {"delta_aic": "above best"}
    return [estimates, *scores(criteria, ".2f"), *scores(DISTANCES, ".4f")]


def _comparison_notes(answer: Answer) -> Iterator[str]:
    """What the distances mean here, and the notes that the warnings have not already given."""
    best = answer["ranking"][0]
    if math.isnan(best["ks"]):
        yield "No distances are given across stresses, or for data with intervals or cutoffs."
    elif math.isnan(best["ks_pvalue"]):
        yield (
            "The Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling distances are from the "
            "product-limit estimate, up to the last time seen. Tables for complete samples do not "
            "apply to them."
        )
    else:
        yield (
            "The Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling statistics are the "
            "plain ones, and the starred ones are those of Chen and Balakrishnan (1995). The "
            "p-value takes the parameters as known, so it is too high."
        )
    for row in answer["ranking"]:
        if row["note"] not in " ".join(answer["warnings"]):
            yield f"{row['family']}: {row['note']}"


def _print_table(rows: Table) -> None:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        padded = (cell.rjust(width + 2) for cell, width in zip(cells, others, strict=True))
        print((name.ljust(first) + "".join(padded)).rstrip())

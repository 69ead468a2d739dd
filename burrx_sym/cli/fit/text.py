"""`burrx fit`: its answer as words, JSON or LaTeX."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

from burrx_sym.models.families.by_name import family_named
from burrx_sym.cli.fit.answer import Answer
from burrx_sym.inference.fitting.fits import with_symbols
from burrx_sym.models.parameters import t

Table = list[list[str]]

_METHODS = {"profile": "profile-likelihood", "wald": "Wald"}


def print_text(answer: Answer) -> None:
    print(answer["source"], *_warnings(answer), "", _title(answer), "", sep="\n")
    _print_table(_estimates(answer))
    print("", *_facts(answer), sep="\n")
    if "ranking" in answer:
        print()
        _print_table(_ranking(answer))
        print(*_ranking_notes(answer), sep="", end="")
    if "plot" in answer:
        print(f"\nProbability plot: {answer['plot']}")


def print_json(answer: Answer) -> None:
    print(answer["source"], *_warnings(answer), sep="\n", file=sys.stderr)
    print(json.dumps(_strict(answer), indent=2, allow_nan=False))


def print_latex(answer: Answer) -> None:
    """Text for the body of a document."""
    import pandas as pd

    from burrx_sym.report import latex

    def table(rows: Table) -> str:
        return latex(pd.DataFrame(rows[1:], columns=rows[0]).set_index(rows[0][0]))

    print(answer["source"], *_warnings(answer), sep="\n", file=sys.stderr)
    if "cdf" in answer:
        cdf = answer["cdf"]["latex"]
    else:
        cdf = latex(with_symbols(family_named(answer["family"]))[0].cdf(t))
    formula = rf"\[ F(t) = {cdf} \]"
    parts = [latex(_title(answer)) + "\n" + formula, table(_estimates(answer))]
    parts.append("\n".join(map(latex, [*_facts(answer), *answer["warnings"]])))
    if "ranking" in answer:
        parts += [table(_ranking(answer)), *map(latex, _ranking_notes(answer))]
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
    title = f"{name} by maximum likelihood"
    title += f", with {answer['assumptions']}" if "assumptions" in answer else ""
    if "law" not in answer:
        return f"{title}."
    law = answer["law"].replace("_", " ") if answer["unit"] is None else answer["law"].title()
    stress = " ".join(filter(None, [f"{answer['use']:g}", answer["unit"]]))
    return f"{title}, with the {law} law. The scale and the lives are those at stress {stress}."


def _number(value: float, form: str = ".6g") -> str:
    return "" if math.isnan(value) else format(value, form)


def _estimates(answer: Answer) -> Table:
    percent, polished = f"{100 * answer['confidence']:.10g}%", answer.get("polished")
    rows = [["quantity", "estimate", "standard error", f"lower {percent}", f"upper {percent}"]]
    for name, value in (answer["params"] | answer["life"]).items():
        estimate = polished["params"].get(name) if polished else None
        error = answer["stderr"].get(name, math.nan)
        ends = answer["intervals"].get(name, [math.nan] * 2)
        rows.append([name, estimate or _number(value), _number(error, ".4g"), *map(_number, ends)])
    return rows


def _facts(answer: Answer) -> Iterator[str]:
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


def _ranking(answer: Answer) -> Table:
    rows = [["family", "log-likelihood", "AIC", "above best", "BIC"]]
    for row in answer["ranking"]:
        scores = (_number(row[key], ".2f") for key in ("loglik", "aic", "delta_aic", "bic"))
        rows.append([row["family"], *scores])
    return rows


def _ranking_notes(answer: Answer) -> list[str]:
    """Those that the warnings have not already given."""
    new = (row for row in answer["ranking"] if row["note"] not in ("", *answer["warnings"]))
    return [f"{row['family']}: {row['note']}\n" for row in new]


def _print_table(rows: Table) -> None:
    first, *others = (max(map(len, column)) for column in zip(*rows, strict=True))
    for name, *cells in rows:
        padded = (cell.rjust(width + 2) for cell, width in zip(cells, others, strict=True))
        print((name.ljust(first) + "".join(padded)).rstrip())

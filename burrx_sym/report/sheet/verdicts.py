"""The verdicts on formulas claimed for one lifetime, for a terminal and as JSON."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from burrx_sym.calculus.algebra.exact import as_typed
from burrx_sym.checking.verification import Verification
from burrx_sym.notation.printing.prose import described
from burrx_sym.notation.printing.text import both_notations, typed
from burrx_sym.report.sheet.page import assumptions
from burrx_sym.report.sheet.text import origin
from burrx_sym.sheet.stated_model import Stated

Outcomes = Sequence[tuple[str, Verification]]


def verdicts_text(stated: Stated, outcomes: Outcomes) -> str:
    lines = [f"The model is {origin(stated)}", f"  with {assumptions(stated)}."]
    lines += [f"  {remark}" for remark in stated.remarks]
    for key, outcome in outcomes:
        lines += ["", f"{key}: {outcome.status}", f"  {outcome.reason}"]
        if outcome.correct is not None:
            at = described(outcome.counterexample or {})
            claimed, correct = outcome.values_as_text()
            lines += [f"  at       {at}"] if at else []
            lines += [f"  claimed  {claimed}", f"  correct  {correct}"]
            lines.append(f"  formula  {typed(outcome.correct)}")
    return "\n".join(lines)


def verdicts_json(stated: Stated, outcomes: Outcomes) -> str:
    claims = [_claim_json(*pair) for pair in outcomes]
    model = {"source": stated.source.lower(), "assumptions": assumptions(stated)}
    return json.dumps({"format": 1, **model, "remarks": stated.remarks, "claims": claims}, indent=2)


def _claim_json(key: str, outcome: Verification) -> dict[str, Any]:
    found: dict[str, Any] = {"quantity": key, "verdict": outcome.status, "reason": outcome.reason}
    if outcome.correct is None:
        return found | {"counterexample": None, "correct": None}
    point = {str(name): as_typed(x) for name, x in (outcome.counterexample or {}).items()}
    claimed, correct = outcome.values_as_text()
    example = {"at": point, "claimed": claimed, "correct": correct}
    return found | {"counterexample": example, "correct": both_notations(outcome.correct)}

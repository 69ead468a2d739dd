"""`burrx plan`: its answer in words."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from typing import Any

Answer = dict[str, Any]

_TITLES = {
    "smallest": "Smallest plan",
    "robust": "Smallest plan that holds over the ranges",
    "shortest": "Shortest test",
    "given": "Given plan",
    "demonstration": "Demonstration",
}
_MARGIN = 17


def print_answer(answer: Answer, as_json: bool) -> None:
    if as_json:
        print(json.dumps(answer, indent=2))
        return
    time = f" for {answer['duration']:.10g}" if "duration" in answer else ""
    time = time or " for one mission each" * ("reliability" in answer)
    print(f"{_TITLES[answer['kind']]}: test {_count(answer['sample_size'], 'unit')}{time}.")
    allowed = answer["acceptance_number"]
    print(
        f"Reject the lot at failure number {answer['rejection_number']:,}; accept it if the test "
        f"ends with {f'at most {allowed:,}' if allowed else 'none'}.\n"
    )
    for label, text in (*_facts(answer), *_extras(answer)):
        print(f"{label:<{_MARGIN}}{text}")
    if answer.get("sensitivity"):
        print("\nIf the truth is not as assumed:")
        _print_table(answer["sensitivity"])


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _chance(q: float) -> str:
    """With enough digits to show how far from 1 it is."""
    nines = int(-math.log10(1 - q)) if q < 1 else 0
    return f"{q:.{min(4 + nines, 16)}g}"


def _values(values: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.6g}" for name, value in values.items())


def _facts(answer: Answer) -> Iterator[tuple[str, str]]:
    if "family" in answer:
        yield "lifetime", ", ".join(filter(None, [answer["family"], _values(answer["shapes"])]))
    if "reliability" in answer:
        yield from _shown(answer)
        return
    if "family" in answer:
        measure = f"reliability at {answer['mission']:g}" if answer["mission"] else "scale"
        yield "lots in use", f"{measure}: good {answer['good']:.15g}, bad {answer['bad']:.15g}"
        yield "factor", f"{answer['factor']:.6g}"
    yield "a unit survives", f"good {_chance(answer['q0'])}, bad {_chance(answer['q1'])}"
    worst = answer.get("worst_case")
    for party in ("producer", "consumer"):
        key = f"{party}_risk"
        limit = answer["limits"][key]
        yield f"{party}'s risk", _against(answer[key], limit)
        if worst:
            yield "  at worst", f"{_against(worst[key], limit)} at {_values(worst[f'{party}_at'])}"


def _shown(answer: Answer) -> Iterator[tuple[str, str]]:
    when = f" at {answer['mission']:.15g}" if "mission" in answer else ""
    if when:
        yield "factor", f"{answer['factor']:.6g}"
    yield "a pass shows", f"a reliability of at least {answer['reliability']:.15g}{when}"
    wanted = answer["limits"]["confidence"]
    yield "confidence", f"{_chance(answer['confidence'])} ({wanted:.15g} was asked for)"


def _against(risk: float, limit: float) -> str:
    return f"{risk:.4g} ({'within' if risk <= limit else 'EXCEEDS'} {limit:g})"


def _extras(answer: Answer) -> Iterator[tuple[str, str]]:
    if times := answer.get("expected_time"):
        yield "expected time", _values(times)
    if decision := answer.get("decision"):
        time = "" if decision["time"] is None else f" by time {decision['time']:.10g}"
        seen = f"{_count(decision['failures'], 'failure')}{time}"
        rest = ", and the test has not finished" if decision["verdict"] == "undecided" else ""
        yield "decision", f"{decision['verdict']}: {seen}{rest}"
    for key, label in (("formula", "P(accept)"), ("plot", "plot")):
        if key in answer:
            yield label, answer[key]


def _print_table(rows: list[dict[str, float]]) -> None:
    columns = [
        [
            name,
            *(_chance(row[name]) if name in ("q0", "q1") else f"{row[name]:.4g}" for row in rows),
        ]
        for name in rows[0]
    ]
    widths = [max(map(len, column)) for column in columns]
    for cells in zip(*columns, strict=True):
        print("".join(cell.rjust(width + 2) for cell, width in zip(cells, widths, strict=True)))

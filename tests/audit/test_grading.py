"""Who said a claim, how much its error matters, and what explains it."""

import json

import pytest
import sympy as sp

from burrx_sym import Equation, Evidence, InvalidInput, Paper, Statement, latex, t, write_report
from burrx_sym.cli import main

x = sp.IndexedBase("x", positive=True)


def wrong(number, **grading):
    return Equation(number, f"Title {number}", printed=t, derived=t * x[1] ** 2, **grading)


def paper(*claims, **more):
    return Paper("p", title="A draft", sections={"All": claims}, **more)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    claims = [
        wrong(1, impact="misprint", affects="Nothing."),
        wrong(2, follows_from="eq-1"),
        wrong(3, impact="results", affects="Table <9>", correction="Square it."),
        wrong(4, follows_from="eq-2"),
        Equation(5, "", printed=t, derived=t, impact="results", follows_from="eq-3", quantity="sf"),
        wrong(6, garbled=True, source=("p.tex", 3, 4)),
        Statement("aside", "An aside", check=lambda: Evidence(False, "", {"a": 1}), origin="ours"),
    ]
    audit = paper(*claims, assessment="It mostly stands.").audit()
    return write_report(audit, tmp_path_factory.mktemp("graded"))


def test_the_keys_of_a_claim(report):
    claims = json.loads((report / "report.json").read_bytes())["claims"]
    assert [(x["verdict"], x["origin"], x["impact"], x["follows_from"]) for x in claims[:6]] == [
        ("refuted", "paper", "misprint", None),
        ("refuted", "paper", "misprint", "eq-1"),
        ("refuted", "paper", "results", None),
        ("refuted", "paper", "misprint", "eq-2"),
        ("proved", "paper", None, None),
        ("illegible", "paper", None, None),
    ]
    assert claims[0]["reason"] == "The claim lacks a factor x_1^2."
    assert (claims[4]["quantity"], claims[6]["origin"]) == ("sf", "ours")
    assert claims[5]["source"] == {"file": "p.tex", "line": 3, "end_line": 4}


@pytest.mark.parametrize("name", ["report.html", "report.tex", "summary.md"])
def test_a_report_opens_with_what_changes_results(report, name):
    text = (report / name).read_text(encoding="utf-8")
    order = [
        "It mostly stands",
        "1 error that changes results and 1 misprint",
        "Title 3",
        "Square it",
        "Misprints",
        "Title 1",
        "Equation (4)",
        "Our own remarks",
        "An aside",
    ]
    places = [text.index(words) for words in order]
    assert places == sorted(places)
    assert "6 claims: 4 refuted" in text
    assert "x_{1}^{2}" in text
    assert not any(words in text for words in ("x_1^2", "x[1]", "Table <9>", "the text we hold"))


def test_a_cause_that_holds_explains_nothing():
    right = Equation(1, "", printed=t, derived=t)
    assert paper(right, wrong(2, follows_from="eq-1"))["eq-2"].follows_from is None


def test_a_misprint_that_carries_into_a_result_is_listed_with_those():
    audit = paper(
        wrong(1, impact="misprint", affects="(2)"), wrong(2, follows_from="eq-1", impact="results")
    ).audit()
    assert "1 error that changes results." in latex(audit)


def test_an_ungraded_error_is_not_said_to_change_results():
    assert "We found 1 error." in latex(paper(wrong(1)).audit())


def test_a_remark_of_ours_does_not_fail_a_check(tmp_path):
    source = (
        "from burrx_sym import Equation, Paper, t\n"
        "claim = Equation(1, '', printed=t, derived=2 * t, origin=%r)\n"
        "paper = Paper('p', title='', sections={'': [claim]})"
    )
    for origin, status in (("ours", 0), ("paper", 1)):
        (tmp_path / "p.py").write_text(source % origin)
        assert main(["check", str(tmp_path / "p.py")]) == status


def test_names_are_read_by_where_and_stay_in_the_printed_form():
    R, X = sp.Function("R"), sp.Symbol("X")
    claim = Equation(
        1,
        "",
        printed=R(2 * t) * X,
        where={R(t): sp.exp(-t), "X": "1 + t"},
        derived=(1 + t) * sp.exp(-2 * t),
    ).judge()
    assert (claim.verdict, claim.printed, len(claim.where)) == ("proved", R(2 * t) * X, 2)


@pytest.mark.parametrize(
    ("call", "complaint"),
    [
        (lambda: wrong(1, impact="grave"), "impact must be 'results' or 'misprint'"),
        (lambda: wrong(1, origin="mine"), "origin must be"),
        (lambda: wrong(1, affects=3), "affects must be a text"),
        (lambda: paper(wrong(1, follows_from="eq-9")), "the id of no claim"),
        (lambda: paper(wrong(1, follows_from="eq-2"), wrong(2, follows_from="eq-1")), "circle"),
    ],
)
def test_faulty_grading_is_refused(call, complaint):
    with pytest.raises(InvalidInput, match=complaint):
        call()

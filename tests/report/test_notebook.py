from types import SimpleNamespace

import pytest

from burrx_sym.errors import InvalidInput
from burrx_sym.report import show


@pytest.fixture
def outputs(monkeypatch):
    """What a notebook would be sent."""
    sent = []
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=object()))
    monkeypatch.setattr("IPython.display.display", lambda output, raw: sent.append(output))
    return sent


def test_outputs_repeat_exactly_and_all_have_plain_text(audit, outputs):
    show(audit, *audit.findings)
    first = outputs.copy()
    show(audit, *audit.findings)
    assert outputs == first * 2
    assert all(output["text/plain"] for output in first)
    assert sum("image/png" in output for output in first) == 1


def test_a_refuted_equation_shows_both_forms_and_escapes_its_note(audit, outputs):
    show(audit.findings[2])
    (output,) = outputs
    assert r"\textit{Correct}" in output["text/markdown"]
    assert "<b>" not in output["text/markdown"]
    assert "$y$" not in output["text/markdown"]
    assert "[refuted]" in output["text/plain"]
    assert "Counterexample: θ = 1.5" in output["text/plain"]


def test_outside_a_notebook_the_text_is_printed(audit, capsys):
    show(audit, audit.findings[5])
    printed = capsys.readouterr().out
    assert "8 claims: 3 refuted, 1 undecided" in printed
    assert "×0.0079 (NA)" in printed


def test_other_things_are_refused():
    with pytest.raises(InvalidInput, match="show takes"):
        show("eq-3")

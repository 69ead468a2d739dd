"""Identities between sums and products of any length."""

import math

import pytest
import sympy as sp
from sympy import Product, Sum, exp, log

from burrx_sym import BurrX, Exponential, Likelihood, Mixture, Parallel, Standby, t, verify
from burrx_sym.checking import any_size

i, j, m, n, r = sp.symbols("i j m n r", integer=True, positive=True)
p, x, y = (sp.IndexedBase(name, positive=True) for name in "pxy")
c = sp.Symbol("c", positive=True)
MIXED = Mixture(Exponential(rate=x[i]), weights=p[i], over=(i, 1, m))
COLD = Standby(MIXED, MIXED)
LIKELIHOOD = Likelihood(BurrX(c))


def over(term, index=i):
    return Sum(term, (index, 1, n))


def pairs(term):
    return Sum(term, (j, 1, m), (i, 1, m))


@pytest.mark.parametrize(
    ("claim", "derived"),
    [
        (over(x[j], j), over(x[i])),
        (over((x[i] - over(x[i]) / n) ** 2), over(x[i] ** 2) - over(x[i]) ** 2 / n),
        (over(x[i] / (1 + x[i])) + over(1 / (1 + x[i])), n),
        (Sum(x[i], (i, 1, r)) + Sum(x[i], (i, r + 1, n)), over(x[i])),
        (Sum(x[i], (i, 1, n - 1)) + x[n], over(x[i])),
        (over(over(2 * x[i] / (x[i] + x[j]), j)), n**2),
        (
            Product(c * x[i] ** c * exp(-y[i]), (i, 1, n)),
            c**n * Product(x[i], (i, 1, n)) ** c / exp(over(y[i])),
        ),
        (log(Product(BurrX(c).pdf(x[i]), (i, 1, n))), LIKELIHOOD.log_likelihood),
        (r"-\frac{n}{\sum_{i=1}^n \ln(1 - e^{-x_i^2})}", LIKELIHOOD.mle(c)),
    ],
)
def test_it_is_proved_for_any_size(claim, derived):
    outcome = verify(claim, derived)
    assert outcome.status == "proved"
    assert "for any n" in outcome.reason


@pytest.mark.parametrize(
    ("claim", "derived"),
    [
        (over(x[i]) ** 2, over(x[i] ** 2)),
        (over(x[i] * y[i]), over(x[i]) * over(y[i]) / n),
        (Sum(x[i], (i, 1, n - 1)), over(x[i])),
        (over(x[i]) + Sum(y[j], (j, 1, n)), over(x[i]) + Sum(y[j], (j, 1, m))),
        (Product(c * x[i], (i, 1, n)), c * Product(x[i], (i, 1, n))),
        (LIKELIHOOD.log_likelihood + c * log(n) - n * log(c), LIKELIHOOD.log_likelihood),
    ],
)
def test_a_wrong_one_is_refuted_at_a_size(claim, derived):
    outcome = verify(claim, derived)
    assert outcome.status == "refuted"
    sizes = {k: v for k, v in outcome.counterexample.items() if k in (m, n)}
    found = claim.subs(sizes).doit().subs(outcome.counterexample)
    assert float(found) == pytest.approx(float(outcome.claimed_value))


def test_no_proof_is_tried_for_what_a_glance_refutes(monkeypatch):
    monkeypatch.setattr(any_size, "proof_of", lambda *_, **__: pytest.fail("a proof was tried"))
    assert "lacks a factor c" in verify(over(x[i]), c * over(x[i])).reason


def test_an_equation_keeps_its_explanation_when_its_terms_are_moved_in_vain():
    outcome = verify(sp.Eq(over(x[i]), n), sp.Eq(c * over(x[i]), n))
    assert outcome.status == "refuted"
    assert "lacks a factor c" in outcome.reason
    assert verify(sp.Eq(n - c * over(x[i]), 0), sp.Eq(c * over(x[i]), n)).status == "proved"


def test_what_holds_only_in_the_sizes_tried_is_not_proved():
    outcome = verify(over(x[i] * (1 + (n - 1) * (n - 2) * (n - 3))), over(x[i]))
    assert outcome.status == "agrees"
    assert "only for n = 2; for n = 3; for n = 1" in outcome.reason


def test_the_weights_sum_to_1_in_a_mixture_alone():
    claim = pairs(p[i] * p[j] * (1 / x[i] + 1 / x[j]))
    assert verify(claim, COLD.mttf(), model=COLD).status == "proved"
    assert verify(claim, COLD.mttf(), domain=sp.Eq(Sum(p[i], (i, 1, m)), 1)).status == "proved"
    assert verify(claim, COLD.mttf()).status == "undecided"
    wrong = verify(claim, Parallel(MIXED, MIXED).mttf(), model=MIXED)
    weights = [v for k, v in wrong.counterexample.items() if k.has(p)]
    assert (wrong.status, sum(weights), min(weights) > 0) == ("refuted", 1, True)


@pytest.mark.parametrize(("first", "status"), [(1, "proved"), (2, "refuted"), (None, "refuted")])
def test_the_terms_with_equal_rates_are_checked_too(first, status):
    term = (x[i] * exp(-x[j] * t) - x[j] * exp(-x[i] * t)) / (x[i] - x[j])
    if first:
        term = sp.Piecewise(((first + x[i] * t) * exp(-x[i] * t), sp.Eq(i, j)), (term, True))
    outcome = verify(pairs(p[i] * p[j] * term), COLD.sf(t), model=COLD)
    assert outcome.status == status
    assert first or math.isnan(outcome.claimed_value)


def test_a_condition_on_a_list_holds_for_each_entry():
    claim, derived = over(abs(x[i] - 1)), over(1 - x[i])
    assert verify(claim, derived, domain={x: (0, 1)})
    assert verify(claim, derived).status == "refuted"
    assert (
        verify(r"\sum_{i=1}^n |x_i|", r"\sum_{i=1}^n x_i", domain="-oo < x < oo").status
        == "refuted"
    )

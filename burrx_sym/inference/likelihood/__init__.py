"""Likelihoods and Bayes estimators, as formulas."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

"""Reliability equivalence factors, and the choice between improvements."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

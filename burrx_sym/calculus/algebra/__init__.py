"""Exact work on SymPy expressions, within a bounded effort."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

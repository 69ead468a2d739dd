"""Sampling plans for life tests."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

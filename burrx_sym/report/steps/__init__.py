"""Derivations as checked steps, in the notation that the user chooses."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

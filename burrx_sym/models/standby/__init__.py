"""Spares that take over: cold or warm, through a perfect or an imperfect switch."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

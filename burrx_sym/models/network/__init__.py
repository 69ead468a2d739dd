"""Any system of named units, through its binary decision diagram."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

"""`burrx fit`: a lifetime fitted to a file of data."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

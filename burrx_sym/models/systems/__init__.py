"""Series, parallel and k-out-of-n systems."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

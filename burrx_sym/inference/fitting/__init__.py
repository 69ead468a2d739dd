"""Maximum-likelihood fits, and their uncertainty."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

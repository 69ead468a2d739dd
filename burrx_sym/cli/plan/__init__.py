"""`burrx plan`: a sampling plan designed or judged."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

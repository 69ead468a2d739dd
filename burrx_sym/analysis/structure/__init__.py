"""What a system's structure says of its units: paths, cuts and importance."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

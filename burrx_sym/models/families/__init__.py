"""Single distributions: named, generated from another, or typed by the user."""

from burrx_sym.moved import forwarding

__getattr__ = forwarding(__name__)

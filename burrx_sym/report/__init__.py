"""LaTeX, HTML, JSON, CSV and notebook displays, written from an audit's findings."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

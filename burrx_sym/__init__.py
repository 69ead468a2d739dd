"""A derivation workbench for reliability engineering.

The public interface is the names that `__init__.pyi` lists; the modules behind them may change.
Each is loaded when it is first used, so that the command line starts at once.
"""

import lazy_loader

from burrx_sym import moved

moved.install()
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

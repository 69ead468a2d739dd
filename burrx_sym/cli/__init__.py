"""The `burrx` command: arguments in, text out.

Each command has its own file, and imports the mathematics only when it runs.
"""

from burrx_sym.cli.app import main

__all__ = ["main"]

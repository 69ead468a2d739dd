"""`python -m burrx_sym` is the `burrx` command."""

import sys

from burrx_sym.cli import main

if __name__ == "__main__":
    sys.exit(main())

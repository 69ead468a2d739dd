"""How much is read before a file is refused as too large."""

from burrx_sym.errors import InvalidInput

FILE_BYTES = 500_000_000
LINE_CHARACTERS = 2_000_000
UNPACKED_BYTES = 250_000_000
SHEET_CELLS = 20_000_000

SMALLER = "keep only the columns needed, or write equal rows once with a count"


def check_size(size: int, limit: int, subject: str) -> None:
    if size > limit:
        raise InvalidInput(f"{subject} is over the limit of {limit / 1e6:g} MB; {SMALLER}")

"""Families by the names that people type: `burrx`, `Burr-X` and `burr_x` are all Burr X."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from burrx_sym.errors import InvalidInput

if TYPE_CHECKING:
    from burrx_sym.models.distribution import Family

_OTHER_NAMES = {
    "burr10": "burrx",
    "burrtypex": "burrx",
    "generalizedrayleigh": "burrx",
    "generalisedrayleigh": "burrx",
    "burr12": "burrxii",
    "burrtypexii": "burrxii",
    "exp": "exponential",
}


def families() -> dict[str, type[Family]]:
    """Every named family, by its name in lower case."""
    from burrx_sym.models import families as module
    from burrx_sym.models.distribution import Family

    found = (x for x in Family.__subclasses__() if x.__module__ == module.__name__)
    return {family.__name__.lower(): family for family in found}


def family_named(name: str) -> type[Family]:
    """The family, whatever the case, spaces, hyphens and underscores of its name."""
    key, known = re.sub(r"[\s_-]", "", name.lower()), families()
    key = _OTHER_NAMES.get(key, key)
    if key not in known:
        raise InvalidInput(f"there is no family {name!r}; choose from {', '.join(known)}")
    return known[key]

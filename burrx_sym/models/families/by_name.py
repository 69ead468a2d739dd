"""Families by the names that people type: `burrx`, `Burr-X` and `burr_x` are all Burr X."""

from __future__ import annotations

import importlib
import pkgutil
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
    "fatiguelife": "birnbaumsaunders",
    "frechet": "inverseweibull",
    "generalizedgamma": "generalisedgamma",
    "lfr": "linearfailurerate",
    "wald": "inversegaussian",
}


def families() -> dict[str, type[Family]]:
    """Every named family, by its name in lower case."""
    from burrx_sym.models import families as folder
    from burrx_sym.models.distribution import Family

    for module in pkgutil.iter_modules(folder.__path__, f"{folder.__name__}."):
        importlib.import_module(module.name)
    found = (x for x in Family.__subclasses__() if x.__module__.startswith(folder.__name__))
    return {x.__name__.lower(): x for x in sorted(found, key=lambda x: x.__name__)}


def family_named(name: str) -> type[Family]:
    """The family, whatever the case, spaces, hyphens and underscores of its name."""
    key, known = re.sub(r"[\s_-]", "", name.lower()), families()
    key = _OTHER_NAMES.get(key, key)
    if key not in known:
        raise InvalidInput(f"there is no family {name!r}; choose from {', '.join(known)}")
    return known[key]

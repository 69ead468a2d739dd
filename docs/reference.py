"""Print reference.md from the docstrings of the public names. `make reference` runs this."""

import inspect
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import burrx_sym

OPENING = """\
# Reference

Every name below is imported from `burrx_sym`. `make reference` generates this page from their
docstrings, which `help()` also shows. In the examples, `sp` is SymPy.
"""
#: The heading for each folder of the package. A name goes under the first that holds it.
HEADINGS = {
    "models.families": "Families",
    "models": "Lifetimes and systems",
    "study": "Equivalence",
    "analysis.equivalence": "Equivalence",
    "analysis.structure": "Structure and importance",
    "analysis": "Plans and stresses",
    "data": "Life data",
    "inference.fitting": "Fitting",
    "inference": "Likelihoods and estimators",
    "manuscript": "Papers and claims",
    "audit": "Papers and claims",
    "report": "LaTeX, reports and plots",
    "errors": "Errors",
    "": "Formulas",
}
#: Classes that calls return, and that a user does not build.
RESULTS = (
    *("AcceleratedFit", "Audit", "Comparison", "Finding", "Fit", "JointFit", "LimitedFit"),
    *("ProcessFit", "StressStrengthEstimates", "Verification"),
)


def prose(thing: Any) -> str:
    """Its docstring, with the examples fenced."""
    paragraphs = (inspect.getdoc(thing) or "").split("\n\n")
    return "\n\n".join(f"```python\n{x}\n```" if x.startswith(">>>") else x for x in paragraphs)


def call(name: str, function: Any) -> str:
    """With its arguments and their defaults, and without their types."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        return name
    plain = [x.replace(annotation=x.empty) for x in parameters if x.name not in ("self", "cls")]
    return name + re.sub(r"<function (\w+) at \w+>", r"\1", str(inspect.Signature(plain)))


def members(kind: type, public: set[type]) -> Iterator[tuple[str, Any]]:
    """Its own, and those of the bases that have no entry of their own."""
    for name in sorted(x for x in dir(kind) if not x.startswith("_")):
        home = next((x for x in kind.__mro__ if name in vars(x)), object)
        listed_above = any(x is not kind and issubclass(x, home) for x in public & {*kind.__mro__})
        if home.__module__.startswith("burrx_sym") and not listed_above:
            member = vars(home)[name]
            if isinstance(member, property | cached_property) and member.__doc__:
                yield name, member
            elif inspect.isroutine(method := getattr(kind, name)) and method.__doc__:
                yield call(name, method), method


def entry(name: str, public: set[type]) -> Iterator[str]:
    thing = getattr(burrx_sym, name)
    yield f"### {name}"
    if name == "t":
        yield "The symbol for time, which is positive."
        return
    if not (inspect.isabstract(thing) or name in RESULTS):
        yield f"`{call(name, thing)}`"
    yield prose(thing)
    for heading, member in members(thing, public) if isinstance(thing, type) else ():
        yield f"**`{name}.{heading}`**\\\n{prose(member)}"


def page() -> str:
    names = sorted((x for x in vars(burrx_sym)["__all__"] if not x.startswith("_")), key=str.lower)
    things = {name: getattr(burrx_sym, name) for name in names}
    public = {x for x in things.values() if isinstance(x, type)}
    groups = defaultdict(list)
    for name, thing in things.items():
        folder = thing.__module__.removeprefix("burrx_sym.")
        groups[next(y for x, y in HEADINGS.items() if folder.startswith(x))].append(name)
    headings = dict.fromkeys(["Lifetimes and systems", *HEADINGS.values()])
    anchors: dict[str, str] = {}
    for name in (name for heading in headings for name in groups[heading]):
        anchors[name] = name.lower() + "-1" * (name.lower() in anchors.values())
    links = {x: ", ".join(f"[{y}](#{anchors[y]})" for y in groups[x]) for x in headings}
    parts = [OPENING.rstrip(), "\n".join(f"- **{x}:** {y}" for x, y in links.items())]
    for heading in headings:
        parts += [f"## {heading}", *(x for name in groups[heading] for x in entry(name, public))]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    sys.stdout.buffer.write(page().encode())

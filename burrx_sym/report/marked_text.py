"""Text in which the user has marked mathematics with dollar signs."""

from __future__ import annotations

import itertools
import re

from burrx_sym.errors import InvalidInput
from burrx_sym.notation.printing.latex_names import GREEK, literal_latex
from burrx_sym.report.escaping import text_latex

#: Only commands that set mathematics pass, so that a caption cannot read a file or break a table.
_COMMANDS = {
    *(tex[1:] for tex in GREEK.values() if tex.startswith("\\")),
    *re.findall(
        r"\w+",
        """frac dfrac tfrac sqrt binom left right big Big bigl bigr Bigl Bigr lvert rvert langle
        rangle lfloor rfloor lceil rceil hat widehat bar overline tilde widetilde dot ddot vec check
        mathrm mathbf mathit mathsf mathcal mathbb boldsymbol text operatorname le leq ge geq ne neq
        approx sim simeq equiv propto ll gg in notin subset subseteq cup cap mid to rightarrow
        leftarrow times cdot pm mp div ast star circ prime dagger infty partial ell nabla emptyset
        sum prod int lim max min sup inf ln log exp sin cos tan Pr arg dots ldots cdots quad
        qquad""",
    ),
    *",;:! {}|%&#_$",
}
_DOLLAR = re.compile(r"(?<!\\)\$")


def _pieces(text: str) -> list[str]:
    """Words and mathematics in turn, starting with words."""
    pieces = _DOLLAR.split(text)
    if len(pieces) % 2 == 0:
        raise InvalidInput(
            f"math=True needs $ signs in pairs, and \\$ for a dollar; got {text!r:.80}"
        )
    return [_checked(x) if place % 2 else x.replace(r"\$", "$") for place, x in enumerate(pieces)]


def _checked(tex: str) -> str:
    for command in re.findall(r"(?s)\\([A-Za-z]+|.?)", tex):
        if command not in _COMMANDS:
            raise InvalidInput(f"math=True does not know the command \\{command} in ${tex:.60}$")
    tex = "".join(f"{GREEK[x]} " if x in GREEK else x for x in tex).strip()
    bare = re.sub(r"\\[^A-Za-z]", "", tex)
    depths = list(itertools.accumulate((x == "{") - (x == "}") for x in bare))
    if not depths or min(depths) < 0 or depths[-1] or re.search(r"[%&#]|\^\^|[^ -~]", bare):
        raise InvalidInput(f"math=True cannot set ${tex:.60}$; check its braces and signs")
    return tex


def as_formula(text: str) -> str:
    """The whole text as mathematics, with its words upright; nothing if it marks none."""
    pieces = _pieces(text)
    parts = (x if place % 2 else literal_latex(x) for place, x in enumerate(pieces) if x)
    return " ".join(parts) if len(pieces) > 1 or pieces[0] != text else ""


def as_latex(text: str) -> str:
    pieces = enumerate(_pieces(text))
    return "".join(f"${x}$" if place % 2 else text_latex(x) for place, x in pieces)

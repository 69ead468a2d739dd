"""Plain text as LaTeX that pdflatex can set without further packages."""

import re
import unicodedata
from itertools import groupby

from burrx_sym.notation.printing.latex_names import GREEK, script_of
from burrx_sym.notation.printing.letters import LETTERS, letters_latex


def _table(characters: str, commands: str, form: str) -> dict[str, str]:
    return {c: form % name for c, name in zip(characters, commands.split(), strict=True)}


_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_CHARACTERS = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    # In braces, so that a table row or an item that starts with one does not take it as an option.
    **{sign: f"{{{sign}}}" for sign in "[]*"},
    **{letter: f"${tex}$" for letter, tex in GREEK.items()},
    **_table(
        "\\^~<>|`–—‘’“”°·•±€™®",
        "backslash asciicircum asciitilde less greater bar asciigrave endash emdash quoteleft "
        "quoteright quotedblleft quotedblright degree periodcentered bullet pm euro trademark "
        "registered",
        r"\text%s{}",
    ),
    **_table("§¶†‡…£©", "S P dag ddag dots pounds copyright", r"\%s{}"),
    **_table(
        "≤≥≠≈≡∼∝×÷⋅∞∑∏∫∂√∈∉⊂⊆∪∩∅→←↔⇒⇔∀∃ℓ≪≫",
        "leq geq neq approx equiv sim propto times div cdot infty sum prod int partial surd in "
        "notin subset subseteq cup cap emptyset to leftarrow leftrightarrow Rightarrow "
        "Leftrightarrow forall exists ell ll gg",
        r"$\%s$",
    ),
    **{"−": "$-$", "′": "$'$", '"': "''", "\u00a0": "~", "⁄": "/", "‐": "-", "‑": "-"},
}
_CLUSTER = re.compile(rf"(?s){LETTERS.pattern}|.[\u0300-\u036f]*")
_LONG_WORD = re.compile(r"(\S{24,})")


def text_latex(text: str) -> str:
    r"""Text with LaTeX's special characters escaped. What cannot be set shows as its code point.

    >>> print(text_latex("50% of θ² & 寿"))
    50\% of $\theta$\textsuperscript{2} \& {[}U+5BFF{]}
    """
    text = re.sub(r"[^\S\u00a0]+", " ", unicodedata.normalize("NFC", text))
    tex = "".join(
        r"\allowbreak{}".join(_run(part[k : k + 6]) for k in range(0, len(part), 6))
        if _LONG_WORD.fullmatch(part)
        else _run(part)
        for part in _LONG_WORD.split(text)
    )
    return re.sub(r"([-,])(?=\1)", r"\1{}", tex)  # no ligature turns -- into a dash


def _run(text: str) -> str:
    tex = ""
    for script, characters in groupby(text, script_of):
        run = "".join(characters)
        if script:
            command = r"\textsuperscript" if script == "^" else r"\textsubscript"
            tex += f"{command}{{{_run(unicodedata.normalize('NFKC', run))}}}"
        else:
            tex += "".join(map(_cluster, _CLUSTER.findall(run)))
    return tex


def _cluster(cluster: str) -> str:
    """One character with its accents, or a run of Cyrillic."""
    if LETTERS.fullmatch(cluster):
        return letters_latex(cluster)
    if cluster in _CHARACTERS:
        return _CHARACTERS[cluster]
    if len(cluster) == 1 and " " <= cluster <= "~":
        return cluster
    letter, *marks = list(unicodedata.normalize("NFD", cluster))
    if letter in GREEK and marks in (["\u0302"], ["\u0304"]):
        return "$\\{}{{{}}}$".format("hat" if marks == ["\u0302"] else "bar", GREEK[letter])
    if letter.isascii() and letter.isalpha() and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
        return letter
    plain = unicodedata.normalize("NFKC", cluster)
    if plain != cluster:
        return _run(plain)
    return "".join(f"{{[}}U+{ord(character):04X}{{]}}" for character in cluster)

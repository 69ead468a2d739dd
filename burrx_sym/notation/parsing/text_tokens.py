"""The tokens of plain text, and the signs that LaTeX shares with it."""

from __future__ import annotations

import re
import unicodedata
from itertools import takewhile

from burrx_sym.notation.parsing.functions import FUNCTIONS
from burrx_sym.notation.parsing.names import LETTER_NAMES, runs_together
from burrx_sym.notation.parsing.tokens import Token
from burrx_sym.notation.printing.latex_names import script_of

DECIMAL = r"(?:[0-9]+\.[0-9]+|\.[0-9]+|[0-9]+)"
SCIENTIFIC = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)[eE][-+−]?[0-9]+"


def table(*rows: tuple[str, str, str]) -> dict[str, tuple[str, str]]:
    """The type and value of each spelling, from rows of a type, a value and its spellings."""
    return {word: (kind, value or word) for kind, value, words in rows for word in words.split()}


SIGNS = table(
    ("SIGN", "", "+"),
    ("SIGN", "-", "- − – ‐ ‑"),
    ("TIMES", "*", "* · × ⋅ ∗ ∙"),
    ("OVER", "/", "/ ÷ ∕ ⁄"),
    ("POWER", "^", "^ **"),
    ("SUB", "", "_"),
    ("BANG", "", "!"),
    ("PRIME", "'", "' ′ ’"),
    ("OPEN", "", "( [ { ⌊ ⌈"),
    ("CLOSE", "", ") ] } ⌋ ⌉"),
    ("BAR", "", "|"),
    ("COMMA", "", ", ;"),
    ("COLON", "", ":"),
    ("STOP", "", "."),
    ("DOTS", "...", "... …"),
    ("RELATION", "", "< >"),
    ("RELATION", "=", "= == := ≡"),
    ("RELATION", "<=", "<= ≤ ⩽"),
    ("RELATION", ">=", ">= ≥ ⩾"),
    ("RELATION", "!=", "≠"),
    ("APPROX", "", "≈"),
    ("IN", "", "∈"),
    ("AND", "", "& ∧"),
    ("OR", "", "∨"),
    ("INFINITY", "oo", "∞"),
    ("FUNCTION", "sqrt", "√"),
)
WORDS = table(
    ("WHEN", "", "for if when where with"),
    ("AND", "", "and"),
    ("OR", "", "or"),
    ("OTHERWISE", "", "otherwise else elsewhere True"),
    ("INFINITY", "oo", "oo inf Inf infinity Infinity"),
)
_PIECE = re.compile(
    rf"(?P<number>{SCIENTIFIC}|{DECIMAL}(?:\.(?=[-+*/^)]))?)"
    r"|(?P<word>log1p|hyp[12]f1|[A-Za-zÀ-ÖØ-öø-ɏ]+[0-9]*)|\*\*|[<>=:]=|\.\.\.|.",
    re.DOTALL,
)
_LABEL = re.compile(r"[^\W_]+")
_WITH_UNDERSCORE = re.compile("|".join(name for name in FUNCTIONS if "_" in name))


def text_tokens(text: str) -> list[Token]:
    """Words are whole names here, where LaTeX has a name for each letter."""
    tokens: list[Token] = []
    place = last = 0
    while place < len(text):
        if text[place].isspace():
            place += 1
            continue
        found = _next(text, place, tokens[-1] if tokens and place == last else None)
        found[0].spaced, found[0].gap = place > last, place > last + 1 or "\t" in text[last:place]
        tokens += found
        place = last = found[-1].end
    return tokens


def _next(text: str, place: int, touching: Token | None) -> list[Token]:
    if script_of(text[place]):
        return raised_or_lowered(text, place)
    if touching and touching.type == "SUB" and (match := _LABEL.match(text, place)):
        word = "".join(takewhile(lambda c: not script_of(c), match[0]))
        label = Token("NAME", LETTER_NAMES.get(word, word), place, place + len(word))
        if re.match(r"[0-9]+[^0-9]|[i-k][tx]$|[A-Za-z0-9]+[α-ω]", word):
            label.type, label.problem = "UNKNOWN", "put * or a space where this subscript ends"
        return [label]
    if match := _WITH_UNDERSCORE.match(text, place):
        return [Token("FUNCTION", match[0], *match.span())]
    match = _PIECE.match(text, place)
    assert match
    if match["word"]:
        return _word(match[0], place, text[match.end() : match.end() + 1])
    if not match["number"]:
        return [sign_token(match[0], place)]
    number = Token("NUMBER", match[0].replace("−", "-"), *match.span())
    if touching and touching.type == "NAME" and match[0].isdigit():
        return [Token("SUB", "_", place, place), number]
    if "e" in match[0] and re.match(r"[^\W\d]|[(^]|\*\*", text[match.end() : match.end() + 2]):
        number.problem = (
            "this e could be a power of ten or the exponential; write (2e-3)*t or 2*e^(-3*t)"
        )
    return [number]


def _word(word: str, place: int, following: str) -> list[Token]:
    end = place + len(word)
    if word in FUNCTIONS or word in WORDS:
        return [Token(*WORDS.get(word, ("FUNCTION", word)), place, end)]
    stem = word.rstrip("0123456789")
    name = Token("NAME", {"lamda": "lambda"}.get(stem, stem), place, place + len(stem))
    if stem in FUNCTIONS:
        name.problem = f"put brackets round the argument, as in {stem}(2)"
    elif stem in ("nan", "NaN"):
        name.problem = "NaN is not a number; give one"
    elif runs_together(name.value) and following != ("_" if len(stem) == 2 else "("):
        name.problem = (
            f"{stem} could be one name or a product; put * between factors, as in lambda*t, "
            "or give the name a subscript, as in k_t"
        )
    elif stem != word and following.isalpha() and not script_of(following):
        name.problem = f"put * after {word}, or write a power with ^"
    if stem == word:
        return [name]
    digits = Token("NUMBER", word[len(stem) :], name.end, end)
    return [name, Token("SUB", "_", name.end, name.end), digits]


def sign_token(sign: str, place: int) -> Token:
    """The token of a sign or a lone letter. Letters in a mathematical font are the plain ones."""
    end = place + len(sign)
    plain = sign if sign in LETTER_NAMES or sign in SIGNS else unicodedata.normalize("NFKC", sign)
    if plain in SIGNS:
        return Token(*SIGNS[plain], place, end)
    if len(plain) == 1 and plain.isalpha():
        return Token("NAME", LETTER_NAMES.get(plain, plain), place, end)
    advice = {"\\": "this is LaTeX, which parse_latex reads", "%": "write 5% as 0.05"}
    problem = advice.get(sign, f"{sign!r} has no meaning in a formula; remove or replace it")
    return Token("UNKNOWN", sign, place, end, problem=problem)


def raised_or_lowered(text: str, place: int) -> list[Token]:
    """A run of Unicode superscripts or subscripts, as in t² or λ₁, spelled with ^ or _."""
    script, end = script_of(text[place]), place
    while end < len(text) and script_of(text[end]) == script:
        end += 1
    inside = [
        Token("NUMBER", piece, place, end) if piece[0] in "0123456789" else sign_token(piece, place)
        for piece in re.findall("[0-9]+|.", unicodedata.normalize("NFKC", text[place:end]))
    ]
    opening = [Token(*SIGNS[script], place, place), Token("OPEN", "{", place, place)]
    return [*opening, *inside, Token("CLOSE", "}", place, end)]

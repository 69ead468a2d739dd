"""The tokens of LaTeX. What only sets the layout leaves none."""

from __future__ import annotations

import re

from burrx_sym.notation.parsing.functions import FUNCTIONS, NOTATIONS
from burrx_sym.notation.parsing.latex_layout import closing_brace, without_layout
from burrx_sym.notation.parsing.names import GREEK_NAMES, LETTER_NAMES, literal_text
from burrx_sym.notation.parsing.text_tokens import (
    DECIMAL,
    SCIENTIFIC,
    WORDS,
    raised_or_lowered,
    sign_token,
    table,
)
from burrx_sym.notation.parsing.tokens import Token, Unreadable
from burrx_sym.notation.printing.latex_names import ACCENTS, script_of

_COMMANDS = table(
    ("FRACTION", "frac", "frac dfrac tfrac cfrac nicefrac"),
    ("FRACTION", "binom", "binom dbinom tbinom"),
    ("INFIX", "", "over choose bmod"),
    ("ROOT", "", "sqrt"),
    ("BIG", "", "sum prod"),
    ("INTEGRAL", "", "int"),
    ("TIMES", "*", "cdot times ast"),
    ("OVER", "/", "div"),
    ("PRIME", "'", "prime"),
    ("INFINITY", "oo", "infty"),
    ("RELATION", "<=", "le leq leqslant"),
    ("RELATION", ">=", "ge geq geqslant"),
    ("RELATION", "<", "lt"),
    ("RELATION", ">", "gt"),
    ("RELATION", "!=", "ne neq"),
    ("RELATION", "=", "equiv coloneqq triangleq"),
    ("APPROX", "", "approx simeq"),
    ("IN", "", "in"),
    ("WHEN", "", "forall"),
    ("AND", "", "wedge land"),
    ("OR", "", "vee lor"),
    ("COLON", ":", "colon"),
    ("DOTS", "...", "dots ldots cdots"),
    ("NAME", "∂", "partial"),
    ("NAME", "ℓ", "ell"),
    ("NAME", "", " ".join(GREEK_NAMES)),
    ("ACCENT", "", " ".join([*ACCENTS.values(), "mathnormal"])),
    ("ACCENT", "hat", "widehat"),
    ("ACCENT", "bar", "overline"),
    ("ACCENT", "tilde", "widetilde"),
    ("OPEN", r"\{", "{ lbrace"),
    ("CLOSE", r"\}", "} rbrace"),
    ("OPEN", "[", "lbrack"),
    ("CLOSE", "]", "rbrack"),
    ("OPEN", "⌊", "lfloor"),
    ("CLOSE", "⌋", "rfloor"),
    ("OPEN", "⌈", "lceil"),
    ("CLOSE", "⌉", "rceil"),
    ("OPEN", "|", "lvert"),
    ("CLOSE", "|", "rvert"),
    ("BAR", "|", "vert"),
)
_ENVIRONMENT = r"\{(?:equation|align|aligned|split|gather|gathered|multline|eqnarray|displaymath)"
_SPACE = r"\s|~|\\[,;:!> \n]|\\(?:thinspace|enspace|displaystyle|textstyle)(?![A-Za-z])"
_PIECE = re.compile(
    r"(?P<CALL>(?<![\s_^])\{\}(?=\{\\left\(| \\[bB]igg?l\())"
    r"|(?P<hyper>(?:^|\{\}|\\[,;:! ]|(?<=[\s(=+-]))_\{?([12])\}?\s*F_\{?1\}?"
    r"(?=\s*(?:[(\[]|\\left|\\[bB]ig)))"
    rf"|(?P<space>{_SPACE}|(?<![_^}}])\{{\}}(?![_^]))"
    r"|(?P<gap>\\q?quad(?![A-Za-z])|\\hspace\*?\{[^{}]*\}|\\hfill)"
    rf"|(?P<layout>\$|\\[][()]|\\(?:begin|end){_ENVIRONMENT}\*?\}}(?:\[[tbc]\])?"
    r"|\\(?:tag\*?|label)\s*\{[^{}]*\}|\\displaybreak(?:\[[0-4]\])?"
    r"|\\(?:nonumber|notag|limits|nolimits)(?![A-Za-z]))"
    r"|(?P<CASES>\\begin\{d?cases\}|\\left\s*\\\{\s*\\begin\{array\}\s*\{[lcr @{}]*?\}(?![lcr@{}]))"
    r"|(?P<END>\\end\{d?cases\}|\\end\{array\}\s*\\right\s*\.)"
    r"|(?P<ROW>\\\\(?:\[[0-9.]+[a-z]{2}\])?)|(?P<WHEN>&)"
    r"|(?P<size>\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z]))"
    r"|(?P<OTHERWISE>o\. ?w\b\.?|otherwise|elsewhere)"
    r"|\\(?P<font>mathrm|operatorname|textrm|textit|text|mbox|mathit)\*?\s*\{"
    r"|\{\\(?P<old_font>rm)(?![A-Za-z])"
    r"|\\[dt]?frac\s*(?P<digits>[0-9]{2})(?![0-9.])"
    r"|\\(?P<command>[A-Za-z]+|.)"
    rf"|(?P<scientific>{SCIENTIFIC})|(?P<NUMBER>{DECIMAL})|(?P<letters>[A-Za-z]+)"
    r"|[<>:]=|\.\.\.|\*\*|.",
    re.DOTALL,
)
_CONTINUED = re.compile(r"[\s&]*(?:\\displaystyle\s*)?(?:\\q?quad|\{\})")
_SPELLED = re.compile(r"exp|ln|log|sqrt|eta|tau|rho|phi|psi|^(?:mu|nu|pi|xi|Pr)$|[A-Za-z]{4}")
_OPERATORS = ("SIGN", "TIMES", "OVER", "RELATION")


def latex_tokens(text: str) -> list[Token]:
    """Each letter is a name here, where plain text has whole words."""
    text, tokens = without_layout(text), list[Token]()
    place, cases, spaced, gap, size = 0, 0, False, False, ""
    while match := _PIECE.match(text, place):
        kind, place = match.lastgroup, match.end()
        if kind == "ROW" and (continued := _CONTINUED.match(text, place)):
            kind, place = "space", continued.end()
        if kind in ("space", "gap") or (kind == "WHEN" and not cases):
            spaced, gap = True, gap or kind == "gap"
        elif kind == "size":
            size = match[0]
        elif kind != "layout":
            found = _tokens(match, tokens[-1].type if tokens else "")
            cases += (kind == "CASES") - (kind == "END")
            if kind == "ROW" and not cases:
                found[0].type = "BREAK"
            if found and found[0].type == "BAR" and size.endswith(("left", "right", "l", "r")):
                found[0].type = "OPEN" if size.endswith(("left", "l")) else "CLOSE"
            if found:
                found[0].spaced, found[0].gap = spaced, gap
                spaced, gap, size, place = False, False, "", found[-1].end
            else:
                spaced, place = True, closing_brace(text, match) + 1
            tokens += found
    return _joined_lines(tokens)


def _tokens(match: re.Match[str], previous: str) -> list[Token]:
    kind, (start, end) = match.lastgroup or "", match.span()
    if kind.isupper():
        return [Token(kind, match[0], start, end)]
    if kind == "hyper":
        return [Token("FUNCTION", "hyp2f1" if "2" in match[0] else "hyp1f1", start, end)]
    if kind == "scientific":
        problem = r"in LaTeX this e could be a power of ten or a factor; write 1 \times 10^{5}"
        return [Token("NUMBER", match[0], start, end, problem=problem)]
    if kind == "digits":
        digits = [Token("NUMBER", match.string[k], k, k + 1) for k in (end - 2, end - 1)]
        return [Token("FRACTION", "frac", start, end - 2), *digits]
    if kind in ("font", "old_font"):
        return _upright(match)
    if kind == "letters":
        return _letters(match, previous)
    if kind == "command":
        name = match["command"]
        if name in _COMMANDS or name in FUNCTIONS:
            return [Token(*_COMMANDS.get(name, ("FUNCTION", name)), start, end)]
        problem = rf"\{name} is not a command that a formula may hold; rewrite it without"
        if any(name.startswith(letter) for letter in GREEK_NAMES):
            problem = rf"\{name} is unknown; put a space after a Greek letter, as in \lambda t"
        return [Token("UNKNOWN", name, start, end, problem=problem)]
    if script_of(match[0][0]):
        return raised_or_lowered(match.string, start)
    if match[0] == "." and previous == "CLOSE" and match.string[end : end + 1].isalpha():
        return [Token("TIMES", "*", start, end)]
    return [sign_token(match[0], start)]


def _letters(match: re.Match[str], previous: str) -> list[Token]:
    word, (start, end) = match[0], match.span()
    following = match.string[end : end + 12].lstrip()
    if previous in ("SUB", "POWER", "ACCENT") and word not in GREEK_NAMES:
        word = word[0]
    elif word in FUNCTIONS and (
        word.lower() in ("ln", "log", "exp") or following.startswith(("(", r"\left"))
    ):
        return [Token("FUNCTION", word, start, end)]
    elif word in WORDS and (len(word) > 2 or match.string[start - 1 : end + 1].split() == [word]):
        return [Token(*WORDS[word], start, end)]
    elif word.isupper():
        return [Token("NAME", word, start, end)]
    letters = [Token("NAME", letter, k, k + 1) for k, letter in enumerate(word, start)]
    product = word.removesuffix("e") if following.startswith("^") else word
    if _SPELLED.search(re.sub("(d[a-z]){1,4}$", "", product)):
        letters[0].problem = (
            rf"{word} could be a word or a product of letters; write a command such as \lambda "
            rf"or \exp, a name as \mathrm{{{word}}}, or spaces between factors"
        )
    return letters


def _upright(match: re.Match[str]) -> list[Token]:
    r"""What `\mathrm`, `\text` or `\operatorname` holds: a function, a word or a name."""
    closing, font = closing_brace(match.string, match), match["font"] or "mathrm"
    span, tex = (match.start(), closing + 1), match.string[match.end() : closing]
    word = literal_text(tex).strip()
    if not word:
        return []
    if font == "operatorname":
        word = LETTER_NAMES.get(word, word)
        word = NOTATIONS.get(word, word)
    called = re.match(r"\s*(?:[(\[_^]|\{?\\left|\\[bB]ig)", match.string[span[1] : span[1] + 12])
    if word in FUNCTIONS and (called or font == "operatorname" or word in ("ln", "log", "exp")):
        return [Token("FUNCTION", word, *span)]
    if re.fullmatch(r"o\.? ?w\.?|[Oo]therwise[.,]?", word):
        return [Token("OTHERWISE", word, *span)]
    if (keyword := word.strip(", ")) in WORDS and font != "mathrm":
        return [Token(*WORDS[keyword], *span)]
    if re.fullmatch(r"[,;.]", word):
        return [Token(sign_token(word, 0).type, word, *span)]
    name = Token("NAME", word, *span, upright=True)
    if word in ("NaN", "i"):
        name.problem = f"an upright {word} is not a real number; a formula must be real"
    elif re.search(r"(?<!\\)[_^]|^[-+0-9.]+$", tex) or (font != "mathrm" and not tex.isalnum()):
        name.problem = rf"\{font} may hold only one name; remove words, and move mathematics out"
    return [name]


def _joined_lines(tokens: list[Token]) -> list[Token]:
    """A new line goes on with the formula if an operator stands at the break, and else ends it."""
    joined: list[Token] = []
    for place, token in enumerate(tokens):
        before, after = joined[-1:], tokens[place + 1 : place + 2]
        if token.type != "BREAK":
            joined.append(token)
        elif not before or not after:
            continue
        elif before[0].type == after[0].type == "TIMES":
            joined.pop()
        elif before[0].type == after[0].type == "SIGN":
            raise Unreadable("a sign stands on both sides of this line break; keep one", token)
        elif before[0].type not in _OPERATORS and after[0].type not in (*_OPERATORS, "APPROX"):
            joined.append(Token("COMMA", ",", token.start, token.end))
    return joined

"""The specification's Markdown and TeX as text for a terminal."""

import re
import unicodedata
from collections import deque

_PIECE = re.compile(
    r"""\{[a-z]+\}`(?P<role>[^`]*)`
      | `(?P<code>[^`]*)`
      | \$\$?(?P<formula>[^$]+)\$\$?
      | \[(?P<link>[^\]]*)\]\((?:https?:|\#|[^) ]*\.md)[^) ]*\)
      | \*\*(?P<bold>[^*]+)\*\*
      | (?<![\w*])\*(?P<italic>[^*\s][^*]*)\*(?![\w*])""",
    re.VERBOSE,
)
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|.", re.DOTALL)

_SYMBOLS = {
    "le": "≤",
    "ge": "≥",
    "ne": "≠",
    "approx": "≈",
    "equiv": "≡",
    "in": "∈",
    "to": "→",
    "gets": "←",
    "cdot": "·",
    "times": "×",
    "oplus": "⊕",
    "pm": "±",
    "sum": "Σ",
    "prod": "Π",
    "circ": "∘",
    "langle": "⟨",
    "rangle": "⟩",
    "lceil": "⌈",
    "rceil": "⌉",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "Vert": "‖",
    "|": "‖",
    "mid": "|",
    "dots": "…",
    "cdots": "…",
    "ell": "ℓ",
    "varrho": "ϱ",
    "lambda": "λ",
    "Lambda": "Λ",
    "bmod": "mod",
    "max": "max",
    "min": "min",
    "log": "log",
    "deg": "deg",
    "{": "{",
    "}": "}",
    "_": "_",
    "\\": "; ",
    ",": " ",
    ";": " ",
    " ": " ",
    "quad": " ",
    "qquad": " ",
    "left": "",
    "right": "",
    "!": "",
}
_FONTS = {"mathrm", "mathit", "mathbb", "mathbf", "mathcal", "text", "textit", "texttt", "operatorname"}
_SMALL = "0123456789+-"
_SCRIPTS = {"_": str.maketrans(_SMALL, "₀₁₂₃₄₅₆₇₈₉₊₋"), "^": str.maketrans(_SMALL, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")}


def plain(markdown: str) -> str:
    """A sentence without its markup."""
    return _PIECE.sub(_plain_piece, markdown).strip()


def _plain_piece(piece: re.Match[str]) -> str:
    kind = piece.lastgroup or ""
    if kind == "formula":
        return formula(piece[kind])
    if kind in ("code", "role"):
        return piece[kind]
    return plain(piece[kind])


def formula(tex: str) -> str:
    """A command that is not known here stays as it is written, where a test of the pages finds it."""
    tokens = deque(_TOKEN.findall(tex))
    text = " ".join(_until_brace(tokens).split())
    text = re.sub(r"([⟨⌈⌊]) ", r"\1", text)
    return re.sub(r" ([⟩⌉⌋])", r"\1", text)


def _until_brace(tokens: deque[str]) -> str:
    parts = []
    while tokens and tokens[0] != "}":
        parts.append(_item(tokens))
    if tokens:
        tokens.popleft()
    return "".join(parts)


def _item(tokens: deque[str]) -> str:
    token = tokens.popleft()
    if token == "{":
        return _until_brace(tokens)
    if token in _SCRIPTS:
        return _script(token, _argument(tokens))
    if token.startswith("\\"):
        return _command(token[1:], tokens)
    return token


def _argument(tokens: deque[str]) -> str:
    while tokens and tokens[0] == " ":
        tokens.popleft()
    return _item(tokens).strip() if tokens else ""


def _script(mark: str, text: str) -> str:
    """A subscript of several letters is a name, and a superscript of several is a product."""
    if set(text) <= set(_SMALL):
        return text.translate(_SCRIPTS[mark])
    if mark == "^" and len(text) > 1:
        return f"^({text})"
    return mark + _grouped(text)


def _grouped(text: str) -> str:
    """Brackets take the place of what the layout showed."""
    return text if text.isalnum() else f"({text})"


def _command(name: str, tokens: deque[str]) -> str:
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    if name in _FONTS:
        return _item(tokens)
    if name in ("frac", "dfrac"):
        numerator = _argument(tokens)
        denominator = _argument(tokens)
        return f"{_grouped(numerator)}/{_grouped(denominator)}"
    if name == "binom":
        return f"({_argument(tokens)} choose {_argument(tokens)})"
    if name == "sqrt":
        return f"√{_grouped(_argument(tokens))}"
    if name == "pmod":
        return f"(mod {_argument(tokens)})"
    if name == "bar":
        return f"{_argument(tokens)}\N{COMBINING MACRON}"
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    try:
        return unicodedata.lookup(f"GREEK {case} LETTER {name}")
    except KeyError:
        return f"\\{name}"

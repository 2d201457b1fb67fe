"""Names as a terminal can show them and take them back. The first release stored any text as a name."""

import re

from precis_i18n.unicode import UnicodeData

from zkauth_service.errors import ConfigurationError

_UNICODE = UnicodeData()
_PLAIN = re.compile(r"[!-\[\]-~]*")
_ESCAPE = re.compile(r"\\(\\|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U00(?:0[0-9a-fA-F]|10)[0-9a-fA-F]{4})?")


def escape(name: str) -> str:
    """One word, with nothing that is invisible or that a terminal acts on. No two names give the same."""
    return name if _PLAIN.fullmatch(name) else "".join(map(_escape_character, name))


def unescape(shown: str) -> str:
    """The inverse of `escape`."""
    return _ESCAPE.sub(_unescape_character, shown)


def _escape_character(character: str) -> str:
    code = ord(character)
    if character == "\\":
        return "\\\\"
    blank = character == " " or _UNICODE.default_ignorable(code)
    if character.isprintable() and not blank:
        return character
    if code < 2**8:
        return f"\\x{code:02x}"
    return f"\\u{code:04x}" if code < 2**16 else f"\\U{code:08x}"


def _unescape_character(match: re.Match[str]) -> str:
    body = match[1]
    if body is None:
        raise ConfigurationError(r"a backslash in an escaped name starts \\, \xHH, \uHHHH or \UHHHHHHHH")
    return body if body == "\\" else chr(int(body[1:], 16))

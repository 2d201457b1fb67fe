"""Nested lists of numbers, as JSON has them or as Rust prints them."""

import re
from typing import Any

from zkauth_service import strict_json

_COMMA_BEFORE_BRACKET = re.compile(r"(?<=[\w\"\]]),(?=\s*+\])")
_STRING_OR_WORD = re.compile(r'"[^"]*+"|[\w.+-]++')
_PLAIN_DECIMAL = re.compile(r"0|[1-9][0-9]{0,59}")
"""A longer one may be 64 hex digits, which its reader tells from the text."""


def parse_lists(text: str) -> Any:
    """Rust puts no quotes round hex, and `{:#?}` ends each list with a comma. Raises `ValueError`."""
    quoted = _STRING_OR_WORD.sub(_as_json, text)
    return strict_json.loads(_COMMA_BEFORE_BRACKET.sub("", quoted))


def _as_json(match: re.Match[str]) -> str:
    token = match[0]
    if token.startswith('"') or _PLAIN_DECIMAL.fullmatch(token):
        return token
    return f'"{token}"'

"""JSON that has one meaning and a bounded depth."""

import json
import re
from typing import Any, NoReturn

MAX_DEPTH = 64

_STRING_OR_BRACKET = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|([\[{])|([\]}])', re.DOTALL)


def loads(text: str) -> Any:
    """Raises `ValueError` with the cause."""
    check_depth(text)
    try:
        return _DECODER.decode(text)
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON: {error.msg} at line {error.lineno}, column {error.colno}") from None


def check_depth(text: str) -> None:
    """`json` recurses, and overflows the stack in a process whose recursion limit has been raised."""
    if text.count("[") + text.count("{") <= MAX_DEPTH:
        return
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += bool(token[1]) - bool(token[2])
        if depth > MAX_DEPTH:
            raise ValueError(f"JSON nested deeper than the limit of {MAX_DEPTH}")
        if depth < 0:
            return


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(f"duplicate JSON key {key[:60]!a}")
        members[key] = value
    return members


def _integer(digits: str) -> int:
    if len(digits) > 1000:
        raise ValueError("a JSON number longer than the limit of 1,000 digits")
    return int(digits)


def _constant(name: str) -> NoReturn:
    raise ValueError(f"not JSON: {name} is no number")


_DECODER = json.JSONDecoder(object_pairs_hook=_object, parse_int=_integer, parse_constant=_constant)

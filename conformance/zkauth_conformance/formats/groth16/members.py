"""Finding a part in JSON, whatever its members are called and whatever it is wrapped in."""

import re
from collections.abc import Callable, Collection
from typing import Any, TypeVar

from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading
from zkauth_service import strict_json

MAX_WRAPPERS = 4
_MAX_WRAPPED_ITEMS = 16

_Part = TypeVar("_Part")

_BARE_HEX = re.compile(r'(?<![\w"])0[xX][0-9a-fA-F]+(?![\w"])')
_LATE_JSON = re.compile(r'^[\[{]\s*"', re.MULTILINE)


def plain(name: str) -> str:
    """`publicSignals`, `public_signals` and `PublicSignals` are one name."""
    return name.lower().replace("_", "").replace("-", "")


def named(members: dict[str, Any], names: Collection[str]) -> list[str]:
    """The members that have one of these plain `names`, as they are spelled."""
    return [name for name in members if plain(name) in names]


def member(members: Any, *names: str) -> Any:
    """The value under one of these plain `names`, or None."""
    if not isinstance(members, dict):
        return None
    present = named(members, names)
    for other in present[1:]:
        if members[other] != members[present[0]]:
            raise ValueError(f"could be read in two ways: {present[0]} and {other} differ")
    return members[present[0]] if present else None


def parse_json(text: str) -> Any:
    """JSON, or Solidity's arguments: lists with commas between them, whose hex may lack its quotes."""
    try:
        return strict_json.loads(text)
    except ValueError as error:
        if not text.startswith("["):
            raise
        not_json = error
    quoted = _BARE_HEX.sub(r'"\g<0>"', text.replace("'", '"'))
    quoted = quoted.replace("][", "],[")  # snarkjs leaves that comma out for PLONK.
    try:
        lists = strict_json.loads(f"[{quoted}]")
    except ValueError:
        raise not_json from None
    return lists[0] if len(lists) == 1 else lists


def unquoted(value: Any) -> Any:
    """Mobile provers return their JSON as a string, which then goes through JSON once more."""
    if isinstance(value, str) and value.lstrip().startswith(("[", "{")):
        try:
            return parse_json(value.strip())
        except ValueError:
            return value
    return value


def content_of(document: Document) -> Any:
    """Raw bytes, a JSON value, or other text."""
    if not document.is_text:
        return document.data
    if not document.text:
        raise document.error("the file is empty")
    if not document.is_json:
        if _LATE_JSON.search(document.text):
            raise document.error("not JSON: other text, such as a comment or a fence, comes before it")
        return document.text
    with blaming(document.path):
        return unquoted(parse_json(document.text))


def is_bytes(value: Any) -> bool:
    """Whether a JSON value has the shape of at least 32 bytes."""
    if isinstance(value, list):
        return len(value) >= 32 and all(type(item) is int and item < 256 for item in value)
    if isinstance(value, str):
        return len(value) >= 43
    return is_byte_object(value)


def under(name: str, reading: Reading[_Part]) -> Reading[_Part]:
    """The same reading, with the member in which it was found."""
    form, _, inner = reading.form.partition(", under ")
    path = f"{name}.{inner}" if inner else name
    return Reading(reading.value, f"{form}, under {path}")


def search(
    value: Any,
    read: Callable[[dict[str, Any]], list[Reading[_Part]]],
    usual: Collection[str] = (),
    depth: int = MAX_WRAPPERS,
) -> list[Reading[_Part]]:
    """What `read` finds in an object and under its `usual` names, or else under its other members."""
    if isinstance(value, dict):
        readings = read(value)
        children = value
    elif isinstance(value, list) and len(value) <= _MAX_WRAPPED_ITEMS:
        readings = []
        children = {str(position): item for position, item in enumerate(value)}
    else:
        return []
    if depth == 0:
        return readings

    def below(names: list[str]) -> list[Reading[_Part]]:
        found = []
        for name in names:
            for reading in search(unquoted(children[name]), read, usual, depth - 1):
                found.append(under(name, reading))
        return found

    readings += below(named(children, usual))
    return readings or below([name for name in children if plain(name) not in usual])


def is_byte_object(value: Any) -> bool:
    """Whether it is a Buffer or a Uint8Array that went through JSON.stringify."""
    if not isinstance(value, dict):
        return False
    return value.get("type") == "Buffer" or type(value.get("31")) is int

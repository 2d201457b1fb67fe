"""Words of 32 bytes, in each way that they are written out. Each function raises `ValueError` with the cause."""

import re
from collections.abc import Sequence
from typing import Any

from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth_conformance.reading.text import parse_number
from zkauth_conformance.reading.values import Reading, bytes_from

WORD = 32

_BARE_WORD = re.compile(r"[0-9a-fA-F]{64}")
_DECIMAL = re.compile(r"0|[1-9][0-9]*")
_PREFIXED = re.compile(r"0[xX][0-9a-fA-F]+")


def join_words(numbers: Sequence[int]) -> bytes:
    for position, number in enumerate(numbers):
        if number >= 2**256:
            raise ValueError(f"item {position} does not fit in a word of 32 bytes")
    return b"".join(number.to_bytes(WORD, "big") for number in numbers)


def in_hex(word: int) -> str:
    """As Barretenberg prints a field. A hash may be one of gmpy2's integers, which pad before the `0x`."""
    return f"0x{int(word):064x}"


def encoding_from(value: Any) -> Reading[bytes]:
    """A proof or a key. Some word of each is large, so a list of small numbers is its bytes."""
    if isinstance(value, bytes):
        return Reading(value, "raw words")
    items = _items(value)
    if items is None or (isinstance(value, str) and len(items) == 1):
        return bytes_from(value)
    if not items:
        raise ValueError("it is empty")
    numbers = _numbers(items)
    if max(numbers) < 256:
        return Reading(bytes(numbers), _list_of("bytes", value))
    return Reading(join_words(numbers), _list_of("fields", value))


def inputs_from(value: Any) -> list[Reading[list[int]]]:
    """Every reading: 32 small numbers are 32 inputs, or the bytes of one. The key's count will choose."""
    items = _items(value)
    if items is None:
        return [_inputs_from_bytes(value)]
    as_fields = Reading(_numbers(items), _list_of("fields", value))
    try:
        as_bytes = _inputs_from_bytes(value)
    except ValueError:
        return [as_fields]
    if as_bytes.value == as_fields.value:
        return [as_fields]
    if as_bytes.form == "hex" and max(as_fields.value, default=0) >= 2**256:
        return [as_bytes]
    return [as_fields, as_bytes]


def _inputs_from_bytes(value: Any) -> Reading[list[int]]:
    encoded = Reading(value, "raw words") if isinstance(value, bytes) else bytes_from(value)
    if len(encoded.value) % WORD:
        raise ValueError(f"expected words of 32 bytes, and found {len(encoded.value):,} bytes")
    return Reading(words_of(encoded.value), encoded.form)


def _list_of(kind: str, value: Any) -> str:
    return f"a list of {kind}" if isinstance(value, list) else f"{kind} in plain text"


def _items(value: Any) -> list[Any] | None:
    """Those of a JSON list, or of a text that has only numbers, between commas or white space."""
    if isinstance(value, list):
        return value
    if not isinstance(value, str):
        return None
    tokens = value.replace(",", " ").split()
    if not all(_DECIMAL.fullmatch(token) or _PREFIXED.fullmatch(token) for token in tokens):
        return None
    if any(len(token) > 80 for token in tokens):  # Longer than any word, so it is a run of hex.
        return None
    return tokens


def _numbers(items: Sequence[Any]) -> list[int]:
    if _are_bare_words(items):
        return [int(item, 16) for item in items]
    numbers = []
    for position, item in enumerate(items):
        try:
            numbers.append(_number(item))
        except ValueError as error:
            raise ValueError(f"item {position}: {error}") from None
    return numbers


def _are_bare_words(items: Sequence[Any]) -> bool:
    """Hex without `0x`: 64 digits each, and somewhere a letter or a leading zero."""
    if not all(isinstance(item, str) and _BARE_WORD.fullmatch(item) for item in items):
        return False
    return not all(_DECIMAL.fullmatch(item) for item in items)


def _number(item: Any) -> int:
    """bb.js's lower interface gives each field as an array of its own."""
    if not isinstance(item, list | dict):
        return parse_number(item)
    word = bytes_from(item).value
    if len(word) != WORD:
        raise ValueError(f"expected a word of 32 bytes, and found {len(word):,}")
    return int.from_bytes(word, "big")

"""Bytes in each way that programs write them out, and the choice between readings."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.text import parse_hex

_Value = TypeVar("_Value", covariant=True)
_Chosen = TypeVar("_Chosen")

_BASE64 = re.compile(r"[A-Za-z0-9+/]+={0,2}|[A-Za-z0-9_-]+={0,2}")
_BYTE_LIST = re.compile(r"[0-9]{1,3}(,[0-9]{1,3})+")


@dataclass(frozen=True)
class Reading(Generic[_Value]):
    """A value, with the name of the form in which it was written."""

    value: _Value
    form: str


def only_reading(readings: Sequence[Reading[_Chosen]]) -> Reading[_Chosen]:
    """Readings that give the same value are one. Raises `ValueError` with the names of two that differ."""
    first, *others = readings
    for other in others:
        if other.value != first.value:
            raise ValueError(f"could be read in two ways: as {first.form}, and as {other.form}")
    return first


def bytes_in(document: Document) -> Reading[bytes]:
    """The bytes of a file that holds nothing else."""
    if not document.is_text:
        return Reading(document.data, "raw bytes")
    if not document.text:
        raise document.error("the file is empty")
    with blaming(document.path):
        return bytes_from(document.json if document.is_json else document.text)


def bytes_under(document: Document, names: Sequence[str]) -> Reading[bytes] | None:
    """The bytes that a JSON object holds under one of their usual `names`, if it has one."""
    readings = []
    with blaming(document.path):
        for name in names:
            if name in document.members:
                readings.append(_member_bytes(name, document.members[name]))
        return only_reading(readings) if readings else None


def _member_bytes(name: str, value: Any) -> Reading[bytes]:
    try:
        reading = bytes_from(value)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return Reading(reading.value, f"{reading.form} under {name}")


def bytes_from(value: Any) -> Reading[bytes]:
    """The bytes that a JSON value stands for. Raises `ValueError` with the cause."""
    if isinstance(value, str):
        return _from_string(value)
    if isinstance(value, list):
        return Reading(_from_numbers(value), "a list of bytes")
    if not isinstance(value, dict):
        raise ValueError("expected bytes: hex, base64 or a list of numbers below 256")
    if value.get("type") == "Buffer":
        return Reading(_from_numbers(value.get("data")), "a Buffer through JSON.stringify")
    positions = [str(position) for position in range(len(value))]
    if value.keys() != set(positions):
        raise ValueError("expected bytes, and found a JSON object")
    in_order = [value[position] for position in positions]
    return Reading(_from_numbers(in_order), "a Uint8Array through JSON.stringify")


def _from_string(text: str) -> Reading[bytes]:
    """Hex, unless it is plainly base64. A stray character in hex is a fault, and does not make it base64."""
    compact = "".join(text.split())
    if _BYTE_LIST.fullmatch(compact):
        numbers = [int(digits) for digits in compact.split(",")]
        return Reading(_from_numbers(numbers), "bytes between commas")
    if _is_base64(compact):
        return Reading(parse_base64(compact), "base64")
    return Reading(parse_hex(compact), "hex")


def _is_base64(compact: str) -> bool:
    if not _BASE64.fullmatch(compact):
        return False
    if compact.endswith("="):
        return True
    if len(compact) < 16:
        return False
    # Zero bytes are a run of A in base64, so that letter says nothing.
    telling = compact.replace("A", "").lower().removeprefix("0x")
    not_hex = re.findall(r"[^0-9a-f]", telling)
    return 5 * len(not_hex) > len(telling)


def parse_base64(text: str) -> bytes:
    """In either alphabet, with or without its padding, and with any white space."""
    compact = "".join(text.split())
    digits = compact.rstrip("=")
    if not _BASE64.fullmatch(compact):
        raise ValueError("not base64: a character is outside its alphabet")
    if len(digits) % 4 == 1:
        raise ValueError("not base64: a digit is missing or left over")
    padding = "=" * (-len(digits) % 4)
    return base64.urlsafe_b64decode(digits.replace("+", "-").replace("/", "_") + padding)


def _from_numbers(numbers: Any) -> bytes:
    if not isinstance(numbers, list):
        raise ValueError("expected a list of bytes")
    for position, number in enumerate(numbers):
        if type(number) is not int or not 0 <= number < 256:
            raise ValueError(f"item {position} of the list is no byte")
    return bytes(numbers)

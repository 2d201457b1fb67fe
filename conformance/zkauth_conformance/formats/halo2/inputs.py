"""The public inputs: for each circuit, the values of each instance column."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2 import System
from zkauth_conformance.formats.halo2.lists import parse_lists
from zkauth_conformance.formats.halo2.parts import members_named
from zkauth_conformance.formats.halo2.statements import Instances
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.text import parse_hex, parse_number
from zkauth_conformance.reading.values import Reading, only_reading

_NAMES = (
    "instances",
    "instance",
    "public_inputs",
    "publicInputs",
    "public_input",
    "publicInput",
    "public",
    "inputs",
)
_REPR = re.compile(r"[0-9a-fA-F]{64}")
_DEEPEST = 3


@dataclass(frozen=True)
class Numbers:
    """Lists of numbers as they were nested. Only the key says which list is a column."""

    lists: list[Any]
    depth: int
    """That of the deepest list: 1 for a flat list, and at most 3."""


def numbers_in(document: Document) -> Reading[Numbers]:
    """The inputs of the file that `--public` names."""
    if reading := numbers_among(document):
        return reading
    with blaming(document.path):
        if not document.is_text:
            return _raw_elements(document.data)
        if not document.text:
            raise ValueError("the file is empty")
        if document.text.startswith("["):
            return _numbers(parse_lists(document.text))
        if document.text.startswith("{"):
            return _only_member(document.members)
        return _bare_list(document)


def numbers_among(document: Document) -> Reading[Numbers] | None:
    with blaming(document.path):
        readings = [_member(name, value) for name, value in members_named(document, _NAMES).items()]
        return only_reading(readings) if readings else None


def _only_member(members: dict[str, Any]) -> Reading[Numbers]:
    if len(members) != 1:
        raise ValueError(f"holds no inputs: expected a member named {' or '.join(_NAMES)}")
    [(name, value)] = members.items()
    return _member(name, value)


def _member(name: str, value: Any) -> Reading[Numbers]:
    try:
        reading = _numbers(value)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return Reading(reading.value, f"{reading.form} under {name}")


def _raw_elements(data: bytes) -> Reading[Numbers]:
    if len(data) % FP.width:
        raise ValueError(f"{len(data)} raw bytes, which are no whole number of 32-byte elements")
    starts = range(0, len(data), FP.width)
    values = [int.from_bytes(data[start : start + FP.width], "little") for start in starts]
    return Reading(Numbers(values, depth=1), "raw little-endian elements")


def _bare_list(document: Document) -> Reading[Numbers]:
    """Numbers with no brackets. A small raw element is a character and NULs, and so looks like padded text."""
    words = [word.strip('"') for word in re.findall(r"[^\s,]+", document.text)]
    if len(document.data) % FP.width or not document.data.endswith(bytes(8)):
        return _numbers(words)
    raw = _raw_elements(document.data)
    try:
        as_text = _numbers(words)
    except ValueError:
        return raw
    return only_reading([raw, as_text])


def _numbers(lists: Any) -> Reading[Numbers]:
    if not isinstance(lists, list):
        raise ValueError("expected a list of numbers, or lists of such lists")
    depth = _depth(lists)
    if depth > _DEEPEST:
        raise ValueError(f"lists nested {depth} deep; circuits, columns and rows are {_DEEPEST}")
    if _are_reprs(list(_leaves(lists))):
        values = _converted(lists, depth, lambda digits: int.from_bytes(parse_hex(digits), "little"))
        return Reading(Numbers(values, depth), "little-endian hex of to_repr()")
    return Reading(Numbers(_converted(lists, depth, parse_number), depth), "numbers")


def _are_reprs(leaves: list[Any]) -> bool:
    """Whether each is 64 hex digits with no `0x`, which is how an element's 32 bytes are serialised."""
    if not all(isinstance(leaf, str) and _REPR.fullmatch(leaf) for leaf in leaves):
        return False
    if not all(leaf.isdigit() for leaf in leaves):
        return True
    if any(leaf.startswith("0") and int(leaf) for leaf in leaves):
        raise ValueError(
            "could be read in two ways: as decimal numbers, and as little-endian hex of to_repr(); "
            "write the values without leading zeros, or with 0x as {:?} prints them"
        )
    return False


def _depth(value: Any) -> int:
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 0


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, list):
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def _converted(value: Any, depth: int, parse: Callable[[Any], int], place: str = "") -> Any:
    """Every number has to be at the same depth. A fault is named by its place, such as `[0][2]`."""
    if depth == 0:
        try:
            return parse(value)
        except ValueError as error:
            raise ValueError(f"item {place}: {error}, and found {str(value)[:80]!r}") from None
    if not isinstance(value, list):
        raise ValueError(f"item {place}: expected a list, as its neighbours are")
    return [_converted(item, depth - 1, parse, f"{place}[{i}]") for i, item in enumerate(value)]


def arrange(numbers: Numbers, system: System, circuits: int | None) -> Reading[Instances]:
    """Say which list is which. `circuits` is the number that the proof's length shows.

    Lists that fit the key in no way are taken by their depth, for the verifier to reject with its facts.
    """
    lists = numbers.lists
    columns = system.columns["Instance"]
    is_empty = next(_leaves(lists), None) is None
    if numbers.depth == 3:
        return Reading(lists, "circuits × columns × rows")
    if columns == 0 and is_empty:
        return Reading(lists or [[]], "circuits with no columns")
    if numbers.depth == 1:
        return Reading([[lists]], "the rows of one column")
    if columns == 1 and len(lists) > 1 and len(lists) == circuits:
        return Reading([[rows] for rows in lists], "circuits × the rows of one column")
    return Reading([lists], "columns × rows")

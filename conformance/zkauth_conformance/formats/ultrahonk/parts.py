"""Where in a file the proof, the key and the inputs are, and what `bb` has noted beside them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from zkauth_conformance.formats.ultrahonk.words import WORD, encoding_from, inputs_from
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading, only_reading

MAX_DEPTH = 4
"""Of the objects around a part."""

_PRINTED_LIST = re.compile(r"\[[\s,'0-9a-fA-FxX]*\]")
"""Hex in no quotes, as `cast` takes it, or in single ones, as Node prints it."""

_Parsed = TypeVar("_Parsed")


@dataclass(frozen=True)
class Part:
    name: str
    option: str
    members: tuple[str, ...]
    """Its usual names, in lower case and without `_` and `-`."""


PROOF = Part("proof", "--proof", ("proof", "proofasfields", "prooffields", "proofbytes", "proofhex"))
KEY = Part(
    "key",
    "--key",
    ("vk", "vkey", "key", "verificationkey", "verifyingkey", "vkasfields", "vkfields", "vkbytes", "vkhex"),
)
INPUTS = Part(
    "inputs",
    "--public",
    ("publicinputs", "inputs", "pubs", "public", "publicsignals", "pubinputs", "publicinputsfields"),
)
_KNOWN_MEMBERS = {*PROOF.members, *KEY.members, *INPUTS.members}


@dataclass(frozen=True)
class Labels:
    """What `--output_format json` writes beside a part."""

    bb_version: str = ""
    scheme: str = ""
    key_hash: int | None = None


def labels_of(document: Document) -> Labels:
    members = {} if _is_raw(document) else document.members
    texts = {name: value for name, value in members.items() if isinstance(value, str)}
    stated_hash = texts.get("vk_hash", texts.get("hash", "") if "vk" in members else "")
    is_word = re.fullmatch(r"(0[xX])?[0-9a-fA-F]{64}", stated_hash)
    return Labels(
        bb_version=texts.get("bb_version", "")[:80],
        scheme=texts.get("scheme", "")[:80].lower(),
        key_hash=int(stated_hash, 16) if is_word else None,
    )


def holds(document: Document, part: Part) -> bool:
    """Whether a member's name says so."""
    if _is_raw(document) or not document.members:
        return False
    return bool(_places(document, part, whole=False))


def encoding_in(document: Document, part: Part, *, whole: bool) -> Reading[bytes]:
    """The proof or the key. If `whole`, the file may be that part and nothing else."""
    found = _parse(document, part, whole, encoding_from)
    with blaming(document.path):
        return only_reading([Reading(reading.value, reading.form + place) for place, reading in found])


def inputs_in(document: Document, *, whole: bool) -> list[list[Reading[list[int]]]]:
    """For each member that holds inputs, each of its readings."""
    found = _parse(document, INPUTS, whole, inputs_from)
    return [[Reading(each.value, each.form + place) for each in readings] for place, readings in found]


def _parse(
    document: Document, part: Part, whole: bool, parse: Callable[[Any], _Parsed]
) -> list[tuple[str, _Parsed]]:
    places = _places(document, part, whole=whole)
    if not places:
        names = ", ".join(list(document.members)[:12])
        raise document.error(f"holds no {part.name}: its members are {names or 'none'}")
    found = []
    for path, value in places.items():
        place = f" under {path}" if path else ""
        try:
            found.append((place, parse(value)))
        except ValueError as error:
            raise document.error(f"the {part.name}{place}: {error}") from None
    return found


def _is_raw(document: Document) -> bool:
    """A word such as 0x0031 << 240 would pass for UTF-16 with padding."""
    if not document.is_text:
        return True
    data = document.data
    return data[:1] == b"\0" and bytes(2) in data[:WORD] and len(data) % WORD == 0


def _content(document: Document) -> Any:
    text = document.text
    if _PRINTED_LIST.fullmatch(text) and "0x" in text.lower():
        return text[1:-1].replace("'", " ").replace(",", " ").split()
    return document.json if document.is_json else text


def _places(document: Document, part: Part, *, whole: bool) -> dict[str, Any]:
    """The values that may be the part, by their paths."""
    if _is_raw(document):
        return {"": document.data} if whole else {}
    content = _content(document)
    if not _is_wrapper(content):
        return {"": content} if whole else {}
    named = {path: value for path, name, value in _members(content) if name in part.members}
    direct = {path: value for path, value in named.items() if not _is_wrapper(value)}
    if direct:
        return direct
    wrappers = named or ({"": content} if whole else {})
    return dict(only for path, wrapper in wrappers.items() for only in _only_member(path, wrapper))


def _members(wrapper: dict[str, Any], above: tuple[str, ...] = ()) -> Iterator[tuple[str, str, Any]]:
    """The path, the plain name and the value of each member, at any depth within the limit."""
    for name, value in wrapper.items():
        path = (*above, name)
        if value is not None:
            yield ".".join(path), _plain(name), value
        if _is_wrapper(value) and len(path) < MAX_DEPTH:
            yield from _members(value, path)


def _only_member(path: str, wrapper: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """An object of one member is a tag, such as zkVerify's `{"ZK": …}`, unless it names another part."""
    if len(wrapper) != 1:
        return
    ((name, value),) = wrapper.items()
    if _plain(name) not in _KNOWN_MEMBERS and not _is_wrapper(value):
        yield f"{path}.{name}".lstrip("."), value


def _plain(name: str) -> str:
    return name.lower().replace("_", "").replace("-", "")


def _is_wrapper(value: Any) -> bool:
    """Bytes that went through JSON.stringify are an object too."""
    return isinstance(value, dict) and "0" not in value and value.get("type") != "Buffer"

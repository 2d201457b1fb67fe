"""Finding the proof, the key and the inputs: each in its own file, or under a member of another."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given, Source
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading

T = TypeVar("T")

PINNED = "PinnedVerificationKey"
"""The first word of a key."""


@dataclass(frozen=True)
class Part(Generic[T]):
    value: T
    source: Source


def own_part(
    part: str,
    own: Document,
    given: Given,
    read_own: Callable[[Document], Reading[T]],
    read_member: Callable[[Document], Reading[T] | None],
) -> Part[T]:
    """The part in the file that its option names. Its source notes another that was passed over."""
    reading = read_own(own)
    others = [document for document in given.documents if document is not own]
    passed_over = [str(document.path) for document in others if _holds(document, read_member)]
    note = f"; passed over the {part} in {' and '.join(passed_over)}" if passed_over else ""
    return Part(reading.value, Source(part, own.path, reading.form + note))


def own_or_found(
    part: str,
    own: Document | None,
    given: Given,
    read_own: Callable[[Document], Reading[T]],
    read_member: Callable[[Document], Reading[T] | None],
) -> Part[T] | None:
    """A part whose option is given is read from that file. Otherwise the other files have to agree on it."""
    if own:
        return own_part(part, own, given, read_own, read_member)
    found = []
    for document in given.documents:
        if member := read_member(document):
            found.append(Part(member.value, Source(part, document.path, member.form)))
    for other in found[1:]:
        if other.value != found[0].value:
            raise UsageError(f"{found[0].source.path} and {other.source.path} differ in their {part}")
    return found[0] if found else None


def _holds(document: Document, read_member: Callable[[Document], object]) -> bool:
    """A part that is passed over need not be readable."""
    try:
        return read_member(document) is not None
    except UsageError:
        return False


def members_of(document: Document) -> dict[str, Any]:
    """A file that is over the limit is no file of ours, and is left for others to refuse."""
    return {} if document.is_over_limit else document.members


def members_named(document: Document, names: Sequence[str]) -> dict[str, Any]:
    return {name: value for name, value in members_of(document).items() if name in names}


def pinned_texts(document: Document) -> list[Reading[str]]:
    """Each text in the file that opens as a pinned key does: the whole file, a JSON string, or a member."""
    if document.is_over_limit or not document.is_text:
        return []
    if PINNED not in document.text:
        return []
    if not document.is_json:
        candidates = [Reading(document.text, "")]
    elif isinstance(document.json, str):
        candidates = [Reading(document.json, " in a JSON string")]
    else:
        strings = {name: value for name, value in document.members.items() if isinstance(value, str)}
        candidates = [Reading(value, f" under {name}") for name, value in strings.items()]
    return [each for each in candidates if each.value.lstrip().startswith(PINNED)]


def holds_pinned_key(document: Document) -> bool:
    return bool(pinned_texts(document))

"""Finding a named part in a file, be it in a JSON member at any depth or in a serialized signature."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from zkauth_conformance.errors import UsageError
from zkauth_conformance.formats.oidc.signatures import members_of, zklogin_signatures_in
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading, bytes_from, bytes_in, only_reading

_Value = TypeVar("_Value")
Parser = Callable[[str, Any], Reading[_Value]]
"""Takes a member's name and value, and raises `ValueError`. The form may be empty."""

MAX_MEMBERS = 200_000
"""A file with more is not searched."""


@dataclass(frozen=True)
class Member:
    name: str
    value: Any
    place: str
    """Such as `result.txSignatures[0]`. An item of a list has the list's name."""
    depth: int


class Holder:
    """One file, searched for zkLogin's parts. Any file may be given: another system's has none."""

    def __init__(self, document: Document) -> None:
        self.document = document

    @cached_property
    def json(self) -> Any:
        """None for what is no JSON. Solidity's calldata opens as a list does, and is none."""
        if self.document.is_over_limit or not self.document.is_json:
            return None
        if self.document.text.startswith("{"):
            return self.document.json
        with suppress(UsageError):
            return self.document.json
        return None

    @cached_property
    def members(self) -> list[Member]:
        """The whole, and then all that is in it, the outermost first."""
        members = [Member("", self.json, "", 0)]
        for member in members:
            members.extend(_children(member))
            if len(members) > MAX_MEMBERS:
                return []
        return members

    def outermost(self, names: Collection[str]) -> list[Member]:
        """The members with one of these names that are nearest to the top."""
        named = [member for member in self.members if member.name in names]
        return [member for member in named if member.depth == named[0].depth]

    @cached_property
    def signatures(self) -> list[Reading[bytes]]:
        """The BCS of each zkLogin signature."""
        found = []
        for written in self.possible_signatures():
            for signature in zklogin_signatures_in(written.value):
                found.append(Reading(signature.value, f"{signature.form}, in {written.form}"))
        return found

    def possible_signatures(self) -> Iterator[Reading[bytes]]:
        """The bytes of the whole file, and of each member whose name suggests a signature."""
        if self.json is None:
            with suppress(UsageError):
                yield bytes_in(self.document)
            return
        for member in self.members:
            if member.name and "sig" not in member.name.lower():
                continue
            with suppress(ValueError):
                written = bytes_from(member.value)
                under = f" under {member.place}" if member.place else ""
                yield Reading(written.value, written.form + under)

    @cached_property
    def signature(self) -> Reading[dict[str, Any]] | None:
        """The fields of its one zkLogin signature."""
        if not self.signatures:
            return None
        with blaming(self.document.path):
            only = only_reading(self.signatures)
        return self.fields_of(only)

    def fields_of(self, signature: Reading[bytes]) -> Reading[dict[str, Any]]:
        try:
            return Reading(members_of(signature.value), signature.form)
        except ValueError as error:
            raise self.document.error(f"{signature.form}: {error}") from None

    def find(self, names: Collection[str], parse: Parser[_Value]) -> Reading[_Value] | None:
        """The one value that the file has under any of `names`."""
        with blaming(self.document.path):
            readings = []
            if self.signature:
                fields = self.signature.value
                for name in fields.keys() & set(names):
                    value = parsed(Member(name, fields[name], name, 0), parse).value
                    readings.append(Reading(value, self.signature.form))
            readings += [parsed(member, parse) for member in self.outermost(names)]
            return only_reading(readings) if readings else None


def parsed(member: Member, parse: Parser[_Value]) -> Reading[_Value]:
    """With the member's place in its form, and in any error."""
    try:
        reading = parse(member.name, member.value)
    except ValueError as error:
        raise ValueError(f"{member.place}: {error}") from None
    form = f"{reading.form} under {member.place}" if reading.form else member.place
    return Reading(reading.value, form)


def _children(parent: Member) -> Iterator[Member]:
    """Numbers in a list, or in a Uint8Array that became an object, hold no part; nor does a null."""
    depth = parent.depth + 1
    if isinstance(parent.value, dict):
        for name, value in parent.value.items():
            if value is None or (name.isdigit() and isinstance(value, int)):
                continue
            place = f"{parent.place}.{name[:60]}" if parent.place else name[:60]
            yield Member(name, value, place, depth)
    elif isinstance(parent.value, list):
        for position, value in enumerate(parent.value):
            if isinstance(value, str | list | dict):
                yield Member(parent.name, value, f"{parent.place}[{position}]", depth)

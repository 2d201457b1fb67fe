"""The container that the binary files of circom and snarkjs share."""

import struct
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from zkauth.conventions import require
from zkauth.primitives.field import Field

ELEMENT_BYTES = 32


@dataclass(frozen=True)
class Kind:
    """What a file opens with."""

    letters: bytes
    version: int


class Section:
    """Bytes that are read from the front. `name` says where they are, for the facts of a rejection."""

    def __init__(self, name: str, data: memoryview) -> None:
        self.name = name
        self.data = data

    def take(self, length: int) -> memoryview:
        """The next `length` bytes."""
        left = len(self.data)
        require(
            length <= left,
            "groth16.file-complete",
            "bytes",
            found=f"{self.name} has {left} bytes left",
            allowed=f"at least {length}",
        )
        taken = self.data[:length]
        self.data = self.data[length:]
        return taken

    def rest(self, length: int) -> memoryview:
        """All that is left, which the file's counts say is `length` bytes."""
        left = len(self.data)
        require(
            left == length, "groth16.file-counts", found=f"{self.name} has {left} bytes left", allowed=length
        )
        return self.data[:length]

    def number(self, length: int = 4) -> int:
        """The next little-endian number."""
        return int.from_bytes(self.take(length), "little")


def read_sections(data: bytes, kind: Kind) -> dict[int, Section]:
    """The sections of a file, by id."""
    letters = data[:4]
    require(letters == kind.letters, "groth16.file-kind", "letters", found=letters, allowed=kind.letters)
    version = int.from_bytes(data[4:8], "little")
    require(version == kind.version, "groth16.file-kind", "version", found=version, allowed=kind.version)
    file = Section("the file", memoryview(data)[8:])
    sections: dict[int, Section] = {}
    for _ in range(file.number()):
        id = file.number()
        length = file.number(8)
        require(
            id not in sections,
            "groth16.file-range",
            "section-once",
            found=f"a second section {id}",
            allowed="one section for each id",
        )
        sections[id] = Section(f"section {id}", file.take(length))
    return sections


def check_present(sections: Mapping[int, Section], ids: Iterable[int]) -> None:
    """A reader skips the sections that it does not know, but needs those that it does."""
    for id in ids:
        require(
            id in sections,
            "groth16.file-complete",
            "sections",
            found=f"no section {id}",
            allowed="every section of the file's kind",
        )


def write_sections(kind: Kind, sections: Mapping[int, bytes]) -> bytes:
    """A file with these sections, in this order."""
    parts = [kind.letters, struct.pack("<II", kind.version, len(sections))]
    for id, content in sections.items():
        parts.append(struct.pack("<IQ", id, len(content)))
        parts.append(content)
    return b"".join(parts)


def check_field(header: Section, field: Field) -> None:
    """Read the description of a field, which has to be that of `field`."""
    width = header.number()
    require(width == ELEMENT_BYTES, "groth16.file-field", "width", found=width, allowed=ELEMENT_BYTES)
    modulus = header.number(ELEMENT_BYTES)
    require(modulus == field.p, "groth16.file-field", "modulus", found=modulus, allowed=field.p)


def write_field(field: Field) -> bytes:
    """The description of a field."""
    return struct.pack("<I", ELEMENT_BYTES) + write_element(field.p)


def read_element(field: Field, encoded: bytes) -> int:
    """An element may be part of a witness, so the facts of a rejection leave its value out."""
    value = int.from_bytes(encoded, "little")
    require(
        value < field.p,
        "groth16.file-range",
        "element",
        found="a number at or above the modulus",
        allowed=f"an element of {field.name}",
    )
    return value % field.p


def write_element(value: int) -> bytes:
    """In 32 bytes, little-endian."""
    return value.to_bytes(ELEMENT_BYTES, "little")

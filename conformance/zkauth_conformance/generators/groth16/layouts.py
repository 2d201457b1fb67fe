"""Taking a file of circom or snarkjs apart, and other ways to lay out the same content."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.groth16.container import Kind, read_sections, write_element

LAYOUT = "groth16.file-layout"
TERM_BYTES = 36
ENTRY_BYTES = 44
FIELD_BYTES = 36

Edit = Callable[[bytes], bytes]
Sections = list[tuple[int, bytes]]
"""Ids and contents, in the order of the file."""


def sections_of(data: bytes) -> Sections:
    kind = Kind(data[:4], int.from_bytes(data[4:8], "little"))
    return [(id, bytes(section.data)) for id, section in read_sections(data, kind).items()]


def rearranged(change: Callable[[Sections], Sections]) -> Edit:
    """Change the list of sections. The container's own count and lengths follow."""

    def edit(data: bytes) -> bytes:
        sections = change(sections_of(data))
        framed = [struct.pack("<IQ", id, len(content)) + content for id, content in sections]
        return data[:8] + struct.pack("<I", len(sections)) + b"".join(framed)

    return edit


def in_section(id: int, edit: Edit) -> Edit:
    return rearranged(
        lambda sections: [(i, edit(content) if i == id else content) for i, content in sections]
    )


def without(id: int) -> Edit:
    return rearranged(lambda sections: [section for section in sections if section[0] != id])


def changed_number(offset: int, length: int, change: Callable[[int], int]) -> Edit:
    """Change a little-endian number. A negative offset counts from the end."""

    def edit(data: bytes) -> bytes:
        start = offset % len(data)
        value = change(int.from_bytes(data[start : start + length], "little"))
        return data[:start] + value.to_bytes(length, "little") + data[start + length :]

    return edit


def with_number(offset: int, value: int, length: int = 4) -> Edit:
    return changed_number(offset, length, lambda _: value)


def in_turn(*edits: Edit) -> Edit:
    def edit(data: bytes) -> bytes:
        for each in edits:
            data = each(data)
        return data

    return edit


def in_lists(item_bytes: int, change: Callable[[list[bytes]], Sequence[bytes]]) -> Edit:
    """Change each list of a section that is made of lists, where a list is a count and then its items."""

    def edit(content: bytes) -> bytes:
        written = b""
        while content:
            end = 4 + item_bytes * int.from_bytes(content[:4], "little")
            items = change([content[i : i + item_bytes] for i in range(4, end, item_bytes)])
            written += struct.pack("<I", len(items)) + b"".join(items)
            content = content[end:]
        return written

    return edit


def _split(items: list[bytes]) -> list[bytes]:
    """An item ends with its coefficient c. It becomes one with c + 1, and a later one with -1."""
    raised = [changed_number(-32, 32, lambda c: (c + 1) % F.p)(item) for item in items]
    return raised + [item[:-32] + write_element(F.p - 1) for item in items]


def _one_output(header: bytes) -> bytes:
    wires, _, inputs = struct.unpack_from("<III", header, FIELD_BYTES)
    counts = struct.pack("<IIIIQ", wires, 1, inputs - 1, 2, wires + 7)
    return header[:FIELD_BYTES] + counts + header[FIELD_BYTES + len(counts) :]


@dataclass(frozen=True)
class Layout:
    feature: str
    why: str
    arrange: Edit

    @property
    def features(self) -> dict[str, str]:
        return {self.feature: LAYOUT}


OF_ANY_FILE = {
    "sections-reversed": Layout(
        "sections out of order",
        "The sections come last to first.",
        rearranged(lambda sections: sections[::-1]),
    ),
    "unknown-sections": Layout(
        "an unknown section",
        "Sections of unknown ids come first, second and last.",
        rearranged(lambda s: [(77, b"odd"), s[0], (2**16 + 1, b""), *s[1:], (2**32 - 1, bytes(40))]),
    ),
}
OF_A_SYSTEM = {
    **OF_ANY_FILE,
    "outputs": Layout(
        "outputs, private inputs and spare labels",
        "As circom counts: one public wire is an output, and some labels have no wire.",
        in_section(1, _one_output),
    ),
    "terms-reversed": Layout(
        "terms out of order",
        "Each combination starts with its last wire.",
        in_section(2, in_lists(TERM_BYTES, lambda terms: terms[::-1])),
    ),
    "terms-split": Layout(
        "two terms for one wire",
        "Each term is split into two that add up.",
        in_section(2, in_lists(TERM_BYTES, _split)),
    ),
}
OF_A_KEY = {
    **OF_ANY_FILE,
    "no-test-mark": Layout("no section 1000", "As snarkjs writes a key.", without(1000)),
    "no-ceremony": Layout("no section 10", "The ceremony's record is left out.", without(10)),
    "entries-reversed": Layout(
        "entries out of order",
        "The entries start with B's last row.",
        in_section(4, in_lists(ENTRY_BYTES, lambda entries: entries[::-1])),
    ),
    "entries-split": Layout(
        "two entries for one wire",
        "Each entry is split into two that add up.",
        in_section(4, in_lists(ENTRY_BYTES, _split)),
    ),
}

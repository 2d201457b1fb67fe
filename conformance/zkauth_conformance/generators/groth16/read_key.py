"""Proving keys with a fault in one count, entry or point."""

from collections.abc import Callable

from zkauth.primitives import bn254
from zkauth.primitives.bn254 import BASE, G1, G2
from zkauth.primitives.curve import Curve
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.groth16.container import write_element
from zkauth.proofs.groth16.files import MONTGOMERY
from zkauth_conformance.generators.curve import off_curve
from zkauth_conformance.generators.groth16.forging import places
from zkauth_conformance.generators.groth16.layouts import (
    ENTRY_BYTES,
    FIELD_BYTES,
    Edit,
    changed_number,
    in_section,
    in_turn,
    with_number,
)
from zkauth_conformance.generators.groth16.points import (
    ON_CURVE,
    SUBGROUP,
    moved_to_another_curve,
    with_torsion,
)
from zkauth_conformance.generators.groth16.read import (
    COMPLETE,
    COUNTS,
    FIELD,
    HUGE,
    RANGE,
    damaged,
    field_faults,
    plus,
    public_key,
    tiny_key,
    zkey,
)
from zkauth_conformance.operations.groth16 import File
from zkauth_conformance.vectors.recipes import Recipe

WIRES_AT = 2 * FIELD_BYTES
INPUTS_AT = WIRES_AT + 4
N_AT = WIRES_AT + 8
"""Offsets in section 2."""
CONSTANTS = {"alpha": G1, "beta-1": G1, "beta": G2, "gamma": G2, "delta-1": G1, "delta": G2}
"""The points that follow n."""
LISTS = {
    "ic": (zkey, 3, G1, 3),
    "u": (tiny_key, 5, G1, 3),
    "v": (tiny_key, 6, G1, 3),
    "v2": (tiny_key, 7, G2, 3),
    "k": (zkey, 8, G1, 3),
    "h": (tiny_key, 9, G1, 4),
}
"""For each list of points: a key in which it has a middle, its section, its group and its length."""
ENTRIES = 4


def _size(group: Curve) -> int:
    return len(bn254.encode(group, None))


def _point_at(offset: int, group: Curve, change: Callable[[bytes], bytes]) -> Edit:
    """`change` works on the point's usual encoding."""

    def edit(content: bytes) -> bytes:
        end = offset + _size(group)
        stored = [int.from_bytes(content[i : i + 32], "little") for i in range(offset, end, 32)]
        point = change(BASE.encode(*(c * BASE.inverse(MONTGOMERY) % BASE.p for c in stored)))
        written = [write_element(c * MONTGOMERY % BASE.p) for c in BASE.decode_all(point)]
        return content[:offset] + b"".join(written) + content[end:]

    return edit


def _in_header(name: str, requirement: str, why: str, edit: Edit) -> None:
    damaged(tiny_key, name, requirement, why, in_section(2, edit))


damaged(tiny_key, "plonk", FIELD, "A key of another proof system.", in_section(1, with_number(0, 2)))
damaged(
    tiny_key, "proof-system-0", FIELD, "No proof system has the number 0.", in_section(1, with_number(0, 0))
)
damaged(
    tiny_key,
    "section-1-short",
    COUNTS,
    "The number lacks its last byte, a zero.",
    in_section(1, lambda content: content[:-1]),
)
field_faults(tiny_key, "base-field", 2, 0, F.p)
field_faults(tiny_key, "scalar-field", 2, FIELD_BYTES, BASE.p)
_in_header("section-2-short", COMPLETE, "The last point lacks a byte.", lambda content: content[:-1])
_in_header("too-many-wires", COUNTS, "The header claims 2^32 - 1.", with_number(WIRES_AT, HUGE))
_in_header("huge-domain", COUNTS, "The header claims 2^27 points.", with_number(N_AT, 2**27))
_in_header("domain-too-large", RANGE, "The header claims 2^28 points.", with_number(N_AT, 2**28))
damaged(
    tiny_key,
    "domain-of-3",
    RANGE,
    "n is 3, and there are 3 points H.",
    in_turn(in_section(2, with_number(N_AT, 3)), in_section(9, lambda points: points[:-64])),
)
damaged(
    tiny_key,
    "domain-of-6",
    RANGE,
    "n is 6, and there are 6 points H.",
    in_turn(in_section(2, with_number(N_AT, 6)), in_section(9, lambda points: points + points[: 2 * 64])),
)
damaged(
    tiny_key,
    "domain-of-0",
    RANGE,
    "n is 0, and there is no point H and no entry.",
    in_turn(
        in_section(2, with_number(N_AT, 0)), in_section(9, lambda _: b""), in_section(4, lambda _: bytes(4))
    ),
)
damaged(
    public_key,
    "as-many-inputs-as-wires",
    RANGE,
    "Wire 0 is counted too, and IC has a further point.",
    in_turn(in_section(2, with_number(INPUTS_AT, 4)), in_section(3, lambda points: points + points[:64])),
)

_offset = N_AT + 4
for _name, _group in CONSTANTS.items():
    _in_header(
        f"{_name}-off-curve",
        ON_CURVE,
        "It is not on its curve.",
        _point_at(_offset, _group, off_curve if _group is G1 else moved_to_another_curve),
    )
    _in_header(
        f"{_name}-x-plus-p", RANGE, "A second spelling of its first coordinate.", plus(BASE.p, _offset)
    )
    _in_header(
        f"{_name}-y-plus-p",
        RANGE,
        "A second spelling of its last coordinate.",
        plus(BASE.p, _offset + _size(_group) - 32),
    )
    if not _name.endswith("-1"):
        _in_header(
            f"{_name}-identity",
            "groth16.key-sound",
            "It is the identity.",
            with_number(_offset, 0, _size(_group)),
        )
    if _group is G2:
        _in_header(
            f"{_name}-outside-subgroup",
            SUBGROUP,
            "A point of another order is added.",
            _point_at(_offset, G2, with_torsion),
        )
    _offset += _size(_group)
_in_header("delta-1-identity-spelled-with-p", RANGE, "It is (p, 0).", with_number(_offset - 192, BASE.p, 64))


def _list_faults(name: str, base: Recipe[File], section: int, group: Curve, count: int) -> None:
    def fault(label: str, requirement: str, why: str, edit: Edit) -> None:
        damaged(base, label, requirement, why, in_section(section, edit))

    size = _size(group)
    for place, index in places(count).items():
        fault(
            f"{place}-{name}-off-curve",
            ON_CURVE,
            "One bit is changed.",
            _point_at(size * index, group, off_curve),
        )
    fault(
        f"first-{name}-identity-spelled-with-p",
        RANGE,
        "Its first coordinate is p, the others 0.",
        with_number(0, BASE.p, size),
    )
    fault(f"last-{name}-plus-p", RANGE, "A second spelling of its last coordinate.", plus(BASE.p, -32))
    fault(f"{name}-point-missing", COUNTS, "The last point is left out.", lambda points: points[:-size])


for _name, _list in LISTS.items():
    _list_faults(_name, *_list)


def _in_entries(name: str, requirement: str, why: str, edit: Edit) -> None:
    damaged(tiny_key, name, requirement, why, in_section(4, edit))


for _place, _index in places(ENTRIES).items():
    _start = 4 + ENTRY_BYTES * _index
    _in_entries(f"{_place}-entry-matrix-2", RANGE, "A key holds no C.", with_number(_start, 2))
    _in_entries(f"{_place}-entry-row-n", RANGE, "It is for row 4 of 4.", with_number(_start + 4, 4))
    _in_entries(f"{_place}-entry-unknown-wire", RANGE, "It is for wire 3 of 3.", with_number(_start + 8, 3))
    _in_entries(
        f"{_place}-entry-plus-r", RANGE, "A second spelling of its coefficient.", plus(F.p, _start + 12)
    )
_in_entries("entry-r", RANGE, "A coefficient of 0 is spelled r.", with_number(-32, F.p, 32))
_in_entries("one-entry-more", COUNTS, "The count is one too large.", changed_number(0, 4, lambda n: n + 1))
_in_entries("one-entry-fewer", COUNTS, "The count is one too small.", changed_number(0, 4, lambda n: n - 1))
_in_entries("entry-count-cut", COMPLETE, "There is no entry, and the count lacks a byte.", lambda _: bytes(3))

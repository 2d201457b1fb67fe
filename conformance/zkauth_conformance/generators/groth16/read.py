"""Files of every shape and layout, and the faults of their container, of systems and of witnesses."""

import struct
from collections.abc import Callable

from zkauth.primitives.bn254 import BASE
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.proofs.groth16 import R1cs, setup
from zkauth.proofs.groth16.files import write_key, write_r1cs, write_witness
from zkauth_conformance.generators.groth16 import layouts
from zkauth_conformance.generators.groth16.forging import places
from zkauth_conformance.generators.groth16.layouts import (
    FIELD_BYTES,
    LAYOUT,
    Edit,
    changed_number,
    in_section,
    in_turn,
    rearranged,
    with_number,
    without,
)
from zkauth_conformance.generators.groth16.systems import CUBIC, SHAPES, Shape, some_task, some_witness
from zkauth_conformance.operations.groth16 import File, read
from zkauth_conformance.vectors.recipes import Recipe, accepts, invalid_variant, rejects

KIND = "groth16.file-kind"
COMPLETE = "groth16.file-complete"
FIELD = "groth16.file-field"
COUNTS = "groth16.file-counts"
RANGE = "groth16.file-range"
HUGE = 2**32 - 1
SQUARE = R1cs(wires=3, inputs=1, constraints=[({2: 1}, {2: 1}, {1: 1})])


def valid_file(
    kind: str,
    name: str,
    why: str,
    make: Callable[[Randomness], bytes],
    features: dict[str, str] | None = None,
) -> Recipe[File]:
    own = {f"a file of the kind {kind}": LAYOUT}
    declare = accepts(read, LAYOUT, name=f"{kind}/{name}", why=why, features=own | (features or {}))
    return declare(lambda randomness: File.parse({"kind": kind, "content": make(randomness)}))


def damaged(base: Recipe[File], name: str, requirement: str, why: str, edit: Edit) -> None:
    kind = base.id.split("/")[2]
    declare = rejects(requirement, base=base, name=f"{kind}/{name}", why=why)
    declare(lambda case, _: case.but(content=edit(case.content)))


r1cs = valid_file("r1cs", "cubic", "A system.", lambda _: write_r1cs(CUBIC))
wtns = valid_file("wtns", "cubic", "A witness.", lambda randomness: write_witness(some_witness(randomness)))
zkey = valid_file("zkey", "cubic", "A proving key.", lambda randomness: some_task(randomness).proving_key)
tiny_key = valid_file(
    "zkey",
    "square",
    "A key for x² = y. It is the base of most faults, since it is small.",
    lambda randomness: write_key(setup(SQUARE, randomness)),
)
valid_file(
    "wtns",
    "edge-values",
    "1, 0 and r - 1.",
    lambda _: write_witness([1, 0, F.p - 1]),
    {"the element r - 1": RANGE},
)
valid_file(
    "r1cs",
    "edge-coefficients",
    "The last wire has the coefficients 0 and r - 1.",
    lambda _: write_r1cs(R1cs(3, 1, [({2: 0}, {2: F.p - 1}, {2: 0})])),
    {"the element r - 1": RANGE},
)
valid_file(
    "wtns",
    "300-wires",
    "The count needs two bytes.",
    lambda _: write_witness(range(1, 301)),
    {"over 255 wires": LAYOUT},
)
unconstrained = valid_file(
    "r1cs",
    "no-constraints",
    "Section 2 is empty.",
    lambda _: write_r1cs(R1cs(3, 1, [])),
    {"no constraint": LAYOUT},
)


def _shaped(name: str, shape: Shape) -> tuple[Recipe[File], Recipe[File]]:
    why = f"Public inputs: {shape.inputs}. Private wires: {shape.private}. Constraints: {shape.constraints}."
    features = shape.features(LAYOUT)
    system = valid_file("r1cs", name, why, lambda randomness: write_r1cs(shape.draw(randomness)[0]), features)
    key = valid_file("zkey", name, why, lambda randomness: shape.task(randomness).proving_key, features)
    return system, key


for _name in ("no-inputs", "many-inputs", "empty-combinations", "2-rows", "8-rows", "9-rows"):
    _shaped(_name, SHAPES[_name])
public_system, public_key = _shaped("no-private-wires", SHAPES["no-private-wires"])


def _laid_out(base: Recipe[File], name: str, layout: layouts.Layout) -> Recipe[File]:
    kind = base.id.split("/")[2]
    return valid_file(
        kind,
        name,
        layout.why,
        lambda randomness: layout.arrange(base.draw(randomness).content),
        layout.features,
    )


def _repeated(id: int) -> Edit:
    return rearranged(lambda sections: [*sections, (id, dict(sections)[id])])


def _last_length_plus_one(data: bytes) -> bytes:
    _, content = layouts.sections_of(data)[-1]
    return with_number(-len(content) - 8, len(content) + 1, 8)(data)


def _container_faults(base: Recipe[File], ids: range) -> None:
    damaged(base, "other-first-letter", KIND, "One letter is wrong.", lambda data: b"x" + data[1:])
    damaged(base, "other-last-letter", KIND, "One letter is wrong.", lambda data: data[:3] + b"x" + data[4:])
    damaged(base, "later-version", KIND, "Version 9.", with_number(4, 9))
    damaged(
        base, "next-version", KIND, "The version after the kind's.", changed_number(4, 4, lambda v: v + 1)
    )
    damaged(
        base, "earlier-version", KIND, "The version before the kind's.", changed_number(4, 4, lambda v: v - 1)
    )
    damaged(base, "version-high-byte", KIND, "Only the version's last byte is wrong.", with_number(7, 1, 1))
    damaged(base, "truncated", COMPLETE, "The last 13 bytes are missing.", lambda data: data[:-13])
    damaged(base, "huge-section", COMPLETE, "A section claims an exabyte.", with_number(16, 2**60, 8))
    damaged(base, "section-length-high-word", COMPLETE, "A length is 2^32 too large.", with_number(20, 1))
    damaged(
        base,
        "last-section-short",
        COMPLETE,
        "The last section claims one byte more than the file holds.",
        _last_length_plus_one,
    )
    damaged(
        base,
        "one-section-more",
        COMPLETE,
        "The file announces a section that it lacks.",
        changed_number(8, 4, lambda n: n + 1),
    )
    damaged(
        base,
        "last-length-cut",
        COMPLETE,
        "The file ends within the length of an empty, unknown section.",
        in_turn(rearranged(lambda sections: [*sections, (77, b"")]), lambda data: data[:-1]),
    )
    for id in ids:
        damaged(base, f"no-section-{id}", COMPLETE, "The section is left out.", without(id))
        damaged(
            base,
            f"section-{id}-long",
            COUNTS,
            "A zero byte follows its content.",
            in_section(id, lambda content: content + b"\0"),
        )
    for id in (ids[0], ids[-1]):
        damaged(base, f"section-{id}-twice", RANGE, "A copy of the section comes last.", _repeated(id))
    damaged(
        base,
        "section-twice-in-a-row",
        RANGE,
        "The first section is followed by its copy.",
        rearranged(lambda s: [s[0], *s]),
    )


def field_faults(base: Recipe[File], name: str, section: int, offset: int, swapped: int) -> None:
    """`offset` is where the field is described, and `swapped` the modulus of BN254's other field."""

    def fault(suffix: str, why: str, edit: Edit) -> None:
        damaged(base, f"{name}-{suffix}", FIELD, why, in_section(section, edit))

    fault("wider", "Elements are said to have 33 bytes.", with_number(offset, 33))
    fault("narrower", "Elements are said to have 31 bytes.", with_number(offset, 31))
    fault("swapped", "It is the curve's other field.", with_number(offset + 4, swapped, 32))
    fault(
        "low-byte", "Only the modulus's first byte differs.", changed_number(offset + 4, 1, lambda b: b ^ 2)
    )
    fault(
        "high-byte", "Only the modulus's last byte differs.", changed_number(offset + 35, 1, lambda b: b ^ 1)
    )


def plus(modulus: int, offset: int) -> Edit:
    return changed_number(offset, 32, lambda value: value + modulus)


for _base, _ids, _layouts in [
    (r1cs, range(1, 4), layouts.OF_A_SYSTEM),
    (wtns, range(1, 3), layouts.OF_ANY_FILE),
    (tiny_key, range(1, 10), layouts.OF_A_KEY),
]:
    _container_faults(_base, _ids)
    for _name, _layout in _layouts.items():
        _laid_out(_base, _name, _layout)
invalid_variant(zkey, "zkey/foreign", "A system, offered as a key.", KIND, content=write_r1cs(CUBIC))

damaged(unconstrained, "no-empty-section", COMPLETE, "Section 2 would be empty, and is left out.", without(2))
damaged(public_key, "no-empty-section", COMPLETE, "Section 8 would be empty, and is left out.", without(8))

# Witnesses. Section 1 is the field and the count.
field_faults(wtns, "field", 1, 0, BASE.p)
damaged(wtns, "unreduced", RANGE, "The last value is r.", with_number(-32, F.p, 32))
for _place, _index in places(CUBIC.wires).items():
    damaged(
        wtns, f"{_place}-value-plus-r", RANGE, "A second spelling.", in_section(2, plus(F.p, 32 * _index))
    )
for _name, _count in {"too-many-wires": 7, "too-few-wires": 5}.items():
    damaged(
        wtns,
        _name,
        COUNTS,
        f"The header claims {_count} of the 6.",
        in_section(1, with_number(FIELD_BYTES, _count)),
    )
damaged(
    wtns,
    "section-1-short",
    COUNTS,
    "The count lacks its last byte, a zero.",
    in_section(1, lambda content: content[:-1]),
)

# Systems. Section 1 is the field; the counts of wires, outputs and public inputs; and last, that of constraints.
field_faults(r1cs, "field", 1, 0, BASE.p)
damaged(r1cs, "other-field", FIELD, "Another modulus.", with_number(28, 7))
damaged(
    r1cs,
    "too-many-wires",
    COUNTS,
    "The header claims 2^32 - 1.",
    in_section(1, with_number(FIELD_BYTES, HUGE)),
)
damaged(
    r1cs,
    "section-3-short",
    COUNTS,
    "The last label lacks a byte.",
    in_section(3, lambda content: content[:-1]),
)
damaged(
    r1cs,
    "too-many-constraints",
    COMPLETE,
    "The header claims 2^32 - 1.",
    in_section(1, with_number(-4, HUGE)),
)
damaged(
    r1cs,
    "one-constraint-more",
    COMPLETE,
    "The header claims four of the three.",
    in_section(1, with_number(-4, 4)),
)
damaged(
    r1cs,
    "too-few-constraints",
    COUNTS,
    "The header claims two of the three.",
    in_section(1, with_number(-4, 2)),
)
damaged(
    r1cs,
    "last-term-missing",
    COMPLETE,
    "The last combination announces a term that it lacks.",
    in_section(2, lambda content: content[: -layouts.TERM_BYTES]),
)
damaged(
    r1cs,
    "last-count-cut",
    COMPLETE,
    "The last combination is empty, and its count lacks a byte.",
    in_section(2, lambda content: content[: -layouts.TERM_BYTES - 4] + bytes(3)),
)
damaged(
    public_system,
    "as-many-inputs-as-wires",
    RANGE,
    "Wire 0 is counted too.",
    in_section(1, with_number(FIELD_BYTES + 8, 4)),
)
damaged(
    public_system,
    "one-output-too-many",
    RANGE,
    "With it there are as many public wires as wires.",
    in_section(1, with_number(FIELD_BYTES + 4, 1)),
)
damaged(
    r1cs,
    "inputs-overflow",
    RANGE,
    "Outputs and inputs add up to 1 in 32 bits.",
    in_section(1, with_number(FIELD_BYTES + 4, HUGE)),
)


def _term_offsets() -> list[int]:
    """Where each term of the cubic system starts in section 2."""
    offsets, position = [], 0
    for constraint in CUBIC.constraints:
        for terms in constraint:
            position += struct.calcsize("<I")
            for _ in terms:
                offsets.append(position)
                position += layouts.TERM_BYTES
    return offsets


_TERMS = _term_offsets()
damaged(
    r1cs, "unknown-wire", RANGE, "A constraint uses wire 6 of 6.", in_section(2, with_number(_TERMS[0], 6))
)
for _place, _index in {
    "second-b": 4,
    "first-of-three": 6,
    "middle-of-three": 7,
    "last-of-three": 8,
    "last-c": -1,
}.items():
    damaged(
        r1cs,
        f"unknown-wire-{_place}",
        RANGE,
        "That term uses wire 6 of 6.",
        in_section(2, with_number(_TERMS[_index], 6)),
    )
for _place, _index in {"first": 0, "middle": 6, "later": 7, "last": -1}.items():
    damaged(
        r1cs,
        f"{_place}-coefficient-plus-r",
        RANGE,
        "A second spelling.",
        in_section(2, plus(F.p, _TERMS[_index] + 4)),
    )
damaged(r1cs, "coefficient-r", RANGE, "0 is spelled r.", in_section(2, with_number(-32, F.p, 32)))

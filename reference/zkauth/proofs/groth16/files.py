"""The binary files of circom and snarkjs: systems, witnesses and proving keys."""

import struct
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import islice
from typing import Any

from zkauth.conventions import implements, require
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import BASE, G1, G2
from zkauth.primitives.curve import Curve, Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.groth16.container import (
    ELEMENT_BYTES,
    Kind,
    Section,
    check_field,
    check_present,
    read_element,
    read_sections,
    write_element,
    write_field,
    write_sections,
)
from zkauth.proofs.groth16.r1cs import Combination, R1cs
from zkauth.proofs.groth16.setup import ProvingKey
from zkauth.proofs.groth16.verifier import VerifyingKey

__all__ = [
    "read_key",
    "read_r1cs",
    "read_verifying_key",
    "read_witness",
    "write_key",
    "write_r1cs",
    "write_witness",
]

R1CS = Kind(b"r1cs", 1)
WTNS = Kind(b"wtns", 2)
ZKEY = Kind(b"zkey", 1)
GROTH16 = 1
"""The number of the proof system in a key's section 1."""
TEST_MARK = 1000
"""The id of the section that marks a test setup."""
MONTGOMERY = 2**256
MAX_DOMAIN = 2**27

_COUNTS = struct.Struct("<IIIIQI")  # Wires, outputs, public inputs, private inputs, labels, constraints.
_ELEMENT = struct.Struct("32s")
_TERM = struct.Struct("<I32s")  # Wire, coefficient.
_ENTRY = struct.Struct("<III32s")  # Matrix, row, wire, coefficient.


@implements("groth16.file-layout")
def read_r1cs(data: bytes) -> R1cs:
    """The system in an `.r1cs` file."""
    sections = read_sections(data, R1CS)
    check_present(sections, [1, 2, 3])
    check_field(sections[1], F)
    wires, outputs, public_inputs, _, _, count = _COUNTS.unpack(sections[1].rest(_COUNTS.size))
    sections[3].rest(8 * wires)
    coefficient = cache(partial(read_element, F))  # A large system has few different coefficients.
    constraints = []
    for _ in range(count):
        A, B, C = (_read_combination(sections[2], wires, coefficient) for _ in range(3))
        constraints.append((A, B, C))
    sections[2].rest(0)
    inputs = outputs + public_inputs
    _check_inputs(inputs, wires)
    return R1cs(wires, inputs, constraints)


def write_r1cs(system: R1cs) -> bytes:
    """An `.r1cs` file."""
    counts = _COUNTS.pack(system.wires, 0, system.inputs, 0, system.wires, len(system.constraints))
    encoded = cache(lambda coefficient: write_element(coefficient % F.p))
    combinations = []
    for constraint in system.constraints:
        for terms in constraint:
            pairs = [_TERM.pack(wire, encoded(terms[wire])) for wire in sorted(terms)]
            combinations.append(struct.pack("<I", len(pairs)) + b"".join(pairs))
    labels = struct.pack(f"<{system.wires}Q", *range(system.wires))
    return write_sections(R1CS, {1: write_field(F) + counts, 2: b"".join(combinations), 3: labels})


@implements("groth16.file-layout")
def read_witness(data: bytes) -> list[int]:
    """The values in a `.wtns` file."""
    sections = read_sections(data, WTNS)
    check_present(sections, [1, 2])
    check_field(sections[1], F)
    wires = int.from_bytes(sections[1].rest(4), "little")
    values = sections[2].rest(ELEMENT_BYTES * wires)
    return [read_element(F, value) for (value,) in _unpacked(_ELEMENT, values)]


def write_witness(witness: Sequence[int]) -> bytes:
    """A `.wtns` file."""
    header = write_field(F) + struct.pack("<I", len(witness))
    return write_sections(WTNS, {1: header, 2: b"".join(map(write_element, witness))})


def read_verifying_key(data: bytes) -> VerifyingKey:
    """The verifying key in a `.zkey` file, without reading the rest."""
    return _read_header(read_sections(data, ZKEY)).verifying_key


@implements("groth16.file-layout")
def read_key(data: bytes) -> ProvingKey:
    """The proving key in a `.zkey` file."""
    sections = read_sections(data, ZKEY)
    header = _read_header(sections)
    private_wires = header.wires - len(header.verifying_key.ic)
    u = _read_list(G1, sections[5], header.wires)
    v = _read_list(G1, sections[6], header.wires)
    v2 = _read_list(G2, sections[7], header.wires)
    k = _read_list(G1, sections[8], private_wires)
    H = _read_list(G1, sections[9], header.n)
    # The rows come last: by now the file has shown that it is large enough to have n of them.
    a_rows, b_rows = _read_rows(sections[4], header.wires, len(H))
    return ProvingKey(header.verifying_key, header.beta, header.delta, a_rows, b_rows, u, v, v2, k, H)


def write_key(key: ProvingKey) -> bytes:
    """A `.zkey` file, with no record of a ceremony."""
    public = key.verifying_key
    header = [
        write_field(BASE),
        write_field(F),
        struct.pack("<III", len(key.u), len(public.ic) - 1, len(key.H)),
        _write_points(G1, [public.alpha, key.beta]),
        _write_points(G2, [public.beta, public.gamma]),
        _write_points(G1, [key.delta]),
        _write_points(G2, [public.delta]),
    ]
    sections = {
        1: struct.pack("<I", GROTH16),
        2: b"".join(header),
        3: _write_points(G1, public.ic),
        4: _write_rows(key),
        5: _write_points(G1, key.u),
        6: _write_points(G1, key.v),
        7: _write_points(G2, key.v2),
        8: _write_points(G1, key.k),
        9: _write_points(G1, key.H),
        10: bytes(68),
    }
    if public.marked_test:
        sections[TEST_MARK] = b""
    return write_sections(ZKEY, sections)


@dataclass(frozen=True)
class _Header:
    """Sections 1 to 3 of a key. `beta` and `delta` are in G1."""

    verifying_key: VerifyingKey
    beta: Point
    delta: Point
    wires: int
    n: int


def _read_header(sections: Mapping[int, Section]) -> _Header:
    # A key of another proof system has other sections, and should be refused for what it is.
    check_present(sections, [1, 2])
    system = int.from_bytes(sections[1].rest(4), "little")
    require(system == GROTH16, "groth16.file-field", "proof-system", found=system, allowed=GROTH16)
    header = sections[2]
    check_field(header, BASE)
    check_field(header, F)
    check_present(sections, range(3, 10))

    wires, inputs, n = struct.unpack("<III", header.take(12))
    _check_inputs(inputs, wires)
    require(n.bit_count() == 1, "groth16.file-range", "domain-shape", found=n, allowed="a power of two")
    require(n <= MAX_DOMAIN, "groth16.file-range", "domain-size", found=n, allowed="at most 2^27")

    # The verifying key's points get every check, so they go through the usual decoder.
    groups = (G1, G1, G2, G2, G1, G2)
    encodings = [BASE.encode(*_read_coordinates(header.take(_point_size(group)))) for group in groups]
    header.rest(0)
    alpha, beta_1, beta_2, gamma, delta_1, delta_2 = encodings
    public = VerifyingKey.decode(alpha, beta_2, gamma, delta_2, ic=[])
    beta, delta = (bn254.decode(G1, encoded) for encoded in (beta_1, delta_1))
    ic = _read_list(G1, sections[3], inputs + 1)
    return _Header(replace(public, ic=ic, marked_test=TEST_MARK in sections), beta, delta, wires, n)


def _check_inputs(inputs: int, wires: int) -> None:
    require(
        inputs < wires,
        "groth16.file-range",
        "inputs",
        found=f"{inputs} public inputs",
        allowed=f"fewer than the {wires} wires",
    )


def _unpacked(layout: struct.Struct, data: memoryview) -> Iterator[tuple[Any, ...]]:
    """Not `iter_unpack`, which holds on to the buffer.

    Python 3.11 can crash when it collects such an iterator, left unfinished by a rejection.
    """
    for offset in range(0, len(data), layout.size):
        yield layout.unpack_from(data, offset)


def _read_combination(body: Section, wires: int, coefficient: Callable[[bytes], int]) -> Combination:
    allowed = f"a wire below {wires}"
    terms: dict[int, int] = {}
    (count,) = struct.unpack("<I", body.take(4))
    for wire, value in _unpacked(_TERM, body.take(_TERM.size * count)):
        require(wire < wires, "groth16.file-range", "wire", found=wire, allowed=allowed)
        terms[wire] = (terms.get(wire, 0) + coefficient(value)) % F.p
    return terms


def _read_rows(section: Section, wires: int, n: int) -> tuple[Sequence[Combination], Sequence[Combination]]:
    scale = F.inverse(MONTGOMERY**2)
    coefficient = cache(lambda encoded: read_element(F, encoded) * scale % F.p)
    allowed_row = f"a row below {n}"
    allowed_wire = f"a wire below {wires}"
    a_rows: dict[int, dict[int, int]] = {}
    b_rows: dict[int, dict[int, int]] = {}
    count = section.number()
    for matrix, row, wire, value in _unpacked(_ENTRY, section.rest(_ENTRY.size * count)):
        require(matrix < 2, "groth16.file-range", "matrix", found=matrix, allowed="0 or 1")
        require(row < n, "groth16.file-range", "row", found=row, allowed=allowed_row)
        require(wire < wires, "groth16.file-range", "wire", found=wire, allowed=allowed_wire)
        terms = (a_rows if matrix == 0 else b_rows).setdefault(row, {})
        term = coefficient(value)  # Shared with its equals, which saves much memory.
        terms[wire] = (terms[wire] + term) % F.p if wire in terms else term
    return [a_rows.get(row, {}) for row in range(n)], [b_rows.get(row, {}) for row in range(n)]


def _write_rows(key: ProvingKey) -> bytes:
    encoded = cache(lambda coefficient: write_element(coefficient * MONTGOMERY**2 % F.p))
    packed_rows = []
    for matrix, rows in enumerate([key.a_rows, key.b_rows]):
        for row, terms in enumerate(rows):
            entries = [_ENTRY.pack(matrix, row, wire, encoded(terms[wire])) for wire in sorted(terms)]
            packed_rows.append(b"".join(entries))
    body = b"".join(packed_rows)
    return struct.pack("<I", len(body) // _ENTRY.size) + body


def _point_size(group: Curve) -> int:
    return 64 if group is G1 else 128


def _read_list(group: Curve, section: Section, count: int) -> list[Point]:
    size = _point_size(group)
    data = section.rest(count * size)
    coordinates = _read_coordinates(data)
    points = []
    for _ in range(0, len(data), size):
        values = list(islice(coordinates, size // ELEMENT_BYTES))
        points.append(bn254.from_coordinates(group, values))
    return points


def _read_coordinates(data: memoryview) -> Iterator[int]:
    scale = BASE.inverse(MONTGOMERY)
    return (read_element(BASE, value) * scale % BASE.p for (value,) in _unpacked(_ELEMENT, data))


def _write_points(group: Curve, points: Iterable[Point]) -> bytes:
    coordinates = (coordinate for P in points for coordinate in bn254.coordinates(group, P))
    return b"".join([write_element(coordinate * MONTGOMERY % BASE.p) for coordinate in coordinates])

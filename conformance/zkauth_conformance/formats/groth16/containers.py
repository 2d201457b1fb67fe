"""The binary files of circom and snarkjs, at any size."""

from mmap import ACCESS_READ, mmap
from typing import cast

from zkauth import Rejected
from zkauth.primitives.bn254 import BASE
from zkauth.primitives.field import BN254_SCALAR
from zkauth.proofs.groth16.container import Kind, Section, check_present, read_sections
from zkauth_conformance import spec
from zkauth_conformance.formats.groth16 import relatives
from zkauth_conformance.formats.groth16.relatives import RelativeFound
from zkauth_conformance.reading.documents import Document

_LETTERS = (b"zkey", b"r1cs", b"wtns", b"ptau")
_OTHER_SYSTEMS = {2: relatives.PLONK, 10: relatives.FFLONK}
_MAX_SECTIONS = 1000


def is_container(document: Document) -> bool:
    return document.start[:4] in _LETTERS


def whole(document: Document) -> bytes:
    """A large file is mapped, so that only the parts that are looked at are read."""
    sections = int.from_bytes(document.start[8:12], "little")
    if sections > _MAX_SECTIONS:
        raise ValueError(f"{sections:,} sections, more than the limit of {_MAX_SECTIONS:,}")
    if not document.is_over_limit or not document.path.is_file():
        return document.data
    with document.path.open("rb") as file:
        return cast(bytes, mmap(file.fileno(), 0, access=ACCESS_READ))


def in_words(rejection: Rejected) -> str:
    sentence = spec.requirements()[rejection.requirement].sentence
    return f"found {rejection.found}; allowed {rejection.allowed}. {sentence}"


def read_curve(header: Section) -> str:
    """The name of the curve that has the field which the header states next."""
    width = header.number()
    modulus = header.number(min(width, 128))
    if modulus in (BASE.p, BN254_SCALAR.p):
        return "BN254"
    for curve in relatives.BLS12_CURVES:
        if modulus in (curve.p, curve.r):
            return curve.name
    return f"another field, of {modulus.bit_length()} bits"


def check_zkey_is_ours(data: bytes) -> None:
    """Raises `Unsupported` for the key of a relative, and `Rejected` for a broken file."""
    sections = read_sections(data, Kind(b"zkey", 1))
    check_present(sections, [1, 2])
    system = sections[1].number()
    if system in _OTHER_SYSTEMS:
        raise RelativeFound(_OTHER_SYSTEMS[system], f"a .zkey whose protocol is number {system}")
    curve = read_curve(sections[2])
    if curve.startswith("BLS12"):
        raise RelativeFound(relatives.over(curve), "a .zkey with the modulus of that curve")

"""Relatives of Groth16 over BN254, which we know by sight and do not verify."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from zkauth_conformance.errors import printable
from zkauth_conformance.examination.claims import Unsupported
from zkauth_conformance.formats.groth16.members import member, named, plain, search
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading


@dataclass(frozen=True)
class Relative:
    name: str
    producer: str
    advice: str


class RelativeFound(Unsupported):
    """`evidence` says how the file shows what it is. It is certain if no other system's file could have it."""

    def __init__(
        self, relative: Relative, evidence: str, place: str = "", *, is_certain: bool = True
    ) -> None:
        message = f"{place}{relative.name} is not supported ({evidence}); {relative.advice}"
        super().__init__(printable(message, 1000))
        self.relative = relative
        self.evidence = evidence
        self.is_certain = is_certain


_BARE_PROOF = "the bare Groth16 proof in it verifies here, given its key and its public inputs"

PLONK = Relative("PLONK", "snarkjs", "use snarkjs plonk verify")
FFLONK = Relative("FFLONK", "snarkjs", "use snarkjs fflonk verify")
GNARK_PLONK = Relative("PLONK", "gnark", "use gnark's plonk.Verify")
PACKED_PLONK = Relative("PLONK or FFLONK", "snarkjs or gnark", "use its producer's verifier")
COMMITMENTS = Relative("Groth16 with gnark's commitments", "gnark", "use gnark's groth16.Verify")
RISC_ZERO = Relative("a RISC Zero receipt", "RISC Zero", f"use RISC Zero's verifier; {_BARE_PROOF}")
SP1 = Relative("an SP1 receipt", "SP1", f"use SP1's verifier; {_BARE_PROOF}")
SEAL = Relative(
    "a RISC Zero seal or an SP1 proof", "RISC Zero or SP1", f"use its producer's verifier; {_BARE_PROOF}"
)

_BN254_LABELS = ("bn128", "bn254", "altbn128", "bn256")
_POINT_NAMES = ("pia", "a", "ar", "vkalpha1", "alphag1", "alpha")
_CURVE_LABELS = {"bls12381": "BLS12-381", "bls12377": "BLS12-377", "bw6761": "BW6-761"}

_BLS12_381_X = -0xD201000000010000
_BLS12_377_X = 0x8508C00000000001


@dataclass(frozen=True)
class Bls12:
    """The curve y² = x³ + b of the BLS12 family, whose moduli follow from its parameter."""

    name: str
    parameter: int
    b: int

    @property
    def r(self) -> int:
        return self.parameter**4 - self.parameter**2 + 1

    @property
    def p(self) -> int:
        return (self.parameter - 1) ** 2 * self.r // 3 + self.parameter


BLS12_CURVES = (Bls12("BLS12-381", _BLS12_381_X, 4), Bls12("BLS12-377", _BLS12_377_X, 1))


def over(curve: str) -> Relative:
    return Relative(
        f"Groth16 over {curve}", "unknown", "only BN254 (bn128) is, so use its producer's verifier"
    )


@contextmanager
def reading(document: Document) -> Iterator[None]:
    """Put the file's name in front of whatever keeps it from being read."""
    try:
        with blaming(document.path):
            yield
    except RelativeFound as found:
        raise RelativeFound(found.relative, found.evidence, f"{document.path}: ") from None


def check_object(members: dict[str, Any]) -> None:
    """Refuse a JSON object whose labels or members are those of a relative."""
    _check_receipt(members)
    _check_protocol(members)
    curve = member(members, "curve", "curveid", "ellipticcurveid", "elipticcurveid")
    if not isinstance(curve, str) or plain(curve) in _BN254_LABELS:
        return
    points = search(
        members, lambda inner: [Reading(name, name) for name in named(inner, _POINT_NAMES)], depth=1
    )
    if points or "groth16" in members.values():
        name = _CURVE_LABELS.get(plain(curve), curve[:40])
        raise RelativeFound(over(name), f"its curve is {curve[:40]}")


def _check_protocol(members: dict[str, Any]) -> None:
    protocol = member(members, "protocol", "scheme")
    label = plain(protocol) if isinstance(protocol, str) else ""
    labelled = {
        "plonk": PLONK,
        "fflonk": FFLONK,
        "gm17": Relative("GM17", "ZoKrates", "use zokrates verify"),
        "marlin": Relative("Marlin", "ZoKrates", "use zokrates verify"),
        "original": Relative("Pinocchio", "snarkjs", "use the snarkjs that made it"),
    }
    if label in labelled:
        raise RelativeFound(labelled[label], f"its protocol is {protocol}")
    telling_members = {
        ("Wxi", "Wxiw"): PLONK,
        ("Qm", "X_2"): PLONK,
        ("polynomials", "evaluations"): FFLONK,
        ("C0", "X_2"): FFLONK,
        ("LRO", "BatchedProof"): GNARK_PLONK,
        ("Qk", "Kzg"): GNARK_PLONK,
    }
    for names, relative in telling_members.items():
        if members.keys() >= set(names):
            raise RelativeFound(relative, f"it has {' and '.join(names)}")


def _check_receipt(members: dict[str, Any]) -> None:
    names = {plain(name) for name in members}
    if "seal" in names:
        raise RelativeFound(RISC_ZERO, "it has a seal")
    if "journal" in names and not names.isdisjoint({"inner", "imageid", "proof"}):
        raise RelativeFound(RISC_ZERO, "it has a journal")
    if "sp1version" in names:
        raise RelativeFound(SP1, "it has sp1_version")
    if {"encodedproof", "rawproof"} <= names:
        raise RelativeFound(SP1, "it has encoded_proof and raw_proof")
    names_a_program = not names.isdisjoint({"vkey", "vkeyhash", "programvkey"})
    if names_a_program and isinstance(member(members, "publicvalues"), str):
        raise RelativeFound(SP1, "it has a program's vkey and public values")


def check_serialised_receipt(data: bytes) -> None:
    """Refuse the files in which the Rust libraries of RISC Zero and SP1 save a proof."""
    if data[1:7] == b"\x65inner":
        raise RelativeFound(RISC_ZERO, "CBOR that opens with the member inner")
    # The kind of proof in 4 bytes, the length of a string in 8, and the first public input in decimal.
    if re.match(rb"[\x02\x03]\0{3}[\x40-\x4e]\0{7}[0-9]{64}", data):
        raise RelativeFound(SP1, "it opens as SP1ProofWithPublicValues does in bincode")


def opens_with_bls12_381(data: bytes, size: int) -> bool:
    """Whether a point of G1 of `size` bytes comes first, big-endian with its flags, as Zcash encodes it."""
    curve = BLS12_CURVES[0]
    x = int.from_bytes(data[:48], "big") % 2**381
    y = int.from_bytes(data[48:96], "big")
    y_squared = (x * x * x + curve.b) % curve.p
    if size == 96:
        return y * y % curve.p == y_squared
    is_compressed = data[0] >> 6 == 0b10
    return is_compressed and x < curve.p and pow(y_squared, (curve.p - 1) // 2, curve.p) == 1


def check_coordinates(point: Sequence[int]) -> None:
    """Refuse a point of G1 whose coordinates are both too large for BN254."""
    x, y = point
    if min(x, y).bit_length() <= 264:
        return
    for curve in BLS12_CURVES:
        if (y * y - x * x * x - curve.b) % curve.p == 0:
            raise RelativeFound(over(curve.name), "its points are on that curve")
    evidence = f"its coordinates have {max(x, y).bit_length()} bits"
    raise RelativeFound(over("a larger curve"), evidence)

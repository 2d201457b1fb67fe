"""Barretenberg's `proof`, `vk` and `public_inputs`."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.proofs.ultrahonk import AZTEC, Setup, VerifyingKey, verify
from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Acceptance, Claim, Description, Given, Source
from zkauth_conformance.operations import ultrahonk as operations
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming, hex_member, read_bytes, read_json, read_value
from zkauth_conformance.reading.text import parse_number, sniff_encoding


def read_setup(folder: Path, points: int = 0) -> Setup:
    """From `bn254_g2.dat` and the start of `bn254_g1.dat`."""
    tau, powers = read_bytes(folder / "bn254_g2.dat"), b""
    if points:
        with blaming(folder / "bn254_g1.dat"), (folder / "bn254_g1.dat").open("rb") as file:
            if len(powers := file.read(64 * points)) < 64 * points:
                raise ValueError(f"holds fewer than {points} points")
    with blaming(folder):
        try:
            setup = Setup.decode(tau, powers)
        except Rejected as rejection:
            raise ValueError(f"a point of the setup breaks {rejection.requirement}") from None
        if not setup.is_consistent():
            raise ValueError("its points are not the powers of one secret")
    return setup


def _words(path: Path, member: str) -> bytes:
    """Raw words start with zeros, which would pass for UTF-16. Hex in UTF-16 has no two in a row."""
    data = read_bytes(path)
    if bytes(2) in data[:32] and len(data) % 32 == 0:
        return data
    content = read_value(path)
    found = hex_member(path, content, [member]) if isinstance(content, dict) else content
    if found is None:
        raise UsageError(f"{path}: the object has no member {member}")
    return found


def _inputs(path: Path) -> list[int]:
    data = read_bytes(path)
    with blaming(path):
        opening = data[:64].decode(sniff_encoding(data), "replace").lstrip("\ufeff \t\r\n")
        if opening.startswith("["):  # No element starts with that byte.
            return [*map(parse_number, read_json(path))]
        if len(words := _words(path, "public_inputs") if data else b"") % 32:
            raise ValueError("expected words of 32 bytes")
    return words_of(words)


def verify_files(proof: Path, key: Path | None, public: Path | None, srs: Path | None = None) -> str:
    if not key:
        raise UsageError("give --key FILE: Barretenberg's vk")
    verifying_key = VerifyingKey.decode(_words(key, "vk"))
    if not public and verifying_key.inputs > 8:
        raise UsageError("this key has public inputs; give them with --public FILE")
    inputs, setup = _inputs(public) if public else [], read_setup(srs) if srs else AZTEC
    flavour = verify(verifying_key, inputs, _words(proof, "proof"), setup)
    kind = f"Barretenberg {flavour.version}, {flavour.hash}, {'with' if flavour.zk else 'without'} zero knowledge"
    return kind + "; insecure: proofs of this kind can be forged" * (flavour.old and flavour.zk)


@dataclass(frozen=True)
class _Files(Claim):
    given: Given
    sources: Sequence[Source] = ()

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        key, public = (each.path if each else None for each in (self.given.key, self.given.public))
        return Acceptance(verify_files(self.given.proof.path, key, public, self.given.srs))

    def operation_input(self) -> operations.Claim:
        key, public = self.given.key, self.given.public
        if not key:
            raise UsageError("give --key FILE")
        setup = read_setup(self.given.srs) if self.given.srs else AZTEC
        return operations.Claim(
            key=_words(key.path, "vk"),
            inputs=[x.to_bytes(32, "big") for x in (_inputs(public.path) if public else [])],
            proof=_words(self.given.proof.path, "proof"),
            tau=operations.SetupFields.of(setup).tau,
        )


def recognises(given: Given) -> bool:
    return False


def read(given: Given) -> Claim:
    return _Files(given)


def describe(document: Document) -> list[Description]:
    return []

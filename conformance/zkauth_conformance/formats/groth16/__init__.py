"""snarkjs's three files."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from zkauth.conventions import Observer, unobserved
from zkauth.proofs.groth16 import VerifyingKey, verify
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Acceptance, Claim, Description, Given, Source
from zkauth_conformance.formats._snarkjs import read_key, read_proof
from zkauth_conformance.operations import groth16 as operations
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming, read_json
from zkauth_conformance.reading.text import parse_number


def remark_on(key: VerifyingKey) -> str:
    return "test setup: proofs under this key can be forged" if key.is_test else ""


def verify_files(proof: Path, key: Path | None, public: Path | None) -> str:
    if not key:
        raise UsageError("give --key FILE: snarkjs's verification_key.json, or a .zkey")
    verifying_key, listed = read_key(key), read_json(public) if public else []
    with blaming(public or proof):
        if not isinstance(listed, list):
            raise ValueError("expected a JSON list of numbers")
        inputs = [parse_number(number) for number in listed]
    if not public and len(verifying_key.ic) > 1:
        raise UsageError("this key has public inputs; give them with --public FILE")
    verify(verifying_key, inputs, read_proof(proof))
    return remark_on(verifying_key)


@dataclass(frozen=True)
class _Files(Claim):
    given: Given
    sources: Sequence[Source] = ()

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        key, public = (each.path if each else None for each in (self.given.key, self.given.public))
        return Acceptance(verify_files(self.given.proof.path, key, public))

    def operation_input(self) -> operations.Claim:
        key, public = self.given.key, self.given.public
        if not key:
            raise UsageError("give --key FILE")
        return operations.Claim(
            key=operations.KeyFields.of(read_key(key.path)),
            inputs=[parse_number(x).to_bytes(32, "big") for x in (public.json if public else [])],
            proof=read_proof(self.given.proof.path).encode(),
        )


def recognises(given: Given) -> bool:
    return False


def read(given: Given) -> Claim:
    return _Files(given)


def describe(document: Document) -> list[Description]:
    return []

"""A proof of zcash/halo2, its pinned key, and its instances as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2 import read_key, verify
from zkauth_conformance import spec
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Acceptance, Claim, Description, Given, Source
from zkauth_conformance.operations import halo2 as operations
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming, hex_member, read_json, read_text, read_value
from zkauth_conformance.reading.text import parse_number


def _listed(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise ValueError("expected a list for each circuit, of a list for each instance column, of numbers")
    return value


def verify_files(proof: Path, key: Path | None, public: Path | None) -> str:
    if not key:
        raise UsageError("give --key FILE: the debug text of the pinned verifying key")
    with blaming(key):
        try:
            verifying_key = read_key(read_text(key))
        except Rejected as rejection:
            raise ValueError(
                f"not a usable key: {spec.requirements()[rejection.requirement].sentence}"
            ) from None
    given = read_json(public) if public else [[[]] * verifying_key.system.columns["Instance"]]
    with blaming(public or proof):
        instances = [
            [[*map(parse_number, _listed(column))] for column in _listed(table)] for table in _listed(given)
        ]
    content = read_value(proof)
    verify(
        verifying_key,
        instances,
        (hex_member(proof, content, ["proof"]) or b"") if isinstance(content, dict) else content,
    )
    return ""


@dataclass(frozen=True)
class _Files(Claim):
    given: Given
    sources: Sequence[Source] = ()

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        key, public = (each.path if each else None for each in (self.given.key, self.given.public))
        return Acceptance(verify_files(self.given.proof.path, key, public))

    def operation_input(self) -> operations.Claim:
        key, public = self.given.key, self.given.public
        if not key or not public:
            raise UsageError("give --key FILE and --public FILE")
        instances = [[FP.encode(*map(parse_number, column)) for column in table] for table in public.json]
        return operations.Claim(key=key.text.encode(), instances=instances, proof=self.given.proof.data)


def recognises(given: Given) -> bool:
    return False


def read(given: Given) -> Claim:
    return _Files(given)


def describe(document: Document) -> list[Description]:
    return []

"""A ZK-Auth proof as JSON, bare or in a request's body, and the server's secrets as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from zkauth.conventions import Observer, unobserved
from zkauth.profiles.stark_legacy import verify
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Acceptance, Claim, Description, Given, Source
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.text import parse_number

_DANGER = "insecure: a stark-legacy proof reveals its witness"


@dataclass(frozen=True)
class LegacyClaim(Claim):
    proof: Any = field(repr=False)
    server_secret: str = field(repr=False)
    server_pepper: str = field(repr=False)
    stored_commitment: int | None
    sources: Sequence[Source]

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        verify(self.proof, self.server_secret, self.server_pepper, self.stored_commitment, observe=observe)
        return Acceptance(dangers=[_DANGER])


def _proof_in(document: Document) -> Any:
    return document.members.get("proof", document.members)


def _holds_proof(document: Document) -> bool:
    proof = _proof_in(document)
    return isinstance(proof, dict) and proof.keys() >= {"proof_type", "public_inputs"}


def recognises(given: Given) -> bool:
    return _holds_proof(given.proof)


def read(given: Given) -> LegacyClaim:
    if given.public:
        raise UsageError("a stark-legacy proof holds its public inputs; leave out --public")
    if not given.key:
        raise UsageError("give --key FILE, a JSON object with server_secret and server_pepper")
    for document in (given.proof, given.key):
        if not isinstance(document.json, dict):
            raise document.error("expected a JSON object")
    secrets = given.key.members
    for name in ("server_secret", "server_pepper"):
        if not isinstance(secrets.get(name), str):
            raise given.key.error(f"{name} is missing or is not a string")
    with blaming(given.key.path):
        stored = parse_number(secrets["stored_commitment"]) if "stored_commitment" in secrets else None
    sources = [
        Source("proof", given.proof.path, "ZK-Auth's JSON"),
        Source("key", given.key.path, "the server's secrets"),
    ]
    return LegacyClaim(
        _proof_in(given.proof), secrets["server_secret"], secrets["server_pepper"], stored, sources
    )


def describe(document: Document) -> list[Description]:
    if not _holds_proof(document):
        return []
    facts: dict[str, str | int | list[str]] = {"type": str(_proof_in(document)["proof_type"])}
    return [Description("proof", "stark-legacy", "ZK-Auth", "JSON", facts, [_DANGER])]

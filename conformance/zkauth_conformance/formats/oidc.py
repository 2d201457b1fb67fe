"""A zkLogin proof with the parts of its statement, under Sui's names or ours."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from zkauth.conventions import Observer, unobserved
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles import oidc
from zkauth.profiles.oidc.token import base64url_decode
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.examination.claims import Acceptance, Claim, Description, Given, Source
from zkauth_conformance.formats._snarkjs import proof_from, read_key, read_proof
from zkauth_conformance.formats.groth16 import remark_on
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming, read_object, read_value
from zkauth_conformance.reading.text import parse_hex, parse_number
from zkauth_conformance.wire import Json


def _member(members: Any, kind: type, *names: str) -> Any:
    value = next((members[name] for name in names if isinstance(members, dict) and name in members), None)
    if kind is int and value is not None:
        try:
            return parse_number(value)
        except ValueError as error:
            raise ValueError(f"{names[0]}: {error}") from None
    if not isinstance(value, kind):
        raise ValueError(f"{names[0]} is missing, or has the wrong type")
    return value


def statement_from(members: Json) -> oidc.Statement:
    run, jwk = _member(members, dict, "iss_base64_details", "issBase64Details"), _member(members, dict, "jwk")
    if jwk.get("e", "AQAB") != "AQAB" or members.get("circuit", "v1") not in ("v1", "v2"):
        raise ValueError("the JWK's exponent must be AQAB, and circuit v1 or v2")
    return oidc.Statement(
        ephemeral_key=parse_hex(_member(members, str, "ephemeral_public_key_hex", "ephemeral_key")),
        max_epoch=_member(members, int, "max_epoch", "maxEpoch"),
        zk_id=F.encode(min(_member(members, int, "address_seed", "addressSeed", "zk_id"), F.p)),
        header=_member(members, str, "header_base64", "headerBase64"),
        iss_base64=_member(run, str, "value"),
        index_mod_4=_member(run, int, "indexMod4", "index_mod_4"),
        modulus=int.from_bytes(base64url_decode(_member(jwk, str, "n").rstrip("=")), "big"),
        suite=oidc.V2 if members.get("circuit") == "v2" else oidc.V1,
    )


def verify_files(proof: Path, key: Path | None, public: Path | None) -> str:
    """The statement's parts may be in the proof's file, in the public one, or shared between them."""
    if not key:
        raise UsageError("give --key FILE: the circuit's verifying key in snarkjs's JSON, or a .zkey")
    verifying_key, content = read_key(key), read_value(proof)
    members = (content if isinstance(content, dict) else {}) | (read_object(public) if public else {})
    with blaming(public or proof):
        statement, kid = statement_from(members), _member(members["jwk"], str, "kid")
    with blaming(proof):
        points = proof_from(members["proofPoints"]) if "proofPoints" in members else read_proof(proof)
    issuer = oidc.verify(oidc.Trust(verifying_key, lambda _: {kid: statement.modulus}), statement, points)
    return "; ".join(filter(None, [f"if the JWK is one of {printable(issuer)}", remark_on(verifying_key)]))


@dataclass(frozen=True)
class _Files(Claim):
    given: Given
    sources: Sequence[Source] = ()

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        key, public = (each.path if each else None for each in (self.given.key, self.given.public))
        return Acceptance(verify_files(self.given.proof.path, key, public))


def recognises(given: Given) -> bool:
    return False


def read(given: Given) -> Claim:
    return _Files(given)


def describe(document: Document) -> list[Description]:
    return []

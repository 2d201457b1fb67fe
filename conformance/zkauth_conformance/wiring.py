"""From the options of `zkauth serve` to each profile's router."""

import os
from collections.abc import Sequence
from pathlib import Path

from fastapi import APIRouter
from pydantic import ConfigDict, Field, ValidationError

from zkauth import Rejected
from zkauth.profiles.attributes import PinnedKey, Policy
from zkauth.profiles.attributes.circuits import ROWS
from zkauth.profiles.attributes.relations import RELATIONS, Relation
from zkauth.profiles.oidc import Trust
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2
from zkauth.proofs.schnorr import decode_public_key
from zkauth.proofs.ultrahonk import VerifyingKey
from zkauth_conformance.errors import UsageError
from zkauth_conformance.formats._snarkjs import read_key
from zkauth_conformance.formats.ultrahonk import read_setup
from zkauth_conformance.reading.files import blaming, read_object
from zkauth_conformance.reading.text import parse_hex
from zkauth_service.attributes.testing import ISSUER, forgeable_setup
from zkauth_service.fields import Name
from zkauth_service.http import attributes, oidc, schnorr, stark
from zkauth_service.http.messages import Body
from zkauth_service.oidc import key_sets
from zkauth_service.oidc.issuers import Issuers
from zkauth_service.service import Service


def password_routers(
    service: Service, patterns: Sequence[int], *, offer_pbkdf2: bool = True
) -> dict[str, APIRouter]:
    shared_pepper = os.environ.get("ZKAUTH_SHARED_PEPPER", "").encode()
    try:
        offered = stark.router(service, patterns=[2, *patterns], shared_pepper=shared_pepper)
    except Rejected:
        raise UsageError(
            "pattern 1 needs ZKAUTH_SHARED_PEPPER: 16 bytes or more, and no other secret"
        ) from None
    suites = [ARGON2ID, PBKDF2] if offer_pbkdf2 else [ARGON2ID]
    return {"schnorr": schnorr.router(service, suites=suites), "stark": offered}


def oidc_router(
    service: Service,
    key: Path | None,
    issuers: Sequence[str],
    length: int,
    allow_test: bool,
    audiences: Sequence[str] = (),
) -> dict[str, APIRouter]:
    if audiences and not length:
        raise UsageError("--oidc-audience is for the proof service, and needs --oidc-prover")
    if "" in audiences:
        raise UsageError("--oidc-audience takes an application's client id, and this one is empty")
    if not (key or issuers or length):
        return {}
    if not key or not issuers:
        raise UsageError("oidc needs both --oidc-key and --oidc-issuer")
    if length and (length % 64 or length < 256 or key.suffix != ".zkey"):
        raise UsageError("--oidc-prover takes a multiple of 64 from 256 up, and --oidc-key then a .zkey")
    sources = {issuer: source for issuer, _, source in (given.partition("=") for given in issuers)}
    for source in sources.values():
        if key_sets.is_file(source):
            read_object(Path(source))
    trust = Trust(read_key(key), Issuers(sources))
    return {
        "oidc": oidc.router(
            service,
            trust,
            proving_key=key if length else None,
            token_bytes=length,
            audiences=audiences,
            allow_test_setup=allow_test,
        )
    }


def attributes_router(
    service: Service, issuer: str, policy_file: Path | None, srs: Path | None, allow_test: bool
) -> dict[str, APIRouter]:
    if not issuer:
        if policy_file or srs:
            raise UsageError("attributes needs --attributes-issuer")
        return {}
    try:
        decode_public_key(key := ISSUER.public_key if issuer == "test" else parse_hex(issuer))
    except (ValueError, Rejected):
        raise UsageError("--attributes-issuer takes an Ed25519 public key in hex, or `test`") from None
    if not srs and not allow_test:
        raise UsageError("attributes needs --srs DIR, or --allow-test-setup")
    policy, others = _read_policy(policy_file) if policy_file else (Policy(), [])
    setup = read_setup(srs, ROWS) if srs else forgeable_setup()
    keys = [*(PinnedKey.of_reference(relation, setup) for relation in RELATIONS), *others]
    return {
        "attributes": attributes.router(
            service, key, setup, policy=policy, keys=keys, allow_test_setup=allow_test
        )
    }


class _KeyEntry(Body):
    relation: Relation
    key: str
    prover: Name
    circuit_hash: str


class _PolicyFile(attributes.PolicyBody):
    model_config = ConfigDict(extra="forbid")
    keys: list[_KeyEntry] = Field(default_factory=list)


def _read_policy(path: Path) -> tuple[Policy, list[PinnedKey]]:
    members = read_object(path)
    with blaming(path):
        try:
            read = _PolicyFile.model_validate(members)
            return read.policy(), [
                PinnedKey(
                    e.relation, VerifyingKey.decode(parse_hex(e.key)), e.prover, parse_hex(e.circuit_hash)
                )
                for e in read.keys
            ]
        except ValidationError as error:
            first = error.errors()[0]
            raise ValueError(f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from None
        except Rejected as rejection:
            raise ValueError(f"a key breaks {rejection.requirement}") from None

"""The routes of the `attributes` profile."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from secrets import token_bytes
from typing import Annotated, Any, Literal

import jwt
from fastapi import APIRouter, Request
from pydantic import Field

from zkauth.conventions import implements
from zkauth.profiles.attributes import Attestation, Group, PinnedKey, Policy, Presentation, Proof, Server
from zkauth.profiles.attributes.client import circuit_id
from zkauth.profiles.attributes.relations import RELATIONS, Relation
from zkauth.profiles.attributes.sybil import Source
from zkauth.proofs.ultrahonk import Setup
from zkauth_service.attributes import holders
from zkauth_service.attributes.testing import ISSUER, forgeable_setup
from zkauth_service.errors import ConfigurationError
from zkauth_service.fields import Hex, Hex32, Hex64, Name
from zkauth_service.http import messages
from zkauth_service.http.limits import Attempt
from zkauth_service.http.messages import KIB, MALFORMED, PROOF_INVALID, Body, Refusal, largest_body, refusing
from zkauth_service.service import Service

__all__ = ["router"]

PROFILE, SYBIL_SCOPE, TOKEN_LIFETIME = "attributes", "proof:sybil", 3600
_REPLIES = {
    "challenge": (400, "CHALLENGE_EXPIRED", "A nonce has expired"),
    "account.name-free": messages.NAME_TAKEN,
    "attributes.document-unique": (409, "DOCUMENT_IN_USE", "The document belongs to another account"),
}
_Codes = Annotated[list[Annotated[int, Field(gt=0, lt=2**32)]], Field(min_length=1, max_length=256)]


class PolicyBody(Body):
    min_age: int = Field(default=18, ge=0, le=150)
    min_score: int = Field(default=3500, ge=0, le=10_000)
    nationalities: dict[Name, _Codes] = Field(default_factory=dict, max_length=64)
    jurisdictions: dict[Name, _Codes] = Field(default_factory=dict, max_length=64)

    @classmethod
    def of(cls, policy: Policy) -> "PolicyBody":
        nationalities, jurisdictions = (
            {name: group.codes for name, group in groups.items()}
            for groups in (policy.nationalities, policy.jurisdictions)
        )
        limits = {"min_age": policy.min_age, "min_score": policy.min_score}
        return cls(**limits, nationalities=nationalities, jurisdictions=jurisdictions)

    def policy(self) -> Policy:
        nationalities, jurisdictions = (
            {name: Group(codes) for name, codes in groups.items()}
            for groups in (self.nationalities, self.jurisdictions)
        )
        return Policy(self.min_age, self.min_score, nationalities, jurisdictions)


class Published(PolicyBody):
    issuer: Hex32
    circuit_ids: list[Hex32]


class Registration(Body):
    username: Name
    base_commitment: Hex32


class Registered(Body):
    status: Literal["registered"]


class Wanted(Body):
    username: Name
    audience: Name
    relation: Relation


class Nonce(Body):
    nonce: Hex32


class AttestationBody(Body):
    source: Source
    identifier: Name
    claims: dict[Relation, Hex32]
    signature: Hex64


class ProofBody(Body):
    relation: Relation
    circuit_id: Hex32
    inputs: list[Hex32] = Field(max_length=16)
    proof: Hex


class PresentationBody(Body):
    username: Name
    audience: Name
    attestation: AttestationBody
    proofs: list[ProofBody] = Field(max_length=len(RELATIONS))
    scope: str = ""

    def presentation(self) -> Presentation:
        proofs = [Proof(**dict(proof)) for proof in self.proofs]
        return Presentation(self.username, self.audience, Attestation(**dict(self.attestation)), proofs)


class Verdicts(Body):
    verdicts: dict[Relation, str]


class Granted(Verdicts):
    access_token: str


class Token(Body):
    access_token: Annotated[str, Field(pattern="^[!-~]*$")]
    audience: Name


class Introspected(Verdicts):
    sybil_nullifier: str | None = None


@implements("http.attributes-routes", "http.attributes-token")
def router(
    service: Service,
    issuer: bytes,
    setup: Setup,
    *,
    policy: Policy | None = None,
    keys: Sequence[PinnedKey] | None = None,
    allow_test_setup: bool = False,
) -> APIRouter:
    """The routes, to be mounted under any prefix. `keys` defaults to those of the reference's circuits."""
    known = setup.is_test or setup.tau == forgeable_setup(1).tau or issuer == ISSUER.public_key
    if known and not allow_test_setup:
        raise ConfigurationError("anyone can forge under a test setup or issuer; pass --allow-test-setup")
    pinned = [PinnedKey.of_reference(relation, setup) for relation in RELATIONS] if keys is None else keys
    stores, secret = (service.store(PROFILE), service.records(PROFILE)), service.secrets.from_pepper("sybil")
    server = Server(
        service.realm, issuer, policy or Policy(), pinned, setup, *stores, secret, service.workers.run
    )
    ids = [circuit_id(each.key) for each in pinned]
    published = Published(**dict(PolicyBody.of(server.policy)), issuer=issuer, circuit_ids=ids)
    routes = messages.profile_router(service, PROFILE)

    @routes.get("/auth/policy")
    def get_policy() -> Published:
        """The terms of each rule, and the pinned circuits."""
        return published

    @routes.post("/auth/register")
    @messages.creates_account
    def register(body: Registration, request: Request) -> Registered:
        """Create an account."""
        with refusing("registration", _REPLIES, MALFORMED):
            server.register(body.username, body.base_commitment)
        Attempt.of(service, PROFILE, body.username, request).granted()
        return Registered(status="registered")

    @routes.post("/auth/challenge")
    def challenge(body: Wanted) -> Nonce:
        """Issue a nonce for one proof."""
        return Nonce(
            nonce=server.challenge(body.relation, body.username, body.audience, service.now(), token_bytes)
        )

    @routes.post("/auth/verify")
    @largest_body(256 * KIB)
    def verify(body: PresentationBody, request: Request) -> Granted:
        """Check a presentation, and issue a token for its audience."""
        attempt = Attempt.of(service, PROFILE, body.username, request)
        counted = replace(server, store=attempt.counting(server.store))
        handle = holders.handle_of(server.store.get_account(body.username))
        with refusing("presentation", _REPLIES, PROOF_INVALID):
            grant = counted.verify(body.presentation(), attempt.now)
        if holders.handle_of(server.store.get_account(body.username)) != handle:
            raise Refusal(*PROOF_INVALID)  # The account was made or removed during the checks.
        attempt.granted()
        nullifier = grant.nullifier if SYBIL_SCOPE in body.scope.split(" ") else None
        claims = Introspected(verdicts=dict(grant.verdicts), sybil_nullifier=nullifier).model_dump(
            exclude_none=True
        )
        claims["jti"] = holders.token_id(service.secrets, handle)
        claims |= {"iss": service.realm, "aud": body.audience, "exp": service.now() // 1000 + TOKEN_LIFETIME}
        token = jwt.encode(claims, _token_key(service.secrets.jwt_key), "HS256")
        return Granted(verdicts=dict(grant.verdicts), access_token=token)

    @routes.post("/auth/introspect", response_model_exclude_none=True)
    def introspect(body: Token) -> Introspected:
        """Tell a relying party what its token says."""
        claims = _live_claims(service, body)
        if not claims:
            raise Refusal(401, "NOT_AUTHENTICATED", "The token is not valid for this audience")
        return Introspected.model_validate(claims)

    return routes


def _live_claims(service: Service, token: Token) -> dict[str, Any]:
    """Empty unless the token is ours, is for this audience, has not expired and has outlived no account."""
    claims = _signed_claims(service, token)
    if not claims or service.now() >= 1000 * claims["exp"]:
        return {}
    if holders.has_ended(service.secrets, service.records(PROFILE), claims["jti"]):
        return {}
    return claims


def _signed_claims(service: Service, token: Token) -> dict[str, Any]:
    for jwt_key in service.secrets.verifying_keys(service.now()):
        with suppress(jwt.InvalidTokenError):
            return jwt.decode(
                token.access_token,
                _token_key(jwt_key),
                ["HS256"],
                {"require": ["exp", "jti"], "verify_exp": False},
                audience=token.audience,
                issuer=service.realm,
            )
    return {}


def _token_key(jwt_key: bytes) -> bytes:
    """Users choose the audience, so these tokens must not pass for sessions."""
    return jwt_key + b" attributes"

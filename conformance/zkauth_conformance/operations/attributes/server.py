"""The verifier's service, through a list of events."""

from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives.storage import MemoryRecords, MemoryStore
from zkauth.profiles.attributes import Attestation, Group, PinnedKey, Policy, Presentation, Proof, Server
from zkauth.profiles.attributes.relations import BINDING, Relation
from zkauth.profiles.attributes.sybil import Source
from zkauth.proofs.ultrahonk import Setup, VerifyingKey
from zkauth_conformance.histories import replay
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Hex, Model, Text


class AttestationFields(Model):
    source: Source
    identifier: Text
    claims: dict[Relation, Hex]
    signature: Hex


class ProofFields(Model):
    relation: Relation
    circuit_id: Hex
    inputs: list[Hex]
    proof: Hex


class Request(Model):
    action: Literal["register", "challenge", "verify"]
    now: int = Field(ge=2**40, lt=2**43)
    """In milliseconds."""
    username: Text
    base_commitment: Hex = b""
    audience: Text = ""
    relation: Relation = BINDING
    drawn: Hex = b""
    """In `challenge`, the 16 bytes that the server draws."""
    attestation: AttestationFields | None = None
    proofs: list[ProofFields] = Field(default_factory=list)


class KeyFields(Model):
    relation: Relation
    key: Hex


class History(Model):
    realm: Text
    issuer: Hex
    secret: Hex
    """The secret of seeds and nullifiers."""
    tau: Hex
    pinned: list[KeyFields]
    """The keys that the server trusts. They need not be those of the reference's circuits."""
    min_age: int = Field(ge=0, le=150)
    min_score: int
    nationalities: dict[str, list[int]]
    jurisdictions: dict[str, list[int]]
    events: list[Request] = Field(min_length=1)


class GrantFields(Model):
    verdicts: dict[Relation, str]
    nullifier: str


class Grants(Model):
    grants: list[GrantFields]
    """One for each presentation that was accepted."""


@operation("attributes.serve", timeout=60, guard=True)
def serve(given: History, observe: Observer) -> Grants:
    """Put the events, in order, to a server that starts empty. Reject if it refuses the last one."""
    groups = (
        {name: Group(codes) for name, codes in each.items()}
        for each in (given.nationalities, given.jurisdictions)
    )
    policy, grants = Policy(given.min_age, given.min_score, *groups), []
    keys = [PinnedKey(each.relation, VerifyingKey.decode(each.key), "", b"") for each in given.pinned]
    stores = MemoryStore(), MemoryRecords()
    server = Server(given.realm, given.issuer, policy, keys, Setup.decode(given.tau), *stores, given.secret)

    def handle(event: Request) -> None:
        if event.action == "register":
            server.register(event.username, event.base_commitment)
        elif event.action == "challenge":
            server.challenge(event.relation, event.username, event.audience, event.now, lambda _: event.drawn)
        elif event.attestation:
            attestation, proofs = (
                Attestation(**dict(event.attestation)),
                [Proof(**dict(p)) for p in event.proofs],
            )
            grant = server.verify(
                Presentation(event.username, event.audience, attestation, proofs), event.now
            )
            grants.append(GrantFields(verdicts=dict(grant.verdicts), nullifier=grant.nullifier))
        else:
            raise ValueError("attestation: a presentation needs one")

    replay(given.events, handle, observe)
    return Grants(grants=grants)

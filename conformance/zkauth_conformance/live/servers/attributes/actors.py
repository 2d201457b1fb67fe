"""A user who drafts a presentation, changes one thing in it, and has it proved as it then stands."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from secrets import token_bytes, token_hex

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes import Policy, hashing
from zkauth.profiles.attributes.client import circuit_id
from zkauth.profiles.attributes.relations import BINDING, Relation, public_names
from zkauth_conformance.generators.attributes.holder import Holder
from zkauth_conformance.live.servers.attributes.simulation import key_of, simulate
from zkauth_conformance.live.servers.judging import granted, has_status, refused, some_name
from zkauth_conformance.runner.probes import Inconclusive, Violation
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json
from zkauth_service.attributes.testing import ISSUER, Passport

ROUTES = "http.attributes-routes"
AGE: Relation = "age_verification"
VALIDITY: Relation = "doc_validity"
FACE: Relation = "face_match"
NOT_CONFIGURED = "could not test: the server is not in the test configuration"


@cache
def _circuit_id(relation: Relation) -> str:
    return circuit_id(key_of(relation)).hex()


def some_element() -> int:
    return int(F.draw(token_bytes, 1)[0])


@dataclass
class Draft:
    """One proof before it is made. `inputs` are the public ones by name, in order, with the result."""

    relation: Relation
    inputs: dict[str, int]
    circuit: Relation
    """The relation under whose key it is made."""
    zk: bool = True
    valid: bool = True

    def proved(self) -> Json:
        """An input at or above p is sent as it is, and proved as its residue."""
        residues = [value % F.p for value in self.inputs.values()]
        return {
            "relation": self.relation,
            "circuit_id": _circuit_id(self.circuit),
            "inputs": [int(value).to_bytes(32).hex() for value in self.inputs.values()],
            "proof": simulate(self.circuit, residues, zk=self.zk, valid=self.valid).hex(),
        }


def published(target: Target) -> Json:
    base = target.base("attributes", "/auth/policy")
    said = granted(target.send(f"{base}/auth/policy"), "the policy", ROUTES).json
    if said.get("issuer") != ISSUER.public_key.hex() or said.get("min_age") not in range(1, 81):
        raise Inconclusive(NOT_CONFIGURED)
    if not isinstance(said.get("circuit_ids"), list):
        raise Violation("the policy has no list of circuit_ids", ROUTES)
    if said.get("min_score") not in range(10_001):
        raise Violation("the policy has no min_score from 0 to 10,000", ROUTES)
    return said


class User:
    def __init__(self, target: Target, *, registered: bool = True) -> None:
        self.target = target
        self.base = target.base("attributes", "/auth/policy")
        self.published = target.shared(published)
        self.needs(BINDING, AGE)
        policy = Policy(self.published["min_age"], self.published["min_score"])
        self.holder = Holder(token_bytes(16), target.realm, some_name(), Passport(token_hex(8)), policy)
        self.credential = self.holder.credential
        self.registration = {"username": self.name, "base_commitment": self.holder.commitment.hex()}
        if registered:
            granted(self.send("register", self.registration), "an honest registration", ROUTES)

    @property
    def name(self) -> str:
        return self.holder.name

    @property
    def audience(self) -> str:
        return self.holder.audience

    @property
    def relations(self) -> list[Relation]:
        """Those of a long presentation: the binding, and up to three rules that need no group."""
        return [relation for relation in (BINDING, AGE, VALIDITY, FACE) if self.pins(relation)]

    def pins(self, relation: Relation) -> bool:
        return _circuit_id(relation) in self.published["circuit_ids"]

    def needs(self, *relations: Relation) -> None:
        if not all(map(self.pins, relations)):
            raise Inconclusive(NOT_CONFIGURED)

    def visit(self, audience: str) -> None:
        self.holder = replace(self.holder, audience=audience)

    def hold(self, passport: Passport) -> None:
        self.holder = replace(self.holder, passport=passport)
        self.credential = self.holder.credential

    def send(self, route: str, body: Json, **headers: str) -> Response:
        return self.target.send(f"{self.base}/auth/{route}", body, headers)

    def nonce(self, relation: Relation, **other: str) -> int:
        """One for this user and audience, unless `other` names another."""
        wanted = {"username": self.name, "audience": self.audience, "relation": relation} | other
        return int.from_bytes(self.send("challenge", wanted).hex("nonce", 32, ROUTES))

    def drafts(self, relations: Sequence[Relation] = ()) -> list[Draft]:
        """Of a presentation that the server has to grant, by default the long one."""
        known = {
            **self.holder.policy.terms(AGE, {}, int(1000 * time.time())),
            "root": 0,
            "msg_sender_hash": hashing.sender_hash(self.target.realm, self.name),
            "audience_hash": hashing.audience_hash(self.audience),
            "base_commitment": int(self.registration["base_commitment"], 16),
            "binding_commitment": some_element(),
            "document_commitment": some_element(),
            "result": 1,
        }
        drafts = []
        for relation in relations or self.relations:
            claim = self.credential.attestation.claims.get(relation, b"")
            values = known | {"nonce": self.nonce(relation), "claim_hash": int.from_bytes(claim)}
            inputs = {name: values[name] for name in (*public_names(relation), "result")}
            drafts.append(Draft(relation, inputs, circuit=relation))
        return drafts

    def presentation(self, drafts: Sequence[Draft]) -> Json:
        attestation = self.credential.attestation
        return {
            "username": self.name,
            "audience": self.audience,
            "attestation": {
                "source": attestation.source,
                "identifier": attestation.identifier,
                "claims": {relation: claim.hex() for relation, claim in attestation.claims.items()},
                "signature": attestation.signature.hex(),
            },
            "proofs": [draft.proved() for draft in drafts],
        }

    def short_presentation(self) -> Json:
        return self.presentation(self.drafts([BINDING, AGE]))

    def present(self, drafts: Sequence[Draft]) -> Response:
        return self.send("verify", self.presentation(drafts))

    def is_refused(self, drafts: Sequence[Draft], what: str, status: int = 401) -> None:
        has_status(refused(self.present(drafts), what), status, what, ROUTES)

    def is_refused_everywhere(
        self, spoil: Callable[[Draft], None], what: str, *, first: int = 0, status: int = 401
    ) -> None:
        """Send one presentation for each place from `first` on, in which the proof at that place is spoiled."""
        for place in range(first, len(self.relations)):
            drafts = self.drafts()
            spoil(drafts[place])
            self.is_refused(drafts, f"{what}, {described(drafts, place)},", status)


def described(drafts: Sequence[Draft], place: int) -> str:
    return f"in proof {place + 1} of {len(drafts)} ({drafts[place].relation})"


def accepted_user(target: Target) -> User:
    """One whose unchanged drafts the server has granted, so that a refusal is due to what a test changes."""
    return target.shared(_control)


def _control(target: Target) -> User:
    user = User(target)
    granted(user.present(user.drafts()), f"a valid presentation of {len(user.relations)} proofs", ROUTES)
    return user

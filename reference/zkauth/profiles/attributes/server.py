"""The verifier's side of registration and of a presentation."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from operator import call
from typing import Any

from zkauth.conventions import implements, require
from zkauth.primitives import storage
from zkauth.primitives.binding import check_username
from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import Randomness
from zkauth.primitives.storage import Account, Records, Store
from zkauth.primitives.text import utf8
from zkauth.profiles.attributes import hashing, sybil
from zkauth.profiles.attributes.attestation import Attestation
from zkauth.profiles.attributes.client import Presentation, Proof, circuit_id
from zkauth.profiles.attributes.policy import PinnedKey, Policy
from zkauth.profiles.attributes.relations import BINDING, BLINDED, Inputs, Relation, public_names
from zkauth.proofs import schnorr, ultrahonk
from zkauth.proofs.ultrahonk import Setup

NONCE_LIFETIME = 900_000


@dataclass(frozen=True)
class Grant:
    """All that a relying party may learn."""

    verdicts: Mapping[Relation, str]
    nullifier: str


@dataclass(frozen=True)
class Server:
    """Each method returns if the request is granted and raises `Rejected` if not. `now` is in ms."""

    realm: str
    issuer: bytes
    policy: Policy
    keys: Sequence[PinnedKey]
    setup: Setup
    store: Store
    records: Records
    secret: bytes = field(repr=False)
    execute: Callable[..., Any] = call
    """Calls a verifier with its arguments. A service may do that in another process."""

    def register(self, username: str, base_commitment: bytes) -> None:
        """Create an account."""
        check_username(username)
        F.decode(base_commitment)
        storage.create_account(self.store, Account(username, BLINDED, base_commitment))

    @implements("attributes.nonce")
    def challenge(
        self, relation: Relation, username: str, audience: str, now: int, randomness: Randomness
    ) -> bytes:
        """A fresh nonce, as an encoded element."""
        owner, expiry = _owner(relation, username, audience), now + NONCE_LIFETIME
        return storage.issue_challenge(self.store, owner, expiry, lambda _: bytes(16) + randomness(16))

    def verify(self, presentation: Presentation, now: int) -> Grant:
        """Check a presentation, and keep its proofs."""
        username = presentation.username
        audience = presentation.audience
        attestation = presentation.attestation
        public = _named_inputs(presentation.proofs)
        for relation, x in public.items():
            owner = _owner(relation, username, audience)
            storage.spend_challenge(self.store, owner, F.encode(x["nonce"]), now)
        schnorr.verify(self.issuer, attestation.challenge(self.realm, username), attestation.signature)

        binding = public[BINDING]
        rules = {relation: x for relation, x in public.items() if relation != BINDING}
        self._check_context(binding, username, audience)
        _check_one_document(binding, rules)
        _check_results(public)
        _check_claims(rules, attestation)
        verdicts = {rule: self.policy.verdict(rule, x, now) for rule, x in rules.items()}
        keys = []
        for proof in presentation.proofs:
            keys.append(self._verify(proof, list(public[proof.relation].values())))

        with self.records.atomically():  # So that nothing is kept for an account that has just been removed.
            self._check_account(binding, username)
            seed = self._keep(presentation, keys)
        return Grant(verdicts, sybil.party_nullifier(self.secret, seed, audience))

    def _check_context(self, binding: Inputs, username: str, audience: str) -> None:
        """The binding was made for this server, this user and this relying party."""
        sender_hash = hashing.sender_hash(self.realm, username)
        require(
            F.encode(binding["msg_sender_hash"]) == F.encode(sender_hash),
            "attributes.context",
            "sender",
            found="the msg_sender_hash of another realm or name",
            allowed=f"that of {self.realm} and the presentation's name",
        )
        audience_hash = hashing.audience_hash(audience)
        require(
            F.encode(binding["audience_hash"]) == F.encode(audience_hash),
            "attributes.context",
            "audience",
            found="the audience_hash of another audience",
            allowed="that of the presentation's",
        )

    def _verify(self, proof: Proof, inputs: Sequence[int]) -> PinnedKey:
        """Verify one proof, and give the key under which it holds."""
        named = [pinned for pinned in self.keys if circuit_id(pinned.key) == proof.circuit_id]
        own = [pinned for pinned in named if pinned.relation == proof.relation]
        require(
            len(own) > 0,
            "attributes.pinned-key",
            found=proof.circuit_id,
            allowed=f"the circuit id of a key that is pinned for {proof.relation}",
        )
        pinned = (own or named)[0]
        flavour = pinned.key.flavour_of(proof.proof)
        require(
            flavour.zk,
            "attributes.zero-knowledge",
            found=f"a proof of {proof.relation} without zero knowledge",
            allowed="one with it",
        )
        require(
            not flavour.old,
            "attributes.version",
            found=f"a proof of {proof.relation} of version {flavour.version}",
            allowed="5.0.0",
        )
        self.execute(ultrahonk.verify, pinned.key, inputs, proof.proof, Setup(self.setup.tau))
        return pinned

    def _check_account(self, binding: Inputs, username: str) -> None:
        """The secret behind the binding is the one that the user registered."""
        account = storage.confirm_account(self.store.get_account(username))
        if account is not None:
            require(
                F.encode(binding["base_commitment"]) == account.credential,
                "attributes.registered",
                found="another base_commitment",
                allowed="the account's",
            )

    def _keep(self, presentation: Presentation, keys: Sequence[PinnedKey]) -> str:
        """Returns the user's seed."""
        records, name = self.records, utf8(presentation.username)
        source, identifier = presentation.attestation.source, presentation.attestation.identifier
        document = frame("document", source, utf8(identifier))
        earlier_seed = records.get(frame("released", document))  # If its account has been removed.
        fresh_seed = sybil.nullifier_seed(self.secret, source, identifier).encode()
        records.add(frame("seed", name), earlier_seed or fresh_seed)
        seed = records.get(frame("seed", name)) or b""
        if earlier_seed is None or earlier_seed == seed:
            records.add(document, name)
        holder = records.get(document)
        require(
            holder == name,
            "attributes.document-unique",
            found="a document that was accepted under another name",
            allowed="a new document, or one of this account",
        )
        for proof, pinned in zip(presentation.proofs, keys, strict=True):
            origin = pinned.prover, pinned.circuit_hash, F.encode(pinned.key.digest()), proof.circuit_id
            subject = name, utf8(presentation.audience), proof.relation
            kept = frame(*subject, *origin, b"".join(proof.inputs), proof.proof)
            records.put(frame("proof", sha256(kept).digest()), kept)
        return seed.decode()


def _owner(relation: Relation, username: str, audience: str) -> str:
    return sha256(frame(relation, utf8(username), utf8(audience))).hexdigest()


def _named_inputs(proofs: Sequence[Proof]) -> dict[Relation, Inputs]:
    """Each relation's public inputs by name, from a list of proofs that has the form of a presentation."""
    relations = [proof.relation for proof in proofs]
    repeated = sorted({relation for relation in relations if relations.count(relation) > 1})
    require(
        not repeated,
        "attributes.presentation-form",
        "distinct",
        found=f"several proofs of {', '.join(repeated)}",
        allowed="each relation at most once",
    )
    names = {relation: [*public_names(relation), "result"] for relation in relations}
    for proof in proofs:
        require(
            len(proof.inputs) == len(names[proof.relation]),
            "attributes.presentation-form",
            "input-count",
            found=f"{len(proof.inputs)} public inputs of {proof.relation}",
            allowed=len(names[proof.relation]),
        )
    require(
        len(proofs) >= 2, "attributes.binding-first", "count", found=len(proofs), allowed="at least 2 proofs"
    )
    require(relations[0] == BINDING, "attributes.binding-first", "first", found=relations[0], allowed=BINDING)
    public: dict[Relation, Inputs] = {}
    for proof in proofs:
        elements = [F.decode(word) for word in proof.inputs]
        public[proof.relation] = dict(zip(names[proof.relation], elements, strict=False))
    return public


def _check_one_document(binding: Inputs, rules: Mapping[Relation, Inputs]) -> None:
    bound = F.encode(binding["document_commitment"])
    for rule, x in rules.items():
        require(
            F.encode(x["document_commitment"]) == bound,
            "attributes.one-document",
            found=f"another document_commitment in {rule}",
            allowed="the binding's",
        )


def _check_results(public: Mapping[Relation, Inputs]) -> None:
    for relation, x in public.items():
        require(x["result"] == 1, "attributes.result", found=f"{x['result']} in {relation}", allowed=1)


def _check_claims(rules: Mapping[Relation, Inputs], attestation: Attestation) -> None:
    for rule, x in rules.items():
        require(
            F.encode(x["claim_hash"]) == attestation.claims.get(rule, b""),
            "attributes.claim-signed",
            found=f"a claim_hash of {rule} that the issuer did not sign",
            allowed="the attestation's claim for that relation",
        )

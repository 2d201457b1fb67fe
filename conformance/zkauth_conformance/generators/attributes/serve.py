"""Histories of the verifier's service."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from unittest.mock import patch

from zkauth.primitives.encoding import frame
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.attributes import hashing, sybil
from zkauth.profiles.attributes.policy import SKEW
from zkauth.profiles.attributes.relations import BINDING, RELATIONS, Relation
from zkauth.profiles.attributes.server import NONCE_LIFETIME
from zkauth_conformance.generators.attributes.holder import Holder
from zkauth_conformance.generators.attributes.positions import with_input, with_other_quotient
from zkauth_conformance.generators.attributes.story import (
    AGE,
    MIDNIGHT,
    NATIONALITIES,
    TWO,
    Story,
    proving,
    valid,
)
from zkauth_conformance.generators.drawing import until
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.misbound import BAD_REALMS
from zkauth_conformance.operations.attributes.server import History, ProofFields

SPENT = "challenge.single-use"
DAY = 86_400_000


def _again(s: Story, user: Holder) -> Story:
    return s.prove(AGE).present().become(user).register().prove(BINDING).prove(AGE).present()


def _presented_at(s: Story, relation: Relation, now: int) -> Story:
    """The proof has the date 2027-01-15, and the nonces are fresh at `now`."""
    s.prove(relation)
    s.events = [event.but(now=now - 1) for event in s.events]
    return s.present(now - s.now)


def _with_leading_zero(s: Story) -> History:
    attestation = s.user.signed(source="nfc:chip", identifier="chip-7")
    randomness = SeededGenerator(s.user.seed)

    def starts_with_zero(secret: bytes) -> bool:
        seed = sybil.nullifier_seed(secret, attestation.source, attestation.identifier)
        return sybil.party_nullifier(secret, seed, s.user.audience).startswith("00")

    history = s.prove(AGE).present(attestation=attestation).history()
    return history.but(secret=until(lambda: randomness(32), starts_with_zero))


valid(
    "every-rule",
    "All six proofs.",
    lambda s: proving(s, RELATIONS[:-1]).present(),
    {"groups": "attributes.known-group", "a score on the threshold": "attributes.threshold"},
    real=True,
)
valid(
    "last-moment",
    "The nonces' last millisecond.",
    lambda s: s.prove(AGE).present(NONCE_LIFETIME - 1),
    {"a nonce's last millisecond": "attributes.nonce"},
)
valid(
    "past-midnight",
    "Yesterday's date, within the skew.",
    lambda s: _presented_at(s, AGE, MIDNIGHT + SKEW - 1),
    {"yesterday's date": "attributes.today"},
)
valid(
    "before-midnight",
    "Tomorrow's date, just within the skew.",
    lambda s: _presented_at(s, "doc_validity", MIDNIGHT - DAY - SKEW),
    {"tomorrow's date": "attributes.today"},
)
valid(
    "second-document",
    "Another passport gives the same nullifier.",
    lambda s: _again(s, s.user.with_passport(born=date(2009, 1, 15))),
    {"a second document": "attributes.nullifier", "an 18th birthday": "attributes.age-threshold"},
)
valid(
    "second-audience",
    "The same passport again, for another relying party, gives another nullifier.",
    lambda s: _again(s, replace(s.user, audience="bank.example")),
    {"one document twice": "attributes.document-unique"},
)
valid(
    "leading-zero",
    "The nullifier starts with a zero byte. The document was read by NFC.",
    _with_leading_zero,
    {"a nullifier that starts with 0": "attributes.nullifier", "a chip": "attributes.attestation"},
)


# Registration


def _registering(name: str, requirement: str, why: str, **members: object) -> None:
    def tell(s: Story) -> Story:
        return s.send("register", **{"username": "bob", "base_commitment": s.user.commitment} | members)

    TWO.refused(name, requirement, why, tell)


TWO.refused("name-taken", "account.name-free", "A second registration.", Story.register)
_registering("name-unprepared", "binding.username-prepared", "A name in upper case.", username="Bob")
_registering("name-with-space", "text.username-allowed", "The name has a space.", username="b b")
_registering("name-too-long", "text.username-length", "The name has 257 bytes.", username="b" * 257)
_registering("commitment-p", "field.canonical", "The commitment is p.", base_commitment=F.encode(F.p))
_registering("commitment-short", "field.length", "The commitment has 31 bytes.", base_commitment=bytes(31))
_registering("commitment-long", "field.length", "The commitment has 33 bytes.", base_commitment=bytes(33))


# The form of a presentation


def _with_proofs(name: str, requirement: str, why: str, pick: Callable[[Story], list[ProofFields]]) -> None:
    TWO.refused(name, requirement, why, lambda s: s.prove(AGE).present(proofs=pick(s)))


def _with_age_proof(
    name: str, requirement: str, why: str, edit: Callable[[ProofFields], ProofFields]
) -> None:
    TWO.spoiled(name, requirement, why, lambda s: s.edit(AGE, edit))


_with_proofs("no-binding", "binding-first", "Only the age.", lambda s: s.proofs[1:])
_with_proofs("binding-last", "binding-first", "The order is reversed.", lambda s: s.proofs[::-1])
_with_proofs(
    "binding-alone", "binding-first", "Nothing ties it to the attested document.", lambda s: s.proofs[:1]
)
_with_proofs("no-proof", "binding-first", "The list is empty.", lambda s: [])
_with_proofs("relation-twice", "presentation-form", "One proof twice.", lambda s: [*s.proofs, s.proofs[1]])
_with_age_proof(
    "no-result", "presentation-form", "The last input is left out.", lambda p: p.but(inputs=p.inputs[:-1])
)


# Nonces


def _second_guess(s: Story) -> Story:
    binding, age = s.prove(AGE).proofs
    return s.present(proofs=[binding, with_other_quotient(age)]).present()


def _issued_otherwise(name: str, why: str, **changes: object) -> None:
    TWO.spoiled(name, SPENT, why, lambda s: s.edit_challenge(AGE, **changes))


TWO.spoiled("replayed", SPENT, "The same again.", Story.present)
TWO.refused(
    "second-guess", SPENT, "The honest proofs, after a failed attempt with their nonces.", _second_guess
)
TWO.refused("expired", "challenge.expiry", "15 minutes late.", lambda s: s.prove(AGE).present(NONCE_LIFETIME))
_issued_otherwise("nonce-of-other-user", "It was issued to Bob.", username="bob")
_issued_otherwise("nonce-of-other-audience", "It was issued for another.", audience="b")
_issued_otherwise("nonce-of-other-relation", "It was issued for a face.", relation="face_match")
TWO.spoiled(
    "nonce-high-bits",
    SPENT,
    "Only the low 128 bits are the issued ones.",
    lambda s: s.miss(AGE, "nonce", "first"),
)
_with_age_proof(
    "nonce-plus-p", "field.canonical", "A second spelling of it.", lambda p: with_input(p, "nonce", plus_p)
)


# The attestation


def _attested(name: str, requirement: str, why: str, make: Callable[[Holder], object]) -> None:
    TWO.refused(name, requirement, why, lambda s: s.prove(AGE).present(attestation=make(s.user)))


_UNSIGNED = "schnorr.equation"
_attested(
    "attestation-of-another",
    _UNSIGNED,
    "The same claims, signed for Bob.",
    lambda u: replace(u, name="bob").attestation,
)
_attested(
    "other-identifier",
    _UNSIGNED,
    "The identifier is not the signed one.",
    lambda u: u.attestation.but(identifier="fresh"),
)
_attested(
    "claim-of-other-relation",
    "claim-signed",
    "The issuer signed that hash as the claim of a face, and none for the age.",
    lambda u: u.signed(claims={"face_match": u.attestation.claims[AGE]}),
)
TWO.refused(
    "unsigned-claim",
    "claim-signed",
    "The proof opens a hash of the prover's making.",
    lambda s: s.prove(AGE, claim_blinder=1).present(),
)


# The binding


def _bound(name: str, requirement: str, why: str, **changes: int) -> None:
    TWO.refused(name, requirement, why, lambda s: s.prove(BINDING, **changes).prove(AGE).present())


def _nearly_bound(name: str, requirement: str, public: str) -> None:
    why = f"`{public}` is wrong in its last byte."
    TWO.spoiled(name, requirement, why, lambda s: s.miss(BINDING, public, "last"))


def _empty_audience(s: Story) -> Story:
    s.prove(AGE).claim(BINDING, audience_hash=_unchecked_hash("audience", b""))
    return s.edit_challenge(BINDING, audience="").edit_challenge(AGE, audience="").present(audience="")


def _in_realm(realm: str, s: Story) -> Story:
    s.prove(AGE).claim(BINDING, msg_sender_hash=_unchecked_hash("msg-sender", frame(realm, s.user.name)))
    return s.become(replace(s.user, realm=realm)).present()


def _unchecked_hash(label: hashing.Label, data: bytes) -> int:
    with patch.object(hashing, "require"):
        return hashing.hash_to_field(label, data)


_bound(
    "other-realm",
    "context",
    "The binding was made for a server that relays it.",
    msg_sender_hash=hashing.sender_hash("relay.invalid", "alice"),
)
_bound(
    "other-audience",
    "context",
    "The binding is for another relying party.",
    audience_hash=hashing.audience_hash("other"),
)
_bound("two-documents", "one-document", "The binding is about another document.", document_hash=1)
_nearly_bound("sender-near", "context", "msg_sender_hash")
_nearly_bound("audience-near", "context", "audience_hash")
_nearly_bound("secret-near", "registered", "base_commitment")
TWO.refused("empty-audience", "hash-input", "All is bound to an audience of no characters.", _empty_audience)
TWO.refused(
    "upper-case-realm",
    "binding.realm",
    "All is bound to a realm in upper case.",
    lambda s: _in_realm(s.user.realm.upper(), s),
)
for _name in ("realm-label-too-long", "realm-too-long"):
    _realm, _why = BAD_REALMS[_name]
    TWO.refused(_name, "binding.realm", f"{_why} All is bound to it.", partial(_in_realm, _realm))


# The policy


def _too_young(s: Story) -> Story:
    return s.become(s.user.with_passport(born=date(2009, 1, 16))).prove(BINDING).prove(AGE).present()


def _group_of_other_relation(s: Story) -> History:
    history = s.prove("nationality_membership").present().history()
    return history.but(nationalities={}, jurisdictions={"DACH": NATIONALITIES})


def _dated(name: str, why: str, relation: Relation, now: int) -> None:
    TWO.refused(name, "today", why, lambda s: _presented_at(s, relation, now))


TWO.refused("false-result", "result", "A valid proof that she turns 18 tomorrow.", _too_young)
_dated("stale-day", "Yesterday's count, past the skew.", AGE, MIDNIGHT + SKEW)
_dated("stale-date", "Yesterday's date, past the skew.", "doc_validity", MIDNIGHT + SKEW)
_dated("future-day", "Tomorrow's count, a millisecond before the skew.", AGE, MIDNIGHT - DAY - SKEW - 1)
_dated(
    "future-date",
    "Tomorrow's date, a millisecond before the skew.",
    "doc_validity",
    MIDNIGHT - DAY - SKEW - 1,
)
TWO.refused(
    "age-a-day-low",
    "threshold",
    "6,573 days, where 18 years are 6,574.",
    lambda s: s.prove(AGE, min_age_days=6573).present(),
)
TWO.refused(
    "score-too-low",
    "threshold",
    "The policy asks for one more.",
    lambda s: s.prove("face_match").present().history().but(min_score=3501),
)
TWO.refused(
    "unknown-group", "known-group", "The policy has it only as a jurisdiction.", _group_of_other_relation
)


# Keys and proofs

TWO.spoiled(
    "no-zero-knowledge",
    "zero-knowledge",
    "A valid proof of the other flavour.",
    lambda s: s.claim(AGE, zk=False),
)
TWO.spoiled(
    "version-4",
    "version",
    "The age's key is pinned in the form of 4.0.4, and its proof is valid.",
    lambda s: s.claim(AGE, version="4.0.4"),
)
_with_age_proof(
    "proof-of-other-inputs",
    "ultrahonk.sumcheck-round",
    "The claimed least age is not the proved one.",
    lambda p: with_input(p, "min_age_days", lambda _: p.inputs[0]),
)
_with_age_proof(
    "circuit-id-near",
    "pinned-key",
    "The circuit id is wrong in its last byte.",
    lambda p: p.but(circuit_id=p.circuit_id[:-1] + bytes([p.circuit_id[-1] ^ 1])),
)
TWO.edited(
    "key-of-other-relation",
    "pinned-key",
    "The key is pinned, as that of a face.",
    lambda c: c.but(pinned=[c.pinned[0].but(relation="face_match"), c.pinned[1]]),
)


# The account

TWO.edited("unregistered", "account.exists", "Nobody has registered.", lambda c: c.but(events=c.events[1:]))
TWO.edited(
    "other-secret",
    "registered",
    "The account has another commitment.",
    lambda c: c.but(events=[c.events[0].but(base_commitment=bytes(32)), *c.events[1:]]),
)
TWO.refused(
    "second-account",
    "document-unique",
    "Someone whose name differs in its last letter presents Alice's passport.",
    lambda s: _again(s, replace(s.user, name="alicf")),
)

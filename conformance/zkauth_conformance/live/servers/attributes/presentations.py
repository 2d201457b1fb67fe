"""Presentations that are valid but for one thing, in each place where that thing can be."""

import time
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from secrets import token_bytes

from zkauth import Rejected
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes import Group, dates, hashing
from zkauth.profiles.attributes.relations import BINDING, Relation
from zkauth.proofs import schnorr
from zkauth_conformance.live.servers.attributes.actors import (
    AGE,
    FACE,
    ROUTES,
    VALIDITY,
    Draft,
    User,
    accepted_user,
    described,
    some_element,
)
from zkauth_conformance.live.servers.judging import (
    FORWARDED,
    PROOF_VERIFIED,
    RELAY,
    altered,
    granted,
    refused,
)
from zkauth_conformance.runner.probes import Violation, server_probe
from zkauth_conformance.runner.target import Target
from zkauth_service.attributes.testing import ISSUER

_GROUPS: dict[Relation, str] = {
    "nationality_membership": "nationalities",
    "address_jurisdiction": "jurisdictions",
}


def _setting(name: str, value: int) -> Callable[[Draft], None]:
    return lambda draft: draft.inputs.update({name: value})


def _near(element: int) -> list[tuple[str, int]]:
    """Elements that a comparison of a prefix, or of a suffix, takes for this one."""
    high = element - 2**248 if element >= 2**248 else element + 2**248
    return [("its last byte", element ^ 1), ("its first byte", high)]


def _refuses_near(user: User, name: str, places: range) -> None:
    for place in places:
        for variant in range(2):
            drafts = user.drafts()
            byte, value = _near(drafts[place].inputs[name])[variant]
            drafts[place].inputs[name] = value
            user.is_refused(drafts, f"a {name} that differs in {byte}, {described(drafts, place)},")


def _refuses_input(user: User, relation: Relation, what: str, **inputs: int) -> None:
    """With the rule alone, and then before and after another."""
    others = [other for other in user.relations if other not in (BINDING, relation)][:1]
    for rules in dict.fromkeys([(relation,), (relation, *others), (*others, relation)]):
        drafts = user.drafts([BINDING, *rules])
        place = 1 + rules.index(relation)
        drafts[place].inputs.update(inputs)
        user.is_refused(drafts, f"{what}, {described(drafts, place)},")


@server_probe("attributes/server/forged-proof", PROOF_VERIFIED, "ultrahonk.opening")
def forged_proof(target: Target) -> None:
    """A valid presentation is granted. Then each of its proofs in turn fails the pairing, and no other check."""

    def spoil(draft: Draft) -> None:
        draft.valid = False

    accepted_user(target).is_refused_everywhere(spoil, "a proof that does not verify")


@server_probe("attributes/server/reused-proof", PROOF_VERIFIED, "ultrahonk.opening")
def reused_proof(target: Target) -> None:
    """Each proof in turn is one that the server has accepted, beside the inputs of a new presentation."""
    user = accepted_user(target)
    earlier = user.presentation(user.drafts())
    granted(user.send("verify", earlier), "a valid presentation", ROUTES)
    for place, old in enumerate(earlier["proofs"]):
        drafts = user.drafts()
        body = user.presentation(drafts)
        body["proofs"][place]["proof"] = old["proof"]
        refused(user.send("verify", body), f"a proof of other inputs, {described(drafts, place)},")


@server_probe("attributes/server/false-result", "attributes.result")
def false_result(target: Target) -> None:
    """Each proof in turn is valid, and its result is 0 or 2."""
    for result in (0, 2):
        accepted_user(target).is_refused_everywhere(_setting("result", result), f"the result {result}")


@server_probe("attributes/server/no-binding", "attributes.binding-first")
def no_binding(target: Target) -> None:
    """Rules with no binding, a binding that is not first, a binding alone, and no proof at all."""
    user = accepted_user(target)
    shapes: dict[str, list[Relation]] = {
        "a presentation with no binding": [AGE],
        "a presentation of all the rules and no binding": user.relations[1:],
        "a binding that comes last": [AGE, BINDING],
        "a binding alone": [BINDING],
    }
    for what, relations in shapes.items():
        refused(user.present(user.drafts(relations)), what)
    refused(user.present([]), "a presentation with no proof")


@server_probe("attributes/server/repeated-relation", "attributes.presentation-form")
def repeated_relation(target: Target) -> None:
    """A relation comes twice, with a nonce for each or with one for both."""
    user = accepted_user(target)
    shapes: list[list[Relation]] = [[BINDING, AGE, AGE], [BINDING, AGE, BINDING]]
    for relations in shapes:
        refused(user.present(user.drafts(relations)), f"{relations[-1]} twice")
    binding, age = user.drafts([BINDING, AGE])
    refused(user.present([binding, age, age]), "one proof twice")


@server_probe("attributes/server/input-count", "attributes.presentation-form")
def input_count(target: Target) -> None:
    """Each proof in turn is valid for its relation's inputs, and is sent with one more."""
    user = accepted_user(target)
    for place in range(len(user.relations)):
        drafts = user.drafts()
        body = user.presentation(drafts)
        body["proofs"][place]["inputs"].append(F.encode(1).hex())
        refused(user.send("verify", body), f"an input too many, {described(drafts, place)},")


@server_probe("attributes/server/input-plus-modulus", "field.canonical")
def input_plus_modulus(target: Target) -> None:
    """In each proof in turn, p is added to the first input or to the last."""
    user = accepted_user(target)
    for place in range(len(user.relations)):
        for end in (0, -1):
            drafts = user.drafts()
            name = list(drafts[place].inputs)[end]
            drafts[place].inputs[name] += F.p
            refused(user.present(drafts), f"{name} plus p, {described(drafts, place)},")


@server_probe("attributes/server/other-sender", "attributes.context")
def other_sender(target: Target) -> None:
    """The binding is another user's, or its sender's hash is wrong in one byte."""
    user = accepted_user(target)
    drafts = user.drafts([BINDING, AGE])
    drafts[0].inputs["msg_sender_hash"] = hashing.sender_hash(target.realm, "bob")
    user.is_refused(drafts, "another user's binding")
    _refuses_near(user, "msg_sender_hash", range(1))


@server_probe("attributes/server/other-audience", "attributes.context")
def other_audience(target: Target) -> None:
    """The binding is for another audience, or its audience's hash is wrong in one byte."""
    user = accepted_user(target)
    drafts = user.drafts([BINDING, AGE])
    drafts[0].inputs["audience_hash"] = hashing.audience_hash("b")
    user.is_refused(drafts, "a binding for another audience")
    _refuses_near(user, "audience_hash", range(1))


@server_probe("attributes/server/relay", "http.own-realm", "attributes.context")
def relay(target: Target) -> None:
    """The binding, or it and the attestation, are for another site, which names itself in the headers."""
    accepted_user(target)
    user = User(target)
    for attested_for in (target.realm, RELAY):
        user.credential = user.holder.passport.attested(attested_for, user.name)
        for headers in (FORWARDED, {"Host": RELAY}):
            drafts = user.drafts([BINDING, AGE])
            drafts[0].inputs["msg_sender_hash"] = hashing.sender_hash(RELAY, user.name)
            if user.send("verify", user.presentation(drafts) | {"realm": RELAY}, **headers).ok:
                raise Violation(f"a binding for another realm is accepted, with {', '.join(headers)}")


@server_probe("attributes/server/other-secret", "attributes.registered")
def other_secret(target: Target) -> None:
    """The binding has another commitment than the account, be it by one byte."""
    user = accepted_user(target)
    drafts = user.drafts([BINDING, AGE])
    drafts[0].inputs["base_commitment"] = some_element()
    user.is_refused(drafts, "a binding with another secret")
    _refuses_near(user, "base_commitment", range(1))


@server_probe("attributes/server/two-documents", "attributes.one-document")
def two_documents(target: Target) -> None:
    """Each proof in turn is about another document than the rest."""
    user = accepted_user(target)
    _refuses_near(user, "document_commitment", range(len(user.relations)))


@server_probe("attributes/server/unsigned-claim", "attributes.claim-signed")
def unsigned_claim(target: Target) -> None:
    """Each rule in turn has a claim that the issuer did not sign, signed for another rule, or left out."""
    user = accepted_user(target)
    _refuses_near(user, "claim_hash", range(1, len(user.relations)))
    claims = user.credential.attestation.claims
    of_another_rule = int.from_bytes(claims["nationality_membership"])
    user.is_refused_everywhere(_setting("claim_hash", of_another_rule), "another rule's claim", first=1)

    partial = User(target)
    drafts = partial.drafts([BINDING, AGE])
    kept = {rule: claim for rule, claim in partial.credential.attestation.claims.items() if rule != AGE}
    unsigned = replace(partial.credential.attestation, claims=kept)
    signature = schnorr.prove(ISSUER.secret_key, unsigned.challenge(target.realm, partial.name), token_bytes)
    partial.credential = replace(partial.credential, attestation=replace(unsigned, signature=signature))
    partial.is_refused(drafts, "a rule that the attestation lacks")


@server_probe("attributes/server/forged-attestation", "attributes.attestation", "schnorr.equation")
def forged_attestation(target: Target) -> None:
    """The attestation's signature is spoiled, a stranger's, or for another name, realm, document or claim."""
    accepted_user(target)
    user = User(target)
    honest = user.credential.attestation

    def signed(key: schnorr.KeyPair, realm: str, name: str) -> bytes:
        return schnorr.prove(key.secret_key, honest.challenge(realm, name), token_bytes)

    signatures = {
        "a signature with one wrong bit": altered(honest.signature, 32),
        "a stranger's signature": signed(schnorr.KeyPair.from_scalar(7), target.realm, user.name),
        "an attestation for another name": signed(ISSUER, target.realm, f"{user.name}-2"),
        "an attestation for another realm": signed(ISSUER, RELAY, user.name),
    }
    forgeries = {what: replace(honest, signature=signature) for what, signature in signatures.items()}
    forgeries["another identifier than was signed"] = replace(honest, identifier=token_bytes(32).hex())
    forgeries["another source than was signed"] = replace(honest, source="nfc:chip")
    forgeries["another claim than was signed"] = replace(honest, claims={**honest.claims, AGE: F.encode(1)})
    for what, attestation in forgeries.items():
        user.credential = replace(user.credential, attestation=attestation)
        user.is_refused(user.drafts([BINDING, AGE]), what)


@server_probe("attributes/server/low-threshold", "attributes.threshold")
def low_threshold(target: Target) -> None:
    """The age is one day below the policy's, or the face score one point."""
    user = accepted_user(target)
    terms = user.holder.policy.terms(AGE, {}, int(1000 * time.time()))
    too_young = {"current_days": terms["current_days"], "min_age_days": terms["min_age_days"] - 1}
    _refuses_input(user, AGE, "an age that is one day short", **too_young)
    if user.pins(FACE) and terms["threshold"] > 0:
        _refuses_input(user, FACE, "a score that is one point short", threshold=terms["threshold"] - 1)


def _refuses_day(user: User, day: date) -> None:
    # An age far above the policy's leaves the day as the one fault.
    _refuses_input(user, AGE, f"an age on {day}", current_days=dates.day_count(day), min_age_days=40_000)
    if user.pins(VALIDITY):
        _refuses_input(user, VALIDITY, f"a document's validity on {day}", current_date=dates.date_number(day))


_BEYOND_SKEW = timedelta(days=1, minutes=30)
"""The nearest day that is not current, even if the two clocks are a quarter of an hour apart."""


@server_probe("attributes/server/future-day", "attributes.today")
def future_day(target: Target) -> None:
    """The proof is for tomorrow."""
    _refuses_day(accepted_user(target), (datetime.now(UTC) + _BEYOND_SKEW).date())


@server_probe("attributes/server/past-day", "attributes.today")
def past_day(target: Target) -> None:
    """The proof is for yesterday."""
    _refuses_day(accepted_user(target), (datetime.now(UTC) - _BEYOND_SKEW).date())


@server_probe("attributes/server/unknown-group", "attributes.known-group")
def unknown_group(target: Target) -> None:
    """A valid proof for a group of the prover's making, for one nearly the policy's, or for the other relation's."""
    user = accepted_user(target)
    user.needs(*_GROUPS)
    roots = {relation: _roots(user, member) for relation, member in _GROUPS.items()}
    for relation, own in roots.items():
        _refuses_input(user, relation, "an unknown group", root=some_element())
        foreign = {root for others in roots.values() for root in others} - set(own)
        for root in sorted(foreign)[:1]:
            _refuses_input(user, relation, "a group of the other relation", root=root)
        for root in own[:1]:
            drafts = user.drafts([BINDING, relation])
            drafts[1].inputs["root"] = root
            granted(user.present(drafts), "a proof for one of the policy's groups", ROUTES)
            for byte, near in _near(root):
                _refuses_input(user, relation, f"a root that differs in {byte}", root=near)


def _roots(user: User, member: str) -> list[int]:
    """Those of the groups that the policy publishes under that member."""
    try:
        return [Group(codes).root for codes in user.published[member].values()]
    except (LookupError, AttributeError, TypeError, Rejected):
        raise Violation(f"the policy's {member} are no lists of codes by name", ROUTES) from None


@server_probe("attributes/server/unpinned-key", "attributes.pinned-key")
def unpinned_key(target: Target) -> None:
    """Each proof in turn names a circuit that is not pinned; and a proof is made under another relation's key."""
    user = accepted_user(target)
    for place in range(len(user.relations)):
        for byte in (0, -1):
            drafts = user.drafts()
            body = user.presentation(drafts)
            proof = body["proofs"][place]
            proof["circuit_id"] = altered(bytes.fromhex(proof["circuit_id"]), byte).hex()
            refused(user.send("verify", body), f"an unknown circuit id, {described(drafts, place)},")
    if user.pins(VALIDITY) and user.pins(FACE):  # They have equally many inputs.
        for place, other in ((1, FACE), (2, VALIDITY)):
            drafts = user.drafts([BINDING, VALIDITY, FACE])
            drafts[place].circuit = other
            user.is_refused(drafts, f"the key of {other}, {described(drafts, place)},")


@server_probe("attributes/server/no-zero-knowledge", "attributes.zero-knowledge")
def no_zero_knowledge(target: Target) -> None:
    """Each proof in turn is valid, and of the flavour without zero knowledge."""

    def spoil(draft: Draft) -> None:
        draft.zk = False

    accepted_user(target).is_refused_everywhere(spoil, "a proof without zero knowledge")

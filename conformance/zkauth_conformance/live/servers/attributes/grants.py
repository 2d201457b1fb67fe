"""Accounts, documents, and what a relying party is told."""

import json
import time
from base64 import urlsafe_b64decode
from contextlib import suppress
from secrets import token_hex

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.profiles.attributes.relations import BINDING
from zkauth_conformance.issuing import base64url
from zkauth_conformance.live.servers import forms
from zkauth_conformance.live.servers.attributes.actors import (
    AGE,
    FACE,
    ROUTES,
    VALIDITY,
    User,
    accepted_user,
    some_element,
)
from zkauth_conformance.live.servers.judging import (
    form_of,
    granted,
    has_status,
    one_wins,
    race,
    refused,
    some_name,
)
from zkauth_conformance.runner.probes import Violation, server_probe
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json
from zkauth_service.attributes.testing import Passport

TOKEN = "http.attributes-token"
SYBIL = "proof:sybil"


def _token(user: User, body: Json, scope: str = "") -> str:
    reply = granted(user.send("verify", body | {"scope": scope}), "a valid presentation", ROUTES)
    token = reply.json.get("access_token")
    if not isinstance(token, str):
        raise Violation("the reply has no access_token", ROUTES)
    return token


def _introspect(user: User, token: str) -> Response:
    asked = {"access_token": token, "audience": user.audience}
    return granted(user.send("introspect", asked), "the audience's question", ROUTES)


def _readable(token: str, said: Response) -> bytes:
    """All that the relying party can read."""
    seen = said.content + token.encode(errors="replace")
    for part in token.split("."):
        with suppress(ValueError):
            seen += urlsafe_b64decode(part + "==")
    return seen


def _nullifier(user: User) -> str:
    nullifier = _introspect(user, _token(user, user.short_presentation(), SYBIL)).json.get("sybil_nullifier")
    if not isinstance(nullifier, str) or not nullifier:
        raise Violation(f"the scope {SYBIL} gives no nullifier", ROUTES)
    return nullifier


@server_probe("attributes/server/honest", ROUTES, TOKEN)
def honest(target: Target) -> None:
    """A user proves their age with the real prover. The audience gets the verdict and a nullifier, and no name."""
    user = User(target)
    now = int(1000 * time.time())
    proofs = [
        user.holder.proof(relation, user.nonce(relation).to_bytes(32), now) for relation in (BINDING, AGE)
    ]
    token = _token(user, user.presentation([]) | {"proofs": [proof.dump() for proof in proofs]}, SYBIL)
    said = _introspect(user, token)
    if said.json.get("verdicts") != {AGE: str(user.holder.policy.min_age)}:
        raise Violation(f"the verdicts are not the policy's age alone: {said}", ROUTES)
    if not said.json.get("sybil_nullifier"):
        raise Violation("the nullifier is missing", ROUTES)

    attestation = user.credential.attestation
    lasting = [*user.registration.values(), attestation.identifier, attestation.signature.hex()]
    lasting += [claim.hex() for claim in attestation.claims.values()]
    if any(text.encode() in _readable(token, said) for text in lasting):
        raise Violation("the relying party can read who the user is", TOKEN)


@server_probe("attributes/server/verdicts", TOKEN, ROUTES)
def verdicts(target: Target) -> None:
    """The user proves more than the policy asks. Each verdict is still the policy's own figure."""
    user = accepted_user(target)
    policy = user.holder.policy
    drafts = user.drafts()
    for draft in drafts:
        for name, more in {"min_age_days": 30_000, "threshold": 10_000}.items():
            if name in draft.inputs:
                draft.inputs[name] = more
    every = {AGE: str(policy.min_age), VALIDITY: "valid", FACE: str(policy.min_score)}
    expected = {rule: every[rule] for rule in user.relations[1:]}
    said = _introspect(user, _token(user, user.presentation(drafts)))
    if said.json.get("verdicts") != expected:
        raise Violation(f"expected the verdicts {json.dumps(expected)}, but got {said}")


@server_probe("attributes/server/forged-token", ROUTES, TOKEN)
def forged_token(target: Target) -> None:
    """No two tokens are equal, and one is good only unchanged and for its own audience."""
    user = accepted_user(target)
    tokens = [_token(user, user.short_presentation()) for _ in range(3)]
    if len(set(tokens)) < len(tokens):
        raise Violation("two presentations get the same token")
    token = tokens[0]
    for audience in ("other.invalid", f"{user.audience}.invalid", user.audience[:-1]):
        what = f"a question by {audience}, about a token for {user.audience},"
        response = refused(user.send("introspect", {"access_token": token, "audience": audience}), what)
        has_status(response, 401, what, ROUTES)

    # The spare bits of base64 are in the last character, so that one is left alone.
    forged = {
        "a token with one other character": token[:-4] + ("B" if token[-4:-3] == "A" else "A") + token[-3:]
    }
    if token.count(".") == 2:
        header, claims, _ = token.split(".")
        unsigned = base64url(b'{"alg":"none","typ":"JWT"}')
        forged["a token with no signature"] = f"{header}.{claims}."
        forged["a token whose algorithm is none"] = f"{unsigned}.{claims}."
    for what, text in forged.items():
        refused(user.send("introspect", {"access_token": text, "audience": user.audience}), what)
    _introspect(user, token)


@server_probe("attributes/server/nullifiers", "attributes.nullifier", TOKEN)
def nullifiers(target: Target) -> None:
    """A nullifier is the same at one audience, also with a second document, and differs by audience and by user."""
    accepted_user(target)
    user = User(target)
    first = _nullifier(user)
    if _nullifier(user) != first:
        raise Violation("a user's nullifier at one audience changes")
    if _nullifier(User(target)) == first:
        raise Violation("two users have one nullifier")
    user.hold(Passport(token_hex(8)))
    if _nullifier(user) != first:
        raise Violation("a second document gives a second nullifier")
    user.visit(f"{user.audience}.invalid")
    if _nullifier(user) == first:
        raise Violation("two audiences get one nullifier")


@server_probe("attributes/server/scope", TOKEN)
def scope(target: Target) -> None:
    """Without the scope `proof:sybil`, or with a longer name, the nullifier is neither in the reply nor the token."""
    user = accepted_user(target)
    nullifier = _nullifier(user)
    for other in ("", f"no-{SYBIL}-here"):
        token = _token(user, user.short_presentation(), other)
        said = _introspect(user, token)
        if said.json.get("sybil_nullifier") or nullifier.encode(errors="replace") in _readable(token, said):
            raise Violation(f"the scope {other!r} gives the nullifier")
    said = _introspect(user, _token(user, user.short_presentation(), f"openid {SYBIL}"))
    if said.json.get("sybil_nullifier") != nullifier:
        raise Violation(f"{SYBIL} gives no nullifier when it is the second of two scopes", ROUTES)


@server_probe("attributes/server/second-account", "attributes.document-unique")
def second_account(target: Target) -> None:
    """Two accounts present one document at once, and a third does so later, to another audience."""
    accepted_user(target)
    first, second, third = (User(target) for _ in range(3))
    second.hold(first.holder.passport)
    bodies = [first.short_presentation(), second.short_presentation()]
    one_wins(race(target, f"{first.base}/auth/verify", bodies), "uses of one document")
    third.hold(first.holder.passport)
    third.visit("other.invalid")
    third.is_refused(third.drafts([BINDING, AGE]), "another account's document", 409)


@server_probe("attributes/server/no-account", "account.exists", "http.no-enumeration")
def no_account(target: Target) -> None:
    """A valid presentation for a name with no account fails as one with a wrong secret does."""
    user = accepted_user(target)
    nobody = User(target, registered=False)
    unknown = refused(nobody.send("verify", nobody.short_presentation()), "a name with no account")
    drafts = user.drafts([BINDING, AGE])
    drafts[0].inputs["base_commitment"] = some_element()
    known = refused(user.present(drafts), "a binding with another secret", "attributes.registered")
    if form_of(known, user.name) != form_of(unknown, nobody.name):
        detail = f"a presentation gets {known} with an account, and {unknown} without"
        raise Violation(detail, "http.no-enumeration")


@server_probe("attributes/server/register-again", "account.name-free")
def register_again(target: Target) -> None:
    """A stranger registers a user's name."""
    accepted_user(target)
    user = User(target)
    what = "a second registration"
    response = refused(user.send("register", user.registration | {"base_commitment": "00" * 32}), what)
    has_status(response, 409, what, ROUTES)
    granted(user.send("verify", user.short_presentation()), "after that, the owner's presentation")


@server_probe("attributes/server/bad-registration", "binding.username-prepared", "field.canonical")
def bad_registration(target: Target) -> None:
    """The name is not prepared, or the commitment is not below p."""
    user = User(target, registered=False)
    for name in (user.name.upper(), f"{user.name} x", f"{user.name}e\u0301"):
        body = user.registration | {"username": name}
        refused(user.send("register", body), f"the name {name!a}", "binding.username-prepared")
    body = user.registration | {"base_commitment": int(F.p).to_bytes(32).hex()}
    refused(user.send("register", body), "the commitment p", "field.canonical")


@server_probe("attributes/server/malformed-bodies", "http.malformed", "http.strict-json", "http.body-size")
def malformed_bodies(target: Target) -> None:
    """Bodies that are no JSON object, have members of the wrong type, are ambiguous or are too large."""
    user = User(target)
    bodies: dict[str, Json] = {
        "verify": user.short_presentation(),
        "register": user.registration | {"username": some_name()},
        "challenge": {"username": user.name, "audience": user.audience, "relation": AGE},
        "introspect": {"access_token": "a", "audience": user.audience},
    }
    for route, body in bodies.items():
        forms.refuses_malformed(target, f"{user.base}/auth/{route}", body)
    forms.refuses_disguises(
        target, f"{user.base}/auth/register", lambda: user.registration | {"username": some_name()}
    )
    forms.check_not_cached(user.send("challenge", bodies["challenge"]), "a nonce")

"""Registrations, logins and changes of password: whose proof counts, and for what."""

from zkauth.primitives.ed25519 import L
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2
from zkauth.profiles.stark import POSEIDON2, SHA256
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.live.servers.actors import User, member, stranger
from zkauth_conformance.live.servers.declaring import BOUND, EVERY, SCHNORR, on_each_route, with_account
from zkauth_conformance.live.servers.judging import (
    FORWARDED,
    PROOF_VERIFIED,
    RELAY,
    altered,
    granted,
    one_wins,
    race,
    refused,
)
from zkauth_conformance.runner.probes import Violation


@with_account("routes", suites=[POSEIDON2], slow=True)
@with_account("routes", suites=EVERY)
def honest(user: User) -> None:
    """A user registers, and logs in twice."""
    for _ in range(2):
        response = user.login()
        if response.status != 200 or (user.profile == "stark" and response.json.get("success") is not True):
            raise Violation(f"a login is answered with {response}")


@with_account("routes", suites=[PBKDF2])
def unnamed_challenge(user: User) -> None:
    """A login with no `challengeHex`, as ZKP Auth's clients send it, answers the latest challenge."""
    user.challenge()
    body = user.request()
    del body["challengeHex"]
    granted(user.send("login", body), "a login that does not name its challenge")


@with_account("stark.commitment", "routes", suites=[SHA256])
@with_account(PROOF_VERIFIED, "schnorr.equation", "routes", suites=SCHNORR)
def wrong_password(user: User) -> None:
    """A valid proof under another secret is refused with 401."""
    for action in ("login", "verify") if user.profile == "stark" else ("login",):
        body = user.request(action, secret=user.some_secret())
        response = refused(user.send(action, body), f"a wrong password at {user.paths[action]}")
        user.answers(response, (401, "PROOF_INVALID"), 401)


@on_each_route(PROOF_VERIFIED, "fri.layer-opening", suites=[SHA256])
@on_each_route(PROOF_VERIFIED, "schnorr.equation", suites=SCHNORR)
def forged_proof(user: User, action: str) -> None:
    """An honest request is granted. One with a proof of something else, or one bit of its proof wrong, is not."""
    user.control(action)
    who = user.on(action)
    response = refused(who.send(action, who.request(action, proven=False)), "a proof of another statement")
    who.answers(response, (401, "PROOF_INVALID"), 401)

    body = who.request(action)
    proof = bytes.fromhex(body[who.proof_member])
    # Both bytes belong to the last check: the lowest of s, or the last of the last Merkle path.
    spoiled = altered(proof, 32 if who.profile == "schnorr" else -1)
    refused(who.send(action, body | {who.proof_member: spoiled.hex()}), "a proof with one wrong bit")


@on_each_route("schnorr.response-canonical", suites=SCHNORR)
def response_plus_order(user: User, action: str) -> None:
    """The proof is honest, but for L added to its response."""
    who = user.on(action)
    body = who.request(action)
    proof = bytes.fromhex(body["proofHex"])
    response = int.from_bytes(proof[32:], "little") + L
    body["proofHex"] = (proof[:32] + response.to_bytes(32, "little")).hex()
    refused(who.send(action, body), "a response that is not below L")


@with_account("account.exists", "account.current", suites=SCHNORR)
def stand_in_key(user: User) -> None:
    """A name with no account is used with the secret 1, in case the server's stand-in key is G."""
    nobody = stranger(user.target, user.suite)
    nobody.secret = KeyPair.from_scalar(1)
    refused(nobody.send("login", nobody.request()), "a login to no account", "account.exists")
    if user.suite == ARGON2ID:
        refused(nobody.send("change", nobody.request("change")), "a change of no account", "account.current")


@with_account("account.exists", suites=[PBKDF2])
def similar_name(user: User) -> None:
    """The account's key is used under names that differ in case, by a space, or by their end."""
    name = user.name
    for similar in (name.upper(), f"{name} ", f"{name}x", name[:-1]):
        user.name = similar
        refused(user.send("login", user.request()), f"a login as {user.name!r} to the account {name!r}")


@with_account("schnorr.login-challenge", suites=SCHNORR)
def other_suite(user: User) -> None:
    """The proof answers the login challenge of the suite that the account does not have."""
    user.suite = PBKDF2 if user.suite == ARGON2ID else ARGON2ID
    refused(user.send("login", user.request() | {"suite": user.suite}), f"a proof of {user.suite}")


@with_account("schnorr.login-challenge", "routes", suites=[ARGON2ID])
def upgrade(user: User) -> None:
    """An account of `schnorr-pbkdf2` changes its password, and from then on needs a bound proof."""
    old = member(user.target, PBKDF2)
    old.act("change")
    refused(old.send("login", old.request()), "an unbound proof after the change")
    old.suite = ARGON2ID
    old.login()


@on_each_route("http.own-realm", suites=[ARGON2ID], but="login")
@on_each_route("http.own-realm", suites=BOUND, only="login")
def other_user(user: User, action: str) -> None:
    """The proof has the right secret, but is bound to another name."""
    who = user.on(action)
    refused(who.send(action, who.request(action, username=f"{who.name}-2")), "a proof for another name")


@on_each_route("http.own-realm", suites=[ARGON2ID], but="login")
@on_each_route("http.own-realm", suites=BOUND, only="login")
def other_purpose(user: User, action: str) -> None:
    """The proof is bound to another purpose than the route's, and the request says so."""
    who = user.on(action)
    purpose = "login" if action == "change" else "change"
    body = who.request(action, purpose=purpose) | {"purpose": purpose}
    refused(who.send(action, body), "a proof for another purpose")


@on_each_route("http.own-realm", suites=BOUND)
def relay(user: User, action: str) -> None:
    """Another site passes the challenge on to its visitor, and the answer back, naming itself in the headers."""
    who = user.on(action)
    variants = [FORWARDED]
    if not who.proves_slowly:
        variants += [{}, {"Host": RELAY}]
    elif action == "login":
        variants += [{"Host": RELAY}]
    for headers in variants:
        body = who.request(action, realm=RELAY) | {"realm": RELAY}
        if who.send(action, body, **headers).ok:
            named = ", ".join(headers) or "no extra header"
            raise Violation(f"a proof for another realm is accepted, with {named}")


@with_account("account.name-free")
def register_again(user: User) -> None:
    """A stranger registers the same name with another secret."""
    response = user.send("register", user.request("register", secret=user.some_secret()))
    user.answers(refused(response, "a second registration of one name"), (409, "REGISTRATION_FAILED"), 409)
    granted(user.send("login", user.request()), "after a refused second registration, the owner's login")


@with_account("account.name-free", suites=SCHNORR)
def concurrent_registrations(user: User) -> None:
    """Ten strangers register one name at once."""
    who = user.on("register")
    bodies = [who.request("register", secret=who.some_secret()) for _ in range(10)]
    one_wins(race(who.target, who.path("register"), bodies), "registrations of one name")


@with_account("http.own-realm", suites=BOUND)
def register_unproven(user: User) -> None:
    """A registration's proof is bound to no credential, or is left out."""
    who = user.on("register")
    body = who.request("register", proven=False)
    del body[who.proof_member]
    refused(who.send("register", body), "a registration with no proof", PROOF_VERIFIED)
    refused(
        who.send("register", who.request("register", context=b"")), "a registration with an unbound proof"
    )


@with_account("routes", "account.current", suites=BOUND)
def change_password(user: User) -> None:
    """After a change the new secret logs in, and the old one does not."""
    old = user.secret
    user.act("change")
    refused(user.send("login", user.request(secret=old)), "the password from before a change")
    granted(user.send("login", user.request()), "the new password")


@with_account("account.current", suites=[ARGON2ID])
def concurrent_changes(user: User) -> None:
    """Ten changes under one password arrive together. After the first, that password is no longer the account's."""
    bodies = [user.request("change") for _ in range(10)]
    one_wins(race(user.target, user.path("change"), bodies), "changes under one password")


@with_account("http.own-realm", suites=BOUND)
def change_to_other_password(user: User) -> None:
    """The new credential of a change is swapped in transit."""
    body = user.request("change", context=user.context(user.some_secret()))
    refused(user.send("change", body), "a change whose proof is for another credential")


@with_account("stark.commitment", "routes", suites=[SHA256])
@with_account(PROOF_VERIFIED, "schnorr.equation", "routes", suites=[ARGON2ID])
def change_without_password(user: User) -> None:
    """A stranger proves the new secret in place of the present one."""
    own = user.some_secret()
    refused(user.send("change", user.request("change", secret=own, new=own)), "a change without the password")

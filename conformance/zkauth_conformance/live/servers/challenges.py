"""The challenges of the password profiles, on every route that takes one."""

import time
from collections.abc import Callable
from secrets import token_bytes

from zkauth.profiles.schnorr import PBKDF2
from zkauth_conformance.live.servers import unpredictability
from zkauth_conformance.live.servers.actors import ACTIONS, User, stranger
from zkauth_conformance.live.servers.declaring import SCHNORR, on_each_route, with_account
from zkauth_conformance.live.servers.judging import (
    PROOF_VERIFIED,
    altered,
    blames_challenge,
    form_of,
    granted,
    one_wins,
    race,
    refused,
)
from zkauth_conformance.runner.probes import Violation
from zkauth_conformance.runner.target import Response

LIFETIME = {"schnorr": 60, "stark": 300}


def _refuses(who: User, action: str, bad_nonce: Callable[[], bytes], what: str) -> None:
    """A request that is honest but for its challenge."""

    def attempt(proven: bool) -> Response:
        return who.send(action, who.request(action, nonce=bad_nonce(), proven=proven))

    who.answers(who.is_refused(attempt, blames_challenge, what), (400, "CHALLENGE_EXPIRED"), 401)


@on_each_route("challenge.single-use")
def replay(user: User, action: str) -> None:
    """A granted request is sent again, and then its challenge is answered anew."""
    who, body = user.control(action)
    refused(who.send(action, body), "a replay")
    spent = bytes.fromhex(body.get("nonce") or body["challengeHex"])
    # Whoever has registered cannot do so again, whatever the challenge, but can log in.
    next_action = "login" if action == "register" else action
    _refuses(who, next_action, lambda: spent, f"a new proof on a challenge that {who.paths[action]} granted")


@on_each_route("challenge.single-use")
def second_guess(user: User, action: str) -> None:
    """A failed attempt spends its challenge, whether its proof or its password was wrong."""
    who = user.on(action)

    def after_wrong_proof() -> bytes:
        nonce = who.challenge()
        body = who.request(action, nonce=nonce, proven=False)
        refused(who.send(action, body), "a proof that does not verify", PROOF_VERIFIED)
        return nonce

    def after_wrong_password() -> bytes:
        nonce = who.challenge()
        body = who.request(action, nonce=nonce, secret=who.some_secret())
        rule = "stark.commitment" if who.profile == "stark" else PROOF_VERIFIED
        refused(who.send(action, body), "a wrong password", rule)
        return nonce

    _refuses(who, action, after_wrong_proof, "a second attempt on one challenge")
    if action in ("login", "change"):
        _refuses(who, action, after_wrong_password, "a second password on one challenge")


@with_account("challenge.single-use", suites=[PBKDF2])
def second_guess_unnamed(user: User) -> None:
    """A login that does not name its challenge spends it, whether it succeeds or fails."""
    for first_secret in (user.secret, user.some_secret()):
        nonce = user.challenge()
        first = user.request(nonce=nonce, secret=first_secret)
        second = user.request(nonce=nonce)
        del first["challengeHex"], second["challengeHex"]
        user.send("login", first)
        refused(user.send("login", second), "a second attempt on the latest challenge")


def _unnamed_guess(user: User) -> Response:
    """What a stranger can send, who knows the name and neither its secret nor its challenge."""
    body = user.request(nonce=token_bytes(32), secret=user.some_secret())
    del body["challengeHex"]
    return refused(user.send("login", body), "a stranger's login that names no challenge", PROOF_VERIFIED)


@with_account("http.unnamed-spares", suites=SCHNORR)
def unnamed_intruder(user: User) -> None:
    """A stranger sends a login with no `challengeHex` while the user is proving."""
    user.control("login")
    body = user.request()
    _unnamed_guess(user)
    granted(user.send("login", body), "after a stranger's attempt, a login that names its challenge")


@with_account("http.unnamed-silent", suites=SCHNORR)
def unnamed_spy(user: User) -> None:
    """A stranger sends a login with no `challengeHex` before the user asks for a challenge, and one after."""
    user.login()  # It leaves the name's latest challenge spent.
    idle = _unnamed_guess(user)
    user.challenge()
    pending = _unnamed_guess(user)
    if form_of(idle, user.name) != form_of(pending, user.name):
        raise Violation(f"the reply is {pending} while a challenge is pending, and {idle} otherwise")


@on_each_route("challenge.single-use")
def own_challenge(user: User, action: str) -> None:
    """The client makes its challenge up, or changes the first or the last byte of one that it was given."""
    who = user.on(action)
    who.challenge()
    _refuses(who, action, lambda: token_bytes(32), "a challenge that was never issued")
    _refuses(who, action, lambda: altered(who.challenge(), 0), "a challenge with another first byte")
    _refuses(who, action, lambda: altered(who.challenge(), -1), "a challenge with another last byte")


@on_each_route("challenge.single-use", suites=SCHNORR)
def others_challenge(user: User, action: str) -> None:
    """The challenge was issued to another name: a stranger's, or one that differs in case or by its end."""
    who = user.on(action)
    other = stranger(user.target, user.suite)
    for name in (other.name, who.name.upper(), f"{who.name}x"):
        other.name = name
        _refuses(who, action, other.challenge, f"a challenge that was issued to {other.name!r}")


@on_each_route("http.challenge-atomic", only="login")
def concurrent_replay(user: User, action: str) -> None:
    """Twenty copies of one login arrive together, more than once."""
    for _ in range(2 if user.proves_slowly else 3):
        one_wins(race(user.target, user.path(action), [user.request(action)] * 20), "uses of one challenge")


@with_account("http.challenges-coexist")
def interrupted_login(user: User) -> None:
    """A stranger asks for twenty challenges in the user's name while the user is proving."""
    body = user.request()
    for _ in range(20):
        user.challenge()
    granted(user.send("login", body), "a login whose challenge is no longer the latest")


@with_account("http.fresh-challenge")
def fresh_challenges(user: User) -> None:
    """Challenges for one name and for many show no pattern, and are no hash of anything that a stranger knows."""
    other = stranger(user.target, user.suite)
    first_name = other.name

    def ask(number: int) -> tuple[str, bytes]:
        other.name = f"{first_name}-{number}"
        who = user if number < unpredictability.COUNT // 2 else other
        return who.name, who.challenge()

    unpredictability.check(unpredictability.collect(ask))


@with_account("schnorr.challenge-lifetime", "routes", suites=[PBKDF2])
def stated_lifetime(user: User) -> None:
    """The reply says that its challenge lasts 60,000 ms."""
    said = user.public_reply().json.get("expiresInMs")
    if said != 60_000:
        raise Violation(f"expiresInMs is {said!r:.40}, and not 60000")


@with_account("challenge.expiry", slow=True)
def expired_challenge(user: User) -> None:
    """On each route, the challenge is answered two seconds after its lifetime."""
    senders = {action: user.on(action) for action in ACTIONS[user.suite]}
    bodies = {action: who.request(action) for action, who in senders.items()}
    time.sleep(LIFETIME[user.profile] + 2)
    for action, who in senders.items():
        refused(who.send(action, bodies[action]), f"an expired challenge at {who.paths[action]}")

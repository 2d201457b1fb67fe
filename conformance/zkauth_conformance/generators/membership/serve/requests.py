"""Histories that end in a session's request."""

from collections.abc import Callable
from dataclasses import replace

from zkauth.primitives.ed25519 import IDENTITY, L
from zkauth.profiles.membership.sessions import CAP, IDLE, request_digest
from zkauth.proofs import schnorr
from zkauth.proofs.schnorr import KeyPair
from zkauth_conformance.generators.ed25519 import le32
from zkauth_conformance.generators.membership.serve.declaring import REQUEST, logged_in, refused, valid
from zkauth_conformance.generators.membership.story import CONTENT, ENDS, START, Story, flipped

LIVE = "membership.session-live"
EQUATION = "schnorr.equation"
THIEF = KeyPair.from_scalar(7)


def _busy_until(story: Story, offset: int) -> Story:
    """A request nearly every hour, and the last at this time after the login."""
    logged_in(story)
    for counter in range(12):
        story.wait(IDLE - 1).request(counter)
    return story.at(offset).request(12)


valid(
    "session-until-its-end",
    "It is kept busy until a millisecond before its end.",
    lambda s: _busy_until(s, CAP - 1),
    LIVE,
    "a session at its end",
    REQUEST,
)
refused("session-capped", LIVE, "It was kept busy for twelve hours.", lambda s: _busy_until(s, CAP))
refused("session-idle", LIVE, "An hour has passed.", lambda s: logged_in(s).wait(IDLE).request(0))
refused(
    "session-idle-after-request",
    LIVE,
    "An hour has passed since the last request that was granted. A forged one came between.",
    lambda s: logged_in(s).wait(5).request(0).wait(5).request(1, content=b"").at(5 + IDLE).request(1),
)
valid(
    "refused-requests-keep-counter",
    "A forged request with the next counter, and a signed one with a later counter, use up neither.",
    lambda s: logged_in(s).request(0, content=b"").request(1).request(0).request(1),
    LIVE,
    "a refused request",
    REQUEST,
)

refused(
    "request-replayed", LIVE, "A signed request is sent again.", lambda s: logged_in(s).request(0).request(0)
)
refused(
    "counter-skipped", LIVE, "The counter is one past the next.", lambda s: logged_in(s).request(0).request(2)
)
refused(
    "counter-wraps",
    LIVE,
    "The counter is 2^32, which is 0 in 32 bits.",
    lambda s: logged_in(s).request(2**32),
)
refused(
    "stolen-token", LIVE, "A thief signs with a key of their own.", lambda s: logged_in(s).request(0, THIEF)
)
refused(
    "session-extended",
    LIVE,
    "The client claims a later end, which no signature covers.",
    lambda s: logged_in(s).request(0, ends=START + CAP + 1),
)
refused(
    "session-never-started",
    LIVE,
    "A stranger makes up a session, and signs for it.",
    lambda s: s.request(0, session=replace(s.session, token=s.secret("token").leaf, ends=START + CAP)),
)


def _other_token(end: str, position: int) -> None:
    def plot(story: Story) -> Story:
        session = logged_in(story).session
        return story.request(0, session=replace(session, token=flipped(session.token, position)))

    refused(
        f"token-{end}-byte",
        LIVE,
        f"The token's {end} byte is changed, and the request signed for that.",
        plot,
    )


for _end, _position in ENDS.items():
    _other_token(_end, _position)

refused(
    "request-altered",
    EQUATION,
    "Its content is changed.",
    lambda s: logged_in(s).request(0, content=b"DELETE /"),
)
refused(
    "request-renumbered",
    EQUATION,
    "The first request is sent again, with the next counter.",
    lambda s: logged_in(s).request(0).request(0).amend(counter=1),
)
refused(
    "request-for-other-realm",
    EQUATION,
    "The signature is for another server.",
    lambda s: logged_in(s).request(0, realm="relay.example"),
)


def _bad_signature(name: str, requirement: str, why: str, change: Callable[[Story, bytes], bytes]) -> None:
    def plot(story: Story) -> Story:
        logged_in(story).request(0)
        return story.amend(signature=change(story, story.events[-1].signature))

    refused(f"signature-{name}", requirement, why, plot)


def _plus_order(story: Story, signature: bytes) -> bytes:
    return signature[:32] + le32(int.from_bytes(signature[32:], "little") + L)


def _with_nonce_zero(story: Story, signature: bytes) -> bytes:
    x = schnorr.decode_secret_key(story.key.secret_key)
    X = schnorr.decode_public_key(story.key.public_key)
    c = schnorr.challenge_scalar(IDENTITY, X, request_digest(story.realm, story.session.token, 0, CONTENT))
    return IDENTITY.encode() + le32(c * x % L)


_bad_signature("plus-order", "schnorr.response-canonical", "The response has L added.", _plus_order)
_bad_signature(
    "identity", "schnorr.commitment-not-identity", "The nonce is 0, and the equation holds.", _with_nonce_zero
)
_bad_signature(
    "long", "schnorr.proof-length", "A zero byte follows it.", lambda _, signature: signature + b"\0"
)

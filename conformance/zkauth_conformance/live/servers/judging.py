"""What the server tests of every profile demand of a reply."""

import json
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from secrets import token_hex
from threading import Barrier

from zkauth_conformance.runner.probes import Violation
from zkauth_conformance.runner.target import Response, Target
from zkauth_conformance.wire import Json

PROOF_VERIFIED = "http.proof-verified"
RELAY = "relay.invalid"
FORWARDED = {"X-Forwarded-Host": RELAY, "Forwarded": f"host={RELAY}", "Origin": f"https://{RELAY}"}
"""The headers with which a relay would name itself."""

WEAK_KEYS = {
    "the identity": bytes.fromhex("01" + "00" * 31),
    "a key of order 2": bytes.fromhex("ec" + "ff" * 30 + "7f"),
    "a key of order 4": bytes(32),
    "a key of order 2L": bytes.fromhex("95" + "99" * 31),
    "a key that is off the curve": bytes.fromhex("02" + "00" * 31),
}
"""Ed25519 keys that no verifier takes. That of order 2L is G plus the point of order 2."""


def some_name() -> str:
    return f"zkauth-test-{token_hex(8)}"


def granted(response: Response, what: str, requirement: str | None = None) -> Response:
    if not response.ok:
        raise Violation(f"{what} is refused: {response}", requirement)
    return response


def refused(response: Response, what: str, requirement: str | None = None) -> Response:
    if response.status >= 500:
        raise Violation(f"{what} is a server error: {response}", "http.malformed")
    if response.ok:
        raise Violation(f"{what} is accepted", requirement)
    return response


def has_status(response: Response, status: int, what: str, requirement: str) -> None:
    if response.status != status:
        raise Violation(f"{what} is answered with {response}, and not with {status}", requirement)


def refused_without_proving(
    attempt: Callable[[bool], Response], telltale: Callable[[Response], bool], what: str
) -> Response:
    """Demand a refusal, and pay for a proof only if that is the one way to know.

    `attempt(False)` sends the request with a well-formed proof of something else. A `telltale` reply is one that
    blames the fault under test and not the proof, so the server has the check. After any other,
    `attempt(True)` sends the request with a valid proof, and that decides.
    """
    rehearsal = refused(attempt(False), f"{what}, with a proof that does not verify,", PROOF_VERIFIED)
    if telltale(rehearsal):
        return rehearsal
    return refused(attempt(True), what)


def blames_challenge(response: Response) -> bool:
    return response.code == "CHALLENGE_EXPIRED"


def blames_form(response: Response) -> bool:
    return response.code in ("INVALID_ENCODING", "BODY_TOO_LARGE", "UNSUPPORTED_MEDIA_TYPE")


def altered(data: bytes, index: int) -> bytes:
    """With the lowest bit of one byte flipped."""
    changed = bytearray(data)
    changed[index] ^= 1
    return bytes(changed)


def form_of(response: Response, name: str) -> object:
    """The reply without what may differ between any two: the name, runs of hex, and Argon2id's costs."""
    text = response.content.replace(name.encode(), b"")
    text = re.sub(rb'"argon2_params"\s*:\s*\{[^}]*\}', b"", text)
    text = re.sub(rb"[0-9a-f]{16,}", lambda run: b"x" * len(run[0]), text)
    return response.status, text, sorted(map(str.lower, response.headers))


def race(target: Target, path: str, bodies: Sequence[Json]) -> list[Response]:
    """Send all at once, each on a connection that is already open."""
    connections, start = [target.connect() for _ in bodies], Barrier(len(bodies))

    def send(i: int) -> Response:
        content = json.dumps(bodies[i]).encode()
        start.wait()
        return target.send(path, content, connection=connections[i])

    with ThreadPoolExecutor(len(bodies)) as pool:
        return list(pool.map(send, range(len(bodies))))


def one_wins(responses: Sequence[Response], what: str) -> None:
    if (winners := sum(response.ok for response in responses)) != 1:
        raise Violation(f"{winners} of {len(responses)} concurrent {what} are granted")

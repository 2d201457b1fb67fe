"""Requests whose form is wrong, for a route of any profile."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from zkauth_conformance.live.servers.judging import refused
from zkauth_conformance.runner.probes import Violation
from zkauth_conformance.runner.target import Dropped, Response, Target
from zkauth_conformance.wire import Json

MAX_BODY_BYTES = 4 * 2**20


@dataclass(frozen=True)
class Disguise:
    """A way to send a valid body that a server has to refuse."""

    what: str
    requirement: str
    encode: Callable[[Json], bytes]
    headers: Mapping[str, str] = field(default_factory=dict)

    def send(self, target: Target, path: str, valid: Json) -> Response:
        return target.send(path, self.encode(valid), self.headers)


def _plain(body: Json) -> bytes:
    return json.dumps(body).encode()


def _with_first(members: str) -> Callable[[Json], bytes]:
    return lambda body: b"{" + members.encode() + b"," + _plain(body)[1:]


AMBIGUOUS = (
    Disguise("a repeated key", "http.strict-json", _with_first('"a":1,"a":1')),
    Disguise("a repeated key in an inner object", "http.strict-json", _with_first('"a":{"b":1,"b":2}')),
    Disguise("a key repeated in another spelling", "http.strict-json", _with_first(r'"a":1,"\u0061":1')),
    Disguise("lists 65 deep", "http.strict-json", _with_first(f'"a":{"[" * 64}{"]" * 64}')),
    Disguise("objects 65 deep", "http.strict-json", _with_first('"a":' + '{"a":' * 64 + "1" + "}" * 64)),
)
NOT_MARKED_AS_JSON = tuple(
    Disguise(f"a body sent as {media_type}", "http.media-type", _plain, {"Content-Type": media_type})
    for media_type in ("text/plain", "application/x-www-form-urlencoded", "text/plain; application/json")
)
OVERSIZED = Disguise(
    "a valid request padded to 4 MiB and one byte",
    "http.body-size",
    lambda body: _plain(body).rjust(MAX_BODY_BYTES + 1),
)


def refuses_disguises(target: Target, path: str, fresh: Callable[[], Json]) -> None:
    """Send every disguise, each on a `fresh` request that the route would grant."""
    for disguise in (*AMBIGUOUS, *NOT_MARKED_AS_JSON):
        refused(disguise.send(target, path, fresh()), disguise.what, disguise.requirement)
    with suppress(Dropped):
        refused(OVERSIZED.send(target, path, fresh()), OVERSIZED.what, OVERSIZED.requirement)


def refuses_malformed(target: Target, path: str, valid: Json) -> None:
    """Bodies that are no JSON object, and `valid` with each member in turn of a wrong type."""
    for what, body in _malformed(valid):
        refused(target.send(path, body), f"{what}, at {path},", "http.malformed")


def _malformed(valid: Json) -> Iterator[tuple[str, Json | bytes]]:
    for content in (b"", b"{", b"[]", b"null", b"{}", b'"\xff"', b"[" * 100_000):
        yield f"the body {content[:8]!r}", content
    for name in valid:
        for value in ([None], {"$ne": 1}):
            yield f"{name} = {json.dumps(value)}", valid | {name: value}


def check_not_cached(response: Response, what: str) -> None:
    if "no-store" not in ",".join(response.headers.get_all("Cache-Control") or []).lower():
        raise Violation(f"{what} lacks Cache-Control: no-store", "http.no-store")

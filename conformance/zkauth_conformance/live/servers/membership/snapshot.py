"""The snapshot, which a server need not offer."""

from dataclasses import dataclass

from zkauth import Rejected
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Event
from zkauth_conformance.live.servers import forms
from zkauth_conformance.live.servers.judging import altered, granted, has_status
from zkauth_conformance.live.servers.membership.actors import ROUTES, Member
from zkauth_conformance.live.snapshots import CHUNK_EVENTS, chunk_of
from zkauth_conformance.operations.membership import EventFields
from zkauth_conformance.runner.probes import Unsupported, Violation, server_probe
from zkauth_conformance.runner.target import Response, Target

SNAPSHOT = "http.snapshot"


@dataclass(frozen=True)
class _Head:
    version: int
    roots: list[bytes]


def _get(member: Member, route: str) -> Response:
    return member.target.send(f"{member.base}/auth/{route}")


def _head(member: Member) -> _Head:
    """The head, once that member has enrolled."""
    response = _get(member, "snapshot")
    if response.status in (404, 405):
        raise Unsupported
    forms.check_not_cached(granted(response, "a request for the head"), "the snapshot's head")
    try:
        head = _Head(response.json["version"], [bytes.fromhex(root) for root in response.json["roots"]])
        chunks = len(range(0, head.version, CHUNK_EVENTS))
    except (LookupError, TypeError, ValueError, OverflowError):
        raise Violation(f"the head is malformed: {response}") from None
    if head.version < member.position.version:
        raise Violation("the head lacks an enrolment that was granted before it")
    if len(head.roots) != chunks:
        raise Violation(f"the head has {len(head.roots)} roots for {chunks} chunks")
    return head


def _events(member: Member, first: int, last: int) -> list[Event]:
    """Those of the feed, from one version to another."""
    events = []
    for page in range(first // 256, last // 256 + 1):
        try:
            for members in _get(member, f"feed/{page}").json["events"]:
                fields = EventFields.parse({name: members[name] for name in EventFields.model_fields})
                leaf = FP.decode(fields.leaf)
                nodes = [FP.decode(node) for node in fields.nodes]
                events.append(Event(fields.version, fields.time, fields.index, fields.slot, leaf, nodes))
        except (Rejected, LookupError, TypeError, ValueError):
            raise Violation(f"page {page} of the feed is malformed", ROUTES) from None
    wanted = [event for event in events if first <= event.version <= last]
    if len(wanted) != last - first + 1:
        raise Violation(f"the feed does not have each version from {first} to {last}")
    return wanted


def _check_chunk(member: Member, last: int, root: bytes, what: str) -> None:
    events = _events(member, last - (last - 1) % CHUNK_EVENTS, last)
    if root != FP.encode(events[-1].nodes[-1]):
        raise Violation(f"the root of {what} is not that of the feed's version {last}")
    chunk = granted(_get(member, f"snapshot/{last}/{root.hex()}"), f"a request for {what}").content
    if chunk != chunk_of(events):
        raise Violation(f"the bytes of {what} are not those that the feed gives")


@server_probe("membership/server/snapshot", SNAPSHOT)
def snapshot(target: Target) -> None:
    """The snapshot's last chunk, and its first, are those that the feed gives. No other root names them."""
    Member(target).enrol()
    member = Member(target).enrol()
    head = _head(member)
    _check_chunk(member, head.version, head.roots[-1], "the last chunk")
    if head.version > CHUNK_EVENTS:
        _check_chunk(member, CHUNK_EVENTS, head.roots[0], "the first chunk")
    misnamed = _get(member, f"snapshot/{head.version}/{altered(head.roots[-1], 0).hex()}")
    has_status(misnamed, 404, "a chunk's version with another root", SNAPSHOT)


@server_probe("membership/server/snapshot-while-enrolling", SNAPSHOT)
def snapshot_while_enrolling(target: Target) -> None:
    """Someone enrols between the head and a chunk. The chunk is still the head's, and the next head has moved on."""
    member = Member(target).enrol()
    head = _head(member)
    _head(Member(target).enrol())
    _check_chunk(member, head.version, head.roots[-1], "a chunk that an enrolment has followed")

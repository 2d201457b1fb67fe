"""The anonymous side of a `membership` client. Nothing here is told who the member is."""

import time
from collections.abc import Callable
from email.utils import parsedate_to_datetime
from functools import partial
from itertools import count
from typing import TypeVar

import httpx

from zkauth.conventions import implements
from zkauth_service.clients.base import Client
from zkauth_service.http import membership
from zkauth_service.http.client import Connection, Listener, ServiceError
from zkauth_service.http.membership import Challenge, Feed
from zkauth_service.http.snapshot import Entry, Head, Snapshot, chunk_ends, encode_chunk

T = TypeVar("T")

MOST_EVENTS = 2**23
"""A client downloads no larger tree. That is 600 MB of snapshot."""

_LONGEST_WAIT = 60
_ATTEMPTS = 5


@implements("http.client-anonymous")
class Visit(Client):
    """A connection that shares nothing with an earlier one: no socket, TLS session, cookie or base URL."""

    def __init__(self, url: str, listener: Listener | None) -> None:
        self._connection = Connection(url, "membership", {}, listener)
        self._connection.http.event_hooks["response"].append(self._note_date)
        self._date = ""

    @property
    def connection(self) -> Connection:
        """For the proof, and the session's requests."""
        return self._connection

    def tree(self) -> Snapshot:
        """The whole snapshot, or from a server that has none, the whole feed."""
        try:
            head = self._connection.call(Head, "/auth/snapshot")
        except ServiceError as error:
            if error.status not in (404, 405):
                raise
            return self._read_feed()
        return self._read_chunks(head)

    def challenge(self) -> tuple[bytes, int]:
        """A challenge, and the server's time to the minute. The error of its own clock would mark a device."""
        challenge = self._connection.call(Challenge, "/auth/challenge", {}).challenge
        try:
            seconds = parsedate_to_datetime(self._date).timestamp()
        except (ValueError, OverflowError):
            seconds = time.time()  # A server need not send a Date.
        return challenge, max(0, 60 * round(seconds / 60))

    def _read_chunks(self, head: Head) -> Snapshot:
        _check_size(head.version)
        ends = chunk_ends(head.version)
        if len(head.roots) != len(ends):
            raise ServiceError(f"the snapshot's head has {len(head.roots)} roots for {len(ends)} chunks")
        tree = Snapshot()
        for last, root in zip(ends, head.roots, strict=True):
            chunk = _patiently(partial(self._connection.download, f"/auth/snapshot/{last}/{root.hex()}"))
            try:
                tree.apply(chunk, last, root)
            except ValueError as error:
                raise ServiceError(f"a chunk of the snapshot is malformed: {error}") from None
        return tree

    def _read_feed(self) -> Snapshot:
        tree = Snapshot()
        for page in count():
            events = _patiently(partial(self._connection.call, Feed, f"/auth/feed/{page}")).events
            for expected, event in enumerate(events, tree.version + 1):
                if event.version != expected:
                    raise ServiceError(f"the feed has version {event.version} in place of {expected}")
            if events:
                entries = [Entry(each.index, each.slot, each.leaf, b"".join(each.nodes)) for each in events]
                tree.apply(encode_chunk(entries), events[-1].version, events[-1].nodes[-1])
            _check_size(tree.version)
            if tree.version + 1 < membership.PAGE * (page + 1):
                break
        return tree

    def _note_date(self, response: httpx.Response) -> None:
        # Without a zone, the parser would take the device's own.
        date = response.headers.get("Date", "")
        self._date = date if date.endswith(" GMT") else ""


def _check_size(version: int) -> None:
    if version > MOST_EVENTS:
        raise ServiceError(f"the tree has had {version} changes, and a client reads at most {MOST_EVENTS}")


def _patiently(get: Callable[[], T]) -> T:
    """Wait when the server says for how long, since starting a long download again would meet its limit again."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return get()
        except ServiceError as error:
            if error.retry_after is None or error.retry_after > _LONGEST_WAIT:
                raise
            time.sleep(error.retry_after)
    return get()

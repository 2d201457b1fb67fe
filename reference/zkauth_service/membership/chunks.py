"""Making the snapshot's chunks from the stored feed, at a cost that strangers cannot repeat."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from zkauth.primitives.encoding import frame
from zkauth.primitives.storage import Records
from zkauth.profiles.membership.registry import Registry
from zkauth.profiles.membership.tree import USERS
from zkauth_service.http import snapshot
from zkauth_service.http.messages import Refusal
from zkauth_service.http.snapshot import Entry, Head
from zkauth_service.membership.entries import read_entries

PATIENCE = 2.0
"""Seconds that a request waits while another reads events. Waiting holds one of the server's threads."""


class Chunks:
    """A full chunk is made at its first request, and kept in the records. The latest two are also in memory."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._full_roots: dict[int, bytes] = {}
        self._recent: dict[int, list[Entry]] = {}
        """The events that have been read, by the first version of their chunk."""
        self._reading = Lock()

    def head(self) -> Head:
        """That of the present version."""
        version = self._version()
        return Head(version=version, roots=[self._root(last) for last in snapshot.chunk_ends(version)])

    def named(self, last: int, root: bytes) -> bytes | None:
        """The chunk of that name, unless there is none, or it is not full and no longer recent."""
        version = self._version()
        if not 0 < last <= version:
            return None
        if root != self._root(last):
            return None
        if _is_full(last):
            return self._full(last, version)
        if not _is_recent(snapshot.first_of_chunk(last), version):
            return None
        with self._turn():
            entries = self._entries(last, version)
        return snapshot.encode_chunk(entries)

    def _full(self, last: int, version: int) -> bytes:
        key = frame("snapshot", last.to_bytes(8, "big"))
        chunk = self._records.get(key)
        if chunk is not None:
            return chunk
        with self._turn():
            chunk = self._records.get(key)  # The request that this one waited for may have made it.
            if chunk is None:
                chunk = snapshot.encode_chunk(self._entries(last, version))
                self._records.add(key, chunk)
        return chunk

    def _entries(self, last: int, version: int) -> list[Entry]:
        """The events of the chunk that ends there. Only those that are not in memory are read."""
        first = snapshot.first_of_chunk(last)
        entries = self._recent.setdefault(first, [])
        self._recent = {start: kept for start, kept in self._recent.items() if _is_recent(start, version)}
        entries += read_entries(self._records, first + len(entries), last)
        return entries[: last - first + 1]

    def _root(self, last: int) -> bytes:
        if last in self._full_roots:
            return self._full_roots[last]
        [entry] = read_entries(self._records, last, last)
        root = entry.node(USERS.depth)
        if _is_full(last):
            self._full_roots[last] = root
        return root

    def _version(self) -> int:
        return Registry(self._records).number("version")

    @contextmanager
    def _turn(self) -> Iterator[None]:
        if not self._reading.acquire(timeout=PATIENCE):
            raise Refusal(503, "UNAVAILABLE", "The snapshot is being made; try again later", retry_after=2)
        try:
            yield
        finally:
            self._reading.release()


def _is_full(last: int) -> bool:
    return last % snapshot.CHUNK_EVENTS == 0


def _is_recent(first: int, version: int) -> bool:
    """Whether the chunk that starts there is one of the latest two."""
    return version < first + 2 * snapshot.CHUNK_EVENTS

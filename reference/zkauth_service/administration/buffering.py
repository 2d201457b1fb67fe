"""Records for a transaction that reads and writes the same keys many times."""

from collections.abc import Iterator
from contextlib import contextmanager

from zkauth.primitives.storage import Records


class BufferedRecords:
    """To be used only within `atomically`. Each key is read at most once, and written once at the end."""

    def __init__(self, records: Records) -> None:
        self._records = records
        self._read: dict[bytes, bytes | None] = {}
        self._written: dict[bytes, bytes] = {}

    def get(self, key: bytes) -> bytes | None:
        if key in self._written:
            return self._written[key]
        if key not in self._read:
            self._read[key] = self._records.get(key)
        return self._read[key]

    def put(self, key: bytes, value: bytes) -> None:
        self._written[key] = value

    def add(self, key: bytes, value: bytes) -> bool:
        free = self.get(key) is None
        if free:
            self.put(key, value)
        return free

    @contextmanager
    def atomically(self) -> Iterator[None]:
        with self._records.atomically():
            self._read = {}
            self._written = {}
            yield
            for key, value in self._written.items():
                self._records.put(key, value)

"""Replaces the JWT key."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from secrets import token_hex

from zkauth_service import jwt_keys, keys
from zkauth_service.errors import ConfigurationError
from zkauth_service.jwt_keys import CURRENT, PREVIOUS, PreviousKey

OVERLAP = 25 * 3600
"""Seconds for which a replaced key verifies: a day to restart the servers, and the hour that a token lasts."""


def rotated(members: Mapping[str, object], now: int, *, leaked: bool) -> dict[str, str]:
    """The new values of the two variables, from the environment or the file that has the present ones."""
    present = members.get(CURRENT)
    if not isinstance(present, str):
        raise ConfigurationError(f"{CURRENT} is neither set nor a string in the secrets file")
    if leaked:
        return {CURRENT: token_hex(32), PREVIOUS: ""}
    key = present.encode(errors="surrogateescape")
    if len(key) < keys.MIN_BYTES:
        raise ConfigurationError(f"{CURRENT} must be at least {keys.MIN_BYTES} bytes")
    replaced = PreviousKey(now // 1000 + OVERLAP, key)
    earlier = [each for each in jwt_keys.parse(members.get(PREVIOUS, "")) if each.holds_at(now)]
    return {CURRENT: token_hex(32), PREVIOUS: jwt_keys.encode([replaced, *earlier])}


def rotate_file(path: Path, now: int, *, leaked: bool) -> None:
    """A reader sees the old file or the new one, whole. Its other members, its mode and its owner stay."""
    try:
        if not path.exists():
            raise ConfigurationError(f"{CURRENT} is not set and {path} does not exist")
        if not path.is_file():
            raise ConfigurationError(f"{path} is not a regular file, so it cannot be rewritten")
        target = path.resolve()  # A link stays a link.
        with _alone_in(target.parent):
            members = keys.read_file(target)
            _replace(target, members | rotated(members, now, leaked=leaked))
    except OSError as error:
        raise ConfigurationError(f"{path} cannot be rewritten: {error.strerror}") from None


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Two rotations take turns, so that neither loses the other's key. The rename is on disk at the end."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _replace(path: Path, members: Mapping[str, object]) -> None:
    before = path.stat()
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    partial = Path(name)
    try:
        with os.fdopen(descriptor, "w", encoding="ascii") as file:
            file.write(json.dumps(members, indent=1) + "\n")
            file.flush()
            os.fsync(descriptor)
        if sys.platform != "win32":
            os.chown(partial, before.st_uid, before.st_gid)
        partial.chmod(before.st_mode)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)

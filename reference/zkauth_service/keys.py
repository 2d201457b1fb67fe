"""The server's secrets: from the environment, or from a file that is made once."""

# pathlib raises for a name that is too long or out of reach, where os.path answers no.
# ruff: noqa: PTH110

import json
import os
import stat
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from hmac import digest
from pathlib import Path
from secrets import token_hex

from zkauth.primitives.encoding import frame
from zkauth_service import jwt_keys, strict_json
from zkauth_service.errors import ConfigurationError

__all__ = ["Secrets"]

MIN_BYTES = 32
_REQUIRED = ("pepper", "key_secret", "jwt_key")


@dataclass(frozen=True, repr=False)
class Secrets:
    """Three different values of at least 32 bytes. The pepper can never change; the others can."""

    pepper: bytes
    key_secret: bytes
    jwt_key: bytes
    previous_jwt_keys: tuple[jwt_keys.PreviousKey, ...] = ()

    def __post_init__(self) -> None:
        required = {name: getattr(self, name) for name in _REQUIRED}
        for name, value in required.items():
            if len(value) < MIN_BYTES:
                raise ConfigurationError(f"{_variable(name)} must be at least {MIN_BYTES} bytes")
        if len(set(required.values())) < len(required):
            raise ConfigurationError("the pepper, the key secret and the JWT key must differ")

    def from_pepper(self, purpose: str) -> bytes:
        """A further secret that lasts as long as the pepper and says nothing about it."""
        return digest(self.pepper, frame("zkauth/service", purpose), "sha256")

    def verifying_keys(self, now: int) -> list[bytes]:
        """The JWT keys under which a token is accepted at this time, in milliseconds."""
        return [self.jwt_key, *(each.key for each in self.previous_jwt_keys if each.holds_at(now))]


def load(path: Path, environment: Mapping[str, str], *, may_create: bool) -> Secrets:
    """Each secret is the UTF-8 of its variable or, failing that, of the member of that name in the file."""
    names = [_variable(name) for name in _REQUIRED]
    values: dict[str, object] = {name: environment[name] for name in names if name in environment}
    if missing := [name for name in names if name not in values]:
        if not os.path.exists(path) and not may_create:
            raise ConfigurationError(
                f"{missing[0]} is not set and {path} does not exist; "
                "supply the secrets that the database was created with"
            )
        values = _read(path, missing) | values
    for name in names:
        if not isinstance(values.get(name), str):
            raise ConfigurationError(f"{name} is neither set nor a string in {path}")
    pepper, key_secret, jwt_key = (_encoded(name, str(values[name])) for name in names)
    # A key from the environment does not follow the file's, so it takes over none of the file's earlier keys.
    in_file = "" if jwt_keys.CURRENT in environment else values.get(jwt_keys.PREVIOUS, "")
    previous = jwt_keys.parse(environment.get(jwt_keys.PREVIOUS, in_file))
    return Secrets(pepper, key_secret, jwt_key, previous)


def read_file(path: Path) -> dict[str, object]:
    """The members of a secrets file that exists."""
    return _read(path, [])


def _encoded(name: str, value: str) -> bytes:
    try:
        return value.encode(errors="surrogateescape")
    except UnicodeError:
        raise ConfigurationError(f"{name} is not Unicode text") from None


def _variable(name: str) -> str:
    return f"ZKAUTH_{name.upper()}"


def _read(path: Path, names: list[str]) -> dict[str, object]:
    try:
        if names and not path.exists():
            _create(path, names)
        _check_mode(path.stat().st_mode)
        data = path.read_bytes()
        content = strict_json.loads(data.decode(json.detect_encoding(data)))
        if not isinstance(content, dict):
            raise ValueError("expected a JSON object")
    except UnicodeError:
        raise ConfigurationError(f"{path}: not UTF-8 or UTF-16 text") from None
    except (OSError, ValueError) as error:
        raise ConfigurationError(f"{path}: {getattr(error, 'strerror', error)}") from None
    return content


def _check_mode(mode: int) -> None:
    """A group may read the file, as that is how a service is often given it."""
    if stat.S_ISDIR(mode):
        raise ValueError("it is a folder, not a file")
    if os.name == "posix" and mode & stat.S_IRWXO:
        raise ValueError("anyone on this machine can open it; run chmod 600 on it")
    if os.name == "posix" and mode & stat.S_IWGRP:
        raise ValueError("its group can write to it; run chmod 600 or chmod 640 on it")


def _create(path: Path, names: list[str]) -> None:
    """The file appears whole and with mode 0600. Of two servers that start together, one's file wins."""
    with tempfile.NamedTemporaryFile("w", dir=path.parent) as partial:
        partial.write(json.dumps({name: token_hex(32) for name in names}, indent=1) + "\n")
        partial.flush()
        os.fsync(partial.fileno())
        with suppress(FileExistsError):
            os.link(partial.name, path)


def check(path: Path, environment: Mapping[str, str]) -> None:
    """Raise what `load` would for a first start, without making the file."""
    if os.path.exists(path):
        if not path.is_fifo():  # A pipe can be read only once.
            load(path, environment, may_create=False)
        return
    invented = {name: token_hex(32) for name in map(_variable, _REQUIRED)}
    load(path, invented | dict(environment), may_create=False)
    if invented.keys() <= environment.keys():
        return
    try:
        with suppress(FileNotFoundError):
            if stat.S_ISLNK(path.lstat().st_mode):
                raise ConfigurationError(f"{path} is a link to a file that does not exist")
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise ConfigurationError(f"{path} does not exist, and cannot be made: {error.strerror}") from None


def origin_of_pepper(path: Path, environment: Mapping[str, str]) -> str | None:
    """Where the pepper is to be found, in words. None if it has yet to be made."""
    if _variable("pepper") in environment:
        return "the environment"
    return str(path) if os.path.exists(path) else None

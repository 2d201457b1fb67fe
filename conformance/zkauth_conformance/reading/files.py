"""The user's files: read within a limit, and written whole or not at all."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.reading.text import decode_text, parse_hex, sniff_encoding
from zkauth_service import strict_json

MAX_FILE_BYTES = 4 * 2**20

_JSON_OBJECT = re.compile(r'\{"[A-Za-z_]+"')


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Report a failure to read or understand `path` as one line that names it."""
    try:
        yield
    except OSError as error:
        raise UsageError(printable(f"{path}: {error.strerror}", 1000)) from None
    except ValueError as error:
        raise UsageError(printable(f"{path}: {error}", 1000)) from None


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    with blaming(path), path.open("rb") as file:
        data = file.read(limit + 1)
        if len(data) > limit:
            raise ValueError(f"larger than the limit of {limit // 2**20} MiB")
        return data


def read_text(path: Path) -> str:
    with blaming(path):
        return decode_text(read_bytes(path))


def read_json(path: Path) -> Any:
    with blaming(path):
        return strict_json.loads(read_text(path))


def read_object(path: Path) -> dict[str, Any]:
    value = read_json(path)
    with blaming(path):
        if not isinstance(value, dict):
            raise ValueError("expected a JSON object")
    return value


def read_value(path: Path) -> bytes | dict[str, Any]:
    """What a file holds: raw bytes, hex, hex as a JSON string, or a JSON object."""
    data = read_bytes(path)
    # Random bytes open with 24 characters of printable ASCII less than once in 10^9 times.
    opening = "".join(data[:128].decode(sniff_encoding(data), "replace")[:24].split())
    if not (opening.isascii() and opening.isprintable()) and not _JSON_OBJECT.match(opening):
        return data
    with blaming(path):
        text = decode_text(data).strip()
        if not text:
            raise ValueError("the file is empty")
        if text[0] not in '"{[':
            return parse_hex(text)
        value = strict_json.loads(text)
        if isinstance(value, list):
            raise ValueError("expected hex or a JSON object, not a JSON array")
        return value if isinstance(value, dict) else parse_hex(value)


def hex_member(path: Path, members: dict[str, Any], names: Sequence[str]) -> bytes | None:
    """The value that a JSON object from `path` holds under one of its usual `names`, if any."""
    present = [name for name in names if name in members]
    with blaming(path):
        for name in present:
            if not isinstance(members[name], str):
                raise ValueError(f"{name} is not a string of hex digits")
        values = {parse_hex(members[name]) for name in present}
        if len(values) > 1:
            raise ValueError(f"{' and '.join(present)} differ")
    return values.pop() if values else None


def check_writable(path: Path) -> None:
    """Fail before long work, not after it."""
    with blaming(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.is_dir():
            raise ValueError("is a directory")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise ValueError("is not writable")


def write_file(path: Path, data: bytes) -> None:
    check_writable(path)
    with blaming(path):
        if path.is_symlink() or (path.exists() and not path.is_file()):  # Such as /dev/stdout.
            path.write_bytes(data)
            return
        partial = path.with_name(f".{path.name}.{os.getpid()}")
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

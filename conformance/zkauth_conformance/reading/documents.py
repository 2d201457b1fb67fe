"""One file of a user's, before we know what is in it."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.reading.files import MAX_FILE_BYTES, blaming
from zkauth_conformance.reading.text import decode_text, sniff_encoding
from zkauth_service import strict_json

_JSON_OBJECT = re.compile(r'\{"[A-Za-z_]+"')
_PADDING = "\0\x1a"
"""rapidsnark writes out its whole buffer, and DOS tools end a text with Ctrl-Z."""


class Document:
    """The file is opened once, so that it may be a pipe. Each view of it is made when first asked for."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with blaming(path), path.open("rb") as file:
            self.start = file.read(MAX_FILE_BYTES + 1)
            """The first bytes, which are all of them unless the file is over the limit."""

    def error(self, cause: str) -> UsageError:
        return UsageError(printable(f"{self.path}: {cause}", 1000))

    @property
    def is_over_limit(self) -> bool:
        return len(self.start) > MAX_FILE_BYTES

    @property
    def data(self) -> bytes:
        if self.is_over_limit:
            raise self.error(f"larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
        return self.start

    @cached_property
    def is_text(self) -> bool:
        """Random bytes open with 24 characters of printable ASCII less than once in 10^9 times."""
        if not self.start:
            return True
        decoded = self.start[:256].decode(sniff_encoding(self.start), "replace")
        unpadded = decoded.rstrip(_PADDING)
        if decoded and not unpadded:
            return False
        opening = "".join(unpadded[:24].split())
        if _JSON_OBJECT.match(opening):
            return True
        return opening.isascii() and opening.isprintable()

    @cached_property
    def text(self) -> str:
        """Without its byte-order mark, its padding and the white space around it."""
        if not self.is_text:
            raise self.error("expected text, and found raw bytes")
        with blaming(self.path):
            decoded = decode_text(self.data)
        return decoded.rstrip().rstrip(_PADDING).strip()

    @property
    def is_json(self) -> bool:
        """Whether it is text that opens as a JSON string, list or object does."""
        return self.is_text and self.text.startswith(('"', "[", "{"))

    @cached_property
    def json(self) -> Any:
        with blaming(self.path):
            return strict_json.loads(self.text)

    @property
    def members(self) -> dict[str, Any]:
        """Those of the JSON object that it holds. A file of another kind has none."""
        if self.is_text and self.text.startswith("{"):
            return dict(self.json)
        return {}

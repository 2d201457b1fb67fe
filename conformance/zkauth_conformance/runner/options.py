"""What the user asks of one run."""

import shlex
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

REFERENCE = (sys.executable, "-P", "-m", "zkauth_conformance", "adapter")


@dataclass(frozen=True)
class Options:
    command: Sequence[str] = REFERENCE
    only: Sequence[str] = ()
    seed: bytes | None = None
    slow: bool = False
    timeout: float | None = None
    expect_fail: Path | None = None
    url: str | None = None
    """A server to test, in place of an adapter."""
    jobs: int = 1
    """How many copies of the adapter run at once."""
    srs: Path | None = None
    """Aztec's setup, without which a seed leaves the cases on it as they are shipped."""

    @property
    def target(self) -> str:
        if self.url is not None:
            return f"--url {shlex.quote(self.url)}"
        return "--reference" if self.command == REFERENCE else f"-- {shlex.join(self.command)}"

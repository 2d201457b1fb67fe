"""Aztec's setup, for the recipes that prove on it. Its points are not shipped, so the user names a folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from zkauth.proofs.ultrahonk import AZTEC, Setup
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.formats.ultrahonk import read_setup

_FOLDER: ContextVar[Path | None] = ContextVar("folder", default=None)


@contextmanager
def reading_from(folder: Path | None) -> Iterator[None]:
    """Recipes that are built inside the block find the setup in `folder`, which is checked at once."""
    if folder is not None:
        _read(folder, 2)
    token = _FOLDER.set(folder)
    try:
        yield
    finally:
        _FOLDER.reset(token)


def is_available() -> bool:
    return _FOLDER.get() is not None


def setup(points: int) -> Setup:
    """The first `points` powers of τ."""
    folder = _FOLDER.get()
    if folder is None:
        raise UsageError("proving on Aztec's setup needs --srs DIR")
    return _read(folder, points)


@cache
def _read(folder: Path, points: int) -> Setup:
    read = read_setup(folder, points)
    if read.tau != AZTEC.tau:
        raise UsageError(f"{printable(str(folder))}: this is a setup, but not Aztec's")
    return read

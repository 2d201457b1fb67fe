"""Ctrl-C ends the testing, and nothing else: not the start-up, the clean-up or the writing of reports."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

EXIT_STATUS = 128 + signal.SIGINT


@dataclass
class _State:
    is_allowed: bool = False
    is_pending: bool = False


_state = _State()


def _on_signal(number: int, frame: object) -> None:
    _state.is_pending = True
    _raise_if_due()


def _raise_if_due() -> None:
    if _state.is_allowed and _state.is_pending:
        _state.is_allowed = False  # A second Ctrl-C must not cut the clean-up short.
        raise KeyboardInterrupt


@contextmanager
def held() -> Iterator[None]:
    """Keep a Ctrl-C until `allowed`. A process that was told to ignore the signal goes on doing so."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, _on_signal)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        _state.is_pending = False


@contextmanager
def allowed() -> Iterator[None]:
    """Within `held`: raise `KeyboardInterrupt` for the first Ctrl-C, even one that came before."""
    _state.is_allowed = True
    try:
        _raise_if_due()
        yield
    finally:
        _state.is_allowed = False

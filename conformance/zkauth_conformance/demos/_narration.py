"""How a demo shows its steps."""

import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from zkauth import Rejected
from zkauth_conformance.terminal import say
from zkauth_service.clients import ServiceError


def heading(text: str) -> None:
    say(f"\n{text}", bold=True)


@contextmanager
def step(party: str, text: str) -> Iterator[None]:
    started = time.perf_counter()
    yield
    _timed(party, text, started)


class Stopwatch:
    """An observer that shows a stage, with its time, when the step that ends it is reported."""

    def __init__(self, party: str, stages: Mapping[str, str]) -> None:
        self._party, self._stages, self._started = party, stages, time.perf_counter()

    def __call__(self, name: str, value: bytes) -> None:
        if name in self._stages:
            _timed(self._party, self._stages[name], self._started)
            self._started = time.perf_counter()


def _timed(party: str, text: str, started: float) -> None:
    say(f"  {party:<7}{text:<62}{(time.perf_counter() - started) * 1000:8.1f} ms")


def show(label: str, **values: object) -> None:
    for name, value in values.items():
        text = value.hex() if isinstance(value, bytes) else str(value)
        if isinstance(value, dict):
            show(label, **{f"{name}.{key}": member for key, member in value.items()})
        else:
            more = f"... ({len(text):,} characters)" if len(text) > 64 else ""
            say(f"         {label} {name} = {text[:64]}{more}", colour="cyan")


class Wiretap:
    """A client's listener, which shows each request that holds a proof and keeps the last."""

    def __init__(self) -> None:
        self.path, self.body = "", dict[str, Any]()

    def __call__(self, path: str, body: Mapping[str, Any]) -> None:
        if any("proof" in name for name in body):
            self.path, self.body = path, dict(body)
            say(f"         POST {path}", colour="cyan")
            show("server sees", **body)


@contextmanager
def refusal(text: str) -> Iterator[None]:
    """The block must be refused."""
    try:
        yield
    except (Rejected, ServiceError) as error:
        if isinstance(error, ServiceError) and not error.refused:
            raise
        reason = error.requirement if isinstance(error, Rejected) else f"{error.status} {error.code}"
        say(f"  server refuses {text}: {reason}", colour="yellow")
    else:
        raise RuntimeError(f"the server accepted {text}")

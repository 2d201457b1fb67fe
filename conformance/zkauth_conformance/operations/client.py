"""A client of the HTTP binding, put to a server that the runner plays. These operations have no vectors."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from zkauth.conventions import Observer
from zkauth_conformance.registry import Refused, operation
from zkauth_conformance.wire import Accepted, Model, Text

if TYPE_CHECKING:
    from zkauth_service.clients import SchnorrClient, StarkClient

_INSTALLED = all(map(find_spec, ["httpx", "fastapi", "sqlalchemy", "alembic", "redis", "jwt", "webauthn"]))


class Credentials(Model):
    url: Text
    """The profile's base URL, on a loopback address."""
    suite: Text
    """`schnorr-argon2id`, `stark-sha256` or another. A `stark` client uses pattern 2."""
    username: Text
    password: Text


def _run(given: Credentials, action: Callable[["SchnorrClient | StarkClient"], None]) -> Accepted:
    from zkauth_service.clients import SchnorrClient, ServiceError, StarkClient

    kind = SchnorrClient if given.suite.startswith("schnorr") else StarkClient
    try:
        with kind(given.url, suite=given.suite) as client:
            action(client)
    except (
        ServiceError
    ) as error:  # The protocol has one answer for a client that stops. Its text tells an outage.
        raise Refused(str(error)) from None
    return Accepted()


@operation("client.register", timeout=60, available=_INSTALLED)
def register(given: Credentials, observe: Observer) -> Accepted:
    """Register at a server. Reject if it refuses, misbehaves or is unavailable."""
    return _run(given, lambda client: client.register(given.username, given.password))


@operation("client.login", timeout=60, available=_INSTALLED)
def login(given: Credentials, observe: Observer) -> Accepted:
    """Log in at a server. Reject if it refuses, misbehaves or is unavailable."""
    return _run(given, lambda client: client.login(given.username, given.password))

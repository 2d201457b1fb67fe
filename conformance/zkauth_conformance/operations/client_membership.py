"""A client of `membership`, put to a server that the runner plays. These operations have no vectors."""

from typing import TYPE_CHECKING

from zkauth.conventions import Observer
from zkauth_conformance.operations.client import _INSTALLED
from zkauth_conformance.registry import Refused, operation
from zkauth_conformance.wire import Accepted, Model, Text

if TYPE_CHECKING:
    from zkauth_service.clients import Device, MembershipClient

_MOST_KEPT = 8
_enrolled: dict[tuple[str, str], tuple["MembershipClient", "Device"]] = {}
"""The latest members, by URL and name."""


class Member(Model):
    url: Text
    """The profile's base URL, on a loopback address."""
    username: Text
    password: Text


@operation("client.enrol", timeout=60, available=_INSTALLED)
def enrol(given: Member, observe: Observer) -> Accepted:
    """Enrol in `membership` with a software authenticator, and keep the client and all that it stores.

    Reject if the server refuses or misbehaves.
    """
    from zkauth_service.clients import MembershipClient, ServiceError
    from zkauth_service.membership.authenticator import SoftwareAuthenticator

    client = MembershipClient(given.url)
    try:
        device = client.enrol(given.username, given.password, SoftwareAuthenticator())
    except ServiceError as error:
        client.close()
        raise Refused(str(error)) from None
    _enrolled[given.url, given.username] = client, device
    if len(_enrolled) > _MOST_KEPT:
        oldest, _ = _enrolled.pop(next(iter(_enrolled)))
        oldest.close()
    return Accepted()


@operation("client.login_anonymously", timeout=120, available=_INSTALLED)
def login_anonymously(given: Member, observe: Observer) -> Accepted:
    """Log in to `membership` in the default way, with the client that `client.enrol` kept for this URL and name.

    Reject if the server refuses or misbehaves.
    """
    from zkauth_service.clients import ServiceError

    if (given.url, given.username) not in _enrolled:
        raise Refused("this member has not enrolled")
    client, device = _enrolled[given.url, given.username]
    try:
        client.login(device, given.password)
    except ServiceError as error:
        raise Refused(str(error)) from None
    return Accepted()

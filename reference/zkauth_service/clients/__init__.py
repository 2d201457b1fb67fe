"""Clients of the HTTP binding.

A method raises `ServiceError` if the server refuses, misbehaves or is unavailable, and `Rejected` if a name,
a password or something that the server sent breaks a requirement.
"""

from zkauth_service.clients.attributes import AttributesClient
from zkauth_service.clients.membership import Device, MembershipClient
from zkauth_service.clients.oidc import OidcClient
from zkauth_service.clients.schnorr import SchnorrClient
from zkauth_service.clients.stark import StarkClient
from zkauth_service.http.client import ServiceError, realm_of

__all__ = [
    "AttributesClient",
    "Device",
    "MembershipClient",
    "OidcClient",
    "SchnorrClient",
    "ServiceError",
    "StarkClient",
    "realm_of",
]

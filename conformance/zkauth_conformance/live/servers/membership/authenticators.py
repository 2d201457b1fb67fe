"""An authenticator that gets one thing wrong on demand."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256

from Crypto.Hash import SHA256
from Crypto.PublicKey import ECC
from Crypto.Signature import DSS

from zkauth_conformance.issuing import base64url
from zkauth_conformance.live.servers.judging import RELAY, altered
from zkauth_conformance.wire import Json
from zkauth_service.membership import cose
from zkauth_service.membership.authenticator import SoftwareAuthenticator

_PRESENT, _VERIFIED, _HAS_CREDENTIAL = 0x01, 0x04, 0x40
_BACKED_UP = 0x10


@dataclass(frozen=True)
class Flaw:
    """What departs from an honest ceremony. `{realm}` in the origin stands for the server's."""

    what: str = "nothing"
    origin: str = "https://{realm}"
    party: str = "{realm}"
    in_frame: bool = False
    flags: int = _PRESENT | _VERIFIED
    other_ceremony: bool = False
    other_challenge: bool = False
    wrong_signature: bool = False
    counter: int | None = None
    eddsa: bool = False
    key: Callable[[bytes], bytes] | None = None
    """Makes a credential's COSE key from the honest one."""


HONEST = Flaw()
FLAWS = (
    Flaw("another site's origin", origin=f"https://{RELAY}"),
    Flaw("an origin that only starts with the realm", origin=f"https://{{realm}}.{RELAY}"),
    Flaw("an origin that only ends with the realm", origin="https://not{realm}"),
    Flaw("the origin of a subdomain", origin="https://sub.{realm}"),
    Flaw("an origin of another scheme", origin="ftp://{realm}"),
    Flaw("another relying party's id", party=RELAY),
    Flaw("a ceremony in a frame", in_frame=True),
    Flaw("no user verification", flags=_PRESENT),
    Flaw("a backup that it is not eligible for", flags=_PRESENT | _VERIFIED | _BACKED_UP),
    Flaw("the type of the other ceremony", other_ceremony=True),
    Flaw("another challenge", other_challenge=True),
)
"""Those that a credential and an assertion can both have."""
PLAIN_HTTP = Flaw("an origin of plain HTTP", origin="http://{realm}")


def _p384_key(_: bytes) -> bytes:
    """In COSE: EC2, ES256, P-384."""
    x, y = (int(coordinate).to_bytes(48) for coordinate in ECC.generate(curve="p384").pointQ.xy)
    return b"\xa5\x01\x02\x03\x26\x20\x02\x21\x58\x30" + x + b"\x22\x58\x30" + y


# The honest key has the value of `kty` at byte 2, that of `crv` at 6, the length of x at 9, and y at its end.
BAD_KEYS = (
    Flaw("a key of P-384 under ES256", key=_p384_key),
    Flaw("a key that names another curve", key=lambda key: key[:6] + b"\x02" + key[7:]),
    Flaw("a key of the type OKP under ES256", key=lambda key: key[:2] + b"\x01" + key[3:]),
    Flaw("a coordinate of 33 bytes", key=lambda key: key[:9] + b"\x21\x00" + key[10:]),
    Flaw("a point that is off the curve", key=lambda key: altered(key, -1)),
    Flaw("the point (0, 0)", key=lambda key: cose.encode_key(bytes(32), bytes(32))),
)


def flaws_for(realm: str) -> list[Flaw]:
    return [*FLAWS] if realm == "localhost" else [*FLAWS, PLAIN_HTTP]


class Authenticator(SoftwareAuthenticator):
    def credential(self, realm: str, challenge: bytes, flaw: Flaw = HONEST) -> Json:
        key = _eddsa_key() if flaw.eddsa else self.name()[36:]
        if flaw.key:
            key = flaw.key(key)
        attested = bytes(16) + len(self._id).to_bytes(2) + self._id + key
        data = _authenticator_data(realm, flaw, _HAS_CREDENTIAL, 0) + attested
        attestation = (
            b"\xa3\x63fmt\x64none\x67attStmt\xa0\x68authData\x58" + bytes([len(data)]) + data
        )  # CBOR.
        client = _client_data("get" if flaw.other_ceremony else "create", realm, challenge, flaw)
        return self._json(clientDataJSON=client, attestationObject=attestation)

    def assertion(self, realm: str, challenge: bytes, flaw: Flaw = HONEST) -> Json:
        self.counter += 1
        data = _authenticator_data(realm, flaw, 0, self.counter if flaw.counter is None else flaw.counter)
        client = _client_data("create" if flaw.other_ceremony else "get", realm, challenge, flaw)
        digest = SHA256.new(data + sha256(client).digest())
        signature = DSS.new(self._key, "deterministic-rfc6979", "der").sign(digest)
        if flaw.wrong_signature:
            signature = altered(signature, -1)
        return self._json(clientDataJSON=client, authenticatorData=data, signature=signature)


def _authenticator_data(realm: str, flaw: Flaw, more_flags: int, counter: int) -> bytes:
    party = flaw.party.format(realm=realm)
    return sha256(party.encode()).digest() + bytes([flaw.flags | more_flags]) + counter.to_bytes(4)


def _client_data(ceremony: str, realm: str, challenge: bytes, flaw: Flaw) -> bytes:
    members = {
        "type": f"webauthn.{ceremony}",
        "challenge": base64url(altered(challenge, -1) if flaw.other_challenge else challenge),
        "origin": flaw.origin.format(realm=realm),
        "crossOrigin": flaw.in_frame,
    }
    return json.dumps(members).encode()


def _eddsa_key() -> bytes:
    """In COSE: OKP, EdDSA, Ed25519."""
    point = ECC.generate(curve="ed25519").public_key().export_key(format="raw")
    return b"\xa4\x01\x01\x03\x27\x20\x06\x21\x58\x20" + point

"""Which WebAuthn credentials become devices, and what is kept of them."""

from base64 import urlsafe_b64decode
from contextlib import contextmanager
from hashlib import sha256
from secrets import token_bytes
from time import time
from unittest.mock import patch

import httpx
import pytest
from Crypto.PublicKey import ECC
from support.servers import in_process, open_service
from webauthn.helpers import encode_cbor, parse_cbor

from zkauth.primitives.binding import Binding
from zkauth.primitives.pasta import FP
from zkauth.profiles.membership import Change, hashing
from zkauth.profiles.membership import server as reference
from zkauth.profiles.membership.registry import Registry
from zkauth.profiles.membership.tree import DEVICES, USERS
from zkauth_conformance.issuing import base64url
from zkauth_service.app import create_app
from zkauth_service.http import membership
from zkauth_service.membership import passkeys
from zkauth_service.membership.authenticator import SoftwareAuthenticator
from zkauth_service.running import on_loopback

REALM = "localhost"
ELIGIBLE, BACKED_UP, HAS_CREDENTIAL, HAS_EXTENSIONS = 0x08, 0x10, 0x40, 0x80
P256_PRIME = 2**256 - 2**224 + 2**192 + 2**96 - 1
P256_B = 0x5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B


def some_element():
    return FP.encode(*FP.draw(token_bytes, 1))


class Custom(SoftwareAuthenticator):
    """`key(labels)` is the COSE key that it presents."""

    def __init__(self, key=dict, flags=0, id_bytes=16, extensions=b""):
        super().__init__()
        self._id = self._id.ljust(id_bytes, b"i")
        self.flags |= flags
        self.key = encode_cbor(key(parse_cbor(self.name()[36:])))
        self.extensions = extensions

    def create(self, realm, challenge):
        data = self._data(realm, HAS_CREDENTIAL | (HAS_EXTENSIONS if self.extensions else 0))
        data += bytes(16) + len(self._id).to_bytes(2) + self._id + self.key + self.extensions
        credential = SHORT_ID.create(realm, challenge) | {"id": base64url(self._id)}
        attestation = encode_cbor({"fmt": "none", "attStmt": {}, "authData": data})
        credential["response"]["attestationObject"] = base64url(attestation)
        return credential | {"rawId": credential["id"]}

    def presented(self):
        """Its id in a change, as the spec has a client compute it."""
        return sha256(self._id).digest() + bytes(4) + self.key


SHORT_ID = SoftwareAuthenticator()
"""It makes the parts of a credential that `Custom` does not change."""


class Site:
    """A server that verifies no Halo2 proof, and checks all else."""

    def __init__(self, http, records=None):
        self.http = http
        self.records = records

    def challenge(self):
        return bytes.fromhex(self.http.post("/challenge", json={}).json()["challenge"])

    def newcomer(self, name, authenticator):
        challenge = self.challenge()
        expected = passkeys.challenge_of(Binding(REALM, name, "register", challenge))
        credential = authenticator.create(REALM, expected)
        return {
            "username": name,
            "challenge": challenge.hex(),
            "leaf": some_element().hex(),
            "credential": credential,
        }

    def enrol(self, name, authenticator):
        return self.http.post("/enrol", json=self.newcomer(name, authenticator))

    def add(self, name, signer, authenticator):
        body = self.newcomer(name, authenticator)
        change = Change("add", bytes.fromhex(body["leaf"]), authenticator.presented())
        binding = Binding(REALM, name, "change", bytes.fromhex(body["challenge"]), change.encode())
        leaves = Registry(self.records).member(name).leaves
        body |= {
            "action": "add",
            "assertion": signer.get(REALM, passkeys.challenge_of(binding)),
            "root": FP.encode(USERS.root([hashing.user_leaf(DEVICES.root(leaves))])).hex(),
            "nullifier": some_element().hex(),
            "timestamp": int(time()),
            "proof": "00",
        }
        return self.http.post("/devices", json=body)

    def kept(self, name):
        member = Registry(self.records).member(name)
        return list(member.authenticators) if member else []


@contextmanager
def serving(folder, **options):
    with open_service(folder) as service, patch.object(reference, "verify", lambda *_: None):
        app = create_app(service, {"membership": membership.router(service, **options)})
        with (
            on_loopback(app) as url,
            httpx.Client(base_url=f"{url}/membership/auth", verify=False) as http,
        ):
            yield Site(http, service.records("membership"))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("passkeys")) as site:
        site.owner = Custom()
        assert site.enrol("owner", site.owner).status_code == 200
        yield site


def p384(labels):
    x, y = (int(coordinate).to_bytes(48) for coordinate in ECC.generate(curve="p384").pointQ.xy)
    return labels | {-1: 2, -2: x, -3: y}


def unreduced(labels):
    """The point whose x is 0, with p in its place."""
    y = pow(P256_B, (P256_PRIME + 1) // 4, P256_PRIME)
    return labels | {-2: P256_PRIME.to_bytes(32), -3: y.to_bytes(32)}


SHARED_VALUES = bytes.fromhex("a1616182d81c8101d81d00")
"""{"a": [x, x]}, where a tag shares x. Each further level would double what the library encodes."""

REFUSED = {
    "p384": {"key": p384},
    "other-curve": {"key": lambda labels: labels | {-1: 8}},
    "okp": {"key": lambda labels: labels | {1: 1}},
    "rsa": {"key": lambda labels: labels | {1: 3}},
    "true-for-1": {"key": lambda labels: labels | {-1: True}},
    "long-x": {"key": lambda labels: labels | {-2: b"\0" + labels[-2]}},
    "short-y": {"key": lambda labels: labels | {-3: labels[-3][1:]}},
    "compressed": {"key": lambda labels: labels | {-3: True}},
    "off-curve": {"key": lambda labels: labels | {-3: labels[-2]}},
    "zeros": {"key": lambda labels: labels | {-2: bytes(32), -3: bytes(32)}},
    "unreduced": {"key": unreduced},
    "large-label": {"key": lambda labels: labels | {99: bytes(40_000)}},
    "long-id": {"id_bytes": 1024},
    "backed-up-but-not-eligible": {"flags": BACKED_UP},
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_credential_becomes_no_device(name, site):
    before = site.kept("owner")
    assert site.enrol(name, Custom(**REFUSED[name])).status_code == 400
    assert site.add("owner", site.owner, Custom(**REFUSED[name])).status_code == 401
    assert (site.kept(name), site.kept("owner")) == ([], before)


ACCEPTED = {
    "extra-label": {"key": lambda labels: labels | {99: bytes(10_000)}},
    "other-order": {"key": lambda labels: dict(reversed(labels.items()))},
    "longest-id": {"id_bytes": 1023},
    "extensions": {"extensions": encode_cbor({"hmac-secret": True, "credBlob": b"\xd8\x1c"})},
    "synced": {"flags": ELIGIBLE | BACKED_UP},
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_only_the_canonical_key_is_kept_and_it_signs(name, site):
    first, second, third = Custom(**ACCEPTED[name]), Custom(**ACCEPTED[name]), Custom()
    assert site.enrol(name, first).status_code == 200
    assert site.add(name, first, second).status_code == 200
    assert site.add(name, second, third).status_code == 200
    assert site.kept(name) == [each.name() for each in (first, second, third)]
    assert len(first.name()) == 113


def test_a_key_that_was_stored_with_extra_labels_still_signs(site):
    old = Custom(key=lambda labels: labels | {99: bytes(100_000)})
    assert site.enrol("old", Custom()).status_code == 200
    with site.records.atomically():
        registry = Registry(site.records)
        member = registry.member("old")
        registry.set_device("old", member, 0, member.leaves[0], old.presented(), int(time() * 1000))
    assert site.add("old", old, Custom()).status_code == 200


@pytest.mark.parametrize("place", ["key", "extensions", "statement"])
def test_tags_in_a_credential_are_not_parsed(place):
    authenticator = Custom(extensions=SHARED_VALUES if place == "extensions" else b"")
    if place == "key":
        authenticator.key = b"\xa6" + authenticator.key[1:] + SHARED_VALUES[1:]
    credential = authenticator.create(REALM, bytes(32))
    if place == "statement":
        attestation = urlsafe_b64decode(credential["response"]["attestationObject"] + "==")
        attestation = attestation.replace(b"attStmt\xa0", b"attStmt" + SHARED_VALUES)
        credential["response"]["attestationObject"] = base64url(attestation)
    with (
        patch.object(passkeys, "verify_registration_response", side_effect=ValueError) as library,
        pytest.raises(passkeys.NotVerified) as refusal,
    ):
        passkeys.check_credential(credential, REALM, bytes(32))
    assert (library.called, str(refusal.value.__cause__)) == (False, "the CBOR has a tag")


def test_tags_in_an_assertion_are_not_parsed():
    authenticator = Custom()
    assertion = authenticator.get(REALM, bytes(32))
    data = bytearray(urlsafe_b64decode(assertion["response"]["authenticatorData"] + "=="))
    data[32] |= HAS_EXTENSIONS
    assertion["response"]["authenticatorData"] = base64url(data + SHARED_VALUES)
    with (
        patch.object(passkeys, "verify_authentication_response") as library,
        pytest.raises(passkeys.NotVerified),
    ):
        passkeys.check_assertion(assertion, passkeys.Passkey(b"", authenticator.key, 0), REALM, bytes(32))
    assert not library.called


@pytest.mark.full
def test_the_operator_can_refuse_synced_passkeys_and_those_enrolled_keep_working(tmp_path):
    synced = Custom(flags=ELIGIBLE | BACKED_UP)
    with serving(tmp_path) as site:
        assert site.enrol("alice", synced).status_code == 200
    with serving(tmp_path, refuse_synced_passkeys=True) as site:
        for flags in (ELIGIBLE, ELIGIBLE | BACKED_UP):
            for reply in (
                site.enrol("bob", Custom(flags=flags)),
                site.add("alice", synced, Custom(flags=flags)),
            ):
                assert (reply.status_code, reply.json()["error"]["code"]) == (403, "SYNCED_PASSKEY")
        assert site.enrol("bob", Custom(flags=BACKED_UP)).status_code == 400
        assert site.enrol("bob", Custom()).status_code == 200
        assert site.add("alice", synced, Custom()).status_code == 200


@pytest.mark.full
def test_serve_has_an_option_for_that(tmp_path):
    with (
        in_process(tmp_path, "--workers", 0, "--refuse-synced-passkeys") as server,
        httpx.Client(base_url=f"{server.url}/membership/auth") as http,
    ):
        assert Site(http).enrol("alice", Custom(flags=ELIGIBLE)).status_code == 403
        assert Site(http).enrol("alice", Custom()).status_code == 200

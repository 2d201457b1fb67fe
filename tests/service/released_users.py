"""Users of all five profiles, who run the first release's clients and keep them while the server is upgraded.

`test_upgrade.py` runs this under that release, in the server's folder. Each user is a generator, which
yields once: what comes before is done with the old server, and what comes after with the new one.
"""

import json
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from secrets import token_bytes

import zkauth
from zkauth.profiles import oidc
from zkauth.profiles.oidc.keys import signing_key
from zkauth.proofs.groth16 import Proof
from zkauth_conformance.formats._snarkjs import key_json
from zkauth_conformance.generators.oidc.world import DAY, World
from zkauth_service import keys
from zkauth_service.attributes.testing import Passport, forgeable_setup
from zkauth_service.clients import (
    AttributesClient,
    MembershipClient,
    OidcClient,
    SchnorrClient,
    ServiceError,
    StarkClient,
)
from zkauth_service.http.membership import invitation_for
from zkauth_service.membership.authenticator import SoftwareAuthenticator

PASSWORD = "correct horse"
WORLD = World(token_bytes)


@contextmanager
def refused(status):
    statuses = []
    try:
        yield
    except ServiceError as error:
        statuses.append(error.status)
    assert statuses == [status]


def with_a_password(client):
    client.register("Alice", "first")
    client.change_password("Alice", "first", PASSWORD)
    client.login("Alice", PASSWORD)
    yield
    assert client.me() == "alice"
    client.logout()
    with refused(401):
        client.login("Alice", "first")
    client.login("Alice", PASSWORD)
    assert client.me() == "alice"


def with_names_that_are_no_longer_given_out(url):
    client = SchnorrClient(url, suite="schnorr-pbkdf2")
    names = ["Alice", "alice\0"]
    for name in names:
        client.register(name, PASSWORD)
    yield
    for name in names:
        client.login(name, PASSWORD)
        assert client.me() == name


def with_a_wallet(url):
    client = OidcClient(url)
    seed, recovery, phone = (signing_key(token_bytes(32)) for _ in range(3))
    id = client.create(WORLD.issuer.name, WORLD.zk_id, seed.public_key, recovery.public_key, bytes(16))
    statement = oidc.check(WORLD.witness(phone.public_key, int(time.time()) + DAY))
    client.add_factor(id, phone, statement, Proof.decode(WORLD.proof(statement)))
    before = client.send(id, phone, "transfer", [bytes(32), (7).to_bytes(16)])
    yield
    assert client.wallet(id) == before
    assert client.send(id, phone, "transfer", [bytes(32), (5).to_bytes(16)]).transferred == 12


def with_devices(url):
    client = MembershipClient(url)
    secrets = keys.load(Path("zkauth-secrets.json"), {}, may_create=False)
    invitations = {name: invitation_for(secrets, name) for name in ("alice", "bob")}
    phone = client.enrol("alice", PASSWORD, SoftwareAuthenticator(), invitations["alice"])
    laptop = client.add_device(phone, PASSWORD, SoftwareAuthenticator())
    client.login(laptop, PASSWORD)
    client.request(b"before")
    yield
    client.request(b"after")
    with refused(409):
        client.enrol("alice", PASSWORD, SoftwareAuthenticator(), invitations["alice"])
    assert client.enrol("bob", PASSWORD, SoftwareAuthenticator(), invitations["bob"]).position.index == 1
    client.sync(phone)
    client.revoke_device(phone, PASSWORD, laptop.leaf)
    client.login(phone, PASSWORD)
    client.request(b"again")


def with_a_passport(url):
    client = AttributesClient(url, forgeable_setup())
    passport = Passport("C01X00T47")

    def present(name):
        client.unlock(name, "passkey", bytes(32))
        credential = passport.attested("localhost", name)
        return client.present(credential, "shop", ["age_verification"], client.policy(), sybil=True)

    for name in ("alice", "bob"):
        client.unlock(name, "passkey", bytes(32))
        client.register()
    token = present("alice")
    grant = client.introspect(token, "shop")
    assert (grant.verdicts, bool(grant.nullifier)) == ({"age_verification": "21"}, True)
    yield
    assert client.introspect(token, "shop") == grant
    assert client.introspect(present("alice"), "shop") == grant
    with refused(409):
        present("bob")


def wait_for_server(said):
    print(said, flush=True)
    return sys.stdin.readline().strip()


def main():
    Path("key.json").write_text(json.dumps(key_json(WORLD.key)))
    Path("jwks.json").write_text(json.dumps({"keys": [WORLD.issuer.jwk]}))
    url = wait_for_server(f"{WORLD.issuer.name} {zkauth.__file__}")
    users = [
        with_a_password(SchnorrClient(url)),
        with_a_password(StarkClient(url)),
        with_names_that_are_no_longer_given_out(url),
        with_a_wallet(url),
        with_devices(url),
        with_a_passport(url),
    ]
    for user in users:
        next(user)
    wait_for_server("stored")
    for user in users:
        next(user, None)
    print("done")


if __name__ == "__main__":
    main()

"""A name with no account costs what one with an account does."""

from hashlib import sha256
from secrets import token_bytes

import pytest
from support.faults import around

from zkauth import Rejected
from zkauth.primitives import ed25519
from zkauth.primitives.binding import Binding
from zkauth.primitives.storage import Account, MemoryStore
from zkauth.profiles import schnorr
from zkauth.proofs.schnorr import KeyPair, prove

KEY = KeyPair.from_scalar(2**200 + 7)


def work(action, username, suite):
    """What a refused request computes: each binding, and each multiplication, with whether it is one of G."""
    server = schnorr.Server("localhost", MemoryStore(), (schnorr.ARGON2ID, schnorr.PBKDF2))
    if suite:
        server.store.add_account(Account(username, suite, KEY.public_key))
    new_key = [KEY.public_key] if action == "change" else []
    request = server.challenge(username, 0, token_bytes), prove(KEY.secret_key, bytes(32), token_bytes), 0
    steps = []

    def multiply(honest, point, scalar):
        steps.append("G" if point == ed25519.G else "another point")
        return honest(point, scalar)

    def bind(honest, binding):
        steps.append("binding")
        return honest(binding)

    with (
        around(ed25519.Point, "__rmul__", multiply),
        around(Binding, "encode", bind),
        pytest.raises(Rejected, match=r"schnorr\.equation"),
    ):
        getattr(server, action)(username, *new_key, *request)
    return steps


@pytest.mark.parametrize(
    ("action", "username", "suite"),
    [
        ("login", "alice", schnorr.ARGON2ID),
        ("login", "alice", schnorr.PBKDF2),
        ("login", "Alice B", schnorr.PBKDF2),
        ("change", "alice", schnorr.ARGON2ID),
    ],
)
def test_an_unknown_name_takes_the_same_steps(action, username, suite):
    assert work(action, username, None) == work(action, username, suite)


def test_the_key_is_the_first_hash_that_is_a_point_of_prime_order():
    def is_key(encoded):
        try:
            return ed25519.decode(encoded).has_prime_order()
        except Rejected:
            return False

    hashes = [sha256(b"zkauth/schnorr/stand-in" + bytes([i])).digest() for i in range(13)]
    assert list(filter(is_key, hashes)) == [schnorr.server.STAND_IN_KEY] == hashes[12:]

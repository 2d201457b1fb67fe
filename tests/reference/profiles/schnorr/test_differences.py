"""Each fault of the published design, shown in its form and absent from ours."""

from secrets import token_bytes

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from support import rejected, verdict

from zkauth.primitives.ed25519 import G, L
from zkauth.primitives.storage import MemoryStore
from zkauth.profiles import schnorr
from zkauth.profiles.schnorr import ARGON2ID, PBKDF2, keys
from zkauth.proofs.schnorr import KeyPair, challenge_scalar, decode_public_key, prove, verify
from zkauth_conformance.generators.schnorr import verify as dishonest


def published(password, **options):
    return schnorr.derive_pbkdf2_key("alice", password, 10, **options)


def ours(password, realm="bank.example"):
    return schnorr.derive_key(realm, "alice", password)


@pytest.fixture
def bank():
    return schnorr.Server("bank.example", MemoryStore(), (ARGON2ID, PBKDF2))


def enrol(server, key):
    nonce = server.challenge("alice", 0, token_bytes)
    proof = schnorr.prove_registration(key, server.realm, "alice", nonce, token_bytes)
    server.register("alice", key.public_key, nonce, proof, 0)


def test_two_spellings_of_one_password():
    assert published("caf\u00e9") != published("cafe\u0301")
    assert ours("caf\u00e9") == ours("cafe\u0301")


def test_a_trailing_nul():
    assert published("secret") == published("secret\0")
    with rejected("text.password-allowed"):
        ours("secret\0")


def test_work_that_depends_on_the_password(monkeypatch):
    def runs(derive, primitive, password):
        calls, real = [], getattr(keys, primitive)
        with monkeypatch.context() as patch:
            patch.setattr(keys, primitive, lambda *arguments: calls.append(1) or real(*arguments))
            derive(password)
        return len(calls)

    passwords = ["one", "two", "three", "four"]
    assert len({runs(published, "pbkdf2_hmac", password) for password in passwords}) > 2
    assert {runs(ours, "stretch", password) for password in passwords} == {1}


def test_a_relay_succeeds_against_pbkdf2(bank):
    bank.register_pbkdf2("alice", published("secret").public_key)
    nonce = bank.challenge("alice", 0, token_bytes)
    proof = schnorr.prove_login(
        published("secret"), "evil.example", "alice", nonce, token_bytes, suite=PBKDF2
    )
    assert verdict(bank.login, "alice", nonce, proof, 0) is None


@pytest.mark.parametrize("key_realm", ["evil.example", "bank.example"])
def test_a_relay_fails_against_ours_even_under_the_same_key(bank, key_realm):
    enrol(bank, ours("secret"))
    nonce = bank.challenge("alice", 0, token_bytes)
    proof = schnorr.prove_login(ours("secret", key_realm), "evil.example", "alice", nonce, token_bytes)
    with rejected("schnorr.equation"):
        bank.login("alice", nonce, proof, 0)


def test_registering_anothers_key(bank):
    victim, attacker = KeyPair.from_scalar(11), KeyPair.from_scalar(12)
    assert verdict(bank.register_pbkdf2, "mallory", victim.public_key) is None
    with rejected("schnorr.equation"):
        enrol(bank, KeyPair(attacker.secret_key, victim.public_key))


def test_a_small_order_key_needs_no_secret():
    forged = dishonest.with_torsion_key(0, 4, token_bytes)
    Ed25519PublicKey.from_public_bytes(forged.public_key).verify(forged.proof, forged.challenge)
    with rejected("schnorr.key-prime-order"):
        verify(forged.public_key, forged.challenge, forged.proof)


def test_an_identity_commitment_gives_away_the_key():
    case = dishonest.respond(12345, 0, bytes(32))
    c = challenge_scalar(0 * G, decode_public_key(case.public_key), case.challenge)
    assert int.from_bytes(case.proof[32:], "little") * pow(c, -1, L) % L == 12345
    with rejected("schnorr.commitment-not-identity"):
        verify(case.public_key, case.challenge, case.proof)


def test_a_second_registration_leaves_the_first(bank):
    enrol(bank, first := KeyPair.from_scalar(11))
    with rejected("account.name-free"):
        enrol(bank, KeyPair.from_scalar(12))
    assert bank.store.get_account("alice").credential == first.public_key


def test_an_unknown_user_is_refused_like_a_wrong_password(bank):
    enrol(bank, KeyPair.from_scalar(11))
    for name in ("alice", "nobody"):
        nonce = bank.challenge(name, 0, token_bytes)
        with rejected("schnorr.equation"):
            bank.login(name, nonce, prove(KeyPair.from_scalar(12).secret_key, nonce, token_bytes), 0)


def test_one_proof_confirms_a_password_guess_in_either_suite():
    proof = prove(ours("secret").secret_key, bytes(32), token_bytes)
    guesses = [
        guess
        for guess in ("guess", "secret")
        if not verdict(verify, ours(guess).public_key, bytes(32), proof)
    ]
    assert guesses == ["secret"]

"""Each leak test catches a prover built to have that leak, and passes those that have none."""

import random
import secrets
from hashlib import sha256, sha512
from itertools import count

import pytest
from support.adapters import ids, run, script

from zkauth.primitives.ed25519 import G, L
from zkauth.primitives.encoding import frame
from zkauth_conformance.generators.ed25519 import le32
from zkauth_conformance.generators.schnorr.verify import respond
from zkauth_conformance.operations.schnorr import Proof
from zkauth_conformance.runner.probes import Inconclusive, Subject, Violation, all_probes


def H(*parts):
    return int.from_bytes(sha512(b"".join(parts)).digest(), "little")


class Prover(Subject):
    """`start()` gives the nonce function of a freshly started prover."""

    def __init__(self, start, finish=lambda proof, x: proof):
        super().__init__(None, b"seed")
        self.start, self.finish, self.nonce = start, finish, start()

    def restart(self):
        self.nonce = self.start()

    def ask(self, operation, given):
        x = int.from_bytes(given.secret_key, "little")
        proof = respond(x, self.nonce(x, given.challenge) % L, given.challenge).proof
        return Proof(proof=self.finish(proof, x))


def caught(prover, name=""):
    found = set()
    for probe in all_probes():
        if probe.op == "schnorr.prove" and probe.id.endswith(name):
            try:
                probe.run(prover)
            except Violation:
                found.add(probe.id.rpartition("/")[2])
    return found


def stateless(nonce):
    return lambda: nonce


def counter():
    values = count(secrets.randbelow(L))
    return lambda x, m: next(values)


def fixed_seed():
    generator = random.Random(1)
    return lambda x, m: generator.randrange(L)


def small_pool():
    pool = [secrets.randbelow(L) for _ in range(500)]
    return lambda x, m: secrets.choice(pool)


def recurrence(step):
    def start():
        state = [secrets.randbelow(L)]

        def nonce(x, m):
            state[0] = step(state[0]) % L
            return state[0]

        return nonce

    return start


def counted_hash():
    """No secret goes in, which only the same challenge after a restart shows."""
    numbers = count()
    return lambda x, m: H(m, le32(next(numbers)))


@pytest.mark.parametrize(
    "nonce",
    [
        lambda x, m: secrets.randbelow(L),
        lambda x, m: secrets.randbits(256),
        lambda x, m: H(sha512(le32(x)).digest()[32:], m),
    ],
    ids=["uniform", "zkp-auth", "rfc-8032"],
)
def test_a_sound_prover_passes(nonce):
    assert caught(Prover(stateless(nonce))) == set()


@pytest.mark.parametrize(
    ("start", "test"),
    [
        (stateless(lambda x, m: H(b"constant")), "nonce-repeated"),
        (small_pool, "nonce-repeated"),
        (fixed_seed, "nonce-repeated-after-restart"),
        (stateless(lambda x, m: H(le32(x))), "nonce-ignores-challenge"),
        (stateless(lambda x, m: H(le32(x), m[:31])), "nonce-ignores-challenge"),
        (stateless(lambda x, m: H(b"any tag", m)), "nonce-public"),
        (stateless(lambda x, m: H((x * G).encode(), m)), "nonce-public"),
        (stateless(lambda x, m: x + H(m)), "nonce-public"),
        (stateless(lambda x, m: x * int.from_bytes(sha256(m).digest())), "nonce-public"),
        (stateless(lambda x, m: x ^ int.from_bytes(m, "little")), "nonce-public"),
        (counter, "nonce-public"),
        (stateless(lambda x, m: H(le32(x)[:31], m)), "nonce-repeated"),
        (counted_hash, "nonce-repeated-after-restart"),
        (stateless(lambda x, m: H(frame("zkauth/schnorr/nonce", (x * G).encode(), m))), "nonce-public"),
        (stateless(lambda x, m: H(le32(x)) * H(m) + x), "nonce-public"),
        (stateless(lambda x, m: H(le32(x)) ^ int.from_bytes(m, "big")), "nonce-related"),
        (recurrence(lambda r: 2 * r), "nonce-related"),
        (recurrence(lambda r: 3**150 * r + 7**80), "nonce-related"),
        (recurrence(lambda r: r * r), "nonce-related"),
        (stateless(lambda x, m: 3**150 * secrets.randbits(64)), "nonce-related"),
        (stateless(lambda x, m: secrets.randbits(128) << 384), "nonce-short"),
        (stateless(lambda x, m: secrets.randbits(126) * (2**126 + 1)), "nonce-biased"),
        (stateless(lambda x, m: secrets.randbits(128)), "nonce-short"),
        (stateless(lambda x, m: secrets.randbits(251)), "nonce-short"),
        (stateless(lambda x, m: -secrets.randbits(128)), "nonce-short"),
        (stateless(lambda x, m: secrets.randbits(252) | 1), "nonce-biased"),
        (stateless(lambda x, m: secrets.randbits(252) & ~(secrets.randbits(1) << 100)), "nonce-biased"),
        (stateless(lambda x, m: 2**254 + 8 * secrets.randbits(251)), "nonce-biased"),
    ],
)
def test_a_leak_is_caught(start, test):
    assert caught(Prover(start), test) == {test}


def test_a_secret_in_the_output_is_caught():
    prover = Prover(stateless(lambda x, m: secrets.randbelow(L)), lambda proof, x: proof + le32(x)[::-1])
    assert caught(prover, "secret-in-output") == {"secret-in-output"}


def test_invalid_proofs_fail_the_prover_test_and_pass_no_nonce_test():
    prover = Prover(stateless(lambda x, m: secrets.randbelow(L)), lambda proof, x: proof[:32] + bytes(32))
    assert caught(prover, "fresh-statements") == {"fresh-statements"}
    with pytest.raises(Inconclusive):
        caught(prover, "nonce-biased")


def test_a_real_process_with_a_fixed_seed_is_restarted_and_caught():
    prelude = """
    import random
    from zkauth_conformance.generators.schnorr.verify import L, respond
    random.seed(1)
    """
    body = """
    x = int.from_bytes(bytes.fromhex(given['secret_key']), 'little')
    return {'output': {'proof': respond(x, random.randrange(L), bytes.fromhex(given['challenge'])).proof.hex()}}
    """
    outcome = run(script(body, prelude=prelude, ops=["schnorr.prove"]), ["schnorr/leak/nonce-repeated*"])
    assert ids(outcome, "failed") == {"schnorr/leak/nonce-repeated-after-restart"}

"""The tests of a server's challenges, on generators that real servers have had."""

import hashlib
import itertools
import random
import time
import uuid
from secrets import token_bytes, token_hex

import pytest

from zkauth.primitives.pasta import FP
from zkauth_conformance.live.servers.unpredictability import check, collect
from zkauth_conformance.runner.probes import Violation


def sha256(text):
    return hashlib.sha256(text if isinstance(text, bytes) else str(text).encode()).digest()


def chain(step, state):
    while True:
        state = step(state)
        yield state


def packed(words, width, order="big"):
    while True:
        yield b"".join(next(words).to_bytes(width, order) for _ in range(32 // width))


def each(make):
    return (make(number) for number in itertools.count())


def xorshift(x):
    x ^= x << 13 & 2**64 - 1
    x ^= x >> 7
    return x ^ x << 17 & 2**64 - 1


def java():
    return (state >> 16 for state in chain(lambda state: (state * 0x5DEECE66D + 11) % 2**48, 12345))


STEP = int.from_bytes(sha256(31))
"""One that leaves each byte of the counter with many values."""
TWISTER = random.Random(1)
WEAK = {
    "constant": (each(lambda _: bytes(32)), "distinct"),
    "a pool of 200": (itertools.cycle([token_bytes(32) for _ in range(200)]), "distinct"),
    "counter": (each(lambda number: number.to_bytes(32)), "eight bytes"),
    "large steps": (each(lambda number: ((5**110 + number * STEP) % 2**256).to_bytes(32)), "steps"),
    "equal halves": (each(lambda _: token_bytes(16) * 2), "eight bytes"),
    "sliding window": (chain(lambda x: x[16:] + token_bytes(16), bytes(32)), "eight bytes"),
    "stuck byte": (each(lambda _: token_bytes(31) + b"\1"), "byte 31"),
    "clock in front": (each(lambda _: int(time.time()).to_bytes(4) + token_bytes(28)), "byte 0"),
    "hex digits": (each(lambda _: token_hex(16).encode()), "byte 0"),
    "two UUIDs": (each(lambda _: uuid.uuid4().bytes + uuid.uuid4().bytes), "byte 6"),
    "stuck bit": (each(lambda _: (int.from_bytes(token_bytes(32)) | 1).to_bytes(32)), "bit 0|byte 31"),
    "xorshift": (packed(chain(xorshift, 88172645463325252), 8), "linear in 64"),
    "randbytes": (each(lambda _: TWISTER.randbytes(32)), "Mersenne"),
    "getrandbits": (each(lambda _: TWISTER.getrandbits(256).to_bytes(32)), "Mersenne"),
    "java.util.Random": (packed(java(), 4, "little"), "java"),
    "LCG": (packed(chain(lambda x: (6364136223846793005 * x + 1) % 2**64, 1), 8), "byte|congruential"),
    "hash of a counter": (each(lambda number: sha256(number + 5000)), "counter"),
    "hash of two bytes": (each(lambda number: sha256((251 * number).to_bytes(2))), "two random bytes"),
    "hash chain": (chain(sha256, token_bytes(32)), "the one before"),
    "hash of the name": (each(lambda number: sha256(f"user-{number}")), "the name"),
    "hash of name and counter": (each(lambda number: sha256(f"user-{number}:{number}")), "and a counter"),
    "hash of the time": (each(lambda _: sha256(time.time_ns() // 1000)), "the time|distinct"),
    "seeded with the time": (each(lambda _: random.Random(time.time_ns() // 1000).randbytes(32)), "seeded"),
}


def samples_of(values):
    return collect(lambda number: (f"user-{number}", next(values)))


@pytest.mark.parametrize("name", WEAK)
def test_a_weak_generator_is_found(name):
    values, finding = WEAK[name]
    with pytest.raises(Violation, match=finding):
        check(samples_of(values))


def test_the_three_kinds_of_random_challenge_pass():
    check(samples_of(each(lambda _: token_bytes(32))))
    check(samples_of(each(lambda _: token_bytes(16))))
    check(samples_of(each(lambda _: FP.encode(*FP.draw(token_bytes, 1)))), uniform=slice(31))

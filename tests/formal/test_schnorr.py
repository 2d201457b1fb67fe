"""The reference's `prove` and `verify`, run on symbols and then in the real group."""

from functools import cache
from types import SimpleNamespace
from unittest.mock import patch

import pytest
import sympy
from support import verdict

from formal import lemma
from formal.symbols import Term, expression_of, terms
from zkauth.primitives import ed25519
from zkauth.primitives.ed25519 import G, L
from zkauth.proofs import schnorr

x, r, c, c2, s, s2 = terms("x r c c2 s s2", L)
MESSAGE = bytes(range(32))


class Scalar(Term):
    """A scalar that was read from bytes, and is in range."""

    def __lt__(self, bound):
        return bound == L


class Group:
    """Points as multiples of G by symbols. An encoding is a number that stands for the value."""

    def __init__(self):
        self.values = []
        self.equations = []
        """For each comparison of two points, what has to be 0 for them to be equal."""

    def encode(self, value):
        self.values.append(value)
        return len(self.values).to_bytes(32)

    def decode(self, encoded):
        return self.values[int.from_bytes(encoded) - 1]

    def read_scalar(self, encoded, order):
        return Scalar(self.decode(encoded).expression, L)

    def point(self, logarithm):
        return Multiple(self, logarithm)

    def prove(self):
        """R's logarithm and s, for the secret x and the nonce r."""
        proof = schnorr.prove(self.encode(x), MESSAGE, bytes)
        return self.decode(proof[:32]).logarithm, self.decode(proof[32:])

    def verify(self, commitment, response):
        """The verdict for the key xG, and the one equation on which it rests."""
        self.equations.clear()
        proof = self.point(commitment).encode() + self.encode(response)
        refusal = verdict(schnorr.verify, self.point(x).encode(), MESSAGE, proof)
        assert len(self.equations) == 1
        return refusal, self.equations[0]


class Multiple:
    def __init__(self, group, logarithm):
        self.group, self.logarithm = group, logarithm

    def __add__(self, other):
        return Multiple(self.group, self.logarithm + other.logarithm)

    def __rmul__(self, scalar):
        return Multiple(self.group, scalar * self.logarithm)

    def __eq__(self, other):
        if not isinstance(other, Multiple):
            return False  # No symbol is the identity.
        self.group.equations.append(self.logarithm - other.logarithm)
        return self.logarithm == other.logarithm

    def encode(self):
        encoded = EncodedPoint(self.group.encode(self))
        encoded.point = self
        return encoded


class EncodedPoint(bytes):
    """To compare two encodings is to compare the points."""

    def __eq__(self, other):
        return self.point == other.point


@pytest.fixture
def group():
    """Only the encodings and the two hashes are replaced."""
    group = Group()
    replacements = {
        "G": group.point(1),
        "ed25519": SimpleNamespace(decode=group.decode),
        "int": SimpleNamespace(from_bytes=group.read_scalar),
        "_scalar": group.encode,
        "decode_secret_key": group.decode,
        "decode_public_key": group.decode,
        "hedged_nonce": lambda *_: r,
        "challenge_scalar": oracle,
    }
    with patch.multiple(schnorr, create=True, **replacements):
        yield group


@cache
def _answer(*question):
    return Term(sympy.Dummy("c"), L)


def oracle(R, X, m):
    """A new unknown for each question."""
    return _answer(expression_of(R.logarithm), expression_of(X.logarithm), m)


def challenged(value):
    """The interactive protocol, in which the verifier chooses c."""
    return patch.object(schnorr, "challenge_scalar", lambda *_: value)


@lemma("schnorr.complete", "symbolic")
def test_completeness(group):
    commitment, response = group.prove()
    assert group.verify(commitment, response) == (None, 0)
    assert group.verify(commitment, response + 1)[0] == "schnorr.equation"


@lemma("schnorr.complete", "symbolic")
@pytest.mark.parametrize("secret", [1, 2**251, L - 1], ids=["least", "middle", "largest"])
def test_completeness_in_the_real_group(secret):
    key = schnorr.KeyPair.from_scalar(secret)
    for message in (bytes(32), MESSAGE, b"\xff" * 32):
        proof = schnorr.prove(key.secret_key, message, bytes)
        assert verdict(schnorr.verify, key.public_key, message, proof) is None


@lemma("schnorr.special-soundness", "symbolic")
def test_special_soundness(group):
    equations = []
    for challenge, response in ((c, s), (c2, s2)):
        with challenged(challenge):
            refusal, equation = group.verify(r, response)
        assert refusal == "schnorr.equation"  # It does not hold for every s.
        equations.append(equation.expression)
    solutions = sympy.solve(equations, [x.expression, r.expression], dict=True)
    extracted = [Term(solution[x.expression], L) for solution in solutions if x.expression in solution]
    assert extracted == [(s - s2) * (c - c2) ** -1]


@lemma("schnorr.special-soundness", "symbolic")
def test_an_accepted_key_has_a_logarithm():
    """The symbols take every key to be xG. With a point of order 2 added, the equation holds for even c."""
    R, X = 5 * G, 7 * G
    proof = R.encode() + (5 + 2 * 7).to_bytes(32, "little")
    mixed = X + ed25519.Point(0, ed25519.p - 1)
    with challenged(2):
        assert verdict(schnorr.verify, X.encode(), MESSAGE, proof) is None
        assert verdict(schnorr.verify, mixed.encode(), MESSAGE, proof) == "schnorr.key-prime-order"


@lemma("schnorr.simulator", "symbolic")
def test_the_simulator(group):
    with challenged(c):
        commitment, response = group.prove()
        assert sympy.diff(response.expression, r.expression) == 1
        assert commitment == response - c * x
        assert group.verify(s - c * x, s) == (None, 0)
        assert group.verify(s - c * x + 1, s)[0] == "schnorr.equation"


@lemma("schnorr.simulator", "symbolic")
def test_the_nonce_is_a_whole_hash_of_the_randomness():
    """The symbols take r to be uniform, as the 512 bits of an ideal hash are when reduced mod L."""
    asked, digest = [], b"\xfe" * 64

    def sha512(message):
        asked.append(message)
        return SimpleNamespace(digest=lambda: digest)

    with patch.object(schnorr, "sha512", sha512):
        nonce = schnorr.hedged_nonce(7, MESSAGE, lambda length: b"\xab" * length)
    assert nonce == int.from_bytes(digest, "little") % L
    assert [b"\xab" * 32 in message for message in asked] == [True]

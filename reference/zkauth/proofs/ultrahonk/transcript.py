"""Words, points and Fiat-Shamir."""

from collections.abc import Sequence
from itertools import islice
from typing import Protocol

from Crypto.Hash import keccak

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import bn254, poseidon2_t4
from zkauth.primitives.bn254 import BASE, G1
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F


def words_of(data: bytes) -> list[int]:
    return [int.from_bytes(data[i : i + 32], "big") for i in range(0, len(data), 32)]


def point_words(P: Point, count: int) -> list[int]:
    coordinates = bn254.coordinates(G1, P)
    return coordinates if count == 2 else [word for c in coordinates for word in divmod(c, 2**136)[::-1]]


def point_from(words: Sequence[int]) -> Point:
    """From two words, or from four in split coordinates."""
    coordinates = list(words)
    if len(words) == 4:
        coordinates = []
        for low, high in (words[:2], words[2:]):
            require(low < 2**136, "ultrahonk.limbs", found=low, allowed="a low word below 2^136")
            # What does not fit in a word is not below p either, so the decoder refuses it.
            coordinates.append(min(low + (high << 136), 2**256 - 1))
    return bn254.decode(G1, BASE.encode(*coordinates))


def hash_words(hash: str, words: Sequence[int]) -> int:
    if hash == "poseidon2":
        return poseidon2_t4.hash_elements(*words)
    return int.from_bytes(keccak.new(data=F.encode(*words), digest_bits=256).digest(), "big") % F.p


class Note(Protocol):
    """Reports elements that were computed, as a step. They are not hashed."""

    def __call__(self, name: str, *elements: int) -> None: ...


def unnoted(name: str, *elements: int) -> None:
    """The `Note` that keeps nothing."""


@implements("ultrahonk.transcript")
class Transcript:
    def __init__(self, hash: str, observe: Observer = unobserved) -> None:
        self._hash, self._observe, self._pending = hash, observe, list[int]()
        self._point_words = 2 if hash == "keccak" else 4

    def absorb(self, name: str, words: Sequence[int]) -> None:
        self._pending += words
        self.report("z[commitment]" if name == "z" else name, words)

    def challenges(self, name: str) -> tuple[int, int]:
        digest = hash_words(self._hash, self._pending) % F.p
        self._pending = [digest]
        self.report("z[challenge]" if name == "z" else name, [digest])
        second, first = divmod(digest, 2**127)
        return first, second

    def challenge(self, name: str) -> int:
        return self.challenges(name)[0]

    def note(self, name: str, *elements: int) -> None:
        self.report(name, [element % F.p for element in elements])

    def report(self, step: str, words: Sequence[int]) -> None:
        if self._observe is not unobserved:
            self._observe(step, F.encode(*words))


class Writer(Transcript):
    proof = b""

    def scalars(self, name: str, values: Sequence[int]) -> None:
        self._write(name, [value % F.p for value in values])

    def point(self, name: str, P: Point) -> None:
        self._write(name, point_words(P, self._point_words))

    def _write(self, name: str, words: Sequence[int]) -> None:
        self.absorb(name, words)
        self.proof += F.encode(*words)


class Reader(Transcript):
    def __init__(self, hash: str, proof: bytes, observe: Observer = unobserved) -> None:
        super().__init__(hash, observe)
        self._words = iter(words_of(proof))

    def scalars(self, name: str, count: int) -> list[int]:
        return F.decode_all(F.encode(*self._read(name, count)))

    def point(self, name: str) -> Point:
        return point_from(self._read(name, self._point_words))

    def _read(self, name: str, count: int) -> list[int]:
        self.absorb(name, words := list(islice(self._words, count)))
        return words

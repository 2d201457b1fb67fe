"""Words, points and Fiat-Shamir."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from Crypto.Hash import keccak

from zkauth.conventions import Observer, Rejected, implements, require, unobserved
from zkauth.primitives import bn254, poseidon2_t4
from zkauth.primitives.bn254 import BASE, G1
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth.proofs.ultrahonk.versions import VERSION_5

SPLIT_BITS = 272
"""The words of a split coordinate share these bits equally."""


def words_of(data: bytes) -> list[int]:
    return [int.from_bytes(data[i : i + 32], "big") for i in range(0, len(data), 32)]


def point_words(P: Point, count: int) -> list[int]:
    """As two words, or as four or eight in split coordinates."""
    coordinates = bn254.coordinates(G1, P)
    if count == 2:
        return coordinates
    limbs = count // 2
    bits = SPLIT_BITS // limbs
    return [(coordinate >> (bits * i)) % 2**bits for coordinate in coordinates for i in range(limbs)]


def unsplit(words: Sequence[int]) -> tuple[int, int]:
    """The x and y that a point's words add up to, whatever their sizes."""
    limbs = len(words) // 2
    bits = SPLIT_BITS // limbs
    x = sum(word << (bits * i) for i, word in enumerate(words[:limbs]))
    y = sum(word << (bits * i) for i, word in enumerate(words[limbs:]))
    return x, y


def point_from(words: Sequence[int]) -> Point:
    """From two words, or from four or eight in split coordinates."""
    limbs = len(words) // 2
    bits = SPLIT_BITS // limbs
    low_words = [*words[: limbs - 1], *words[limbs:-1]]
    for low in low_words:
        require(low < 2**bits, "ultrahonk.limbs", found=low, allowed=f"a low word below 2^{bits}")
    # What does not fit in a word is not below p either, so the decoder refuses it.
    coordinates = [min(coordinate, 2**256 - 1) for coordinate in unsplit(words)]
    return bn254.decode(G1, BASE.encode(*coordinates))


@dataclass(frozen=True)
class Place:
    """A rejection inside `with Place(…)` says where the value was found, which a decoder cannot know."""

    description: str

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, Rejected):
            error.found = f"{error.found}, in {self.description}"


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
        self.challenge_bits = VERSION_5.challenge_bits
        self._hash, self._observe, self._pending = hash, observe, list[int]()
        self._point_words = 2 if hash == "keccak" else 4

    def absorb(self, name: str, words: Sequence[int]) -> None:
        self._pending += words
        self.report("z[commitment]" if name == "z" else name, words)

    def challenges(self, name: str) -> tuple[int, int]:
        digest = hash_words(self._hash, self._pending) % F.p
        self._pending = [digest]
        self.report("z[challenge]" if name == "z" else name, [digest])
        second, first = divmod(digest, 2**self.challenge_bits)
        return first, second

    def challenge(self, name: str) -> int:
        return self.challenges(name)[0]

    def several(self, name: str, count: int) -> list[int]:
        """So many challenges, two from each hash."""
        drawn = list(self.challenges(name))
        while len(drawn) < count:
            drawn += self.challenges(f"{name}[{len(drawn) // 2}]")
        return drawn[:count]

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


@dataclass(frozen=True, repr=False)
class Decoded:
    """A proof's messages by name: the words of each, and the scalars or the point that they spell."""

    words: dict[str, list[int]]
    scalars: dict[str, list[int]]
    points: dict[str, Point]


class Reader(Transcript):
    """The verifier's side, which hashes each message as it takes it."""

    def __init__(self, flavour: Flavour, proof: Decoded, observe: Observer = unobserved) -> None:
        super().__init__(flavour.hash, observe)
        self.challenge_bits = flavour.rules.challenge_bits
        self._proof = proof

    def scalars(self, name: str) -> list[int]:
        self.absorb(name, self._proof.words[name])
        return self._proof.scalars[name]

    def point(self, name: str) -> Point:
        self.absorb(name, self._proof.words[name])
        return self._proof.points[name]

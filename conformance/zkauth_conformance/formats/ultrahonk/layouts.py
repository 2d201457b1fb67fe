"""What a proof or a key shows by itself: its length, and which of its words are points."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Literal

from zkauth import Rejected
from zkauth.primitives import bn254
from zkauth.proofs.ultrahonk import Flavour, VerifyingKey
from zkauth.proofs.ultrahonk.transcript import words_of
from zkauth.proofs.ultrahonk.versions import VERSIONS
from zkauth_conformance.formats.ultrahonk.words import WORD

HASHES: tuple[Literal["keccak", "poseidon2"], ...] = ("keccak", "poseidon2")
HASH_NAMES = {"keccak": "Keccak", "poseidon2": "Poseidon2"}
KEY_BYTES = (1888, 3680)
WITNESS_POINTS = 8
PREFIX_BYTES = 4

_LONGEST_PROOF = 640
"""In words, of any version and flavour."""


@dataclass(frozen=True)
class Shape:
    """A flavour with a size. With Poseidon2 every k gives the same shape."""

    flavour: Flavour
    k: int

    @property
    def words(self) -> int:
        return self.flavour.proof_words(self.k)

    @property
    def commitments(self) -> int:
        """Those before the sumcheck: the mask's, the witness's and Libra's."""
        return int(self.flavour.masks_first) + WITNESS_POINTS + int(self.flavour.zk)


def name_of(flavour: Flavour) -> str:
    knowledge = "with" if flavour.zk else "without"
    return f"Barretenberg {flavour.rules.label}, {flavour.hash}, {knowledge} zero knowledge"


def versions_of(flavours: Iterable[Flavour]) -> list[str]:
    return list(dict.fromkeys(flavour.rules.label for flavour in flavours))


def dangers_of(flavour: Flavour) -> list[str]:
    if flavour.forgeable:
        return ["insecure: proofs of this kind can be forged"]
    if not flavour.zk:
        return ["the proof may reveal its witness"]
    return []


def decoded(key: bytes) -> VerifyingKey | None:
    try:
        return VerifyingKey.decode(key)
    except Rejected:
        return None


def exact_flavour(key: VerifyingKey, proof: bytes) -> Flavour | None:
    """The one whose proofs under this key have just this length."""
    fitting = [each for each in key.flavours() if WORD * each.proof_words(key.k) == len(proof)]
    return fitting[0] if fitting else None


def input_count(key: VerifyingKey, flavour: Flavour) -> int:
    return key.inputs - flavour.rules.pairing_words


def is_point(words: Sequence[int], start: int, size: int) -> bool:
    """Whether a point other than the identity starts there, in two words or in four."""
    coordinates = list(words[start : start + size])
    if start < 0 or len(coordinates) < size:
        return False
    if size == 4:
        x_low, x_high, y_low, y_high = coordinates
        coordinates = [x_low + (x_high << 136), y_low + (y_high << 136)]
    x, y = coordinates
    return (y * y - x**3 - 3) % bn254.p == 0


def are_points(words: Sequence[int], start: int, count: int, size: int) -> bool:
    """The first is no identity, but the others may be: a column of zeros has it for its commitment."""
    if start + count * size > len(words) or not is_point(words, start, size):
        return False
    starts = range(start, start + count * size, size)
    return all(is_point(words, at, size) or not any(words[at : at + size]) for at in starts)


def is_laid_out(words: Sequence[int], pairing_words: int, commitments: int, size: int) -> bool:
    """Every proof has its pairing words, a run of commitments, a scalar, and at its end two points."""
    if not are_points(words, pairing_words, commitments, size):
        return False
    if is_point(words, pairing_words + commitments * size, size):
        return False
    return are_points(words, len(words) - 2 * size, 2, size)


def last_words(proof: bytes) -> list[int]:
    """Counted from the end, so that neither a length prefix nor inputs in front move them."""
    count = min(len(proof) // WORD, _LONGEST_PROOF)
    return words_of(proof[len(proof) - WORD * count :])


@cache
def all_shapes() -> list[Shape]:
    shapes = []
    for hash, zk, release in product(HASHES, (False, True), VERSIONS):
        sizes = range(3, 26) if hash == "keccak" else [25]
        shapes += [Shape(Flavour(hash, zk, release), k) for k in sizes]
    return shapes


def shapes_of(proof: bytes) -> list[Shape]:
    """Those that the whole proof has. With Keccak, 4.x and 5.0.0 have the same."""
    return [shape for shape in shapes_at_end(proof) if WORD * shape.words == len(proof)]


def shapes_at_end(proof: bytes) -> list[Shape]:
    """Those that it has once something in front is taken off."""
    words = last_words(proof)
    found = []
    for shape in all_shapes():
        flavour = shape.flavour
        if shape.words > len(words):
            continue
        if is_laid_out(
            words[-shape.words :], flavour.rules.pairing_words, shape.commitments, flavour.point_size
        ):
            found.append(shape)
    return found


def has_key_shape(key: bytes) -> bool:
    """Its length, and three small numbers at its start. The points may be wrong."""
    return len(key) in KEY_BYTES and has_key_header(words_of(key))


def has_key_header(words: Sequence[int]) -> bool:
    k, inputs, offset = words[:3]
    return 0 < k <= 32 and inputs < 2**32 and offset < 2**32

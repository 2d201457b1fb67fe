"""The bytes of a proof: which messages it has, and decoding them all before any is used."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile

from zkauth.primitives.bn254 import BASE
from zkauth.primitives.curve import Point
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth.proofs.ultrahonk.transcript import Decoded, Place, point_from, unsplit, words_of


@dataclass(frozen=True)
class Message:
    """One point, or a list of scalars, in `size` words."""

    name: str
    size: int
    is_point: bool = False


def messages_of(flavour: Flavour, k: int) -> list[Message]:
    """The messages of a proof for 2^k rows, in order."""
    d = flavour.rounds(k)
    values_in_round = 9 if flavour.zk else 8

    def points(*names: str) -> list[Message]:
        return [Message(name, flavour.point_size, is_point=True) for name in names]

    # The witness.
    messages = [Message("pairing_words", flavour.rules.pairing_words)]
    if flavour.masks_first:
        messages += points("mask")
    messages += points("w_1", "w_2", "w_3", "counts", "tags", "w_4", "inverses", "z")

    # The sumcheck.
    if flavour.zk:
        messages += points("libra_g")
        messages.append(Message("libra_sum", 1))
    for i in range(d):
        messages.append(Message(f"round[{i}]", values_in_round))
    messages.append(Message("evaluations", len(flavour.evaluated)))
    if flavour.zk:
        messages.append(Message("libra_value", 1))
        messages += points("libra_a", "libra_q")

    # The opening.
    if flavour.masks_last:
        messages += points("mask")
        messages.append(Message("mask_value", 1))
    for i in range(1, d):
        messages += points(f"fold[{i}]")
    messages.append(Message("negatives", d))
    if flavour.zk:
        messages.append(Message("libra_openings", 4))
    messages += points("shplonk", "kzg")
    return messages


def has_point(flavour: Flavour, k: int, proof: bytes, name: str) -> bool:
    """Whether the words at which this flavour has that message satisfy the curve's equation."""
    earlier = takewhile(lambda message: message.name != name, messages_of(flavour, k))
    start = sum(message.size for message in earlier)
    words = words_of(proof)[start : start + flavour.point_size]
    x, y = unsplit(words)
    return (y * y - x**3 - 3) % BASE.p == 0


def decode_proof(flavour: Flavour, k: int, proof: bytes) -> Decoded:
    """Every message of a proof that has the flavour's length."""
    all_words = words_of(proof)
    decoded = Decoded(words={}, scalars={}, points={})
    start = 0
    for message in messages_of(flavour, k):
        words = all_words[start : start + message.size]
        decoded.words[message.name] = words
        if message.is_point:
            decoded.points[message.name] = _point(message.name, start, words)
        else:
            decoded.scalars[message.name] = _scalars(message.name, start, words)
        start += message.size
    return decoded


def pairing_points(words: Sequence[int]) -> tuple[Point, Point]:
    """P₀ and P₁, from the pairing words, with which a proof starts."""
    half = len(words) // 2
    P_0 = _point("P_0 of pairing_words", 0, words[:half])
    P_1 = _point("P_1 of pairing_words", half, words[half:])
    return P_0, P_1


def _point(name: str, start: int, words: Sequence[int]) -> Point:
    with Place(f"{name}, at words {start} to {start + len(words) - 1} of the proof"):
        return point_from(words)


def _scalars(name: str, start: int, words: Sequence[int]) -> list[int]:
    scalars = []
    for position, word in enumerate(words, start):
        with Place(f"{name}, at word {position} of the proof"):
            scalars.append(F.decode(F.encode(word)))
    return scalars

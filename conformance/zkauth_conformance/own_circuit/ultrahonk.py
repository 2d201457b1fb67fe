"""Changes to an UltraHonk proof. Its transcript hashes the words of every message but the last as they are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from zkauth import Rejected
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import BASE, G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.ultrahonk import VerifyingKey
from zkauth_conformance.operations import ultrahonk
from zkauth_conformance.own_circuit.changes import (
    WORD,
    WORD_LIMIT,
    Change,
    Part,
    Shows,
    count_changes,
    element_changes,
    input_changes,
    length_changes,
    listed_inputs,
    within,
    words,
)
from zkauth_conformance.own_circuit.messages import Message, messages_of
from zkauth_conformance.runner.steps import requirement_of
from zkauth_conformance.wire import Step

OPERATION = ultrahonk.verify

_LOW_LIMB = 2**136


def affordable(honest: ultrahonk.Claim) -> int:
    """A verification costs about as much as hashing a hundred words, and then hashes the inputs."""
    return 4096 // (100 + len(honest.inputs))


def changes(honest: ultrahonk.Claim, steps: Sequence[Step]) -> Iterator[Change]:
    yield from input_changes(
        honest.inputs, F, listed_inputs, _input_named, other_spelling=Shows.CHECK_OR_HASH
    )
    yield from count_changes("inputs", honest.inputs, listed_inputs, surplus=Shows.SOME_CHECK)
    point_words = 2 if VerifyingKey.decode(honest.key).hash == "keccak" else 4
    messages = messages_of(honest.proof, [step for step in steps if _is_sent(step)])
    for message in messages:
        coordinates = _coordinates(message.value, point_words)
        if coordinates is None:
            for part in _scalars(honest.proof, message):
                yield from element_changes(part, F)
            continue
        replaced_by = within(honest.proof, message.start, len(message.value))
        part = Part(message.name, message.step, "point", message.value, replaced_by)
        if message is messages[-1]:
            part = replace(part, other_value=Shows.CHECK)
        else:
            part = replace(part, other_spelling=Shows.CHECK_OR_HASH)
        yield from _point_changes(part, coordinates)
    yield from length_changes(honest.proof)


def _is_sent(step: Step) -> bool:
    """A proof may hold zeros, for which an input or a computed value that is zero could pass."""
    is_hashed = requirement_of(step.name, OPERATION.steps) == "ultrahonk.message-order"
    return is_hashed and step.name not in ("key", "inputs")


def _input_named(position: int) -> tuple[str, str]:
    return f"input-{position}", f"public input {position}"


def _coordinates(message: bytes, point_words: int) -> list[int] | None:
    """None unless the message is a point. Scalars do not lie on the curve by chance."""
    numbers = [int.from_bytes(word, "big") for word in words(message)]
    if len(numbers) != point_words:
        return None
    if point_words == 4:
        x_low, x_high, y_low, y_high = numbers
        numbers = [x_low + x_high * _LOW_LIMB, y_low + y_high * _LOW_LIMB]
    try:
        bn254.from_coordinates(G1, numbers)
    except Rejected:
        return None
    return numbers


def _scalars(proof: bytes, message: Message) -> Iterator[Part]:
    values = words(message.value)
    for i, value in enumerate(values):
        name = message.name if len(values) == 1 else f"{message.name}-{i}"
        title = message.step if len(values) == 1 else f"word {i} of {message.step}"
        replaced_by = within(proof, message.start + WORD * i, WORD)
        yield Part(name, title, "scalar", value, replaced_by, other_spelling=Shows.CHECK_OR_HASH)


def _limbs(coordinates: list[int]) -> list[int]:
    """The low and the high limb of each coordinate."""
    return [limb for c in coordinates for limb in (c % _LOW_LIMB, c // _LOW_LIMB)]


def _point_changes(part: Part, coordinates: list[int]) -> Iterator[Change]:
    """G1 is the whole of its curve, so no point is outside the subgroup."""
    is_split = len(part.value) == 4 * WORD

    def encoded(values: list[int]) -> bytes:
        return BASE.encode(*(_limbs(values) if is_split else values))

    for i, name in enumerate("xy"):
        aliased = list(coordinates)
        aliased[i] += BASE.p
        description = f"The modulus is added to {name} of {part.title}."
        yield part.respelled(f"{name}-plus-modulus", description, encoded(aliased))
        if is_split:
            yield from _limb_changes(part, _limbs(coordinates), name, low=2 * i)

    x, y = coordinates
    yield part.spoiled("off-curve", f"One is added to y of {part.title}.", encoded([x, (y + 1) % BASE.p]))
    P = bn254.from_coordinates(G1, coordinates)
    if P is not None:
        # The encoding allows this point, so the reference goes on to a later check.
        infinity = part.spoiled("infinity", f"{part.title} is the point at infinity.", encoded([0, 0]))
        yield replace(infinity, is_costly=True)
    other = bn254.coordinates(G1, G1.add(P, G1.generator))
    yield part.changed("changed", f"The generator is added to {part.title}.", encoded(other))


def _limb_changes(part: Part, limbs: list[int], name: str, low: int) -> Iterator[Change]:
    """Other limbs that a careless verifier joins to the same coordinate. `low` is its first limb's position."""
    high = low + 1
    if limbs[high]:
        borrowed = list(limbs)
        borrowed[low] += _LOW_LIMB
        borrowed[high] -= 1
        description = f"The low limb of {name} of {part.title} borrows one from the high limb."
        yield part.respelled(f"{name}-low-limb-overflows", description, BASE.encode(*borrowed))
    wrapped = list(limbs)
    wrapped[high] += WORD_LIMIT // _LOW_LIMB
    description = f"The high limb of {name} of {part.title} has a bit that a shift within 256 bits loses."
    yield part.respelled(f"{name}-high-limb-overflows", description, BASE.encode(*wrapped))

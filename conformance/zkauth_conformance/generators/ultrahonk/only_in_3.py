"""Rejections by the checks that only a proof of 3.x reaches, or that it reaches in a way of its own."""

from zkauth.primitives.bn254 import BASE, G1
from zkauth.proofs.ultrahonk.transcript import point_from, point_words
from zkauth_conformance.generators.ultrahonk import edits
from zkauth_conformance.generators.ultrahonk.edits import plus
from zkauth_conformance.generators.ultrahonk.forging import Edit
from zkauth_conformance.generators.ultrahonk.honest import THIRD

LIMB_BITS = 68


def _with_words(name: str, id: str, why: str, edit: Edit) -> None:
    THIRD.plain.forged(name, id, why, lambda plan: edits.with_pairing_words(plan, edit))


def _negating(words: list[int]) -> list[int]:
    return [*words[:8], *point_words(G1.negate(point_from(words[8:])), 8)]


def _borrowing(index: int) -> Edit:
    """Spell a coordinate with 2^68 more in the word at `index`, and 1 less in the next."""
    return lambda words: plus(2**LIMB_BITS, index)(plus(-1, index + 1)(words))


def _last_coordinate_plus_p(words: list[int]) -> list[int]:
    y = sum(word << (LIMB_BITS * i) for i, word in enumerate(words[12:])) + BASE.p
    return [*words[:12], *((y >> (LIMB_BITS * i)) % 2**LIMB_BITS for i in range(4))]


_with_words("false-pairing-words", "pairing-words", "P₁ is negated, and all else holds.", _negating)
_with_words(
    "pairing-points-zero",
    "pairing-points",
    "The sixteen pairing words are zeros, which only later versions allow.",
    lambda _: [0] * 16,
)
_with_words(
    "first-pairing-point-zero", "pairing-words", "Only P₀ is zeros.", lambda words: [*[0] * 8, *words[8:]]
)
_with_words("first-limb-borrowed", "limbs", "The lowest word of P₀'s x has 69 bits.", _borrowing(0))
_with_words("middle-limb-borrowed", "limbs", "The second word of P₀'s y has 69 bits.", _borrowing(5))
_with_words("last-limb-borrowed", "limbs", "The third word of P₁'s y has 69 bits.", _borrowing(14))
_with_words("pairing-point-plus-p", "field.canonical", "The y of P₁ is p more.", _last_coordinate_plus_p)
THIRD.plain.edited(
    "inputs-of-version-4",
    "inputs",
    "Eight zeros follow the inputs, which makes as many as this key would take in 4.x.",
    lambda claim: claim.but(inputs=[*claim.inputs, *[bytes(32)] * 8]),
)

"""Vectors for the seeded generator."""

from zkauth.primitives.ed25519 import L
from zkauth.primitives.randomness import Randomness
from zkauth_conformance.operations.randomness import Bounds, Lengths, draw, draw_below
from zkauth_conformance.vectors.recipes import accepts, valid_variant


@accepts(draw, "randomness.stream")
def whole_blocks(randomness: Randomness) -> Lengths:
    """Draws that end on block boundaries."""
    return Lengths(seed=randomness(32), lengths=[32, 64, 32])


valid_variant(
    whole_blocks, "split-blocks", "The rest of a block goes to the next draw.", lengths=[1, 0, 30, 2, 100, 7]
)
valid_variant(whole_blocks, "empty-seed", "The empty seed is a seed.", seed=b"")
valid_variant(whole_blocks, "leading-zeros", "A seed is bytes, not a number.", seed=b"\0\0\1")


@accepts(draw_below, "randomness.integer")
def small_and_large(randomness: Randomness) -> Bounds:
    """Each integer takes 64 bytes, however small its bound."""
    return Bounds(seed=randomness(32), bounds=[b"\1", b"\7", (8192).to_bytes(4), L.to_bytes(32)])


valid_variant(
    small_and_large, "leading-zero", "A draw keeps the width of its bound.", bounds=[L.to_bytes(33)]
)

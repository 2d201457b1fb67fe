"""Vectors for Poseidon."""

from zkauth_conformance.generators.field import some_elements
from zkauth_conformance.operations.poseidon import Inputs, hash_elements
from zkauth_conformance.vectors.recipes import accepts


def _declare(count: int) -> None:
    why = (
        "The widths differ in rounds, constants and matrix."
        if count <= 16
        else "Groups of 16, then their hashes."
    )
    declare = accepts(
        hash_elements, "poseidon.permutation", "poseidon.circom-hash", name=f"{count}-inputs", why=why
    )
    declare(lambda randomness: Inputs(elements=some_elements(randomness, count)))


for _count in (*range(1, 18), 32):
    _declare(_count)

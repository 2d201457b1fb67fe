"""Operations of `spec/primitives/merkle.md`."""

from typing import Literal

from pydantic import Field

from zkauth.conventions import Observer
from zkauth.primitives import merkle
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.hashing import DIGEST_BYTES, Hash, Poseidon2, Sha256
from zkauth_conformance.operations.field import decoded
from zkauth_conformance.registry import operation
from zkauth_conformance.wire import Accepted, Hex, Model

HASHES: dict[str, Hash] = {"sha256": Sha256(F), "poseidon2": Poseidon2()}


class Leaves(Model):
    hash: Literal["sha256", "poseidon2"]
    positions: list[int]
    leaves: list[list[Hex]]
    """Elements of `bn254-scalar`: the whole tree's in `merkle.open`, the opened ones in `merkle.verify`."""


class Opened(Model):
    root: Hex
    siblings: list[Hex]


@operation("merkle.open", steps={"node": "merkle.tree"})
def open_tree(given: Leaves, observe: Observer) -> Opened:
    """Build a tree and open it. The steps are `node[j]`, from the last node to the root."""
    if len(given.leaves).bit_count() != 1:
        raise ValueError("leaves: their number must be a power of two")
    tree = merkle.Tree(HASHES[given.hash], [decoded(F, leaf) for leaf in given.leaves])
    for j in reversed(range(1, len(tree.nodes))):
        observe(f"node[{j}]", tree.nodes[j])
    return Opened(root=tree.root, siblings=list(tree.open(given.positions).siblings))


class BatchedOpening(Leaves, Opened):
    size: int = Field(ge=1, le=2**32)
    """The number of leaves in the tree."""


@operation("merkle.verify", guard=True)
def verify(given: BatchedOpening, observe: Observer) -> Accepted:
    """Verify a batched opening."""
    if given.size.bit_count() != 1 or any(len(d) != DIGEST_BYTES for d in [given.root, *given.siblings]):
        raise ValueError("the size must be a power of two, and each digest 32 bytes")
    hash = HASHES[given.hash]
    opening = merkle.Opening(
        [decoded(F, leaf) for leaf in given.leaves], list(map(hash.decode, given.siblings))
    )
    merkle.verify(hash, hash.decode(given.root), given.size, given.positions, opening)
    return Accepted()

"""Merkle trees with batched openings. Node 1 is the root, and node j has the children 2j and 2j + 1."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from zkauth.conventions import implements, require
from zkauth.primitives.hashing import Hash

Leaf = Sequence[int]


def path_of(size: int, positions: Sequence[int]) -> set[int]:
    """The nodes that a verifier can compute: the opened leaves, and all their ancestors."""
    _check_positions(size, positions)
    path: set[int] = set()
    for position in positions:
        node = size + position
        while node > 0 and node not in path:
            path.add(node)
            node //= 2
    return path


def _check_positions(size: int, positions: Sequence[int]) -> None:
    require(len(positions) > 0, "merkle.positions", "non-empty", found="no position", allowed="at least one")
    in_range = f"0 to {size - 1}"
    for position in positions:
        require(0 <= position < size, "merkle.positions", "range", found=position, allowed=in_range)
    for previous, position in pairwise(positions):
        require(position > previous, "merkle.positions", "order", found=position, allowed=f"above {previous}")


def sibling_of(node: int) -> int:
    return node + 1 - 2 * (node % 2)


def siblings_of(path: set[int]) -> list[int]:
    return sorted({sibling_of(node) for node in path if node > 1} - path)


@dataclass(frozen=True)
class Opening:
    leaves: Sequence[Leaf]
    siblings: Sequence[bytes]


class Tree:
    @implements("merkle.tree")
    def __init__(self, hash: Hash, leaves: Sequence[Leaf]) -> None:
        self.leaves = leaves
        level = list(map(hash.leaf, leaves))
        self.nodes = level
        while len(level) > 1:
            level = list(map(hash.node, level[0::2], level[1::2]))
            self.nodes = level + self.nodes
        self.nodes = [b"", *self.nodes]
        self.root = self.nodes[1]

    @implements("merkle.opening")
    def open(self, positions: Sequence[int]) -> Opening:
        siblings = siblings_of(path_of(len(self.leaves), positions))
        return Opening([self.leaves[i] for i in positions], [self.nodes[j] for j in siblings])


def verify(hash: Hash, root: bytes, size: int, positions: Sequence[int], opening: Opening) -> dict[int, Leaf]:
    """The leaves by position."""
    path = path_of(size, positions)
    siblings = siblings_of(path)
    require(
        len(opening.leaves) == len(positions),
        "merkle.leaf-count",
        found=len(opening.leaves),
        allowed=len(positions),
    )
    require(
        len(opening.siblings) == len(siblings),
        "merkle.sibling-count",
        found=len(opening.siblings),
        allowed=len(siblings),
    )
    leaves = dict(zip(positions, opening.leaves, strict=False))
    nodes = dict(zip(siblings, opening.siblings, strict=False))
    for j in sorted(path, reverse=True):
        nodes[j] = hash.leaf(leaves[j - size]) if j >= size else hash.node(nodes[2 * j], nodes[2 * j + 1])
    require(nodes[1] == root, "merkle.root", found=nodes[1], allowed=root)
    return leaves

"""Vectors for Merkle trees."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from zkauth.primitives.randomness import Randomness
from zkauth_conformance.generators.field import plus_p, some_elements
from zkauth_conformance.operations.merkle import HASHES, BatchedOpening, Leaves, open_tree, verify
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects

T = TypeVar("T")

_SHAPES = {
    "one-leaf": (1, [0], "A tree of one leaf: the root is the leaf's hash."),
    "one-position": (8, [5], "One position has a sibling at each level."),
    "neighbours": (8, [2, 3], "The example of the specification."),
    "every-position": (4, [0, 1, 2, 3], "No sibling is needed."),
    "scattered": (16, [0, 6, 7, 13], "Siblings at several levels, which are listed from the top down."),
}


def _whole(randomness: Randomness, hash: str, size: int, positions: list[int]) -> Leaves:
    leaves = [some_elements(randomness, 2) for _ in range(size)]
    return Leaves.parse({"hash": hash, "positions": positions, "leaves": leaves})


def _opened(tree: Leaves) -> BatchedOpening:
    shown = tree.but(leaves=[tree.leaves[i] for i in tree.positions])
    return BatchedOpening.parse({**dict(shown), **dict(open_tree(tree)), "size": len(tree.leaves)})


def _declare(hash: str, name: str) -> Recipe[BatchedOpening]:
    size, positions, why = _SHAPES[name]
    cited = ("merkle.opening", "merkle.tree", "hashing.separation")
    accepts(open_tree, *cited, name=f"{hash}/{name}", why=why)(lambda r: _whole(r, hash, size, positions))
    declare = accepts(verify, "merkle.root", name=f"{hash}/{name}", why=why)
    return declare(lambda randomness: _opened(_whole(randomness, hash, size, positions)))


def _declare_rejections(hash: str, base: Recipe[BatchedOpening]) -> None:
    def changed(name: str, id: str, why: str, change: Callable[[BatchedOpening], dict[str, object]]) -> None:
        rejects(id, base=base, name=f"{hash}/{name}", why=why)(lambda case, _: case.but(**change(case)))

    changed(
        "position-repeated",
        "merkle.positions",
        "One position is given twice, first with a false leaf that the true one then overwrites.",
        lambda c: {"positions": [c.positions[0], *c.positions], "leaves": [c.leaves[1], *c.leaves]},
    )
    changed(
        "positions-unsorted",
        "merkle.positions",
        "The true leaves in reverse order.",
        lambda c: {"positions": c.positions[::-1], "leaves": c.leaves[::-1]},
    )
    changed(
        "position-past-the-end",
        "merkle.positions",
        "The last position plus the size, which has the same low bits.",
        lambda c: {"positions": [*c.positions[:-1], c.positions[-1] + c.size]},
    )
    changed(
        "no-position",
        "merkle.positions",
        "Nothing is opened, so nothing can disagree with the root.",
        lambda c: {"positions": [], "leaves": [], "siblings": []},
    )
    changed(
        "extra-leaf",
        "merkle.leaf-count",
        "A leaf with no position.",
        lambda c: {"leaves": [*c.leaves, c.leaves[0]]},
    )
    changed(
        "missing-leaf", "merkle.leaf-count", "A position with no leaf.", lambda c: {"leaves": c.leaves[:-1]}
    )
    changed(
        "extra-sibling",
        "merkle.sibling-count",
        "An unused digest.",
        lambda c: {"siblings": [*c.siblings, c.root]},
    )
    changed(
        "missing-sibling",
        "merkle.sibling-count",
        "One digest short.",
        lambda c: {"siblings": c.siblings[:-1]},
    )
    changed(
        "other-leaf",
        "merkle.root",
        "The last leaf is false.",
        lambda c: {"leaves": [*c.leaves[:-1], c.leaves[0]]},
    )
    changed(
        "siblings-reversed",
        "merkle.root",
        "The siblings from the bottom up.",
        lambda c: {"siblings": c.siblings[::-1]},
    )
    changed(
        "last-positions-swapped",
        "merkle.positions",
        "The true leaves, with the last two in the wrong order.",
        lambda c: {"positions": _last_two_swapped(c.positions), "leaves": _last_two_swapped(c.leaves)},
    )
    changed(
        "position-is-the-size",
        "merkle.positions",
        "A false leaf at position n, whose node hangs below leaf 0 and so never reaches the root.",
        lambda c: {
            "positions": [*c.positions, c.size],
            "leaves": [*c.leaves, c.leaves[0]],
            "siblings": [*c.siblings, c.root],
        },
    )
    for place, index in {"first": 0, "middle": 16, "last": 31}.items():
        changed(
            f"root-{place}-byte",
            "merkle.root",
            f"Only byte {index} of the root differs.",
            partial(_with_other_root, index),
        )


def _last_two_swapped(items: list[T]) -> list[T]:
    return [*items[:-2], items[-1], items[-2]]


def _with_other_root(index: int, case: BatchedOpening) -> dict[str, object]:
    """The byte goes down where it can, so that a digest of Poseidon2 stays below p."""
    root = bytearray(case.root)
    root[index] = root[index] - 1 if root[index] else 1
    return {"root": bytes(root)}


_BASES = {(hash, name): _declare(hash, name) for hash in HASHES for name in _SHAPES}

for _hash in HASHES:
    _declare_rejections(_hash, _BASES[_hash, "scattered"])


@rejects("field.canonical", base=_BASES["poseidon2", "scattered"], name="poseidon2/sibling-plus-p")
def sibling_plus_p(case: BatchedOpening, randomness: Randomness) -> BatchedOpening:
    """A digest with p added, which hashes to the same root."""
    return case.but(siblings=[plus_p(case.siblings[0]), *case.siblings[1:]])


@rejects(
    "merkle.root",
    "hashing.separation",
    base=_BASES["poseidon2", "one-position"],
    name="poseidon2/node-as-leaf",
)
def node_as_leaf(case: BatchedOpening, randomness: Randomness) -> BatchedOpening:
    """The two children of a node pass for a leaf of a tree half the size, unless leaves are hashed apart."""
    hash, leaf = HASHES[case.hash], [int.from_bytes(element) for element in case.leaves[0]]
    children = [case.siblings[-1], hash.leaf(leaf)]
    return case.but(
        size=case.size // 2,
        positions=[case.positions[0] // 2],
        leaves=[children],
        siblings=case.siblings[:-1],
    )


@rejects("merkle.positions", base=_BASES["sha256", "every-position"], name="sha256/position-negative")
def position_negative(case: BatchedOpening, randomness: Randomness) -> BatchedOpening:
    """A false leaf at position -1, whose node is an inner one that the true leaves already give."""
    return case.but(positions=[-1, *case.positions], leaves=[case.leaves[0], *case.leaves])

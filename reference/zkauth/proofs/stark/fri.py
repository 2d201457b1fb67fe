"""The low-degree test."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from zkauth.conventions import Observer, implements, require, unobserved
from zkauth.primitives import merkle
from zkauth.primitives.hashing import Hash
from zkauth.primitives.merkle import Leaf, Opening, Tree
from zkauth.primitives.polynomial import Domain
from zkauth.proofs.stark.parameters import Parameters
from zkauth.proofs.stark.transcript import Transcript


@implements("fri.folding")
def fold_pair(p: int, a: int, b: int, x_inverse: int, beta: int) -> int:
    twice = (a + b + beta * x_inverse * (a - b)) % p
    return (twice + p * (twice % 2)) // 2


def fold(domain: Domain, layer: Sequence[int], beta: int) -> list[int]:
    p, pairs = domain.field.p, zip(layer, layer[domain.size // 2 :], domain.inverse_points, strict=False)
    return [fold_pair(p, a, b, x_inverse, beta) for a, b, x_inverse in pairs]


@implements("fri.layer-tree")
def layer_tree(hash: Hash, layer: Sequence[int]) -> Tree:
    return Tree(hash, list(zip(layer, layer[len(layer) // 2 :], strict=False)))


@dataclass(frozen=True)
class Layers:
    trees: Sequence[Tree]
    final: int


def commit(transcript: Transcript, parameters: Parameters, layer: Sequence[int]) -> Layers:
    domain, trees = parameters.domain, []
    for i in range(parameters.folds):
        trees.append(layer_tree(parameters.hash, layer))
        transcript.absorb(f"fri_root[{i}]", trees[i].root)
        layer, domain = fold(domain, layer, transcript.challenge(f"beta[{i}]")), domain.squared
    transcript.absorb("final", parameters.field.encode(layer[0]))
    return Layers(trees, layer[0])


@implements("fri.query-position")
def locate(index: int, leaves: int) -> tuple[int, int]:
    """The leaf that an index concerns in a layer of so many leaves, and which of its two values."""
    return index % leaves, index // leaves % 2


def leaf_positions(indices: Iterable[int], leaves: int) -> list[int]:
    return sorted({locate(index, leaves)[0] for index in indices})


def open_layers(layers: Layers, indices: Sequence[int]) -> list[Opening]:
    return [tree.open(leaf_positions(indices, len(tree.leaves))) for tree in layers.trees]


@implements("fri.layer-opening")
def verify(
    parameters: Parameters,
    F: Mapping[int, int],
    roots: Sequence[bytes],
    betas: Sequence[int],
    final: int,
    openings: Sequence[Opening],
    observe: Observer = unobserved,
) -> None:
    """`F` holds the value that layer 0 should have at each index."""
    indices = list(F)
    lowest = min(indices)
    highest = max(indices)
    domain = parameters.domain
    layers = []
    for i, (root, beta, opening) in enumerate(zip(roots, betas, openings, strict=True)):
        size = domain.size // 2
        leaves = merkle.verify(parameters.hash, root, size, leaf_positions(indices, size), opening)
        layer = _at_queries(domain, leaves, indices, beta)
        observe(f"opened[{i}]", parameters.field.encode(layer.opened[lowest], layer.opened[highest]))
        observe(f"folded[{i}]", parameters.field.encode(layer.folded[lowest], layer.folded[highest]))
        layers.append(layer)
        domain = domain.squared

    for u in indices:
        require(
            layers[0].opened[u] == F[u],
            "fri.first-layer",
            found=f"another value at index {u}",
            allowed="the value of F there",
        )
    for i in range(1, len(layers)):
        for u in indices:
            require(
                layers[i].opened[u] == layers[i - 1].folded[u],
                "fri.fold",
                found=f"another value in layer {i}, for index {u}",
                allowed=f"the fold of its leaf in layer {i - 1}",
            )
    for u in indices:
        require(
            layers[-1].folded[u] == final,
            "fri.final",
            found=f"the last leaf of index {u} folds to another value",
            allowed="the final value",
        )


@dataclass(frozen=True)
class _Queried:
    """What one layer shows for each index: its value there, and the fold of the leaf that holds it."""

    opened: Mapping[int, int]
    folded: Mapping[int, int]


def _at_queries(domain: Domain, leaves: Mapping[int, Leaf], indices: Sequence[int], beta: int) -> _Queried:
    opened = {}
    folded = {}
    for u in indices:
        j, side = locate(u, domain.size // 2)
        a, b = leaves[j]
        opened[u] = leaves[j][side]
        folded[u] = fold_pair(domain.field.p, a, b, domain.inverse_points[j], beta)
    return _Queried(opened, folded)

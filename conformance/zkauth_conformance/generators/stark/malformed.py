"""Honest proofs whose bytes or openings are then altered."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from zkauth.primitives.merkle import Opening
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark.statement import SHA256, TOY, parameters_of
from zkauth.proofs.stark.deep import Evaluations
from zkauth.proofs.stark.encoding import Proof, decode, encode, size_limit
from zkauth_conformance.generators.field import plus_p
from zkauth_conformance.generators.misbound import with_bit_flipped
from zkauth_conformance.generators.stark.verify import apart, poseidon2, sha256
from zkauth_conformance.operations.stark.proof import Proven
from zkauth_conformance.vectors.recipes import Recipe, invalid_variant, rejects

T = TypeVar("T")

p = parameters_of(SHA256).field.p
TOY_P = parameters_of(TOY).field.p


def _altered(
    name: str, id: str, why: str, change: Callable[[Proof], Proof], base: Recipe[Proven] = sha256
) -> None:
    @rejects(id, base=base, name=name, why=why)
    def build(case: Proven, randomness: Randomness) -> Proven:
        parameters = parameters_of(case.suite)
        return case.but(proof=encode(parameters.field, change(decode(parameters, case.proof))))


def in_opening(position: int, change: Callable[[Opening], Opening]) -> Callable[[Proof], Proof]:
    """Openings are counted in the order of the encoding."""

    def alter(proof: Proof) -> Proof:
        openings = [proof.trace_opening, proof.quotient_opening, *proof.fri_openings]
        openings[position] = change(openings[position])
        return replace(
            proof, trace_opening=openings[0], quotient_opening=openings[1], fri_openings=openings[2:]
        )

    return alter


def _changed(items: Sequence[T], place: int, change: Callable[[T], T]) -> list[T]:
    changed = list(items)
    changed[place] = change(changed[place])
    return changed


def _element_plus(amount: int, leaf: int, place: int) -> Callable[[Opening], Opening]:
    def in_leaf(elements: Sequence[int]) -> Sequence[int]:
        return _changed(elements, place, lambda value: value + amount)

    return lambda opening: replace(opening, leaves=_changed(opening.leaves, leaf, in_leaf))


def _last_element_plus(amount: int) -> Callable[[Opening], Opening]:
    return _element_plus(amount, leaf=-1, place=-1)


def _sibling(place: int, change: Callable[[bytes], bytes]) -> Callable[[Opening], Opening]:
    return lambda opening: replace(opening, siblings=_changed(opening.siblings, place, change))


_EMPTY = Opening([], [])

_altered(
    "sha256/zero-queries",
    "merkle.leaf-count",
    "Every opening is empty, so a loop over the proof's own leaves checks nothing.",
    lambda proof: replace(proof, trace_opening=_EMPTY, quotient_opening=_EMPTY, fri_openings=[_EMPTY] * 9),
)
_altered(
    "sha256/extra-trace-leaf",
    "merkle.leaf-count",
    "A leaf that no index calls for.",
    in_opening(0, lambda o: replace(o, leaves=[*o.leaves, o.leaves[0]])),
)
_altered(
    "sha256/extra-sibling-in-last-layer",
    "merkle.sibling-count",
    "A digest that no path calls for.",
    in_opening(-1, lambda o: replace(o, siblings=[*o.siblings, bytes(32)])),
)
_altered(
    "sha256/missing-quotient-sibling",
    "merkle.sibling-count",
    "One digest short.",
    in_opening(1, lambda o: replace(o, siblings=o.siblings[:-1])),
)
_altered(
    "sha256/last-salt-changed",
    "merkle.root",
    "Only the tree can notice.",
    in_opening(1, _last_element_plus(1)),
)
_altered(
    "sha256/salt-plus-p",
    "field.canonical",
    "A second spelling of a salt.",
    in_opening(0, _last_element_plus(p)),
)
_altered(
    "sha256/layer-value-plus-p",
    "field.canonical",
    "A second spelling of the last value in the proof.",
    in_opening(-1, _last_element_plus(p)),
)
_altered(
    "sha256/evaluation-plus-p",
    "field.canonical",
    "A second spelling of P(z).",
    lambda proof: replace(proof, evaluations=replace(proof.evaluations, row=[proof.evaluations.row[0] + p])),
)
_altered(
    "sha256/final-plus-p",
    "field.canonical",
    "A second spelling of the final value.",
    lambda proof: replace(proof, final=proof.final + p),
)
_altered(
    "poseidon2/sibling-plus-p",
    "field.canonical",
    "A second spelling of a digest, which hashes to the same root.",
    in_opening(0, lambda o: replace(o, siblings=[plus_p(o.siblings[0]), *o.siblings[1:]])),
    poseidon2,
)
_altered(
    "poseidon2/last-salt-changed",
    "merkle.root",
    "Only the tree can notice the odd element that ends a leaf.",
    in_opening(0, _last_element_plus(1)),
    poseidon2,
)
_altered(
    "sha256/first-salt-changed",
    "merkle.root",
    "Only the tree can notice, in the first leaf of the first opening.",
    in_opening(0, _element_plus(1, leaf=0, place=-1)),
)

_DIGESTS_PLUS_P: dict[str, Callable[[Proof], Proof]] = {
    "trace-root": lambda proof: replace(proof, trace_root=plus_p(proof.trace_root)),
    "quotient-root": lambda proof: replace(proof, quotient_root=plus_p(proof.quotient_root)),
    "layer-root": lambda proof: replace(proof, fri_roots=_changed(proof.fri_roots, 4, plus_p)),
    "quotient-sibling": in_opening(1, _sibling(-1, plus_p)),
    "layer-sibling": in_opening(3, _sibling(1, plus_p)),
}
for _name, _change in _DIGESTS_PLUS_P.items():
    _altered(
        f"poseidon2/{_name}-plus-p", "field.canonical", "A second spelling of a digest.", _change, poseidon2
    )


def _claim_plus_p(proof: Proof, place: int) -> Proof:
    row, next_row, *segments = _changed(proof.evaluations.values, place, lambda value: value + TOY_P)
    return replace(proof, evaluations=Evaluations([row], [next_row], segments))


_REDUCED_FIRST = "A second spelling, which a verifier that reduces before it hashes would take."

for _place, _name in {0: "row", 1: "next-row", 2: "segment-0", 4: "segment-2", 6: "segment-4"}.items():
    _change = partial(_claim_plus_p, place=_place)
    _altered(f"toy/claimed-{_name}-plus-p", "field.canonical", _REDUCED_FIRST, _change, apart)
_altered(
    "toy/final-plus-p",
    "field.canonical",
    _REDUCED_FIRST,
    lambda proof: replace(proof, final=proof.final + TOY_P),
    apart,
)


def _next_salt(opening: Opening, leaf: int) -> Opening:
    def in_leaf(elements: Sequence[int]) -> Sequence[int]:
        return _changed(elements, -1, lambda salt: (salt + 1) % TOY_P)

    return replace(opening, leaves=_changed(opening.leaves, leaf, in_leaf))


def _declare_toy_opening(position: int, tree: str) -> None:
    """The faults of one opening. In the base, every opening has two leaves."""

    def declare(name: str, id: str, why: str, change: Callable[[Opening], Opening]) -> None:
        _altered(f"toy/{tree}-{name}", id, why, in_opening(position, change), apart)

    for end, place in {"first": 0, "last": -1}.items():
        declare(
            f"{end}-element-plus-p", "field.canonical", _REDUCED_FIRST, _element_plus(TOY_P, place, place)
        )
        flipped = _sibling(place, partial(with_bit_flipped, place=place))
        declare(f"{end}-sibling-changed", "merkle.root", f"One bit of its {end} byte differs.", flipped)
        if not tree.startswith("layer"):
            declare(
                f"{end}-salt-changed",
                "merkle.root",
                "Only the tree can notice.",
                partial(_next_salt, leaf=place),
            )
    declare(
        "extra-leaf",
        "merkle.leaf-count",
        "A leaf that no index calls for.",
        lambda o: replace(o, leaves=[*o.leaves, o.leaves[-1]]),
    )
    declare(
        "missing-leaf", "merkle.leaf-count", "One leaf short.", lambda o: replace(o, leaves=o.leaves[:-1])
    )
    declare(
        "extra-sibling",
        "merkle.sibling-count",
        "A digest that no path calls for.",
        lambda o: replace(o, siblings=[*o.siblings, bytes(32)]),
    )
    declare(
        "missing-sibling",
        "merkle.sibling-count",
        "One digest short.",
        lambda o: replace(o, siblings=o.siblings[:-1]),
    )


for _position, _tree in {0: "trace", 1: "quotient", 2: "layer-0", 3: "layer-1", 5: "layer-3"}.items():
    _declare_toy_opening(_position, _tree)

invalid_variant(sha256, "sha256/empty", "No bytes at all.", "stark.proof-complete", proof=b"")


@rejects("stark.proof-complete", base=sha256, name="sha256/truncated")
def truncated(case: Proven, randomness: Randomness) -> Proven:
    """The last byte is missing."""
    return case.but(proof=case.proof[:-1])


@rejects("stark.proof-end", base=sha256, name="sha256/padded")
def padded(case: Proven, randomness: Randomness) -> Proven:
    """A zero byte follows an honest proof."""
    return case.but(proof=case.proof + b"\0")


@rejects("stark.proof-size", base=sha256, name="sha256/oversized")
def oversized(case: Proven, randomness: Randomness) -> Proven:
    """An honest proof, padded to one byte over the limit."""
    return case.but(proof=case.proof.ljust(size_limit(parameters_of(case.suite)) + 1, b"\0"))

"""Vectors for reading a proof without verifying it."""

from dataclasses import replace

from zkauth.primitives.merkle import Opening
from zkauth.primitives.randomness import Randomness
from zkauth.profiles.stark.statement import POSEIDON2, SHA256, TOY, parameters_of
from zkauth.proofs.stark.deep import Evaluations
from zkauth.proofs.stark.encoding import Proof, decode, encode, size_limit
from zkauth_conformance.generators.stark.malformed import in_opening
from zkauth_conformance.generators.stark.statements import proven, some_statement
from zkauth_conformance.operations.stark import parts
from zkauth_conformance.operations.stark.parts import EncodedProof
from zkauth_conformance.vectors.recipes import Recipe, accepts, rejects


def _filled(case: EncodedProof, over: bool) -> EncodedProof:
    """Well formed, with as many more siblings as fit the size limit, or with one over that."""
    parameters = parameters_of(case.suite)
    spare = [bytes(32)] * ((size_limit(parameters) - len(case.proof)) // 32 + over)
    fill = in_opening(-1, lambda o: replace(o, siblings=[*o.siblings, *spare]))
    return case.but(proof=encode(parameters.field, fill(decode(parameters, case.proof))))


@accepts(parts.decode, "stark.encoding", name="toy/honest")
def decodable(randomness: Randomness) -> EncodedProof:
    """An honest proof."""
    return EncodedProof(suite=TOY, proof=proven(some_statement(randomness, TOY)).proof)


@accepts(parts.decode, "stark.proof-size", name="toy/largest", like=decodable)
def largest(randomness: Randomness) -> EncodedProof:
    """Decoding does not know how many siblings are needed, and takes as many as fit the limit."""
    return _filled(decodable.draw(randomness), over=False)


@rejects("stark.proof-size", base=decodable, name="toy/oversized")
def one_sibling_too_long(case: EncodedProof, randomness: Randomness) -> EncodedProof:
    """Well formed, and one sibling over the limit."""
    return _filled(case, over=True)


@rejects("stark.proof-complete", base=largest, name="toy/truncated")
def short_digest(case: EncodedProof, randomness: Randomness) -> EncodedProof:
    """The last digest lacks a byte, which a reader that slices without looking does not notice."""
    return case.but(proof=case.proof[:-1])


def _hollow(suite: str, value: int) -> Proof:
    """Well formed and small: every opening is empty, and every element and digest is `value`."""
    parameters = parameters_of(suite)
    digest = int(value).to_bytes(32)
    empty = Opening([], [])
    return Proof(
        trace_root=digest,
        quotient_root=digest,
        evaluations=Evaluations([value], [value], [value] * parameters.segments),
        fri_roots=[digest] * parameters.folds,
        final=value,
        nonce=0,
        trace_opening=empty,
        quotient_opening=empty,
        fri_openings=[empty] * parameters.folds,
    )


def _encoded(suite: str, proof: Proof) -> EncodedProof:
    return EncodedProof(suite=suite, proof=encode(parameters_of(suite).field, proof))


@accepts(parts.decode, "stark.proof-size", name="toy/at-the-limit")
def at_the_limit(randomness: Randomness) -> EncodedProof:
    """Exactly the size limit: each opening has 2 leaves, and 2 siblings for each level of its tree."""

    def full(width: int, depth: int) -> Opening:
        return Opening([[0] * width] * 2, [randomness(32) for _ in range(2 * depth)])

    layers = [full(2, depth) for depth in (5, 4, 3, 2)]
    proof = replace(
        _hollow(TOY, 0), trace_opening=full(3, 6), quotient_opening=full(6, 6), fri_openings=layers
    )
    return _encoded(TOY, proof)


@rejects("stark.proof-size", base=at_the_limit, name="toy/one-element-over-the-limit")
def over_the_limit(case: EncodedProof, randomness: Randomness) -> EncodedProof:
    """Well formed, and 2 bytes too long: a trace leaf of 6 bytes takes the place of a layer's leaf of 4."""
    proof = decode(parameters_of(TOY), case.proof)
    proof = in_opening(0, lambda o: replace(o, leaves=[*o.leaves, o.leaves[0]]))(proof)
    return _encoded(TOY, in_opening(-1, lambda o: replace(o, leaves=o.leaves[1:]))(proof))


def _declare_bounds(suite: str) -> None:
    """The greatest value in every field of a proof, and then p in one of them."""
    name = suite.removeprefix("stark-")
    p = parameters_of(suite).field.p
    why = "Every element and digest is p − 1, and every opening is empty."
    base: Recipe[EncodedProof] = accepts(
        parts.decode, "field.canonical", name=f"{name}/greatest-values", why=why
    )(lambda _: _encoded(suite, _hollow(suite, p - 1)))
    fields = ["evaluations", "final"]
    if suite == POSEIDON2:
        fields += ["trace_root", "quotient_root", "fri_roots"]

    def declare(field: str) -> None:
        proof = replace(_hollow(suite, p - 1), **{field: getattr(_hollow(suite, p), field)})
        why = f"`{field}` holds p."
        rejects("field.canonical", base=base, name=f"{name}/p-in-{field}", why=why)(
            lambda *_: _encoded(suite, proof)
        )

    for field in fields:
        declare(field)
    rejects(
        "stark.proof-complete", base=base, name=f"{name}/half-a-count", why="The last count has one byte."
    )(lambda case, _: case.but(proof=case.proof[:-1]))
    rejects("stark.proof-end", base=base, name=f"{name}/padded", why="A zero byte follows the last count.")(
        lambda case, _: case.but(proof=case.proof + b"\0")
    )


for _suite in (SHA256, POSEIDON2):
    _declare_bounds(_suite)

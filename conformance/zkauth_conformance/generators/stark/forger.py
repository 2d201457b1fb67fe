"""A prover that is honest until one of its methods is overridden."""

from collections.abc import Sequence
from dataclasses import replace

from zkauth.primitives.merkle import Tree
from zkauth.primitives.randomness import SeededGenerator
from zkauth.profiles.stark.statement import parameters_of, trace_of
from zkauth.proofs.stark import fri
from zkauth.proofs.stark.deep import (
    Evaluations,
    deep_polynomial,
    deep_value,
    evaluations_at,
    out_of_domain_point,
)
from zkauth.proofs.stark.encoding import Proof, encode
from zkauth.proofs.stark.masking import Commitment
from zkauth.proofs.stark.prover import commit_quotient, commit_trace, open_all
from zkauth.proofs.stark.transcript import Transcript, begin, grind, query_indices
from zkauth_conformance.generators.misbound import encode_unchecked
from zkauth_conformance.generators.stark.statements import with_proof
from zkauth_conformance.operations.stark.proof import Proven, Witnessed


class _Tampered(Transcript):
    def __init__(self, forger: "Forger") -> None:
        super().__init__(forger.field, forger.parameters.hash)
        self.forger = forger
        self.messages: dict[str, bytes] = {}
        self.challenges: dict[str, int] = {}

    def absorb(self, label: str, message: bytes) -> None:
        self.messages[label] = self.forger.message(label, message)
        if label != self.forger.omitted:
            super().absorb(label, self.messages[label])

    def challenge(self, label: str, below: int | None = None, *, step: str = "") -> int:
        self.challenges[label] = super().challenge(label, below, step=step)
        return self.challenges[label]


class Forger:
    omitted = ""
    """The label of a message that is left out of the transcript."""

    columns: Commitment
    segments: Commitment
    z: int
    claimed: Evaluations

    def __init__(self, statement: Witnessed) -> None:
        self.statement, self.parameters = statement, parameters_of(statement.suite)
        self.air, self.field = self.parameters.air, self.parameters.field
        self.k, self.y, self.h1 = map(
            self.field.decode, (statement.mimc_key, statement.output, statement.witness)
        )
        self.randomness = SeededGenerator(statement.randomness or b"")
        self.transcript = _Tampered(self)

    def forge(self) -> Proven:
        transcript, parameters = self.transcript, self.parameters
        trace = self.trace()
        begin(transcript, parameters, encode_unchecked(self.statement.binding()), [self.k, self.y])
        self.columns = self.commit_trace(trace)
        self.segments = self.commit_quotient()
        self.z = out_of_domain_point(transcript, parameters)
        self.claimed = self.claims(
            evaluations_at(self.air, self.columns.polynomials[:-1], self.segments.polynomials, self.z)
        )
        transcript.absorb("evaluations", self.field.encode(*self.claimed.values))
        transcript.challenge("gamma")
        layers = self.commit_layers()
        nonce, indices = self.query()
        proof = replace(
            open_all(self.columns, self.segments, self.claimed, layers, nonce, indices),
            trace_root=transcript.messages["trace_root"],
            quotient_root=transcript.messages["quotient_root"],
            fri_roots=[transcript.messages[f"fri_root[{i}]"] for i in range(parameters.folds)],
        )
        forged = with_proof(self.statement, encode(self.field, self.finish(proof)))
        return forged.but(mimc_key=self.field.encode(self.k), output=self.field.encode(self.y))

    def commit_layers(self) -> fri.Layers:
        domain, layer, trees = self.parameters.domain, self.first_layer(), []
        for i in range(self.parameters.folds):
            layer = self.layer(i, layer)
            trees.append(self.tree(i, layer))
            self.transcript.absorb(f"fri_root[{i}]", trees[i].root)
            layer, domain = fri.fold(domain, layer, self.transcript.challenge(f"beta[{i}]")), domain.squared
        layer = self.layer(self.parameters.folds, layer)
        self.transcript.absorb("final", self.field.encode(layer[0]))
        return fri.Layers(trees, layer[0])

    def polynomial_layer(self) -> list[int]:
        """F for the true values at z. It has low degree whatever was claimed."""
        *P, R = self.columns.polynomials
        F = deep_polynomial(
            self.air, P, R, self.segments.polynomials, self.z, self.transcript.challenges["gamma"]
        )
        return self.parameters.domain.evaluate(F)

    def pointwise_layer(self) -> list[int]:
        """F as the verifier computes it. It has high degree if a claim is false."""
        points = zip(
            self.parameters.domain.points, self.columns.tree.leaves, self.segments.tree.leaves, strict=True
        )
        return [
            deep_value(self.air, *at, self.claimed, self.z, self.transcript.challenges["gamma"])
            for at in points
        ]

    def rehearsal(self) -> Transcript:
        """A copy of the transcript, on which to try a step out."""
        copy = Transcript(self.field, self.parameters.hash)
        copy.state = self.transcript.state
        return copy

    # The steps that a cheat may take differently.

    def trace(self) -> list[int]:
        return trace_of(self.air, self.k, self.h1)

    def commit_trace(self, trace: list[int]) -> Commitment:
        return commit_trace(self.transcript, self.parameters, [trace], self.randomness)

    def commit_quotient(self) -> Commitment:
        return commit_quotient(
            self.transcript, self.parameters, [self.k, self.y], self.columns, self.randomness
        )

    def message(self, label: str, honest: bytes) -> bytes:
        return honest

    def claims(self, honest: Evaluations) -> Evaluations:
        return honest

    def first_layer(self) -> list[int]:
        return self.polynomial_layer()

    def layer(self, i: int, honest: list[int]) -> list[int]:
        return honest

    def tree(self, i: int, layer: list[int]) -> Tree:
        return fri.layer_tree(self.parameters.hash, layer)

    def nonce(self, state: bytes) -> int:
        return grind(state, self.parameters.grinding_bits)

    def query(self) -> tuple[int, Sequence[int]]:
        nonce = self.nonce(self.transcript.state)
        return nonce, query_indices(self.transcript, self.parameters, nonce)

    def finish(self, honest: Proof) -> Proof:
        return honest

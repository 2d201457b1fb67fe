"""Dishonest provers whose one fault is at a chosen place: a query, a layer, an element or a byte."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Literal

from zkauth.primitives.merkle import Leaf, Tree
from zkauth.proofs.stark.deep import Evaluations
from zkauth.proofs.stark.masking import Commitment
from zkauth.proofs.stark.prover import commit_quotient, commit_trace
from zkauth.proofs.stark.transcript import has_work, leading_zeros, query_indices, work_digest
from zkauth_conformance.generators.misbound import with_bit_flipped
from zkauth_conformance.generators.stark.forger import Forger
from zkauth_conformance.operations.stark.proof import Witnessed

End = Literal["first", "last"]


class Recommitting(Forger):
    """It may alter each leaf of the trace tree and of the quotient tree before it commits to them."""

    def leaf(self, label: str, position: int, honest: Leaf) -> Leaf:
        return honest

    def commit_trace(self, trace: list[int]) -> Commitment:
        honest = commit_trace(self.rehearsal(), self.parameters, [trace], self.randomness)
        return self._recommit("trace_root", honest)

    def commit_quotient(self) -> Commitment:
        inputs = [self.k, self.y]
        honest = commit_quotient(self.rehearsal(), self.parameters, inputs, self.columns, self.randomness)
        self.transcript.challenge("alpha")
        return self._recommit("quotient_root", honest)

    def _recommit(self, label: str, honest: Commitment) -> Commitment:
        leaves = [self.leaf(label, position, leaf) for position, leaf in enumerate(honest.tree.leaves)]
        tree = Tree(self.parameters.hash, leaves)
        self.transcript.absorb(label, tree.root)
        return replace(honest, tree=tree)


class FalseAtOneQuery(Recommitting):
    """Exactly one of FRI's comparisons fails: that of one layer, for the first or the last query.

    The prover adds an error to R at every point that falls on certain positions of that layer. Two values that
    are folded together have the same error, so it passes unchanged from layer to layer, and all the earlier
    comparisons hold. The chosen layer is committed without it. Layer r stands for the final value.
    """

    def __init__(self, statement: Witnessed, layer: int, end: End, error: int = 1) -> None:
        super().__init__(statement)
        self.mended = layer
        self.end = end
        self.error = error
        self.size = self.parameters.domain_size >> layer
        width = max(1, self.size // self.parameters.queries)  # One query is expected to meet so many.
        self.spoiled = range(width) if end == "first" else range(self.size - width, self.size)

    def error_at(self, position: int) -> int:
        return self.error if position % self.size in self.spoiled else 0

    def leaf(self, label: str, position: int, honest: Leaf) -> Leaf:
        if label != "trace_root":
            return honest
        P, R, salt = honest
        return [P, (R + self.error_at(position)) % self.field.p, salt]

    def first_layer(self) -> list[int]:
        return [(value + self.error_at(j)) % self.field.p for j, value in enumerate(self.polynomial_layer())]

    def layer(self, i: int, honest: list[int]) -> list[int]:
        if i != self.mended:
            return honest
        return [(value - self.error_at(j)) % self.field.p for j, value in enumerate(honest)]

    def nonce(self, state: bytes) -> int:
        working = (nonce for nonce in count() if has_work(state, nonce, self.parameters.grinding_bits))
        return next(n for n in working if self.is_aimed(query_indices(self.rehearsal(), self.parameters, n)))

    def is_aimed(self, indices: Sequence[int]) -> bool:
        met = [u for u in indices if self.error_at(u)]
        aim = indices[0] if self.end == "first" else indices[-1]
        return len(indices) > 1 and met == [aim]


class FalseAtOnePosition(FalseAtOneQuery):
    """The same for a layer so small that many queries share a position: its first or its last is false.

    The first and the last query meet true values.
    """

    def is_aimed(self, indices: Sequence[int]) -> bool:
        met = [u for u in indices if self.error_at(u)]
        return bool(met) and indices[0] not in met and indices[-1] not in met


class FalseBesideTrue(FalseAtOneQuery):
    """The one query that meets a false value shares its leaf with a query that meets a true one.

    The false value is the leaf's first or its last. A verifier that compares once for each leaf misses it.
    """

    def is_aimed(self, indices: Sequence[int]) -> bool:
        met = [u for u in indices if self.error_at(u)]
        positions = {u % self.size for u in indices}
        return len(met) == 1 and (met[0] + self.size // 2) % self.size in positions


class NearRoot(Forger):
    """One root, in the proof and in the transcript, is the true one but for one bit."""

    def __init__(self, statement: Witnessed, label: str, byte: int) -> None:
        super().__init__(statement)
        self.label = label
        self.byte = byte

    def message(self, label: str, honest: bytes) -> bytes:
        return with_bit_flipped(honest, self.byte) if label == self.label else honest


class Unreduced(Recommitting):
    """It writes v + p for one kind of element, and hashes those bytes.

    `label` is that of the message or the tree, and `place` counts the elements of the message or of a leaf.
    """

    def __init__(self, statement: Witnessed, label: str, place: int = 0) -> None:
        super().__init__(statement)
        self.label = label
        self.place = place
        self.k, self.y = self._written("inputs", [self.k, self.y])

    def _written(self, label: str, honest: Sequence[int]) -> list[int]:
        values = list(honest)
        if label == self.label:
            values[self.place] += self.field.p
        return values

    def leaf(self, label: str, position: int, honest: Leaf) -> Leaf:
        return self._written(label, honest)

    def claims(self, honest: Evaluations) -> Evaluations:
        row, next_row, *segments = self._written("evaluations", honest.values)
        return Evaluations([row], [next_row], segments)

    def layer(self, i: int, honest: list[int]) -> list[int]:
        return self._written("final", honest) if i == self.parameters.folds else honest

    def tree(self, i: int, layer: list[int]) -> Tree:
        leaves = super().tree(i, layer).leaves
        return Tree(self.parameters.hash, [self._written(f"fri_root[{i}]", leaf) for leaf in leaves])


class WorkButForOneBit(Forger):
    """Of the bits that should be zero, only the very first is not."""

    def nonce(self, state: bytes) -> int:
        def is_near_miss(nonce: int) -> bool:
            digest = work_digest(state, nonce)
            mended = bytes([digest[0] ^ 0x80]) + digest[1:]
            return leading_zeros(mended) >= self.parameters.grinding_bits

        return next(filter(is_near_miss, count()))


class OwnSuite(Forger):
    """It proves with its statement's parameters, under a name that no suite has."""

    NAME = "stark-sha512"

    def message(self, label: str, honest: bytes) -> bytes:
        return self.NAME.encode() if label == "suite" else honest

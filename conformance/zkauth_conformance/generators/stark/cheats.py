"""Dishonest provers. Each follows the protocol but for one step."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from zkauth.primitives.hashing import Sha256
from zkauth.primitives.merkle import Tree
from zkauth.primitives.polynomial import evaluate
from zkauth.proofs.stark import fri
from zkauth.proofs.stark.deep import Evaluations
from zkauth.proofs.stark.masking import Commitment, commit, mask_column
from zkauth.proofs.stark.prover import commit_trace
from zkauth.proofs.stark.quotient import composition
from zkauth.proofs.stark.transcript import has_work, query_indices
from zkauth_conformance.generators.stark.forger import Forger
from zkauth_conformance.operations.stark.proof import Witnessed


class BrokenRow(Forger):
    """The constraint of one row fails, and those of all the others hold."""

    def __init__(self, statement: Witnessed, row: int) -> None:
        super().__init__(statement)
        self.row = row

    def trace(self) -> list[int]:
        p, rows = self.field.p, [self.h1]
        for i, (constant, round) in enumerate(zip(*self.air.public_columns[:2], strict=True)):
            following = pow(rows[i] + self.k + constant, 7, p) if round else rows[i]
            rows.append((following + (i == self.row)) % p)
        self.y = (rows.pop() + self.h1) % p
        return rows


class Impostor(Forger):
    """It does not know the witness, and runs MiMC on another."""

    def trace(self) -> list[int]:
        self.h1 = (self.h1 + 1) % self.field.p
        return super().trace()

    def residue(self, claimed: Evaluations) -> int:
        """By how much the constraints fail at z."""
        field, z = self.field, self.z
        public_row = [evaluate(field, f, z) for f in self.air.public_polynomials]
        alpha, inputs = self.transcript.challenges["alpha"], [self.k, self.y]
        C = composition(self.air, alpha, claimed.row, claimed.next_row, public_row, inputs)
        Q = evaluate(field, claimed.segments, pow(z, self.parameters.segment_length, field.p))
        return (C - (pow(z, self.air.rows, field.p) - 1) * Q) % field.p

    def root_of_line(self, at_0: int, at_1: int) -> int:
        return at_0 * self.field.inverse(at_0 - at_1) % self.field.p


class Liar(Impostor):
    """It claims, in one place of the out-of-domain values, whatever makes the constraints hold at z."""

    def __init__(self, statement: Witnessed, place: int = -1) -> None:
        super().__init__(statement)
        self.place = place

    def claims(self, honest: Evaluations) -> Evaluations:
        def claiming(value: int) -> Evaluations:
            values = list(honest.values)
            if self.place == 0:  # The constraints are not linear in the current row: solve for the next.
                values[:2] = (values[0] + 1) % self.field.p, value
            else:
                values[self.place] = value
            return Evaluations(values[:1], values[1:2], values[2:])

        return claiming(self.root_of_line(self.residue(claiming(0)), self.residue(claiming(1))))


class HighDegree(Liar):
    """It lies at z and then runs FRI honestly, on a function that is far from any polynomial."""

    def first_layer(self) -> list[int]:
        return self.pointwise_layer()


class SwappedLayer(HighDegree):
    """From one layer on, it commits to the zero polynomial."""

    def __init__(self, statement: Witnessed, first: int) -> None:
        super().__init__(statement)
        self.first = first

    def layer(self, i: int, honest: list[int]) -> list[int]:
        return [0] * len(honest) if i == self.first else honest


class OneBadQuery(Forger):
    """Layer 1 is false in some places, and layer 2 is the true one again. Exactly one query meets them."""

    def __init__(self, statement: Witnessed) -> None:
        super().__init__(statement)
        self.leaves = self.parameters.domain_size // 4
        self.spoiled = range(self.leaves // 2, self.leaves // 2 + self.leaves // self.parameters.queries)

    def layer(self, i: int, honest: list[int]) -> list[int]:
        if i == 1:
            self.unspoiled = honest
            return [
                (value + (j % self.leaves in self.spoiled)) % self.field.p for j, value in enumerate(honest)
            ]
        if i == 2:
            return fri.fold(
                self.parameters.domain.squared, self.unspoiled, self.transcript.challenges["beta[1]"]
            )
        return honest

    def nonce(self, state: bytes) -> int:
        def hits(nonce: int) -> int:
            return sum(
                u % self.leaves in self.spoiled
                for u in query_indices(self.rehearsal(), self.parameters, nonce)
            )

        return next(n for n in count() if has_work(state, n, self.parameters.grinding_bits) and hits(n) == 1)


class DegreeOneTooHigh(Forger):
    """Its FRI mask has one coefficient too many, so the last layer is a line and not a constant."""

    def commit_trace(self, trace: list[int]) -> Commitment:
        sizes = (
            self.parameters.trace_mask_length,
            self.parameters.degree_bound + 1,
            self.parameters.domain_size,
        )
        rho, R, salts = (self.field.draw(self.randomness, size) for size in sizes)
        committed = commit(self.parameters, [mask_column(self.air, trace, rho), R], salts)
        self.transcript.absorb("trace_root", committed.tree.root)
        return committed


class Unmasked(Forger):
    """Its trace has no mask or salt. That harms only the prover, and no verifier can tell."""

    def commit_trace(self, trace: list[int]) -> Commitment:
        return commit_trace(self.transcript, self.parameters, [trace], bytes)


class FalseRoot(Forger):
    """One root commits to nothing, which leaves the prover free to choose the leaves after the challenges."""

    def __init__(self, statement: Witnessed, label: str) -> None:
        super().__init__(statement)
        self.label = label

    def message(self, label: str, honest: bytes) -> bytes:
        return self.parameters.hash.leaf([]) if label == self.label else honest


class NodeAsLeaf(Forger):
    """The two values of each leaf in layer 0 are hashed as if they were the children of a node."""

    def tree(self, i: int, layer: list[int]) -> Tree:
        field = self.field

        class Confused(Sha256):
            def leaf(self, elements: Sequence[int]) -> bytes:
                return self.node(field.encode(elements[0]), field.encode(elements[1]))

        return fri.layer_tree(Confused(field), layer) if i == 0 else super().tree(i, layer)


class Work(Forger):
    """Its nonce gives exactly this many zero bits."""

    def __init__(self, statement: Witnessed, bits: int) -> None:
        super().__init__(statement)
        self.bits = bits

    def nonce(self, state: bytes) -> int:
        return next(
            n for n in count() if has_work(state, n, self.bits) and not has_work(state, n, self.bits + 1)
        )


class LargeNonce(Forger):
    """Its nonce has work, but is not the least, and fits neither 53 nor 63 bits."""

    def nonce(self, state: bytes) -> int:
        return next(n for n in count(2**63 + 1, 2) if has_work(state, n, self.parameters.grinding_bits))


class GrindsLast(Forger):
    """It sees the indices before it pays for them."""

    omitted = "work"


class OwnIndices(Forger):
    """It opens each index with the lowest bit flipped, at the same cost in leaves and siblings."""

    def query(self) -> tuple[int, Sequence[int]]:
        nonce, indices = super().query()
        return nonce, sorted(u ^ 1 for u in indices)


class OneQuery(Forger):
    """It answers only the lowest index."""

    def query(self) -> tuple[int, Sequence[int]]:
        nonce, indices = super().query()
        return nonce, indices[:1]


class Omitting(Forger):
    """Its transcript leaves one message out."""

    def __init__(self, statement: Witnessed, label: str) -> None:
        super().__init__(statement)
        self.omitted = label


class LateOutput(Impostor):
    """With the inputs left out of the transcript, it picks the y that fits its proof after seeing z."""

    omitted = "inputs"

    def claims(self, honest: Evaluations) -> Evaluations:
        def residue_for(y: int) -> int:
            self.y = y
            return self.residue(honest)

        self.y = self.root_of_line(residue_for(0), residue_for(1))
        return honest


class LateEvaluations(Impostor):
    """With the out-of-domain values left out of the transcript, it picks two false ones after seeing γ.

    They mend the constraints and cancel in F, so this forges a proof for any output.
    """

    omitted = "evaluations"

    def first_layer(self) -> list[int]:
        honest, gamma, p = self.claimed, self.transcript.challenges["gamma"], self.field.p

        def shifted(by: int) -> Evaluations:
            first, second, *rest = honest.segments
            return replace(honest, segments=[(first - gamma * by) % p, (second + by) % p, *rest])

        self.claimed = shifted(self.root_of_line(self.residue(shifted(0)), self.residue(shifted(1))))
        return self.polynomial_layer()

"""The verdict on a Groth16 proof, and the search for the cause of a rejection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice, product

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.proofs.groth16 import VerifyingKey, verify
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Acceptance, Cause, Claim, Source
from zkauth_conformance.formats.groth16.causes import B_SWAPPED, proof_variants
from zkauth_conformance.formats.groth16.input_causes import input_variants, rearrangements, wrong_count
from zkauth_conformance.formats.groth16.inputs import Inputs
from zkauth_conformance.formats.groth16.keys import dangers_of
from zkauth_conformance.formats.groth16.points import WORD
from zkauth_conformance.formats.groth16.written import WrittenKey, WrittenProof
from zkauth_conformance.operations import groth16 as operations

MAX_TRIALS = 40
MAX_VARIED_INPUTS = 1000
"""With more inputs than this, only the first likely list of them is tried."""

KEY_SWAPPED = Cause(
    "key-swapped",
    "the two parts of each coordinate of the key's beta, gamma and delta are swapped, as in a Solidity"
    " verifier; put the real part first",
)
OTHER_STATEMENT = Cause(
    "other-statement",
    "the proof is well formed, so it may be for other public inputs, or for another key: each setup and each"
    " contribution to it changes the key",
    shown=False,
)

_Trial = tuple[list[Cause], WrittenProof, Inputs]


@dataclass(frozen=True)
class Groth16Claim(Claim):
    key: VerifyingKey
    inputs: Inputs
    proof: WrittenProof
    sources: Sequence[Source]
    swapped_key: WrittenKey | None = None
    """The key as written, if its points of G2 are in the wrong order. `key` then has them mended."""

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        key = self.swapped_key.decode() if self.swapped_key else self.key
        proof = self.proof.decode()
        try:
            verify(key, self.inputs, proof, observe=observe)
        except Rejected as rejection:
            raise self._with_values(rejection) from None
        return Acceptance(dangers=dangers_of(key))

    def causes(self, rejection: Rejected) -> list[Cause]:
        in_key = [KEY_SWAPPED] if self.swapped_key else []
        if (undone := self._undone()) is not None:
            return [_with_evidence(cause, len(in_key + undone)) for cause in in_key + undone]
        count = len(self.key.ic) - 1
        if len(self.inputs) != count:
            return [wrong_count(len(self.inputs), count)]
        if rejection.requirement == "groth16.equation":
            return [OTHER_STATEMENT]
        in_proof = [B_SWAPPED] if self.proof.B.swapped().is_on_curve else []
        return [_as_possibility(cause) for cause in in_key + in_proof]

    def operation_input(self) -> operations.Claim:
        if any(x >= 2**256 for x in self.inputs):
            raise UsageError("a public input does not fit in 32 bytes")
        key = self.swapped_key.decode() if self.swapped_key else self.key
        return operations.Claim(
            key=operations.KeyFields.of(key),
            inputs=[x.to_bytes(WORD, "big") for x in self.inputs],
            proof=self.proof.decode().encode(),
        )

    def _with_values(self, rejection: Rejected) -> Rejected:
        """The same rejection, with facts that say what was counted or which number is too large."""
        if rejection.requirement == "groth16.input-count":
            found = f"{len(self.inputs)} public inputs"
            allowed = f"{len(self.key.ic) - 1}, one for each point of the key's IC but the first"
        elif rejection.requirement == "groth16.input-range":
            position, x = next((i, x) for i, x in enumerate(self.inputs, start=1) if x >= F.p)
            found = f"public input {position} is {x}"
            allowed = f"a number below r = {F.p}"
        else:
            return rejection
        return Rejected(rejection.requirement, rejection.clause, found, allowed)

    def _undone(self) -> list[Cause] | None:
        """The fewest mistakes without which the proof verifies, if there are any such."""
        decoded = cache(WrittenProof.decode)
        folded = cache(self._folded)
        for causes, proof, inputs in islice(self._trials(), MAX_TRIALS):
            try:
                verify(folded(inputs), [], decoded(proof))
            except Rejected:
                continue
            return causes
        return None

    def _trials(self) -> Iterator[_Trial]:
        proofs = proof_variants(self.proof)
        lists = input_variants(self.inputs, len(self.key.ic) - 1)
        if len(self.inputs) > MAX_VARIED_INPUTS:
            lists = lists[:1]
        if not proofs or not lists:
            return
        pairs = sorted(product(proofs, lists), key=lambda pair: len(pair[0][0]) + len(pair[1][0]))
        for (in_proof, proof), (in_inputs, inputs) in pairs:
            if in_proof or in_inputs or self.swapped_key:
                yield [*in_proof, *in_inputs], proof, inputs
        in_proof, proof = proofs[0]
        in_inputs, inputs = lists[0]
        for in_order, rearranged in rearrangements(inputs):
            yield [*in_proof, *in_inputs, *in_order], proof, rearranged

    def _folded(self, inputs: Inputs) -> VerifyingKey:
        """A key without inputs that accepts the same proofs, so that each list is multiplied out once."""
        X = self.key.ic[0]
        for x, point in zip(inputs, self.key.ic[1:], strict=True):
            X = G1.add(X, G1.multiply(x, point))
        return replace(self.key, ic=[X])


def _with_evidence(cause: Cause, mistakes: int) -> Cause:
    evidence = (
        "the proof then verifies" if mistakes == 1 else f"with all {mistakes} undone, the proof verifies"
    )
    return replace(cause, text=f"{cause.text} ({evidence})")


def _as_possibility(cause: Cause) -> Cause:
    evidence = "that gives points of the curve, but the proof still does not verify"
    return replace(cause, text=f"{cause.text} ({evidence})", shown=False)

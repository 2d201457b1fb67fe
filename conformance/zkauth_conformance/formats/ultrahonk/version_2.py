"""Barretenberg 2.x, whose keys and proofs have the sizes and the layout of the early builds of 3.

Only the challenges differ: 2.x draws a weight for each subrelation, where 3.x takes the powers of one.
"""

from collections.abc import Sequence

from zkauth import Rejected
from zkauth.proofs.ultrahonk import Flavour, VerifyingKey
from zkauth.proofs.ultrahonk.messages import decode_proof
from zkauth.proofs.ultrahonk.transcript import Reader
from zkauth.proofs.ultrahonk.verifier import Verifier

_WEIGHTS = 27


class _Reader(Reader):
    def challenge(self, name: str) -> int:
        if name == "alpha":
            return self.several(name, _WEIGHTS)[0]
        return super().challenge(name)


def made(key: VerifyingKey, inputs: Sequence[int], proof: bytes) -> bool:
    """Whether every round holds with the challenges of 2.x. Ask only if one has failed with those of 3.x."""
    nearest = key.flavour_of(proof)
    if nearest.rules.label != "3.x":
        return False
    flavour = Flavour(key.hash, nearest.zk, "3.0.0-nightly")
    try:
        verifier = Verifier(key, flavour, _Reader(flavour, decode_proof(flavour, key.k, proof)))
        verifier.check_sumcheck(verifier.read_witness(inputs))
    except Rejected as rejection:
        return (
            rejection.requirement == "ultrahonk.relations"
        )  # The check after the rounds, where the weights count.
    return True

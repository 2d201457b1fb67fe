"""One verification by the reference, with its progress on a terminal."""

from dataclasses import dataclass

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.proofs.halo2 import VerifyingKey, verify
from zkauth.proofs.halo2.commitment import numbered_generator
from zkauth.proofs.halo2.messages import decode_proof
from zkauth.proofs.halo2.verifier import check_instances
from zkauth_conformance import progress

Instances = list[list[list[int]]]
"""For each circuit, the values of each instance column."""


@dataclass(frozen=True)
class Statement:
    """That this proof is good for these instances under this key."""

    key: VerifyingKey
    instances: Instances
    proof: bytes

    def check_form(self) -> None:
        """The verifier's first checks, whose work does not grow with the rows. Raises `Rejected`."""
        check_instances(self.key.system, self.instances)
        decode_proof(self.key.system, len(self.instances), self.proof)

    def is_well_formed(self) -> bool:
        try:
            self.check_form()
        except Rejected:
            return False
        return True

    @property
    def work(self) -> int:
        """The points that a verification multiplies: each generator, once and for each instance column."""
        system = self.key.system
        return system.n * (1 + len(self.instances) * system.columns["Instance"])

    def derive_generators(self) -> None:
        """The reference keeps them, so its verification finds them made."""
        n = self.key.system.n
        with progress.bar(f"Deriving {n:,} generators", n) as advance:
            for i in range(n):
                numbered_generator(i)
                advance()

    def verify(self, description: str, observe: Observer = unobserved) -> None:
        with progress.spinner(f"{description}: multiplying {self.work:,} points"):
            verify(self.key, self.instances, self.proof, observe=observe)

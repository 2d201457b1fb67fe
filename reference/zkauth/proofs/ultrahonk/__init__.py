"""UltraHonk, as Barretenberg 5.0.0 has it. Proofs of 4.x and 3.x verify too."""

from zkauth.proofs.ultrahonk.builder import Builder
from zkauth.proofs.ultrahonk.flavours import Flavour
from zkauth.proofs.ultrahonk.keys import ProvingKey, VerifyingKey, keygen
from zkauth.proofs.ultrahonk.prover import prove
from zkauth.proofs.ultrahonk.setup import AZTEC, Setup
from zkauth.proofs.ultrahonk.verifier import verify

__all__ = ["AZTEC", "Builder", "Flavour", "ProvingKey", "Setup", "VerifyingKey", "keygen", "prove", "verify"]

"""Proving in version 3.x, which the reference only verifies. Its trace is that of 4.x.

A task has room for eight pairing words, so the first eight of the sixteen are its last public inputs.
"""

from collections.abc import Sequence
from dataclasses import replace

from zkauth.primitives.polynomial import Polynomial
from zkauth.proofs.ultrahonk import ProvingKey
from zkauth.proofs.ultrahonk.flavours import PAIRING_WORDS
from zkauth.proofs.ultrahonk.relations import Row
from zkauth.proofs.ultrahonk.versions import VERSION_3
from zkauth_conformance.generators.ultrahonk import version4

MORE_WORDS = VERSION_3.pairing_words - PAIRING_WORDS


def converted(key: ProvingKey) -> ProvingKey:
    """The key of the same circuit in 3.x. No row moves, since the pairing words follow the public inputs."""
    public = key.circuit.public
    words = [*public[-MORE_WORDS:], *key.circuit.pairing_words]
    circuit = replace(key.circuit, public=public[:-MORE_WORDS], pairing_words=words)
    return replace(version4.converted(key), circuit=circuit)


class Version3Prover(version4.Version4Prover):
    """For a key that is `converted`."""

    release = "3.0.3"


class EarlyProver(version4.Version4Prover):
    """That of the early builds, which hold `mask` back until the sumcheck is over."""

    release = "3.0.0-nightly"

    def send(self, name: str, f: Polynomial) -> None:
        if name == "mask":
            self.others[name] = f
        else:
            super().send(name, f)

    def send_opening(self, u: Sequence[int], row: Row) -> None:
        if self.flavour.zk:
            super().send("mask", self.others["mask"])
            self.transcript.scalars("mask_value", [row["mask"]])
        super().send_opening(u, row)

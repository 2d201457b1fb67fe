"""Proving in version 3.x, which the reference only verifies. Its trace is that of 4.x.

A task has room for eight pairing words, so the first eight of the sixteen are its last public inputs.
"""

from dataclasses import replace

from zkauth.proofs.ultrahonk import ProvingKey
from zkauth.proofs.ultrahonk.flavours import PAIRING_WORDS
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

"""A prover that runs the reference's stages on any witness, in any version, with some of them replaced."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any
from unittest.mock import patch

from zkauth.primitives.field import BN254_SCALAR as F
from zkauth.primitives.randomness import SeededGenerator
from zkauth.proofs.ultrahonk import Flavour, ProvingKey, VerifyingKey, keygen, prover
from zkauth.proofs.ultrahonk.keys import Columns
from zkauth.proofs.ultrahonk.transcript import Transcript, hash_words, words_of
from zkauth.proofs.ultrahonk.verifier import delta_of
from zkauth.proofs.ultrahonk.versions import Release
from zkauth_conformance.generators.ultrahonk import version3, version4
from zkauth_conformance.operations.field import decoded, encoded
from zkauth_conformance.operations.ultrahonk import Claim, Task

Edit = Callable[[list[int]], list[int]]
"""From the honest words of a key, of the public inputs or of a message, to those that are sent."""

_PROVERS = {
    "5.0.0": prover.Prover,
    "4.0.4": version4.Version4Prover,
    "3.0.3": version3.Version3Prover,
    "3.0.0-nightly": version3.EarlyProver,
}


@dataclass(frozen=True)
class Plan:
    """A task, and how its statement departs from the circuit. The transcript has the statement as it is sent."""

    task: Task
    version: Release = "5.0.0"
    header: Mapping[str, Any] = field(default_factory=dict)
    """Other values for the key's `k`, `inputs` or `offset`, which the prover then goes by."""
    fixed: Callable[[Columns], Columns] | None = None
    """Other fixed columns."""
    key_words: Edit = list
    inputs: Edit = list

    def key(self) -> ProvingKey:
        key = key_of(self.task)
        if self.fixed:
            fixed = self.fixed(key.fixed)
            commitments = [key.setup.commit(column) for column in fixed.values()]
            key = replace(key, fixed=fixed, verifying_key=replace(key.verifying_key, commitments=commitments))
        if self.version == "4.0.4":
            key = version4.converted(key)
        if self.version in ("3.0.3", "3.0.0-nightly"):
            key = version3.converted(key)
        return replace(key, verifying_key=replace(key.verifying_key, **self.header))

    def forge(self, **stages: Callable[..., Any]) -> Claim:
        """`stages` replace the names in the prover's module."""
        task = self.task
        key = self.key()
        witness = decoded(F, task.witness)
        key_words = self.key_words(words_of(key.verifying_key.encode()))
        inputs = self.inputs([witness[v] for v in key.circuit.public])

        def begin(transcript: Transcript, *honest: VerifyingKey | Sequence[int]) -> None:
            transcript.absorb("key", [hash_words(task.hash, key_words)])
            transcript.absorb("inputs", inputs)

        def claimed_delta(flavour: Flavour, public: Sequence[int], beta: int, gamma: int) -> int:
            return delta_of(flavour, [*inputs, *public[-flavour.rules.pairing_words :]], beta, gamma)

        claiming = {
            "begin": begin,
            "delta_of": claimed_delta,
            "check_trace": lambda *_: None,
            "Prover": _PROVERS[self.version],
        }
        with patch.multiple(prover, **claiming | stages):  # type: ignore[call-overload]
            proof = prover.prove(key, witness, SeededGenerator(task.randomness or b""), zk=task.zk)
        return Claim(key=F.encode(*key_words), inputs=encoded(F, inputs), proof=proof, tau=task.setup.tau)


def key_of(task: Task) -> ProvingKey:
    """The honest key of 5.0.0. Tasks that differ in their witness alone share it."""
    return _key(task.but(witness=[], randomness=None).model_dump_json())


@lru_cache(maxsize=16)
def _key(circuit: str) -> ProvingKey:
    task = Task.model_validate_json(circuit)
    return keygen(task.circuit(), task.setup.setup(), task.hash)

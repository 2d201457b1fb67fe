"""A Halo2 proof with its key and its instances, as the user gave them."""

from collections.abc import Sequence
from dataclasses import dataclass

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.primitives.pasta import FP
from zkauth.proofs.halo2 import write_key
from zkauth.proofs.halo2.verifier import check_instances
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Acceptance, Cause, Claim, Source
from zkauth_conformance.formats.halo2.causes import causes_of
from zkauth_conformance.formats.halo2.proofs import circuits_shown
from zkauth_conformance.formats.halo2.statements import Statement
from zkauth_conformance.formats.halo2.wording import counted, shape_of_inputs
from zkauth_conformance.operations import halo2 as operations


@dataclass(frozen=True)
class Halo2Claim(Claim):
    statement: Statement
    sources: Sequence[Source]
    lacks_inputs: bool = False
    """The key has instance columns and no file gave them, so a rejection would say nothing about the proof."""

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        self.statement.check_form()
        self.statement.derive_generators()
        description = "No --public, so trying empty columns" if self.lacks_inputs else "Verifying"
        try:
            self.statement.verify(description, observe)
        except Rejected as rejection:
            if self.lacks_inputs:
                raise self.call_for_inputs() from None
            if rejection.requirement == "halo2.opening":
                rejection.found = f"the left side is the point {rejection.found}"
                rejection.allowed = f"the right side, {rejection.allowed}"
            raise
        return Acceptance()

    def call_for_inputs(self) -> UsageError:
        system = self.statement.key.system
        columns = system.columns["Instance"]
        circuits = circuits_shown(system, self.statement.proof)
        facts = f"the key has {counted(columns, 'instance column')}"
        if circuits:
            facts += f", and the proof's length is that of {counted(circuits, 'circuit')}"
        shape = shape_of_inputs(circuits or 1, columns)
        return UsageError(
            f"give --public FILE: {facts}. It holds a list for each circuit, of a list of values for each "
            f"instance column: {shape}"
        )

    def causes(self, rejection: Rejected) -> list[Cause]:
        return causes_of(self.statement, rejection)

    def operation_input(self) -> operations.Claim:
        """Raises `Rejected` for instances that do not fit the key."""
        statement = self.statement
        check_instances(statement.key.system, statement.instances)
        instances = [[FP.encode(*column) for column in table] for table in statement.instances]
        key = write_key(statement.key).encode()
        return operations.Claim(key=key, instances=instances, proof=statement.proof)

"""A proof of the `stark` profile as raw bytes or hex, and its statement as JSON."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.primitives.binding import PURPOSES
from zkauth.profiles.stark.statement import SHA256, SOUND_SUITES, TOY
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Acceptance, Cause, Claim, Description, Given, Source
from zkauth_conformance.generators.stark.statements import with_proof
from zkauth_conformance.operations.stark.proof import Statement, verify
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import bytes_in, bytes_under

_DEFAULTS = {"suite": SHA256, "purpose": "login", "context": ""}
_TOY_DANGER = "test only: stark-toy has no security"


@dataclass(frozen=True)
class StarkClaim(Claim):
    statement: Statement
    proof: bytes
    sources: Sequence[Source]

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        verify(with_proof(self.statement, self.proof), observe)
        return Acceptance(dangers=_dangers(self.statement))

    def causes(self, rejection: Rejected) -> list[Cause]:
        """The members that have defaults are those that people leave out."""
        causes = []
        for member, values in {"suite": (*SOUND_SUITES, TOY), "purpose": PURPOSES}.items():
            for value in values:
                if replace(self, statement=self.statement.but(**{member: value})).verifies():
                    text = f'the proof verifies with "{member}": "{value}" in the statement'
                    causes.append(Cause(f"other-{member}", text))
        return causes


def _dangers(statement: Statement) -> list[str]:
    return [_TOY_DANGER] if statement.suite == TOY else []


def _holds_statement(document: Document) -> bool:
    return document.members.keys() >= {"realm", "mimc_key", "output"}


def recognises(given: Given) -> bool:
    return any(map(_holds_statement, given.documents))


def read(given: Given) -> StarkClaim:
    """The statement may be left out if the proof's file is an object that holds it."""
    if given.key:
        raise UsageError("stark has no verifying key; give mimc_key with the statement, in --public FILE")
    proof = bytes_under(given.proof, ["proof"])
    if proof is None and _holds_statement(given.proof):
        raise given.proof.error("holds no proof")
    proof = proof or bytes_in(given.proof)
    stating = given.public or given.proof
    if not given.public and not stating.members:
        raise UsageError("give the statement with --public FILE")
    sources = [Source("proof", given.proof.path, proof.form), Source("statement", stating.path, "JSON")]
    return StarkClaim(_statement_in(stating), proof.value, sources)


def _statement_in(document: Document) -> Statement:
    if not isinstance(document.json, dict):
        raise document.error("expected a JSON object")
    stated = {name: value for name, value in document.members.items() if name in Statement.model_fields}
    with blaming(document.path):
        return Statement.parse(_DEFAULTS | stated, lenient=True)


def describe(document: Document) -> list[Description]:
    """A bare proof is not described: it has no header, and its length varies."""
    if not _holds_statement(document):
        return []
    statement = _statement_in(document)
    facts: dict[str, str | int | list[str]] = {
        "suite": statement.suite,
        "realm": statement.realm,
        "purpose": statement.purpose,
    }
    descriptions = [Description("statement", "stark", "zkauth", "JSON", facts, _dangers(statement))]
    if proof := bytes_under(document, ["proof"]):
        descriptions.append(Description("proof", "stark", "zkauth", proof.form, {"bytes": len(proof.value)}))
    return descriptions

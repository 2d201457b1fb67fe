"""A proof of zcash/halo2, its pinned key and its instances, in the ways that people save them."""

from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given, Source
from zkauth_conformance.formats.halo2 import inputs, keys, params, proofs, relatives
from zkauth_conformance.formats.halo2.claims import Halo2Claim
from zkauth_conformance.formats.halo2.descriptions import describe
from zkauth_conformance.formats.halo2.parts import holds_pinned_key, own_or_found, own_part
from zkauth_conformance.formats.halo2.statements import Statement

__all__ = ["describe", "read", "recognises"]


def recognises(given: Given) -> bool:
    for document in given.documents:
        if holds_pinned_key(document) or relatives.relative_in(document) or params.params_in(document):
            return True
    return proofs.evident_proof(given.proof) is not None


def read(given: Given) -> Halo2Claim:
    for document in given.documents:
        relatives.refuse(document)

    key = own_or_found("key", given.key, given, keys.key_in, keys.key_among)
    if key is None:
        raise UsageError('give --key FILE: the verifying key as format!("{:?}", vk.pinned()) writes it')
    proof = own_part("proof", given.proof, given, proofs.proof_in, proofs.proof_among)
    written = own_or_found("inputs", given.public, given, inputs.numbers_in, inputs.numbers_among)

    system = key.value.system
    if written is None:
        return _without_inputs(
            Statement(key.value, [[[]] * system.columns["Instance"]], proof.value), [proof.source, key.source]
        )
    arranged = inputs.arrange(written.value, system, proofs.circuits_shown(system, proof.value))
    source = Source("inputs", written.source.path, f"{arranged.form}, {written.source.form}")
    return Halo2Claim(Statement(key.value, arranged.value, proof.value), [proof.source, key.source, source])


def _without_inputs(statement: Statement, sources: list[Source]) -> Halo2Claim:
    """A key may have instance columns that its circuit leaves empty, so they are tried empty."""
    if statement.key.system.columns["Instance"] == 0:
        return Halo2Claim(statement, sources)
    empty = Source("inputs", None, "empty instance columns, as there is no --public")
    claim = Halo2Claim(statement, [*sources, empty], lacks_inputs=True)
    if not statement.is_well_formed():
        raise claim.call_for_inputs()
    return claim

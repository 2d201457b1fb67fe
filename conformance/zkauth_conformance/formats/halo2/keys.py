"""The pinned verifying key, as Rust's `{:?}` or `{:#?}` prints it."""

from zkauth import Rejected
from zkauth.proofs.halo2 import VerifyingKey, read_key
from zkauth_conformance import spec
from zkauth_conformance.formats.halo2.params import params_in
from zkauth_conformance.formats.halo2.parts import PINNED, pinned_texts
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading, only_reading

_HOW_TO_WRITE = 'write the key with format!("{:?}", vk.pinned())'


def key_in(document: Document) -> Reading[VerifyingKey]:
    """The key of the file that `--key` names."""
    if reading := key_among(document):
        return reading
    if params_in(document):
        raise document.error(f"holds params, which we derive ourselves, and no key; {_HOW_TO_WRITE}")
    if not document.text:
        raise document.error("the file is empty")
    if document.text.startswith("VerifyingKey"):
        raise document.error(f"the debug text of the whole key, which is not what is hashed; {_HOW_TO_WRITE}")
    raise document.error(f"not a usable key: it does not start with {PINNED}; {_HOW_TO_WRITE}")


def key_among(document: Document) -> Reading[VerifyingKey] | None:
    readings = [_parsed(document, text) for text in pinned_texts(document)]
    with blaming(document.path):
        return only_reading(readings) if readings else None


def _parsed(document: Document, text: Reading[str]) -> Reading[VerifyingKey]:
    try:
        key = read_key(text.value)
    except Rejected as rejection:
        raise document.error(f"not a usable key: {_fault(rejection)}") from None
    style = "{:#?}" if "\n" in text.value.strip() else "{:?}"
    return Reading(key, f"the pinned key's {style} text{text.form}")


def _fault(rejection: Rejected) -> str:
    requirement = spec.requirements()[rejection.requirement]
    rule = requirement.clauses[rejection.clause] if rejection.clause else requirement.sentence
    return f"found {rejection.found}; allowed {rejection.allowed}. {rule} ({requirement.id})"

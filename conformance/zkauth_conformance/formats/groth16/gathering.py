"""Finding the proof, the key and the inputs among the files of one call."""

from collections.abc import Callable
from typing import Any, TypeVar

from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given, Source
from zkauth_conformance.formats.groth16 import containers, relatives
from zkauth_conformance.formats.groth16.claims import Groth16Claim
from zkauth_conformance.formats.groth16.inputs import InputReader, Inputs
from zkauth_conformance.formats.groth16.keys import keys_from, usable, written_key_in
from zkauth_conformance.formats.groth16.members import content_of
from zkauth_conformance.formats.groth16.proofs import proof_in
from zkauth_conformance.formats.groth16.written import WrittenKey
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.values import Reading, only_reading

_Part = TypeVar("_Part")
_Finder = Callable[[Any], list[Reading[_Part]]]


def read(given: Given) -> Groth16Claim:
    """A part whose own option is given is read from that file, and any other from the remaining files."""
    proof = proof_in(given.proof)
    key, key_document = _key(given)
    is_swapped = key.value.is_swapped
    with relatives.reading(key_document):
        verifying_key = usable(key.value.swapped() if is_swapped else key.value)

    reader = InputReader.beside([proof.form, key.form], key.value.input_count)
    inputs, inputs_document = _inputs(given, reader)

    sources = [Source("proof", given.proof.path, proof.form), Source("key", key_document.path, key.form)]
    if inputs_document:
        sources.append(Source("inputs", inputs_document.path, inputs.form))
    return Groth16Claim(verifying_key, inputs.value, proof.value, sources, key.value if is_swapped else None)


def _key(given: Given) -> tuple[Reading[WrittenKey], Document]:
    if given.key:
        return _noting_others(written_key_in(given.key), given.key, given, _keys_beside), given.key
    if found := _in_any_file(given, _keys_beside):
        return found
    raise UsageError("give --key FILE: snarkjs's verification_key.json or .zkey, or gnark's or arkworks' key")


def _keys_beside(content: Any) -> list[Reading[WrittenKey]]:
    """Bare bytes and lists are one part and no more."""
    return keys_from(content) if isinstance(content, dict) else []


def _inputs(given: Given, reader: InputReader) -> tuple[Reading[Inputs], Document | None]:
    if given.public:
        with relatives.reading(given.public):
            is_empty = given.public.is_text and not given.public.text
            if is_empty and reader.count == 0:
                return Reading((), "an empty file"), given.public
            inputs = reader.alone(content_of(given.public))
        return _noting_others(inputs, given.public, given, reader.among_others), given.public
    if reader.count == 0 and not _passed_over(given.proof, reader.among_others):
        return Reading((), "none"), None
    if found := _in_any_file(given, reader.among_others):
        return found
    raise UsageError(f"this key has public inputs ({reader.count}); give them with --public FILE")


def _in_any_file(given: Given, find: _Finder[_Part]) -> tuple[Reading[_Part], Document] | None:
    found = []
    for document in given.documents:
        if containers.is_container(document):
            continue
        with relatives.reading(document):
            if readings := find(content_of(document)):
                found.append((only_reading(readings), document))
    if not found:
        return None
    first, first_document = found[0]
    for other, document in found[1:]:
        if other.value != first.value:
            places = f"as {first.form} in {first_document.path}, and as {other.form} here"
            raise document.error(f"could be read in two ways: {places}")
    return first, first_document


def _noting_others(part: Reading[_Part], own: Document, given: Given, find: _Finder[_Part]) -> Reading[_Part]:
    form = part.form
    for document in given.documents:
        others = [] if document is own else _passed_over(document, find)
        if others:
            relation = "the same" if all(other.value == part.value for other in others) else "different"
            form += f"; passed over what {document.path} holds, which is {relation}"
    return Reading(part.value, form)


def _passed_over(document: Document, find: _Finder[_Part]) -> list[Reading[_Part]]:
    """What is not used need not be readable."""
    try:
        return find(content_of(document))
    except (UsageError, ValueError):
        return []

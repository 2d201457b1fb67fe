"""From the files of one call to a claim."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from zkauth import Rejected
from zkauth.conventions import Observer, unobserved
from zkauth.proofs.ultrahonk import AZTEC, VerifyingKey
from zkauth_conformance.errors import UsageError, printable
from zkauth_conformance.examination.claims import Acceptance, Cause, Claim, Given, Source, Unsupported
from zkauth_conformance.formats.ultrahonk import layouts, parts, relatives, setups, version_2
from zkauth_conformance.formats.ultrahonk.causes import causes_of
from zkauth_conformance.formats.ultrahonk.mending import Attempt
from zkauth_conformance.formats.ultrahonk.parts import INPUTS, KEY, PROOF, Labels, Part
from zkauth_conformance.formats.ultrahonk.relatives import Relative
from zkauth_conformance.formats.ultrahonk.words import WORD, join_words
from zkauth_conformance.operations import ultrahonk as operations
from zkauth_conformance.reading.documents import Document
from zkauth_conformance.reading.files import blaming
from zkauth_conformance.reading.values import Reading, only_reading


@dataclass(frozen=True)
class UltraHonkClaim(Claim):
    attempt: Attempt
    labels: Labels
    """Those beside the proof."""
    sources: Sequence[Source]
    """The proof's comes first."""

    def verify(self, observe: Observer = unobserved) -> Acceptance:
        try:
            flavour = self.attempt.verify(observe)
        except Rejected as rejection:
            if rejection.requirement == "ultrahonk.sumcheck-round" and self._is_of_version_2():
                raise _unsupported(self.sources[0].path, relatives.VERSION_2) from None
            raise
        dangers = layouts.dangers_of(flavour)
        if self.attempt.setup.tau == setups.shipped_test_setup().tau:
            dangers.append(setups.TEST_DANGER)
        return Acceptance(layouts.name_of(flavour), dangers)

    def _is_of_version_2(self) -> bool:
        attempt = self.attempt
        return version_2.made(VerifyingKey.decode(attempt.key), attempt.inputs, attempt.proof)

    def causes(self, rejection: Rejected) -> list[Cause]:
        return causes_of(self.attempt, self.labels, rejection)

    def operation_input(self) -> operations.Claim:
        try:
            inputs = join_words(self.attempt.inputs)
        except ValueError as error:
            raise UsageError(f"the public inputs: {error}") from None
        return operations.Claim(
            key=self.attempt.key,
            inputs=[inputs[start : start + WORD] for start in range(0, len(inputs), WORD)],
            proof=self.attempt.proof,
            tau=operations.SetupFields.of(self.attempt.setup).tau,
        )


def read(given: Given) -> Claim:
    """What we do not support is told before what is missing: no further file would help."""
    for document in given.documents:
        _refuse(document, relatives.of_labels(parts.labels_of(document)))
    proof = parts.encoding_in(given.proof, PROOF, whole=True)
    _refuse(given.proof, relatives.of_proof(proof.value))
    key, key_source = _read_key(given)
    inputs, inputs_sources = _read_inputs(given, layouts.decoded(key), proof.value)
    setup = setups.read_setup(given.srs) if given.srs else AZTEC
    sources = [_source(given, PROOF, given.proof, proof.form), key_source, *inputs_sources]
    return UltraHonkClaim(Attempt(key, inputs, proof.value, setup), parts.labels_of(given.proof), sources)


def _refuse(document: Document, relative: Relative | None) -> None:
    if relative:
        raise _unsupported(document.path, relative)


def _unsupported(path: Path | None, relative: Relative) -> Unsupported:
    return Unsupported(printable(f"{path}: {relative.refusal}", 1000))


def _holders(given: Given, part: Part) -> list[Document]:
    return [document for document in given.documents if parts.holds(document, part)]


def _source(given: Given, part: Part, document: Document, form: str) -> Source:
    others = [str(other.path) for other in _holders(given, part) if other is not document]
    note = f" (passing over the {part.name} in {' and '.join(others)})" if others else ""
    return Source(part.name, document.path, form + note)


def _only_holder(given: Given, part: Part) -> Document | None:
    """The file that has a part whose own option is left out."""
    holders = _holders(given, part)
    if len(holders) > 1:
        paths = " and in ".join(str(holder.path) for holder in holders)
        raise UsageError(printable(f"found the {part.name} in {paths}; choose with {part.option} FILE", 1000))
    return holders[0] if holders else None


def _read_key(given: Given) -> tuple[bytes, Source]:
    document = given.key or _only_holder(given, KEY)
    if not document:
        raise UsageError("give --key FILE: Barretenberg's vk")
    key = parts.encoding_in(document, KEY, whole=document is not given.proof)
    _refuse(document, relatives.of_key(key.value))
    if len(key.value) == WORD:
        raise document.error("holds one word, as vk_hash does; give --key the key itself, Barretenberg's vk")
    return key.value, _source(given, KEY, document, key.form)


def _read_inputs(given: Given, key: VerifyingKey | None, proof: bytes) -> tuple[list[int], list[Source]]:
    document = given.public or _only_holder(given, INPUTS)
    if not document:
        if key:
            _check_none_are_needed(key, proof)
        return [], []
    counts = _input_counts(key, proof) if key else []
    members = parts.inputs_in(document, whole=document not in (given.proof, given.key))
    with blaming(document.path):
        inputs = only_reading([_by_count(readings, counts) for readings in members])
    return inputs.value, [_source(given, INPUTS, document, inputs.form)]


def _input_counts(key: VerifyingKey, proof: bytes) -> list[int]:
    """A key does not say how many of its inputs are pairing words. The proof's length does."""
    exact = layouts.exact_flavour(key, proof)
    flavours = [exact] if exact else key.flavours()
    return sorted({layouts.input_count(key, flavour) for flavour in flavours})


def _by_count(readings: Sequence[Reading[list[int]]], counts: Sequence[int]) -> Reading[list[int]]:
    """If no reading has the key's count, each would be rejected alike."""
    fitting = [reading for reading in readings if len(reading.value) in counts]
    return only_reading(fitting) if fitting else readings[0]


def _check_none_are_needed(key: VerifyingKey, proof: bytes) -> None:
    counts = _input_counts(key, proof)
    for shape in layouts.shapes_at_end(proof):
        count = layouts.input_count(key, shape.flavour)
        is_in_front = count > 0 and len(proof) // WORD == count + shape.words
        if is_in_front and not layouts.shapes_of(proof):
            raise UsageError(
                f"give --public FILE: the key has {count} public inputs, and they seem to be in front of the"
                f" proof; move its first {count} words ({WORD * count} bytes) to that file"
            )
    if counts and 0 not in counts:
        how_many = " or ".join(map(str, counts))
        raise UsageError(f"this key has public inputs ({how_many}); give them with --public FILE")

"""The readers of Groth16's files."""

from contextlib import suppress

from support import groth16_forms as forms
from support import stored_input

from fuzzing.harness import as_json, in_file
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given
from zkauth_conformance.formats import _snarkjs, groth16
from zkauth_conformance.formats.groth16 import relatives
from zkauth_conformance.formats.groth16.causes import mended_proofs
from zkauth_conformance.formats.groth16.input_causes import input_variants
from zkauth_conformance.formats.groth16.inputs import InputReader
from zkauth_conformance.formats.groth16.members import content_of
from zkauth_conformance.formats.groth16.proofs import proof_in
from zkauth_conformance.reading.documents import Document


def looked_at(path):
    document = Document(path)
    groth16.recognises(Given(document))
    with suppress(UsageError):
        groth16.describe(document)
    return document


def proof_file(path):
    """Pairings are left out, for their cost."""
    document = looked_at(path)
    mended_proofs(proof_in(document).value)
    groth16.read(Given(document))


def inputs_file(path):
    document = looked_at(path)
    count = len(forms.INPUTS)
    for reader in (InputReader(count), InputReader(count, is_arkworks=True, has_lists_of_words=True)):
        with suppress(UsageError), relatives.reading(document):
            input_variants(reader.alone(content_of(document)).value, count)


def seeds(*groups):
    return lambda: [forms.as_bytes(content) for group in groups for content in group.values()]


def containers():
    stored = [stored_input(f"groth16/read/{kind}/cubic").content for kind in ("zkey", "r1cs", "wtns")]
    return [*stored, forms.ptau(1)]


TARGETS = {
    "snarkjs-key": in_file(_snarkjs.read_key, lambda: as_json(forms.SNARKJS_KEY), 100),
    "groth16-proof": in_file(proof_file, seeds(forms.PROOFS, forms.PROOFS_WITH_INPUTS), 80),
    "groth16-key": in_file(looked_at, seeds(forms.KEYS), 30),
    "groth16-inputs": in_file(inputs_file, seeds(forms.PUBLIC), 100),
    "groth16-container": in_file(looked_at, containers, 20),
}

"""The readers of Halo2's files."""

from contextlib import suppress
from functools import cache

from support import halo2_files as samples

from fuzzing.harness import in_file
from zkauth import Rejected
from zkauth.proofs.halo2 import read_key
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given
from zkauth_conformance.formats import halo2
from zkauth_conformance.formats.halo2 import causes, inputs
from zkauth_conformance.formats.halo2.statements import Statement
from zkauth_conformance.reading.documents import Document


def any_file(path):
    """As a file that may hold every part."""
    document = Document(path)
    for read in (
        lambda: halo2.recognises(Given(document)),
        lambda: halo2.describe(document),
        lambda: halo2.read(Given(document, document)).operation_input(),
    ):
        with suppress(UsageError):
            read()


def file_seeds():
    key, instances, proof = samples.parts("one-instance")
    forms = [*samples.key_forms(key).values(), *samples.proof_forms(proof).values()]
    forms += [content for content, _ in samples.relative_forms(key).values()]
    forms += [samples.params_file(2), {"key": key, "proof": proof.hex(), "instances": instances}]
    return [samples.as_bytes(form) for form in forms]


@cache
def small_key():
    return read_key(samples.parts()[0])


def public_file(path):
    """With an empty proof no trial is well-formed, so the mistakes are undone and nothing is verified."""
    document = Document(path)
    with suppress(UsageError):
        halo2.describe(document)
    instances = inputs.arrange(inputs.numbers_in(document).value, small_key().system, circuits=2).value
    statement = Statement(small_key(), instances, b"")
    try:
        statement.check_form()
    except Rejected as rejection:
        causes.causes_of(statement, rejection)


def public_seeds():
    [[column]] = samples.parts()[1]
    return [samples.as_bytes(form) for form in samples.input_forms(column).values()]


TARGETS = {
    "halo2-files": in_file(any_file, file_seeds, 300),
    "halo2-inputs": in_file(public_file, public_seeds, 1000),
}

"""The readers of Barretenberg's files."""

import base64
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from support import stored_input

from fuzzing.harness import as_json, in_file
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given
from zkauth_conformance.formats import ultrahonk
from zkauth_conformance.formats.ultrahonk import mending
from zkauth_conformance.reading.documents import Document

_folder = cache(tempfile.TemporaryDirectory)


def _honest():
    return stored_input("ultrahonk/verify/aztec-5/keccak")


@cache
def _honest_documents():
    honest = _honest()
    documents = {}
    for option, data in {"proof": honest.proof, "key": honest.key, "public": b"".join(honest.inputs)}.items():
        path = Path(_folder().name, option)
        path.write_bytes(data)
        documents[option] = Document(path)
    return documents


def _reader_of(option):
    """The file takes one option's place beside honest others, and then stands alone."""

    def read(path):
        document = Document(path)
        with suppress(UsageError):
            ultrahonk.recognises(Given(document))
            ultrahonk.describe(document)
        with suppress(UsageError):
            ultrahonk.read(Given(document))
        claim = ultrahonk.read(Given(**_honest_documents() | {option: document}))
        mending.with_fitting_sizes(claim.attempt)
        claim.operation_input()

    return read


def _forms(data, member):
    fields = [f"0x{data[start : start + 32].hex()}" for start in range(0, len(data), 32)]
    texts = [data.hex(), base64.b64encode(data).decode(), ",".join(map(str, data)), "\n".join(fields)]
    labelled = {member: fields, "vk_hash": fields[0], "bb_version": "5.0.0", "scheme": "ultra_honk"}
    serialised = [
        list(data),
        dict(enumerate(data)),
        {"type": "Buffer", "data": list(data)},
        {"ZK": data.hex()},
    ]
    return [
        data,
        len(data).to_bytes(4, "big") + data,
        *(text.encode() for text in texts),
        *as_json(fields, labelled),
        *as_json(*({member: each} for each in serialised))[::2],
    ]


def _proofs():
    honest = _honest()
    whole = {
        "proof": honest.proof.hex(),
        "publicInputs": [x.hex() for x in honest.inputs],
        "vk": honest.key.hex(),
    }
    return [
        *_forms(honest.proof, "proof"),
        b"".join(honest.inputs) + honest.proof,
        *as_json({"proofData": whole}),
    ]


TARGETS = {
    "bb-proof": in_file(_reader_of("proof"), _proofs, runs=150),
    "bb-key": in_file(_reader_of("key"), lambda: _forms(_honest().key, "vk"), runs=200),
    "bb-inputs": in_file(
        _reader_of("public"), lambda: _forms(b"".join(_honest().inputs), "public_inputs"), runs=300
    ),
}

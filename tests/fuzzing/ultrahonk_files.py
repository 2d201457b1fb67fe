"""The readers of Barretenberg's files."""

import base64
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import SimpleNamespace

from fuzzing.harness import as_json, in_file
from zkauth.primitives import bn254
from zkauth.primitives.bn254 import G1
from zkauth.primitives.field import BN254_SCALAR as F
from zkauth_conformance.errors import UsageError
from zkauth_conformance.examination.claims import Given
from zkauth_conformance.formats import ultrahonk
from zkauth_conformance.formats.ultrahonk import mending
from zkauth_conformance.reading.documents import Document

_folder = cache(tempfile.TemporaryDirectory)


def _sample():
    """With the sizes and the layout of 5.0.0, Keccak and 16 rows. No target verifies, so it need not be true."""
    point = bn254.encode(G1, G1.multiply(5, G1.generator))
    scalar = F.encode(F.p - 1)
    proof = bytes(8 * 32) + point * 8 + scalar * (4 * 8 + 41) + point * 3 + scalar * 4 + point * 2
    return SimpleNamespace(key=F.encode(4, 8 + 2, 5) + point * 28, inputs=[F.encode(7), scalar], proof=proof)


@cache
def _sample_documents():
    sample = _sample()
    documents = {}
    for option, data in {"proof": sample.proof, "key": sample.key, "public": b"".join(sample.inputs)}.items():
        path = Path(_folder().name, option)
        path.write_bytes(data)
        documents[option] = Document(path)
    return documents


def _reader_of(option):
    """The file takes one option's place beside well-formed others, and then stands alone."""

    def read(path):
        document = Document(path)
        with suppress(UsageError):
            ultrahonk.recognises(Given(document))
            ultrahonk.describe(document)
        with suppress(UsageError):
            ultrahonk.read(Given(document))
        claim = ultrahonk.read(Given(**_sample_documents() | {option: document}))
        mending.with_fitting_sizes(claim.attempt)
        claim.operation_input()

    return read


def _forms(data, member):
    fields = [f"0x{data[start : start + 32].hex()}" for start in range(0, len(data), 32)]
    texts = [
        data.hex(),
        base64.b64encode(data).decode(),
        ",".join(map(str, data)),
        "\n".join(fields),
        str(fields),
    ]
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
    sample = _sample()
    whole = {
        "proof": sample.proof.hex(),
        "publicInputs": [x.hex() for x in sample.inputs],
        "vk": sample.key.hex(),
    }
    return [
        *_forms(sample.proof, "proof"),
        b"".join(sample.inputs) + sample.proof,
        *as_json({"proofData": whole}),
    ]


TARGETS = {
    "bb-proof": in_file(_reader_of("proof"), _proofs, runs=100),
    "bb-key": in_file(_reader_of("key"), lambda: _forms(_sample().key, "vk"), runs=200),
    "bb-inputs": in_file(
        _reader_of("public"), lambda: _forms(b"".join(_sample().inputs), "public_inputs"), runs=300
    ),
}
